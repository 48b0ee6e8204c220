"""Each formula typed in a cell: through the built VBA and the server's CallUDF."""

import datetime as dt
import math
import re

import pytest
from pyopenvba.apps.excel._engine_book import ERROR_NUMBERS
from pyopenvba.interpreter import VBAErrorValue

from cablerel import formulas
from cablerel.formulas.catalogue import FORMULAS
from cablerel.formulas.cells import as_rows
from tests.excel.loaded_addin import lay_out
from tests.formulas.examples import example_call

MODEL = "CR_WEIBULL(2,10)"  # its hazard is age / 50
each_formula = pytest.mark.parametrize("formula", FORMULAS.values(), ids=FORMULAS)


def shown(result):
    """A result as cells show it."""
    rows = [[_cut(cell) for cell in row] for row in as_rows(result)]
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


def _cut(cell):
    return cell[:252] + "..." if isinstance(cell, str) and len(cell) > 255 else cell


def call(formula, addresses):
    return f"={formula.name}({','.join(addresses)})"


def why(excel, address="Z1"):
    return excel.enter(f"=CR_WHY({address})", "Y1")


@each_formula
def test_formula_gives_in_cells_what_it_gives_in_python(excel, formula):
    arguments = example_call(formula)
    expected = shown(formula.function(*arguments))
    assert excel.enter(formula.example) == expected, "literals, nested calls, omitted arguments"

    addresses = lay_out(excel, arguments)
    assert excel.enter(call(formula, addresses)) == expected, "ranges"

    omitted = len(formula.arguments) - len(addresses)
    blanks = [address or "X1" for address in addresses + [""] * omitted]
    assert excel.enter(call(formula, blanks)) == expected, "empty cells for optional arguments"

    excel.fill("X2", [["#N/A"]])
    for index, argument in enumerate(formula.arguments):
        with_error = [*blanks[:index], "X2", *blanks[index + 1 :]]
        assert excel.enter(call(formula, with_error)) == "#VALUE!", f"an error in {argument.name}"
    assert "could not finish" not in why(excel)

    assert excel.enter(call(formula, ["", *blanks[1:]])) == "#VALUE!", "a missing argument"
    assert "could not finish" not in why(excel)


def test_a_row_and_a_column_keep_their_shape_and_their_blanks(excel):
    excel.fill("A1", [[5, None, 25], [10, None, None], [None] * 3, [50, None, None]])
    assert excel.enter(f"=CR_HAZARD({MODEL},A1:C1)")[0] == pytest.approx([0.1, "", 0.5])
    column = excel.enter(f"=CR_HAZARD({MODEL},A1:A4)")
    assert [cell for (cell,) in column] == pytest.approx([0.1, 0.2, "", 1.0])
    assert excel.enter(f"=CR_HAZARD({MODEL},{{5,25}})")[0] == pytest.approx([0.1, 0.5])
    assert excel.enter(f"=CR_HAZARD({MODEL},A2)") == pytest.approx(0.2)


def test_a_spilled_block_can_be_passed_on(excel):
    excel.enter(f"={MODEL}", "E2")
    assert excel.enter("=CR_SURVIVAL(E2#,10)") == pytest.approx(math.exp(-1))


def test_an_array_formula_of_older_excel_is_filled(excel):
    excel.fill("A1", [[5], [10], [25]])
    excel.cells("C1:C3").FormulaArray = f"=CR_HAZARD({MODEL},A1:A3)"
    assert [cell for (cell,) in excel.read("C1:C3")] == pytest.approx([0.1, 0.2, 0.5])


def test_dates_count_as_days(excel):
    start = dt.datetime(2020, 1, 1)
    days = [10, 30, 60, 80, 100]
    excel.fill("A1", [[start + dt.timedelta(days=day)] for day in [0, *days]])
    beta = len(days) / sum(math.log(100 / day) for day in days)  # Crow's closed form
    fit = "CR_CROW_AMSAA(A2:A6,,,,A1)"
    assert excel.enter(f'=CR_VALUE({fit},"beta")') == pytest.approx(beta)
    assert isinstance(excel.calls[-2][2][0][0][0], dt.datetime)


@pytest.mark.parametrize("address", ["A1", "A1:A2"])
def test_a_cell_formatted_as_money_keeps_all_its_digits(excel, address):
    excel.fill("A1", [[0.123456789]])
    excel.cells("A1").NumberFormat = "$#,##0.00"
    hazard = excel.enter(f"=INDEX(CR_HAZARD({MODEL},{address}),1,1)")
    assert hazard == pytest.approx(0.123456789 / 50, rel=1e-12)


