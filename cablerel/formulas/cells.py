"""What a cell holds, and single values read from cells."""

import datetime as dt
import sys
from collections.abc import Sequence
from itertools import chain
from typing import Any, TypeAlias

import numpy as np

from cablerel.basics.arguments import confidence_level, whole
from cablerel.basics.errors import CablerelError
from cablerel.basics.parsing import (
    EXCEL_EPOCH,
    date_readings,
    number_readings,
    parse_date,
    parse_number,
)
from cablerel.basics.spelling import is_error
from cablerel.basics.units import CONFIDENCE

Cell: TypeAlias = float | str | bool | dt.date | None
Cells: TypeAlias = Cell | Sequence[Cell] | Sequence[Sequence[Cell]]
Rows: TypeAlias = list[list[Cell]]

_SEQUENCES = (list, tuple)
_SCALARS = frozenset({float, int, str, type(None)})
_NUMPY = (np.generic, np.ndarray)
_NUMBERS = (float, int, np.floating, np.integer)
_EXCEL_EPOCH = dt.datetime.combine(EXCEL_EPOCH, dt.time())
_LARGEST = sys.float_info.max
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def as_rows(cells: Any) -> Sequence[Sequence[Any]]:
    """A scalar, a flat list (one column) or a list of rows, as a list of rows."""
    if not isinstance(cells, _SEQUENCES):
        return as_rows(cells.tolist()) if hasattr(cells, "tolist") else [[cells]]
    if cells and isinstance(cells[0], _SEQUENCES):
        return cells if cells[0] else [row or [None] for row in cells]
    return [[cell] for cell in cells] or [[None]]


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_omitted(cells: Cells) -> bool:
    """Whether an optional argument was left out, or points at empty cells only."""
    return cells is None or all(map(is_blank, chain.from_iterable(as_rows(cells))))


def cell_number(cell: Any) -> float:
    """The number in one cell; a date counts as Excel's day number. The error names no place."""
    if isinstance(cell, _NUMBERS) and not isinstance(cell, bool):
        if -_LARGEST <= cell <= _LARGEST:
            return float(cell)
    elif isinstance(cell, dt.date):
        moment = cell if isinstance(cell, dt.datetime) else dt.datetime.combine(cell, dt.time())
        return (moment.replace(tzinfo=None) - _EXCEL_EPOCH) / dt.timedelta(days=1)
    elif isinstance(cell, str):
        return _typed_number(cell.strip())
    raise CablerelError(complaint(cell, "a number"))


def _typed_number(cell: str) -> float:
    """A number, a percentage or a date that was stored as text, where it has only one meaning."""
    digits = cell.removesuffix("%")
    if (value := parse_number(digits)) is not None:
        return value if digits == cell else value / 100
    if meanings := number_readings(digits):
        either = " or ".join(f"{meaning:.15g}" for meaning in meanings.values())
        raise CablerelError(f"the text '{cell}' may mean {either}. Store it as a number.")
    if (day := parse_date(cell)) is not None:
        return cell_number(day)
    if days := sorted(set(date_readings(cell).readings.values())):
        either = " or ".join(map(str, days))
        raise CablerelError(f"the text '{cell}' may mean {either}. Store it as a date.")
    raise CablerelError(complaint(cell, "a number"))


def complaint(cell: Any, wanted: str) -> str:
    """Why this cell is not `wanted`, with the cure."""
    if is_blank(cell):
        return f"the cell is empty. Give {wanted}."
    if is_error(cell):
        return f"the cell holds the error {cell.strip()}. Mend that cell first."
    return f"'{str(cell)[:60]}' is not {wanted}. Correct the cell."


def single(name: str, cells: Cells) -> Any:
    """The one cell of an argument that takes a single value."""
    if type(cells) in _SCALARS:
        return cells
    rows = as_rows(cells)
    if len(rows) != 1 or len(rows[0]) != 1:
        raise CablerelError(f"{name} takes one value, not a range. Point it at a single cell.")
    return rows[0][0]


def number(name: str, cells: Cells, default: float | None = None) -> float:
    """One number. With no `default`, an empty cell is an error."""
    if type(cells) is float and -_LARGEST <= cells <= _LARGEST:
        return cells
    cell = single(name, cells)
    if default is not None and is_blank(cell):
        return default
    try:
        return cell_number(cell)
    except CablerelError as error:
        raise CablerelError(f"{name}: {error}") from None


def optional_number(name: str, cells: Cells) -> float | None:
    return None if is_blank(single(name, cells)) else number(name, cells)


def optional_whole(name: str, cells: Cells, minimum: int = 1) -> int | None:
    value = optional_number(name, cells)
    return None if value is None else whole(name, value, minimum)


def read_confidence(cells: Cells) -> float:
    return confidence_level(number("confidence", cells, CONFIDENCE))


def text(name: str, cells: Cells, default: str | None = None) -> str:
    """One word or label. With no `default`, an empty cell is an error."""
    cell = single(name, cells)
    if default is not None and is_blank(cell):
        return default
    if not isinstance(cell, str) or is_blank(cell) or is_error(cell):
        raise CablerelError(f"{name}: {complaint(cell, 'text')}")
    return cell.strip()


def flag(name: str, cells: Cells, default: bool = False) -> bool:
    cell = single(name, cells)
    if is_blank(cell):
        return default
    truth = _TRUTHS.get(str(cell).strip().lower().removesuffix(".0"))
    if truth is None:
        raise CablerelError(f"{name}: {complaint(cell, 'TRUE or FALSE')}")
    return truth


def to_cell(value: Any) -> Cell:
    """A result as a cell holds it. None, for "does not apply", shows as an empty cell."""
    plain: Cell = value.item() if isinstance(value, _NUMPY) else value
    return "" if plain is None else plain
