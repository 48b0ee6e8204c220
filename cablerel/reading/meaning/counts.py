"""Columns that count. One multiplies a row only where it plainly counts its assets or faults."""

from dataclasses import replace

import numpy as np
import pandas as pd

from cablerel.basics.arguments import Floats
from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import MAX_ROWS, refuse_above
from cablerel.reading.cells.date_cells import Kind, date_cell
from cablerel.reading.cells.dates import without_clock
from cablerel.reading.cells.numbers import readings_of
from cablerel.reading.cells.place import Place, column_flag, listed, quoted
from cablerel.reading.layout.finding import Layout
from cablerel.reading.layout.side import Side
from cablerel.reading.meaning.fields import best_of, candidates, check_given, given_header
from cablerel.reading.meaning.values import rows_of, with_values
from cablerel.reading.options import NO_COLUMN, ReadOptions
from cablerel.reading.table import Table
from cablerel.reading.words.headers import Rank, has_word, ranks
from cablerel.reading.words.vocabulary import JOINT

_PERIODS = ((1, 1), (7, 7), (28, 31), (89, 92), (365, 366))  # in days
_FEWEST_PERIODS = 6
_DAYS_OF_PERIODS = 15  # distinct days of the month
_MOST_IN_PARALLEL = 12
_MOSTLY_ONE = 0.6  # of the counts, in a list of single faults


def may_count_assets(layout: Layout, options: ReadOptions) -> bool:
    """Beside a length, a column other than `count` can count only the rows that are joints."""
    if Rank.OWN_NAME in candidates(layout, "count", options).values():
        return True
    lengths = candidates(layout, "length_km", options)
    return not lengths or bool(candidates(layout, "component", options))


def with_counts_of_joints(assets: Table, notes: list[str], cautions: list[str]) -> Table:
    """Keep a count from multiplying lengths, and say so."""
    found = candidates(assets.layout, "count", assets.options)
    if "length_km" not in assets.values or Rank.OWN_NAME in found.values():
        return assets
    cable = assets.values.get("component", np.zeros(len(assets))) != JOINT
    for header in found.keys() - {assets.columns["length_km"]}:
        counts = assets.cells(header).map(_number, float)[cable]
        if (counts > 1).any():
            likely = np.nanmax(counts) <= _MOST_IN_PARALLEL and not has_word(
                header, "joints", "item"
            )
            (cautions if likely else notes).append(
                f"{assets.name}, column {quoted(header)} does not multiply the cables' lengths. If "
                f"each row stands for that many cables, add {column_flag('count', header)}."
            )
    if "count" not in assets.values:
        return assets
    counts, problems = np.where(cable, 1, assets.values["count"]), assets.problems["count"] & ~cable
    return with_values(assets, {"count": counts}, {"count": problems})


def fault_count(side: Side, options: ReadOptions, cautions: list[str]) -> str | None:
    """The column that says how many faults each row stands for."""
    layout, spare = side.layout, set(side.spare())
    check_given(layout, "failed_count", options)
    found = candidates(layout, "failed_count", options)
    if given_header("failed_count", options) is not None or Rank.OWN_NAME in found.values():
        return next(iter(best_of(found)), None)
    key = next(iter(best_of(candidates(layout, "failed_asset", options))), None)
    found = {
        header: rank
        for header, rank in found.items()
        if header in spare
        and (rank == Rank.USUAL or _could_count(side, header))
        and not (key and _is_its_assets_tally(side, header, key))
    }
    is_list = "incident_id" in side.columns or bool(key and key not in found)
    periodic, coarse, distinct = _dates(side) if found or not is_list else (False,) * 3
    best = best_of(found)
    if not found and periodic and not is_list:
        best = [
            h for h in side.spare() if not ranks(h).keys() - {"failed"} and _could_count(side, h)
        ]
    if not best:
        return None
    rank, counts = found.get(best[0]), side.cells(best[0]).map(_number, float)
    totals = not is_list and (coarse or bool((counts == 0).any()))
    is_plain = rank == Rank.USUAL or (rank is not None and periodic and not is_list)
    is_plain |= rank == Rank.HINTED and (totals or (distinct and not is_list))
    # One asset or feeder seldom fails twice in a day: these may be a tally, or the rows' numbers.
    is_placed = is_list or "failed_feeder" in side.columns
    is_odd = is_placed and (counts == 1).mean() < _MOSTLY_ONE and _by_the_day(side)
    if is_plain and len(best) == 1 and not is_odd:
        return best[0]
    offers = ", ".join(column_flag("failed_count", header) for header in best[:6])
    cure = (
        f"one of: {offers}, or {column_flag('failed_count', NO_COLUMN)} if each row is one fault."
    )
    if is_plain or totals or rank is None:
        raise CablerelError(f"{layout.sheet.name}: {listed(best)} may count the faults. Add {cure}")
    if np.nanmedian(counts) <= 3:
        cautions.append(
            f"{layout.sheet.name}: each row is read as one fault, though {listed(best)} may count "
            f"them, and adds up to {np.nansum(counts):,.0f}. Add {cure}"
        )
    return None


