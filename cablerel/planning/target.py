"""From a target to a budget: the least yearly money whose plan avoids enough by a given year.

Jobs are taken by what they avoid in that year for their cost, whether or not they pay. A budget
counts only once whole jobs have been fitted into its years.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.planning.knapsack import fill, pack
from cablerel.planning.replacement import Replacement
from cablerel.planning.schedule import NOTHING, Schedule, best_schedule

_TOLERANCE = 0.002
_FEW_JOBS = 2_000  # are packed with care, and are enough to draw a curve from
_EXACT_CHOICES, _WORTH_SOLVING = 400, 0.98  # years times jobs; and a share of the budget
_SPARE = 1.3  # a search keeps jobs that avoid this many times what is needed


@dataclass(frozen=True)
class Reached:
    """`budget` is infinite if none will do. `schedule` has the forced jobs too."""

    budget: float
    schedule: Schedule
    avoided: float


@dataclass(frozen=True)
class _Offers:
    """Jobs, best buy first, with `gains` by year, way and job."""

    jobs: Ints
    gains: Floats
    costs: Floats

    def planned(self, money: Floats, careful: bool) -> Schedule:
        way = self._ways(money)
        jobs = np.arange(len(way))
        costs, waiting, done = self.costs[way, jobs], np.ones(len(way), dtype=bool), NOTHING
        for year, budget in enumerate(money):
            if careful:
                gain = self.gains[year, way, jobs]
                order = np.flatnonzero(waiting & (gain > 0) & (costs <= budget))
                taken = pack(order[np.argsort(-gain[order] / costs[order])], gain, costs, budget)
            else:
                taken = fill(np.flatnonzero(waiting), costs, budget)
            done, waiting[taken] = done + Schedule.of(taken, year, way[taken]), False
        return done

    def _ways(self, money: Floats) -> Ints:
        """Each job's better buy; or its stronger way, where the money reaches to the extra."""
        if len(self.costs) == 1:
            return np.zeros(len(self.jobs), dtype=np.int64)
        gains = np.where(self.costs <= money.max(), self.gains[len(self.gains) // 2], 0)
        first, strong = (gains / self.costs).argmax(axis=0), gains.argmax(axis=0)
        jobs = np.arange(len(first))
        gain, cost = gains[first, jobs], self.costs[first, jobs]
        extra = (self.costs[strong, jobs] - cost).clip(1e-9)
        ratios = np.append(gain / cost, (gains[strong, jobs] - gain) / extra)
        order = np.argsort(-ratios)
        spent = np.cumsum(np.append(cost * (gain > 0), extra)[order])
        bought = np.zeros(len(ratios), dtype=bool)
        bought[order[spent <= money.sum()]] = True
        return np.where(bought[len(jobs) :], strong, first)


@dataclass(frozen=True)
class Target:
    """What is to fall by `year`: faults, each weighted by its section's `per_fault`."""

    problem: Replacement
    year: int
    per_fault: Floats

    def least_budget(self, needed: float, fixed: Floats) -> Reached:
        """The least budget that avoids `needed`, for the years in which `fixed` is NaN."""
        problem, free = self.problem, np.isnan(fixed)
        floor = float(problem.spending(problem.forced)[free].max(initial=0))
        order, gains, costs = self._best_buys
        enough = int(np.searchsorted(gains, _SPARE * (needed - self._forced)))
        offers = self._offers(order[: enough + _FEW_JOBS])
        careful = enough <= _FEW_JOBS

        def reached(budget: float, exactly: bool = False) -> Reached:
            money = self._money(np.where(free, budget, fixed))
            if exactly:
                found = best_schedule(offers.gains.copy(), offers.costs, money)[0]
            else:
                found = offers.planned(money, careful)
            schedule = problem.forced + found.among(offers.jobs)
            spent = float(problem.spending(schedule)[free].max(initial=0))
            return Reached(spent, schedule, self._forced + found.total(offers.gains))

        if needed <= self._forced:
            return Reached(floor, problem.forced, self._forced)
        if (least := reached(floor)).avoided >= needed:
            return least
        most = floor + 1.01 * float(offers.costs.max(axis=0).sum())
        outlay = float(np.interp(needed - self._forced, gains, costs))
        guess = (outlay - np.nansum(fixed[: self.year + 1])) / max(free[: self.year + 1].sum(), 1)
        if self._forced + offers.gains.max(axis=(0, 1)).sum() < needed:
            guess = most
        found = _search(reached, needed, floor, min(max(guess, floor, 1e-6 * most), most), most)
        if found.avoided < needed:
            return Reached(math.inf, problem.forced, found.avoided)
        less = _WORTH_SOLVING * found.budget
        if offers.gains[:, 0].size > _EXACT_CHOICES or less <= floor:
            return found
        solved = _search(partial(reached, exactly=True), needed, floor, less, less)
        return solved if solved.avoided >= needed else found

    def curve(self, budgets: Floats) -> Floats:
        """What each of these yearly budgets avoids. A large register is planned in miniature."""
        order, _, costs = self._best_buys
        reach = int(np.searchsorted(costs, _SPARE * budgets.max() * (self.year + 1)))
        scale = 1 + reach // (2 * _FEW_JOBS)
        offers = self._offers(order[scale // 2 : reach + _FEW_JOBS : scale])
        plans = (
            offers.planned(self._money(np.full(self.problem.years, budget)) / scale, False)
            for budget in budgets
        )
        avoided = np.array([scale * plan.total(offers.gains) for plan in plans])
        return self._forced + np.maximum.accumulate(avoided)

    @property
    def useful_budget(self) -> float:
        """About the yearly budget past which there is nothing left to buy."""
        return float(self._best_buys[2][-1]) / (self.year + 1)

    def _money(self, budgets: Floats) -> Floats:
        return (budgets - self.problem.spending(self.problem.forced)).clip(0)[: self.year + 1]

    @cached_property
    def _weights(self) -> Floats:
        return (np.arange(self.problem.courses.span) == self.year).astype(float)

    @cached_property
    def _forced(self) -> float:
        works = self.problem.works(self.problem.forced)
        courses = self.problem.courses[works.section]
        return float(works.avoided(courses, self.per_fault[works.section])[self.year])

    @cached_property
    def _best_buys(self) -> tuple[Ints, Floats, Floats]:
        """The jobs that help, best buy first; and from 0, their running gain and cost. For this
        order alone, each is taken as done half way through."""
        problem = self.problem
        avoided = problem.courses.avoided(self.year // 2, self._weights)
        amounts = np.array(avoided) * self.per_fault * (problem.sections.km > 0)
        gains = np.array([problem.by_job(row) for row in amounts])
        ratios = gains / problem.job_costs
        best = ratios.max(axis=0)
        useful = np.flatnonzero((best > 0) & problem.is_free)
        order = useful[np.argsort(-best[useful].astype(np.float32))]
        gain = gains[0, order] if len(gains) == 1 else gains[ratios.argmax(axis=0)[order], order]
        return order, np.append(0.0, gain).cumsum(), np.append(0.0, gain / best[order]).cumsum()

    def _offers(self, jobs: Ints) -> _Offers:
        problem = self.problem
        rows, place = problem.members(jobs)
        courses = problem.courses[rows]
        per_fault = self.per_fault[rows] * (problem.sections.km[:, rows] > 0)
        gains = [
            [sum_by(place, way, len(jobs)) for way in per_fault * courses.avoided(y, self._weights)]
            for y in range(self.year + 1)
        ]
        return _Offers(jobs, np.array(gains), problem.job_costs[:, jobs])


def _search(
    plan: Callable[[float], Reached], needed: float, low: float, budget: float, most: float
) -> Reached:
    """The cheapest plan that avoids `needed`, or with none the nearest. From a first guess, the
    steps widen until the answer is bracketed, and then halve the bracket."""
    high, step, tried = math.inf, _TOLERANCE, list[Reached]()
    while low < most and low * (1 + 1.5 * _TOLERANCE) < high or not tried:
        tried.append(found := plan(budget))
        if found.avoided >= needed:
            high = found.budget
            budget = max(high / (1 + step), (low + high) / 2)
        else:
            low, budget = budget, min(budget * (1 + step), (budget + high) / 2, most)
        step *= 4
    return min(tried, key=lambda each: (max(needed - each.avoided, 0), each.budget))
