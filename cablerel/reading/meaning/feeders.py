"""Feeders: the faults' column that names them, whatever its header, and their one numbering."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from cablerel.reading.cells.identifiers import (
    NO_ID,
    UNKNOWN_ID,
    find_assets,
    id_index,
    number_nodes,
)
from cablerel.reading.cells.place import Place, column_flag, quoted
from cablerel.reading.formats.column import Column, objects
from cablerel.reading.layout.side import Side
from cablerel.reading.meaning.fields import given_header
from cablerel.reading.meaning.links import id_set, named_link, own_id, sample_ids
from cablerel.reading.meaning.values import with_values
from cablerel.reading.options import ReadOptions
from cablerel.reading.table import Table
from cablerel.reading.words.headers import is_word, ranks

_MOSTLY = 0.7
_FEWEST = 5  # feeders
_CHANCE = 1e-4


def match_feeders(assets: Side, faults: Side, options: ReadOptions, notes: list[str]) -> None:
    """Where only one table's headers show the feeder, find the other's column by its cells."""
    feeder, failed = assets.columns.get("feeder"), faults.columns.get("failed_feeder")
    if not feeder and given_header("feeder", options) is None:
        feeder = _find_among_assets(assets, faults, options)
        if feeder:
            assets.columns["feeder"] = feeder
            notes.append(_taken(assets, feeder, "feeder"))
    if not feeder or given_header("failed_feeder", options) is not None:
        return
    names, ids = id_set(assets, feeder), _ids(assets, options)
    if failed and _share(sample_ids(faults, failed), names) >= _MOSTLY:
        return
    for header in faults.spare():
        if header == faults.layout.find(options.columns.get("failed_asset", "")):
            continue
        sample = sample_ids(faults, header)
        is_id = bool(ranks(header).keys() & {"failed_asset", "failed_feeder"})
        if _named_by(sample, assets, feeder, is_id) and not _are_assets(sample, names, ids()):
            faults.columns["failed_feeder"] = header
            notes.append(_taken(faults, header, "failed_feeder"))
            return


def _find_among_assets(assets: Side, faults: Side, options: ReadOptions) -> str | None:
    """The column that groups the assets as the faults' feeders do, or their few ids."""
    if failed := faults.columns.get("failed_feeder"):
        sample, same = sample_ids(faults, failed), assets.layout.find(failed)
        return next((h for h in assets.spare() if _named_by(sample, assets, h, h == same)), None)
    link = named_link(assets, faults, options)[1]
    sample = sample_ids(faults, link) if link and "failed_asset" not in options.columns else []
    if not _FEWEST <= len(set(sample)) <= min(len(assets.indices), len(sample)) / 3:
        return None
    ids = _ids(assets, options)
    for header in (each for each in assets.spare() if "asset_id" not in ranks(each)):
        if _named_by(sample, assets, header, alike=True):
            names = id_set(assets, header)
            if len(names) < 2 * len(set(sample)) and not _are_assets(sample, names, ids()):
                return header
    return None


def _ids(assets: Side, options: ReadOptions) -> Callable[[], set[str]]:
    """The assets' ids, worked out only if they are needed."""
    return cache(lambda: id_set(assets, key) if (key := own_id(assets, options)) else set())


def number_feeders(
    assets: Table | None, faults: Table, notes: list[str]
) -> tuple[Table | None, Table, list[str]]:
    names: list[str] = []
    paired = _with_their_stations(assets, faults, notes) if assets else None
    if assets and "feeder" in assets.columns:
        [codes], names = number_nodes([paired[0] if paired else assets.cells("feeder")])
        assets = with_values(assets, {"feeder": codes})
    links = faults.values.get("failed_asset", np.full(len(faults), NO_ID))
    field = "failed_feeder" if "failed_feeder" in faults.columns else "failed_asset"
    if field == "failed_asset" and not (names and (links == UNKNOWN_ID).any()):
        return assets, faults, names
    header = faults.columns[field]
    place = Place(
        faults.layout.sheet, header, faults.rows, notes if field != "failed_asset" else []
    )
    found = find_assets(
        paired[1] if paired else faults.cells(header), id_index(objects(names)), place
    )
    if field == "failed_feeder":
        return assets, with_values(faults, {"failed_feeder": found}), names
    # Where the section was not found, the feeder may be written in its place.
    stand_ins = (links == UNKNOWN_ID) & (found >= 0)
    if stand_ins.sum() > (links == UNKNOWN_ID).sum() / 2:
        notes.append(f"{place}: {stand_ins.sum():,} ids are of feeders, and are read as such.")
        faults = with_values(
            faults,
            {
                "failed_asset": np.where(stand_ins, NO_ID, links),
                "failed_feeder": np.where(stand_ins, found, NO_ID),
            },
            columns={"failed_feeder": header},
        )
    return assets, faults, names


