import numpy as np
import pandas as pd
import pytest

import cablerel
from tests.analysis.few_draws import few_draws  # noqa: F401
from tests.registers import analysed, family

BY = ["insulation", "area"]
COSTS = {"cost_per_job": 5_000, "cost_per_km": 100_000, "cost_per_fault": 50_000}
ALL_GIVEN = {**COSTS, "discount_rate": 0.05, "appraisal_years": 30}


def test_a_plan_keeps_its_budget_and_beats_oldest_first(network):
    analysis = analysed(*network, by=BY, budget=400_000, **COSTS)
    plan, totals = analysis.plan, analysis.to_dict()["plan"]
    assert plan.groupby("year").cost.sum().max() <= 400_000 + 1e-6
    assert plan.asset_id.is_unique
    assert plan.cost.to_numpy() == pytest.approx(5_000 + 100_000 * plan.length_km)
    assert totals["npv"] == pytest.approx(plan.npv.sum())
    assert totals["npv"] > totals["oldest_first"]["npv"]
    assert totals["assumed"] == ["discount_rate", "appraisal_years"]
    planned = analysis.ranking.dropna(subset="replace_in")
    assert dict(zip(planned.asset_id, planned.replace_in, strict=True)) == dict(
        zip(plan.asset_id, plan.year, strict=True)
    )


def test_a_cohorts_value_is_that_of_the_closed_form(network):
    assets, faults = network
    faults = faults.join(assets.set_index("asset_id")[BY], on="failed_asset")
    assets, faults = assets.drop(columns="asset_id"), faults.drop(columns="failed_asset")
    analysis = analysed(
        assets, faults, by=BY, budget=400_000, new_family="xlpe / RURAL", **ALL_GIVEN
    )
    job = analysis.plan.iloc[0]
    old, new = family(analysis, job.family), family(analysis, "XLPE / rural")
    age = analysis.ranking.set_index("asset_id").age[job.asset_id]
    steps = np.arange(job.year - 2025, 31)
    avoided = np.diff(
        ((age + steps) / old.eta) ** old.beta - ((steps - steps[0]) / new.eta) ** new.beta
    )
    scale = analysis._results.ages.faults.scale  # the headline's blend, by year
    avoided *= scale[steps[:-1].clip(max=9)]
    savings = 50_000 * job.length_km / 100 * avoided @ 1.05 ** -(steps[:-1] + 0.5)
    # The table's laws are fitted apart from the register's model, and agree with it to about 1%.
    assert job.npv + job.cost / 1.05 ** steps[0] == pytest.approx(savings, rel=0.015)


def test_replacing_everything_leaves_the_third_party_faults(network):
    free = {"cost_per_job": 0, "cost_per_km": 0}
    analysis = analysed(*network, by=BY, budget=1, new_family="XLPE / rural", **free)
    families = analysis.families
    third_party = (families.third_party_rate * families.in_service / 100).sum()
    assert third_party < analysis.to_dict()["plan"]["years"][0]["faults"] < 1.3 * third_party


def test_it_says_so_when_replacing_nothing_is_best(network):
    from cablerel.reporting.summary import answers

    analysis = analysed(*network, by=BY, budget=1e6, cost_per_fault=100)
    assert analysis.plan.empty
    assert answers(analysis._results)["What to replace"].startswith("Replacing nothing is best")


def test_a_circuit_is_one_job_with_one_fixed_cost(network):
    plan = analysed(*network, by=BY, budget=1e6, job_column="circuit", **COSTS).plan
    jobs = plan.groupby("job").agg(
        years=("year", "nunique"),
        sections=("year", "size"),
        cost=("cost", "sum"),
        km=("length_km", "sum"),
    )
    assert len(jobs) > 5
    assert (set(jobs.years), set(jobs.sections)) == ({1}, {8})
    assert jobs.cost.to_numpy() == pytest.approx(5_000 + 100_000 * jobs.km)


