"""Life laws. SciPy is imported on use, to keep the first formula call quick."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from cablerel.basics.arguments import Floats, column, not_negative, positive, refuse_rows, share
from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import refuse_above
from cablerel.models.life_model import LifeModel

_MAX_MIX_PARTS = 20


@dataclass(frozen=True)
class Weibull(LifeModel):
    """H(t) = ((t − gamma) / eta)^beta, and 0 before gamma."""

    beta: float
    eta: float
    gamma: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._keep("beta", positive("beta", self.beta))
        self._keep("eta", positive("eta", self.eta))
        self._keep("gamma", not_negative("gamma", self.gamma))

    def _law_cumulative_hazard(self, ages: Floats) -> Floats:
        return (np.maximum(ages - self.gamma, 0.0) / self.eta) ** self.beta

    def _law_hazard(self, ages: Floats) -> Floats:
        rate = self.beta / self.eta * ((ages - self.gamma) / self.eta) ** (self.beta - 1)
        return np.where(ages < self.gamma, 0.0, rate) if self.gamma else rate

    def _law_inverse(self, targets: Floats) -> Floats:
        return self.gamma + self.eta * targets ** (1 / self.beta)

    def _stretched(self, factor: float) -> Self:
        return replace(self, eta=self.eta * factor, gamma=self.gamma * factor)

    def _multiplied(self, factor: float) -> Self:
        return replace(self, eta=self._eta_for(factor))

    def _eta_for(self, factor: float) -> float:
        with np.errstate(all="ignore"):
            return float(self.eta * np.float64(factor) ** (-1 / self.beta))

    def _moments(self) -> tuple[float, float]:
        from scipy.special import gamma

        eta = self._eta_for(self.hazard_factor)
        first, second = gamma(1 + 1 / self.beta), gamma(1 + 2 / self.beta)
        return float(self.gamma + eta * first), float(eta * np.sqrt(max(second - first**2, 0.0)))


@dataclass(frozen=True)
class LinearHazard(LifeModel):
    """h(t) = intercept + slope · t: a constant plus a Rayleigh part with eta = √(2 / slope)."""

    intercept: float
    slope: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._keep("intercept", not_negative("intercept", self.intercept))
        self._keep("slope", not_negative("slope", self.slope))
        if self.intercept == self.slope == 0:
            raise CablerelError("intercept and slope are both 0: nothing fails. Raise one of them.")

    def _law_cumulative_hazard(self, ages: Floats) -> Floats:
        return ages * (self.intercept + self.slope * ages / 2)

    def _law_hazard(self, ages: Floats) -> Floats:
        return self.intercept + self.slope * ages

    def _law_inverse(self, targets: Floats) -> Floats:
        root = np.hypot(self.intercept, np.sqrt(2 * self.slope * targets))
        return np.where(targets > 0, 2 * targets / (self.intercept + root), 0.0)

    def _stretched(self, factor: float) -> Self:
        return replace(self, intercept=self.intercept / factor, slope=self.slope / factor / factor)

    def _multiplied(self, factor: float) -> Self:
        return replace(self, intercept=self.intercept * factor, slope=self.slope * factor)


@dataclass(frozen=True)
class Lognormal(LifeModel):
    """ln(life) is normal, with mean ln(median) and standard deviation sigma."""

    median: float
    sigma: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._keep("median", positive("median", self.median))
        self._keep("sigma", positive("sigma", self.sigma))

    def _scores(self, ages: Floats) -> Floats:
        return (np.log(ages) - math.log(self.median)) / self.sigma

    def _law_cumulative_hazard(self, ages: Floats) -> Floats:
        from scipy.special import log_ndtr

        return np.abs(log_ndtr(-self._scores(ages)))

    def _law_hazard(self, ages: Floats) -> Floats:
        from scipy.special import erfcx

        rate = math.sqrt(2 / math.pi) / erfcx(self._scores(ages) / math.sqrt(2))
        return np.where(ages > 0, rate / self.sigma / ages, 0.0)

    def _law_inverse(self, targets: Floats) -> Floats:
        from scipy.special import ndtri_exp

        return self.median * np.exp(-self.sigma * ndtri_exp(-targets))

    def _stretched(self, factor: float) -> Self:
        return replace(self, median=self.median * factor)


def one_a_part(name: str, values: Sequence[float]) -> Floats:
    found = column(name, values)
    refuse_above(_MAX_MIX_PARTS, len(found), f"The number of {name}", "Give one for each part.")
    return found


def mix_weights(given: Sequence[float], parts: int) -> Floats:
    weights = column("weights", given, parts) if np.size(given) else np.full(parts, 1 / parts)
    if abs(weights.sum() - 1) > 1e-6:
        raise CablerelError(f"weights add up to {weights.sum():g}. Make them add up to 1.")
    return weights


@dataclass(frozen=True)
class NormalMix(LifeModel):
    """A weighted mixture of normal lives, given that life is positive. No weights: equal ones."""

    means: Sequence[float]
    deviations: Sequence[float]
    weights: Sequence[float] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        means = one_a_part("means", self.means)
        parts = len(means)
        deviations = column("deviations", self.deviations, parts)
        refuse_rows("deviations", deviations == 0, deviations, "has no spread. Give more than 0.")
        weights = mix_weights(self.weights, parts)
        for name, values in (("means", means), ("deviations", deviations), ("weights", weights)):
            self._keep(name, tuple(values.tolist()))

    def _scores(self, ages: Floats) -> Floats:
        return (np.asarray(ages)[..., None] - np.array(self.means)) / np.array(self.deviations)

    def _log_survival(self, ages: Floats) -> Floats:
        from scipy.special import log_ndtr, ndtr

        scores, weights = self._scores(ages), np.array(self.weights) / sum(self.weights)
        failed = ndtr(scores) @ weights
        # Each form keeps its digits in one tail only.
        late = np.logaddexp.reduce(np.log(weights) + log_ndtr(-scores), axis=-1)
        return np.where(failed < 0.5, np.log1p(-failed), late)

    def _law_cumulative_hazard(self, ages: Floats) -> Floats:
        return self._log_survival(np.zeros(())) - self._log_survival(ages)

    def _law_hazard(self, ages: Floats) -> Floats:
        peaks = np.array(self.weights) / np.array(self.deviations) / math.sqrt(2 * math.pi)
        log_density = np.logaddexp.reduce(np.log(peaks) - self._scores(ages) ** 2 / 2, axis=-1)
        return np.exp(log_density - self._log_survival(ages))

    def _stretched(self, factor: float) -> Self:
        return replace(
            self,
            means=[mean * factor for mean in self.means],
            deviations=[deviation * factor for deviation in self.deviations],
        )


@dataclass(frozen=True)
class WearShock(LifeModel):
    """F(t) = wear_share · t / wear_life + (1 − wear_share) · (1 − exp(−t / shock_life)).

    Life ends where F reaches 1, a little after wear_life.
    """

    wear_share: float
    shock_life: float
    wear_life: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._keep("wear_share", share("wear_share", self.wear_share))
        self._keep("shock_life", positive("shock_life", self.shock_life))
        self._keep("wear_life", positive("wear_life", self.wear_life))

    @property
    def end_of_life(self) -> float:
        """The age at which F reaches 1; infinite with no wear."""
        return float(self._age_at(np.array(np.inf))) if self.wear_share else math.inf

    def _law_survival(self, ages: Floats) -> Floats:
        wear = self.wear_share * (1 - ages / self.wear_life)
        return np.maximum(wear + (1 - self.wear_share) * np.exp(-ages / self.shock_life), 0.0)

    def _law_cumulative_hazard(self, ages: Floats) -> Floats:
        if not self.wear_share:
            return ages / self.shock_life
        shocks = (1 - self.wear_share) * -np.expm1(-ages / self.shock_life)
        failed = self.wear_share * ages / self.wear_life + shocks
        return np.where(failed < 0.5, -np.log1p(-failed), -np.log(self._law_survival(ages)))

    def _law_hazard(self, ages: Floats) -> Floats:
        if not self.wear_share:
            return np.full(np.shape(ages), 1 / self.shock_life)
        shocks = (1 - self.wear_share) / self.shock_life * np.exp(-ages / self.shock_life)
        return (self.wear_share / self.wear_life + shocks) / self._law_survival(ages)

    def _stretched(self, factor: float) -> Self:
        return replace(self, shock_life=self.shock_life * factor, wear_life=self.wear_life * factor)
