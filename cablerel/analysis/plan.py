"""The plan for a register, how sure it is, and its alternatives."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cablerel.analysis import plan_doubt
from cablerel.analysis.fading import Fading, find_fading
from cablerel.analysis.plan_doubt import Limits, Worths
from cablerel.analysis.plan_hand import yearly_budgets
from cablerel.analysis.plan_jobs import Jobs
from cablerel.analysis.plan_list import list_table, listed_works
from cablerel.analysis.plan_rivals import Rivals, find_rivals
from cablerel.analysis.plan_targets import Aim, aim_at_target, hold_level
from cablerel.analysis.section_faults import SectionFaults
from cablerel.analysis.supply import INDICES, Supply
from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.grouping import sum_by
from cablerel.planning.replacement import Outcome
from cablerel.planning.schedule import Schedule
from cablerel.planning.works import REPLACE, Works
from cablerel.register.checked import CheckedRegister
from cablerel.settings import Settings
from cablerel.settings.of_plan import CAUTIOUS


@dataclass(frozen=True)
class Plan:
    jobs: Jobs
    works: Works  # a row for each row of `sections`
    sections: pd.DataFrame  # what to do, and when
    years: pd.DataFrame  # spending, faults and supply: with the plan, and without
    best: Outcome
    bound: float | None  # on any plan within these budgets, if the greatest worth was the aim
    too_dear: int  # jobs that would be good buys, if a year's budget could pay for them
    limits: Limits
    fading: Fading
    cautious: Worths
    break_even: float | None
    what_if: pd.DataFrame
    rivals: Rivals
    aim: Aim | None
    holding_budget: float | None  # None where no budget is enough
    curve: pd.DataFrame  # the last year's faults against the yearly budget

    @property
    def rows(self) -> Ints:
        """For each row of `sections`, its position in the register's assets."""
        return self.jobs.row[self.works.section]

    @property
    def replace_in(self) -> Floats:
        """By asset: the first year in which any of it is replaced, or NaN."""
        years, replaced = np.full(len(self.jobs.history.assets), np.nan), self.works.way == REPLACE
        asset = self.jobs.asset[self.works.section[replaced]]
        np.fmin.at(years, asset, self.sections.year.to_numpy()[replaced])
        return years

    @property
    def npv_cautious(self) -> float:
        return float(self.cautious.npv.sum())

    @property
    def new_family(self) -> str:
        return self.jobs.history.strata[self.jobs.new_family].name

    @property
    def assumed(self) -> Sequence[str]:
        return self.jobs.assumed


def make_plan(
    checked: CheckedRegister, faults: SectionFaults, settings: Settings, supply: Supply | None
) -> Plan:
    table, years = checked.register.assets, faults.forecast.years
    assert table is not None
    jobs = Jobs(table, faults, supply, settings, yearly_budgets(settings, years))
    problem = jobs.problem
    _require_room_for_forced(jobs)
    aim = aim_at_target(jobs)
    budgets, settled = _budgets(jobs, aim)
    fading = find_fading(faults, checked.window)
    doubted = faults.cautious(fading.record, fading.cautious_years)
    feared = (
        jobs.courses(doubted, slice(None), jobs.span) if settings.plan_for == CAUTIOUS else None
    )
    schedule, more = problem.best(budgets, settled, feared)
    bound = problem.outcome(problem.works(settled)).npv + more
    works = listed_works(jobs, schedule)
    best, worth = problem.outcome(works), plan_doubt.worths(jobs, works, faults)
    cautious = worth.or_worse(plan_doubt.worths(jobs, works, doubted))
    limits = plan_doubt.limits(jobs, works, best, settings.confidence)
    rivals = find_rivals(jobs, budgets, best.yearly_cost)
    listed = list_table(checked, jobs, works, worth, cautious)
    return Plan(
        jobs,
        works[listed.index.to_numpy()],
        listed.reset_index(drop=True),
        _years_table(jobs, schedule, works, budgets, best, rivals.oldest_first),
        best,
        None if feared or jobs.budget_is_open else max(bound, best.npv),
        _too_dear(jobs, budgets.max(), listed),
        limits,
        fading,
        cautious,
        plan_doubt.break_even(jobs, works, worth),
        plan_doubt.what_if(jobs, works, best, worth, limits, cautious.npv.sum()),
        rivals,
        aim,
        *hold_level(jobs, float(budgets.mean())),
    )


def _require_room_for_forced(jobs: Jobs) -> None:
    forced = jobs.problem.spending(jobs.problem.forced)
    for at in np.flatnonzero(forced > jobs.budgets * (1 + 1e-12)):
        raise CablerelError(
            f"The jobs that the column {jobs.settings.force_column} forces into "
            f"{jobs.faults.forecast.years[at]} cost {forced[at]:,.0f}, and that year's budget is "
            f"{jobs.budgets[at]:,.0f}. Move some of them, or raise it with yearly_budget."
        )


def _budgets(jobs: Jobs, aim: Aim | None) -> tuple[Floats, Schedule]:
    """Each year's budget, and the jobs that the plan must have."""
    problem, unset = jobs.problem, np.isnan(jobs.budgets)
    if aim is None or not jobs.budget_is_open:
        return jobs.budgets, problem.forced
    found = problem.spending(problem.forced) if aim.budget is None else aim.budget
    return np.where(unset, found, jobs.budgets), aim.schedule


def _too_dear(jobs: Jobs, budget: float, listed: pd.DataFrame) -> int:
    problem = jobs.problem
    costs = problem.job_costs[REPLACE]
    dear = (costs > budget) & problem.is_free
    if not budget or not dear.any():
        return 0
    avoided = problem.courses.avoided(0, problem.fault_discounts)[REPLACE]
    gain = problem.by_job(avoided * problem.sections.cost_per_fault) / costs - 1
    least = (listed.npv / listed.cost.clip(1e-9)).quantile(0.1) if len(listed) else 0.0
    return int(np.sum(dear & (gain > max(least, 0))))


def _years_table(
    jobs: Jobs, schedule: Schedule, works: Works, budgets: Floats, best: Outcome, oldest: Outcome
) -> pd.DataFrame:
    problem, forecast, supply = jobs.problem, jobs.faults.forecast, jobs.supply
    km = works.count * problem.sections.km[works.way, works.section]
    replaced = works.way == REPLACE
    table = pd.DataFrame(
        {
            "year": forecast.years,
            "jobs": np.bincount(schedule.year, minlength=problem.years),
            "length_km": sum_by(works.year, km * replaced, problem.years),
            "cost": best.yearly_cost,
            "faults": forecast.expected - best.yearly_avoided,
            "faults_doing_nothing": forecast.expected,
            "faults_oldest_first": forecast.expected - oldest.yearly_avoided,
            "budget": budgets,
            "treated_km": sum_by(works.year, km * ~replaced, problem.years),
        }
    )
    if supply is None:
        return table.assign(**dict.fromkeys(INDICES, np.nan))
    courses, asset = problem.courses[works.section], jobs.asset[works.section]
    per_fault = (supply.outages.customers, supply.outages.minutes)
    avoided = (works.avoided(courses, each[asset]) for each in per_fault if each is not None)
    return table.join(
        supply.table(*(each[: problem.years] for each in avoided)).drop(columns="year")
    )
