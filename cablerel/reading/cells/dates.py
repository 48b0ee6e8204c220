"""Columns of dates. What one cell leaves open is decided for the whole column, or asked."""

import datetime as dt
import re
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cablerel.basics.arguments import Flags, Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.parsing import DATE_ORDERS, EXCEL_EPOCH
from cablerel.reading.cells.date_cells import (
    FIRST_YEAR,
    LAST_YEAR,
    DateCell,
    Kind,
    cell_of_years,
    date_cell,
)
from cablerel.reading.cells.epochs import from_epoch
from cablerel.reading.cells.place import Place
from cablerel.reading.formats.column import Column
from cablerel.reading.options import ReadOptions

Days: TypeAlias = NDArray[np.datetime64]

_DAY, _MONTH, _YEAR = range(3)
_UNIX_EPOCH = dt.date(1970, 1, 1).toordinal()
_DAYS_1900_TO_1904 = 1462
_STRAY_SHARE = 0.02  # so few rows against all the others are typing mistakes
_ORDER_IN_HEADER = (r"\b(dd|tt|jj)\W?mm\W?(yy|jj|aa|rr)", r"\bmm\W?dd\W?yy", r"\byy\W?mm\W?dd")
_CLOCK = re.compile(
    r"(?<=[0-9])[T ][012]?[0-9]:[0-5][0-9](?::[0-9.]+)?(?: [AP]M|Z|[+-][0-9:]+)?$", re.MULTILINE
)
_RULES = {
    Kind.PLACEHOLDER: "a placeholder is read as no date",
    Kind.YEAR: "a bare year is read as 1 July",
    Kind.MONTH: "a month with no day is read as its 15th",
    Kind.DECIMAL_YEAR: "a year with decimals is read as that far into the year",
    Kind.FINANCIAL_YEAR: "a financial year is read as the first year that it names",
    Kind.RANGE: "a decade or a range of years is read as its middle",
    Kind.OPEN_ENDED: "a date with an open end is read as no date",
}


class Dates(NamedTuple):
    values: Days
    unreadable: Flags
    year_only: Flags
    spans: NDArray[np.int8]  # for each row, how many years earlier and later it may have been


def read_dates(column: Column, place: Place, options: ReadOptions, rough: bool = True) -> Dates:
    """Dates, with NaT where a cell is missing, a placeholder or unreadable. Unless they may be
    `rough`, a range of years is unreadable."""
    column = from_epoch(without_clock(column), place)
    cells = _with_years_settled([date_cell(cell) for cell in column.cells])
    kinds = np.array([cell.kind for cell in cells], dtype=np.int64)
    readings = np.array([cell.days for cell in cells], dtype=np.int64).reshape(-1, 3)
    short = np.array([cell.short_year for cell in cells], dtype=bool)

    days = readings[:, _order(column, readings, place, options)].copy()
    decimal = kinds == Kind.DECIMAL_YEAR
    if all(months := [cells[index].as_month for index in np.flatnonzero(decimal)]):
        days[decimal], kinds[decimal] = months, Kind.MONTH
    _undo_half_conversion(column, kinds, readings, days, place, options)
    _read_serials(column, kinds, days, place, options)
    _read_years_shown_as_dates(column, kinds, days, place)
    kinds[(kinds >= Kind.TYPED) & (days == 0)] = Kind.UNREADABLE
    if not rough:
        kinds[np.isin(kinds, (Kind.RANGE, Kind.OPEN_ENDED))] = Kind.UNREADABLE
    _drop_default_dates(column, kinds, days, place, options)

    for kind, rule in _RULES.items():
        place.note(column, kinds == kind, rule)
    this_year = dt.date.today().year
    place.note(column, short, f"a two-digit year is read as {this_year - 99} to {this_year}")
    values = np.where(kinds >= Kind.TYPED, _as_days(days), np.datetime64("NaT", "D"))
    spans = np.zeros((len(cells), 2), dtype=np.int8)
    for index in np.flatnonzero(kinds >= Kind.FINANCIAL_YEAR):
        year, (first, last, *_) = (
            dt.date.fromordinal(days[index]).year,
            cells[index].years or (0, 0),
        )
        spans[index] = year - (first or year) + (first == last), (last or year) - year
    year_only = (kinds == Kind.YEAR) | (kinds >= Kind.FINANCIAL_YEAR)
    return Dates(*(a[column.codes] for a in (values, kinds == Kind.UNREADABLE, year_only, spans)))


