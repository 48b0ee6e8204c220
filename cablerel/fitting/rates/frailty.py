"""How much sections differ beyond their family and age: a gamma frailty with mean 1.

A section with n faults where its law expects e has the multiplier (1 + θ·n) / (1 + θ·e).
"""

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.basics.grouping import sum_by

_VARIANCES = np.geomspace(1e-3, 30.0, 200)
_USUAL, _SPREAD = 0.5, 1.5  # the lognormal prior of θ: its median, and the spread of ln θ
_BINS_PER_E_FOLD = 40
_SIGNIFICANT = 1.353  # the gain in log-likelihood of a one-sided test at 5%


def frailty_variance(faults: Floats, expected: Floats, weights: Floats | None = None) -> float:
    """θ by negative binomial likelihood; 0 unless the sections differ beyond chance."""
    gains = _gains(faults, expected, weights)
    return float(_VARIANCES[gains.argmax()]) if gains.max() > _SIGNIFICANT else 0.0


def likely_variances(faults: Floats, expected: Floats) -> Floats:
    """Values of θ that are all as likely, given these faults: quantiles of its posterior."""
    logs = _gains(faults, expected, None) - 0.5 * (np.log(_VARIANCES / _USUAL) / _SPREAD) ** 2
    below = np.cumsum(np.exp(logs - logs.max()))
    return _VARIANCES[np.searchsorted(below, below[-1] * np.linspace(0.005, 0.995, 100))]


def _gains(faults: Floats, expected: Floats, weights: Floats | None) -> Floats:
    """For each of `_VARIANCES`, the log-likelihood over that of θ = 0."""
    seen = expected > 0
    counts, means = faults[seen], expected[seen]
    weights = np.ones(len(means)) if weights is None else weights[seen]
    if not counts @ weights:
        return np.zeros(len(_VARIANCES))
    # Sections whose expectations agree within 2.5% are pooled, so a million cost no more than ten.
    logs = np.log(means)
    bins = ((logs - logs.min()) * _BINS_PER_E_FOLD).astype(np.int64)
    sections = sum_by(bins, weights)
    held = sections > 0
    pooled_means = sum_by(bins, means * weights)[held] / sections[held]
    pooled_faults = sum_by(bins, counts * weights)[held]
    more_than = np.cumsum(sum_by(counts.astype(np.int64), weights)[::-1])[::-1][1:]
    theta = _VARIANCES[:, None]
    likelihood = np.log1p(theta * np.arange(len(more_than))) @ more_than
    likelihood -= ((pooled_faults + sections[held] / theta) * np.log1p(theta * pooled_means)).sum(1)
    return likelihood + means @ weights


def multipliers(faults: Floats, expected: Floats, variance: float) -> Floats:
    return (1 + variance * faults) / (1 + variance * expected)
