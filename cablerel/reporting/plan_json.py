"""The keys of the plan and of supply in the JSON."""

from typing import Any

from cablerel.analysis.plan import Plan
from cablerel.analysis.plan_rivals import Rivals
from cablerel.analysis.results import Results
from cablerel.analysis.supply import Supply
from cablerel.planning.replacement import Outcome

_TARGET_KEYS = ("measure", "level", "year", "budget", "reached")


def plan_keys(results: Results) -> dict[str, Any]:
    plan, supply = results.ages and results.ages.plan, results.supply
    return {
        "plan": plan and _plan(plan),
        "supply": supply.table().to_dict("records") if supply else [],
        "supply_basis": supply and _basis(supply),
    }


def _plan(plan: Plan) -> dict[str, Any]:
    limits, fading = plan.limits, plan.fading
    return {
        **_outcome(plan.best),
        "npv_lower": limits.npv[0],
        "npv_upper": limits.npv[1],
        "npv_cautious": plan.npv_cautious,
        "faults_avoided_lower": limits.avoided[0],
        "faults_avoided_upper": limits.avoided[1],
        "faults_avoided_cautious": plan.cautious.avoided_soon.sum(),
        "chance_of_paying": limits.chance_of_paying,
        "fade_years": fading.years,
        "fade_years_cautious": fading.cautious_years if fading.matters else None,
        "break_even_cost_per_fault": plan.break_even,
        "what_if": plan.what_if.to_dict("records"),
        "oldest_first": _outcome(plan.rivals.oldest_first),
        "rules": [_rule(plan.rivals, name) for name in plan.rivals.rules],
        "target": plan.aim and {key: getattr(plan.aim, key) for key in _TARGET_KEYS},
        "holding_budget": plan.holding_budget,
        "new_family": plan.new_family,
        "assumed": list(plan.assumed),
        "years": plan.years.to_dict("records"),
    }


def _rule(rivals: Rivals, name: str) -> dict[str, Any]:
    waiting = rivals.waiting.get(name)
    later = waiting and _outcome(waiting)
    return {"rule": name, **_outcome(rivals.rules[name]), "with_later_faults": later}


def _outcome(outcome: Outcome) -> dict[str, Any]:
    return {
        "npv": outcome.npv,
        "faults_avoided": outcome.yearly_avoided.sum(),
        "cost": outcome.yearly_cost.sum(),
    }


def _basis(supply: Supply) -> dict[str, Any]:
    counts = [None] * 3 if supply.sources is None else supply.sources
    names = ("sections_own", "sections_from_feeder", "sections_from_network")
    return {
        "customers_served": supply.served,
        **dict(zip(names, counts, strict=True)),
        "momentary_faults": supply.outages.momentary,
    }
