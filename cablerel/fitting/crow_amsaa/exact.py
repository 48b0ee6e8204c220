"""Crow's small-sample results for exact fault times."""

import functools
import math
from collections.abc import Callable

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.basics.errors import CablerelError

_SIMULATED_RECORDS = 10_000
_LONGEST_SIMULATED = 100  # the statistic's law has settled by this many faults
_NODES = 200


@functools.lru_cache(maxsize=256)
def rate_factors(faults: int, ended_by_fault: bool, tail: float) -> tuple[float, float]:
    """The factors that turn the rate at the record's end into its lower and upper limit."""
    if ended_by_fault:
        return _product_quantile(faults, tail), _product_quantile(faults, 1 - tail)
    lower = _conditional_limit(faults, faults - 1, 1 - tail) if faults > 1 else 0.0
    return lower, _conditional_limit(faults, faults, tail)


def _product_quantile(faults: int, probability: float) -> float:
    """The true rate over its estimate is G(n − 1) · G(n) / n², for independent gamma variables."""
    from scipy.special import gammainc, gammaincinv

    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    first = gammaincinv(faults - 1, (nodes + 1) / 2)
    return _root(
        lambda factor: weights @ gammainc(faults, factor * faults**2 / first) / 2 - probability
    )


def _conditional_limit(faults: int, at_most: int, probability: float) -> float:
    """Given Σ ln(T / t), the count j has weights z^j / (j! (j − 1)!), z = n² · rate / estimate."""
    from scipy.special import gammaln, softmax

    reach = int(20 * math.sqrt(faults)) + 50
    counts = np.arange(max(faults - reach, 1), faults + reach)
    divisors = gammaln(counts + 1) + gammaln(counts)

    def excess(factor: float) -> float:
        chances = softmax(counts * math.log(factor * faults**2) - divisors)
        return probability - float(chances[counts <= at_most].sum())

    return _root(excess)


def _root(rising: Callable[[float], float]) -> float:
    """Where a rising function of a positive factor crosses 0."""
    from scipy.optimize import brentq

    low, high = -60.0, 10.0
    if rising(math.exp(low)) >= 0 or rising(math.exp(high)) <= 0:
        raise CablerelError("confidence is too near 1 for these limits. Give 0.999 or less.")
    return math.exp(brentq(lambda log: rising(math.exp(log)), low, high))


def cramer_von_mises(depths: Floats) -> tuple[float, float]:
    """The statistic and its p-value, from ln(T / t) of the faults before the record's end T."""
    statistic = float(_statistic(depths))
    simulated = _simulated_statistics(min(len(depths), _LONGEST_SIMULATED))
    return statistic, (1 + int((simulated >= statistic).sum())) / (1 + len(simulated))


def _statistic(depths: Floats) -> Floats:
    count = depths.shape[-1]
    unbiased_beta = (count - 1) / depths.sum(axis=-1, keepdims=True)
    shares = np.sort(np.exp(-unbiased_beta * depths), axis=-1)
    return 1 / (12 * count) + ((shares - (np.arange(count) + 0.5) / count) ** 2).sum(axis=-1)


@functools.cache
def _simulated_statistics(count: int) -> Floats:
    """Its law depends on the count alone: under any power law the depths are exponential."""
    uniforms = np.random.default_rng(count).random((_SIMULATED_RECORDS, count))
    return _statistic(-np.log1p(-uniforms))
