"""What each law's fit to rates by age gives, and the limits that follow from it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.fitting.doubt import scales
from cablerel.fitting.rates.age_bins import AgeBins
from cablerel.fitting.scatter import Limits, Scatter, log_limits
from cablerel.models.life_model import LifeModel


@dataclass(frozen=True)
class Estimate:
    """A law, with what its limits need: each method solves Σ weight · gradient · residual = 0."""

    model: LifeModel
    parameters: int
    gradients: Mapping[str, Floats] = field(default_factory=dict)  # of the bins' rates
    logarithmic: bool = False  # the gradients are in the logarithms of the parameters
    weights: Floats | None = None  # None for likelihood, whose weights are 1 / variance
    note: str = ""


def best_scale(bins: AgeBins, shape: Floats, method: str) -> float:
    """The factor on `shape` that fits the rates best."""
    if method == "mle":
        return float(bins.faults.sum() / (bins.exposure @ shape))
    return float(bins.faults @ shape / (bins.exposure @ shape**2))


def sandwich(estimate: Estimate, bins: AgeBins, spread: Scatter) -> Floats | None:
    """The covariance of the parameters, as `doubt.py` orders it. For likelihood it is Fisher's."""
    if not estimate.gradients:
        return None
    variances = bins.rates_of(estimate.model) / bins.exposure
    weights = estimate.weights
    if weights is None:
        weights = np.where(variances > 0, 1 / variances, 0.0)
    gradients = np.array(list(estimate.gradients.values()))
    try:
        influence = np.linalg.solve(gradients * weights @ gradients.T, gradients * weights)
    except np.linalg.LinAlgError:
        return None
    names = list(scales(estimate.model))
    every = np.zeros((len(names), len(variances)))
    every[[names.index(name) for name in estimate.gradients]] = influence
    return every * variances @ every.T * spread.widening


def wald_limits(
    estimate: Estimate, covariance: Floats | None, spread: Scatter, confidence: float
) -> dict[str, Limits]:
    if covariance is None:
        return {}
    reach, limits = spread.reach(confidence), {}
    variances = dict(zip(scales(estimate.model), np.diag(covariance).tolist(), strict=True))
    for name in estimate.gradients:
        variance = variances[name]
        value, margin = getattr(estimate.model, name), reach * math.sqrt(variance)
        if estimate.logarithmic:
            limits[name] = log_limits(value, variance, reach)
        elif math.isfinite(margin):
            limits[name] = max(value - margin, 0.0), value + margin
    return limits
