"""Which end of its section a fault's position points to."""

import numpy as np

from cablerel.basics.arguments import Floats, Ints
from cablerel.reading import Table
from cablerel.reading.gis.shapes import Shapes
from cablerel.reading.gis.systems import in_metres


def to_an_end(shapes: Shapes, row: Ints, xy: Floats) -> Floats:
    """The metres from each point to the nearer end of the line in its `row`."""
    vertices = shapes.vertices
    at = np.append(vertices.starts[row], vertices.starts[row + 1] - 1)
    tips = in_metres(vertices.xy.take(at, axis=0, mode="clip"), shapes).reshape(2, len(row), 3)
    return np.linalg.norm(tips - in_metres(xy, shapes), axis=2).min(axis=0)


def nearest_end(table: Table, shapes: Shapes, row: Ints, xy: Floats, reach: float) -> Ints:
    """0 for the from_node of each `row`, 1 for its to_node, and -1 if neither is within reach.

    A line may be drawn in either direction, so a node is found by the next line that ends there.
    """
    if not {"from_node", "to_node"} <= table.values.keys() or not len(row):
        return np.full(len(row), -1)
    nodes = np.column_stack([table.values["from_node"], table.values["to_node"]])
    owner, side = np.nonzero((nodes >= 0) & (shapes.dimension == 1)[:, None])
    first, last = np.full((2, nodes.max(initial=0) + 2), -1)
    last[nodes[owner, side]], first[nodes[owner, side][::-1]] = owner, owner[::-1]
    beyond = np.where(first[nodes[row]] == row[:, None], last[nodes[row]], first[nodes[row]])
    gap = np.column_stack([to_an_end(shapes, each, xy) for each in beyond.T])
    gap[(beyond < 0) | (beyond == row[:, None]) | np.isnan(gap)] = np.inf
    return np.where(gap.min(axis=1) <= reach, gap.argmin(axis=1), -1)
