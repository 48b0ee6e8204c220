"""What release 1.0 wrote must open whole in every later one. Never rebuild the files in 1.0/.

The workbook has a sheet for each formula, with a call and the values that 1.0 gave for it. They
show a change, and are no proof of a value: replace one only where it was wrong.
"""

import datetime as dt
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest

from cablerel import formulas
from cablerel.reading import read_sheets
from cablerel.settings import Settings
from cablerel.settings.stored import settings_in
from tests.calc.office import near
from tests.formulas.examples import example_call

RELEASE = Path(__file__).with_name("1.0")
CALLS = openpyxl.load_workbook(RELEASE / "workbook.xlsx")
VALUES = openpyxl.load_workbook(RELEASE / "workbook.xlsx", data_only=True)
MODELS = [sheet.title for sheet in VALUES if "component" in next(sheet.iter_cols(values_only=True))]
MODELS.remove("CR_LIFE")
FIELDS = (
    "asset_id installed removed length_m component count from_node to_node insulation failed "
    "failed_asset failed_installed failed_component cause failed_count"
)


def stored(name):
    return [["" if cell is None else cell for cell in row] for row in VALUES[name].values]


def called(name):
    call = SimpleNamespace(name=name, example=CALLS[name]["A1"].value.text.replace("[1]!", ""))
    result = getattr(formulas, name)(*example_call(call))
    return result if isinstance(result, list) else [[result]]


def without_sentences(rows):
    """Notes may be reworded; labels, numbers and their places may not change."""
    return [["note" if str(cell).endswith(".") else cell for cell in row] for row in rows]


@pytest.mark.parametrize("name", CALLS.sheetnames)
def test_a_stored_formula_gives_its_stored_values(name):
    then, now = without_sentences(stored(name)), without_sentences(called(name))
    assert now == near(then, rel=1e-5, floor=1e-9)


@pytest.mark.parametrize("name", MODELS)
def test_a_model_block_kept_as_values_is_the_same_model(name):
    expected = formulas.CR_HAZARD(called(name), [[10.0, 30.0]])
    assert formulas.CR_HAZARD(stored(name), [[10.0, 30.0]]) == [pytest.approx(expected[0], 1e-5)]


def test_a_stored_crow_amsaa_block_still_forecasts():
    then, now = (
        formulas.CR_CROW_FORECAST(block("CR_CROW_AMSAA"), 1, 3) for block in (stored, called)
    )
    assert then == near(now, rel=1e-5)


def test_a_stored_settings_sheet_opens_whole():
    assert settings_in(read_sheets(RELEASE / "settings.xlsx"), "") == Settings(
        start=dt.date(2005, 1, 1),
        end=dt.date(2024, 12, 31),
        by=["insulation", "area"],
        exclude=["faults.STATUS=CANCELLED"],
        horizon=15,
        confidence=0.95,
        budget=2_000_000,
        cost_per_job=8_000,
        cost_per_km=150_000,
        family_cost_per_km={"PILC / urban": 250_000},
        cost_per_fault=60_000,
        fault_cost_column="Outage cost",
        job_column="circuit",
        discount_rate=0.05,
        appraisal_years=30,
        new_family="XLPE / urban",
        unknown_ids="missing",
        joint_share=0.25,
        stations=["SS*", "Works"],
        internal_causes=["Überschlag"],
        third_party_causes=["=dig"],
        length_unit="m",
        date_order="day-first",
        date_system="1904",
        decimal="comma",
        encoding="cp1250",
        asset_sheet="Cables",
        fault_sheet="Faults",
        columns={field: f"My {field}" for field in FIELDS.split()},
    )