def test_whole_columns_cost_only_their_used_rows_and_stay_aligned(excel):
    excel.fill("A1", [["age", "status", "count"], [5, "F", 2], [9, "F", 1], [12, "S", 3]])
    excel.fill("H5000", [["a note far below"]])
    excel.cells("4:4").Hidden = True
    expected = formulas.CR_WEIBULL_FIT([5, 9, 12], ["F", "F", "S"], [2, 1, 3])
    assert excel.enter("=CR_WEIBULL_FIT(A:A,B:B,C:C,D:D)") == shown(expected)
    assert [len(column) for column in excel.calls[-1][2][:4]] == [4] * 4


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#REF!", "#SPILL!", "#CALC!"])
def test_an_error_cell_is_never_a_blank(excel, error):
    excel.fill("A1", [[5], [9], [None], [12]])
    excel.cells("A3").target.vba_set("Value", VBAErrorValue(ERROR_NUMBERS[error]))
    assert excel.enter("=CR_WEIBULL_FIT(A:A)") == "#VALUE!"
    assert re.search(f"row 3.*{re.escape(error)}", why(excel))


def test_refusals_are_error_values_that_iferror_catches(excel):
    assert excel.enter('=IFERROR(CR_WEIBULL(-1,2),"caught")') == "caught"
    assert why(excel) == ""
    assert excel.enter('=CR_WEIBULL_FIT({5;6},{"S";"S"})') == "#NUM!"


def test_the_reason_is_that_of_the_innermost_call_and_follows_the_input(excel):
    excel.fill("A1", [[-1, 10]])
    assert excel.enter("=CR_HAZARD(CR_WEIBULL(A1,B1),5)") == "#VALUE!"
    assert why(excel).startswith("beta")
    excel.fill("A1", [[2, -10]])
    assert excel.read("Y1").startswith("eta")
    excel.fill("B1", [[10]])
    assert excel.read("Y1") == ""


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("=1/0", "does not come from a CR_ formula"),
        ("=CR_WEIBUL(1,2)", "Check its spelling"),
        (f"={MODEL}", "no room"),
        (f"=CR_HAZARD({MODEL},5)/0", "another part of the formula"),
        (f"=CR_HAZARD({MODEL},(A1,A3))", "several areas"),
    ],
)
def test_other_errors_are_explained_too(excel, formula, reason):
    excel.fill("Z2", [["in the way"]])
    excel.enter(formula)
    assert reason in why(excel)


def test_the_button_explains_a_formula_too_long_for_cr_why(excel):
    excel.enter(f"=CR_WEIBULL(-1,{'+'.join(['1'] * 130)})")
    assert "Why this error?" in why(excel)
    assert excel.click("", "Z1", "CablerelWhyClick").startswith("beta")
    assert excel.click("", "A1", "CablerelWhyClick") == "The selected cell holds no error."


def test_a_bug_is_an_error_value_with_its_traceback_in_a_file(excel, pc, monkeypatch):
    monkeypatch.setattr("cablerel.formulas.laws.model_block", lambda model: [].pop())
    assert excel.enter(f"={MODEL}") == "#VALUE!"
    assert "Traceback" not in why(excel)
    assert "last-error.txt" in why(excel)
    assert "IndexError" in (pc.own_folder / "last-error.txt").read_text(encoding="utf-8")


def test_without_python_cells_show_na_and_it_is_not_started_for_each(excel):
    excel.start_failure = "Python process exited.\nCommand: ..."
    assert [excel.enter(f"={MODEL}", f"Z{row}") for row in (1, 2, 3)] == ["#N/A"] * 3
    assert len(excel.commands) == 1
    assert re.search('"cablerel doctor".*Python process exited.$', why(excel))


def test_a_traceback_from_the_server_is_cut_to_its_last_line(excel):
    excel.start_failure = "Unexpected Python Error: Traceback:\n  File x\nImportError: numpy\n"
    assert excel.click("help").endswith("The cause given was: ImportError: numpy")


def test_python_is_tried_again_a_moment_later(excel):
    excel.excel.freeze_clock(dt.datetime(2024, 1, 1, 9, 0, 0))
    excel.start_failure = "Python process exited."
    assert excel.enter(f"=CR_HAZARD({MODEL},50)") == "#N/A"
    excel.start_failure = None
    excel.excel.freeze_clock(dt.datetime(2024, 1, 1, 9, 0, 11))
    assert excel.enter(f"=CR_HAZARD({MODEL},50)") == pytest.approx(1)


@pytest.mark.parametrize(
    ("lost", "reason"),
    [("python-path.txt", "has not been run"), ("python.exe", "no Python at"), ("*64*.dll", "load")],
)
def test_each_missing_link_is_named(excel, pc, lost, reason):
    next(pc.home.rglob(lost)).unlink()
    assert excel.enter(f"={MODEL}") == "#N/A"
    assert reason in why(excel)
    assert reason in excel.click("help")
