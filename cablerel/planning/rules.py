"""Today's practice: the oldest first, or replacement after so many faults.

Each rule does the forced jobs, and then spends `money` by year whether or not its jobs pay.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.planning.replacement import Replacement
from cablerel.planning.schedule import Schedule, in_order
from cablerel.planning.works import REPLACE, Works

_FOLLOWED_JOBS = 2_000  # of a larger register, a sample is followed into the future
_UNSPENT = 0.002  # a smaller share of the money is not worth following
_NO_DOUBT = 1e9


@dataclass(frozen=True)
class Rules:
    """`laid` (NaN if undated) and `past_faults` are by section."""

    problem: Replacement
    laid: Floats
    past_faults: Floats
    frailty: float

    def oldest_first(self, money: Floats, carry: bool) -> Works:
        return self.problem.works(self.problem.forced + self._queue(self._by_age, money, carry))

    def after_faults(self, faults: int, money: Floats) -> tuple[Works, Works]:
        """Jobs with that many faults now, the most first. And the same, followed by those that
        come to have them, of which a plan made today cannot know."""
        problem, counts = self.problem, self._counts
        due = np.flatnonzero((counts >= faults) & problem.is_free)
        order = due[np.lexsort((self._costs[due], -counts[due]))]
        standing = self._queue(order, money, carry=True)
        works = problem.works(problem.forced + standing)
        unspent = np.cumsum(money - problem.spending(standing))
        if unspent[-1] <= _UNSPENT * money.sum():
            return works, works
        return works, works + self._arrivals(faults, np.minimum.accumulate(unspent[::-1])[::-1])

    @cached_property
    def _costs(self) -> Floats:
        return self.problem.job_costs[REPLACE]

    @cached_property
    def _counts(self) -> Floats:
        return self.problem.by_job(self.past_faults)

    @cached_property
    def _by_age(self) -> Ints:
        problem = self.problem
        km = np.where(np.isnan(self.laid), 0.0, problem.sections.km[REPLACE])
        with np.errstate(invalid="ignore"):
            laid = problem.by_job(km * np.nan_to_num(self.laid)) / problem.by_job(km)
        days = np.nan_to_num(np.round(laid), nan=2**30).astype(np.int64)
        order = np.sort(days * len(days) + np.arange(len(days))) % len(days)  # ties stay in order
        return order[problem.is_free[order]]

    def _queue(self, order: Ints, money: Floats, carry: bool) -> Schedule:
        costs = self._costs[order]
        within = np.flatnonzero(costs <= (money.sum() if carry else money.max()))
        within = within[: np.searchsorted(np.cumsum(costs[within]), 2 * money.sum()) + 1]
        return in_order(np.arange(len(within)), costs[within], money, carry).among(order[within])

    def _arrivals(self, faults: int, money: Floats) -> Works:
        """The work to expect on jobs that reach `faults` later. They wait their turn, from the next
        new year. `money` is what may have been spent on them by the end of each year.

        A job's rate is gamma-distributed with shape a, so its faults are negative binomial. Given
        that it has just reached its count, its rate is higher: by the ratio of that chance with
        shape a + 1 to that with a.
        """
        problem, years = self.problem, self.problem.years
        jobs, copies = self._followed(faults)
        rows, place = problem.members(jobs)
        so_far = problem.courses.kept[rows].table()[:, :years].cumsum(axis=1)
        means = np.array([sum_by(place, each, len(jobs)) for each in so_far.T])
        shapes = (1 / self.frailty if self.frailty else _NO_DOUBT) + self.past_faults[rows]
        shape = means[-1] ** 2 / sum_by(place, so_far[:, -1] ** 2 / shapes, len(jobs))
        more = faults - self._counts[jobs]
        chance, ended = (copies * _arriving(means / shape, shape + n, more) for n in (0, 1))
        joined = np.cumsum(chance @ self._costs[jobs])
        spent = np.minimum(joined, money)
        # The share of each year's arrivals that has had its turn by the end of each year.
        due = np.diff(joined, prepend=0)
        served = ((spent[:, None] - joined + due) / due.clip(1e-300)).clip(0, 1)
        turns = np.diff(served, axis=0, prepend=0)
        every = Schedule.of(np.tile(rows, years), np.arange(years).repeat(len(rows)))
        count, ended = ((turns @ each)[:, place].ravel() for each in (chance, ended))
        return Works(every.job, every.year, every.way, count, ended)

    def _followed(self, faults: int) -> tuple[Ints, Floats]:
        """Jobs that are short of `faults`, sampled in step with their risk; and for how many each
        one stands."""
        problem = self.problem
        horizon = np.arange(problem.courses.span) < problem.years
        risk = problem.by_job(problem.courses.kept.by_section(horizon.astype(float)))
        jobs = np.flatnonzero((self._counts < faults) & problem.is_free & (risk > 0))
        if len(jobs) <= _FOLLOWED_JOBS:
            return jobs, np.ones(len(jobs))
        reach = np.minimum(risk[jobs], 1) ** (faults - self._counts[jobs])
        chances = np.minimum(reach * (_FOLLOWED_JOBS / reach.sum()), 1)
        picked = np.diff(np.round(np.cumsum(chances)), prepend=0) > 0
        return jobs[picked], 1 / chances[picked]


def _arriving(scale: Floats, shape: Floats, more: Floats) -> Floats:
    """By year and job: the chance that the year before was the one to bring `more` faults."""
    term = np.exp(-shape * np.log1p(scale))
    fewer = np.zeros(scale.shape)
    for count in range(int(more.max(initial=0))):
        fewer += term * (count < more)
        term *= (shape + count) / (count + 1) * scale / (1 + scale)
    return np.diff(1 - fewer[:-1], axis=0, prepend=np.zeros((2, len(shape)))).clip(0)
