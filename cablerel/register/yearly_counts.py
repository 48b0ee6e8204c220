"""Faults and exposure by stratum and calendar year, with the unplaced faults shared out."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.register.exposure import Exposure, exposure_by_age
from cablerel.register.faults import STREAMS, Faults
from cablerel.register.history import AssetHistory
from cablerel.register.unplaced import share_out
from cablerel.register.window import Window


@dataclass(frozen=True)
class YearlyCounts:
    """`placed`, `corrected` and `placed_share` are indexed by stream, stratum and year."""

    window: Window
    faults: Faults
    exposure: Exposure
    placed: Floats
    corrected: Floats
    placed_share: Floats

    @cached_property
    def lived(self) -> Floats:
        """Exposure by stratum and year."""
        return self.exposure.lived.sum(axis=2)

    def by_age(self, stream: int, stratum: int, edges: Floats) -> tuple[Floats, Floats, Floats]:
        """In bins of whole years: placed faults, exposure, and the share of faults placed."""
        chosen = (self.faults.stream == stream) & (self.faults.stratum == stratum)
        counts = np.histogram(self.faults.age[chosen] / DAYS_PER_YEAR, edges)[0].astype(float)
        lived, ages = self.exposure.lived[stratum], self.exposure.middles
        exposure = np.histogram(ages, edges, weights=lived.sum(axis=0))[0]
        seen = np.histogram(ages, edges, weights=self.placed_share[stream, stratum] @ lived)[0]
        return counts, exposure, np.divide(seen, exposure, np.ones(len(seen)), where=exposure > 0)

    def age_range(self, stratum: int, low: float, high: float) -> tuple[float, float]:
        """The ages below which these two shares of a stratum's exposure lie."""
        lived = np.cumsum(self.exposure.lived[stratum].sum(axis=0))
        first, last = self.exposure.middles[
            np.searchsorted(lived, lived[-1] * np.array([low, high]))
        ]
        return float(first), float(last)

    def age_edges(self, width: float) -> Floats:
        """Bins of `width` years that hold all the exposure and all the faults."""
        lived = self.exposure.middles[self.exposure.lived.any(axis=(0, 1))]
        oldest = np.nanmax(np.concatenate([lived, self.faults.age / DAYS_PER_YEAR, [0.0]]))
        return width * np.arange(oldest // width + 2)


def history_exposure(history: AssetHistory, window: Window) -> Exposure:
    return exposure_by_age(history.cohorts[0], len(history.strata), window)


def count_by_year(history: AssetHistory, exposure: Exposure, window: Window) -> YearlyCounts:
    """`exposure` may run on past the window's end, by whole calendar years."""
    edges = window.edges()
    exposure = Exposure(exposure.edges, exposure.lived[:, : len(edges) - 1])
    faults = history.faults[history.faults.day < window.stop]
    counts = count_by_period(history, faults, edges, exposure.lived.sum(axis=(1, 2)))
    return YearlyCounts(window, faults, exposure, *counts)


def count_by_period(
    history: AssetHistory, faults: Faults, edges: Ints, lived: Floats
) -> tuple[Floats, Floats, Floats]:
    """Placed faults, corrected faults and the share placed, by stream, stratum and period."""
    period = np.searchsorted(edges, faults.day, side="right") - 1
    known = faults.stratum >= 0
    placed = _count(
        faults.stream, faults.stratum, period, known, len(history.strata), len(edges) - 1
    )
    groups = history.groups
    loose = _count(
        faults.stream, faults.group, period, ~known, len(groups.candidates), len(edges) - 1
    )
    loose *= groups.kept_share[:, None]
    anonymous = ~history.is_dated & (history.faults.asset < 0).all()
    candidates = groups.candidates & (lived > 0)
    # Faults still count where none of the assets that they could be on was in service.
    candidates[groups.candidates.any(axis=1) & ~candidates.any(axis=1)] = lived > 0
    corrected, share = np.empty((2, *placed.shape))
    for stream in STREAMS:
        pending = [
            (strata, unplaced)
            for strata, unplaced in zip(candidates, loose[stream], strict=True)
            if unplaced.any() and strata.any()
        ]
        correction = share_out(placed[stream], pending, lived, anonymous)
        corrected[stream], share[stream] = correction.faults, correction.placed_share
    return placed, corrected, share


def _count(stream: Ints, row: Ints, period: Ints, chosen: Flags, rows: int, periods: int) -> Floats:
    cells = ((stream * rows + row) * periods + period)[chosen]
    counts = np.bincount(cells, minlength=len(STREAMS) * rows * periods)
    return counts.reshape(len(STREAMS), rows, periods).astype(float)
