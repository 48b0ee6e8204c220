"""What a section costs by year, and the exchange interval that costs least (Theil, eq. 8)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, column, not_negative, positive, refuse_rows
from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import MAX_HORIZON_YEARS
from cablerel.forecasting.section import (
    CableSection,
    fault_totals,
    long_run_faults,
    maintained_km,
)
from cablerel.forecasting.time_grid import running_total

_LEAST_SAVING = 1e-4  # a smaller share of the cost is within the error of the calculation
_ZOOMS = 4


@dataclass(frozen=True)
class SectionPrices:
    """A fault costs its outage and its repair. `cost_per_km` is that of an exchange."""

    cost_per_fault: float
    cost_per_km: float
    maintenance_per_km: float = 0.0
    discount_rate: float = 0.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, not_negative(name, value))
        if self.discount_rate >= 1:
            raise CablerelError(f"discount_rate is {self.discount_rate:g}. Give 4% as 0.04.")


@dataclass(frozen=True)
class SectionCosts:
    """Costs a year, and the `faults` behind them, for each year or each exchange interval."""

    faults: Floats
    fault_cost: Floats
    maintenance_cost: Floats
    exchange_cost: Floats

    @property
    def cost(self) -> Floats:
        return self.fault_cost + self.maintenance_cost + self.exchange_cost


@dataclass(frozen=True)
class BestExchange:
    """The best `interval` and its `cost` a year. With no interval, run to failure."""

    interval: float | None
    cost: float
    run_to_failure_cost: float

    @property
    def saving(self) -> float:
        return self.run_to_failure_cost - self.cost


def yearly_costs(
    faults: ArrayLike, maintained_km: ArrayLike, exchanged_km: ArrayLike, prices: SectionPrices
) -> SectionCosts:
    """The costs of a section's forecast in each year, not discounted."""
    counts = column("faults", faults)
    return SectionCosts(
        counts,
        prices.cost_per_fault * counts,
        prices.maintenance_per_km * column("maintained_km", maintained_km, len(counts)),
        prices.cost_per_km * column("exchanged_km", exchanged_km, len(counts)),
    )


def present_values(years: ArrayLike, costs: Floats, prices: SectionPrices) -> Floats:
    """Costs discounted from the ends of their years, as a spreadsheet's NPV does."""
    return costs * (1 + prices.discount_rate) ** -column("year", years, len(costs))


def exchange_costs(
    section: CableSection, intervals: ArrayLike, prices: SectionPrices
) -> SectionCosts:
    """The cost a year if the section is exchanged at each of `intervals`, and its faults in one.

    With discounting it is the steady yearly cost that has the same present value.
    """
    years = column("intervals", intervals)
    outside = (years == 0) | (years > MAX_HORIZON_YEARS)
    cure = f"is no exchange interval. Give more than 0 years, and at most {MAX_HORIZON_YEARS:,}."
    refuse_rows("intervals", outside, years, cure)
    return _costs(section, prices, years, *fault_totals(section, years.max()))


def best_exchange(section: CableSection, prices: SectionPrices) -> BestExchange:
    """The exchange interval, up to 1,000 years, with the least cost a year."""
    positive("cost_per_km", prices.cost_per_km)
    edges, faults = fault_totals(section, MAX_HORIZON_YEARS)
    never = _run_to_failure_cost(section, prices, edges, faults)
    for _ in range(_ZOOMS):
        intervals = edges[1:]
        costs = _costs(section, prices, intervals, edges, faults).cost
        best = int(np.argmin(costs))
        if intervals[best] == MAX_HORIZON_YEARS or not costs[best] < never * (1 - _LEAST_SAVING):
            return BestExchange(None, never, never)
        if best > len(intervals) / 2:
            break
        edges, faults = fault_totals(section, intervals[best + 4])
    return BestExchange(float(intervals[best]), float(costs[best]), never)


def _costs(
    section: CableSection, prices: SectionPrices, intervals: Floats, edges: Floats, faults: Floats
) -> SectionCosts:
    rate = math.log1p(prices.discount_rate)
    discounted = np.interp(intervals, edges, _discounted(edges, faults, rate))
    annuity = -np.expm1(-rate * intervals) / rate if rate > 1e-12 else intervals
    exchange = prices.cost_per_km * section.length_km
    with np.errstate(over="ignore"):
        return SectionCosts(
            np.interp(intervals, edges, faults),
            prices.cost_per_fault * discounted / annuity,
            np.full(len(intervals), prices.maintenance_per_km * maintained_km(section)),
            exchange * np.exp(-rate * intervals) / annuity,
        )


def _run_to_failure_cost(
    section: CableSection, prices: SectionPrices, edges: Floats, faults: Floats
) -> float:
    """Past the grid faults come at their long-run rate. Undiscounted, only that rate counts."""
    rate = math.log1p(prices.discount_rate)
    within = rate * _discounted(edges, faults, rate)[-1]
    beyond = math.exp(-rate * edges[-1]) * long_run_faults(section)
    maintenance = prices.maintenance_per_km * maintained_km(section)
    return prices.cost_per_fault * float(within + beyond) + maintenance


def _discounted(edges: Floats, faults: Floats, rate: float) -> Floats:
    return running_total(np.diff(faults) * np.exp(-rate * (edges[:-1] + edges[1:]) / 2))
