"""The result of a Weibull fit, with its limits on demand."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, amounts, confidence_level, one_of, refuse_rows
from cablerel.basics.errors import CablerelError, NoEstimateError
from cablerel.basics.units import CONFIDENCE
from cablerel.fitting.lives.data import Lives
from cablerel.fitting.lives.gamma_limits import GammaLimits
from cablerel.fitting.lives.weibull_limits import (
    LikelihoodLimits,
    NoFailureLimits,
    Pair,
    WaldLimits,
)
from cablerel.fitting.power_law import PowerLikelihood
from cablerel.models.laws import Weibull

LIMIT_KINDS = ("wald", "likelihood")


@dataclass(frozen=True, eq=False)
class WeibullFit:
    """A fitted law. `covariance` is of (ln beta, ln eta, gamma), with zeros for what was given.

    `notes` name the rows that a rule was applied to. What a method does not give is None.
    Limits are two-sided, of the `kind` "wald" or "likelihood"; an unbounded side is 0 or infinite.
    """

    model: Weibull
    method: str
    faults: int
    suspensions: int
    covariance: Floats | None
    log_likelihood: float | None = None
    r_squared: float | None = None
    adjusted_r_squared: float | None = None
    notes: tuple[str, ...] = ()
    _likelihood: PowerLikelihood | None = field(default=None, repr=False)
    _lives: Lives | None = field(default=None, repr=False)

    def limits(self, confidence: float = CONFIDENCE, kind: str = "wald") -> dict[str, Pair]:
        """The lower and upper limit of each parameter that was fitted, by its name."""
        source = self._source(confidence, kind)
        found = {}
        if not isinstance(source, NoFailureLimits) and self._was_fitted(0):
            found["beta"] = source.beta()
        found["eta"] = source.eta()
        if isinstance(source, GammaLimits):
            found["gamma"] = source.gamma()
        elif isinstance(source, WaldLimits) and self._was_fitted(2) and self._lives:
            found["gamma"] = source.gamma(self._lives.first_failure)
        return found

    def quantile_limits(
        self, probabilities: ArrayLike, confidence: float = CONFIDENCE, kind: str = "wald"
    ) -> tuple[Floats, Floats]:
        """Limits on the ages by which these shares have failed: 0.1 is the B10 life."""
        shares, source = checked_shares(probabilities), self._source(confidence, kind)
        return sides([source.age(math.log(-math.log1p(-p))) for p in shares.flat], shares)

    def cdf_limits(
        self, ages: ArrayLike, confidence: float = CONFIDENCE, kind: str = "wald"
    ) -> tuple[Floats, Floats]:
        """Limits on the chance of failing by each age."""
        t, gamma = amounts("ages", ages), self.model.gamma
        if self._was_fitted(2):
            problem = f"is not above the fitted gamma, and has no limits. Give more than {gamma:g}."
            refuse_rows("ages", (t > 0) & (t <= gamma), t, problem)
        source = self._source(confidence, kind)
        none = (-math.inf, -math.inf)
        pairs = [source.ln_hazard(age) if age > gamma else none for age in t.ravel().tolist()]
        lower, upper = sides(pairs, t)
        with np.errstate(over="ignore"):
            return -np.expm1(-np.exp(lower)), -np.expm1(-np.exp(upper))

    def _was_fitted(self, parameter: int) -> bool:
        return self.covariance is not None and bool(self.covariance[parameter, parameter])

    def _source(
        self, confidence: float, kind: str
    ) -> WaldLimits | LikelihoodLimits | GammaLimits | NoFailureLimits:
        level, kind = confidence_level(confidence), one_of("limits", kind, LIMIT_KINDS)
        if not self.faults:
            return NoFailureLimits(self.model, level)
        if self.covariance is None:
            raise NoEstimateError(
                "A rank regression with a fitted gamma has no limits. Use the method mle."
            )
        wald = WaldLimits(self.model, self.covariance, level)
        if kind == "wald":
            return wald
        if self._likelihood is None or self.log_likelihood is None:
            raise CablerelError(
                "Likelihood limits need the method mle, with no factors. Use the limits wald here."
            )
        if self._was_fitted(2) and self._lives:
            beta = None if self._was_fitted(0) else self.model.beta
            return GammaLimits(self._lives, self.model.gamma, beta, self.log_likelihood, level)
        return LikelihoodLimits(wald, self._likelihood, self.log_likelihood)


def checked_shares(probabilities: ArrayLike) -> Floats:
    shares = amounts("probabilities", probabilities)
    problem = "is not between 0 and 1. Give 10% as 0.1."
    refuse_rows("probabilities", (shares == 0) | (shares >= 1), shares, problem)
    return shares


def sides(pairs: list[Pair], like: Floats) -> tuple[Floats, Floats]:
    lower, upper = np.array(pairs).T.reshape(2, *like.shape)
    return lower, upper
