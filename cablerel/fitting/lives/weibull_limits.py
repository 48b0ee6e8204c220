"""Confidence limits of a Weibull fit. Each kind gives them on beta, on an age and on ln H.

All work in logarithms, so that ages stay positive and probabilities inside [0, 1]. A side that
the data do not bound is 0 or infinite.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist
from typing import TypeAlias

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.fitting.newton import falling_root
from cablerel.fitting.power_law import LN_BETA_RANGE, MAX_EXPONENT, PowerLikelihood, Terms
from cablerel.models.laws import Weibull

Pair: TypeAlias = tuple[float, float]


def _exp(power: float) -> float:
    return math.exp(power) if power < MAX_EXPONENT else math.inf


@dataclass(frozen=True)
class WaldLimits:
    """From the covariance of (ln beta, ln eta, gamma), by the delta method."""

    model: Weibull
    covariance: Floats
    confidence: float

    def margin(self, *gradient: float) -> float:
        slopes = np.array(gradient)
        deviation = math.sqrt(max(slopes @ self.covariance @ slopes, 0.0))
        return -NormalDist().inv_cdf((1 - self.confidence) / 2) * deviation

    def beta(self) -> Pair:
        factor = _exp(self.margin(1, 0, 0))
        return self.model.beta / factor, self.model.beta * factor

    def eta(self) -> Pair:
        factor = _exp(self.margin(0, 1, 0))
        return self.model.eta / factor, self.model.eta * factor

    def gamma(self, first_failure: float) -> Pair:
        """On the logarithm of the gap to the first failure, which gamma cannot pass."""
        gap = first_failure - self.model.gamma
        factor = _exp(self.margin(0, 0, 1 / gap))
        return max(first_failure - gap * factor, 0.0), first_failure - gap / factor

    def age(self, ln_hazard: float) -> Pair:
        """Limits on the age at which ln H has this value."""
        beta, gamma = self.model.beta, self.model.gamma
        beyond = self.model.eta * _exp(ln_hazard / beta)
        if not self.covariance[2, 2]:
            factor = _exp(self.margin(-ln_hazard / beta, 1, 0))
            return gamma + beyond / factor, gamma + beyond * factor
        age = gamma + beyond  # a fitted gamma is uncertain too, so it is no floor
        factor = _exp(self.margin(-ln_hazard / beta * beyond, beyond, 1) / age)
        return age / factor, age * factor

    def ln_hazard(self, age: float) -> Pair:
        beta, beyond = self.model.beta, age - self.model.gamma
        centre = _ln_hazard(self.model, age)
        margin = self.margin(centre, -beta, -beta / beyond if self.covariance[2, 2] else 0.0)
        return centre - margin, centre + margin


@dataclass(frozen=True)
class LikelihoodLimits:
    """Where the profile likelihood falls χ²(1) / 2 below its peak. Wald's are the first guess."""

    wald: WaldLimits
    likelihood: PowerLikelihood
    peak: float

    def beta(self) -> Pair:
        def profile(ln_beta: float) -> Pair:
            at = self.likelihood.profile(math.exp(ln_beta))
            return at.value, math.exp(ln_beta) * at.b

        centre, margin = math.log(self.wald.model.beta), self.wald.margin(1, 0, 0)
        lower, upper = self._crossings(profile, centre, margin, LN_BETA_RANGE)
        return _exp(lower), _exp(upper)

    def eta(self) -> Pair:
        return self._beyond_gamma(0.0)

    def age(self, ln_hazard: float) -> Pair:
        lower, upper = self._beyond_gamma(ln_hazard)
        return self.wald.model.gamma + lower, self.wald.model.gamma + upper

    def _beyond_gamma(self, ln_hazard: float) -> Pair:
        def profile(ln_age: float) -> Pair:
            beta, at = self._best_through(ln_age, ln_hazard)
            return at.value, -beta * at.a

        model = self.wald.model
        centre = math.log(model.eta) + ln_hazard / model.beta
        lower, upper = self._crossings(
            profile, centre, self.wald.margin(-ln_hazard / model.beta, 1, 0)
        )
        return _exp(lower), _exp(upper)

    def ln_hazard(self, age: float) -> Pair:
        def profile(ln_hazard: float) -> Pair:
            _, at = self._best_through(math.log(age - self.wald.model.gamma), ln_hazard)
            return at.value, at.a

        lower, upper = self.wald.ln_hazard(age)
        return self._crossings(profile, (lower + upper) / 2, (upper - lower) / 2)

    def _best_through(self, ln_age: float, ln_hazard: float) -> tuple[float, Terms]:
        """The most likely of the laws that have this ln H at this age."""
        u = ln_age - self.likelihood.origin

        def score(ln_beta: float) -> Pair:
            beta = math.exp(ln_beta)
            at = self.likelihood.terms(ln_hazard - beta * u, beta)
            return at.b - u * at.a, beta * (at.bb - 2 * u * at.ab + u * u * at.aa)

        beta = self.wald.model.beta
        if self.wald.covariance[0, 0]:
            low, high = LN_BETA_RANGE
            beta = math.exp(min(max(falling_root(score, math.log(beta), low, high), low), high))
        return beta, self.likelihood.terms(ln_hazard - beta * u, beta)

    def _crossings(
        self,
        profile: Callable[[float], Pair],
        centre: float,
        margin: float,
        span: Pair = (-MAX_EXPONENT, MAX_EXPONENT),
    ) -> Pair:
        cut = self.peak - NormalDist().inv_cdf((1 - self.wald.confidence) / 2) ** 2 / 2

        def crossing(side: int, edge: float) -> float:
            def excess(distance: float) -> Pair:
                value, slope = profile(centre + side * distance)
                return value - cut, side * slope

            reach = max(side * (edge - centre), 0.0)
            return centre + side * max(falling_root(excess, margin, 0.0, reach), 0.0)

        return crossing(-1, span[0]), crossing(1, span[1])


@dataclass(frozen=True)
class NoFailureLimits:
    """For a law set so that it expects one failure where none came: up to −ln(α/2) could be."""

    model: Weibull
    confidence: float

    @property
    def _ln_most(self) -> float:
        return math.log(-math.log((1 - self.confidence) / 2))

    def eta(self) -> Pair:
        return self.model.eta * _exp(-self._ln_most / self.model.beta), math.inf

    def age(self, ln_hazard: float) -> Pair:
        return self.model.gamma + self.eta()[0] * _exp(ln_hazard / self.model.beta), math.inf

    def ln_hazard(self, age: float) -> Pair:
        return -math.inf, _ln_hazard(self.model, age) + self._ln_most


def _ln_hazard(model: Weibull, age: float) -> float:
    return model.beta * (math.log(age - model.gamma) - math.log(model.eta))
