"""Lives as weighted points on a law's scale x, and their likelihood.

    log L = Σ ln f(failure) + Σ ln S(last seen working) − Σ ln S(entry)
          + Σ ln(1 − S(upper) / S(lower))

A sample can be boiled down to a few points, so that a search costs the same at any size.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.basics.errors import NoEstimateError
from cablerel.basics.grouping import sum_by
from cablerel.fitting.lives.data import Lives
from cablerel.fitting.lives.laws.terms import Form, Term

_LN_NEW = -1e6  # stands for ln 0
_CHUNK = 8192  # points worked on at once, to stay in the processor's cache
_MOST_CANCELLED = 1e7  # an item's ln S at its entry, past which rounding drowns the likelihood


class Points(NamedTuple):
    x: Floats
    weights: Floats


class Height(NamedTuple):
    """For each set of parameters, log L with its first and second derivatives."""

    value: Floats
    slope: Floats
    bend: Floats


@dataclass(frozen=True)
class Sample:
    """x is ln t where `unit` is None, and t / `unit` otherwise. Entries have negative weights.

    `intervals` has a row of lower and a row of upper ends. `offset` turns a density in x into one
    in t.
    """

    failures: Points
    survivals: Points
    intervals: Points
    unit: float | None
    offset: float

    @classmethod
    def of(cls, lives: Lives, logarithmic: bool) -> Self:
        ages, sizes = lives.ages, lives.sizes
        uppers = ages if lives.upper_ages is None else lives.upper_ages
        entries = np.zeros(1) if lives.entry_ages is None else lives.entry_ages
        if not lives.faults:
            raise NoEstimateError(
                "There are no failures, so no law can be fitted. Fit a Weibull law with a fixed "
                "beta (Weibayes)."
            )
        if not (sizes * (uppers - entries)).any():
            raise NoEstimateError(
                "No time in service was observed, so there is nothing to fit. "
                "Give ages above 0 and above their entry ages."
            )
        unit = None if logarithmic else float(uppers[sizes > 0].max())
        exact = lives.failed & (uppers == ages)
        working, between = ~exact & (sizes > 0), lives.failed & ~exact
        t, weights = [ages[working]], [sizes[working]]
        if lives.entry_ages is None:
            t, weights = [*t, entries], [*weights, -sizes.sum(keepdims=True)]
        else:
            t, weights = [*t, entries[sizes > 0]], [*weights, -sizes[sizes > 0]]
        seen = Points(np.concatenate(t), np.concatenate(weights))
        if logarithmic and not seen.x.all():  # S(0) is 1. A normal law is divided by its S(0).
            seen = Points(seen.x[seen.x > 0], seen.weights[seen.x > 0])
        pairs, which = np.unique(ages[between] + 1j * uppers[between], return_inverse=True)
        failures = Points(on_scale(ages[exact], unit), sizes[exact])
        return cls(
            failures,
            Points(on_scale(seen.x, unit), seen.weights),
            Points(
                on_scale(np.array([pairs.real, pairs.imag]), unit), sum_by(which, sizes[between])
            ),
            unit,
            -float((failures.weights * (failures.x if unit is None else math.log(unit))).sum()),
        )

    @cached_property
    def placed_failures(self) -> Points:
        """All failures in order, with one in an interval placed at its middle."""
        lower, upper = self.intervals.x
        middles = (np.where(lower == _LN_NEW, upper - 2, lower) + upper) / 2
        x = np.concatenate([self.failures.x, middles])
        weights = np.concatenate([self.failures.weights, self.intervals.weights])
        return Points(np.sort(x), weights[np.argsort(x)])

    def boiled(self, size: int) -> Self:
        """At most `size` points of each kind: those in one narrow cell move to their mean, so that
        a tie stays a tie."""
        every = np.concatenate([self.failures.x, self.survivals.x])
        if len(every) <= size or not np.ptp(every):
            return self._on(self.failures, self.survivals, size)
        cells = ((every - every.min()) * ((size - 1) / np.ptp(every))).astype(np.int64)
        knots = sum_by(cells, every, size) / np.maximum(np.bincount(cells, minlength=size), 1)
        first = len(self.failures.x)
        failures = _filled(knots, sum_by(cells[:first], self.failures.weights, size))
        survivals = _filled(knots, sum_by(cells[first:], self.survivals.weights, size))
        return self._on(failures, survivals, size)

    def coarse(self, size: int) -> Self:
        """About `size` knots, which crowd where the failures do. Each point is shared between the
        two beside it, which keeps short spells of service at their length."""
        knots = np.union1d(self.failures.x, self.survivals.x)
        if len(knots) <= size:
            return self._on(self.failures, self.survivals, size)
        x, weights = self.placed_failures
        ranks = np.linspace(0, weights.sum(), size * 2 // 3)
        crowded = x[np.searchsorted(np.cumsum(weights), ranks).clip(max=len(x) - 1)]
        knots = np.union1d(np.linspace(knots[0], knots[-1], size // 3), crowded)
        return self._on(_shared(knots, self.failures), _shared(knots, self.survivals), size)

    def _on(self, failures: Points, survivals: Points, size: int) -> Self:
        """The sample with these points, and at most `size` intervals: itself, if all are kept."""
        intervals = _thinned(self.intervals, size)
        if failures is self.failures and intervals is self.intervals:
            return self
        return replace(self, failures=failures, survivals=survivals, intervals=intervals)

    def height(self, form: Form, sets: Floats) -> Height:
        """log L of each set of parameters, and −∞ where it cannot be worked out."""

        def in_interval(sets: Floats, ends: Floats) -> Term:
            return (form.ln_survival(sets, ends[1]) + -form.ln_survival(sets, ends[0])).complement()

        value, slope = np.full(len(sets), self.offset), np.zeros(sets.shape)
        bend = np.zeros((*sets.shape, form.size))
        for term_of, (x, weights) in (
            (form.ln_density, self.failures),
            (form.ln_survival, self.survivals),
            (in_interval, self.intervals),
        ):
            for start in range(0, len(weights), _CHUNK):
                part = slice(start, start + _CHUNK)
                term = term_of(sets, x[..., part])
                value += term.value @ weights[part]
                value[term.value.min(1) < -_MOST_CANCELLED] = -np.inf
                slope += term.slope @ weights[part]
                bend += term.bend(np.broadcast_to(weights[part], term.value.shape))
        sound = np.isfinite(value + slope.sum(1) + bend.sum((1, 2)))
        slope[~sound] = bend[~sound] = 0.0
        return Height(np.where(sound, value, -np.inf), slope, bend)


def on_scale(ages: Floats, unit: float | None) -> Floats:
    with np.errstate(divide="ignore"):
        return np.maximum(np.log(ages), _LN_NEW) if unit is None else ages / unit


def _filled(knots: Floats, totals: Floats) -> Points:
    return Points(knots[totals != 0], totals[totals != 0])


def _shared(knots: Floats, points: Points) -> Points:
    places = np.interp(points.x, knots, np.arange(len(knots)))
    below = np.minimum(places.astype(np.int64), len(knots) - 2)
    upward = sum_by(below, points.weights * (places - below), len(knots))
    return _filled(knots, sum_by(below, points.weights, len(knots)) - upward + np.roll(upward, 1))


def _thinned(intervals: Points, size: int) -> Points:
    """At most `size` intervals, picked at even steps through the items that they hold."""
    if len(intervals.weights) <= size:
        return intervals
    totals = np.cumsum(intervals.weights)
    steps = (np.arange(size) + 0.5) * totals[-1] / size
    picked, times = np.unique(np.searchsorted(totals, steps), return_counts=True)
    return Points(intervals.x[:, picked], times * totals[-1] / size)
