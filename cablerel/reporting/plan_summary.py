"""The plan, in plain sentences."""

from cablerel.analysis.plan import Plan
from cablerel.analysis.results import Results
from cablerel.reporting.plan_supply import supply_answer
from cablerel.reporting.wording import about, counted, figure, listed
from cablerel.settings.of_plan import CAUTIOUS, shown_assumption

RULE_NAMES = {
    "after_two_faults": "replace after two faults",
    "after_three_faults": "replace after three faults",
    "oldest_first": "oldest first",
}


def plan_answers(results: Results) -> dict[str, str]:
    """The first sheet's paragraphs on the plan and on supply, under their headings."""
    ages, said = results.ages, {}
    if ages and ages.plan:
        said["What to replace"] = plan_answer(ages.plan, results.settings.confidence)
    elif ages and not ages.history.is_joint.all():
        said["What to replace"] = "Give a yearly budget (--budget) to get a replacement plan."
    if results.supply:
        said["Supply"] = supply_answer(results.supply, ages.plan if ages else None)
    return said


def plan_answer(plan: Plan, confidence: float) -> str:
    budget = target_sentence(plan) or holding_sentence(plan)
    if len(plan.sections):
        lines = [f"{_work(plan)} {_worth(plan, confidence)}", f"{_best_rule(plan)} {budget}"]
    elif plan.years.budget.any():
        case = " in the cautious case" if plan.jobs.settings.plan_for == CAUTIOUS else ""
        lines = [
            f"Replacing nothing is best: no job within the budget repays its cost{case}.",
            budget,
        ]
    else:
        lines = ["Nothing is planned.", budget]
    return "\n".join(filter(None, [*lines, assumed_sentence(plan)]))


def _work(plan: Plan) -> str:
    years = plan.years
    amounts = {"replace": years.length_km.sum(), "treat": years.treated_km.sum()}
    work = listed(f"{verb} {figure(km)} km" for verb, km in amounts.items() if km).capitalize()
    return (
        f"{work} in {counted(years.jobs.sum(), 'job')}, for {figure(years.cost.sum())} of the "
        f"{figure(years.budget.sum())} available. That avoids "
        f"{about(plan.best.yearly_avoided.sum())} faults by {years.year.iloc[-1]}."
    )


def _worth(plan: Plan, confidence: float) -> str:
    lower, upper = map(figure, plan.limits.npv)
    cautious = plan.npv_cautious
    # Where records are seen to fade, the limits rest on a premise that is false.
    premise, verb = "Its", "is"
    if plan.fading.years:
        premise, verb = "Bad records fade here. If they did not, its", "would be"
    return (
        f"{premise} net present value {verb} {figure(plan.best.npv)} over {plan.jobs.span} years "
        f"({confidence * 100:g}% limits: {lower} to {upper}), and the chance that it pays {verb} "
        f"{chance_of_paying(plan)}. In the cautious case it "
        f"{'loses money:' if cautious < 0 else 'is worth'} {figure(cautious)}."
    )


def chance_of_paying(plan: Plan) -> str:
    """No surer than the draws can show."""
    chance, draws = plan.limits.chance_of_paying or 0.0, plan.limits.draws
    least = 0.01 if draws >= 99 else 0.05
    if least <= chance <= 1 - least:
        return f"{chance:.0%}"
    return f"under {least:.0%}" if chance < least else f"over {1 - least:.0%}"


def _best_rule(plan: Plan) -> str:
    rules, waiting = plan.rivals.rules, plan.rivals.waiting
    name = max(rules, key=lambda each: waiting.get(each, rules[each]).npv)
    today, later = figure(rules[name].npv), figure(waiting.get(name, rules[name]).npv)
    more = f" on today's record, and {later} once it has seen later faults" * (later != today)
    return f'Given the same money, "{RULE_NAMES[name]}" is worth {today}{more}.'


def target_sentence(plan: Plan) -> str:
    aim, jobs = plan.aim, plan.jobs
    if aim is None:
        return ""
    shown = figure if aim.measure == "saidi" else about
    wording = "a SAIDI of {} minutes" if aim.measure == "saidi" else "{} faults a year"
    goal = f"{wording.format(f'{aim.level:,g}')} by {aim.year}"
    if aim.doing_nothing <= aim.level:
        return f"The target of {goal} is met with nothing replaced."
    if aim.budget is None:
        return f"No budget reaches {goal}: the lowest within reach is {shown(aim.reached)}."
    others = " in the other years" if jobs.settings.yearly_budget and jobs.budget_is_open else ""
    text = f"The least budget that reaches {goal} is {figure(aim.budget)} a year{others}."
    if jobs.budget_is_open:
        return text
    got = plan.years.set_index("year")[aim.measure][aim.year]
    cure = "" if got <= aim.level else ": clear the budget to plan for the target"
    return f"{text} This plan reaches {shown(got)}{cure}."


def holding_sentence(plan: Plan) -> str:
    first, nothing = plan.years.year.iloc[0], plan.years.faults_doing_nothing
    if plan.holding_budget is None:
        return f"No budget for cables can hold faults at the level of {first}."
    if nothing.iloc[-1] <= nothing.iloc[0]:
        return f"Faults stay at or below the level of {first} with nothing replaced."
    return (
        f"Holding faults at the level of {first} takes about {figure(plan.holding_budget)} a year."
    )


def assumed_sentence(plan: Plan) -> str:
    if not plan.assumed:
        return ""
    values = (f"{name.replace('_', ' ')} {shown_assumption(name)}" for name in plan.assumed)
    return f"These figures rest on assumptions, for you to replace: {listed(values)}."


def cautious_sentence(plan: Plan) -> str:
    """What the cautious case takes, and why."""
    fading, text = plan.fading, "In the cautious case, rates stop rising past the ages seen"
    if not fading.matters:
        return f"{text}. Past faults tell nothing in this register, so there is no record to fade."
    if fading.years:
        why = (
            f"The lags between faults show that records fade, in about {about(fading.years)} years"
        )
    elif fading.assumed:
        why = "That is assumed: the register has too few repeated faults to tell"
    else:
        why = "The register shows no clear fading, and rules out a faster one"
    return (
        f"{text}, and a bad section stays bad for {about(fading.cautious_years)} years on average. "
        f"{why}."
    )


def break_even_sentence(plan: Plan) -> str:
    if plan.break_even is None:
        return "No cost per fault makes the plan pay."
    if not plan.break_even:
        return "The customers' minutes alone repay the plan."
    return f"The plan breaks even at {figure(plan.break_even)} a fault."