def test_costs_by_family_and_by_section_steer_the_plan(network):
    assets = network[0].assign(outage=np.where(np.arange(3_000) % 2, 90_000, 10))
    costs = {"family_cost_per_km": {"PILC / urban": 1e9}, "fault_cost_column": "outage"}
    plan = analysed(assets, network[1], by=BY, budget=1e6, **costs).plan
    assert len(plan) and "PILC / urban" not in set(plan.family)
    assert set(assets.set_index("asset_id").outage[plan.asset_id]) == {90_000}


def test_a_cohort_too_large_for_one_year_is_replaced_in_parts(network):
    assets, faults = network
    cohorts = assets.groupby(assets.installed.str[:4]).length_km.sum().reset_index()
    faults = faults[["failed", "cause"]].assign(failed_installed=faults.failed_installed.str[:4])
    plan = analysed(cohorts, faults, budget=100_000, cost_per_km=30_000).plan
    assert plan.installed.max() < 1960
    assert 2 < plan.groupby("year").length_km.sum().max() < 100 / 30


def test_repair_joints_add_to_the_worth_of_a_section_that_has_them(network):
    assets, faults = network
    joint_faults = faults.query("cause == 'internal'").sample(300, random_state=1)
    both = pd.concat([faults, joint_faults.assign(failed_component="joint")])
    without, with_joints = (
        analysed(assets, table, by=BY, budget=1e9, horizon=1)
        .plan.set_index("asset_id")
        .faults_avoided
        for table in (faults, both)
    )
    gain = with_joints[without.index] - without
    repaired = gain.index.isin(faults.failed_asset)
    assert (gain[repaired] > 0).all()
    assert gain[~repaired].to_numpy() == pytest.approx(0, abs=1e-9)


def test_the_holding_budget_holds_faults_at_the_first_years_level(network):
    """Faults are so dear here that the plan spends all that it is given."""
    costs = {**ALL_GIVEN, "cost_per_fault": 1e7, "appraisal_years": 10}
    budget = analysed(*network, by=BY, budget=1e5, **costs).to_dict()["plan"]["holding_budget"]
    years = analysed(*network, by=BY, budget=budget, **costs).to_dict()["plan"]["years"]
    assert years[-1]["faults"] == pytest.approx(years[0]["faults_doing_nothing"], rel=0.01)


@pytest.mark.parametrize(
    "setting",
    [{"new_family": "EPR"}, {"family_cost_per_km": "EPR=5"}, {"fault_cost_column": "area"}],
)
def test_a_plan_setting_that_fits_nothing_is_an_error(network, setting):
    with pytest.raises(cablerel.CablerelError, match="no family of cables 'EPR'|holds no costs"):
        analysed(*network, by=BY, budget=1e6, **setting)


@pytest.mark.parametrize("family", ["Cables", "XLPE"])
def test_a_setting_may_name_a_given_family_or_a_found_one(network, family):
    costs = {"family_cost_per_km": {"PILC": 90_000, "Cables": 1e9}, "cost_per_job": 0}
    analysis = analysed(*network, budget=1e6, new_family=family, **costs)
    assert analysis.to_dict()["plan"]["new_family"] == "XLPE"
    assert (set(analysis.plan.family), set(analysis.plan.found_family)) == ({"Cables"}, {"PILC"})
    assert analysis.plan.cost.to_numpy() == pytest.approx(90_000 * analysis.plan.length_km)


def test_it_gives_every_key_and_column_of_the_first_release(network):
    analysis = analysed(*network, by=BY, budget=4e5)
    columns = "asset_id year job family installed length_km cost faults_avoided npv".split()
    assert list(analysis.plan)[:9] == columns
    plan = analysis.to_dict()["plan"]
    assert {*plan} >= {*"npv faults_avoided holding_budget new_family assumed".split()}
    assert {*plan["oldest_first"]} >= {"npv", "faults_avoided"}
    keys = "year jobs length_km cost faults faults_doing_nothing faults_oldest_first".split()
    assert list(plan["years"][0])[:7] == keys
