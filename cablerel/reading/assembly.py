"""Sheets made into a register, in whichever of its four shapes they have."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cablerel.basics.arguments import Flags, Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import MAX_ROWS, refuse_above
from cablerel.basics.spelling import is_missing, tidy
from cablerel.reading.cells.identifiers import NO_ID, find_assets, number_nodes
from cablerel.reading.cells.place import Place, column_flag, quoted
from cablerel.reading.formats.sheet import Sheet
from cablerel.reading.gis.tables import with_geometry, with_nodes
from cablerel.reading.layout.finding import Layout
from cablerel.reading.layout.stray_rows import split_rows
from cablerel.reading.meaning.extras import OF_ASSETS, OF_FAULTS, choose_extras
from cablerel.reading.meaning.feeders import match_feeders, number_feeders
from cablerel.reading.meaning.fields import (
    candidates,
    check_given,
    choose_columns,
    given_header,
    refuse_unnamed_length,
)
from cablerel.reading.meaning.links import Side, check_link, find_link, own_id
from cablerel.reading.meaning.roles import find_tables
from cablerel.reading.meaning.values import (
    error_cells,
    gathered,
    read_causes,
    read_table,
    rows_of,
    with_merged_cells,
    with_values,
)
from cablerel.reading.options import NO_COLUMN, ReadOptions
from cablerel.reading.table import Register, Table
from cablerel.reading.words.headers import Rank

# The first of each is the field that the table must have.
_ASSETS = tuple("installed removed length_km component count from_node to_node insulation".split())
_FAULTS = ("failed", "failed_installed", "failed_component", "cause", "failed_count")
_ONE_TABLE = (*_ASSETS, "failed", "cause")
_MOST_FAILED = 0.95  # above this share, rows with no fault date are gaps in a list of faults
_OF_A_FAULT = {"failed": "failed", "cause": "cause", "component": "failed_component"}
_OF_A_FAULT |= {field: field for field in OF_FAULTS[1:]}


class _Reading:
    """One reading of a register, which collects notes and doubts as it goes."""

    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.notes: list[str] = []
        self.doubts: list[str] = []
        self.skipped: dict[Layout, list[tuple[int, str]]] = {}

    def side(self, layout: Layout, fields: Sequence[str]) -> Side:
        columns = choose_columns(layout, fields, self.options, self.notes)
        extras = OF_ASSETS * (fields[0] == "installed") + OF_FAULTS[1:] * ("failed" in fields)
        extras = OF_FAULTS if fields[0] == "failed" else extras
        columns |= choose_extras(layout, extras, columns, self.options, self.notes)
        ids = candidates(layout, "asset_id", self.options) if fields[0] == "installed" else {}
        with_id = {**columns, **({"asset_id": min(ids, key=ids.__getitem__)} if ids else {})}
        layout = with_merged_cells(layout, with_id, self.notes)
        indices, self.skipped[layout] = split_rows(layout, with_id)
        if not len(indices):
            raise CablerelError(
                f"{layout.sheet.name} has no rows of data under its header, in row "
                f"{layout.header_rows[-1] + 1}. Give a table that has some."
            )
        return Side(layout, indices, columns)

    def table(self, side: Side) -> Table:
        self.notes += side.layout.sheet.notes
        return read_table(side, self.skipped[side.layout], self.options, self.notes, self.doubts)

    def settle(self) -> None:
        if self.doubts:
            raise CablerelError("\n".join(self.doubts))

    def two_tables(self, asset_layout: Layout, fault_layout: Layout) -> tuple[Table, Table]:
        sides = []
        for layout, fields in ((asset_layout, _ASSETS), (fault_layout, _FAULTS)):
            with gathered(self.doubts):
                sides.append(self.side(layout, fields))
        self.settle()
        with gathered(self.doubts):
            match_feeders(sides[0], sides[1], self.options, self.notes)
            link = find_link(sides[0], sides[1], self.options, self.notes)
            for side, field, header in zip(sides, ("asset_id", "failed_asset"), link, strict=True):
                side.columns.update({field: header} if header else {})
        with gathered(self.doubts):
            refuse_unnamed_length(asset_layout, sides[0].columns, self.options)
        assets, faults = map(self.table, sides)
        if "failed_asset" in faults.columns and "asset_id" in assets.values:
            header = faults.columns["failed_asset"]
            place = Place(fault_layout.sheet, header, faults.rows, self.notes)
            column = faults.layout.column(header, faults.rows - 1)
            found = find_assets(column, assets.values["asset_id"], place)
            faults = with_values(faults, {"failed_asset": found})
            with gathered(self.doubts):
                share = (found >= 0).sum() / max((found != NO_ID).sum(), 1)
                check_link(sides[0], sides[1], self.options, share)
        self.settle()
        return assets, faults

    def faults_alone(self, layout: Layout) -> Table:
        faults = self.table(self.side(layout, _FAULTS))
        self.settle()
        return faults

    def one_table(self, layout: Layout) -> tuple[Table, Table] | None:
        """Assets of which some failed; None if hardly a survivor is on record."""
        side = self.side(layout, _ONE_TABLE)
        if "failed" not in side.columns:
            raise CablerelError(
                f"{layout.sheet.name} lists assets, but no faults. Give the faults too, as a "
                f"second file or sheet, or add {column_flag('failed', 'HEADER')}."
            )
        judged = {name: side.columns[name] for name in side.columns.keys() & {"failed", "count"}}
        brief = self.table(side._replace(columns=judged))
        self.settle()
        has_failed = ~np.isnat(brief.values["failed"]) | brief.problems["failed"]
        if not has_failed.any():
            raise CablerelError(
                f"{brief.name}, column {quoted(side.columns['failed'])}, holds no date of a fault. "
                f"Name the column that does with {column_flag('failed', 'HEADER')}."
            )
        counts = np.fmax(brief.values.get("count", np.ones(len(brief))), 1)
        if not given_header("installed", self.options):
            _refuse_side_by_side(side, has_failed)
            if counts[has_failed].sum() > _MOST_FAILED * counts.sum():
                return None
        if header := own_id(side, self.options):
            side.columns["asset_id"] = header
        assets = self.table(side)
        self.settle()
        _note_words_for_no_fault(assets, self.notes)
        # A row that stands for several assets, and has failed, stands for as many faults.
        what = f"{assets.name}: the count of the assets that failed"
        refuse_above(MAX_ROWS, counts[has_failed].sum(), what, "Check the column of counts.")
        failed = np.repeat(np.flatnonzero(has_failed), counts[has_failed].round().astype(np.int64))
        return assets, _faults_among(assets, failed)


def assemble(
    files: Sequence[Sequence[Sheet]], options: ReadOptions, paths: Sequence[Path] = ()
) -> Register:
    reading = _Reading(options)
    asset_layout, layout = find_tables(files, options, reading.notes)
    asset_layout, layout = with_geometry(asset_layout, layout, options, reading.notes)
    assets: Table | None = None
    if asset_layout:
        assets, faults = reading.two_tables(asset_layout, layout)
    elif _lists_assets(layout, options):
        earlier = list(reading.notes)
        if tables := reading.one_table(layout):
            assets, faults = tables
        else:
            reading.notes[:] = earlier
            faults = reading.faults_alone(layout)
            reading.notes.append(
                f"{faults.name}: all or nearly all rows have failed, so it is read as a list of "
                "faults. If it also holds every asset that has not failed, add "
                f"{column_flag('installed', faults.columns.get('failed_installed', 'HEADER'))}."
            )
    else:
        faults = reading.faults_alone(layout)

    if asset_layout is None:
        for field in options.columns:
            check_given(layout, field.replace("length_m", "length_km"), options)
    faults = _one_row_a_fault(faults, reading.notes)
    if "cause" in faults.columns:
        causes = read_causes(faults, reading.notes)
        faults = with_values(faults, {"cause": causes}, {"cause": error_cells(faults, "cause")})
    node_names: list[str] = []
    if assets and (ends := [end for end in ("from_node", "to_node") if end in assets.columns]):
        columns = [assets.layout.column(assets.columns[end], assets.rows - 1) for end in ends]
        nodes, node_names = number_nodes(columns)
        assets = with_values(assets, dict(zip(ends, nodes, strict=True)))
    assets, faults, feeder_names = number_feeders(assets, faults, reading.notes)
    notes = tuple(dict.fromkeys(reading.notes))
    one_table = assets is not None and asset_layout is None
    return with_nodes(
        Register(assets, faults, notes, tuple(paths), one_table, node_names, feeder_names)
    )


def _lists_assets(layout: Layout, options: ReadOptions) -> bool:
    if given_header("installed", options) and layout.find(options.columns["installed"]):
        return True
    installed = min(candidates(layout, "installed", options).values(), default=None)
    if installed == Rank.VAGUE:
        return bool(candidates(layout, "length_km", options))
    return installed is not None and not given_header("failed_installed", options)


def _refuse_side_by_side(side: Side, has_failed: Flags) -> None:
    """A list of faults beside a list of assets would seem to say that the first assets failed."""
    left, right = sorted(side.layout.positions[side.columns[f]] for f in ("installed", "failed"))
    gap = set(range(left, right)) - set(side.layout.positions.values())
    if gap and not has_failed[-1] and has_failed[: has_failed.sum()].all():
        raise CablerelError(
            f"{side.layout.sheet.name} seems to hold two tables side by side. Move the faults to "
            "a sheet of their own, or, if each row is one asset, add "
            f"{column_flag('installed', side.columns['installed'])}."
        )


def _note_words_for_no_fault(assets: Table, notes: list[str]) -> None:
    """In one table, "unknown" could also mean that the asset failed on a day not known."""
    header = assets.columns["failed"]
    column = assets.layout.column(header, assets.rows - 1)
    words = np.array([is_missing(cell) and bool(tidy(cell)) for cell in column.cells])
    place = Place(assets.layout.sheet, header, assets.rows, notes)
    place.note(column, words, "an asset with no date here is taken not to have failed")


def _faults_among(assets: Table, failed: Ints) -> Table:
    rows = rows_of(assets, failed)
    names = {**_OF_A_FAULT, "asset_id": "failed_asset"}
    faults = replace(
        rows,
        columns={names[f]: header for f, header in rows.columns.items() if f in names},
        values={_OF_A_FAULT[f]: array for f, array in rows.values.items() if f in _OF_A_FAULT},
        problems={_OF_A_FAULT[f]: mask for f, mask in rows.problems.items() if f in _OF_A_FAULT},
        year_only={"failed": rows.year_only["failed"]},
        skipped=(),
        length_unit=None,
    )
    return with_values(faults, {"failed_asset": failed.astype(np.int64)})


def _one_row_a_fault(faults: Table, notes: list[str]) -> Table:
    """Repeat each row as often as its count says, so that a yearly total is not one fault."""
    if "failed_count" not in faults.values:
        return faults
    header, counts = faults.columns["failed_count"], faults.values["failed_count"]
    place = Place(faults.layout.sheet, header, faults.rows)
    bad = ~((counts >= 0) & (counts == np.floor(counts)))
    if bad.any():
        index = int(np.argmax(bad))
        raise CablerelError(
            f"{place}: {quoted(faults.shown(header, [index])[0])} in row {faults.rows[index]} is "
            "not a number of faults. Give a whole number, or add "
            f"{column_flag('failed_count', NO_COLUMN)} if each row is one fault."
        )
    refuse_above(MAX_ROWS, counts.sum(), f"{place}: the sum", "Check that it counts faults.")
    if not counts.any():
        raise CablerelError(f"{place} counts no faults at all. Give a table that has some.")
    notes.append(f"{place}: each row stands for that many faults, {counts.sum():,.0f} in all.")
    empty = [(row, "a count of no faults") for row in faults.rows[counts == 0].tolist()]
    repeated = rows_of(faults, np.repeat(np.arange(len(faults)), counts.astype(np.int64)))
    return replace(repeated, skipped=sorted([*faults.skipped, *empty]))
