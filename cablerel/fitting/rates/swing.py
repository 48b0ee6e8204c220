"""The swing from year to year: a factor with mean 1 that all of one year's faults share."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from cablerel.basics.arguments import Floats

_FEWEST_YEARS = 3


@dataclass(frozen=True)
class Swing:
    """A year's count has the variance mean + `variance` · mean². `years` gave the estimate."""

    variance: float
    years: int

    @property
    def measured(self) -> bool:
        return self.years >= _FEWEST_YEARS

    def widened(self, confidence: float) -> float:
        """The variance, raised as Student's t asks for an estimate from few years."""
        return self.variance and self.variance * _few_years_factor(self.years, confidence)


def _few_years_factor(years: int, confidence: float) -> float:
    """The factor on a variance from so few years, with which normal limits become Student's."""
    level = (1 + confidence) / 2
    return (stdtrit(years - 1, level) / ndtri(level)) ** 2


def yearly_swing(observed: Floats, expected: Floats, parameters: int = 1) -> Swing:
    """By the method of moments, from the excess of Pearson's statistic."""
    seen = expected > 0
    counts, means, years = observed[seen], expected[seen], int(seen.sum())
    if years < _FEWEST_YEARS:
        return Swing(0.0, years)
    excess = ((counts - means) ** 2 / means).sum() - (years - parameters)
    excess *= (years - 1) / (years - parameters)
    return Swing(max(float(excess / (means.sum() - means @ means / means.sum())), 0.0), years)


def swing_between_neighbours(counts: Floats) -> float:
    """The same variance from the steps between years, which a trend hardly touches."""
    means = (counts[1:] + counts[:-1]) / 2 + 0.1
    return max(float(((np.diff(counts) ** 2 / 2 - means) / means).sum() / max(means.sum(), 1)), 0.0)