def _with_their_stations(
    assets: Table, faults: Table, notes: list[str]
) -> tuple[Column, Column] | None:
    """Where every substation has its feeder 1, a feeder is known by both."""
    ours, theirs = (
        next((h for h in table.headers if is_word(h, "station")), None)
        for table in (assets, faults)
    )
    feeder, failed = assets.columns.get("feeder"), faults.columns.get("failed_feeder")
    if not (ours and theirs and feeder and failed):
        return None
    both = _paired(assets, ours, feeder), _paired(faults, theirs, failed)
    names = set(filter(None, both[0].cells))
    found = [name for name in both[1].cells[both[1].codes] if name in names]
    known = (faults.categories(failed)[0] >= 0).sum()
    if len(names) < 2 * len(assets.categories(feeder)[1]) or len(found) < _MOSTLY * known:
        return None
    notes.append(
        f"{assets.name}: the names in {quoted(feeder)} recur under each {quoted(ours)}, so a "
        "feeder is known by both."
    )
    return both


def _paired(table: Table, station: str, feeder: str) -> Column:
    (one, stations), (other, feeders) = table.categories(station), table.categories(feeder)
    return Column.of(
        [
            f"{stations[a]} feeder {feeders[b]}" if min(a, b) >= 0 else ""
            for a, b in zip(one, other, strict=True)
        ]
    )


def without_foreign_ids(assets: Table, faults: Table, notes: list[str]) -> Table:
    """Beside a feeder or a position, ids of which none is an asset's are of other equipment."""
    links = faults.values.get("failed_asset")
    if links is None or (links >= 0).any() or not (links == UNKNOWN_ID).any():
        return faults
    located = "x" in faults.values and assets.layout.sheet.shapes is not None
    on_feeders = (faults.values.get("failed_feeder", links) >= 0).any()
    if not located and not on_feeders:
        return faults
    header = quoted(faults.columns["failed_asset"])
    notes.append(
        f"{faults.name}, column {header}: none of its ids is an asset's, so faults are placed by "
        f"their {'position' if located else 'feeder'}."
    )
    return with_values(faults, {"failed_asset": np.full(len(links), NO_ID)})


def _share(sample: list[str], names: set[str]) -> float:
    return sum(name in names for name in sample) / max(len(sample), 1)


def _named_by(sample: list[str], assets: Side, header: str, alike: bool) -> bool:
    """Whether these ids are values that the column repeats. Whole numbers match by chance, unless
    the headers are `alike`."""
    if len(set(sample)) < 2 or (not alike and all(name.isdigit() for name in sample)):
        return False
    if len(assets.layout.column(header, assets.indices).cells) > 0.9 * len(assets.indices):
        return False
    return _share(sample, id_set(assets, header)) >= _MOSTLY


def _are_assets(sample: list[str], feeders: set[str], ids: set[str]) -> bool:
    """Ids of assets would not keep to the few that are also the numbers of feeders."""
    if _share(sample, ids) < _share(sample, feeders) / 2:
        return False
    hit = set(sample) & ids
    both = len(hit & feeders)
    if both < 0.95 * len(hit):
        return True
    return both * math.log(len(feeders & ids) / len(ids)) > math.log(_CHANCE)


def _taken(side: Side, header: str, field: str) -> str:
    return (
        f"{side.layout.sheet.name}: column {quoted(header)} holds the other table's feeders, and "
        f"is read as such; {column_flag(field, 'none')} says otherwise."
    )
