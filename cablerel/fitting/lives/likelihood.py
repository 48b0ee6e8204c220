"""The likelihood of life data, in which a failure may be known only to lie between two ages.

Such an item lived to the lower age, and then adds ln(1 − exp(−D)), with D the rise of H between
the two. A failure before the first inspection has a lower age of 0.
"""

import math
from collections.abc import Callable

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.basics.limits import refuse_above
from cablerel.fitting.lives.data import Lives
from cablerel.fitting.newton import falling_root
from cablerel.fitting.power_law import MAX_EXPONENT, PowerLikelihood, Terms

_MAX_INTERVALS = 100_000
_SURE_LN_RISE = 6.5  # exp(−exp(6.5)) is the least chance of survival that a float can hold


def life_likelihood(lives: Lives) -> PowerLikelihood:
    if lives.upper_ages is not None:
        return _IntervalLikelihood(lives, lives.upper_ages)
    rows = np.flatnonzero(lives.failed)
    fault_counts = None if lives.counts is None else lives.counts[rows]
    return PowerLikelihood(
        lives.ages[rows], lives.entry_ages, lives.ages, lives.counts, fault_counts
    )


def interval_terms(
    lower: Floats, upper: Floats, origin: float
) -> Callable[[Floats | float, float], Floats]:
    """A function of level and beta that gives the six `Terms` (rows) of each interval."""
    uppers, from_new = np.log(upper) - origin, lower == 0
    lower = np.where(from_new, upper / 2, lower)
    with np.errstate(over="ignore"):
        widths = np.minimum(np.log1p((upper - lower) / lower), MAX_EXPONENT)

    def terms(level: Floats | float, beta: float) -> Floats:
        # ln D = level + beta · upper + ln(kept), and its two derivatives by beta.
        kept = np.where(from_new, 1.0, -np.expm1(-beta * widths))
        pull = widths * (1 - kept) / kept
        ln_rise = level + beta * uppers + np.log(kept)
        slope, bend = uppers + pull, -pull * (pull + widths)
        # ln(1 − exp(−D)), and its two derivatives by ln D.
        held = np.clip(ln_rise, -MAX_EXPONENT, _SURE_LN_RISE)
        rise = np.exp(held)
        value = np.log(-np.expm1(-rise)) + np.minimum(ln_rise - held, 0.0)
        first = rise / np.expm1(rise)
        second = first * (1 - rise - first)
        by_beta = second * slope**2 + first * bend
        return np.array([value, first, first * slope, second, second * slope, by_beta])

    return terms


class _IntervalLikelihood(PowerLikelihood):
    def __init__(self, lives: Lives, upper_ages: Floats) -> None:
        between = upper_ages > lives.ages
        exact = lives.failed & ~between
        sizes = lives.sizes
        super().__init__(lives.ages[exact], lives.entry_ages, lives.ages, sizes, sizes[exact])
        # Inspections share their dates, so there are few distinct intervals.
        pairs, which = np.unique(
            lives.ages[between] + 1j * upper_ages[between], return_inverse=True
        )
        cure = "Round their ages, or give failures in short intervals an exact age."
        refuse_above(_MAX_INTERVALS, len(pairs), "The number of different intervals", cure)
        self._sizes = np.bincount(which, sizes[between])
        self._intervals = interval_terms(pairs.real, pairs.imag, self.origin)
        self.faults += float(self._sizes.sum())
        self._may_be_tied = self.origin <= math.log(lives.first_failure)

    def terms(self, level: float, beta: float) -> Terms:
        sums = self._intervals(level, beta) @ self._sizes
        return Terms(*np.add(super().terms(level, beta), sums).tolist())

    def best_level(self, beta: float) -> float:
        def score(level: float) -> tuple[float, float]:
            at = self.terms(level, beta)
            return at.a, at.aa

        # Were each failure at the start of its interval, the level would be this high.
        highest = super().best_level(beta)
        lowest = highest - MAX_EXPONENT
        return min(max(falling_root(score, highest, lowest, highest), lowest), highest)

    def _best_ln_beta(self) -> float:
        return math.inf if self._may_be_tied else super()._best_ln_beta()