def one_row_a_fault(faults: Table, notes: list[str]) -> Table:
    """Repeat each row as often as its count says, so that a yearly total is not one fault."""
    if "failed_count" not in faults.values:
        return faults
    header, counts = faults.columns["failed_count"], faults.values["failed_count"]
    place = Place(faults.layout.sheet, header, faults.rows)
    bad = ~((counts >= 0) & (counts == np.floor(counts)))
    if bad.any():
        index = int(np.argmax(bad))
        raise CablerelError(
            f"{place}: {quoted(faults.shown(header, [index])[0])} in row {faults.row_name(index)} "
            "is not a number of faults. Give a whole number, or add "
            f"{column_flag('failed_count', NO_COLUMN)} if each row is one fault."
        )
    refuse_above(MAX_ROWS, counts.sum(), f"{place}: the sum", "Check that it counts faults.")
    if not counts.any():
        raise CablerelError(f"{place} counts no faults at all. Give a table that has some.")
    notes.append(f"{place}: each row stands for that many faults, {counts.sum():,.0f} in all.")
    empty = [(row, "a count of no faults") for row in faults.rows[counts == 0].tolist()]
    if "customers_off" in faults.values:  # of the row, and so of all its faults together
        each = faults.values["customers_off"] / np.fmax(counts, 1)
        faults = with_values(faults, {"customers_off": each})
    repeated = rows_of(faults, np.repeat(np.arange(len(faults)), counts.astype(np.int64)))
    return replace(repeated, skipped=sorted([*faults.skipped, *empty]))


def _number(cell: object) -> float:
    return max(readings_of(cell).values(), default=np.nan)


def _could_count(side: Side, header: str) -> bool:
    """Whole numbers that are not all 1, and do not number the rows, the months or the years."""
    counts: Floats = side.cells(header).map(_number, float)
    known = counts[~np.isnan(counts)]
    if len(known) < len(counts) / 2 or (known < 0).any() or (known % 1).any() or (known == 1).all():
        return False
    steps = np.diff(known)
    runs_on = len(steps) > 2 and (np.abs(steps) == 1).mean() > 0.85 and np.ptp(known) > 2
    return (
        not runs_on
        and not ((known > 1900) & (known < 2100)).all()
        and not (len(known) > 50 and len(set(known)) == len(known))
    )


def _is_its_assets_tally(side: Side, header: str, key: str) -> bool:
    """A cable's faults, in all or so far, written on each of its rows."""
    counts = pd.Series(side.cells(header).map(_number, float))
    by_asset = counts.groupby(side.cells(key).codes)
    rows = by_asset.transform("size")
    tally = (counts == rows) | (by_asset.rank(method="first") == counts)
    return (rows > 1).sum() >= 6 and bool(tally[rows > 1].mean() > 0.9)


def _by_the_day(side: Side) -> bool:
    """Whether the dates fall all over the month, and not on the first or last day of periods."""
    column = without_clock(side.cells(side.columns["failed"]))
    days = np.array([date_cell(cell).days[0] for cell in column.cells])
    days = days[days > 0].astype(np.int64).astype("datetime64[D]")
    return len(np.unique(days - days.astype("datetime64[M]"))) > _DAYS_OF_PERIODS


def _dates(side: Side) -> tuple[bool, bool, bool]:
    """Whether there is a row for every day, week, month, quarter or year; whether the dates are
    months or years; and whether no two are the same."""
    column = without_clock(side.cells(side.columns["failed"]))
    cells = [date_cell(cell) for cell in column.cells]
    coarse = np.isin([cell.kind for cell in cells], (Kind.YEAR, Kind.MONTH, Kind.FINANCIAL_YEAR))
    periodic = False
    for reading in np.array([cell.days[:2] for cell in cells])[column.codes].T:
        days, rows = np.unique(reading[reading > 0], return_counts=True)
        if len(days) >= _FEWEST_PERIODS and (rows == np.median(rows)).mean() > 0.9:
            gaps = np.diff(days)
            periodic |= any(((gaps >= a) & (gaps <= b)).mean() > 0.9 for a, b in _PERIODS)
    return periodic, bool(coarse[column.codes].mean() > 0.5), len(cells) == len(column)
