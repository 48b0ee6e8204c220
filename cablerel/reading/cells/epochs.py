"""Dates that a GIS or a database stores as milliseconds, or seconds, since 1970."""

import datetime as dt
import re
from typing import Any

import numpy as np

from cablerel.basics.parsing import date_readings
from cablerel.basics.spelling import cell_text
from cablerel.reading.cells.place import Place
from cablerel.reading.formats.column import Column, objects

_STAMP = re.compile(r"(?:/?Date\()?(-?[0-9]{7,13}|0)(?:[.,]0+)?(?:(?:[+-][0-9]{4})?\)/?)?")
_ROUNDED = re.compile(r"-?[0-9][.,][0-9]{4,}E\+(?:09|1[012])", re.IGNORECASE)  # by Excel
_START = dt.date(1970, 1, 1)
_DAY = 86_400
_LEAST_MILLISECONDS, _LEAST_SECONDS, _MOST_SECONDS = 1e10, 1e8, 4.2e9
_LEAST_SHARE = 0.05  # fewer such cells are slips, and no way of writing dates


def is_stamp(cell: Any) -> bool:
    return _LEAST_SECONDS <= abs(_number(cell)) < 1000 * _MOST_SECONDS


def from_epoch(column: Column, place: Place) -> Column:
    """The column with dates in place of its stamps. The largest ones show the unit of all."""
    if not any(map(is_stamp, column.cells[:: len(column.cells) // 200 + 1])):
        return column
    numbers, counts = np.array([_number(cell) for cell in column.cells]), column.counts()
    large = np.abs(numbers) >= _LEAST_SECONDS
    typed = [date_readings(cell_text(cell)[:8]).readings for cell in column.cells[large][:50]]
    if counts[large].sum() < _LEAST_SHARE * counts[column.cells != ""].sum() or (
        all(typed) and all(1900 < day.year < 2100 for each in typed for day in each.values())
    ):
        return column  # 200403021015 is a day and its time
    in_milliseconds = np.median(np.abs(numbers[large])) >= _LEAST_MILLISECONDS
    seconds = numbers / (1000 if in_milliseconds else 1)
    stamps = (np.abs(seconds) < _MOST_SECONDS) & (numbers != 0)
    # Local midnight, east of Greenwich, is stored as the evening before.
    times = np.unique(seconds[stamps] % _DAY)
    are_midnights = len(times) <= 3 and stamps.sum() > 10 and (times % 1800 == 0).all()
    days = np.floor(seconds / _DAY + (0.49 if are_midnights else 0))
    dates = [_START + dt.timedelta(day) for day in days[stamps].tolist()]
    cells = column.cells.copy()
    cells[stamps] = objects(dates)
    if len(dates) > 10 and all((date.month, date.day) == (1, 1) for date in dates):
        cells[numbers == 0] = _START  # elsewhere 0 is no date; among new years it is 1970's
    unit = "milliseconds" if in_milliseconds else "seconds"
    place.note(column, stamps, f"a long number is read as {unit} since 1970")
    return Column(column.codes, cells)


def _number(cell: Any) -> float:
    text = cell_text(cell).strip()
    if stamp := _STAMP.fullmatch(text):
        return float(stamp[1])
    return float(text.replace(",", ".")) if _ROUNDED.fullmatch(text) else np.nan
