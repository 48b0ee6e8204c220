"""Sheets made into a register, in whichever of its shapes they have."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cablerel.basics.errors import gathered
from cablerel.reading.cells.identifiers import (
    NO_ID,
    UNKNOWN_ID,
    find_assets,
    id_index,
    number_nodes,
)
from cablerel.reading.cells.place import Place, column_flag
from cablerel.reading.formats.sheet import Sheet
from cablerel.reading.forms.across import tables_across
from cablerel.reading.forms.bands import spread_bands
from cablerel.reading.forms.one_table import lists_assets, one_table
from cablerel.reading.forms.reading import ASSETS, FAULTS, Reading
from cablerel.reading.gis.tables import with_geometry, with_nodes
from cablerel.reading.layout.finding import Layout
from cablerel.reading.layout.side import Side
from cablerel.reading.meaning.causes import with_causes
from cablerel.reading.meaning.counts import one_row_a_fault, with_counts_of_joints
from cablerel.reading.meaning.fault_ages import with_ages_at_failure
from cablerel.reading.meaning.feeders import match_feeders, number_feeders, without_foreign_ids
from cablerel.reading.meaning.fields import check_given
from cablerel.reading.meaning.lengths import refuse_empty_length, refuse_unnamed_length
from cablerel.reading.meaning.links import check_link, find_link, own_id, with_joint_ids
from cablerel.reading.meaning.relevance import with_strays
from cablerel.reading.meaning.repeated_ids import check_ids
from cablerel.reading.meaning.roles import find_tables
from cablerel.reading.meaning.values import with_values
from cablerel.reading.options import ReadOptions
from cablerel.reading.table import Register, Table


def assemble(
    files: Sequence[Sequence[Sheet]], options: ReadOptions, paths: Sequence[Path] = ()
) -> Register:
    reading = Reading(options)
    notes, tables = reading.notes, None
    with gathered(reading.doubts):
        tables = _tables(reading, *_drawn(*find_tables(files, options, notes), reading))
        if assets := tables[0]:
            tables = (with_strays(assets, "assets"), *tables[1:])
            check_ids(tables[0] or assets)
    reading.settle()
    assert tables is not None
    assets, faults, is_one = tables
    faults = one_row_a_fault(faults, notes)
    # Without assets nothing is told apart by cause, so a lack of causes does no harm.
    faults = with_causes(faults, notes, reading.cautions if assets and not is_one else notes)
    if not is_one:
        faults = with_strays(faults, "faults")
    node_names: list[str] = []
    if assets and (ends := [end for end in ("from_node", "to_node") if end in assets.columns]):
        nodes, node_names = number_nodes([assets.cells(end) for end in ends])
        assets = with_values(assets, dict(zip(ends, nodes, strict=True)))
    assets, faults, feeder_names = number_feeders(assets, faults, notes)
    if assets and not is_one:
        faults = without_foreign_ids(assets, faults, notes)
        assets, faults = spread_bands(assets, faults, notes)
    said, cautions = (tuple(dict.fromkeys(each)) for each in (notes, reading.cautions))
    return with_nodes(
        Register(assets, faults, said, tuple(paths), is_one, node_names, feeder_names, cautions)
    )


def _drawn(
    assets: list[Layout], faults: list[Layout], reading: Reading
) -> tuple[list[Layout], list[Layout]]:
    """Every table with what its geometry adds."""
    options, notes = reading.options, reading.notes
    firsts: list[Layout | None] = [*assets] or [None]
    pairs = [with_geometry(each, faults[0], options, notes) for each in firsts]
    drawn = [each for each, _ in pairs if each]
    others = [with_geometry(firsts[0], each, options, [])[1] for each in faults[1:]]
    return drawn, [pairs[0][1], *others]


def _tables(
    reading: Reading, assets: list[Layout], layouts: list[Layout]
) -> tuple[Table | None, Table, bool]:
    """The assets, the faults, and whether they are one table of first faults."""
    options = reading.options
    across = [table for layout in layouts for table in tables_across(layout, options)]
    if across:
        reading.notes.append(
            f"{layouts[0].sheet.name}: faults are read from {len(across)} columns."
        )
        across += [layout for layout in layouts if not tables_across(layout, options)]
    if assets:
        return *_two_tables(reading, assets, across or layouts, bool(across)), False
    for field in options.columns if len(layouts) == 1 else ():
        check_given(layouts[0], field.replace("length_m", "length_km"), options)
    if not lists_assets(layouts[0], options):
        return None, reading.table(reading.side(across or layouts, FAULTS, bool(across))), False
    if across:
        return *_faults_across(reading, layouts, across), False
    earlier = list(reading.notes), list(reading.doubts)
    if tables := one_table(reading, layouts):
        return *tables, True
    reading.notes[:], reading.doubts[:] = earlier
    faults = reading.table(reading.side(layouts, FAULTS))
    reading.notes.append(
        f"{faults.name}: all or nearly all rows have failed, so it is read as a list of "
        "faults. If it also holds every asset that has not failed, add "
        f"{column_flag('installed', faults.columns.get('failed_installed', 'HEADER'))}."
    )
    return None, faults, False


def _two_tables(
    reading: Reading, asset_layouts: list[Layout], fault_layouts: list[Layout], across: bool
) -> tuple[Table, Table]:
    options, notes, sides = reading.options, reading.notes, []
    with gathered(reading.doubts):
        sides.append(reading.side(asset_layouts, ASSETS))
    with gathered(reading.doubts):
        sides.append(reading.side(fault_layouts, FAULTS, across))
    if len(sides) < 2:
        for side in sides:
            reading.table(side)  # for its own doubts
        reading.settle()
    of_assets, of_faults = sides[0], with_joint_ids(sides[0], sides[1], options)
    with gathered(reading.doubts):
        match_feeders(of_assets, of_faults, options, notes)
        key, link = find_link(of_assets, of_faults, options, notes)
        of_assets.columns.update({"asset_id": key} if key else {})
        of_faults.columns.update({"failed_asset": link} if link else {})
        if link and link == of_faults.columns.get("incident_id"):
            del of_faults.columns["incident_id"]
    assets, faults = _assets(reading, of_assets), reading.table(of_faults)
    if "failed_asset" in faults.columns and "asset_id" in assets.values:
        place = Place(faults.layout.sheet, faults.columns["failed_asset"], faults.rows, notes)
        ids = id_index(assets.values["asset_id"])
        found = find_assets(faults.cells("failed_asset"), ids, place)
        assets = replace(assets, distinct_ids=ids.is_unique)
        faults = with_values(faults, {"failed_asset": found})
        with gathered(reading.doubts):
            share = (found >= 0).sum() / max((found != NO_ID).sum(), 1)
            if (found == UNKNOWN_ID).any():
                check_link(of_assets, of_faults, options, share)
    return assets, with_ages_at_failure(assets, faults, notes, reading.doubts)


def _faults_across(
    reading: Reading, layouts: list[Layout], across: list[Layout]
) -> tuple[Table, Table]:
    """Assets whose rows hold all their faults."""
    side = reading.side(layouts, ASSETS)
    if header := own_id(side, reading.options):
        side.columns["asset_id"] = header
    assets = _assets(reading, side)
    of_faults = reading.side(across, ("failed", "cause"), across=True)
    faults = replace(reading.table(of_faults), skipped=())
    row_of = {place: index for index, place in enumerate(map(assets.row_name, range(len(assets))))}
    links = [row_of.get(faults.row_name(index), NO_ID) for index in range(len(faults))]
    return assets, with_values(faults, {"failed_asset": np.array(links, dtype=np.int64)})


def _assets(reading: Reading, side: Side) -> Table:
    with gathered(reading.doubts):
        refuse_unnamed_length(side, reading.options)
        refuse_empty_length(side, reading.options)
    return with_counts_of_joints(reading.table(side), reading.notes, reading.cautions)
