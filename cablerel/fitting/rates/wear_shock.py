"""Shablovsky's law of even wear plus sudden failure, fitted to rates by age."""

import itertools
import math
from dataclasses import replace

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.basics.errors import NoEstimateError
from cablerel.fitting.rates.age_bins import AgeBins
from cablerel.fitting.rates.estimate import Estimate, best_scale
from cablerel.models.laws import WearShock

# The search runs on the logarithms of: the odds of wear, shock_life over the oldest age, and the
# life left after the oldest age over that age. So every law tried outlives the data.
_LOWEST = np.log([1e-9, 1e-3, 1e-4])
_HIGHEST = np.log([1e4, 1e6, 1e6])
_STARTS = np.log(
    list(itertools.product((0.1, 1, 10), (0.03, 0.15, 0.5, 3, 50), (0.02, 0.3, 3, 30, 1000)))
)
_STARTS_FOLLOWED = 6
_MOST_BINS = 5_000


def fit_wear_shock(bins: AgeBins, method: str, scaled: bool) -> Estimate:
    """With `scaled`, hazard_factor is fitted too: a cable's life refers to some unknown length."""
    from scipy.optimize import least_squares

    if len(bins.ages) > _MOST_BINS:
        raise NoEstimateError(
            f"The wear_shock law is fitted to at most {_MOST_BINS:,} different ages. "
            "Add them up in bins of a year."
        )
    oldest = float(bins.ends[-1])
    size = math.sqrt(bins.exposure.sum() / bins.faults.sum())  # brings the residuals near 1

    def residuals(point: Floats) -> Floats:
        rates = bins.rates_of(_law(point, oldest))
        if scaled:
            rates = rates * best_scale(bins, rates, method)
        if method == "mle":
            return _deviances(bins.faults, rates * bins.exposure)
        return (rates - bins.rates) * np.sqrt(bins.exposure) * size

    def misfit(point: Floats) -> float:
        return float(np.nan_to_num((residuals(point) ** 2).sum(), nan=np.inf, posinf=np.inf))

    starts = [s for s in sorted(_STARTS, key=misfit)[:_STARTS_FOLLOWED] if misfit(s) < 1e100]
    if not starts:
        raise NoEstimateError("The wear_shock law comes nowhere near these rates. Check units.")
    searches = (
        least_squares(residuals, start, bounds=(_LOWEST, _HIGHEST), ftol=1e-12, max_nfev=100).x
        for start in starts
    )
    best = min(searches, key=misfit)
    model = _law(best, oldest)
    if scaled:
        model = replace(model, hazard_factor=best_scale(bins, bins.rates_of(model), method))
    note = "Other values of this law's parameters can fit about as well, so they get no limits."
    return Estimate(model, len(best) + scaled, note=note)


def _law(point: Floats, oldest: float) -> WearShock:
    odds, shock_life, left = np.exp(point) * (1, oldest, oldest)
    end_of_life = oldest + left
    wear_life = end_of_life / (1 + math.exp(-end_of_life / shock_life) / odds)
    return WearShock(odds / (1 + odds), shock_life, wear_life)


def _deviances(observed: Floats, expected: Floats) -> Floats:
    """Signed roots of the Poisson deviance: least squares on them is maximum likelihood."""
    excess = (expected - observed) / np.where(observed > 0, observed, 1.0)
    half = np.where(observed > 0, observed * (excess - np.log1p(excess)), expected)
    return np.sign(excess) * np.sqrt(2 * np.maximum(half, 0.0))
