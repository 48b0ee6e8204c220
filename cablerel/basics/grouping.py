"""Sums by group."""

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats


def sum_by(groups: ArrayLike, amounts: ArrayLike, count: int = 0) -> Floats:
    """The sum of `amounts` in each group, numbered from 0; for `count` groups at least."""
    return np.bincount(groups, amounts, count).astype(float, copy=False)
