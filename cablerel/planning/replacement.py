"""What replacing a section is worth, and the plans that follow.

A section is replaced at the start of a year. From then on it has the internal faults of new cable
in place of its own, and its repair joints are gone. Third-party faults stay as they were.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.planning.schedule import NEVER, best_schedule, in_order
from cablerel.planning.yearly_faults import YearlyFaults

_FREE = 1e-9  # the cost of a job that costs nothing, so that value per cost is defined


@dataclass(frozen=True)
class Sections:
    km: Floats
    laid: Floats  # NaN if undated
    job: Ints  # numbered from 0 without gaps
    cost_per_km: Floats
    cost_per_fault: Floats


@dataclass(frozen=True)
class Outcome:
    """`year`, `cost`, `avoided` and `value` are by section, the last two over the appraisal."""

    year: Ints
    cost: Floats
    avoided: Floats
    value: Floats
    yearly_cost: Floats
    yearly_avoided: Floats

    @property
    def npv(self) -> float:
        return float(self.value.sum())


@dataclass(frozen=True)
class Replacement:
    """`kept` and `renewed` (by the new cable's age) run over the appraisal."""

    sections: Sections
    kept: YearlyFaults
    renewed: YearlyFaults
    cost_per_job: float
    discount_rate: float
    years: int

    @cached_property
    def job_km(self) -> Floats:
        return sum_by(self.sections.job, self.sections.km)

    @cached_property
    def job_costs(self) -> Floats:
        cable = sum_by(self.sections.job, self.sections.km * self.sections.cost_per_km)
        return np.maximum(self.cost_per_job + cable, _FREE)

    def best(self, budget: float) -> tuple[Outcome, float]:
        """The plan of the greatest net present value, and a bound on what any plan can reach."""
        values = np.empty((self.years, len(self.job_costs)), dtype=np.float32)
        for year in range(self.years):
            savings = self.sections.cost_per_fault * self._avoided(year, self._fault_discounts)
            spent = self.job_costs * self._discount(year)
            values[year] = sum_by(self.sections.job, savings) - spent
        schedule = best_schedule(values, self.job_costs, budget)
        return self._outcome(schedule.year), schedule.bound

    def oldest_first(self, budget: float) -> Outcome:
        """The whole budget spent on the oldest jobs, whether or not they pay."""
        sections = self.sections
        dated_km = np.where(np.isnan(sections.laid), 0.0, sections.km)
        with np.errstate(invalid="ignore"):
            laid = sum_by(sections.job, dated_km * np.nan_to_num(sections.laid))
            order = np.argsort(np.round(laid / sum_by(sections.job, dated_km)), kind="stable")
        order = order[self.job_costs[order] <= budget]
        reach = np.searchsorted(np.cumsum(self.job_costs[order]), 2 * self.years * budget)
        return self._outcome(in_order(order[: reach + 1], self.job_costs, budget, self.years))

    def best_buys(self) -> tuple[Floats, Floats]:
        """Yearly budgets, rising from 0, and the faults that each could avoid in the last year."""
        last_year = np.arange(self.kept.patterns.shape[1]) == self.years - 1
        # A job is done, on average, half-way through the plan.
        avoided = sum_by(self.sections.job, self._avoided((self.years - 1) // 2, last_year))
        useful = np.flatnonzero(avoided > 0)
        order = useful[np.argsort(self.job_costs[useful] / avoided[useful])]
        budgets = np.append(0.0, np.cumsum(self.job_costs[order]) / self.years)
        return budgets, np.append(0.0, np.cumsum(avoided[order]))

    def _discount(self, years: ArrayLike) -> Floats:
        return (1 + self.discount_rate) ** -np.asarray(years, dtype=float)

    @cached_property
    def _fault_discounts(self) -> Floats:
        return self._discount(np.arange(self.kept.patterns.shape[1]) + 0.5)

    def _avoided(self, year: int, weights: Floats, rows: Ints | slice = slice(None)) -> Floats:
        """For sections replaced in `year`: their avoided faults, with a weight for each year."""
        since = np.append(weights[year:], np.zeros(year))
        old = self.kept.by_section(weights * (np.arange(len(weights)) >= year))
        return (old - self.renewed.by_section(since))[rows]

    def _outcome(self, job_year: Ints) -> Outcome:
        sections, span = self.sections, self.kept.patterns.shape[1]
        year = job_year[sections.job]
        cost, avoided, value = np.zeros((3, len(year)))
        yearly_cost, yearly_avoided = np.zeros((2, self.years))
        replaced = np.flatnonzero(year != NEVER)
        for each in np.unique(year[replaced]):
            rows = replaced[year[replaced] == each]
            km = sections.km[rows]
            fixed = self.cost_per_job * km / self.job_km[sections.job[rows]]
            cost[rows] = km * sections.cost_per_km[rows] + fixed
            avoided[rows] = self._avoided(each, np.ones(span), rows)
            savings = sections.cost_per_fault[rows] * self._avoided(
                each, self._fault_discounts, rows
            )
            value[rows] = savings - cost[rows] * self._discount(each)
            yearly_cost[each] = self.job_costs[job_year == each].sum()
            old = self.kept[rows].by_year(np.ones(len(rows)))
            new = self.renewed[rows].by_year(np.ones(len(rows)))[: self.years - each]
            yearly_avoided[each:] += old[each : self.years] - new
        return Outcome(year, cost, avoided, value, yearly_cost, yearly_avoided)
