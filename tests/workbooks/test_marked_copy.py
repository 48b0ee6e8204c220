import openpyxl
import pandas as pd
import pytest

from cablerel.basics.errors import CablerelError
from cablerel.reading import read_register
from cablerel.workbooks import marked_copy
from cablerel.workbooks.marked_copy import write_marked_copy
from tests.reading.registers import (
    as_text,
    assert_is_network,
    network,
    read_rows,
    read_texts,
    write_xlsx,
)

PROBLEMS = pd.DataFrame(
    [
        ("assets", 4, "length_km", "set aside", "Negative length."),
        ("assets", 4, "length_km", "kept", "Very short."),
        ("faults", 7, "failed", "kept", "repeated fault"),
        ("faults", 9, "", "skipped", "totals row"),
    ],
    columns=["table", "row", "column", "action", "problem"],
)


def copy_of(register, folder, problems=PROBLEMS):
    write_marked_copy(register, problems, folder / "marked.xlsx")
    return openpyxl.load_workbook(folder / "marked.xlsx")


def test_cells_are_marked_explained_and_listed(tmp_path):
    listing, assets, faults = copy_of(read_texts(tmp_path, *map(as_text, network())), tmp_path)
    assert assets["C4"].comment.text == "Set aside: Negative length.\nKept: Very short."
    assert assets["G4"].value == "Set aside: Negative length. Kept: Very short."
    assert len({cell.fill.fgColor.rgb for cell in (assets["C4"], faults["A7"], faults["A8"])}) == 3
    held = str(network()[0][3][2])
    assert [cell.value for cell in listing[5]][:4] == ["first.csv", 4, "length_km", held]
    assert listing["B7"].hyperlink.location == "'second'!A7"


@pytest.mark.parametrize("delimiter", ",;")
def test_the_copy_reads_as_the_register_did(tmp_path, delimiter):
    paged = [[*rows[:8], rows[0], *rows[8:]] for rows in network()]
    copy_of(read_texts(tmp_path, *(as_text(rows, delimiter) for rows in paged)), tmp_path)
    assert_is_network(read_register(tmp_path / "marked.xlsx"))


def test_a_workbook_keeps_its_formats_and_other_sheets_and_is_not_changed(tmp_path):
    def decorate(book):
        book.worksheets()[0].write("A1", "asset_id", book.add_format({"italic": True}))
        book.add_worksheet("Mine").write_formula("A1", "=1+1", None, 2)

    path = write_xlsx(tmp_path / "in.xlsx", dict(zip("AF", network(), strict=True)), decorate)
    before = path.read_bytes()
    book = copy_of(read_register(path), tmp_path)
    assert book.sheetnames == ["Problems found", "A", "F", "Mine"]
    assert book["A"]["A1"].font.italic
    assert book["Mine"]["A1"].value == "=1+1"
    with pytest.raises(CablerelError, match="is an input"):
        write_marked_copy(read_register(path), PROBLEMS, path)
    assert path.read_bytes() == before


def test_a_users_text_stays_text(tmp_path):
    register = read_rows([["failed", "=head"], [2020, "=1+1"], [2021, "#N/A"], [2022, "a\x07"]])
    problems = pd.DataFrame([("faults", 2, "=head", "kept", "=odd")], columns=PROBLEMS.columns)
    book = copy_of(register, tmp_path, problems)
    assert book.worksheets[1]["B2"].value == book.worksheets[0]["D5"].value == "=1+1"
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n"}


def test_a_large_register_is_cut_with_a_notice(tmp_path, monkeypatch):
    monkeypatch.setattr(marked_copy, "MAX_COPIED_CELLS", 100)
    monkeypatch.setattr(marked_copy, "MAX_MARKS", 3)
    listing, assets, _ = copy_of(read_rows(*network()), tmp_path)
    assert "The first 3 are marked" in listing["A3"].value
    assert "too large to copy whole" in listing["A3"].value
    assert [cell.value for cell in assets["A"]] == ["asset_id", network()[0][3][0]]


def test_a_register_with_no_problems(tmp_path):
    book = copy_of(read_rows(*network()), tmp_path, PROBLEMS[:0])
    assert book.worksheets[0]["A1"].value == "No problems in the register"
