"""The plan's formulas, calculated by formualizer; and how the report prints."""

import io

import formualizer
import numpy as np
import openpyxl
import pytest

from cablerel.demo.network import synthetic_network
from tests.analysis.few_draws import few_draws  # noqa: F401
from tests.registers import analysed

WORTH = "Net present value of the listed jobs"
GIVEN = {
    "by": ["insulation"],
    "job_column": "street",
    "family_cost_per_km": {"PILC": 150_000},
    "fault_cost_column": "outage",
    "treatment_cost_per_km": 30_000,
    "treatment_years": 20,
    "minutes_per_fault": 90,
    "cost_per_customer_minute": 6.0,
    "customers_served": 80_000,
}


@pytest.fixture(scope="module")
def network():
    assets, faults = synthetic_network(2, 1_200, frailty=1.0)
    place = np.arange(len(assets))
    outage = np.where(place % 3, 70_000, np.nan)
    return assets.assign(street=place // 2, outage=outage, customers=place % 500), faults


def report(analysis, folder):
    analysis.write_report(folder / "report.xlsx")
    return folder / "report.xlsx"


def beside(sheet, label):
    return next(row[1] for row in sheet if row[0].value == label)


def recalculated(book):
    """openpyxl saves no stored values, so the engine has to work out every cell."""
    book.save(saved := io.BytesIO())
    engine = formualizer.Workbook.from_bytes(saved.getvalue())
    engine.evaluate_all()
    return engine.get_value("Plan", beside(book["Plan"], WORTH).row, 2)


def test_the_sheet_works_out_pythons_figure_and_stores_it(network, tmp_path):
    analysis = analysed(*network, budget=1e6, **GIVEN)
    assert set(analysis.plan.action) == {"replace", "treat"}
    path, npv = report(analysis, tmp_path), analysis.to_dict()["plan"]["npv"]
    assert recalculated(openpyxl.load_workbook(path)) == pytest.approx(npv)
    stored = openpyxl.load_workbook(path, data_only=True)
    assert beside(stored["Plan"], WORTH).value == pytest.approx(npv)
    assert len(stored["Plan"]._charts) == 3 and len(stored["Supply"]._charts) == 2


def test_changed_inputs_give_what_python_gives_for_the_same_jobs(network, tmp_path):
    assets, faults = network
    given = {name: value for name, value in GIVEN.items() if not name.startswith("treatment")}
    analysis = analysed(assets, faults, budget=1e8, **given)
    book = openpyxl.load_workbook(report(analysis, tmp_path))
    changes = {
        "Cost per job": ("cost_per_job", 25_000),
        "Cost per km": ("cost_per_km", 120_000),
        "Cost per fault": ("cost_per_fault", 55_000),
        "Cost per customer-minute": ("cost_per_customer_minute", 0.4),
        "Discount rate": ("discount_rate", 0.07),
    }
    for label, (_, value) in changes.items():
        beside(book["Plan"], label).value = value
    beside(book["Plan"], "Cost per km of PILC").value = 200_000
    given |= dict(changes.values()) | {"family_cost_per_km": {"PILC": 200_000}}
    years = assets.asset_id.map(analysis.plan.set_index("asset_id").year).astype(object)
    forced = assets.assign(decision=years.fillna("no"))
    same = analysed(forced, faults, budget=1e10, force_column="decision", **given)
    assert recalculated(book) == pytest.approx(same.plan.npv.sum())


def test_the_pieces_of_a_cohort_each_bear_a_fixed_cost(network, tmp_path):
    assets, faults = network
    cohorts = assets.groupby(assets.installed.str[:4]).length_km.sum().reset_index()
    faults = faults[["failed", "cause"]].assign(failed_installed=faults.failed_installed.str[:4])
    analysis = analysed(cohorts, faults, budget=300_000, cost_per_km=30_000)
    assert analysis.plan.length_km.max() > 2
    book = openpyxl.load_workbook(report(analysis, tmp_path))
    assert recalculated(book) == pytest.approx(analysis.to_dict()["plan"]["npv"])


def test_the_first_sheet_prints_on_one_page_and_long_lists_print_short(network, tmp_path):
    book = openpyxl.load_workbook(report(analysed(*network, budget=1e8, **GIVEN), tmp_path))
    assert book["Summary"].page_setup.fitToHeight in (None, 1)  # None is the default, one page
    assert book["Plan"].page_setup.fitToHeight == 0
    for sheet in (book["Worst cables"], book["Plan list"]):
        header = int(sheet.print_title_rows.rpartition("$")[2])
        assert int(sheet.print_area.rpartition("$")[2]) == header + 100 < sheet.max_row
        assert "The first 100 of" in sheet.oddFooter.center.text
