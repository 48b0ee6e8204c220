"""Where on the Earth the assets are: their coordinate system, as said or as it plainly must be."""

import numpy as np

from cablerel.basics.errors import CablerelError
from cablerel.reading.gis.shapes import Shapes
from cablerel.reading.gis.systems import (
    LONGITUDE_LATITUDE,
    could_be_degrees,
    given_system,
    in_degrees,
    system_name,
)

_WIDEST_DEGREES = 20  # small numbers that spread wider are those of a drawing


def located(shapes: Shapes, name: str, given: str | None, notes: list[str]) -> Shapes:
    shapes = _without_origin(shapes, name, notes)
    xy, crs = shapes.vertices.xy, given_system("--asset-crs", given) if given else shapes.crs
    degrees, compact = could_be_degrees(xy), np.ptp(xy, axis=0).max() < _WIDEST_DEGREES
    example = "({:.10g}, {:.10g})".format(*xy[len(xy) // 2])
    if not degrees and could_be_degrees(xy[:, ::-1]) and (in_degrees(crs) if crs else compact):
        raise CablerelError(
            f"{name}: the axes are swapped, as in {example}. Export it with the longitude first."
        )
    if given and shapes.crs not in (None, crs):
        notes.append(
            f"{name} says that it is in {system_name(shapes.crs or '')}, and is read in "
            f"{system_name(crs or '')} as the settings say."
        )
    if in_degrees(crs) and not degrees:
        problem = f"coordinates such as {example} cannot be longitude and latitude"
        if given:
            raise CablerelError(f"{name}: {problem}. Correct --asset-crs.")
        notes.append(f"{name}: {problem}, so its system is not known; --asset-crs names it.")
        crs = None
    elif crs is None and degrees and compact:
        crs = LONGITUDE_LATITUDE
        notes.append(
            f"{name} does not say its coordinate system, and is taken to be in longitude and "
            "latitude; --asset-crs says otherwise."
        )
    return shapes if crs == shapes.crs else Shapes(shapes.geometry, crs)


def _without_origin(shapes: Shapes, name: str, notes: list[str]) -> Shapes:
    """Far from the network, 0/0 stands for a point that is not known."""
    vertices = shapes.vertices
    zero = (vertices.xy[:, 0] == 0) & (vertices.xy[:, 1] == 0)
    if not zero.any() or zero.all():
        return shapes
    rest = vertices.xy[~zero]
    if np.abs(rest).max(axis=1).min() < 3 * np.ptp(rest, axis=0).max():
        return shapes
    geometry, rows = shapes.geometry.copy(), np.unique(vertices.row[zero])
    geometry[rows] = None
    if len(rows) == (shapes.dimension >= 0).sum():
        return shapes
    notes.append(
        f"{name}: a geometry with a point at 0/0 is not used ({len(rows):,} in all, the first in "
        f"row {rows[0] + 1})."
    )
    return Shapes(geometry, shapes.crs)
