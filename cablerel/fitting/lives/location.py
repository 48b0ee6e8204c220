"""The third Weibull parameter: the age gamma before which nothing fails."""

import math
from collections.abc import Callable

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.basics.errors import NoEstimateError
from cablerel.fitting.power_law import PowerLawFit

# Gamma as a share of the first failure's age. The grid closes in on 1, where peaks are narrow.
SHARES = np.concatenate([[0.0, 1e-4], np.arange(0.05, 0.7, 0.1), 1 - np.geomspace(0.25, 1e-6, 22)])


def best_gamma(merit: Callable[[float], float], first_failure: float) -> float:
    """The highest inner peak of `merit` between 0 and the first failure.

    The likelihood grows without bound as gamma nears the first failure, so only a peak counts.
    """
    from scipy.optimize import minimize_scalar

    def height(share: float) -> float:
        try:
            return merit(share * first_failure)
        except NoEstimateError:
            return math.nan

    heights = np.array([merit(0.0), *map(height, SHARES[1:])])
    inner = heights[1:-1]
    floor = np.maximum(np.maximum(heights[:-2], heights[2:]), heights[0])
    peaks = np.flatnonzero(inner > floor + 1e-13 * np.abs(inner)) + 1
    if not peaks.size:
        trend = (
            "keeps rising up to the first failure" if heights[1] > heights[0] else "is best at 0"
        )
        raise _no_peak(f"as gamma moves, the fit {trend}")
    peak = peaks[np.argmax(heights[peaks])]
    found = minimize_scalar(
        lambda ln_gap: -height(-math.expm1(ln_gap)),
        bounds=np.log1p(-SHARES[[peak + 1, peak - 1]]),
        method="bounded",
        options={"xatol": 1e-9},
    )
    return -math.expm1(found.x) * first_failure


def covariance_with_gamma(
    fit_at: Callable[[float], PowerLawFit], gamma: float, first_failure: float
) -> Floats:
    """The covariance of (ln beta, ln eta, gamma), from the bend of gamma's profile likelihood."""
    step = min(0.01 * (first_failure - gamma), gamma)
    before, at, after = (fit_at(gamma + move) for move in (-step, 0.0, step))
    bend = 2 * at.log_likelihood - before.log_likelihood - after.log_likelihood
    if not bend > 0:
        raise _no_peak("as gamma moves, the fit hardly changes")
    drift = [math.log(after.beta / before.beta) / 2, math.log(after.eta / before.eta) / 2, step]
    return np.pad(at.covariance, (0, 1)) + np.outer(drift, drift) / bend


def _no_peak(cause: str) -> NoEstimateError:
    return NoEstimateError(
        f"Three parameters have no inner maximum on these data: {cause}. "
        "Leave gamma out, or give it a fixed value."
    )
