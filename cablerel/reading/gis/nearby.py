"""The lines near a point, and how each runs past it, in true metres."""

from typing import NamedTuple

import numpy as np

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.reading.gis.shapes import Shapes
from cablerel.reading.gis.systems import local_scales

_RUN = 16  # vertices in one box of the index, so that a long line is not searched whole


class Strokes(NamedTuple):
    """Straight pieces of lines, each beside a point; in the order of the points, then the rows.

    A stroke runs from `start` to `stop` along an axis that passes the point `aside` metres away.
    A row that is itself a point has a stroke of no length.
    """

    point: Ints
    row: Ints
    aside: Floats
    start: Floats
    stop: Floats

    @property
    def distance(self) -> Floats:
        return np.hypot(self.aside, np.clip(0, self.start, self.stop))

    def where(self, kept: Flags) -> "Strokes":
        return Strokes._make(each[kept] for each in self)


class Nearby:
    def __init__(self, shapes: Shapes) -> None:
        import shapely

        self.shapes, vertices = shapes, shapes.vertices
        counts = np.diff(vertices.starts)
        self._row, place = _spread(-(-counts // _RUN))
        self._first = vertices.starts[self._row] + _RUN * place
        self._count = np.minimum(_RUN, vertices.starts[self._row + 1] - self._first)
        outlines = shapes.geometry[self._row]
        if len(long := np.flatnonzero(counts[self._row] > _RUN)):
            last = vertices.starts[self._row[long] + 1] - 1
            at = np.minimum(self._first[long, None] + np.arange(_RUN + 1), last[:, None])
            xy = vertices.xy[at]
            outlines[long] = shapely.box(*xy.min(axis=1).T, *xy.max(axis=1).T)
        self._tree = shapely.STRtree(outlines)

    def strokes(self, xy: Floats, reach: float) -> Strokes:
        """Those within `reach` metres of each point. A point may be NaN."""
        import shapely

        vertices, scales = self.shapes.vertices, local_scales(xy, self.shapes)
        known = np.flatnonzero((scales[:, 0] > 0) & (scales[:, 2] > 0))
        a, b, c = scales[known].T
        half = reach * np.column_stack([np.hypot(1, b / c) / a, 1 / c])
        box, run = self._tree.query(shapely.box(*(xy[known] - half).T, *(xy[known] + half).T))
        order = np.argsort(box * len(self._row) + run)
        pair, place = _spread(self._count[run[order]])
        box, run = box[order][pair], run[order][pair]
        first, row = self._first[run] + place, self._row[run]
        joined = vertices.joined[first]
        drawn = joined | (self.shapes.dimension[row] != 1)
        box, first, row, joined = box[drawn], first[drawn], row[drawn], joined[drawn]
        point, a, b, c = known[box], a[box], b[box], c[box]

        def metres(step: Floats) -> tuple[Floats, Floats]:
            return a * step[:, 0] + b * step[:, 1], c * step[:, 1]

        corner = vertices.xy[first]
        (x, y), (dx, dy) = metres(corner - xy[point]), metres(vertices.xy[first + joined] - corner)
        length = np.hypot(dx, dy)
        dx, span = np.where(length > 0, dx, 1.0), np.where(length > 0, length, 1.0)
        start = (x * dx + y * dy) / span
        found = Strokes(point, row, np.abs(x * dy - y * dx) / span, start, start + length)
        return found.where(found.distance <= reach + 1e-6)


def _spread(counts: Ints) -> tuple[Ints, Ints]:
    """Each index as often as its count, beside 0, 1, 2... within it."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
