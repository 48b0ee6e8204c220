"""Columns of numbers and of lengths. The decimal mark is decided for a whole column."""

import math
import re
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from cablerel.basics.arguments import Flags, Floats
from cablerel.basics.errors import CablerelError, gathered
from cablerel.basics.parsing import DECIMALS, number_readings
from cablerel.basics.spelling import cell_text, is_missing, tidy
from cablerel.reading.cells.place import Place, column_flag, quoted
from cablerel.reading.formats.column import Column, Objects, objects
from cablerel.reading.options import LENGTH_UNITS, ReadOptions
from cablerel.reading.words.vocabulary import KM_PER_UNIT, length_unit_of

_WITH_UNIT = re.compile(r"(.*\d) ?([^\W\d]+)\.?")
_CURRENCY = re.compile(r"[$£€¥元]|\b(?:eur|gbp|usd|czk|chf|cny|kč)\b", re.IGNORECASE)
_DIGITS = "0123456789"
_LARGEST = 1e15  # beyond any length, count or cost, and far from an overflow in their sums


class Numbers(NamedTuple):
    values: Floats
    unreadable: Flags


def read_numbers(column: Column, place: Place, options: ReadOptions) -> Numbers:
    """Numbers, or amounts of money. A missing or unreadable cell gives NaN."""
    readings, others = _plain_readings(column.cells)
    for index in others:
        readings[index] = _both(_without_currency(column.cells[index]))
    values, unreadable = _settled(column, readings, place, options)
    return Numbers(values[column.codes], unreadable[column.codes])


def read_lengths(
    column: Column,
    place: Place,
    options: ReadOptions,
    unit: str | None,
    units: Column | None = None,
) -> Numbers:
    """Lengths in km. A cell's own unit comes first, then its row's in `units`, then `unit`."""
    readings, others = _plain_readings(column.cells)
    own = np.full(len(column.cells), np.nan)
    for index in others:
        number, name = split_unit(column.cells[index])
        readings[index], own[index] = _both(number), KM_PER_UNIT.get(name or "", np.nan)
    factors, strange = own[column.codes], np.zeros(len(column), dtype=bool)
    if units is not None:
        of_row = units.map(lambda cell: KM_PER_UNIT.get(length_unit_of(cell) or "", np.nan), float)
        factors = np.where(np.isnan(factors), of_row, factors)
        strange = np.isnan(factors) & ~units.map(is_missing)
    factors[np.isnan(factors) & ~strange] = KM_PER_UNIT.get(unit or "", np.nan)
    sizes = np.fmax(*readings.T)[column.codes]
    unitless = np.isnan(factors) & ~strange & (np.abs(sizes) > 0)
    doubts = []
    if units is not None and unitless.sum() < len(column) / 5:
        strange |= unitless
    elif unitless.any():
        first = int(np.argmax(unitless))
        doubts.append(
            f"{place} does not say its unit ({quoted(column[first])} in row "
            f"{place.sheet.row_name(place.rows[first])}; a typical value is "
            f"{np.median(sizes[unitless]):,.4g}). Add {column_flag('length_m', place.header)} for "
            f"metres or {column_flag('length_km', place.header)} for km, or --length-unit with "
            f"one of {', '.join(LENGTH_UNITS)}."
        )
    with gathered(doubts):
        values, unreadable = _settled(column, readings, place, options)
    if doubts:
        raise CablerelError("\n".join(doubts))
    km = np.where(strange, np.nan, values[column.codes] * np.nan_to_num(factors))
    return Numbers(km, unreadable[column.codes] | strange)


def split_unit(cell: Any) -> tuple[Any, str | None]:
    """A cell's number and its unit of length, if it names one."""
    found = _WITH_UNIT.fullmatch(tidy(cell)) if isinstance(cell, str) else None
    unit = length_unit_of(found[2]) if found else None
    return (found[1], unit) if found and unit else (cell, None)


def readings_of(cell: Any) -> dict[str, float]:
    """The number in a cell, under each decimal mark that fits it."""
    if isinstance(cell, float) and math.isfinite(cell):
        return dict.fromkeys(DECIMALS, cell)
    return number_readings(cell_text(cell))


def _without_currency(cell: Any) -> Any:
    return (_CURRENCY.sub("", cell).strip() or cell) if isinstance(cell, str) else cell


def _both(cell: Any) -> list[float]:
    readings = readings_of(cell)
    return [readings.get(mark, np.nan) for mark in DECIMALS]


def _plain_readings(cells: Objects) -> tuple[Floats, list[int]]:
    """`_both` at once for stored numbers and for digits round one mark; and the other cells."""
    readings = np.full((len(cells), 2), np.nan)
    stored, is_text = (
        np.fromiter(map(isinstance, cells, repeat(kind)), bool, len(cells)) for kind in (float, str)
    )
    readings[stored] = cells[stored].astype(float)[:, None]
    texts = np.where(is_text, cells, "")
    tails = list(map(str.lstrip, texts, repeat(_DIGITS)))
    marks = objects(list(map(str.rstrip, tails, repeat(_DIGITS))))
    plain = ((marks == "") | (marks == ".") | (marks == ",")) & (marks != texts)
    values = np.full(len(cells), np.nan)
    values[plain] = list(map(float, map(str.replace, texts[plain], repeat(","), repeat("."))))
    three_decimals = np.fromiter(map(len, tails), int, len(tails)) == 4
    grouped = np.where(three_decimals & (values >= 1) & (values < 1000), values, np.nan) * 1000
    for side, other_mark in enumerate(",."):
        readings[plain, side] = np.where(marks == other_mark, grouped.round(), values)[plain]
    return readings, np.flatnonzero(~(stored | plain) & (cells != "")).tolist()


def _settled(column: Column, readings: Floats, place: Place, options: ReadOptions) -> Numbers:
    """One value for each of `column.cells`, from its readings with a point and with a comma."""
    point, comma = readings.T
    values = np.where(np.isnan(point), comma, point)
    fits = ~np.isnan(readings)
    doubtful = fits.all(axis=1) & (point != comma)
    if doubtful.any():
        shown = [m for side, m in enumerate(DECIMALS) if (fits[:, side] & ~fits[:, 1 - side]).any()]
        # Those who write decimal commas do not also put commas between cells.
        if not shown and place.sheet.delimiter == "," and (point < comma)[doubtful].all():
            shown = ["point"]
        if not options.decimal and len(shown) != 1:
            index = column.codes[column.first(doubtful)]
            raise CablerelError(
                f"{place}: {place.example(column, doubtful)} can mean {point[index]:g} or "
                f"{comma[index]:g}, and the other rows do not settle it. Add --decimal point "
                "for the first, or --decimal comma for the second."
            )
        values[doubtful] = readings[doubtful, DECIMALS.index(options.decimal or shown[0])]
    unreadable = ~(np.abs(values) <= _LARGEST)
    values[unreadable] = np.nan
    unreadable &= column.cells != ""
    unreadable[unreadable] = [not is_missing(cell) for cell in column.cells[unreadable]]
    return Numbers(values, unreadable)
