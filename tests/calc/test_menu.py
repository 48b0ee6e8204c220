"""The menu's entries, chosen by their titles. Without a screen, Calc dismisses message boxes."""

import datetime as dt
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from cablerel.calc.extension import WORKER_COMMAND
from cablerel.workbooks.templates import TEMPLATES
from tests.calc.office import Failure, Link, near, wait_for
from tests.file_names import accented


@pytest.fixture
def register(tmp_path):
    """A synthetic register: ten cables of 2 km, and a fault on each in its own year."""
    path = tmp_path / accented("Zoë's network.xlsx")
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy"}) as workbook:
        assets, faults = workbook.add_worksheet("Assets"), workbook.add_worksheet("Faults")
        assets.write_row(0, 0, ["asset_id", "installed", "length_km"])
        faults.write_row(0, 0, ["failed", "failed_asset"])
        for n in range(1, 11):
            assets.write_row(n, 0, [f"C{n}", 1970 + 3 * n, 2])
            faults.write_row(n, 0, [dt.date(2010 + n, 12, 20), f"C{n}"])
    return path


def texts(sheets):
    return " ".join(str(cell) for rows in sheets.values() for row in rows for cell in row)


def test_show_the_whole_result(calc):
    calc.type("A1", "=CR_HAZARD(CR_WEIBULL(2;10);{5|10|15})")
    calc.choose(["Show the whole result"], "A1")
    assert calc.read("A1:A4") == near([[0.1], [0.2], [0.3], [""]])


def test_show_the_whole_result_leaves_other_formulas_alone(calc):
    calc.type("A1", "=SUM(1;2)")
    calc.choose(["Show the whole result"], "A1")
    assert calc.formula("A1") == "=SUM(1;2)"


def test_new_from_template_opens_an_untitled_copy_that_calculates(calc):
    calc.choose(["New from template", TEMPLATES["fault-rate-by-age"].title])
    assert calc.turn_to_new_window() == ""
    calc.type("ConfidenceLevel", "0.8")
    assert ["confidence", 0.8, "", ""] in calc.read("PowerLaw")


def test_analyse_opens_a_report_of_the_sheets_as_they_are_now(calc, register):
    saved = register.read_bytes()
    calc.open(register)
    calc.type("Assets!C2", "705")  # makes 723 km in all, and is not saved
    calc.choose(["Analyse this register"])
    report = Path(wait_for(calc.turn_to_opened_file))
    assert report == register.with_name(accented("Zoë's network report.xlsx"))
    assert "723" in texts(calc.read_all())
    assert register.read_bytes() == saved


def test_check_names_an_error_cell_and_does_not_read_it_as_empty(calc, register):
    calc.open(register)
    calc.type("Assets!C3", "=1/0")
    calc.choose(["Check this register"])
    assert Path(wait_for(calc.turn_to_opened_file)).name == accented("Zoë's network check.xlsx")
    assert "#DIV/0!" in texts(calc.read_all())


def test_a_workbook_that_is_no_register_gets_a_plain_reason_and_no_report(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "list.xlsx") as workbook:
        workbook.add_worksheet().write_column(0, 0, ["shopping", "milk", "eggs"])
    path, link = str(tmp_path / "list.xlsx"), Link(WORKER_COMMAND)
    with pytest.raises(Failure, match="failed"):
        link.ask("register", "analyse", path, path, progress=print)
    link.close()
    assert [file.name for file in tmp_path.iterdir()] == ["list.xlsx"]


def test_settings_adds_the_sheet_and_offers_what_settles_a_question(calc, register, tmp_path):
    calc.open(register)
    calc.type("Assets!C1", "Length")
    calc.choose(["Settings for this register"])
    calc.choose(["Settings for this register"])
    calc.save(saved := tmp_path / "with settings.xlsx")
    book = openpyxl.load_workbook(saved)
    assert book.sheetnames == ["Assets", "Faults", "Settings"]
    sheet = book["Settings"]
    [row] = [cell.row for cell in sheet["A"] if cell.value == "column length_m"]
    rules = sheet.data_validations.dataValidation
    assert [rule.formula1 for rule in rules if f"B{row}" in rule.sqref] == ['"Length"']
