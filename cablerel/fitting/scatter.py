"""How far counts scatter about a fit, and what that does to limits and tests."""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from cablerel.basics.arguments import Floats

Limits: TypeAlias = tuple[float | None, float | None]

_LEAST_EXPECTED = 5.0  # Pearson's statistic is χ² only where each cell expects about this many
REJECTION = 0.05  # a fit's p-value below this is more than chance


@dataclass(frozen=True)
class Scatter:
    """Pearson's χ² over its degrees of freedom, and its p-value. None with too few faults."""

    dispersion: float | None = None
    p_value: float | None = None
    degrees: int = 0

    @property
    def widening(self) -> float:
        """The factor on every variance: the dispersion where it is more than chance, else 1."""
        if self.dispersion is None or self.p_value is None or self.p_value >= REJECTION:
            return 1.0
        return self.dispersion

    @property
    def note(self) -> str:
        if self.widening == 1:
            return ""
        return "The counts stray from the fit more than chance explains, so limits are widened."

    def reach(self, confidence: float) -> float:
        """How many standard errors lie between an estimate and its limit."""
        from scipy.special import ndtri, stdtrit

        tail = (1 - confidence) / 2
        return -float(ndtri(tail) if self.widening == 1 else stdtrit(self.degrees, tail))

    def test(self, statistic: float) -> float:
        """The p-value of a statistic that is χ² with one degree of freedom for Poisson counts."""
        from scipy.special import chdtrc, fdtrc

        scaled = max(statistic, 0.0) / self.widening
        return float(chdtrc(1, scaled) if self.widening == 1 else fdtrc(1, self.degrees, scaled))


def scatter(observed: Floats, expected: Floats, parameters: int) -> Scatter:
    """Pearson's test, with neighbouring cells pooled until each expects five faults."""
    from scipy.special import chdtrc

    starts, filling = [0], 0.0
    for index, mean in enumerate(expected.tolist(), start=1):
        filling += mean
        if filling >= _LEAST_EXPECTED * (1 - 1e-9):
            starts.append(index)
            filling = 0.0
    starts.pop()  # what is left over joins the last pool
    degrees = len(starts) - parameters
    if degrees < 1:
        return Scatter()
    seen, due = np.add.reduceat(observed, starts), np.add.reduceat(expected, starts)
    statistic = float(((seen - due) ** 2 / due).sum())
    return Scatter(statistic / degrees, float(chdtrc(degrees, statistic)), degrees)


def poisson_kernel(observed: Floats | float, expected: Floats | float) -> float:
    """Σ (n ln μ − μ): the log-likelihood of counts, without its factorials."""
    from scipy.special import xlogy

    return float(np.sum(xlogy(observed, expected) - expected))


def log_limits(value: float, variance: float, reach: float) -> Limits:
    """Limits on a positive value from the variance of its logarithm. None where out of range."""
    spread = reach * math.sqrt(max(variance, 0.0))
    if not spread < 300 or not math.isfinite(upper := value * math.exp(spread)):
        return None, None
    return value * math.exp(-spread), upper
