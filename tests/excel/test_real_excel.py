"""The add-in in desktop Excel. On a Windows PC, with Excel closed:

    pytest tests/excel/test_real_excel.py

It installs the add-in for this user, and afterwards puts back whatever was installed before.
"""

import datetime as dt
import math
import sys

import pytest

from cablerel.excel import doctor, windows
from cablerel.excel.computer import this_computer
from cablerel.excel.install import install, installed_files
from cablerel.formulas.catalogue import FORMULAS
from cablerel.formulas.cells import as_rows
from cablerel.workbooks.templates import TEMPLATES
from tests.formulas.examples import example_call

pytestmark = pytest.mark.skipif(
    sys.platform != "win32"
    or not windows.registry_values("Excel.Application", "HKEY_CLASSES_ROOT"),
    reason="needs desktop Excel on Windows",
)
MODEL = "CR_WEIBULL(2,10)"  # its hazard is age / 50


@pytest.fixture(scope="module")
def app():
    import xlwings

    computer = this_computer()
    before = {p: p.read_bytes() if p.exists() else None for p in installed_files(computer)}
    install(computer)
    try:
        with xlwings.App(visible=True) as started:
            started.books.open(computer.addin)  # an Excel started by a program skips XLSTART
            yield started
    finally:
        for path, content in before.items():
            path.unlink() if content is None else path.write_bytes(content)


@pytest.fixture
def sheet(app, tmp_path):
    book = app.books.add()
    book.save(tmp_path / "Zoë's cables.xlsx")
    yield book.sheets[0]
    for opened in list(app.books)[1:]:
        opened.close()


def press(app, tag):
    """Do what a button does, short of its message box."""
    from cablerel.excel.host import Excel
    from cablerel.excel.macros import MACROS

    return MACROS[tag](Excel(app, this_computer()))


def read(cells):
    return cells.options(ndim=2, empty="", err_to_str=True).value


def errors(sheet):
    cells = [cell for row in read(sheet.used_range) for cell in row]
    return [cell for cell in cells if cell in ("#VALUE!", "#NUM!", "#NAME?", "#REF!")]


def test_doctor_finds_nothing_wrong(app):
    assert [str(check) for check in doctor.checks(this_computer()) if not check.ok] == []


@pytest.mark.parametrize("formula", FORMULAS.values(), ids=FORMULAS)
def test_each_example_spills_what_python_gives(sheet, formula):
    expected = as_rows(formula.function(*example_call(formula)))
    sheet["A1"].formula2 = formula.example
    found = read(sheet["A1"].resize(len(expected), len(expected[0])))
    for row, wanted in zip(found, expected, strict=True):
        assert [_short(cell) for cell in row] == pytest.approx([_short(cell) for cell in wanted])


def _short(cell):
    return cell[:250] if isinstance(cell, str) else cell


def test_the_self_test_passes(app, sheet):
    assert press(app, "self-test").startswith("Passed.")


def test_errors_are_real_and_explained(sheet):
    sheet["A1"].value = [[5], [9], ["=NA()"]]
    sheet["C1"].formula2 = "=CR_WEIBULL_FIT(A:A)"
    sheet["H1"].formula2 = "=ERROR.TYPE(C1)"
    sheet["H2"].formula2 = "=CR_WHY(C1)"
    assert sheet["H1"].value == 3
    assert "row 3" in sheet["H2"].value


def test_whole_columns_rows_dates_and_array_formulas(sheet):
    sheet["A1"].value = [[5], [None], [25]]
    sheet["C1"].formula2 = f"=CR_HAZARD({MODEL},A:A)"
    assert sheet["C1"].api.SpillingToRange.Rows.Count == 3
    sheet["E1:F1"].formula_array = f"=CR_HAZARD({MODEL},{{5,25}})"
    assert sheet["E1:F1"].value == pytest.approx([0.1, 0.5])
    sheet["H1"].value = [[dt.date(2020, 1, day)] for day in (1, 2, 5, 9)]
    sheet["J1"].formula2 = '=CR_VALUE(CR_CROW_AMSAA(H2:H4,,,,H1),"beta")'
    assert sheet["J1"].value == pytest.approx(3 / math.log(8 * 2))


@pytest.mark.parametrize("tag", ["weibull", "rates", "crow-amsaa", "renewal", "joint-growth"])
def test_each_study_has_live_formulas_and_a_chart_of_its_own_cells(app, sheet, tag):
    sheet["A1"].value = [[age, 2 * age, 1000] for age in (5, 15, 25, 35)]
    sheet["A1:C4" if tag == "rates" else "A1:A4"].select()
    press(app, tag)
    study = sheet.book.sheets[-1]
    assert "CR_" in str(study.used_range.formula)
    assert errors(study) == []
    assert "[" not in study.charts[0].api[1].SeriesCollection(1).Formula


@pytest.mark.parametrize("name", TEMPLATES)
def test_each_template_recalculates_and_gives_a_values_copy(app, sheet, tmp_path, name):
    press(app, f"template:{name}")
    app.api.CalculateFull()
    assert [error for each in app.books.active.sheets for error in errors(each)] == []
    press(app, "values-copy")
    copy = app.books.open(next(tmp_path.glob("* values.xlsx")))
    assert not any("=CR_" in str(each.used_range.formula) for each in copy.sheets)


@pytest.mark.parametrize("tag", ["check", "analyse"])
def test_the_register_template_is_checked_and_analysed(app, sheet, tag):
    press(app, "template:register")
    press(app, "settings")
    press(app, tag)
    assert app.books.active.name == f"Register {'report' if tag == 'analyse' else tag}.xlsx"


def test_links_from_another_pc_are_repaired(app, sheet):
    with app.properties(display_alerts=False):
        sheet["A1"].formula2 = r"=INDEX('C:\Elsewhere\cablerel.xlam'!CR_WEIBULL(2,10),2,2)"
    press(app, "repair-links")
    assert sheet["A1"].value == 2
