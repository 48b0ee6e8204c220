"""A column of ages, turned into the dates of installation."""

import datetime as dt
import re

import numpy as np

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import tidy
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.reading.cells.dates import Dates
from cablerel.reading.cells.numbers import read_numbers
from cablerel.reading.cells.place import Place
from cablerel.reading.formats.column import Column, objects
from cablerel.reading.options import ReadOptions
from cablerel.reading.words.headers import years_in
from cablerel.reading.words.vocabulary import years_per

_OLDEST = 150  # years
_WITH_WORD = re.compile(r"(.*\d) ?([^\W\d]+)\.?")


def read_ages(column: Column, place: Place, options: ReadOptions) -> Dates:
    """An age of 51 whole years is anything up to 52, so it is taken as 51.5."""
    if options.as_of is None:
        named = re.search(r"(?:19|20)\d\d", place.header)
        raise CablerelError(
            f"{place} holds ages, and not the day on which they were true. Add --as-of "
            f"{named[0] if named else dt.date.today().year - 1}-12-31, or whichever day it was."
        )
    bare = Column(column.codes, objects([_without_years(cell) for cell in column.cells]))
    ages, unreadable = read_numbers(bare, place, options)
    unit, whole = years_in(place.header) or 1.0, bool((np.nan_to_num(ages) % 1 == 0).all())
    years = (ages + whole / 2) * unit
    unreadable = unreadable | (years < 0) | (years > _OLDEST)
    known = ~np.isnan(years) & ~unreadable
    days = np.round(np.where(known, years, 0) * DAYS_PER_YEAR).astype("timedelta64[D]")
    laid = np.where(known, np.datetime64(options.as_of, "D") - days, np.datetime64("NaT", "D"))
    half = ", and a whole number as the middle of its span" * whole
    place.notes.append(f"{place}: ages are taken as true on {options.as_of}{half}.")
    rough = known & (whole and unit == 1)
    year, half_year = laid.astype("datetime64[Y]"), np.timedelta64(180, "D")
    edges = [(laid + side * half_year).astype("datetime64[Y]") != year for side in (-1, 1)]
    return Dates(laid, unreadable, rough, (np.column_stack(edges) & rough[:, None]).astype(np.int8))


def _without_years(cell: object) -> object:
    found = _WITH_WORD.fullmatch(tidy(cell))
    return found[1] if found and years_per(found[2]) == 1 else cell
