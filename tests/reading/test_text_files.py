import codecs
import csv

import pytest

from cablerel.basics.errors import CablerelError
from cablerel.reading import read_register
from tests.reading.registers import (
    as_text,
    assert_is_network,
    changed,
    network,
    read_texts,
)

AREAS = {
    "cp1252": ["Süd", "Lärchenstraße", "Mühlweg"],
    "cp1250": ["Plzeň", "město", "Přeštice", "Žďár"],
    "cp1251": ["Город", "село", "ПРИГОРОД"],
    "gb18030": ["城区", "农村", "高新区"],
}


def with_areas(rows, areas):
    return [[*row, areas[n % len(areas)] if n else "area"] for n, row in enumerate(rows)]


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_separators_and_line_endings(tmp_path, delimiter, ending, quoting):
    texts = [as_text(rows, delimiter, ending, quoting=quoting) for rows in network()]
    register = read_texts(tmp_path, *texts)
    assert_is_network(register)
    assert register.faults.rows[:2].tolist() == [2, 3]


def test_a_sep_line_names_the_separator_and_is_no_row(tmp_path):
    register = read_texts(tmp_path, *("sep=^\r\n" + as_text(rows, "^") for rows in network()))
    assert_is_network(register)
    assert register.faults.rows[0] == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode(tmp_path, encoding):
    assets, faults = network()
    texts = as_text(with_areas(assets, ["Süd", "城区"]), "\t"), as_text(faults, "\t")
    register = read_texts(tmp_path, *texts, saved_as=encoding)
    assert_is_network(register)
    assert register.assets.categories("AREA")[1] == ["Süd", "城区"]


@pytest.mark.parametrize(
    ("page", "areas"), [*AREAS.items(), ("cp1252", ["Forêt", "Côte", "périurbain", "Sète"])]
)
def test_code_pages_are_told_apart_and_named(tmp_path, page, areas):
    assets, faults = network()
    texts = as_text(with_areas(assets, areas), ";"), as_text(faults, ";")
    register = read_texts(tmp_path, *texts, saved_as=page)
    assert_is_network(register)
    assert set(register.assets.categories("area")[1]) == set(areas)
    assert any(page in note and "--encoding" in note for note in register.notes)


def test_another_code_page_is_asked_for(tmp_path):
    text = "failed,area\n2020-01-05,ケーブル\n2020-02-05,とうきょう\n"
    with pytest.raises(CablerelError, match="--encoding"):
        read_texts(tmp_path, text, saved_as="cp932")
    register = read_texts(tmp_path, text, saved_as="cp932", encoding="cp932")
    assert register.faults.shown("area", [0]) == ["ケーブル"]


def test_a_damaged_line_in_utf8_is_named(tmp_path):
    data = codecs.BOM_UTF8 + "failed,area\n2020-01-05,Süd\n".encode() + b"2020-01-06,S\xfcd\n"
    with pytest.raises(CablerelError, match="line 3"):
        read_texts(tmp_path, data)


def test_a_quoted_line_break_stays_in_its_row(tmp_path):
    assets, faults = network()
    remarks = ['dug up,\r\nthen "mended", twice', "", "a\nb\nc"]
    register = read_texts(tmp_path, as_text(assets), as_text(with_areas(faults, remarks)))
    assert_is_network(register)
    assert register.faults.rows.tolist() == list(range(2, len(faults) + 1))


@pytest.mark.parametrize("second_quote", ["", '"'])
@pytest.mark.parametrize("row", [3, 58])
def test_an_open_quote_does_not_swallow_rows(tmp_path, second_quote, row):
    lines = as_text(network()[1], ending="\n").splitlines()[:61]
    lines[row] = lines[row].rsplit(",", 1)[0] + ',"6 inch'
    lines[row + 2] += second_quote
    with pytest.raises(CablerelError, match=f"line {row + 1}: a quote mark"):
        read_texts(tmp_path, "\n".join(lines) + "\n")


@pytest.mark.parametrize("row", [5, 262_144])  # the second starts a block of pandas' parser
def test_a_line_with_too_many_cells_is_not_trusted(tmp_path, row):
    lines = ["installed,length_km,area", *["1980-01-05,1.5,urban"] * (row + 20)]
    lines[row] = "1980-01-05,1,5,urban"
    register = read_texts(tmp_path, "\n".join(lines), "failed\n2020-01-05")
    assert register.assets.rows[register.assets.shifted].tolist() == [row + 1]
    assert register.assets.problems["length_km"].sum() == 1


def test_decimal_commas_between_commas_are_refused(tmp_path):
    with pytest.raises(CablerelError, match="more cells than headers in row 2, 3"):
        read_texts(tmp_path, "installed,length_km\n1980,1,5\n1981,2,25\n", "failed\n2020")


def test_a_separator_at_the_end_of_every_line_is_harmless(tmp_path):
    texts = [as_text([rows[0], *([*row, ""] for row in rows[1:])]) for rows in network()]
    assert_is_network(read_texts(tmp_path, *texts))


def test_a_list_from_sap_with_bars_and_rules(tmp_path):
    def listing(rows):
        lines = ["|" + "|".join(f"{cell!s:<14}" for cell in row) + "|" for row in rows]
        rule = "-" * 60
        return "\n".join(
            ["21.03.2024  Dynamic List Display", rule, lines[0], rule, *lines[1:], rule]
        )

    assert_is_network(read_texts(tmp_path, *map(listing, network())))


def test_one_column_of_dates_with_commas_in_them(tmp_path):
    register = read_texts(tmp_path, "failed\nJune 8, 2010\nMay 13, 2011\n")
    assert register.faults.values["failed"].astype(str).tolist() == ["2010-06-08", "2011-05-13"]


def test_text_under_a_workbooks_name_is_read_as_text(tmp_path):
    path = tmp_path / "export.xls"
    path.write_text(as_text(changed(network()[1], "cause", str.upper), "\t"), encoding="utf-16")
    assert len(read_register(path).faults) == len(network()[1]) - 1


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"\r\n ,, \r\n", "is empty"),
        (b"failed,cause\n", "no rows of data"),
        (b"2020-01-05,internal\n2020-01-06,internal\n", "has no header"),
        (b"<html><table><tr><td>failed", "not a workbook or a table"),
        (b"failed\n2020\x00\x0020\n", "or it is damaged"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01\xf3", "not a workbook or a table"),
    ],
)
def test_files_with_no_table(tmp_path, data, message):
    with pytest.raises(CablerelError, match=message):
        read_texts(tmp_path, data)


def test_paths_that_are_no_file(tmp_path):
    with pytest.raises(CablerelError, match="does not exist"):
        read_register(tmp_path / "absent.csv")
    with pytest.raises(CablerelError, match="is a folder"):
        read_register(tmp_path)
