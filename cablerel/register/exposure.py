"""Km·years and joint·years lived inside a window, by stratum, calendar period and age."""

import math
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.register.window import Window

# Ages are binned by the day, then in steps of 1%, then by the month. Within so narrow a bin the
# exposure is as good as even, and a likelihood on the bins is that of the rows.
_EARLY_EDGES = np.concatenate([np.arange(100.0), np.geomspace(100, 3000, 340)])
_MONTH_DAYS = DAYS_PER_YEAR / 12


@dataclass(frozen=True)
class Spells:
    """Stretches of service: `size` km or joints, laid on one day and watched `since` to `until`.

    A negative size takes a failed joint out of its row from that day on.
    """

    asset: Ints
    stratum: Ints
    laid: Floats
    since: Floats
    until: Floats
    size: Floats

    def __getitem__(self, rows: Ints | Flags) -> "Spells":
        index: Ints | Flags | slice = rows
        if rows.dtype == bool:
            index = chosen = np.flatnonzero(rows)
            if len(chosen) and chosen[-1] - chosen[0] < len(chosen):  # one run needs no copy
                index = slice(chosen[0], chosen[-1] + 1)
        return Spells(*(getattr(self, field.name)[index] for field in fields(self)))

    def __add__(self, other: "Spells") -> "Spells":
        names = (field.name for field in fields(self))
        return Spells(*(np.append(getattr(self, n), getattr(other, n)) for n in names))

    def cohorts(self) -> tuple["Spells", Ints]:
        """Spells that differ only in asset and size, added up; and the cohort of each spell."""
        key = self.stratum
        for days in (self.laid, self.since, self.until):
            codes, distinct = pd.factorize(days)
            if (int(key.max(initial=0)) + 1) * len(distinct) >= 2**62:
                key = pd.factorize(key)[0]
            key = key * len(distinct) + codes
        cohort, distinct = pd.factorize(key)
        member = np.empty(len(distinct), dtype=np.int64)
        member[cohort] = np.arange(len(cohort))
        return replace(self[member], size=sum_by(cohort, self.size)), cohort

    def ages_within(self, window: Window) -> tuple[Floats, Floats]:
        """The ages in days at which each spell enters and leaves; equal where it is outside."""
        enters = np.maximum(self.since, window.start)
        leaves = np.maximum(np.minimum(self.until, window.stop), enters)
        return enters - self.laid, leaves - self.laid


@dataclass(frozen=True)
class Exposure:
    """`lived[stratum, calendar year, age bin]`, with the bins' `edges` in years."""

    edges: Floats
    lived: Floats

    @property
    def middles(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:]) / 2


def exposure_by_age(spells: Spells, strata: int, window: Window) -> Exposure:
    oldest = int(max(window.stop - spells.laid.min(), 1))
    months = np.arange(math.ceil(oldest / _MONTH_DAYS) + 2) * _MONTH_DAYS
    edges = np.union1d(_EARLY_EDGES[months[-1] > _EARLY_EDGES], months)
    bin_of_day = np.searchsorted(edges, np.arange(oldest + 1), side="right") - 1
    years = window.edges()
    lived = np.empty((strata, len(years) - 1, len(edges) - 1))
    for year in range(len(years) - 1):
        enters, leaves = spells.ages_within(Window(years[year], years[year + 1]))
        inside = np.flatnonzero(leaves > enters)
        ages = np.concatenate([enters[inside], leaves[inside]])
        lived[:, year] = _lived(spells, inside, ages, bin_of_day[ages.astype(int)], edges, strata)
    return Exposure(edges / DAYS_PER_YEAR, lived)


def exposure_by_period(spells: Spells, strata: int, edges: Ints) -> Floats:
    """`[stratum, period]`, for the periods between these days."""
    days: Floats = np.clip(np.concatenate([spells.since, spells.until]), edges[0], edges[-1])
    bins = np.minimum(np.searchsorted(edges, days, side="right"), len(edges) - 1) - 1
    return _lived(spells, np.arange(len(spells.size)), days, bins, edges, strata)


def _lived(
    spells: Spells, chosen: Ints, times: Floats, bins: Ints, edges: NDArray[Any], strata: int
) -> Floats:
    """Size·years in each bin, from the `times` of all entries followed by all exits."""
    change = np.concatenate([spells.size[chosen], -spells.size[chosen]])
    shape = (strata, len(edges) - 1)
    cells = np.tile(spells.stratum[chosen], 2) * shape[1] + bins
    steps = sum_by(cells, change, math.prod(shape)).reshape(shape)
    partial = sum_by(cells, change * (edges[bins + 1] - times), math.prod(shape))
    widths = np.diff(edges)
    lived = (np.cumsum(steps, axis=1) - steps) * widths + partial.reshape(shape)
    # Sizes that enter and leave cancel only to within rounding.
    noise = 1e-11 * sum_by(spells.stratum[chosen], np.abs(spells.size[chosen]), strata)
    return np.where(lived > noise[:, None] * widths, lived, 0.0) / DAYS_PER_YEAR
