"""Columns of durations, as minutes: numbers in the header's unit, clock times, or "2h 15m"."""

import datetime as dt
import re
from typing import Any

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.basics.errors import CablerelError
from cablerel.basics.parsing import EXCEL_EPOCH
from cablerel.basics.spelling import plain
from cablerel.reading.cells.numbers import read_numbers
from cablerel.reading.cells.place import Place
from cablerel.reading.formats.column import Column
from cablerel.reading.options import ReadOptions
from cablerel.reading.words.headers import minutes_in
from cablerel.reading.words.vocabulary import minutes_per

_WEEK = 7 * 1440
_CLOCK = re.compile(r"(?:(\d+)(?: days?,? |d |[. ]))?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_PART = re.compile(r"(\d+(?:[.,]\d+)?) ?([^\W\d]+)\.?,? ?")


def read_minutes(column: Column, place: Place, options: ReadOptions) -> Floats:
    spelt = column.map(lambda cell: np.nan if (m := duration_cell(cell)) is None else m, float)
    if re.search(r"(?<![h:])\bmm?:ss", place.header.lower()):
        spelt = np.where(column.map(_has_one_colon), spelt / 60, spelt)
    numbers, unit = read_numbers(column, place, options).values, minutes_in(place.header)
    if np.isfinite(numbers).any() and unit is None:
        if ":" in place.header or np.isfinite(spelt).sum() > np.isfinite(numbers).sum():
            unit = 1440  # a spreadsheet stores a time as a part of a day
        else:
            place.notes.append(
                f"{place} does not say its unit, and is read as minutes. If it is not, put "
                "(hours), (seconds) or (days) in its header."
            )
    minutes = np.where(np.isnan(spelt), numbers * (unit or 1), spelt)
    if (minutes > _WEEK).sum() > np.isfinite(minutes).sum() / 2:
        raise CablerelError(
            f"{place}: most faults would cut off supply for over a week. If these are "
            "customer-minutes or in another unit, give each fault's own minutes."
        )
    return minutes


def _has_one_colon(cell: Any) -> bool:
    return isinstance(cell, str) and cell.count(":") == 1


def duration_cell(cell: Any) -> float | None:
    """The minutes in a cell that shows its own unit."""
    if isinstance(cell, dt.datetime):  # a spreadsheet's time of more than a day
        days: float = cell.toordinal() - EXCEL_EPOCH.toordinal()
        return days * 1440 + (duration_cell(cell.time()) or 0) if 0 <= days < 366 else None
    if isinstance(cell, dt.time):
        return cell.hour * 60 + cell.minute + cell.second / 60
    if isinstance(cell, dt.timedelta):
        return cell.total_seconds() / 60
    if not isinstance(cell, str) or cell.isdigit() or len(text := plain(cell)) > 40:
        return None
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in clock.groups())
        return days * 1440 + hours * 60 + minutes + seconds / 60
    text = text.removeprefix("pt")  # as in ISO 8601
    parts = [(float(n.replace(",", ".")), minutes_per(unit)) for n, unit in _PART.findall(text)]
    if not parts or _PART.sub("", text) or not all(unit for _, unit in parts):
        return None
    return sum(number * (unit or 0) for number, unit in parts)
