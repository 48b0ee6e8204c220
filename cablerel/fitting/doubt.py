"""The doubt in a fitted law, carried over to whatever is worked out from it: the delta method.

A fit's covariance is of its parameters in the order of its model block, each on the scale where
its error is nearest to normal: ln for a shape or a spread or a scale, and logit for a weight.
"""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.basics.errors import NoEstimateError
from cablerel.fitting.power_law import MAX_EXPONENT
from cablerel.models.life_model import LifeModel
from cablerel.models.parameters import parameters_of, with_parameters

_PLAIN = ("gamma", "intercept", "slope", "mean")


class Fit(Protocol):
    @property
    def model(self) -> LifeModel: ...

    @property
    def covariance(self) -> Floats | None: ...


def scales(model: LifeModel) -> dict[str, str]:
    """Each parameter that a covariance is of, with its scale: "ln_", "logit_" or ""."""
    labels = [label for label in parameters_of(model) if label != "hazard_factor"]
    if labels[-1].startswith("weight"):
        labels.pop()  # the last weight is the rest
    labels.sort(key=lambda label: label.startswith("weight"))
    return {
        label: "" if label.startswith(_PLAIN) else "logit_" if "weight" in label else "ln_"
        for label in labels
    }


def moved(value: float, scale: str, step: float) -> float:
    """A parameter after a step on its scale."""
    if not scale:
        return max(value + step, 0.0)
    if scale == "ln_":
        return value * math.exp(step) if step < MAX_EXPONENT else math.inf
    return value / (value + (1 - value) * math.exp(min(-step, MAX_EXPONENT)))


def variance(
    model: LifeModel, covariance: Floats, result: Callable[[LifeModel], Floats], step: float
) -> Floats:
    """The variance of `result`, from central differences of `step` standard errors."""
    errors = np.sqrt(np.abs(np.diag(covariance)))
    units = np.where(errors > 0, errors, 1.0)
    sizes, axes = np.linalg.eigh(covariance / np.outer(units, units))
    if not sizes.min() > -1e-6:
        raise NoEstimateError("The fit's variances contradict each other. Fit the law again.")
    total = np.zeros(())
    for size, axis in zip(sizes, axes.T, strict=True):
        if size > 1e-14:
            move = step * math.sqrt(size) * errors * axis
            change = result(_shifted(model, move)) - result(_shifted(model, -move))
            total = total + (change / (2 * step)) ** 2
    return total


def _shifted(model: LifeModel, steps: Floats) -> LifeModel:
    values = parameters_of(model)
    changes = {
        label: moved(values[label], scale, step)
        for (label, scale), step in zip(scales(model).items(), steps.tolist(), strict=True)
    }
    if "weight_1" in changes:
        changes["weight_2"] = 1 - changes["weight_1"]
    return with_parameters(model, changes)
