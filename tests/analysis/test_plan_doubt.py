"""Limits, the cautious case and what-if, on synthetic worlds whose truth is known."""

from unittest.mock import patch

import pytest

from cablerel.reporting.summary import answers
from tests.registers import analysed
from tests.studies.plan_limits import WORLDS, study
from tests.studies.plan_worlds import COSTS, Network, World


@patch("cablerel.analysis.plan_doubt._MOST_DRAWS", 39)
def planned(world, seed=0, **settings):
    network = Network(world, seed)
    analysis = analysed(network.assets, network.faults, budget=world.budget, **COSTS | settings)
    return network, analysis, analysis.to_dict()["plan"]


def test_the_limits_hold_the_true_worth_of_a_small_utilitys_plan():
    found = study(WORLDS["small utility"], range(12))
    assert found["plans"] >= 8 and found["worth held"] >= 0.7


def test_fading_is_measured_and_the_report_warns_of_it():
    world = World(sections=8_000, frailty=2, fade_years=8, budget=2e6)
    network, analysis, plan = planned(world)
    assert 5.5 < plan["fade_years"] < 12 and plan["fade_years_cautious"] < plan["fade_years"]
    assert plan["npv_cautious"] < network.true_worth(analysis.plan)[0] < plan["npv_lower"]
    assert any("stays bad for only about" in caveat for caveat in analysis.caveats)


def test_records_that_last_are_not_said_to_fade():
    plan = planned(World(sections=8_000, frailty=2))[2]
    assert plan["fade_years"] is None and plan["fade_years_cautious"] > 20


def test_a_cautious_loss_is_said_and_planning_for_that_case_avoids_it():
    world = World(frailty=2, fade_years=8, budget=2e6)
    _, analysis, plan = planned(world)
    assert plan["npv"] > 0 > plan["npv_cautious"]
    assert plan["npv_cautious"] == pytest.approx(analysis.plan.npv_cautious.sum())
    assert (analysis.plan.pays_in_both == (analysis.plan.npv_cautious > 0)).all()
    assert "cautious case it loses money" in answers(analysis._results)["What to replace"]
    careful = planned(world, plan_for="cautious")[1].plan
    assert careful.pays_in_both.all() and 0 < len(careful) < len(analysis.plan)


def test_what_if_agrees_with_forcing_the_same_jobs_under_each_assumption():
    network, analysis, plan = planned(World(sections=1_500))
    years = network.assets.asset_id.map(analysis.plan.set_index("asset_id").year).astype(object)
    assets = network.assets.assign(decision=years.fillna("no"))

    @patch("cablerel.analysis.plan_doubt._MOST_DRAWS", 1)
    def worth(**changed):
        given = COSTS | changed | {"budget": 1e9, "force_column": "decision"}
        return analysed(assets, network.faults, **given).plan.npv.sum()

    rows = {row["assumption"]: row for row in plan["what_if"]}
    for name in COSTS:
        assert worth(**{name: 1.3 * COSTS[name]}) == pytest.approx(rows[name]["npv_high"])
    assert worth(discount_rate=0.02) == pytest.approx(rows["discount_rate"]["npv_low"])
    assert worth(appraisal_years=50) == pytest.approx(rows["appraisal_years"]["npv_high"])
    assert worth(cost_per_fault=plan["break_even_cost_per_fault"]) == pytest.approx(0, abs=1e-3)
    moves = [abs(row["npv_high"] - row["npv_low"]) for row in plan["what_if"]]
    assert moves == sorted(moves, reverse=True)


def test_each_rule_gets_the_plans_money_and_is_worth_less():
    plan = planned(World(budget=5e6))[2]
    assert plan["cost"] < 0.9 * plan["oldest_first"]["cost"]
    names = [rule["rule"] for rule in plan["rules"]]
    assert names == ["after_two_faults", "after_three_faults", "oldest_first"]
    for rule in plan["rules"]:
        assert rule["cost"] <= plan["cost"] * (1 + 1e-9) and rule["npv"] < plan["npv"]
    two, _, oldest = plan["rules"]
    assert two["cost"] < two["with_later_faults"]["cost"] <= plan["cost"] * (1 + 1e-9)
    assert oldest["cost"] == pytest.approx(plan["cost"], rel=0.01)
