"""How sure a plan's worth is: its limits, the cautious case, and what if an assumption is wrong.

The jobs and their years stay as planned throughout. Only what they are worth changes.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cablerel.analysis.plan_jobs import Jobs
from cablerel.analysis.section_faults import SectionFaults
from cablerel.basics.arguments import Floats
from cablerel.planning.replacement import Outcome, discounts
from cablerel.planning.works import Works

COST_CHANGE, RATE_CHANGE, YEARS_CHANGE = 0.3, 0.02, 10
_MOST_DRAWS, _DRAWN_ROWS = 200, 150_000  # a long plan is drawn less often, as its limits are close


@dataclass(frozen=True)
class Limits:
    """From the doubt in the model; chance in the faults themselves is not in them."""

    npv: tuple[float, float]
    avoided: tuple[float, float]  # within the plan's years
    chance_of_paying: float | None  # None for a plan with no jobs
    draws: int


@dataclass(frozen=True)
class Worths:
    """By row of a plan."""

    avoided: Floats  # over the appraisal
    avoided_soon: Floats  # within the plan's years
    present_faults: Floats  # those avoided, discounted
    npv: Floats

    def or_worse(self, other: "Worths") -> "Worths":
        worse = other.npv < self.npv
        pairs = zip(vars(other).values(), vars(self).values(), strict=True)
        return Worths(*(np.where(worse, *pair) for pair in pairs))


def worths(jobs: Jobs, works: Works, faults: SectionFaults) -> Worths:
    problem, years = jobs.problem, np.arange(jobs.span)
    weights = np.column_stack([years >= 0, years < problem.years, problem.fault_discounts])
    whole, soon, present = works.by_row(jobs.courses(faults, works.section, jobs.span), weights).T
    spent = problem.costs(works) * discounts(problem.discount_rate, works.year)
    per_fault = problem.sections.cost_per_fault[works.section]
    return Worths(whole, soon, present, per_fault * present - spent)


def limits(jobs: Jobs, works: Works, outcome: Outcome, confidence: float) -> Limits:
    """Each draw takes a section's rate as its record leaves it in doubt, so the luck that made a
    section look bad, and so got it picked, is not counted as worth."""
    if not len(works):
        return Limits((0.0, 0.0), (0.0, 0.0), None, 0)
    tail, random = (1 - confidence) / 2, np.random.default_rng(0)
    draws = min(max(_DRAWN_ROWS // len(works), round(1 / tail), 20), _MOST_DRAWS)
    assets = np.unique(jobs.asset[works.section])
    per_fault = jobs.problem.sections.cost_per_fault[works.section]
    alike = np.ptp(per_fault) == 0
    found = np.empty((2, draws))
    for draw in range(draws):
        courses = jobs.courses(jobs.faults.drawn(random, assets), works.section, jobs.span)
        avoided = works.avoided(courses)
        savings = avoided * per_fault[0] if alike else works.avoided(courses, per_fault)
        drawn = replace(outcome, avoided=avoided, savings=savings)
        found[:, draw] = drawn.npv, drawn.yearly_avoided.sum()
    # These plotting positions hold their share however few the draws are.
    lower, upper = np.quantile(found, [tail, 1 - tail], axis=1, method="weibull")
    central = outcome.npv, outcome.yearly_avoided.sum()
    npv, soon = zip(np.minimum(lower, central), np.maximum(upper, central), strict=True)
    return Limits(npv, soon, float(np.mean(found[0] > 0)), draws)


def break_even(jobs: Jobs, works: Works, worth: Worths) -> float | None:
    """The one cost per fault at which the plan is worth nothing; 0 if customers' minutes alone
    repay it, and None if it avoids no faults."""
    faults = worth.present_faults.sum()
    others = worth.npv.sum() - jobs.fault_costs[works.section] @ worth.present_faults
    return max(-others / faults, 0.0) if faults > 0 else None


def what_if(
    jobs: Jobs, works: Works, outcome: Outcome, worth: Worths, sure: Limits, cautious: float
) -> pd.DataFrame:
    """The plan's worth with one assumption low and high, the one that moves it most first."""
    problem, npv, span = jobs.problem, outcome.npv, jobs.span
    rate, per_fault = problem.discount_rate, problem.sections.cost_per_fault[works.section]
    repairs = jobs.fault_costs[works.section] @ worth.present_faults
    fixed = problem.cost_per_job * problem.job_shares(works) @ discounts(rate, works.year)
    parts = {
        "cost_per_fault": repairs,
        "cost_per_customer_minute": (per_fault - jobs.fault_costs[works.section])
        @ worth.present_faults,
        "cost_per_km": fixed - outcome.present_cost,
        "cost_per_job": -fixed,
    }
    factors = 1 - COST_CHANGE, 1 + COST_CHANGE
    rows = [
        (name, *factors, *(npv + (factor - 1) * part for factor in factors))
        for name, part in parts.items()
        if part
    ]
    rates = max(rate - RATE_CHANGE, 0), rate + RATE_CHANGE
    rows.append(("discount_rate", *rates, *(replace(outcome, discount_rate=r).npv for r in rates)))
    spans = max(span - YEARS_CHANGE, problem.years), span + YEARS_CHANGE
    savings = works.avoided(jobs.courses(jobs.faults, works.section, spans[1]), per_fault)
    ends = (replace(outcome, savings=savings[:each]).npv for each in spans)
    rows.append(("appraisal_years", *spans, *ends))
    rows += [
        ("fault_rates", np.nan, np.nan, *sure.npv),
        ("cautious", np.nan, np.nan, cautious, npv),
    ]
    table = pd.DataFrame(rows, columns=["assumption", "low", "high", "npv_low", "npv_high"])
    order = np.argsort(-(table.npv_high - table.npv_low).abs().to_numpy(), kind="stable")
    return table.iloc[order if len(works) else []].reset_index(drop=True)
