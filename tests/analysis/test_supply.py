import numpy as np
import pandas as pd
import pytest

import cablerel
from cablerel.reporting.summary import answers
from tests.analysis.few_draws import few_draws  # noqa: F401
from tests.registers import analysed

SERVED = 2_000


def steady(incidents, sections=4, **columns):
    """A synthetic register of undated cables, with the same incidents in each of ten years."""
    assets = pd.DataFrame({"asset_id": [f"S{n}" for n in range(sections)], "length_km": 1.0})
    faults = pd.concat(
        pd.DataFrame(incidents).assign(failed=[f"{year}-{1 + n:02}-15" for n in range(count)])
        for year in range(2015, 2025)
        for count in [len(incidents["failed_asset"])]
    )
    return assets.assign(installed="1990-01-01", **columns), faults


def per_fault(analysis, key):
    return (analysis.supply[key] / analysis.forecast.expected).to_numpy()


WORKED = {
    "failed_asset": ["S0", "S1", "S2", "S3"],
    "customers_off": [200, 400, 600, 25],
    "minutes_off": [90, 5, 30, 240],
}


@pytest.mark.parametrize("with_assets", [True, False])
def test_saifi_and_saidi_follow_the_definitions_of_ieee_1366(with_assets):
    """Worked by hand, for a year of four faults. That of five minutes is momentary, so
    SAIFI = (200 + 600 + 25) / 2,000 and SAIDI = (200·90 + 600·30 + 25·240) / 2,000."""
    assets, faults = steady(WORKED)
    tables = (assets, faults) if with_assets else (faults.drop(columns="failed_asset"),)
    analysis = analysed(*tables, customers_served=SERVED)
    assert 4 * per_fault(analysis, "saifi") == pytest.approx(0.4125)
    assert 4 * per_fault(analysis, "saidi") == pytest.approx(21.0)
    first = analysis.to_dict()["supply"][0]
    assert (first["year"], first["saifi"]) == (2025, pytest.approx(0.4125, rel=0.15))
    assert first["saidi_lower"] < first["saidi"] < first["saidi_upper"]


def test_the_stages_of_one_incident_add_up():
    """A year has one incident, which cuts off 100 customers for 120 minutes and 300 for 30."""
    stages = {"failed_asset": ["S0", "S0"], "customers_off": [100, 300], "minutes_off": [120, 30]}
    assets, faults = steady(stages)
    year = faults.failed.str[:4]
    faults = faults.assign(incident_id="I" + year, failed=year + "-06-15")
    analysis = analysed(assets, faults, customers_served=SERVED)
    assert per_fault(analysis, "saifi") == pytest.approx(400 / SERVED)
    assert per_fault(analysis, "saidi") == pytest.approx((100 * 120 + 300 * 30) / SERVED)


def test_a_section_with_no_figure_borrows_its_feeders_and_then_the_networks():
    incidents = {"failed_asset": ["S0", "S2"], "customers_off": [100, 300], "minutes_off": [60, 60]}
    analysis = analysed(*steady(incidents, 5, feeder=list("AABBC")), budget=1)
    assert analysis._results.supply.outages.customers == pytest.approx([100, 100, 300, 300, 200])
    basis = analysis.to_dict()["supply_basis"]
    assert [basis[f"sections_{s}"] for s in ("own", "from_feeder", "from_network")] == [2, 2, 1]


def test_the_sections_customers_give_saifi_and_a_duration_adds_saidi():
    tables = steady({"failed_asset": WORKED["failed_asset"]}, customers=[50, 150, None, 100])
    analysis = analysed(*tables, customers_served=SERVED)
    assert per_fault(analysis, "saifi") == pytest.approx(100 / SERVED)
    assert analysis.to_dict()["supply"][0]["saidi"] is None
    assert "minutes_per_fault" in answers(analysis._results)["Supply"]
    timed = analysed(*tables, customers_served=SERVED, minutes_per_fault=80)
    assert per_fault(timed, "saidi") == pytest.approx(80 * 100 / SERVED)


def test_with_no_customers_served_there_are_totals_and_no_index():
    first = analysed(*steady(WORKED)).to_dict()["supply"][0]
    assert first["saifi"] is None and first["customers_interrupted"] > 0


def test_with_no_customers_there_is_no_supply_and_it_says_why():
    analysis = analysed(*steady({"failed_asset": ["S0"]}), customers_served=SERVED)
    assert analysis.supply is None and analysis.to_dict()["supply"] == []
    assert any("no SAIFI or SAIDI" in caveat for caveat in analysis.caveats)


def test_sections_that_list_other_customers_than_their_faults_cut_off_are_a_caveat():
    analysis = analysed(*steady(WORKED, customers=[100, 200, 300, 12.5]))
    assert any("too low" in caveat and "200%" in caveat for caveat in analysis.caveats)


def test_one_long_outage_does_not_mark_a_section(network):
    """Durations here are pure chance, so no section's may stand out."""
    assets, faults = network
    minutes = 6 + np.random.default_rng(0).exponential(80, len(faults))
    analysis = analysed(assets, faults.assign(customers_off=100, minutes_off=minutes))
    assert analysis._results.supply.outages.minutes.std() < 0.2 * 100 * minutes.std()


def test_the_limits_hold_a_simulated_years_minutes(network):
    """Against years of Poisson counts of faults, each with a loss drawn from the true law."""
    assets, faults = network
    random = np.random.default_rng(1)
    off = random.lognormal(5, 1, len(faults)).round()
    analysis = analysed(assets, faults.assign(customers_off=off, minutes_off=60))
    year = analysis.supply.iloc[0]
    counts = random.poisson(analysis.forecast.expected[0], 4_000)
    lost = pd.Series([60 * random.lognormal(5, 1, count).sum() for count in counts])
    assert (
        0.85 < lost.between(year.customer_minutes_lower, year.customer_minutes_upper).mean() < 0.98
    )


def test_a_cost_per_customer_minute_is_a_cost_per_fault(network):
    assets, faults = network[0].assign(customers=200), network[1].assign(minutes_off=100)
    given = {"budget": 4e5, "customers_served": 50_000}
    by_minute = analysed(assets, faults, cost_per_fault=3e4, cost_per_customer_minute=1.5, **given)
    plan = by_minute.to_dict()["plan"]
    assert plan["npv"] == pytest.approx(
        analysed(*network, cost_per_fault=6e4, **given).plan.npv.sum()
    )
    for year in plan["years"]:
        assert year["saidi"] == pytest.approx(year["faults"] * 200 * 100 / 50_000)
        assert year["saifi_lower"] < year["saifi"] < year["saifi_upper"]


@pytest.mark.parametrize("setting", ["cost_per_customer_minute", "target_saidi"])
def test_minutes_that_are_needed_and_not_known_are_an_error(network, setting):
    with pytest.raises(cablerel.CablerelError, match=f"{setting} needs the customer-minutes"):
        analysed(*network, budget=1e6, **{setting: 1})


@pytest.mark.filterwarnings("error")
def test_joints_alone_have_supply_figures_and_no_sections():
    assets = pd.DataFrame({"asset_id": [f"J{n}" for n in range(50)], "installed": "1990-01-01"})
    faults = pd.DataFrame({"failed": [f"{2005 + n // 2}-0{3 + n % 2 * 5}-01" for n in range(30)]})
    analysis = analysed(
        assets.assign(component="joint", customers=30), faults.assign(failed_asset=assets.asset_id)
    )
    assert not any("Supply" in caveat for caveat in analysis.caveats)
    assert list(analysis.supply.customers_interrupted) == pytest.approx(
        list(30 * analysis.forecast.expected)
    )
