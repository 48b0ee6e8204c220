"""The budget that reaches the user's target, and the one that holds today's level of faults."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cablerel.analysis.plan_hand import plan_year
from cablerel.analysis.plan_jobs import Jobs
from cablerel.basics.errors import CablerelError
from cablerel.planning.schedule import Schedule
from cablerel.planning.target import Target

_CURVE_POINTS = 21


@dataclass(frozen=True)
class Aim:
    measure: str  # "faults" or "saidi"
    level: float
    year: int
    doing_nothing: float
    budget: float | None  # None if no budget will do
    reached: float  # with that budget; with none, the lowest that any reaches
    schedule: Schedule


def aim_at_target(jobs: Jobs) -> Aim | None:
    settings, forecast, supply = jobs.settings, jobs.faults.forecast, jobs.supply
    if settings.target_faults is not None and settings.target_saidi is not None:
        raise CablerelError("target_faults and target_saidi are both given. Clear one of them.")
    if settings.target_faults is not None:
        measure, level = "faults", settings.target_faults
        nothing, per_fault = forecast.expected, np.ones(len(jobs.asset))
    elif settings.target_saidi is not None:
        measure, level, minutes = "saidi", settings.target_saidi, jobs.minutes("target_saidi")
        if supply is None or supply.served is None:
            raise CablerelError("target_saidi is in minutes a customer. Give customers_served too.")
        nothing, per_fault = supply.table().saidi.to_numpy(), minutes / supply.served
    elif settings.target_year is None:
        return None
    else:
        raise CablerelError("target_year has no target. Give target_faults or target_saidi too.")
    year = settings.target_year or int(forecast.years[-1])
    at = plan_year("target_year", year, forecast.years)
    # Beside a budget, the target's is a level one to compare it with.
    fixed = jobs.budgets if jobs.budget_is_open else np.full(len(jobs.budgets), np.nan)
    found = Target(jobs.problem, at, per_fault).least_budget(nothing[at] - level, fixed)
    reached = nothing[at] - found.avoided
    return Aim(measure, level, year, nothing[at], _or_none(found.budget), reached, found.schedule)


def hold_level(jobs: Jobs, budget: float) -> tuple[float | None, pd.DataFrame]:
    """The budget that brings the last year's faults down to the first year's, and the last year's
    faults against budgets around that one and this."""
    problem, nothing = jobs.problem, jobs.faults.forecast.expected
    target = Target(problem, problem.years - 1, np.ones(len(jobs.asset)))
    found = target.least_budget(nothing[-1] - nothing[0], np.full(problem.years, np.nan))
    holding = _or_none(found.budget)
    floor = problem.spending(problem.forced).max()
    useful = floor + max(target.useful_budget, problem.job_costs.max())
    top = min(max(3 * budget, 2 * (holding or 0), 2 * floor), useful) or useful
    points = np.linspace(floor, top, _CURVE_POINTS)
    return holding, pd.DataFrame({"budget": points, "faults": nothing[-1] - target.curve(points)})


def _or_none(budget: float) -> float | None:
    return budget if np.isfinite(budget) else None
