"""A family's fault rate as a power of age, fitted to exposure in narrow bins.

    ln h(t) = level + (beta − 1) · ln t,   for one km or one joint, in years

This is a Weibull law, in the form whose errors are nearest to normal.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import ndtri, xlogy

from cablerel.basics.arguments import Floats
from cablerel.basics.errors import NoEstimateError
from cablerel.fitting.power_law import MAX_EXPONENT, fit_power_law

FEWEST_FAULTS = 10
_BETA_RANGE = (0.05, 50.0)  # outside it, eta is beyond any age and means nothing


@dataclass(frozen=True)
class AgeLaw:
    """`covariance` is of (level, beta). With no faults at all, `factor` is 0."""

    beta: float
    factor: float  # e to the level
    covariance: Floats = field(default_factory=lambda: np.zeros((2, 2)))

    def cumulative(self, ages: Floats) -> Floats:
        return self.factor / self.beta * ages**self.beta

    def in_bins(self, edges: Floats) -> Floats:
        """The mean rate in each bin."""
        return np.diff(self.cumulative(edges)) / np.diff(edges)

    def scores(self, enters: Floats, leaves: Floats) -> Floats:
        """For each span, the expected faults and their derivative by beta."""
        early, late = self.cumulative(enters), self.cumulative(leaves)
        by_beta = xlogy(late, leaves) - xlogy(early, enters) - (late - early) / self.beta
        return np.stack([late - early, by_beta])

    def with_total(self, faults: float, edges: Floats, exposure: Floats) -> "AgeLaw":
        """The law of this shape that expects `faults` in this exposure."""
        expected = AgeLaw(self.beta, 1.0).in_bins(edges) @ exposure
        return replace(self, factor=float(faults / expected) if expected > 0 else 0.0)

    def ln_eta(self, size: float) -> float:
        return math.log(self.beta / (self.factor * size)) / self.beta

    def eta(self, size: float) -> float:
        """The Weibull scale for `size` km or joints."""
        return _exp(self.ln_eta(size))

    def limits(self, size: float, confidence: float) -> tuple[float, float, float, float]:
        """Wald limits on the logarithms: beta's lower and upper, then eta's."""
        reach, ln_eta = ndtri((1 + confidence) / 2), self.ln_eta(size)
        gradient = np.array([-1.0, 1 / self.beta - ln_eta]) / self.beta
        of_eta = reach * math.sqrt(max(gradient @ self.covariance @ gradient, 0.0))
        of_beta = _exp(reach * self.beta_error / self.beta)
        betas = self.beta / of_beta, self.beta * of_beta
        return *betas, _exp(ln_eta - of_eta), _exp(ln_eta + of_eta)

    @property
    def beta_error(self) -> float:
        return math.sqrt(self.covariance[1, 1])


def _exp(power: float) -> float:
    return math.exp(min(max(power, -MAX_EXPONENT), MAX_EXPONENT))


def fit_age_law(fault_ages: Floats, edges: Floats, exposure: Floats) -> AgeLaw | None:
    """The most likely law, with the covariance of chance alone. None where the data give none."""
    if len(fault_ages) < FEWEST_FAULTS:
        return None
    try:
        beta = fit_power_law(fault_ages, edges[:-1], edges[1:], exposure / np.diff(edges)).beta
    except NoEstimateError:
        return None
    if not _BETA_RANGE[0] <= beta <= _BETA_RANGE[1]:
        return None
    law = AgeLaw(beta, 1.0).with_total(len(fault_ages), edges, exposure)
    centre, spread = _log_age_moments(law, edges, exposure)
    if spread < 1e-12:
        return None
    variance = 1 / len(fault_ages)
    return replace(law, covariance=_centred_covariance(centre, variance, variance / spread))


def _log_age_moments(law: AgeLaw, edges: Floats, exposure: Floats) -> tuple[float, float]:
    """The mean and variance of ln age, among the faults that a law of this shape expects."""
    weights = AgeLaw(law.beta, 1.0).in_bins(edges) * exposure
    if not weights.any():
        return 0.0, 0.0
    logs = np.log((edges[:-1] + edges[1:]) / 2)
    centre = np.average(logs, weights=weights)
    return float(centre), float(np.average((logs - centre) ** 2, weights=weights))


def _centred_covariance(centre: float, level_variance: float, beta_variance: float) -> Floats:
    """Of (level, beta), where beta is independent of the rate at the ln age `centre`."""
    lever = np.array([-centre, 1.0])
    return np.diag([level_variance, 0.0]) + beta_variance * np.outer(lever, lever)
