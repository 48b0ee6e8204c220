"""What a release wrote must open whole in every later one. Never rebuild 1.0/ or 1.1/.

1.0's workbook, and 1.1's formulas.json, hold calls and the values that the release gave. They
show a change, and are no proof of a value: replace one only where it was wrong.
"""

import datetime as dt
import json
from dataclasses import replace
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

RELEASE, SECOND = (Path(__file__).with_name(name) for name in ("1.0", "1.1"))
SECOND_RESULTS = json.loads((SECOND / "formulas.json").read_text(encoding="ascii"))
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
    return result_of(CALLS[name]["A1"].value.text.replace("[1]!", ""))


def result_of(example):
    name = example[1:].partition("(")[0]
    result = getattr(formulas, name)(*example_call(SimpleNamespace(name=name, example=example)))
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


FIRST_SETTINGS = Settings(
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
LATER_FIELDS = (
    "age length_unit feeder customers incident_id failed_feeder x y customers_off minutes_off"
)
SECOND_SETTINGS = replace(
    FIRST_SETTINGS,
    driver=["soil", "Condition"],
    yearly_budget={2030: 500_000},
    force_column="Planner's year",
    plan_for="cautious",
    target_saidi=12.5,
    target_year=2034,
    treatment_cost_per_km=40_000,
    treatment_years=15,
    treatment_family=["XLPE / rural"],
    customers_served=250_000,
    minutes_per_fault=90,
    cost_per_customer_minute=0.25,
    gis_file="Routes.gpkg",
    asset_crs="EPSG:27700",
    fault_crs="EPSG:4326",
    snap_distance=25,
    no_date=["1970-01-01", 1950],
    as_of=dt.date(2024, 6, 30),
    repeated_ids="add",
    keep=["assets.STATUS=Spare"],
    columns={field: f"My {field}" for field in f"{FIELDS} {LATER_FIELDS}".split()},
)


@pytest.mark.parametrize(
    ("folder", "settings"), [(RELEASE, FIRST_SETTINGS), (SECOND, SECOND_SETTINGS)]
)
def test_a_stored_settings_sheet_opens_whole(folder, settings):
    assert settings_in(read_sheets(folder / "settings.xlsx"), "") == settings


def test_a_stored_report_gives_its_settings():
    assert settings_in(read_sheets(SECOND / "report.xlsx"), "") == Settings(
        by=["insulation"], budget=500_000, target_faults=20, customers_served=50_000
    )


def test_a_stored_reports_model_block_is_the_weibull_law_that_it_shows():
    """The hazard is the closed form, from the block's own beta and eta."""
    rows = [row[:2] for row in openpyxl.load_workbook(SECOND / "report.xlsx")["Models"].values]
    top = rows.index(("law", "weibull"))
    block = [["" if cell is None else cell for cell in row] for row in rows[top : top + 8]]
    beta, eta = dict(block)["beta"], dict(block)["eta"]
    assert formulas.CR_HAZARD(block, 30.0) == pytest.approx(beta / eta * (30 / eta) ** (beta - 1))


@pytest.mark.parametrize(
    "example", SECOND_RESULTS, ids=lambda example: example[1:].partition("(")[0]
)
def test_a_formula_of_the_second_release_gives_its_stored_values(example):
    then, now = SECOND_RESULTS[example], result_of(example)
    assert without_sentences(now) == near(without_sentences(then), rel=2e-3, floor=1e-9)
