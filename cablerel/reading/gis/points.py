"""The faults' x and y, where they are a layer's points or share one column."""

import re

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.basics.spelling import cell_text
from cablerel.reading.cells.place import quoted
from cablerel.reading.gis.columns import with_column, without
from cablerel.reading.layout.finding import Layout
from cablerel.reading.meaning.fields import candidates, given_header
from cablerel.reading.options import ReadOptions
from cablerel.reading.table import Table

_HEADERS = {"x": "x [of the point]", "y": "y [of the point]"}
_ROW_NUMBER = re.compile(r"(?:objectid|(?:ogc_)?fid|oid|gid)_?\d?", re.IGNORECASE)
_TWO_DEGREES = re.compile(r"(?:^|\()\s*(-?\d{1,3}\.\d{3,})°?\s*[,;]\s*(-?\d{1,3}\.\d{3,})°?\s*\)?$")
_EAST_FIRST = re.compile(r"(?:lon|lng).*lat|x.?y", re.IGNORECASE)


def with_positions(faults: Layout, options: ReadOptions, notes: list[str]) -> Layout:
    """A layer's points come before its fields, unless the settings name those. A fault that is
    drawn as a line or an area lies at its middle."""
    shapes, fields = (
        faults.sheet.shapes,
        {h for f in _HEADERS for h in candidates(faults, f, options)},
    )
    if not any(given_header(field, options) for field in _HEADERS):
        xy = shapes.middles() if shapes else None if fields else _pairs(faults, notes)
        if xy is not None:
            faults = without(faults, fields)
            for header, values in zip(_HEADERS.values(), np.transpose(xy), strict=True):
                faults = with_column(faults, header, values)
    if not candidates(faults, "x", options):
        return faults
    # A GIS numbers the rows of every layer from 1, so these would seem to name assets.
    named = {faults.find(header) for header in options.columns.values()}
    return without(faults, set(filter(_ROW_NUMBER.fullmatch, faults.positions)) - named)


def _pairs(faults: Layout, notes: list[str]) -> Floats | None:
    """From cells such as "(34.0522, -118.2437)", as open-data portals and phones write them."""
    for header, index in faults.positions.items():
        cells = faults.sample(header)
        if sum(bool(_TWO_DEGREES.search(cell_text(cell))) for cell in cells) > len(cells) / 2:
            column = faults.sheet.columns[index]
            found = (_TWO_DEGREES.search(cell_text(cell)) for cell in column.cells)
            pairs = np.array([each.groups() if each else ("nan", "nan") for each in found], float)
            order = 1 if _EAST_FIRST.search(header) else -1
            meaning = " and ".join(("longitude", "latitude")[::order])
            notes.append(f"{faults.sheet.name}: column {quoted(header)} is read as {meaning}.")
            return pairs[column.codes, ::order]
    return None


def written_positions(faults: Table) -> tuple[Floats, str | None]:
    """x and y; and their coordinate system, if they are a layer's points and the layer says it."""
    xy, sheet = np.column_stack([faults.values["x"], faults.values["y"]]), faults.layout.sheet
    if not sheet.shapes or not are_derived(faults):
        return xy, None
    if sheet.origins:  # each layer's columns are in its own system, and the shapes all in one
        points = sheet.shapes[faults.rows - 1].middles()
        xy = np.where(np.isnan(points) | (xy == 0), xy, points)
    return xy, sheet.shapes.crs


def are_derived(faults: Table) -> bool:
    """Whether x and y are no columns of the user's, which a setting could name."""
    return faults.columns.get("x") == _HEADERS["x"]
