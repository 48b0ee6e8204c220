"""What to know before leaning on the plan or on the supply figures."""

from collections.abc import Iterator

import numpy as np

from cablerel.analysis.outages import NETWORK
from cablerel.analysis.plan import Plan
from cablerel.analysis.results import Results
from cablerel.analysis.supply import Supply
from cablerel.basics.units import MOMENTARY_MINUTES
from cablerel.reporting.plan_summary import chance_of_paying
from cablerel.reporting.plan_supply import borrowed_sentence
from cablerel.reporting.wording import about, counted, figure, listed, percent
from cablerel.settings.of_plan import CAUTIOUS

_WORTH_SAYING, _FAR = 0.05, 0.2  # shares of the sections or faults; and of the answer
_SURE_ENOUGH = 0.9


def plan_caveats(results: Results) -> list[str]:
    """Only those that would move the answer, the worst first."""
    plan, supply, said = results.ages and results.ages.plan, results.supply, list[str]()
    if plan:
        said += [*_risks(plan), *_inputs(plan)]
    if supply:
        said += _supply(results, supply)
    elif results.settings.customers_served:
        said.append(
            "There is no SAIFI or SAIDI: the faults have no customers_off, and the sections no "
            "customers. Name such a column with --column."
        )
    return said


def plan_notes(plan: Plan) -> Iterator[str]:
    """How the user's entries were taken. These stand on the plan's own sheet."""
    hand, settings = plan.jobs.hand, plan.jobs.settings
    yield (
        f"New cable follows the law of {plan.new_family}. Replacement ends a section's internal "
        "faults and those of its repair joints, and leaves its third-party faults. Money is in the "
        "unit of the budget, and what a year leaves unspent is not carried over."
    )
    if settings.plan_for == CAUTIOUS:
        yield "The jobs are chosen by their worth in the cautious case."
    if settings.treatment_years:
        yield f"Treatment takes {settings.treatment_years:g} years off a cable's age."
    if settings.force_column:
        later = f", {hand.later:,} of them for a year after the plan" if hand.later else ""
        yield (
            f"The column {settings.force_column} forces {counted(len(hand.forced.job), 'job')} "
            f"into the plan, and keeps {len(hand.kept_out):,} out{later}. The other choices heed "
            "it too."
        )
    if settings.yearly_budget and len(idle := plan.years.year[plan.years.budget == 0]):
        yield f"There is no money in {listed(map(str, idle))}."
    yield from filter(None, [_without_cost(plan, 0), _too_dear(plan)])
    if not plan.rivals.waiting:
        yield "Too few faults name their section to try replacing after two or three faults."


def _risks(plan: Plan) -> Iterator[str]:
    if not len(plan.sections) or plan.best.npv <= 0:
        return
    if (plan.limits.chance_of_paying or 0) < _SURE_ENOUGH:
        yield (
            f"The plan may lose money: the record is thin, and the chance that it pays is "
            f"{chance_of_paying(plan)}."
        )
    steered = plan.jobs.settings.plan_for == CAUTIOUS
    cure = "" if steered else " To choose the jobs by that case, set plan_for to cautious."
    if plan.fading.years and plan.npv_cautious < (1 - _FAR) * plan.best.npv:
        loses = ", which loses money" if plan.npv_cautious < 0 else ""
        yield (
            f"The plan's worth is too high: a bad section stays bad for only about "
            f"{about(plan.fading.years)} years here. Lean on the cautious case{loses}.{cure}"
        )
    elif plan.npv_cautious < 0:
        yield f"The plan loses money if bad records fade and rates stop rising.{cure}"


def _inputs(plan: Plan) -> Iterator[str]:
    settings, unheeded = plan.jobs.settings, plan.jobs.hand.unheeded
    if unheeded:
        yield (
            f"Entries in the column {settings.force_column} that the plan cannot heed, since their "
            f"rows are not cables in service: {unheeded:,}."
        )
    if settings.cost_per_customer_minute and "cost_per_fault" in plan.assumed:
        yield (
            "The plan's worth may be too high: the assumed cost per fault already has an outage "
            "cost in it. Give cost_per_fault as the repair alone."
        )
    yield from filter(None, [_too_dear(plan), _without_cost(plan, _WORTH_SAYING)])


def _too_dear(plan: Plan) -> str:
    if not plan.too_dear:
        return ""
    return (
        "Jobs that would be good buys, but cost more than one year's budget and so cannot be "
        f"planned: {plan.too_dear:,}."
    )


def _without_cost(plan: Plan, least_share: float) -> str:
    jobs = plan.jobs
    without, header = np.isnan(jobs.own_fault_costs), jobs.settings.fault_cost_column
    if header is None or without.mean() <= least_share:
        return ""
    rows = np.unique(jobs.row[without])
    return (
        f"Sections with no usable cost in the column {header}: {len(rows):,}, the first in row "
        f"{jobs.table.row_name(rows[0])}. They take "
        f"{jobs.settings.or_assumed('cost_per_fault'):,.0f} a fault."
    )


def _supply(results: Results, supply: Supply) -> Iterator[str]:
    outages, settings = supply.outages, results.settings
    faults = results.checked.fault_ledger.used.sum()
    if supply.served and outages.customers.max() > supply.served:
        yield (
            f"SAIFI and SAIDI are too high: a fault is taken to cut off up to "
            f"{figure(outages.customers.max())} customers, more than customers_served."
        )
    if (ratio := outages.recorded_to_listed) is not None and abs(ratio - 1) > _FAR:
        yield (
            f"Supply lost may be too {'low' if ratio > 1 else 'high'}: past faults cut off "
            f"{percent(ratio)} of the customers that their sections list. To go by the faults, set "
            "the column customers to none."
        )
    if outages.momentary > _FAR * faults:
        yield (
            f"Supply lost is too low if the durations are not in minutes: "
            f"{percent(outages.momentary / faults)} of the faults lasted {MOMENTARY_MINUTES} or "
            "less, and do not count."
        )
    steers = settings.cost_per_customer_minute or settings.target_saidi is not None
    sources = supply.sources
    borrowed = 0.0 if sources is None else sources[NETWORK] / max(sources.sum(), 1)
    if borrowed > _FAR and (steers or not outages.from_faults):
        yield f"Supply lost is a rough figure. {borrowed_sentence(supply)}"
