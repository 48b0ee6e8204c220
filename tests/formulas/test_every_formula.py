"""What must hold for every formula in the catalogue."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from cablerel import CablerelError, NoEstimateError
from cablerel.formulas import catalogue
from cablerel.formulas.catalogue import FORMULAS
from tests.formulas import reference
from tests.formulas.examples import example_call
from tests.formulas.odd_calls import check_call, check_result, full_call, spoilt_calls

ROOT = Path(__file__).parents[2]
every_formula = pytest.mark.parametrize("formula", FORMULAS.values(), ids=FORMULAS)


def as_a_sheet_passes(cells):
    """One cell as a range of one, and None for an empty cell."""
    rows = cells if isinstance(cells, list) else [[cells]]
    return [[None if cell == "" else cell for cell in row] for row in rows]


@every_formula
def test_the_example_gives_the_same_cells_each_time_and_from_ranges(formula):
    result = formula.function(*example_call(formula))
    check_result(result)
    texts = [cell for row in as_a_sheet_passes(result) for cell in row if isinstance(cell, str)]
    assert all(len(text) <= 255 for text in texts), "Excel cuts longer text in a spill"
    again = formula.function(*map(as_a_sheet_passes, full_call(formula)))
    assert as_a_sheet_passes(again) == as_a_sheet_passes(result)


@every_formula
def test_the_help_fits_excels_function_wizard(formula):
    for text in (formula.summary, *(argument.help for argument in formula.arguments)):
        assert 0 < len(text.encode("cp1252")) <= 255, text


@every_formula
def test_an_error_cell_as_any_argument_is_refused(formula):
    call = full_call(formula)
    for place, argument in enumerate(formula.arguments):
        errors = [["#REF!"] * len(row) for row in as_a_sheet_passes(call[place])]
        with pytest.raises(CablerelError, match=f"{argument.name}|#REF!"):
            formula.function(*call[:place], errors, *call[place + 1 :])


@every_formula
@pytest.mark.filterwarnings("error")
def test_spoilt_input_gives_finite_cells_or_a_plain_refusal(formula):
    answered = [check_call(formula, call) for call in spoilt_calls(formula, 80)]
    assert any(answered) and not all(answered)


def run_python(code):
    # Each thread of BLAS reserves address space, which a cap on memory would count.
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, env=environment, capture_output=True, timeout=600
    )
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done.stdout.decode().split()


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_huge_counts_and_horizons_end_within_10_seconds_and_2_gb():
    code = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
from cablerel.formulas.catalogue import FORMULAS
from tests.formulas.odd_calls import HUGE, check_call, with_each_argument
for name, formula in FORMULAS.items():
    for call in with_each_argument(formula, HUGE):
        check_call(formula, call)
    print(name)
"""
    assert run_python(code) == list(FORMULAS)


def test_the_first_hazard_needs_neither_scipy_nor_pandas():
    loaded = run_python(
        "import sys; from cablerel.formulas import *; CR_HAZARD(CR_WEIBULL(2, 50), 10); "
        "print(*sys.modules)"
    )
    assert "numpy" in loaded
    assert not {"scipy", "pandas"} & set(loaded)


@pytest.mark.parametrize("work", [lambda: float("nan"), lambda: [[1, float("inf")]], lambda: 1 / 0])
def test_the_catalogue_keeps_nan_and_infinity_out_of_cells(work, monkeypatch):
    monkeypatch.setattr(catalogue, "_LOADED", {})
    with pytest.raises(NoEstimateError, match="no finite answer"):
        catalogue.formula("Any")(work)()


def test_every_formula_is_listed():
    source = "".join(page.read_text("utf-8") for page in ROOT.glob("cablerel/formulas/*.py"))
    assert sorted(re.findall(r"^def (CR_\w+)", source, flags=re.MULTILINE)) == sorted(FORMULAS)


def test_the_reference_page_is_current():
    """Numbers may differ in their last digit from one machine to the next."""
    number = re.compile(r"-?\d+(?:\.\d+)?(?:e[+-]\d+)?")
    stored, fresh = reference.PAGE.read_text(encoding="utf-8"), reference.page()
    cure = "Run: python -m tests.formulas.reference"
    assert number.sub("#", stored).split() == number.sub("#", fresh).split(), cure
    old, new = ([float(found) for found in number.findall(text)] for text in (stored, fresh))
    assert old == pytest.approx(new, rel=2e-3, abs=1e-9), cure
