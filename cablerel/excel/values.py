"""Excel's values as they arrive over COM, turned into the cells that the rest of cablerel reads."""

import datetime as dt
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from cablerel.excel import LONGEST_TEXT
from cablerel.formulas.cells import Cell, Rows

# An error value arrives as an integer: this base plus its number in VBA. xlwings knows only the
# first seven, and by default reads those as blanks.
_ERROR_BASE = -2146828288
_ERRORS = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2043: "#GETTING_DATA",
    2045: "#SPILL!",
    2046: "#CONNECT!",
    2047: "#BLOCKED!",
    2048: "#UNKNOWN!",
    2049: "#FIELD!",
    2050: "#CALC!",
    2051: "#BUSY!",
}
_PLAIN = (float, str, bool, type(None))


def as_grid(values: Any) -> Any:
    """Rows, from a single value or one flat row too."""
    if not isinstance(values, list | tuple):
        return [[values]]
    return values if isinstance(values[0], list | tuple) else [values]


def shown_text(text: str) -> str:
    """Text as a formula can give it."""
    return text if len(text) <= LONGEST_TEXT else text[: LONGEST_TEXT - 3] + "..."


def plain_rows(rows: Iterable[Iterable[Any]]) -> Rows:
    return [[cell if type(cell) in _PLAIN else _plain(cell) for cell in row] for row in rows]


def _plain(cell: Any) -> Cell:
    if isinstance(cell, dt.datetime):
        return dt.datetime.combine(cell.date(), cell.time())
    if isinstance(cell, int) and 2000 <= cell - _ERROR_BASE < 3000:
        return _ERRORS.get(cell - _ERROR_BASE, "#UNKNOWN!")
    return float(cell) if isinstance(cell, int | Decimal) else cell
