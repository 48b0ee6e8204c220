"""What work on a section is worth, and the plan of the greatest worth.

A job done at the start of year y, at the discount rate r, is worth

    Σₜ faults avoided in t · cost per fault / (1 + r)^(t + ½)  −  its cost / (1 + r)^y
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.planning.schedule import NOTHING, Schedule, best_schedule
from cablerel.planning.works import Courses, Works

_FREE = 1e-9  # the cost of a job that costs nothing, so that value per cost is defined


def discounts(rate: float, years: ArrayLike) -> Floats:
    return (1 + rate) ** -np.asarray(years, dtype=float)


@dataclass(frozen=True)
class Sections:
    job: Ints  # numbered from 0 without gaps
    km: Floats  # by way and section; 0 where the section cannot be done in that way
    cost_per_km: Floats  # by way and section
    cost_per_fault: Floats


@dataclass(frozen=True)
class Outcome:
    """`yearly_cost` is over the plan's years; faults `avoided` and their `savings`, over the
    appraisal's."""

    yearly_cost: Floats
    avoided: Floats
    savings: Floats
    discount_rate: float

    @property
    def yearly_avoided(self) -> Floats:
        return self.avoided[: len(self.yearly_cost)]

    @property
    def present_cost(self) -> float:
        return float(self.yearly_cost @ discounts(self.discount_rate, range(len(self.yearly_cost))))

    @property
    def npv(self) -> float:
        middles = discounts(self.discount_rate, np.arange(len(self.savings)) + 0.5)
        return float(self.savings @ middles) - self.present_cost


@dataclass(frozen=True)
class Replacement:
    """Every plan has the `forced` jobs, and none of those `kept_out`."""

    sections: Sections
    courses: Courses
    cost_per_job: float
    discount_rate: float
    years: int
    forced: Schedule = NOTHING
    kept_out: Ints = field(default_factory=lambda: NOTHING.job)

    @cached_property
    def job_km(self) -> Floats:
        """By way and job, as are `job_costs`."""
        return np.array([self.by_job(km) for km in self.sections.km])

    @cached_property
    def job_costs(self) -> Floats:
        cable = np.array([self.by_job(row) for row in self.sections.km * self.sections.cost_per_km])
        costs = np.maximum(self.cost_per_job + cable, _FREE)
        return np.where(self.job_km > 0, costs, costs[0])

    @cached_property
    def is_free(self) -> Flags:
        """The jobs that the planner has left to the plan."""
        free = np.ones(self.job_km.shape[1], dtype=bool)
        free[self.forced.job] = free[self.kept_out] = False
        return free

    @cached_property
    def fault_discounts(self) -> Floats:
        return discounts(self.discount_rate, np.arange(self.courses.span) + 0.5)

    @cached_property
    def _one_to_a_job(self) -> bool:
        return np.array_equal(self.sections.job, np.arange(len(self.sections.job)))

    def by_job(self, amounts: Floats) -> Floats:
        return amounts if self._one_to_a_job else sum_by(self.sections.job, amounts)

    def members(self, jobs: Ints) -> tuple[Ints, Ints]:
        """The sections of these jobs, and for each the place of its job among them."""
        if self._one_to_a_job:
            return jobs, np.arange(len(jobs))
        place = np.full(len(self.is_free), -1)
        place[jobs] = np.arange(len(jobs))
        rows = np.flatnonzero(place[self.sections.job] >= 0)
        return rows, place[self.sections.job[rows]]

    def spending(self, schedule: Schedule) -> Floats:
        return schedule.spending(self.job_costs, self.years)

    def best(
        self, budgets: Floats, settled: Schedule | None = None, feared: Courses | None = None
    ) -> tuple[Schedule, float]:
        """The plan of the greatest net present value that has the `settled` jobs, and the most
        that any plan could add to their worth. Where the `feared` courses save less, they count."""
        settled = self.forced if settled is None else settled
        values = np.empty((self.years, *self.job_costs.shape), dtype=np.float32)
        per_fault = self.sections.cost_per_fault * (self.sections.km > 0)
        for year in range(self.years):
            spent = self.job_costs * discounts(self.discount_rate, year)
            ways = self.courses.avoided(year, self.fault_discounts)
            if feared:
                ways = list(np.minimum(ways, feared.avoided(year, self.fault_discounts)))
            for way, avoided in enumerate(ways):
                values[year, way] = self.by_job(avoided * per_fault[way]) - spent[way]
        values[..., np.append(settled.job, self.kept_out)] = 0
        left = (budgets - self.spending(settled)).clip(0)
        found, bound = best_schedule(values, self.job_costs, left)
        return settled + found, bound

    def works(self, schedule: Schedule) -> Works:
        rows, place = self.members(schedule.job)
        ones = np.ones(len(rows))
        works = Works(rows, schedule.year[place], schedule.way[place], ones, ones)
        return works[np.flatnonzero(self.sections.km[works.way, rows] > 0)]

    def job_shares(self, works: Works) -> Floats:
        """By row: how many times it bears a job's fixed cost, which is shared by length."""
        way, section = works.way, works.section
        whole = self.job_km[way, self.sections.job[section]]
        return works.count * self.sections.km[way, section] / whole

    def costs(self, works: Works) -> Floats:
        where = works.way, works.section
        cable = works.count * self.sections.km[where] * self.sections.cost_per_km[where]
        return cable + self.cost_per_job * self.job_shares(works)

    def outcome(self, works: Works) -> Outcome:
        courses = self.courses[works.section]
        return Outcome(
            sum_by(works.year, self.costs(works), self.years),
            works.avoided(courses),
            works.avoided(courses, self.sections.cost_per_fault[works.section]),
            self.discount_rate,
        )
