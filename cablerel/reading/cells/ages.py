"""A column of ages, turned into the dates of installation."""

import datetime as dt
import re

import numpy as np

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import tidy
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.reading.cells.dates import Dates, Days
from cablerel.reading.cells.numbers import read_numbers
from cablerel.reading.cells.place import Place
from cablerel.reading.formats.column import Column, objects
from cablerel.reading.options import ReadOptions
from cablerel.reading.words.headers import years_in
from cablerel.reading.words.vocabulary import years_per

_OLDEST = 150  # years
_WITH_WORD = re.compile(r"(.*\d) ?([^\W\d]+)\.?")


def read_ages(column: Column, place: Place, options: ReadOptions) -> Dates:
    """The assets' ages, which were all true on one day."""
    if options.as_of is None:
        named = re.search(r"(?:19|20)\d\d", place.header)
        raise CablerelError(
            f"{place} holds ages, and not the day on which they were true. Add --as-of "
            f"{named[0] if named else dt.date.today().year - 1}-12-31, or whichever day it was."
        )
    place.notes.append(f"{place}: ages are taken as true on {options.as_of}.")
    return dates_before(
        np.full(len(column), np.datetime64(options.as_of, "D")), column, place, options
    )


def dates_before(days: Days, column: Column, place: Place, options: ReadOptions) -> Dates:
    """An age of 51 whole years is anything up to 52, so it is taken as 51.5."""
    cells, widths = zip(*map(_band, column.cells), strict=True)
    ages, unreadable = read_numbers(Column(column.codes, objects(cells)), place, options)
    unit, whole = years_in(place.header) or 1.0, bool((np.nan_to_num(ages) % 1 == 0).all())
    reach = (np.array(widths)[column.codes] + whole) / 2 * unit  # in years, to either side
    years = ages * unit + reach
    unreadable = unreadable | (years < 0) | (years > _OLDEST)
    known = ~np.isnan(years) & ~unreadable & ~np.isnat(days)
    lived = np.round(np.where(known, years, 0) * DAYS_PER_YEAR).astype("timedelta64[D]")
    laid = np.where(known, days - lived, np.datetime64("NaT", "D"))
    rough = known & (reach >= 0.5)
    reach = (np.minimum(reach, _OLDEST / 2) * DAYS_PER_YEAR - 2).astype("timedelta64[D]")
    first, year, last = ((laid + side * reach).astype("datetime64[Y]") for side in (-1, 0, 1))
    spans = np.column_stack([year - first, last - year]).astype(np.int64) * rough[:, None]
    return Dates(laid, unreadable, rough, spans.astype(np.int8))


def _band(cell: object) -> tuple[object, int]:
    """The least age that a cell names, and how much more it may be. "60+" names none."""
    text = tidy(cell)
    if (found := _WITH_WORD.fullmatch(text)) and years_per(found[2]) == 1:
        cell = text = found[1]
    if band := re.fullmatch(r"(\d{1,3}) ?[-–] ?(\d{1,3})", text):
        return (band[1], int(band[2]) - int(band[1])) if int(band[2]) >= int(band[1]) else (cell, 0)
    return ("" if re.fullmatch(r"> ?\d+|\d+ ?\+", text) else cell), 0
