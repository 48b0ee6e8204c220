"""How each fault was placed, and how far its position lay from its cable."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from cablerel.analysis.names import asset_names
from cablerel.basics.arguments import Floats, Ints
from cablerel.reading import NO_ID
from cablerel.reading.gis.systems import system_name
from cablerel.register import by_position as flags
from cablerel.register.checked import CheckedRegister
from cablerel.register.faults import field_of
from cablerel.register.history import AssetHistory
from cablerel.register.ledger import KEPT, SET_ASIDE
from cablerel.register.positions import Positions
from cablerel.reporting.wording import counted, figure, listed, percent

# The keys are public.
WAYS = {
    "id": "By its asset's id",
    "position": "By position, on one section",
    "shared_position": "By position, shared by sections that lie together",
    "feeder": "By feeder, shared by its sections",
    "year": "By family and year of laying, on no one section",
    "none": "Not placed",
}
_DISTANCES = {"median_m": 0.5, "p90_m": 0.9, "max_m": 1.0}
_POOR_METRES = 10.0  # a median distance at which neighbouring streets are mixed up
_WORTH_SAYING = 0.05


def ways(checked: CheckedRegister, history: AssetHistory) -> Ints:
    """For each fault that is used, its place in WAYS."""
    ledger, faults, positions = checked.fault_ledger, history.faults, history.positions
    named = field_of(ledger.table, "failed_asset", NO_ID)[ledger.used] >= 0
    sections = positions.sections[ledger.used] if positions else np.zeros(len(faults))
    cases = [named, sections == 1, sections > 1, faults.section >= 0, faults.stratum >= 0]
    return np.where(faults.stratum < 0, len(cases), np.argmax(cases, axis=0))


def _distances(checked: CheckedRegister, history: AssetHistory) -> Floats:
    used, positions = checked.fault_ledger.used, history.positions
    return positions.distance[used] if positions else np.full(used.sum(), np.nan)


def way_table(checked: CheckedRegister, history: AssetHistory) -> pd.DataFrame:
    way, distance = ways(checked, history), _distances(checked, history)
    rows = []
    for code, (key, meaning) in enumerate(WAYS.items()):
        own = distance[(way == code) & ~np.isnan(distance)]
        spread = {k: np.quantile(own, q) if len(own) else np.nan for k, q in _DISTANCES.items()}
        faults = int((way == code).sum())
        rows.append({"way": key, "meaning": meaning, "faults": faults, **spread})
    return pd.DataFrame(rows).assign(share=lambda frame: frame.faults / len(way))


def fault_list(checked: CheckedRegister, history: AssetHistory) -> pd.DataFrame:
    """A line for each fault that was read. A shared one names no asset, as none is certain."""
    ledger, faults, positions = checked.fault_ledger, history.faults, history.positions
    way, asset, remark = np.full((3, len(ledger.table)), "", dtype=object)
    way[:], way[ledger.used] = SET_ASIDE, np.array(list(WAYS))[ways(checked, history)]
    certain = (faults.section >= 0) & np.isin(way[ledger.used], ("id", "position"))
    asset[np.flatnonzero(ledger.used)[certain]] = asset_names(checked, faults.section[certain])
    for entry in ledger.entries:
        remark[entry.indices] += np.where(remark[entry.indices] == "", "", "; ") + np.array(
            entry.reason, dtype=object
        )
    rows, sheet = ledger.table.rows, ledger.table.layout.sheet
    return pd.DataFrame(
        {
            "row": list(map(sheet.row_name, rows)) if sheet.origins else rows,
            "failed": ledger.table.values["failed"].astype(str),
            "way": way,
            "asset_id": asset,
            "distance_m": positions.distance.round(2) if positions else np.nan,
            "remark": remark,
        }
    ).replace({"failed": {"NaT": ""}})


def placement_keys(checked: CheckedRegister) -> dict[str, Any]:
    if not (history := checked.history):
        return {"placing": None}
    table, positions = way_table(checked, history).set_index("way"), history.positions
    return {
        "placing": {
            "ways": table[["faults", *_DISTANCES]].to_dict("index"),
            "snap_distance": positions and positions.snap_distance,
            "fault_crs": positions and positions.coordinates.source,
            "asset_crs": positions and positions.coordinates.target,
        }
    }


def placement_sentence(checked: CheckedRegister) -> str:
    """Nothing, unless a fault was placed by its position or its feeder."""
    if not (history := checked.history):
        return ""
    _, alone, shared, feeder, year, none = counts = np.bincount(ways(checked, history), None, 6)
    if not alone + shared + feeder:
        return ""
    together = f" ({shared:,} of them shared by sections that lie together)" * bool(shared)
    parts = (
        (counts[0], "by id"),
        (alone + shared, f"by position{together}"),
        (feeder, "by feeder"),
        (year, "by their year of laying"),
        (none, "not at all"),
    )
    text = f"Faults are placed: {listed(f'{n:,} {how}' for n, how in parts if n)}."
    if alone + shared:
        distance = _distances(checked, history)
        text += (
            f" Half the positions lie within {figure(round(np.nanmedian(distance), 2))} m of their "
            f"cable, and all within {figure(round(np.nanmax(distance), 2))} m."
        )
    return text


def system_sentence(positions: Positions) -> str:
    source, target = positions.coordinates.source, positions.coordinates.target
    if not source or not target:
        return (
            "The cables' coordinate system is not known. The faults are taken to share it, and its "
            "unit to be the metre unless the lengths say otherwise; --asset-crs names it."
        )
    if positions.coordinates.assumed:
        return (
            "The faults do not say their coordinate system. They are read in "
            f"{system_name(source)}, where they lie on the network; --fault-crs says otherwise."
        )
    return f"The faults are in {system_name(source)}, and the cables in {system_name(target)}."


def placement_caveats(checked: CheckedRegister) -> Iterator[str]:
    ledger, history = checked.fault_ledger, checked.history
    if not history or "x" not in ledger.table.values:
        return
    if not (positions := history.positions):
        if (history.faults.section < 0).mean() > 0.5:
            yield (
                "The faults have positions, but the assets have no geometry to place them on. Give "
                "the assets as a GIS file, or name it with --gis-file."
            )
        return
    coordinates, used = positions.coordinates, int(ledger.used.sum())
    if positions.placed.any() and (coordinates.assumed or not coordinates.target):
        yield system_sentence(positions)
    entries = {entry.reason: entry for entry in ledger.entries if entry.action == KEPT}
    if entry := entries.get(flags.NOT_ON_NETWORK):
        yield entry.advice
    row_name = ledger.table.row_name
    unused = [
        f"{len(entry.indices):,} {meaning} (the first in row {row_name(entry.indices[0])})"
        for reason, meaning in (
            (flags.ZERO, "at 0/0"),
            (flags.SWAPPED, "with swapped axes"),
            (flags.TOO_FAR, f"over {positions.snap_distance:g} m from any cable in service"),
            (flags.OFF_FEEDER, "far from the feeder that they name"),
        )
        if (entry := entries.get(reason))
    ]
    if unused:
        yield (
            f"Some faults' positions are not used: {listed(unused)}. Those faults still count. "
            "Correct them, change --snap-distance, or exclude any that are not on these cables."
        )
    if (entry := entries.get(flags.NEWER_NEARER)) and len(entry.indices) > _WORTH_SAYING * used / 5:
        yield (
            f"{counted(len(entry.indices), 'fault')} ({percent(len(entry.indices) / used)}) went "
            "to an older cable though a later one lies nearer. If they were on cables since "
            "replaced, the older ones look worse than they are: lower --snap-distance."
        )
    if positions.placed.any() and (median := np.nanmedian(positions.distance)) > _POOR_METRES:
        yield (
            f"A typical position lies {figure(median)} m from its cable, so some faults go to the "
            "wrong one, and old and new cables look more alike than they are. If all are off the "
            "same way, check --fault-crs."
        )
