"""Poisson counts in intervals, fitted with a rate that is a power of time.

The mean of a count is exposure · lambda · (end^beta − start^beta) / (end − start). That serves
rates by age and grouped Crow-AMSAA alike. An interval of no width takes the rate at that time.
"""

import math
from dataclasses import dataclass

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.basics.errors import NoEstimateError

LEAST_BETA = 1e-3
MOST_BETA = 1e3


@dataclass(frozen=True)
class PowerCounts:
    beta: float
    log_lambda: float
    covariance: Floats  # of ln beta and ln lambda
    fitted: Floats


def mean_power(starts: Floats, ends: Floats, beta: float) -> tuple[Floats, Floats]:
    """The logarithm of the mean of beta · t^(beta − 1) over each interval, and its derivative in
    beta. Logarithms, since t^beta overflows for dates or hours."""
    log_ends = np.log(ends)
    with np.errstate(all="ignore"):
        part = (ends - starts) / ends
        depth = -np.log1p(-part)
        factor = np.where(part > 0, -np.expm1(-beta * depth) / part, beta)
        inner = np.where(part > 0, depth / np.expm1(beta * depth), 1 / beta)
    return (beta - 1) * log_ends + np.log(factor), log_ends + np.where(part < 1, inner, 0.0)


def fit_power_counts(starts: Floats, ends: Floats, counts: Floats, exposure: Floats) -> PowerCounts:
    """Maximum likelihood. With lambda profiled out, beta is the root of one score."""
    from scipy.optimize import brentq
    from scipy.special import logsumexp, softmax

    total, log_exposure = float(counts.sum()), np.log(exposure)

    def score(log_beta: float) -> float:
        logs, slopes = mean_power(starts, ends, math.exp(log_beta))
        return float((counts / total - softmax(log_exposure + logs)) @ (slopes - slopes[-1]))

    low, high = math.log(LEAST_BETA), math.log(MOST_BETA)
    if score(low) <= 1e-12 or not counts[(starts > 0)].any():
        raise no_power_law(falling=True)
    if score(high) >= -1e-12:
        raise no_power_law(falling=False)
    beta = math.exp(brentq(score, low, high, xtol=1e-14))
    logs, slopes = mean_power(starts, ends, beta)
    shares = softmax(log_exposure + logs)
    lever = beta * float(shares @ slopes)
    variance = 1 / (total * float(shares @ (beta * slopes - lever) ** 2))
    log_lambda = math.log(total) - float(logsumexp(log_exposure + logs))
    return PowerCounts(beta, log_lambda, power_covariance(variance, lever, total), total * shares)


def power_covariance(variance: float, lever: float, faults: float) -> Floats:
    """Of ln beta and ln lambda, from ln beta's `variance`. The count of faults fixes
    ln lambda + lever · ln beta, to first order, and is independent of beta."""
    cross = -lever * variance
    return np.array([[variance, cross], [cross, 1 / faults - lever * cross]])


def no_power_law(falling: bool) -> NoEstimateError:
    where = "start" if falling else "end"
    return NoEstimateError(
        f"The faults crowd at the {where} more than a power law allows, so beta has no estimate. "
        "Use a longer record or narrower bins, or a constant rate."
    )
