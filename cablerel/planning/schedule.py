"""Which job in which year, and in which way: the greatest total value with no year over budget.

Money gets a price in each year from the linear relaxation, and jobs are taken by what they gain
over waiting. The same prices bound the optimum. A small case that is not near its bound goes to an
exact solver.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.planning.knapsack import fill, pack
from cablerel.planning.solvers import money_prices, solved_exactly

_NEVER = -1
_SHORTLIST_FROM, _SAMPLED_JOBS = 2_000, 20_000
_GOOD_ENOUGH = 0.015
_EXACT_CHOICES = 1_000  # years times jobs


@dataclass(frozen=True)
class Schedule:
    """The jobs that are done, each with its year, from 0, and its way."""

    job: Ints
    year: Ints
    way: Ints

    @classmethod
    def of(cls, job: Ints, year: Ints | int = 0, way: Ints | int = 0) -> "Schedule":
        same = np.zeros(len(job), dtype=np.int64)
        return cls(job, same + year, same + way)

    def __add__(self, other: "Schedule") -> "Schedule":
        return Schedule(*map(np.append, vars(self).values(), vars(other).values()))

    def among(self, jobs: Ints) -> "Schedule":
        """For a schedule that was made for these jobs alone."""
        return Schedule(jobs[self.job], self.year, self.way)

    def total(self, values: NDArray[Any]) -> float:
        return float(values[self.year, self.way, self.job].sum())

    def spending(self, costs: Floats, years: int) -> Floats:
        return sum_by(self.year, costs[self.way, self.job], years)


NOTHING = Schedule.of(np.zeros(0, dtype=np.int64))


def best_schedule(values: NDArray[Any], costs: Floats, budgets: Floats) -> tuple[Schedule, float]:
    """The schedule, and a value that no schedule can pass.

    `values[year, way, job]` is what a job is worth, and `costs[way, job]` are above 0. A choice
    that is worth nothing is never made, and those that no budget allows are set to 0 in `values`.
    """
    for row, budget in zip(values, budgets, strict=True):
        row[costs > budget] = 0
    possible = np.flatnonzero(values.max(axis=(0, 1)) > 0)
    if not len(possible):
        return NOTHING, 0.0
    jobs = _shortlist(values, possible, costs, budgets)
    worth, cost = values[..., jobs].astype(float), costs[:, jobs]
    prices = money_prices(worth, cost, budgets)
    surplus = np.zeros(costs.shape)
    for row, price in zip(values, prices, strict=True):
        np.maximum(surplus, row - price * costs, out=surplus)
    bound = float(surplus.max(axis=0).sum() + budgets @ prices)
    chosen = _by_gain(worth, cost, budgets, prices)
    small = len(budgets) * len(jobs) <= _EXACT_CHOICES
    if small and chosen.total(worth) < (1 - _GOOD_ENOUGH) * bound:
        exact, exact_bound = _exactly(worth, cost, budgets)
        chosen = max(chosen, exact, key=lambda each: each.total(worth))
        bound = min(bound, exact_bound) if len(jobs) == len(possible) else bound
    return chosen.among(jobs), bound


def in_order(order: Ints, costs: Floats, budgets: Floats, carry: bool = False) -> Schedule:
    """Each year, the first jobs in `order` that still fit. `carry` keeps what a year leaves."""
    done, waiting, left = NOTHING, np.ones(len(costs), dtype=bool), 0.0
    for year, budget in enumerate(budgets):
        taken = fill(order, costs, budget + left)
        done, waiting[taken] = done + Schedule.of(taken, year), False
        order, left = order[waiting[order]], carry * (left + budget - costs[taken].sum())
    return done


def _shortlist(values: Floats, jobs: Ints, costs: Floats, budgets: Floats) -> Ints:
    """Those of `jobs` that are, in some year, among the best that all the money could buy."""
    money, cheapest = 1.5 * (budgets.sum() + budgets.max()), costs.min(axis=0)
    if len(jobs) < _SHORTLIST_FROM or cheapest[jobs].sum() <= money:
        return jobs
    listed, step = np.zeros(len(cheapest), dtype=bool), 1 + len(jobs) // _SAMPLED_JOBS
    sample, divisor = jobs[::step], costs.astype(values.dtype)
    for row in values:
        ratio = (row / divisor).max(axis=0)
        best_first = sample[np.argsort(-ratio[sample])]
        last = int(np.searchsorted(np.cumsum(cheapest[best_first]) * step, money))
        least = ratio[best_first[min(last, len(best_first) - 1)]]
        listed |= ratio >= least if least > 0 else ratio > 0
    return np.flatnonzero(listed)


def _by_gain(values: Floats, costs: Floats, budgets: Floats, prices: Floats) -> Schedule:
    jobs, money = np.arange(costs.shape[1]), budgets.astype(float)
    year, way = np.full(len(jobs), _NEVER), np.zeros(len(jobs), dtype=np.int64)
    surplus = np.where(values > 0, values - prices[:, None, None] * costs, -np.inf)
    later = np.maximum.accumulate(surplus.max(axis=1).clip(0)[::-1])[-2::-1]
    later = np.vstack([later, np.zeros(len(jobs))])
    for waited in (later, 0 * later):  # the second round spends what is left
        for each, offers in enumerate(surplus):
            ways = np.where(costs <= money[each], offers, -np.inf).argmax(axis=0)
            gain, cost = values[each, ways, jobs] - waited[each], costs[ways, jobs]
            waiting = np.flatnonzero((year == _NEVER) & (gain > 0) & (cost <= money[each]))
            order = waiting[np.argsort(-gain[waiting] / cost[waiting], kind="stable")]
            taken = pack(order, gain, cost, money[each])
            year[taken], way[taken] = each, ways[taken]
            money[each] -= cost[taken].sum()
    done = np.flatnonzero(year != _NEVER)
    return _upgraded(Schedule(done, year[done], way[done]), values, costs, money)


def _upgraded(done: Schedule, values: Floats, costs: Floats, money: Floats) -> Schedule:
    """Money that is still left does some jobs in the way that is worth more."""
    offers = values[done.year, :, done.job]
    best, way = offers.argmax(axis=1), done.way.copy()
    gain = offers.max(axis=1) - values[done.year, way, done.job]
    extra = (costs[best, done.job] - costs[way, done.job]).clip(1e-9)
    order = np.flatnonzero(gain > 0)
    order = order[np.argsort(-gain[order] / extra[order])]
    for each, left in enumerate(money):
        taken = fill(order[done.year[order] == each], extra, left)
        way[taken] = best[taken]
    return Schedule(done.job, done.year, way)


def _exactly(values: Floats, costs: Floats, budgets: Floats) -> tuple[Schedule, float]:
    chosen, bound = solved_exactly(values, costs, budgets, _GOOD_ENOUGH)
    done = NOTHING
    for each, budget in enumerate(budgets):
        way, job = np.nonzero(chosen[each])
        # The solver may overspend within its tolerance.
        fits = fill(np.argsort(-values[each, way, job]), costs[way, job], budget)
        done += Schedule.of(job[fits], each, way[fits])
    return done, bound
