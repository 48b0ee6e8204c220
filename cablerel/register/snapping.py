"""The sections that a position may mean, and how strongly it points to each.

A position is taken to lie off its fault by a normal error of σ each way. With r faults per km on a
section, the likelihood of a position p is then r times the section's *weight*,

    ∫ exp(−|p − s|² / 2σ²) ds   along its line,

which is a closed form for each straight stroke. That one rule shares a fault in a trench, at a
crossing and beside a node, and gives it whole to a cable that stands alone.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.reading.gis.nearby import Strokes

TRENCH_METRES = (
    2.0  # a GIS draws a trench's cables apart, so this much farther counts as no farther
)
BEYOND_METRES = 10.0  # a section that is more than this beyond the nearest gets no share
_LEAST_WEIGHT = 0.05  # of the greatest
_LEAST_ERROR = 0.5
_MEDIAN_SIZE = 0.6745  # of a standard normal error


class Pairs(NamedTuple):
    """Points beside rows of the asset table, in the order of the points."""

    point: Ints
    row: Ints
    distance: Floats
    weight: Floats  # metres of a line; 1 at most for a row that is a point

    def where(self, kept: Flags | Ints) -> "Pairs":
        return Pairs._make(each[kept] for each in self)


def least(point: Ints, values: Floats) -> Floats:
    """For each entry, the least of the values of its point. `point` is in order."""
    first = np.flatnonzero(np.diff(point, prepend=-1))
    return np.minimum.reduceat(values, first).repeat(np.diff(first, append=len(point)))


def preferring(point: Ints, wanted: Flags) -> Flags:
    """The wanted entries; and all those of a point that has none."""
    return wanted | (np.bincount(point, wanted) == 0)[point]


def position_error(strokes: Strokes) -> float:
    """σ, from the points' distances to their nearest lines."""
    nearest = least(strokes.point, strokes.distance)[np.diff(strokes.point, prepend=-1) > 0]
    return max(float(np.median(nearest)) / _MEDIAN_SIZE if len(nearest) else 0, _LEAST_ERROR)


def weighed(strokes: Strokes, is_line: Flags, error: float) -> Pairs:
    """The nearest row to each point, and those that it cannot be told from."""
    distance = strokes.distance
    nearest = least(strokes.point, distance)
    close = distance <= nearest + BEYOND_METRES
    strokes, distance, nearest = strokes.where(close), distance[close], nearest[close]
    sigma = np.maximum(error, nearest / 2)  # a far position is a poor one, whatever the rest are
    aside = np.where(is_line[strokes.row], strokes.aside, distance)
    aside = np.where(aside <= nearest + TRENCH_METRES, np.minimum(aside, nearest), aside)
    along = (2 * np.pi) ** 0.5 * sigma * (ndtr(strokes.stop / sigma) - ndtr(strokes.start / sigma))
    weight = np.exp(-0.5 * (aside / sigma) ** 2) * np.where(is_line[strokes.row], along + 1e-9, 1)
    first = np.flatnonzero(np.diff(strokes.point, prepend=-1) | np.diff(strokes.row, prepend=-1))
    pairs = Pairs(
        strokes.point[first],
        strokes.row[first],
        np.minimum.reduceat(distance, first),
        np.add.reduceat(weight, first),
    )
    strong = pairs.weight >= -_LEAST_WEIGHT * least(pairs.point, -pairs.weight)
    return pairs.where(strong | (pairs.distance == nearest[first]))
