"""A network's sections, read from ranges of node names, insulations and dates."""

import calendar
import datetime as dt
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, TypeVar

import numpy as np

from cablerel.basics.arguments import Floats, same_length
from cablerel.basics.errors import CablerelError, RowError
from cablerel.basics.parsing import EXCEL_EPOCH
from cablerel.basics.spelling import fold, is_error, is_missing, label
from cablerel.formulas.cells import Cells, as_rows, cell_number, complaint, is_blank
from cablerel.formulas.ranges import one_line

T = TypeVar("T")

_LONGEST_NAME = 120  # two must fit in the 255 characters of a cell in an array
_FIRST_YEAR, _LAST_YEAR = 1800, 2200
_LAST_DAY = (dt.date(_LAST_YEAR, 1, 1) - EXCEL_EPOCH).days


class Names:
    """Gives each name a code from 0, in any case and spacing; -1 where it is missing."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self._codes: dict[str, int] = {}

    def code(self, cell: Any) -> int:
        if is_error(cell) or len(label(cell)) > _LONGEST_NAME:
            raise CablerelError(complaint(cell, f"a name of up to {_LONGEST_NAME} characters"))
        if is_missing(cell):
            return -1
        code = self._codes.setdefault(fold(cell), len(self.names))
        if code == len(self.names):
            self.names.append(label(cell))
        return code

    def name(self, code: int) -> str:
        return self.names[code] if code >= 0 else ""


@dataclass(frozen=True)
class SectionRanges:
    """Ranges that share their `rows`: those that are neither blank nor the header."""

    lines: dict[str, Sequence[Any]]
    rows: list[int]

    def read(
        self, name: str, reader: Callable[[Any], T], rows: Sequence[int] | None = None
    ) -> list[T]:
        values = []
        for row in self.rows if rows is None else rows:
            try:
                values.append(reader(self.lines[name][row]))
            except CablerelError as error:
                raise RowError(name, row + 1, str(error)) from None
        return values

    def years(self) -> Floats:
        """When each section was installed, in years; NaN where that is missing."""
        if "installed" not in self.lines:
            return np.full(len(self.rows), np.nan)
        return np.array(self.read("installed", lambda c: math.nan if is_missing(c) else year(c)))


def section_ranges(**ranges: Cells) -> SectionRanges:
    lines = {name: one_line(name, cells) for name, cells in ranges.items()}
    count = len(lines["from_node"])
    for name, line in lines.items():
        same_length(name, len(line), count)
    rows = [row for row in range(count) if not all(is_blank(line[row]) for line in lines.values())]
    if len(rows) > 1 and _is_header(lines, rows[0]):
        rows = rows[1:]
    if not rows:
        raise CablerelError("from_node holds no data. Point it at a range with values.")
    return SectionRanges(lines, rows)


def _is_header(lines: dict[str, Sequence[Any]], row: int) -> bool:
    """A section's row can be all text too, but a heading is a word that no later row repeats."""
    cells = [line[row] for line in lines.values()]
    if not all(
        isinstance(cell, str) and not (is_missing(cell) or is_error(cell)) for cell in cells
    ):
        return False
    if any(cell.strip()[:1].isdigit() for cell in cells):
        return False
    later = set(chain.from_iterable(map(str, line[row + 1 :]) for line in lines.values()))
    return set(map(fold, cells)).isdisjoint(map(fold, later))


def year(cell: Any) -> float:
    """A year or a date, as a year with its fraction. A bare year stands for its middle."""
    value = cell_number(cell)
    if _FIRST_YEAR <= value <= _LAST_YEAR and not isinstance(cell, dt.date):
        return value + 0.5 if value.is_integer() else value
    if not (_LAST_YEAR < value <= _LAST_DAY or isinstance(cell, dt.date)):
        raise CablerelError(complaint(cell, "a year or a date"))
    day = EXCEL_EPOCH + dt.timedelta(days=math.floor(value))
    return day.year + (day.timetuple().tm_yday - 1) / (365 + calendar.isleap(day.year))


def station_list(cells: Cells) -> list[str]:
    names = Names()
    for number, row in enumerate(as_rows(cells), start=1):
        for cell in row:
            try:
                names.code(cell)
            except CablerelError as error:
                raise RowError("stations", number, str(error)) from None
    return names.names
