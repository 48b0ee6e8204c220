"""Spelleman's test of a family: third-party faults should show no trend with age."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, confidence_level
from cablerel.basics.errors import NoEstimateError
from cablerel.basics.units import CONFIDENCE
from cablerel.fitting.rates.age_bins import age_bins
from cablerel.fitting.scatter import Scatter, scatter

_STEEPEST = 500.0  # in ln rate, from the youngest bin to the oldest


@dataclass(frozen=True)
class Homogeneity:
    """`slope` is the rise of ln rate in a unit of age. It is None, like its limits, where every
    fault lies in the youngest bin or in the oldest."""

    slope: float | None
    lower: float | None
    upper: float | None
    p_value: float
    dispersion: float | None
    homogeneous: bool  # no trend shows at the confidence asked for
    verdict: str


def homogeneity(
    ages: ArrayLike, faults: ArrayLike, exposure: ArrayLike, confidence: float = CONFIDENCE
) -> Homogeneity:
    """The score test of slope = 0 in the Poisson model ln rate = a + slope · age."""
    from scipy.optimize import brentq
    from scipy.special import softmax

    bins, level = age_bins(ages, faults, exposure), confidence_level(confidence)
    total, span = float(bins.faults.sum()), float(np.ptp(bins.ages))
    if not total or not span:
        raise NoEstimateError(
            "A trend with age needs at least one fault, and exposure at two ages or more. "
            "Add years, or join families."
        )
    places = (bins.ages - bins.ages[0]) / span
    observed = float(bins.faults @ places) / total

    def shares(rise: float) -> Floats:
        return softmax(np.log(bins.exposure) + rise * places)

    def excess(rise: float) -> float:
        return observed - float(shares(rise) @ places)

    def information(rise: float) -> float:
        weights = shares(rise)
        return total * float(weights @ (places - weights @ places) ** 2)

    slope = lower = upper = None
    spread = Scatter()
    if excess(-_STEEPEST) > 1e-12 and excess(_STEEPEST) < -1e-12:
        rise = brentq(excess, -_STEEPEST, _STEEPEST)
        spread = scatter(bins.faults, total * shares(rise), parameters=2)
        margin = spread.reach(level) * math.sqrt(spread.widening / information(rise))
        slope, lower, upper = rise / span, (rise - margin) / span, (rise + margin) / span
    p_value = spread.test((total * excess(0.0)) ** 2 / information(0.0))
    level_with_age = p_value >= 1 - level
    verdict = _verdict(level_with_age, excess(0.0) > 0, spread)
    return Homogeneity(slope, lower, upper, p_value, spread.dispersion, level_with_age, verdict)


def _verdict(level_with_age: bool, rising: bool, spread: Scatter) -> str:
    if not level_with_age:
        trend = "rises" if rising else "falls"
        return f"The rate {trend} with age: the family may mix environments. Try splitting it."
    if spread.widening > 1:
        return "No trend with age shows, but the rates scatter more than chance explains."
    return "No trend with age shows: nothing here says that the family mixes environments."
