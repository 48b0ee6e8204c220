"""The result of a fit of lives by any law, with its limits on demand."""

import math
from dataclasses import dataclass, field
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, amounts, confidence_level, one_of
from cablerel.basics.errors import CablerelError
from cablerel.basics.units import CONFIDENCE
from cablerel.fitting.doubt import moved, scales, variance
from cablerel.fitting.lives.laws.climb import Summit, climb
from cablerel.fitting.lives.laws.region import Region
from cablerel.fitting.lives.laws.sample import Sample, on_scale
from cablerel.fitting.lives.laws.terms import Form
from cablerel.fitting.lives.weibull_fit import LIMIT_KINDS, checked_shares, sides
from cablerel.fitting.lives.weibull_limits import Pair
from cablerel.models.life_model import LifeModel
from cablerel.models.parameters import parameters_of

_STEP = 1e-4  # standard errors
_ENOUGH_FOR_WALD, _ENOUGH_FOR_TWO_PARTS = 20, 1000  # failures
_MOST_POINTS = 16_384  # of the sample on which likelihood limits are sought


@dataclass(frozen=True)
class Climbed:
    """What likelihood limits need. The model's parameter i is `factors[i]` × that at `order[i]`."""

    sample: Sample
    form: Form
    peak: Summit
    order: list[int]
    factors: Floats


@dataclass(frozen=True, eq=False)
class LifeFit:
    """A law fitted by maximum likelihood. It is not `supported` where one part would do for two.

    `covariance` is of the parameters in the order of the model's block, with a mixture's first
    weight last: of a mean itself, of the weight's logit, and of the logarithms of the others.
    Limits are two-sided, of the `kind` "wald" or "likelihood"; an unbounded side is 0 or infinite.
    Left out, the kind is `default_limits`.
    """

    model: LifeModel
    faults: int
    suspensions: int
    covariance: Floats
    log_likelihood: float
    supported: bool = True
    notes: tuple[str, ...] = ()
    _climbed: Climbed | None = field(default=None, repr=False)

    @property
    def default_limits(self) -> str:
        """The kind "likelihood" where failures are too few for Wald's limits, and else "wald"."""
        if self._climbed is None or not self.supported:
            return "wald"
        enough = _ENOUGH_FOR_TWO_PARTS if self._climbed.form.joined else _ENOUGH_FOR_WALD
        return "likelihood" if self.faults < enough else "wald"

    def limits(self, confidence: float = CONFIDENCE, kind: str | None = None) -> dict[str, Pair]:
        """The lower and upper limit of each parameter that was fitted, by its label in a block."""
        region, values, found = self._region(confidence, kind), parameters_of(self.model), {}
        for index, (label, scale) in enumerate(scales(self.model).items()):
            if not self.covariance[index, index]:
                continue
            margin = _reach(confidence) * math.sqrt(self.covariance[index, index])
            steps = [-margin, margin]
            if region and (climbed := self._climbed):
                own, factor = climbed.order[index], float(climbed.factors[index])
                centre = float(climbed.peak.parameters[own])
                steps = sorted(factor * (float(end) - centre) for end in region.parameter(own))
            found[label] = (
                moved(values[label], scale, steps[0]),
                moved(values[label], scale, steps[1]),
            )
        if "weight_1" in found:
            found["weight_2"] = 1 - found["weight_1"][1], 1 - found["weight_1"][0]
        return found

    def quantile_limits(
        self, probabilities: ArrayLike, confidence: float = CONFIDENCE, kind: str | None = None
    ) -> tuple[Floats, Floats]:
        """Limits on the ages by which these shares have failed: 0.1 is the B10 life."""
        shares = checked_shares(probabilities)
        ages, region = self.model.quantile(shares), self._region(confidence, kind)
        rises = -np.log1p(-shares)
        with np.errstate(all="ignore"):
            if region and self._climbed:
                unit = self._climbed.sample.unit
                places = zip(np.log(rises).flat, on_scale(ages, unit).flat, strict=True)
                lower, upper = sides([region.place(*place) for place in places], shares)
                if unit is not None:
                    return lower * unit, upper * unit
                return np.exp(lower), np.where(upper < 699, np.exp(upper), np.inf)
            # ln H rises by t · h / H for each unit of ln t.
            margin = self._margin(ages, confidence) * rises / (ages * self.model.hazard(ages))
            return ages * np.exp(-margin), ages * np.exp(margin)

    def cdf_limits(
        self, ages: ArrayLike, confidence: float = CONFIDENCE, kind: str | None = None
    ) -> tuple[Floats, Floats]:
        """Limits on the chance of failing by each age."""
        t, region = amounts("ages", ages), self._region(confidence, kind)
        with np.errstate(all="ignore"):
            centre = np.log(self.model.cumulative_hazard(t))
            if region and self._climbed:
                places = on_scale(t, self._climbed.sample.unit).flat
                ends = sides([region.ln_hazard(x) for x in places], t)
            else:
                margin = self._margin(t, confidence)
                ends = centre - margin, centre + margin
            lower, upper = (np.where(np.isfinite(centre), end, centre) for end in ends)
            return -np.expm1(-np.exp(lower)), -np.expm1(-np.exp(upper))

    def _margin(self, ages: Floats, confidence: float) -> Floats:
        """Wald's margin on ln H."""

        def ln_hazard(model: LifeModel) -> Floats:
            return np.log(model.cumulative_hazard(ages))

        return _reach(confidence) * np.sqrt(variance(self.model, self.covariance, ln_hazard, _STEP))

    def _region(self, confidence: float, kind: str | None) -> Region | None:
        level = confidence_level(confidence)
        if one_of("limits", kind or self.default_limits, LIMIT_KINDS) == "wald":
            return None
        if (climbed := self._climbed) is None:
            raise CablerelError("Likelihood limits need the fit's data. Use the limits wald here.")
        sample, peak = climbed.sample.boiled(_MOST_POINTS), climbed.peak
        if sample is not climbed.sample:
            with np.errstate(all="ignore"):
                near = climb(sample, climbed.form, peak.parameters[None], damping=0.0)[0]
            sample, peak = (sample, near) if near.proper else (climbed.sample, peak)
        return Region(sample, climbed.form, peak, level)


def _reach(confidence: float) -> float:
    return -NormalDist().inv_cdf((1 - confidence) / 2)
