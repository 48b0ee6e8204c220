"""Rows of the assets that share an id: copies, phases or segments, and their faults."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from cablerel.basics.arguments import Floats, Ints
from cablerel.reading import CABLE, NO_ID, UNKNOWN, Table
from cablerel.reading.meaning.values import with_values
from cablerel.register.assets import components
from cablerel.register.dates import Dates
from cablerel.register.days import year_of
from cablerel.register.faults import field_of
from cablerel.register.ledger import Ledger
from cablerel.register.pools import pick

COPY, PHASE, SEGMENT = "copy of an earlier row", "its id counts once", "added to its id's first row"
MERGED = (COPY, PHASE, SEGMENT)
_FATES = {
    None: (COPY, "It counts once."),
    "once": (PHASE, "The longest of the id's rows is used, as the settings ask."),
    "add": (SEGMENT, "Its length counts there, as the settings ask."),
}


def merge_shared_ids(assets: Ledger, faults: Ledger, by: Sequence[str]) -> list[str]:
    """Segments are added up only as far as they are of one year and family. Gives the warnings."""
    table = assets.table
    if "asset_id" not in table.values or table.distinct_ids:
        return []
    ids = table.values["asset_id"]
    name = pd.factorize(ids)[0]
    shared = (np.bincount(name)[name] > 1) & (ids != "")
    if not shared.any():
        return []
    rows, how = np.flatnonzero(shared & assets.used), table.options.repeated_ids
    size = _sizes(table)
    keys = [name, components(table), np.nan_to_num(Dates.of(table, "removed").day, nan=np.inf)]
    if how == "add":
        laid = Dates.of(table, "installed")
        keys += [np.where(laid.missing, 0, year_of(np.nan_to_num(laid.day)))]
        keys += [table.categories(header)[0] for header in by]
    else:
        rows = rows[np.argsort(-size[rows], kind="stable")]
    into = np.arange(len(table))
    into[rows] = pd.Series(rows).groupby([key[rows] for key in keys]).transform("first")
    assets.set_aside(into != np.arange(len(table)), *_FATES[how], "asset_id")
    sums = _added(table, into, size) if how == "add" else {}
    assets.table = with_values(table, {"merged_into": into, **sums}, table.problems)
    guessed = _relink(assets, faults, name, np.flatnonzero(shared & assets.used))
    if not guessed:
        return []
    return [
        f"{guessed:,} faults name an id whose segments differ in year or family. Each is put on "
        "one of them in step with their lengths, which blurs the differences by age and family."
    ]


def _sizes(table: Table) -> Floats:
    km = table.values.get("length_km", np.ones(len(table)))
    count = np.nan_to_num(table.values.get("count", np.ones(len(table))), nan=1.0)
    return count * np.where(components(table) == CABLE, km, 1)


def _added(table: Table, into: Ints, size: Floats) -> dict[str, np.ndarray]:
    grown = np.bincount(into, minlength=len(table)) > 1
    total, cable = np.bincount(into, np.nan_to_num(size), len(table)), components(table) == CABLE
    sums = {}
    if "count" in table.values or (grown & ~cable).any():
        count = table.values.get("count", np.ones(len(table)))
        sums["count"] = np.where(grown, np.where(cable, 1, total), count)
    if "length_km" in table.values:
        sums["length_km"] = np.where(grown & cable, total, table.values["length_km"])
    for field, rule in (("to_node", "last"), ("customers", "max")):
        if field in table.values:
            sums[field] = pd.Series(table.values[field]).groupby(into).transform(rule).to_numpy()
    return sums


def _relink(assets: Ledger, faults: Ledger, name: Ints, rows: Ints) -> int:
    """Move each fault to that one of `rows`, with its id, which best fits its component and day.
    Gives how many could have been on more than one."""
    links = field_of(faults.table, "failed_asset", NO_ID)
    named = np.flatnonzero(links >= 0)
    pairs = pd.DataFrame({"fault": named, "name": name[links[named]]}).merge(
        pd.DataFrame({"row": rows, "name": name[rows]})
    )
    if pairs.empty:
        return 0
    fault, row = pairs.sort_values(["fault", "row"])[["fault", "row"]].to_numpy().T
    failed, table = Dates.of(faults.table, "failed"), assets.table
    part = field_of(faults.table, "failed_component", UNKNOWN)[fault]
    away = failed[fault].before(Dates.of(table, "installed")[row])
    away |= Dates.of(table, "removed")[row].before(failed[fault])
    misfit = 2 * (components(table)[row] != np.where(part == UNKNOWN, CABLE, part)) + away
    best = misfit == pd.Series(misfit).groupby(fault).transform("min").to_numpy()
    fault, row = fault[best], row[best]
    chosen = pick(fault, _sizes(table)[row], failed.day)
    links[fault[chosen]] = row[chosen]
    faults.table = with_values(faults.table, {"failed_asset": links}, faults.table.problems)
    return int((np.bincount(fault)[faults.used[: fault.max() + 1]] > 1).sum())
