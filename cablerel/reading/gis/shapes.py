"""A geometry for each row of a sheet, and the same as plain arrays of coordinates."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.errors import CablerelError
from cablerel.reading.formats.column import Objects


@dataclass(frozen=True, eq=False)
class Vertices:
    """Those of row r are `xy[starts[r]:starts[r + 1]]`. A stroke runs from each vertex that is
    `joined` to the next."""

    xy: Floats
    starts: Ints
    joined: Flags

    @cached_property
    def row(self) -> Ints:
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))


@dataclass(frozen=True, eq=False)
class Shapes:
    geometry: Objects  # Shapely's, or None
    crs: str | None  # None where it is not known
    metres_per_unit: float | None = None  # with no crs: as the register's own lengths imply

    @classmethod
    def at(cls, xy: Floats, like: "Shapes") -> "Shapes":
        """Points in the system of `like`, with none where `xy` is NaN."""
        import shapely

        points = np.where(np.isnan(xy).any(axis=1), np.full(1, None), shapely.points(xy))
        return cls(points, like.crs, like.metres_per_unit)

    def __getitem__(self, rows: Ints | Flags) -> "Shapes":
        return Shapes(self.geometry[rows], self.crs, self.metres_per_unit)

    @cached_property
    def dimension(self) -> Ints:
        """0 for a point, 1 for a line, 2 for an area, and -1 for none."""
        import shapely

        return np.where(shapely.is_empty(self.geometry), -1, shapely.get_dimensions(self.geometry))

    @cached_property
    def vertices(self) -> Vertices:
        """An area, such as a joint bay, stands as the point at its middle."""
        import shapely

        parts, owner = self.geometry.copy(), np.arange(len(self.geometry))
        parts[self.dimension == 2] = shapely.centroid(parts[self.dimension == 2])
        while (many := shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
            # Taking a whole apart copies it, and most hold one part.
            many &= (shapely.get_num_geometries(parts) > 1) | (
                shapely.get_type_id(parts) == shapely.GeometryType.GEOMETRYCOLLECTION
            )
            if not many.any():
                break
            inner, outer = shapely.get_parts(parts[many], return_index=True)
            parts, owner = (
                np.append(parts[~many], inner),
                np.append(owner[~many], owner[many][outer]),
            )
            order = np.argsort(owner, kind="stable")
            parts, owner = parts[order], owner[order]
        xy, part = shapely.get_coordinates(parts, return_index=True)
        counts = np.bincount(owner[part], minlength=len(self.geometry))
        return Vertices(xy, np.append(0, np.cumsum(counts)), np.diff(part, append=-1) == 0)

    def middles(self) -> Floats:
        """A point for each row, halfway along a line; or NaN."""
        import shapely

        points, lines = shapely.centroid(self.geometry), self.dimension == 1
        lines &= shapely.get_type_id(self.geometry) != shapely.GeometryType.GEOMETRYCOLLECTION
        points[lines] = shapely.line_interpolate_point(self.geometry[lines], 0.5, normalized=True)
        return shapely.bounds(points)[:, :2]

    def nearest_to(self, xy: Floats) -> Floats:
        """For each row, its point that is nearest to that row of `xy`; or NaN."""
        import shapely

        links = shapely.shortest_line(self.geometry, Shapes.at(xy, self).geometry)
        return shapely.bounds(shapely.get_point(links, 0))[:, :2]


def sound(geometry: Objects) -> Objects:
    """With None for each geometry that is empty, or has a coordinate that is no number."""
    import shapely

    xy, row = shapely.get_coordinates(geometry, return_index=True)
    bad = np.bincount(row, minlength=len(geometry)) == 0
    bad[row[~(np.abs(xy) < 1e12).all(axis=1)]] = True
    geometry[bad] = None
    return geometry


def merged_by(geometry: Objects, group: Ints, groups: int) -> Objects:
    """One geometry for each group: several lines become the parts of one."""
    import shapely

    whole = np.full(groups, None)
    drawn = shapely.is_geometry(geometry)
    whole[group[drawn][::-1]] = geometry[drawn][::-1]
    lines = shapely.get_dimensions(geometry) == 1
    several = np.flatnonzero(lines & (np.bincount(group[lines], minlength=groups) > 1)[group])
    several = several[np.argsort(group[several], kind="stable")]
    copies = pd.DataFrame({"group": group[several], "line": shapely.to_wkb(geometry[several])})
    several = several[~copies.duplicated().to_numpy()]
    parts, owner = shapely.get_parts(geometry[several], return_index=True)
    plain = shapely.get_type_id(parts) == shapely.GeometryType.LINESTRING
    if plain.any():
        shapely.multilinestrings(parts[plain], indices=group[several][owner][plain], out=whole)
    return whole


def stacked_shapes(parts: Sequence[tuple[Shapes | None, Ints]]) -> Shapes | None:
    """These rows of several sheets, one under another, in the first one's coordinate system."""
    from cablerel.reading.gis.systems import reprojected

    drawn = [shapes for shapes, _ in parts if shapes]
    if not drawn:
        return None
    if len({shapes.crs is None for shapes in drawn}) > 1:
        raise CablerelError(
            "Only some of the layers say their coordinate system. Export them all with it."
        )
    stacked = [
        reprojected(shapes[rows], drawn[0].crs) if shapes else np.full(len(rows), None)
        for shapes, rows in parts
    ]
    return Shapes(np.concatenate(stacked), drawn[0].crs, drawn[0].metres_per_unit)
