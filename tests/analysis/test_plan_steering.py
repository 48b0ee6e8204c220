"""The planner's hand, targets and treatment."""

import numpy as np
import pytest

import cablerel
from cablerel.reporting.summary import answers
from tests.analysis.few_draws import few_draws  # noqa: F401
from tests.registers import analysed

GIVEN = {"by": ["insulation", "area"], "cost_per_fault": 60_000}


def planned(network, **settings):
    analysis = analysed(*network, **GIVEN | settings)
    return analysis, analysis.to_dict()["plan"]


def marked(network, entries):
    assets = network[0]
    return assets.assign(decision=assets.asset_id.map(entries)), network[1]


def test_a_column_forces_a_job_into_a_year_or_keeps_it_out(network):
    first, second = planned(network, budget=5e5)[0].plan.asset_id[:2]
    new, newer = network[0].query("length_km < 1").sort_values("installed").asset_id[-2:]
    entries = {first: "No", second: 2050, new: 2027, newer: "2030-06-01"}
    plan = planned(marked(network, entries), budget=5e5, force_column="decision")[0].plan
    assert not {first, second} & set(plan.asset_id)
    assert plan[plan.forced].set_index("asset_id").year.to_dict() == {new: 2027, newer: 2030}
    assert not plan[plan.forced].pays_in_both.any()
    assert plan.groupby("year").cost.sum().max() <= 5e5


@pytest.mark.parametrize(
    ("entries", "settings", "message"),
    [
        ({"SYN-3": "soon"}, {}, "column decision, row .*'soon' is not understood"),
        ({"SYN-3": 2019}, {}, "before the plan's first year, 2025"),
        ({"SYN-3": 2026}, {"budget": 10}, "forces into 2026 cost .* budget is 10"),
        ({"SYN-3": 2026, "SYN-4": "no"}, {"job_column": "circuit"}, "differs from an earlier row"),
        ({}, {"yearly_budget": {2040: 5}}, "2040 is not a year of the plan"),
        ({}, {"yearly_budget": ["2026=5", "2026=6"]}, "two amounts for 2026"),
        ({}, {"yearly_budget": "500000"}, "Write it as 2030=500000"),
        ({}, {"target_year": 2030}, "has no target"),
        ({}, {"target_faults": 1, "target_saidi": 1}, "both given"),
        ({}, {"treatment_years": 10}, "needs both"),
        ({}, {"customers_served": 0}, "is 0"),
    ],
)
def test_an_order_that_cannot_be_followed_is_an_error(network, entries, settings, message):
    with pytest.raises(cablerel.CablerelError, match=message):
        planned(marked(network, entries), **{"budget": 1e6, "force_column": "decision"} | settings)


@pytest.mark.parametrize("usual", [None, 2e5])
def test_the_budget_may_differ_by_year(network, usual):
    years = planned(network, budget=usual, yearly_budget={2025: 0, 2026: 9e5})[1]["years"]
    assert [year["budget"] for year in years] == [0, 9e5, *[usual or 0] * 8]
    assert all(year["cost"] <= year["budget"] for year in years) and years[1]["cost"] > 8e5


def test_a_target_gets_a_plan_that_reaches_it_and_less_money_does_not(network):
    level = 0.9 * analysed(*network, **GIVEN).forecast.expected[0]
    target = {"target_faults": level, "target_year": 2030}
    analysis, plan = planned(network, **target)
    budget = plan["target"]["budget"]
    assert 0.98 * level < plan["years"][5]["faults"] <= level
    assert analysis.plan.groupby("year").cost.sum().max() == pytest.approx(budget)
    # With faults so dear, and counted only until then, the best plan all but aims at the target.
    eager = {"cost_per_fault": 1e9, "horizon": 6, "appraisal_years": 6}
    analysis, short = planned(network, budget=0.97 * budget, **target, **eager)
    assert short["years"][5]["faults"] > level
    assert (
        "clear the budget to plan for the target" in answers(analysis._results)["What to replace"]
    )


def test_a_target_of_saidi_goes_for_the_sections_with_customers(network):
    assets = network[0].assign(customers=np.where(np.arange(3_000) % 2, 1_000, 1))
    supply = {"customers_served": 1e5, "minutes_per_fault": 60}
    level = analysed(assets, network[1], **GIVEN, **supply).supply.saidi[0]
    analysis, plan = planned((assets, network[1]), target_saidi=level, **supply)
    assert 0.98 * level < plan["years"][-1]["saidi"] <= level
    assert assets.set_index("asset_id").customers[analysis.plan.asset_id].mean() > 900


@pytest.mark.parametrize(
    ("level", "budget", "said"), [(0, None, "No budget reaches"), (1e4, 0, "met with nothing")]
)
def test_a_target_may_be_out_of_reach_or_met_already(network, level, budget, said):
    analysis, plan = planned(network, target_faults=level)
    assert plan["target"]["budget"] == budget and analysis.plan.empty
    assert said in answers(analysis._results)["What to replace"]


def test_the_holding_budget_is_that_of_a_target_at_todays_level(network):
    plan = planned(network, budget=1e5)[1]
    held = planned(network, target_faults=plan["years"][0]["faults_doing_nothing"])[1]
    assert held["target"]["budget"] == pytest.approx(plan["holding_budget"])


def test_a_cheap_treatment_competes_for_the_money_and_a_dear_one_loses(network):
    cure = {"budget": 4e5, "treatment_years": 25, "treatment_family": "PILC / urban"}
    plain = planned(network, budget=4e5)[1]
    analysis, plan = planned(network, treatment_cost_per_km=40_000, **cure)
    treated = analysis.plan.query("action == 'treat'")
    assert set(treated.family) == {"PILC / urban"} and analysis.plan.asset_id.is_unique
    assert treated.cost.to_numpy() == pytest.approx(10_000 + 40_000 * treated.length_km)
    assert plan["npv"] > 1.1 * plain["npv"]
    assert max(year["cost"] for year in plan["years"]) <= 4e5
    assert analysis.ranking.set_index("asset_id").replace_in[treated.asset_id].isna().all()
    dear = planned(network, treatment_cost_per_km=4e5, **cure)[1]
    assert dear["npv"] == pytest.approx(plain["npv"], rel=0.01)
