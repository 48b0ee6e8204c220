"""Ranges read as aligned columns, or mapped cell by cell."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from cablerel.basics.arguments import Floats, refuse_rows, same_length
from cablerel.basics.errors import CablerelError, RowError
from cablerel.basics.parsing import date_readings
from cablerel.basics.spelling import is_error, is_missing
from cablerel.formulas.cells import (
    Cell,
    Cells,
    Rows,
    as_rows,
    cell_number,
    complaint,
    is_blank,
    is_omitted,
)

_PLAIN = {float, int}
_STRIDE = 1024
_STATUS = {
    **dict.fromkeys(("f", "failed", "failure", "fault", "true", "1"), 1.0),
    **dict.fromkeys("s c suspended suspension censored running false 0".split(), 0.0),
}


def cell_status(cell: Any) -> float:
    """1 for a failure and 0 for a suspension."""
    status = _STATUS.get(str(cell).strip().lower().removesuffix(".0"))
    if status is None:
        raise CablerelError(complaint(cell, "a status: F or S, 1 or 0, TRUE or FALSE"))
    return status


@dataclass(frozen=True)
class Column:
    """One range of a formula, and how its cells are read."""

    cells: Cells
    read: Callable[[Any], float] = cell_number
    optional: bool = False  # left out or wholly empty, it is absent from the result
    blank: float | None = None  # what an empty cell means in a row that is used; None refuses it


class Aligned(dict[str, Floats]):
    """Columns by name. `positions` says where in the ranges each of their rows stood."""

    positions: Sequence[int]


@contextmanager
def aligned(**columns: Column) -> Iterator[Aligned]:
    """Read ranges that share their rows, skipping a header and rows blank in all of them.

    A RowError raised inside the block is renumbered to count the skipped rows too.
    """
    lines = {
        name: one_line(name, column.cells)
        for name, column in columns.items()
        if not (column.optional and is_omitted(column.cells))
    }
    found = Aligned()
    found.positions = kept = used_rows(lines)
    try:
        for name, line in lines.items():
            cells = _take(line, kept)
            if not (columns[name].optional and all(map(is_blank, cells))):
                found[name] = _read(name, cells, columns[name])
        yield found
    except RowError as error:
        if error.row > len(kept):
            raise
        raise RowError(error.argument, kept[error.row - 1] + 1, error.problem) from None


def one_line(name: str, cells: Cells) -> Sequence[Any]:
    """The cells of one column, or of one row."""
    rows = as_rows(cells)
    if len(rows) == 1:
        return rows[0]
    try:
        return [cell for (cell,) in rows]
    except (TypeError, ValueError):
        raise CablerelError(f"{name} has several columns. Give one column, or one row.") from None


def used_rows(lines: dict[str, Sequence[Any]]) -> Sequence[int]:
    """The positions that hold data: not blank in all lines at once, and not their header."""
    for name, line in lines.items():
        if len(line) == 1 and is_error(line[0]):  # a spill that failed, and so has no length
            raise CablerelError(f"{name}: {complaint(line[0], 'a range')}")
    (first_name, first), *others = lines.items()
    for name, line in others:
        same_length(name, len(line), len(first))
    end = max(map(_filled_length, lines.values()))
    kept: Sequence[int] = range(end)
    if end and (is_blank(first[0]) or not set(map(type, islice(first, 1, end))) <= _PLAIN):
        kept = [
            index
            for index in kept
            if not (is_blank(first[index]) and all(is_blank(line[index]) for _, line in others))
        ]
    if kept and is_header([line[kept[0]] for line in lines.values()]):
        kept = kept[1:]
    if not kept:
        raise CablerelError(f"{first_name} holds no data. Point it at a range with values.")
    return kept


def _filled_length(line: Sequence[Any]) -> int:
    """The length without the empty cells that end it: a whole column has a million."""
    end = len(line)
    while end and is_blank(last := line[end - 1]):
        end -= _STRIDE if end >= _STRIDE and line[end - _STRIDE : end] == [last] * _STRIDE else 1
    return end


def is_header(row: Sequence[Any]) -> bool:
    """Whether a row holds only headings. "failed" can be one, but not alone: it is a status too."""
    words = [cell for cell in row if not is_blank(cell)]
    return all(map(_is_heading, words)) and any(w.strip().lower() not in _STATUS for w in words)


def _is_heading(cell: Any) -> bool:
    """Text that cannot be a value, nor a mistyped one."""
    if not isinstance(cell, str) or is_error(cell) or is_missing(cell):
        return False
    word = cell.strip()
    return not (word.lstrip("+-\u2212.,<>~ ")[:1].isdigit() or date_readings(word).readings)


def _take(line: Sequence[Any], kept: Sequence[int]) -> Sequence[Any]:
    if isinstance(kept, range):
        return line if len(kept) == len(line) else line[kept.start : kept.stop]
    return [line[index] for index in kept]


def _read(name: str, cells: Sequence[Any], column: Column) -> Floats:
    def read(cell: Any) -> float:
        return column.blank if column.blank is not None and is_blank(cell) else column.read(cell)

    # The quick ways need every cell to be good. If one is not, the loop below finds its row.
    with suppress(CablerelError, OverflowError, TypeError):
        if column.read is cell_status:
            meanings = {cell: read(cell) for cell in set(cells)}
            return np.fromiter(map(meanings.__getitem__, cells), float, len(cells))
        if column.read is cell_number and set(map(type, cells)) <= _PLAIN:
            values = np.fromiter(cells, float, len(cells))
            if np.isfinite(values).all():
                return values
    values = np.empty(len(cells))
    for index, cell in enumerate(cells):
        try:
            values[index] = read(cell)
        except CablerelError as error:
            raise RowError(name, index + 1, str(error)) from None
    return values


def map_cells(
    name: str,
    cells: Cells,
    function: Callable[[Floats], Floats],
    infinite: str = "has no finite answer under this law. Check its size and its unit.",
) -> Cell | Rows:
    """Apply `function` to each number and keep every position; blanks and a header stay empty.

    `infinite` continues the sentence about a value whose answer is not finite.
    """
    rows = as_rows(cells)
    places: list[tuple[int, int]] = []
    values: list[float] = []
    may_be_header = len(rows) > 1
    for r, row in enumerate(rows):
        if may_be_header and not all(map(is_blank, row)):
            may_be_header = False
            if is_header(row):
                continue
        for c, cell in enumerate(row):
            if not is_blank(cell):
                try:
                    values.append(cell_number(cell))
                except CablerelError as error:
                    raise RowError(name, r + 1, str(error)) from None
                places.append((r, c))
    inputs = np.array(values)
    try:
        answers = function(inputs).tolist()
        if not all(map(math.isfinite, answers)):
            refuse_rows(name, ~np.isfinite(answers), inputs, infinite)
    except RowError as error:
        raise RowError(name, places[error.row - 1][0] + 1, error.problem) from None
    result: Rows = [[""] * len(row) for row in rows]
    for (r, c), answer in zip(places, answers, strict=True):
        result[r][c] = answer
    is_range = isinstance(cells, (list, tuple)) or getattr(cells, "ndim", 0) > 0
    return result if is_range else result[0][0]
