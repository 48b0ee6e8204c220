"""Check, Settings and Analyse, on a workbook that exists only in Excel's memory."""

import datetime as dt

import openpyxl
import pytest

from tests.excel.com import Dispatch

ASSETS = [["asset_id", "installed", "length_km", "=kind"]] + [
    [f"C{n}", 1960 + 2 * n, 1.5, "PILC" if n < 10 else "XLPE"] for n in range(20)
]
FAULTS = [["failed", "failed_asset"]] + [
    [dt.datetime(2010 + n % 10, 1 + n % 12, 15), f"C{n * n % 17}"] for n in range(60)
]


@pytest.fixture
def register(excel):
    excel.data.vba_set("Name", "Assets")
    excel.fill("A1", [[*ASSETS[0][:3], "'=kind"], *ASSETS[1:]])
    excel.fill("B3", FAULTS, excel.book.add_sheet("Faults"))
    return excel


def text_of(path):
    book = openpyxl.load_workbook(path)
    return " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)


def setting_cell(excel, label):
    labels = [cell for (cell,) in excel.read("A1:A99", excel.sheet("Settings"))]
    return excel.cells(f"B{labels.index(label) + 1}", excel.sheet("Settings"))


def test_analyse_opens_a_report_and_never_replaces_an_earlier_one(register, pc):
    before = register.read("A1:F30")
    for name in ("report", "report (2)"):
        register.book.Activate()
        message = register.click("analyse")
        path = pc.home / "Documents" / f"{register.book.name} {name}.xlsx"
        assert "60" in message
        assert message.endswith(f"Saved as {path}.")
        assert register.excel.workbook.name == path.name
    assert register.read("A1:F30") == before
    assert "cablerel: reading the sheet Faults" in register.statuses
    assert register.statuses[-1] is False


def test_the_report_goes_beside_a_saved_workbook_or_else_to_documents(register, pc, tmp_path):
    register.excel.save(tmp_path / "north.xlsx")
    assert str(tmp_path / "north check.xlsx") in register.click("check")
    register.book.Activate()
    register.book.path = "https://utility.example/personal/zoe/Documents"
    assert str(pc.home / "Documents" / "north check new.xlsx") in register.click("check")


def test_check_names_an_error_cell_by_its_row_on_the_sheet(register, pc):
    register.fill("B40", [["#REF!"]], register.sheet("Faults"))
    register.click("check")
    book = openpyxl.load_workbook(next((pc.home / "Documents").iterdir()))
    assert any(40 in row and "#REF!" in str(row) for sheet in book for row in sheet.values)


def test_a_workbook_without_a_register_gets_a_plain_message(excel, pc):
    excel.fill("A1", [["price", "item"], [3, "tea"]])
    message = excel.click("analyse")
    assert "could not finish" not in message
    assert "failed" in message
    assert list((pc.home / "Documents").iterdir()) == []


def test_settings_offer_the_users_headers_as_text_and_steer_the_analysis(register, pc):
    register.click("settings")
    by = setting_cell(register, "by")
    offered = register.read(by.Validation.Formula1.lstrip("="), by.Parent.target)
    assert [cell for (cell,) in offered] == [*ASSETS[0], *FAULTS[0], "none"]

    by.Value = "=kind"
    register.click("renewal")  # a study's sheet is not taken for a register
    register.click("analyse")
    assert "XLPE" in text_of(next((pc.home / "Documents").iterdir()))


def test_a_second_click_renews_the_drop_downs_and_keeps_the_values(register):
    register.click("settings")
    setting_cell(register, "horizon").Value = 25.0
    width = Dispatch(register.sheet("Settings")).UsedRange.Columns.Count
    register.fill("E1", [["circuit"], ["K1"]])
    assert "your 7 headers" in register.click("settings")
    assert register.sheet_names() == ["Assets", "Faults", "Settings"]
    assert setting_cell(register, "horizon").Value == 25
    assert Dispatch(register.sheet("Settings")).UsedRange.Columns.Count == width


def test_the_users_own_sheet_called_settings_is_left_alone(register):
    register.fill("A1", [["colour", "blue"]], register.book.add_sheet("Settings"))
    assert "Rename it" in register.click("settings")
    assert Dispatch(register.sheet("Settings")).UsedRange.Address == "$A$1:$B$1"


def test_the_register_template_is_ready_for_the_buttons(excel):
    excel.click("template:register")
    assert "drop-downs" in excel.click("settings")
    assert "Saved as" in excel.click("analyse")


def test_a_question_names_its_row_and_the_row_offers_the_candidates(register):
    register.fill("E1", [["Age"], *([n] for n in range(20))])
    register.fill("B1", [["Drawing"]])
    register.fill("D3", [["Fault date"], [dt.datetime(2001, 2, 3)]], register.sheet("Faults"))
    register.fill("B3", [["Date of failure"]], register.sheet("Faults"))
    message = register.click("analyse")
    assert "--" not in message and "Click Settings" in message
    assert "the Settings row 'as_of'" in message and "the Settings row 'column failed'" in message

    assert "column failed" in register.click("settings")
    failed, as_of = (setting_cell(register, label) for label in ("column failed", "as_of"))
    offered = register.read(failed.Validation.Formula1.lstrip("="), failed.Parent.target)
    assert [cell for (cell,) in offered] == ["Date of failure", "Fault date"]
    assert not as_of.Validation.ShowError  # any other day may be typed
    failed.Value, as_of.Value = "Date of failure", "2009-12-31"
    register.click("settings")
    assert "Saved as" in register.click("analyse")
