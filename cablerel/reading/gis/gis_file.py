"""The GIS file that a setting names: the assets themselves, or lines for a table of them."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import fold
from cablerel.reading.cells.identifiers import labels, loose
from cablerel.reading.cells.place import column_flag, listed, quoted
from cablerel.reading.formats.column import Objects, objects
from cablerel.reading.gis.files import is_gis_file, read_layers
from cablerel.reading.gis.shapes import Shapes, merged_by
from cablerel.reading.layout.finding import Layout, find_layout
from cablerel.reading.meaning.fields import best_of, candidates
from cablerel.reading.options import ReadOptions
from cablerel.reading.words.headers import Rank, ranks
from cablerel.reading.words.vocabulary import JOINT, component_of

_LEAST_SHARE = 0.3


def _layers(options: ReadOptions) -> list[Layout]:
    path = Path(options.gis_file or "")
    if not is_gis_file(path):
        raise CablerelError(
            f"gis_file: {path} {'is not a GIS file' if path.exists() else 'does not exist'}. Name "
            "a GeoPackage, a shapefile, GeoJSON or a zipped file geodatabase."
        )
    layouts = [find_layout(sheet) for sheet in read_layers(path, options.encoding) if sheet.shapes]
    if not any(layouts):
        raise CablerelError(f"gis_file: {path.name} holds no geometry. Name the file that does.")
    return [layout for layout in layouts if layout]


def layer_of_assets(options: ReadOptions, notes: list[str]) -> Layout:
    layers = _layers(options)
    titles = [layer.sheet.title for layer in layers]
    if options.asset_sheet:
        found = [layer for layer in layers if fold(layer.sheet.title) == fold(options.asset_sheet)]
    else:
        found = [layer for layer in layers if candidates(layer, "installed", options)] or layers
        lines = [x for x in found if x.sheet.shapes and (x.sheet.shapes.dimension == 1).any()]
        found = lines or found
    if len(found) != 1:
        raise CablerelError(
            f"It is not clear which layer of {Path(options.gis_file or '').name} holds the assets: "
            f'{listed(titles)}. Add --asset-sheet "{titles[0]}" or the like.'
        )
    if unread := [title for title in titles if title != found[0].sheet.title]:
        notes.append(f"Layers that were not read: {listed(unread)}.")
    return found[0]


def joined_to_file(table: Layout, options: ReadOptions, notes: list[str]) -> Layout:
    """The table, each row with the geometry that has its id: in the field whose ids match best."""
    layers, own = _layers(options), best_of(candidates(table, "asset_id", options))
    clear = [header for header in own if ranks(header).get("asset_id") != Rank.VAGUE]
    keys = {header: _ids(table, header) for header in clear or table.positions}
    keys = {h: ids for h, ids in keys.items() if clear or len(set(ids)) > 0.9 * len(ids)}
    matches = []
    for layer in layers:
        for field in layer.positions:
            known = set(_ids(layer, field)) - {""}
            for header, ids in keys.items():
                share = sum(map(known.__contains__, ids)) / max(len(ids), 1)
                # Whole numbers match a row number by chance, so the headers count first.
                named = fold(field) == fold(header) or ranks(field).get("asset_id", 9) <= Rank.USUAL
                telling = not "".join(known).isdigit()
                if share >= _LEAST_SHARE and (named or telling):
                    matches.append((share, named, header, field, layer))
    if not matches and component_of(table.sheet.title) == JOINT:
        notes.append(f"{table.sheet.name}: no layer of gis_file has its ids, so it is not drawn.")
        return table
    if not matches:
        raise CablerelError(
            f"gis_file: no field of {Path(options.gis_file or '').name} holds the ids of "
            f"{table.sheet.name}. Give the ids the same header in both, and name it with "
            f"{column_flag('asset_id', 'HEADER')}."
        )
    share, _, header, field, layer = max(matches, key=lambda match: match[:2])
    assert layer.sheet.shapes
    codes, names = pd.factorize(_ids(layer, field))
    whole = merged_by(layer.sheet.shapes.geometry[layer.body], codes, len(names))
    at = pd.Index(names, dtype=object).where(names != "").get_indexer(keys[header])
    geometry = np.full(table.sheet.height, None)
    geometry[table.body] = np.append(whole, objects([None]))[at]
    if options.repeated_ids == "add" and not candidates(table, "length_km", options):
        raise CablerelError(
            f"{table.sheet.name} has segments but no lengths, and the lines of gis_file are those "
            "of whole ids. Add a column of lengths, or use --repeated-ids once."
        )
    notes.append(
        f"{table.sheet.name}: {(at >= 0).sum():,} of {len(at):,} rows have their geometry from "
        f"{layer.sheet.name}, by {quoted(header)} = {quoted(field)}."
    )
    shapes = Shapes(geometry, layer.sheet.shapes.crs)
    return replace(table, sheet=replace(table.sheet, shapes=shapes))


def _ids(layout: Layout, header: str) -> Objects:
    column = layout.column(header, layout.body)
    return objects([loose(name) for name in labels(column.cells)])[column.codes]
