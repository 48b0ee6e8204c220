"""Which job in which year: the greatest total value with no year over its budget.

Money gets a price in each year from the linear relaxation, and jobs are taken by what they gain
over waiting. The same prices bound the optimum. A small case that is not near its bound goes to an
exact solver.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cablerel.basics.arguments import Floats, Ints
from cablerel.planning.knapsack import fill, pack

NEVER = -1
_PRICED_JOBS = 300  # a larger set is priced from a sample of this size
_SHORTLIST_FROM = 2_000
_GOOD_ENOUGH = 0.015
_EXACT_VARIABLES, _EXACT_NODES = 1_000, 2_000


@dataclass(frozen=True)
class Schedule:
    year: Ints  # of each job, from 0; or NEVER
    bound: float  # no schedule has a greater value


def best_schedule(values: NDArray[Any], costs: Floats, budget: float) -> Schedule:
    """`values[year, job]` is what a job is worth if done in that year. Costs are above 0."""
    year = np.full(len(costs), NEVER)
    possible = np.flatnonzero((costs <= budget) & (values.max(axis=0) > 0))
    if not len(possible):
        return Schedule(year, 0.0)
    jobs = possible[_shortlist(values, possible, costs[possible], budget)]
    worth, cost = values[:, jobs].astype(float), costs[jobs]
    prices = _prices(worth, cost, budget)
    surplus = np.zeros(len(possible))
    for row, price in zip(values, prices, strict=True):
        np.maximum(surplus, row[possible] - price * costs[possible], out=surplus)
    bound = float(surplus.sum() + budget * prices.sum())
    chosen = _by_gain(worth, cost, budget, prices)
    if _total(worth, chosen) < (1 - _GOOD_ENOUGH) * bound and worth.size <= _EXACT_VARIABLES:
        exact, exact_bound = _exactly(worth, cost, budget)
        chosen = max(chosen, exact, key=lambda each: _total(worth, each))
        bound = min(bound, exact_bound) if len(jobs) == len(possible) else bound
    year[jobs] = chosen
    return Schedule(year, bound)


def in_order(order: Ints, costs: Floats, budget: float, years: int) -> Ints:
    """Each year, the first jobs in `order` that still fit."""
    year = np.full(len(costs), NEVER)
    for each in range(years):
        year[fill(order, costs, budget)] = each
        order = order[year[order] == NEVER]
    return year


def _total(values: Floats, year: Ints) -> float:
    done = np.flatnonzero(year != NEVER)
    return float(values[year[done], done].sum())


def _shortlist(values: Floats, jobs: Ints, costs: Floats, budget: float) -> Ints:
    """Those of `jobs` that are, in some year, among the best that all the money could buy."""
    money = 1.5 * (len(values) + 1) * budget
    if len(jobs) < _SHORTLIST_FROM or costs.sum() <= money:
        return np.arange(len(jobs))
    listed, step = np.zeros(len(jobs), dtype=bool), 1 + len(jobs) // 50_000
    for row in values:
        ratio = row[jobs] / costs
        best_first = np.argsort(-ratio[::step]) * step
        last = int(np.searchsorted(np.cumsum(costs[best_first]) * step, money))
        listed |= ratio >= max(ratio[best_first[min(last, len(best_first) - 1)]], 0)
    return np.flatnonzero(listed)


def _constraints(costs: Floats, years: int) -> Any:
    """For variables in the order of `values.ravel()`: a row for each year, then for each job."""
    from scipy.sparse import eye, kron, vstack

    return vstack([kron(eye(years), costs[None]), kron(np.ones((1, years)), eye(len(costs)))])


def _prices(values: Floats, costs: Floats, budget: float) -> Floats:
    """What one more unit of money would be worth in each year."""
    from scipy.optimize import linprog

    ratios, amounts, years = values / costs, costs / budget, len(values)
    if amounts.sum() <= 1:
        return np.zeros(years)
    if len(costs) > _PRICED_JOBS:
        order = np.argsort(ratios.max(axis=0))
        part = amounts.sum() / _PRICED_JOBS
        marks = (np.arange(_PRICED_JOBS) + 0.5) * part
        ratios = ratios[:, order[np.searchsorted(np.cumsum(amounts[order]), marks)]]
        amounts = np.full(_PRICED_JOBS, part)
    scale = ratios.max() if ratios.max() > 0 else 1.0
    limits = np.append(np.ones(years), amounts)
    gains = np.maximum(ratios, 0).ravel() / scale
    solved = linprog(-gains, _constraints(np.ones(len(amounts)), years), limits)
    return (
        np.maximum(-solved.ineqlin.marginals[:years] * scale, 0)
        if solved.success
        else np.zeros(years)
    )


def _by_gain(values: Floats, costs: Floats, budget: float, prices: Floats) -> Ints:
    year, money = np.full(len(costs), NEVER), np.full(len(values), float(budget))
    surplus = np.maximum(values - np.outer(prices, costs), 0)
    later = np.vstack([np.maximum.accumulate(surplus[::-1])[-2::-1], np.zeros(len(costs))])
    for gains in (values - later, values):  # the second round spends what is left
        for each, gain in enumerate(gains):
            waiting = np.flatnonzero((year == NEVER) & (gain > 0) & (costs <= money[each]))
            order = waiting[np.argsort(-gain[waiting] / costs[waiting], kind="stable")]
            taken = pack(order, gain, costs, money[each])
            year[taken] = each
            money[each] -= costs[taken].sum()
    return year


def _exactly(values: Floats, costs: Floats, budget: float) -> tuple[Ints, float]:
    """The best schedule that a bounded search finds, and its bound."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    scale = values.max()
    with _no_output():
        solved = milp(
            -values.ravel() / scale,
            constraints=LinearConstraint(_constraints(costs / budget, len(values)), ub=1),
            integrality=np.ones(values.size),
            bounds=Bounds(0, (values.ravel() > 0).astype(float)),
            options={"mip_rel_gap": _GOOD_ENOUGH, "node_limit": _EXACT_NODES},
        )
    year = np.full(len(costs), NEVER)
    if solved.x is None:
        return year, np.inf
    for each, done in enumerate(solved.x.reshape(values.shape) > 0.5):
        jobs = np.flatnonzero(done)
        # The solver may overspend within its tolerance.
        year[fill(jobs[np.argsort(-values[each, jobs])], costs, budget)] = each
    return year, float(-solved.mip_dual_bound * scale)


@contextmanager
def _no_output() -> Iterator[None]:
    """HiGHS writes stray lines to the process's standard output, where they would spoil JSON."""
    try:
        saved = os.dup(1)
    except OSError:  # started from Excel, with no console
        yield
        return
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
