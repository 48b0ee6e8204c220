import datetime as dt
import os
import shutil
import subprocess
import zipfile
from zipfile import ZipFile

import openpyxl
import pytest

from cablerel.basics.errors import CablerelError
from cablerel.reading import read_register, read_sheets, register_from_sheets
from tests.reading.registers import (
    assert_is_network,
    changed,
    network,
    write_xlsb,
    write_xlsx,
)

JOINTS = [["installed", "failed"], [2001, "#N/A"], [2002, ""], [2003, 2009]]


def sheets():
    return dict(zip(("Assets", "Faults"), network(), strict=True))


def write_joints(path):
    book = openpyxl.Workbook()
    for row in JOINTS:
        book.active.append(row)
    book.save(path)
    return path


@pytest.fixture(scope="module")
def converted(tmp_path_factory):
    """A folder of workbooks as LibreOffice saves them."""
    if not shutil.which("soffice") and not os.environ.get("CI"):
        pytest.skip("LibreOffice writes the .xls and .ods files")
    folder = tmp_path_factory.mktemp("converted")
    sources = write_xlsx(folder / "network.xlsx", sheets()), write_joints(folder / "joints.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    for kind in ("xls", "ods", "xlsm"):
        command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", folder]
        subprocess.run([*command, *sources], check=True, capture_output=True, timeout=120)
    write_xlsb(folder / "network.xlsb", sheets())
    write_xlsb(folder / "joints.xlsb", {"Joints": JOINTS})
    return folder


@pytest.mark.parametrize("kind", ["xlsx", "xlsm", "xlsb", "xls", "ods"])
def test_every_format(converted, kind):
    assert_is_network(read_register(converted / f"network.{kind}"))


@pytest.mark.parametrize("kind", ["xlsx", "xlsm", "xlsb", "xls", "ods"])
def test_an_error_cell_does_not_pass_for_a_survivor(converted, kind):
    faults = read_register(converted / f"joints.{kind}").faults
    assert faults.rows.tolist() == [2, 4]
    assert faults.problems["failed"].tolist() == [True, False]


@pytest.mark.parametrize("kind", ["xlsx", "xlsb", "xls", "ods"])
def test_a_file_cut_short_is_called_damaged(converted, tmp_path, kind):
    data = (converted / f"network.{kind}").read_bytes()
    (tmp_path / f"cut.{kind}").write_bytes(data[: len(data) // 2])
    with pytest.raises(CablerelError, match="is damaged"):
        read_register(tmp_path / f"cut.{kind}")


def test_the_1904_system_in_date_cells_and_in_bare_numbers(tmp_path):
    assets, faults = network()
    faults = changed(faults, "failed", lambda day: (day - dt.date(1904, 1, 1)).days)
    path = write_xlsx(tmp_path / "mac.xlsx", {"Assets": assets, "Faults": faults}, date_1904=True)
    assert_is_network(read_register(path))


def test_hidden_and_filtered_rows_are_read_and_a_hidden_old_sheet_is_not(tmp_path):
    def hide(book):
        for row in range(3, 20):
            book.worksheets()[1].set_row(row, options={"hidden": True})
        book.worksheets()[1].autofilter(0, 0, 60, 2)
        book.worksheets()[2].hide()

    assets, faults = network()
    rows = {"A": assets, "B": faults, "Old": faults[:5]}
    assert_is_network(read_register(write_xlsx(tmp_path / "book.xlsx", rows, hide)))


def test_a_merged_cell_counts_for_its_rows_but_a_length_only_once(tmp_path):
    def merge(book):
        book.worksheets()[0].merge_range("A2:A3", "PILC")
        book.worksheets()[0].merge_range("C2:C3", 2.5)

    rows = {"Assets": [["area", "installed", "km"], ["", 1970], ["", 1971]], "Faults": JOINTS}
    assets = read_register(write_xlsx(tmp_path / "book.xlsx", rows, merge)).assets
    assert assets.categories("area")[0].tolist() == [0, 0]
    assert str(assets.values["length_km"].tolist()) == "[2.5, nan]"


def test_formulas_with_no_stored_value_are_refused(tmp_path):
    def formula(book):
        book.worksheets()[0].write_formula("C5", "=350/1000")

    book = openpyxl.load_workbook(write_xlsx(tmp_path / "zero.xlsx", sheets(), formula))
    book.save(tmp_path / "empty.xlsx")
    for name in ("zero.xlsx", "empty.xlsx"):
        with pytest.raises(CablerelError, match="'length_km', row 5: the formula has no stored"):
            read_register(tmp_path / name)


def test_stored_values_of_formulas_are_read_and_an_unsaved_total_is_harmless(tmp_path):
    def formulas(book):
        for row, cells in enumerate(assets[1:], 1):
            book.worksheets()[0].write_formula(row, 2, f"={cells[2]}", None, cells[2])

    assets, _ = network()
    assert_is_network(read_register(write_xlsx(tmp_path / "stored.xlsx", sheets(), formulas)))
    book = openpyxl.load_workbook(write_xlsx(tmp_path / "total.xlsx", sheets()))
    book["Assets"].append(["Total", None, "=SUM(C2:C99)"])
    book.save(tmp_path / "total.xlsx")
    assert_is_network(read_register(tmp_path / "total.xlsx"))


def test_a_password(tmp_path):
    """Stand-ins with the marks by which Office and OpenDocument show encryption."""
    marked = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "EncryptedPackage".encode("utf-16-le")
    (tmp_path / "locked.xlsx").write_bytes(marked)
    with zipfile.ZipFile(tmp_path / "locked.ods", "w") as package:
        package.writestr("META-INF/manifest.xml", "<manifest:encryption-data/>")
    for name in ("locked.xlsx", "locked.ods"):
        with pytest.raises(CablerelError, match="has a password"):
            read_register(tmp_path / name)


def test_sheets_start_at_a1(tmp_path):
    path = write_xlsx(tmp_path / "book.xlsx", {"Notes": [[], ["", "x", 2]], "Empty": []})
    assert read_sheets(path) == {"Notes": [["", "", ""], ["", "x", 2]], "Empty": []}


def test_a_stray_cell_matters_only_on_a_sheet_that_is_used(tmp_path):
    assets, faults = network()
    sheets = {"Notes": [["see below"]], "Assets": assets, "Faults": faults}

    def with_stray(title):
        def finish(book):
            book.get_worksheet_by_name(title).write(1_000_000, 200, "x")

        return write_xlsx(tmp_path / f"{title}.xlsx", sheets, finish)

    for register in (
        read_register(with_stray("Notes")),
        register_from_sheets(read_sheets(with_stray("Notes"))),
    ):
        assert_is_network(register)
        assert "'Notes' was not read" in " ".join(register.notes)
    with pytest.raises(CablerelError, match="above the limit"):
        read_register(with_stray("Assets"))


def test_a_workbook_whose_parts_lie_elsewhere_keeps_its_texts_and_dates(tmp_path):
    usual = write_xlsx(tmp_path / "usual.xlsx", dict(zip("AF", network(), strict=True)))
    with ZipFile(usual) as old, ZipFile(tmp_path / "moved.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name.replace("xl/", "data/"), old.read(name).replace(b"xl/", b"data/"))
    assert_is_network(read_register(tmp_path / "moved.xlsx"))


def test_a_web_page_or_excels_old_xml_may_be_named_xls(tmp_path):
    assets, faults = network()

    def table(rows, row, cell):
        return "".join(row.format("".join(map(cell.format, cells))) for cells in rows)

    page = "<html><meta charset=windows-1252><style>td {}</style><table><td colspan=6>Réseau<tr>"
    page += table(assets, "<tr>{}", "<td>&nbsp;<b>{}</b>") + "</table>"
    book = '<?xml version="1.0"?><Workbook><Worksheet ss:Name="Faults"><Table>'
    book += table(faults, "<Row>{}</Row>", '<Cell><Data ss:Type="String">{}</Data></Cell>')
    (tmp_path / "a.xls").write_text(page, encoding="cp1252")
    (tmp_path / "f.xls").write_text(f"{book}</Table></Worksheet></Workbook>", encoding="utf-16")
    assert_is_network(read_register(tmp_path / "a.xls", tmp_path / "f.xls"))
