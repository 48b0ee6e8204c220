"""The buttons that work on a whole workbook, from the click to the file that they make."""

import shutil
import zipfile

import openpyxl
import pytest
import xlsxwriter
from openxml_audit import OpenXmlValidator

from cablerel.basics.bundled import bundled
from cablerel.basics.errors import CablerelError
from cablerel.excel import doctor
from cablerel.excel.install import install
from cablerel.excel.links import without_paths
from cablerel.excel.values_copy import write_values_copy
from cablerel.formulas.catalogue import FORMULAS
from cablerel.workbooks.templates import TEMPLATES
from tests.excel.com import ComError, Dispatch

ELSEWHERE = r"C:\Users\O'Neil\AppData\Roaming\Microsoft\Excel\XLSTART\cablerel.xlam"
PREFIX = "'" + ELSEWHERE.replace("'", "''") + "'!"


def values(path, data_only=True):
    book = openpyxl.load_workbook(path, data_only=data_only)
    return {sheet.title: list(sheet.values) for sheet in book}


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_is_copied_and_opened(excel, pc, name):
    path = pc.home / "Documents" / f"{TEMPLATES[name].title}.xlsx"
    assert str(path) in excel.click(f"template:{name}")
    assert path.read_bytes() == (bundled("templates") / f"{name}.xlsx").read_bytes()
    assert excel.excel.workbook.name == path.name


def test_a_template_needs_no_open_workbook_and_never_replaces_a_study(excel, pc):
    study = pc.home / "Documents" / "Insulation life.xlsx"
    study.write_bytes(b"a week's work")
    Dispatch(excel.book).Close(False)
    assert "Insulation life (2).xlsx" in excel.click("template:insulation-life")
    assert study.read_bytes() == b"a week's work"


def test_a_button_that_needs_a_workbook_says_so(excel):
    Dispatch(excel.book).Close(False)
    assert "No workbook is open" in excel.click("weibull")


def test_excels_own_refusal_is_passed_on_without_a_traceback(excel):
    def refuse(book, path):
        raise ComError("The disk is full.")

    excel.add_member(type(excel.book), "SaveCopyAs", refuse, "Filename")
    message = excel.click("values-copy")
    assert 'Excel says "The disk is full."' in message
    assert "Traceback" not in message


def test_only_paths_before_our_own_calls_are_removed():
    quoted = f'"{PREFIX}CR_X("'
    other = r"'C:\other.xlam'!CR_X(1)"
    formula = f"={PREFIX}CR_A(_xludf.CR_B([1]!CR_C(cablerel.xlam!CR_D({quoted},{other}))))"
    assert without_paths(formula) == f"=CR_A(CR_B(CR_C(CR_D({quoted},{other}))))"


def test_repair_links(excel, pc, monkeypatch):
    monkeypatch.setattr(doctor, "checks", lambda computer: [])
    excel.links += [ELSEWHERE, r"C:\prices.xlsx"]
    excel.cells("A1").Formula2 = "=_xludf.CR_HAZARD(_xludf.CR_WEIBULL(2,10),{5;50})"
    excel.cells("C1:C2").FormulaArray = "=_xludf.CR_HAZARD(_xludf.CR_WEIBULL(2,10),{5;50})"
    excel.fill("E1", [["'=_xludf.CR_HAZARD(1)"]])
    assert ELSEWHERE in excel.click("doctor")

    assert excel.click("repair-links") == "Links changed: 1. Formulas entered again: 2."
    assert excel.links == [str(pc.addin), r"C:\prices.xlsx"]
    assert excel.read("A2:E2") == [[pytest.approx(1), None, pytest.approx(1), None, None]]
    mended = "=CR_HAZARD(CR_WEIBULL(2,10),{5;50})"
    assert excel.cells("A1").Formula2 == excel.cells("C1:C2").FormulaArray == mended
    assert excel.read("E1") == "=_xludf.CR_HAZARD(1)"
    assert excel.click("repair-links") == "Nothing needed repair."


def test_repair_names_a_protected_sheet(excel):
    excel.cells("A1").Formula2 = "=_xludf.CR_WEIBULL(2,10)"
    Dispatch(excel.data).Protect()
    assert excel.click("repair-links").endswith("click again: Sheet1.")


def test_values_copy_of_an_unsaved_workbook(excel, pc):
    excel.enter("=CR_HAZARD(CR_WEIBULL(2,10),{25;50})", "A1")
    excel.fill("B1", [["'=not a formula"], ["=CR_WEIBULL(-1,1)"]])
    message = excel.click("values-copy")

    copy = pc.home / "Documents" / f"{excel.book.name} values.xlsx"
    assert str(copy) in message
    assert message.endswith("in the copy: 1.")
    rows = [(pytest.approx(0.5), "=not a formula"), (pytest.approx(1), "#VALUE!")]
    assert values(copy, data_only=False) == {"Sheet1": rows}
    assert "CR_HAZARD" in excel.cells("A1").Formula2


def test_values_copy_of_a_template_keeps_its_values_and_charts_and_loses_its_link(tmp_path):
    source, copy = bundled("templates") / "insulation-life.xlsx", tmp_path / "copy.xlsx"
    write_values_copy(source, copy)
    assert values(copy, data_only=False) == values(source)
    with zipfile.ZipFile(source) as before, zipfile.ZipFile(copy) as after:
        charts = [part for part in before.namelist() if "chart" in part]
        assert charts and all(before.read(part) == after.read(part) for part in charts)
        assert not any(b"externalLink" in after.read(part) for part in after.namelist())
    validator = OpenXmlValidator()
    assert len(validator.validate(copy).errors) <= len(validator.validate(source).errors)


def test_values_copy_fixes_a_name_for_a_spill_and_keeps_a_tables_total(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet("R&D's")
        sheet.write_dynamic_array_formula("B2:C5", "=CR_RATES(1,2)")
        book.define_name("Rates", "=_xlfn.ANCHORARRAY('R&D''s'!$B$2)")
        columns = [{"header": "km", "total_function": "sum", "formula": "=1+1"}]
        sheet.add_table("E1:E4", {"total_row": True, "columns": columns})
    write_values_copy(tmp_path / "a.xlsx", tmp_path / "b.xlsx")
    copy = openpyxl.load_workbook(tmp_path / "b.xlsx")
    assert copy.defined_names["Rates"].value == "'R&D''s'!$B$2:$C$5"
    assert [copy.active[cell].data_type for cell in ("B2", "E2", "E4")] == ["n", "n", "f"]


def test_values_copy_refuses_another_kind_of_file(tmp_path):
    shutil.copyfile(__file__, tmp_path / "a.xls")
    with pytest.raises(CablerelError, match=r"\.xlsx or \.xlsm"):
        write_values_copy(tmp_path / "a.xls", tmp_path / "b.xlsx")


def test_doctor_reports_in_a_message(excel, pc, monkeypatch):
    monkeypatch.setattr(doctor, "_start_problem", lambda *arguments: "")
    assert "FAIL  Add-in" in excel.click("doctor")
    install(pc)
    assert "FAIL" not in excel.click("doctor")


def test_help_lists_every_button_and_formula_and_can_be_clicked_twice(excel, pc):
    assert (excel.click("help"), excel.click("help")) == ("", "")
    (path,) = pc.scratch_folder.iterdir()
    assert excel.excel.workbook.name == path.name
    labels = {name: {row[0] for row in rows} for name, rows in values(path).items()}
    assert labels["Formulas"] >= set(FORMULAS)
    assert labels["Buttons"] >= {"Analyse", "Weibull fit", "Repair links"}