def _with_years_settled(cells: list[DateCell]) -> list[DateCell]:
    """2003/04 is a financial year if every such cell can be one, and April if some cannot."""
    unsure = [cell.years for cell in cells if cell.years and not cell.years.sure]
    if not unsure or any(cell.kind == Kind.MONTH and not cell.years for cell in cells):
        return cells
    sure = any(cell.years and cell.years.sure for cell in cells)
    if not sure and (len(unsure) < 2 or not all(years.financial for years in unsure)):
        return cells
    return [cell_of_years(cell.years) if cell.years else cell for cell in cells]


def _drop_default_dates(
    column: Column, kinds: Ints, days: Ints, place: Place, options: ReadOptions
) -> None:
    """A year among `no_date` stands for that bare year, and for its 1 January."""
    for given in options.no_date:
        if given.isdigit():
            default = (kinds == Kind.YEAR) & (days == dt.date(int(given), 7, 1).toordinal())
            default |= days == dt.date(int(given), 1, 1).toordinal()
        else:
            day = dt.date.fromisoformat(given)
            default = (days == day.toordinal()) & (kinds != Kind.YEAR)
            if (day.month, day.day) == (1, 1) and not default.any():
                default = (kinds == Kind.YEAR) & (days == day.replace(month=7).toordinal())
        default &= (kinds >= Kind.TYPED) & (kinds < Kind.FINANCIAL_YEAR)
        place.note(column, default, f"{given} is read as no date, as the settings ask")
        kinds[default] = Kind.MISSING


def without_clock(column: Column) -> Column:
    """Cut the usual times off many stamps at once, which leaves far fewer distinct cells."""
    kinds = set(map(type, column.cells)) if len(column.cells) > 1000 else set()
    if kinds != {str} or ":" not in (text := "\n".join(column.cells)):
        return column
    bare = _CLOCK.sub("", text).split("\n")
    if len(bare) != len(column.cells):
        return column
    shorter = Column.of(bare)
    return Column(shorter.codes[column.codes], shorter.cells)


def _order(column: Column, readings: Ints, place: Place, options: ReadOptions) -> int:
    """Which of DATE_ORDERS the column uses."""
    by_day, by_month = readings[:, _DAY], readings[:, _MONTH]
    shows = [(by_day > 0) & (by_month == 0), (by_month > 0) & (by_day == 0)]
    votes = [int(column.counts()[cells].sum()) for cells in shows]
    leader = int(votes[_MONTH] > votes[_DAY])
    given = options.date_order or _order_in_header(place.header)
    if given:
        # One option serves every column, and another column may have needed it.
        order = DATE_ORDERS.index(given)
        against = readings[shows[leader], order] == 0
        if len(against) >= 3 and against.all() and not votes[1 - leader]:
            rule = f"dates are read {DATE_ORDERS[leader]}, since they cannot be {given}"
            place.note(column, shows[leader], rule)
            return leader
        return order
    _refuse_year_first(column, readings, leader, place)
    doubtful = (by_day > 0) & (by_month > 0) & (by_day != by_month)
    cure = "Add --date-order day-first or --date-order month-first."
    if votes[1 - leader] > max(_STRAY_SHARE * votes[leader], 1 if votes[leader] >= 10 else 0):
        raise CablerelError(
            f"{place} has dates with the day first ({place.example(column, shows[_DAY])}) and "
            f"with the month first ({place.example(column, shows[_MONTH])}). {cure} "
            "Rows that do not fit are then set aside."
        )
    if doubtful.any() and not votes[leader]:
        one, other = map(dt.date.fromordinal, readings[column.codes[column.first(doubtful)], :2])
        raise CablerelError(
            f"{place}: {place.example(column, doubtful)} can be {one} or {other}, and no row "
            f"settles it. {cure}"
        )
    if doubtful.any():
        example = place.example(column, shows[leader])
        place.notes.append(f"{place}: dates are read {DATE_ORDERS[leader]}, as {example} shows.")
    return leader


def _order_in_header(header: str) -> str | None:
    patterns = zip(DATE_ORDERS, _ORDER_IN_HEADER, strict=True)
    return next((order for order, form in patterns if re.search(form, header, re.I)), None)


