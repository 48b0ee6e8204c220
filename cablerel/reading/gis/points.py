"""A layer of faults: its points as the columns x and y."""

import re
from dataclasses import replace

import numpy as np

from cablerel.reading.gis.lengths import with_column
from cablerel.reading.layout.finding import Layout
from cablerel.reading.meaning.fields import candidates, given_header
from cablerel.reading.options import ReadOptions
from cablerel.reading.table import Table

_HEADERS = {"x": "x [of the point]", "y": "y [of the point]"}
_ROW_NUMBER = re.compile(r"(?:objectid|(?:ogc_)?fid|oid|gid)_?\d?", re.IGNORECASE)


def with_positions(faults: Layout, options: ReadOptions) -> Layout:
    """A layer's points come before its fields, unless the settings name those. A fault that is
    drawn as a line or an area lies at its middle."""
    shapes = faults.sheet.shapes
    if shapes and not any(given_header(field, options) for field in _HEADERS):
        xy = shapes.middles()
        faults = _without(faults, {h for f in _HEADERS for h in candidates(faults, f, options)})
        for header, values in zip(_HEADERS.values(), np.transpose(xy), strict=True):
            faults = with_column(faults, header, values)
    if not candidates(faults, "x", options):
        return faults
    # A GIS numbers the rows of every layer from 1, so these would seem to name assets.
    named = {faults.find(header) for header in options.columns.values()}
    return _without(faults, set(filter(_ROW_NUMBER.fullmatch, faults.positions)) - named)


def _without(layout: Layout, headers: set[str]) -> Layout:
    kept = {header: index for header, index in layout.positions.items() if header not in headers}
    return replace(layout, positions=kept)


def own_system(faults: Table) -> str | None:
    """The coordinate system of x and y, if they are a layer's points and the layer says it."""
    shapes = faults.layout.sheet.shapes
    return shapes.crs if shapes and faults.columns.get("x") == _HEADERS["x"] else None
