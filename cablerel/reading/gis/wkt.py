"""Geometry that a table holds as text: WKT, with or without "SRID=…;" before it."""

import re
from dataclasses import replace

import numpy as np

from cablerel.basics.errors import CablerelError
from cablerel.reading.cells.place import quoted
from cablerel.reading.formats.column import objects
from cablerel.reading.gis.shapes import Shapes, sound
from cablerel.reading.gis.systems import usable
from cablerel.reading.layout.finding import Layout

_WKT = re.compile(
    r"\s*(?:SRID=(\d+);)?\s*((?:MULTI)?(?:POINT|LINESTRING|POLYGON)\s*(?:ZM?|M)?\s*\(.*)",
    re.IGNORECASE | re.DOTALL,
)


def with_wkt(layout: Layout) -> Layout:
    """Of several such columns, one of lines comes first. A cell that is cut short gives none."""
    found = {}
    for header in () if layout.sheet.shapes else layout.positions:
        cells = [cell for cell in layout.sample(header) if isinstance(cell, str)]
        if sum(bool(_WKT.match(cell)) for cell in cells) > len(cells) / 2:
            found[header] = any("LINESTRING" in cell[:40].upper() for cell in cells)
    if not found:
        return layout
    import shapely

    header = max(found, key=found.__getitem__)
    column = layout.sheet.columns[layout.positions[header]]
    matches = [_WKT.match(cell) if isinstance(cell, str) else None for cell in column.cells]
    codes = sorted({match[1] for match in matches if match and match[1]})
    if len(codes) > 1:
        raise CablerelError(
            f"{layout.sheet.name}, column {quoted(header)}, mixes the coordinate systems "
            f"{codes[0]} and {codes[1]}. Export all rows in one."
        )
    with np.errstate(invalid="ignore", over="ignore"):
        geometry = shapely.from_wkt(objects([m and m[2] for m in matches]), on_invalid="ignore")
    shapes = Shapes(sound(geometry)[column.codes], usable(codes[0]) if codes else None)
    if (shapes.dimension < 0).all():
        return layout
    return replace(layout, sheet=replace(layout.sheet, shapes=shapes))
