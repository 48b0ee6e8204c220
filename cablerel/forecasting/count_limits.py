"""The range in which a count of faults will fall."""

import numpy as np

from cablerel.basics.arguments import Floats


def count_limits(means: Floats, variances: Floats, confidence: float) -> tuple[Floats, Floats]:
    """The central range of negative binomial counts, by bisection of their distribution.

    A variance no greater than its mean gives the Poisson range.
    """
    from scipy.special import betainc

    tail = (1 - confidence) / 2
    with np.errstate(all="ignore"):
        chance = np.clip(np.nan_to_num(means / variances, nan=1.0), 1e-300, 1 - 1e-9)
    size = np.maximum(means * chance / (1 - chance), 1e-300)
    targets = np.array([[tail], [1 - tail]])
    # Cantelli's inequality bounds the upper limit.
    high = np.ceil(np.minimum(means + np.sqrt(means / chance / tail), 1e15)) * np.ones((2, 1))
    low = np.full(high.shape, -1.0)
    while (high - low > 1).any():
        middle = np.ceil((low + high) / 2)
        enough = betainc(size, middle + 1, chance) >= targets
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return np.abs(high[0]), np.abs(high[1])  # ceil can give -0
