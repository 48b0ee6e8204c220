"""The lengths of lines in true metres: in place of a column of lengths, or as a check of one."""

import re
from dataclasses import replace

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.basics.errors import CablerelError
from cablerel.basics.grouping import sum_by
from cablerel.basics.spelling import plain
from cablerel.reading.cells.numbers import read_lengths
from cablerel.reading.cells.place import Place, quoted
from cablerel.reading.formats.column import Column
from cablerel.reading.gis.columns import with_column, without
from cablerel.reading.gis.shapes import Shapes
from cablerel.reading.gis.systems import in_metres, system_name
from cablerel.reading.layout.finding import Layout
from cablerel.reading.meaning.fields import best_of, candidates, given_header, length_unit
from cablerel.reading.options import ReadOptions
from cablerel.reading.table import Table
from cablerel.reading.words.vocabulary import KM_PER_UNIT

# What a GIS works out for itself, on the flat and in its projection's unit.
_FLAT_LENGTH = re.compile(r"(?:(?:shape|geom|geometry)(?:st)?|st)le(?:n|ng|ngt|ngth)?(?:shape|\d)?")
_SAMPLE = 2_000
_AGREES = 1.15  # a cable is a little longer than its route
_USUAL_UNITS = ("m", "km", "ft", "miles")  # a yard cannot be told from a metre by that margin


def line_metres(shapes: Shapes) -> Floats:
    """NaN where a row has no line."""
    vertices = shapes.vertices
    strokes = np.linalg.norm(np.diff(in_metres(vertices.xy, shapes), axis=0), axis=1)
    drawn = vertices.joined[:-1]
    metres = sum_by(vertices.row[:-1][drawn], strokes[drawn], len(shapes.geometry))
    return np.where(shapes.dimension == 1, metres, np.nan)


def with_lengths(layout: Layout, options: ReadOptions, notes: list[str]) -> Layout:
    shapes = layout.sheet.shapes
    if not shapes or not (shapes.dimension == 1).any():
        return layout
    found = candidates(layout, "length_km", options)
    given = given_header("length_km", options)
    if not given:  # a GIS is full of fields that nobody has filled
        found = {h: rank for h, rank in found.items() if set(layout.sample(h)) - {0, "0"}}
    flat = [h for h in found if _FLAT_LENGTH.fullmatch(re.sub(r"[\W_]", "", plain(h)))]
    if shapes.crs and not given:
        found = {header: rank for header, rank in found.items() if header not in flat}
        layout = without(layout, candidates(layout, "length_km", options).keys() - found.keys())
    if found or given:
        best = best_of(found)
        if len(best) != 1 or candidates(layout, "length_unit", options):
            return layout
        return _checked(layout, shapes, best[0], options, notes)
    if not shapes.crs:
        raise CablerelError(
            f"{layout.sheet.name} has no column of lengths and does not say its coordinate system, "
            "so its lines cannot be measured. Add --asset-crs with the system's code, as in "
            "EPSG:27700; or, for a shapefile, put its .prj file beside it."
        )
    unit = options.length_unit or "m"
    lengths = line_metres(shapes) / 1000 / KM_PER_UNIT[unit]
    notes.append(
        f"{layout.sheet.name}: lengths are those of the lines on the ground, from their "
        f"coordinates in {system_name(shapes.crs)}."
        + (f" {quoted(flat[0])} is not used, as a projection may stretch it." if flat else "")
    )
    return with_column(layout, f"Length ({unit}) [of the line]", lengths)


def _checked(
    layout: Layout, shapes: Shapes, header: str, options: ReadOptions, notes: list[str]
) -> Layout:
    """The lines tell a column's unit, or the column tells the unit of unknown coordinates."""
    rows = layout.body[:: len(layout.body) // _SAMPLE + 1]
    place, unit = Place(layout.sheet, header, rows + 1), length_unit(layout, header, options, [])
    try:
        column = layout.column(header, rows)
        stated, in_feet = (read_lengths(column, place, options, u).values for u in ("m", "ft"))
        own_units = np.array_equal(stated, in_feet, equal_nan=True)  # in every cell
        if unit or own_units:
            unit = unit or "m"
            stated = read_lengths(column, place, options, unit).values
    except CablerelError:
        return layout  # it is raised again when the column is read
    if not (ratio := _ratio(stated, shapes[rows])):
        return layout
    if not shapes.crs:
        scaled = replace(shapes, metres_per_unit=ratio if unit else None)
        return replace(layout, sheet=replace(layout.sheet, shapes=scaled))
    if unit and not _agrees(ratio):
        return layout
    if not unit:
        unit = next((u for u in _USUAL_UNITS if _agrees(ratio * 1000 * KM_PER_UNIT[u])), None)
        if not unit or given_header("length_km", options):
            return layout
        notes.append(f"{place}: lengths are read in {unit}, as the lines bear out.")
        headers = {header: f"{header} ({unit})"}
        positions = {headers.get(h, h): index for h, index in layout.positions.items()}
        layout, header = replace(layout, positions=positions), headers[header]
    return layout if own_units else _filled(layout, shapes, header, unit, notes)


def _filled(layout: Layout, shapes: Shapes, header: str, unit: str, notes: list[str]) -> Layout:
    """A row whose length is empty or 0 gets that of its line."""
    index, columns = layout.positions[header], list(layout.sheet.columns)
    empty = columns[index].map(lambda cell: cell in ("", 0, "0"))[layout.body]
    rows = layout.body[empty & (shapes.dimension[layout.body] == 1)]
    if not len(rows):
        return layout
    lengths = line_metres(shapes[rows]) / 1000 / KM_PER_UNIT[unit]
    codes, cells = columns[index].codes.astype(np.int32), columns[index].cells
    codes[rows] = len(cells) + np.arange(len(rows))
    columns[index] = Column(codes, np.append(cells, lengths.astype(object)))
    notes.append(
        f"{layout.sheet.name}, column {quoted(header)}: {len(rows):,} of {len(layout.body):,} rows "
        f"have no length, and get that of their line (the first is row {rows[0] + 1})."
    )
    return replace(layout, sheet=replace(layout.sheet, columns=columns))


def length_cautions(assets: Table, shapes: Shapes) -> list[str]:
    """Where the lengths that are used are not those of the lines."""
    if not shapes.crs or "length_km" not in assets.values:
        return []
    rows = np.arange(0, len(assets), len(assets) // _SAMPLE + 1)
    ratio, header = (
        _ratio(assets.values["length_km"][rows], shapes[rows]),
        assets.columns["length_km"],
    )
    if not ratio or _agrees(ratio):
        return []
    return [
        f"{assets.name}, column {quoted(header)}: a typical length is {ratio:.3g} times that of "
        "its line on the ground. Rates rest on the column. If a projection has stretched it, "
        "delete it, and the lines are measured; if its unit is wrong, add --length-unit."
    ]


def _ratio(km: Floats, shapes: Shapes) -> float | None:
    """Of a typical row's length to its line's."""
    drawn = line_metres(shapes)
    both = (km > 0) & (drawn > 0)
    return float(np.median(1000 * km[both] / drawn[both])) if both.any() else None


def _agrees(ratio: float) -> bool:
    return 1 / _AGREES < ratio < _AGREES
