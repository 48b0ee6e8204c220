"""What one cell of a date column holds, before the rest of the column is consulted."""

import datetime as dt
import re
from enum import IntEnum
from typing import Any, NamedTuple

from cablerel.basics.parsing import (
    DATE_ORDERS,
    EXCEL_EPOCH,
    date_readings,
    parse_number,
    without_time,
)
from cablerel.basics.spelling import cell_text, is_missing
from cablerel.reading.cells.rough_years import Years, rough_years
from cablerel.reading.words.lexicon import entries, spelt

FIRST_YEAR, LAST_YEAR = 1850, 2098
_FIRST_DAY, _LAST_DAY = dt.date(FIRST_YEAR, 1, 1), dt.date(LAST_YEAR, 12, 31)
_PLACEHOLDER_YEARS = frozenset({1, 1753, 1800, 2099, 2100, 2199, 2999, 3000, 4712, 9998, 9999})
_PLACEHOLDER_NUMBERS = frozenset({-9999, -999, -1, 0, 1, 2, 1900, 9999, 2958465, 99999999})
_ZEROS = re.compile(
    r"[0 ./:-]*0(?: am)?|12:00(?::00)? am|0?0[./-]0?1[./-]1900|0?1/0?0/1900|1900-01-00"
)
_YEAR = re.compile(r"~?([0-9]{4})\??")
_DECIMAL_YEAR = re.compile(r"([0-9]{4})[.,]([0-9]{1,20})")
_ISO = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


class Kind(IntEnum):
    MISSING = 0
    OPEN_ENDED = 1  # "pre-1960"
    PLACEHOLDER = 2
    UNREADABLE = 3
    TYPED = 4
    STORED = 5  # a true date cell
    YEAR = 6
    DECIMAL_YEAR = 7
    SERIAL = 8  # Excel's day number
    MONTH = 9
    FINANCIAL_YEAR = 10
    RANGE = 11  # of years


class DateCell(NamedTuple):
    kind: Kind
    days: tuple[int, ...] = (0, 0, 0)  # the ordinal under each of DATE_ORDERS; 0 if it does not fit
    short_year: bool = False
    as_month: int = 0  # the ordinal of a DECIMAL_YEAR whose decimals are a month
    years: Years | None = None  # that the cell names, or may name


def date_cell(cell: Any) -> DateCell:
    if isinstance(cell, dt.date) and cell == cell:
        return _dated(Kind.STORED, dt.date(cell.year, cell.month, cell.day))
    text = cell_text(cell)
    if _ISO.fullmatch(text):
        try:
            return _dated(Kind.TYPED, dt.date.fromisoformat(text))
        except ValueError:
            pass
    bare = without_time(text)
    if is_missing(text) or spelt(bare) in entries("cells", "not_yet"):
        return DateCell(Kind.MISSING)
    if _ZEROS.fullmatch(bare):
        return DateCell(Kind.PLACEHOLDER)
    if year := _YEAR.fullmatch(bare):
        return _number(float(year[1]))
    if parts := _DECIMAL_YEAR.fullmatch(text.strip()):
        return _decimal_year(int(parts[1]), parts[2])
    may_be_years = text.count(":") + text.count("/") < 2 and not text.replace(".", "").isdigit()
    years = rough_years(text) if may_be_years else None
    if years and years.sure:
        return cell_of_years(years)
    typed = date_readings(text)
    if typed.readings:
        kind = Kind.MONTH if typed.month_only else Kind.TYPED
        first = _dated(kind, next(iter(typed.readings.values())))
        days = (typed.readings.get(order) for order in DATE_ORDERS)
        ordinals = tuple(day.toordinal() if day else 0 for day in days)
        return DateCell(kind, ordinals, typed.short_year, 0, years) if first.kind == kind else first
    number = parse_number(text)
    if number is None and re.fullmatch(r"[12][, .][0-9]{3}", bare):  # a year shown as 1,985
        number = float(bare[0] + bare[2:])
    return DateCell(Kind.UNREADABLE, years=years) if number is None else _number(number)


def cell_of_years(years: Years) -> DateCell:
    """A financial year stands in the first year that it names, and a range at its middle."""
    if years.first is None or years.last is None:
        return DateCell(Kind.OPEN_ENDED)
    if not FIRST_YEAR <= years.first <= years.last <= LAST_YEAR:
        return DateCell(Kind.UNREADABLE)
    if years.financial:
        day = dt.date(years.first, 7, 1).toordinal()
        return DateCell(Kind.FINANCIAL_YEAR, (day,) * 3, years=years)
    if years.first == years.last:
        return _number(years.first)
    last = max(years.first, min(years.last, dt.date.today().year))
    middle = (dt.date(years.first, 1, 2).toordinal() + dt.date(last + 1, 1, 1).toordinal()) // 2
    return DateCell(Kind.RANGE, (middle,) * 3, years=years._replace(last=last))


def is_date(cell: Any) -> bool:
    return date_cell(cell).kind >= Kind.TYPED


def _decimal_year(year: int, decimals: str) -> DateCell:
    """2010.06 is June to some, and the 22nd day of the year to others. The column decides."""
    whole = _number(year)
    if whole.kind != Kind.YEAR or not int(decimals):
        return whole
    day = dt.date(year, 1, 1) + dt.timedelta(int(float(f".{decimals}") * 365))
    month = int(decimals.ljust(2, "0"))
    as_month = dt.date(year, month, 15).toordinal() if len(decimals) <= 2 and month <= 12 else 0
    return DateCell(Kind.DECIMAL_YEAR, (day.toordinal(),) * 3, as_month=as_month)


def _number(number: float) -> DateCell:
    if number in _PLACEHOLDER_NUMBERS:
        return DateCell(Kind.PLACEHOLDER)
    if FIRST_YEAR <= number < LAST_YEAR + 1:
        return _dated(Kind.YEAR, dt.date(int(number), 7, 1))
    if LAST_YEAR + 1 <= number <= (_LAST_DAY - EXCEL_EPOCH).days + 365:
        return _dated(Kind.SERIAL, EXCEL_EPOCH + dt.timedelta(int(number)))
    return DateCell(Kind.UNREADABLE)


def _dated(kind: Kind, day: dt.date) -> DateCell:
    if day.year in _PLACEHOLDER_YEARS or EXCEL_EPOCH <= day <= dt.date(1900, 1, 1):
        return DateCell(Kind.PLACEHOLDER)
    if not _FIRST_DAY <= day <= _LAST_DAY:
        return DateCell(Kind.UNREADABLE)
    return DateCell(kind, (day.toordinal(),) * 3)
