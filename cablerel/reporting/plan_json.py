"""The plan's keys in the JSON."""

from typing import Any

from cablerel.analysis.plan import Plan
from cablerel.analysis.results import Results


def plan_keys(results: Results) -> dict[str, Any]:
    plan = results.ages and results.ages.plan
    return {"plan": plan and _plan(plan)}


def _plan(plan: Plan) -> dict[str, Any]:
    return {
        "npv": plan.best.npv,
        "faults_avoided": plan.best.yearly_avoided.sum(),
        "oldest_first": {
            "npv": plan.oldest_first.npv,
            "faults_avoided": plan.oldest_first.yearly_avoided.sum(),
        },
        "holding_budget": plan.holding_budget,
        "new_family": plan.new_family,
        "assumed": list(plan.assumed),
        "years": plan.years.to_dict("records"),
    }
