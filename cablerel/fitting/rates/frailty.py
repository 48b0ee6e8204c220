"""How much sections differ beyond their family and age: a gamma frailty with mean 1.

A section with n faults where its law expects e has the multiplier (1 + θ·n) / (1 + θ·e).
"""

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.basics.grouping import sum_by

_VARIANCES = np.geomspace(1e-3, 30.0, 200)
_BINS_PER_E_FOLD = 40
_SIGNIFICANT = 1.353  # the gain in log-likelihood of a one-sided test at 5%


def frailty_variance(faults: Floats, expected: Floats, weights: Floats | None = None) -> float:
    """θ by negative binomial likelihood; 0 unless the sections differ beyond chance."""
    seen = expected > 0
    counts, means = faults[seen], expected[seen]
    weights = np.ones(len(means)) if weights is None else weights[seen]
    if not counts @ weights:
        return 0.0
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
    best = int(likelihood.argmax())
    return float(_VARIANCES[best]) if likelihood[best] + means @ weights > _SIGNIFICANT else 0.0


def multipliers(faults: Floats, expected: Floats, variance: float) -> Floats:
    return (1 + variance * faults) / (1 + variance * expected)
