"""The templates in Calc. The expected values come from another formula engine, formualizer."""

import datetime as dt

import openpyxl
import pytest

from cablerel.formulas.cells import cell_number
from cablerel.workbooks.templates import TEMPLATES, write_template
from tests.calc.office import near
from tests.templates.study import PAPERS, Study, stored_values

EDITS = {  # a named input, its new value, and a table to lengthen
    "early-joint-failures": ("ConfidenceLevel", 0.8, "Joints"),
    "fault-rate-by-age": ("ConfidenceLevel", 0.8, "Bins"),
    "joint-growth": ("ConfidenceLevel", 0.8, "Record"),
    "renewal-and-exchange": ("ExchangeCost", 77_000, "Intervals"),
    "insulation-life": ("FinalWearRate", 8, "Bins"),
}


def shown(calc):
    return {
        (name, r, c): cell
        for name, rows in calc.read_all().items()
        for r, row in enumerate(rows, start=1)
        for c, cell in enumerate(row, start=1)
        if cell != ""
    }


def about(values):
    cells = [cell_number(cell) if isinstance(cell, dt.date) else cell for cell in values.values()]
    return dict(zip(values, *near([cells], rel=1e-6, floor=1e-9), strict=True))


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_recalculates_to_its_stored_values_and_follows_changes(calc, tmp_path, name):
    write_template(name, path := tmp_path / "study.xlsx")
    calc.open(path)
    calc.recalculate()
    before = shown(calc)
    assert before == about(stored_values(path))
    if name not in PAPERS:
        return

    setting, value, table = EDITS[name]
    calc.type(setting, str(value))
    assert len(shown(calc).items() - before.items()) > 2

    sheet = openpyxl.load_workbook(path)[table]
    _, *example = sheet[sheet.tables[table].ref]
    rows = [[cell.value for cell in row] for row in example]
    calc.paste(f"{table}!A{example[-1][0].row + 1}", 2 * rows)
    assert shown(calc) == about(Study(name, **{setting: value, table: 3 * rows}).values)


def test_the_renewal_template_takes_a_fitted_life_of_any_law(calc, tmp_path):
    write_template("renewal-and-exchange", path := tmp_path / "study.xlsx")
    calc.open(path)
    for law in ("normal_mix", "lognormal"):
        changes = {"LifeSource": "fitted", "LifeLaw": law}
        for name, value in changes.items():
            calc.type(name, value)
        assert shown(calc) == about(Study("renewal-and-exchange", **changes).values)
