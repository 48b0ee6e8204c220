"""Nodes, from the places where the ends of lines meet."""

import numpy as np
import pandas as pd

from cablerel.basics.arguments import Floats, Ints
from cablerel.reading.gis.shapes import Shapes
from cablerel.reading.gis.systems import in_degrees, in_metres

MEETING_METRES = 0.1


def meeting_points(shapes: Shapes, feeder: Ints | None) -> tuple[Ints, list[str]]:
    """The nodes at each row's two ends (-1 with no geometry), and their names.

    Lines of different feeders do not meet, though they may end at one spot of a trench.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    drawn = np.flatnonzero(shapes.dimension >= 0)
    ends = _ends(shapes[drawn]).reshape(-1, 2)
    spot, spots = pd.factorize(ends[:, 0] + 1j * ends[:, 1])
    apart = np.zeros(len(spot), dtype=np.int64) if feeder is None else feeder[drawn].repeat(2) + 1
    point, keys = pd.factorize(apart * len(spots) + spot)
    xy = np.column_stack([spots.real, spots.imag])[keys % len(spots)]
    space = np.column_stack([in_metres(xy, shapes), keys // len(spots)])
    lost = np.isnan(space).any(axis=1)
    space[lost] = -1 - np.arange(lost.sum())[:, None]
    tree = KDTree(space, balanced_tree=False, compact_nodes=False)
    pairs = tree.query_pairs(MEETING_METRES, output_type="ndarray")
    links = coo_array((np.ones(len(pairs), dtype=bool), tuple(pairs.T)), shape=(len(xy), len(xy)))
    node = connected_components(links, directed=False)[1]
    nodes = np.full((len(shapes.geometry), 2), -1, dtype=np.int64)
    nodes[drawn] = node[point].reshape(-1, 2)
    form = "at {:.6f} {:.6f}" if in_degrees(shapes.crs) else "at {:.1f} {:.1f}"
    return nodes, list(map(form.format, *xy[np.unique(node, return_index=True)[1]].T.tolist()))


def _ends(shapes: Shapes) -> Floats:
    """The parts of a line may be stored in any order, so they are first put end to end."""
    import shapely

    geometry = shapes.geometry.copy()
    several = (shapes.dimension == 1) & (shapely.get_num_geometries(geometry) > 1)
    merged = shapely.line_merge(geometry[several])
    geometry[several] = np.where(shapely.is_empty(merged), geometry[several], merged)
    vertices = Shapes(geometry, shapes.crs).vertices
    return vertices.xy[np.column_stack([vertices.starts[:-1], vertices.starts[1:] - 1])]
