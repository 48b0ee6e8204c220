"""The plan, in plain sentences."""

from cablerel.analysis.plan import Plan
from cablerel.reporting.wording import about, counted, figure, listed
from cablerel.settings import Settings
from cablerel.settings.of_plan import shown_assumption


def plan_answer(plan: Plan, settings: Settings) -> str:
    years, jobs = plan.years, int(plan.years.jobs.sum())
    if jobs:
        text = (
            f"Replace {figure(years.length_km.sum())} km in {counted(jobs, 'job')}, for "
            f"{figure(years.cost.sum())} of the {figure((settings.budget or 0) * len(years))} "
            f"available. That avoids {about(plan.best.yearly_avoided.sum())} faults by "
            f"{years.year.iloc[-1]}, and has a net present value of {figure(plan.best.npv)} over "
            f"{plan.appraisal_years} years."
        )
    else:
        text = "Replacing nothing is best: no job within the budget repays its cost."
    if plan.oldest_first.yearly_cost.any():
        text += (
            f"\nSpending the budget on the oldest first avoids "
            f"{about(plan.oldest_first.yearly_avoided.sum())} faults, with a net present value of "
            f"{figure(plan.oldest_first.npv)}."
        )
    return "\n".join(filter(None, [text, holding_sentence(plan), assumed_sentence(plan)]))


def holding_sentence(plan: Plan) -> str:
    first = plan.years.year.iloc[0]
    if plan.holding_budget is None:
        return f"No budget for cables can hold faults at the level of {first}."
    if plan.holding_budget == 0:
        return f"Faults stay at or below the level of {first} with nothing replaced."
    return (
        f"Holding faults at the level of {first} takes about {figure(plan.holding_budget)} a year."
    )


def assumed_sentence(plan: Plan) -> str:
    if not plan.assumed:
        return ""
    values = (f"{name.replace('_', ' ')} {shown_assumption(name)}" for name in plan.assumed)
    return f"These figures rest on assumptions, for you to replace: {listed(values)}."
