"""Fields that add to a study but are not needed for one. None of them ever stops a run."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import is_missing
from cablerel.reading.cells.durations import duration_cell, read_minutes
from cablerel.reading.cells.numbers import read_numbers, readings_of
from cablerel.reading.cells.place import Place, column_flag, listed, quoted
from cablerel.reading.formats.column import Column
from cablerel.reading.layout.finding import Layout
from cablerel.reading.meaning.evidence import holds_dates, holds_yes_or_no, mostly
from cablerel.reading.meaning.fields import best_of, candidates, check_given, given_header
from cablerel.reading.options import NO_COLUMN, ReadOptions
from cablerel.reading.words.headers import has_word, unit_in

OF_ASSETS = ("length_unit", "feeder", "customers")
OF_FAULTS = ("incident_id", "failed_feeder", "x", "y", "customers_off", "minutes_off")
AMOUNTS = ("customers", "x", "y", "customers_off", "minutes_off")

_COORDINATE = re.compile(r"\s*[+-]?\d+[.,]\d+\s*")


def choose_extras(
    layout: Layout,
    fields: Sequence[str],
    taken: dict[str, str],
    options: ReadOptions,
    notes: list[str],
) -> dict[str, str]:
    """A header for each of `fields` that the table has: of equals, the one that is fullest."""
    chosen: dict[str, str] = {}
    for field in fields:
        check_given(layout, field, options)
        found = candidates(layout, field, options)
        if given_header(field, options) is None:
            used = {*taken.values(), *chosen.values()}
            found = {h: r for h, r in found.items() if h not in used and _fits(layout, h, field)}
            if field == "length_unit":
                found = {
                    h: r for h, r in found.items() if _is_of(layout, h, taken.get("length_km"))
                }
        if not found:
            continue
        best = best_of(found)
        if field == "y" and "x" in chosen:  # of two pairs, the one that goes with x
            best.sort(key=lambda h: abs(layout.positions[h] - layout.positions[chosen["x"]]))
        else:
            best.sort(key=lambda header: -round(_filled_share(layout, header), 1))
        chosen[field] = best[0]
        if len(best) > 1 and field not in ("x", "y"):
            notes.append(
                f"{layout.sheet.name}: column {quoted(best[0])} is taken as '{field}', and not "
                f"{listed(best[1:])}; {column_flag(field, best[1])} says otherwise."
            )
    if len(lone := chosen.keys() & {"x", "y"}) == 1:
        del chosen[lone.pop()]
    return chosen


def read_amounts(field: str, column: Column, place: Place, options: ReadOptions) -> Floats | None:
    """NaN where a cell is missing or cannot be true. None if the column is in doubt."""
    try:
        if field in ("x", "y"):  # 51.507 is degrees, and never fifty thousand
            cells = [_as_coordinate(cell) for cell in column.cells]
            return read_numbers(Column.of(cells).take(column.codes), place, options).values
        if field == "minutes_off":
            values = read_minutes(column, place, options)
        else:
            values = _whole_numbers(column, place, options)
    except CablerelError as error:
        place.notes.append(f"{error} Until then the column is not used.")
        return None
    values = np.where(values >= 0, values, np.nan)
    lost = np.zeros(len(column.cells), dtype=bool)
    lost[column.codes[np.isnan(values)]] = True
    lost[lost] = [not is_missing(cell) for cell in column.cells[lost]]
    rule = f"a cell that is no amount is left empty; {column_flag(field, NO_COLUMN)} drops them all"
    place.note(column, lost, rule)
    return values


def _whole_numbers(column: Column, place: Place, options: ReadOptions) -> Floats:
    """Customers come whole, so 1,250 and 1.250 are both above a thousand."""
    grouped = re.compile(r"[1-9]\d{0,2}([.,]\d{3})+")
    texts = [cell for cell in column.cells if isinstance(cell, str) and not cell.isdigit()]
    if any(readings_of(cell) and not grouped.fullmatch(cell) for cell in texts):
        return read_numbers(column, place, options).values
    cells = [
        re.sub("[.,]", "", c) if isinstance(c, str) and grouped.fullmatch(c) else c
        for c in column.cells
    ]
    return read_numbers(Column.of(cells).take(column.codes), place, options).values


def _as_coordinate(cell: Any) -> Any:
    is_decimal = isinstance(cell, str) and _COORDINATE.fullmatch(cell)
    return float(cell.replace(",", ".")) if is_decimal else cell


def _filled_share(layout: Layout, header: str) -> float:
    column = layout.column(header, layout.body[:: len(layout.body) // 500 + 1])
    return 1 - float(column.map(is_missing).mean()) if len(column) else 0


def _is_of(layout: Layout, unit: str, length: str | None) -> bool:
    """Beside a header that has its own unit, a column of units may be of a depth or a size."""
    if length is None:
        return False
    follows = layout.positions[unit] == layout.positions[length] + 1
    return not unit_in(length) or follows or has_word(unit, "length")


def _fits(layout: Layout, header: str, field: str) -> bool:
    cells = layout.sample(header)
    if field == "incident_id":  # and not a code for the kind of fault
        return (
            len(set(cells)) > min(len(cells) / 4, 30)
            and not holds_dates(cells, False)
            and (
                not holds_yes_or_no(cells)
                and mostly(cells, lambda cell: re.search(r"\d", str(cell)))
            )
        )
    if field not in AMOUNTS:
        return bool(cells)
    timed = field == "minutes_off"
    fitting = [bool(readings_of(c)) or (timed and duration_cell(c) is not None) for c in cells]
    return sum(fitting) > len(cells) / 2