def _refuse_year_first(column: Column, readings: Ints, usual: int, place: Place) -> None:
    """10/06/08 may start with its year. The wrong reading spreads the dates over more years."""
    open_cells = (readings[:, _YEAR] > 0) & (readings[:, _YEAR] != readings[:, usual])
    by_year, by_usual = readings[open_cells, _YEAR], readings[open_cells, usual]
    fits_usual = (readings[:, usual] > 0) & (readings[:, _YEAR] == 0)
    if len(by_year) <= fits_usual.sum():
        return
    only_by_year = ~readings[open_cells, :_YEAR].any(axis=1)
    both = by_usual > 0
    narrower = both.any() and np.ptp(by_year[both]) + 365 < np.ptp(by_usual[both])
    if narrower or only_by_year.mean() > _STRAY_SHARE:
        raise CablerelError(
            f"{place}: {place.example(column, open_cells)} may start with its year. Add "
            "--date-order year-first if so, or else --date-order day-first or month-first."
        )


def _undo_half_conversion(
    column: Column, kinds: Ints, readings: Ints, days: Ints, place: Place, options: ReadOptions
) -> None:
    """Excel in another country swaps day and month where it can, and leaves the rest as text."""
    stored = np.flatnonzero(kinds == Kind.STORED)
    typed = readings[(kinds == Kind.TYPED) & (readings[:, _DAY] != readings[:, _MONTH])]
    if len(stored) < 8 or not len(typed) or typed[:, :_YEAR].all(axis=1).any():
        return
    dates = [dt.date.fromordinal(day) for day in days[stored].tolist()]
    days_of_month = {date.day for date in dates}
    if max(days_of_month) > 12 or len(days_of_month) < 4:
        return
    if options.date_order is None:
        order = "day-first" if typed[0, _DAY] else "month-first"
        raise CablerelError(
            f"{place}: no date cell has a day above 12, and all such days are text, so Excel "
            f"has swapped day and month ({place.example(column, kinds == Kind.STORED)}). "
            f"Import the dates again, or add --date-order {order} to swap them back."
        )
    days[stored] = [dt.date(date.year, date.day, date.month).toordinal() for date in dates]
    place.note(column, kinds == Kind.STORED, "day and month, swapped by Excel, are swapped back")


def _read_serials(
    column: Column, kinds: Ints, days: Ints, place: Place, options: ReadOptions
) -> None:
    serial = kinds == Kind.SERIAL
    counts = column.counts()
    others = days[(kinds >= Kind.TYPED) & ~serial & (days > 0)]
    system = place.sheet.date_system or options.date_system or "1900"
    days[serial] += _DAYS_1900_TO_1904 if system == "1904" else 0
    if counts[serial].sum() <= _STRAY_SHARE * counts[kinds == Kind.YEAR].sum() or (
        serial.sum() == 1 and (kinds == Kind.YEAR).any()
    ):
        days[serial] = 0  # among years, 19855 is a slip of the finger and not a day in 1954
    elif len(others) > serial.sum():
        days[serial & (days < others.min() - 3650)] = 0
    known = place.sheet.date_system or options.date_system
    cure = "" if known else "; --date-system 1904 gives the other"
    rule = f"a number is read as Excel's day number in the {system} system{cure}"
    place.note(column, serial & (days > 0), rule)


def _read_years_shown_as_dates(column: Column, kinds: Ints, days: Ints, place: Place) -> None:
    """1985 typed into a cell with a date format is shown, and stored, as 7 June 1905."""
    shift = _DAYS_1900_TO_1904 if place.sheet.date_system == "1904" else 0
    serials = days - EXCEL_EPOCH.toordinal() - shift
    dated = np.isin(kinds, (Kind.STORED, Kind.TYPED)) & (days > 0)
    if shift:
        kinds[dated & (serials == 0)] = Kind.PLACEHOLDER
    suspect = dated & (serials > 1900) & (serials <= min(LAST_YEAR, dt.date.today().year))
    neighbours = (kinds >= Kind.TYPED) & (days > 0) & (serials < FIRST_YEAR + 25 * 365) & ~suspect
    if not suspect.any() or neighbours.any():
        return
    if (suspect == (kinds >= Kind.TYPED)).all() and suspect.sum() > 1:
        days[suspect] = [dt.date(year, 7, 1).toordinal() for year in serials[suspect].tolist()]
        kinds[suspect] = Kind.YEAR
        place.note(column, suspect, "years in a date format are read as the years that were typed")
    else:
        days[suspect] = 0
        rule = "a date far before all the others may be a year in a date format, and is not used"
        place.note(column, suspect, rule)


def _as_days(ordinals: Ints) -> Days:
    return (ordinals - _UNIX_EPOCH).astype("datetime64[D]")
