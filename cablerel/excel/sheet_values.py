"""The values of a block of cells, exactly and each in its place, which Excel's `Value` is not."""

import datetime as dt
import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import chain, groupby
from typing import Any

from cablerel.basics.spelling import is_error
from cablerel.excel.values import as_grid, plain_rows
from cablerel.formulas.cells import Rows

_FIRST_DAY, _LAST_DAY = -657_434, 2_958_465  # the years 100 to 9999, which COM's dates can hold
# An error in any language, or the hashes of a column that is too narrow to show one.
_MAY_BE_ERROR = re.compile(r"#[^\d\s]")


def windows_values(cells: Any) -> Rows:
    """`Value` tells a date from a number, but rounds money, and fails for a whole block if one
    cell in a date format holds no possible date. `Value2` gives every number as it is."""
    try:
        values = as_grid(cells.raw_value)
    except Exception:
        exact = as_grid(cells.api.Value2)
        values = _by_halves(cells, exact)
    else:
        if Decimal not in map(type, chain.from_iterable(values)):
            return plain_rows(values)
        exact = as_grid(cells.api.Value2)
    return plain_rows(map(_date_or_exact, *rows) for rows in zip(values, exact, strict=True))


def _date_or_exact(value: Any, exact: Any) -> Any:
    return value if isinstance(value, dt.datetime) else exact


def _by_halves(cells: Any, exact: Sequence[Sequence[Any]]) -> list[Any]:
    """A block that cannot be read whole. Columns are parted first, since formats run down them."""
    height, width = len(exact), len(exact[0])
    if width > 1:
        half = width // 2
        left = _part(cells[:, :half], [row[:half] for row in exact])
        right = _part(cells[:, half:], [row[half:] for row in exact])
        return [[*a, *b] for a, b in zip(left, right, strict=True)]
    if height > 1:
        half = height // 2
        return [*_part(cells[:half, :], exact[:half]), *_part(cells[half:, :], exact[half:])]
    return list(exact)


def _part(cells: Any, exact: Sequence[Sequence[Any]]) -> Any:
    numbers = (cell for cell in chain.from_iterable(exact) if type(cell) is float)
    if not any(_FIRST_DAY <= number < _LAST_DAY + 1 for number in numbers):
        return exact
    try:
        return as_grid(cells.raw_value)
    except Exception:
        return _by_halves(cells, exact)


def mac_values(cells: Any) -> Rows:
    """AppleScript drops an error cell from a block of values, or Excel crashes. The text shown is
    safe to read, and tells which cells to read around."""
    shown = as_grid(cells.api.string_value.get())
    if not any(map(_may_be_error, chain.from_iterable(shown))):
        return plain_rows([map(_mac_value, row) for row in as_grid(cells.raw_value)])
    columns = [_mac_column(cells[:, c], texts) for c, texts in enumerate(zip(*shown, strict=True))]
    return plain_rows(zip(*columns, strict=True))


def _mac_column(cells: Any, shown: Sequence[Any]) -> list[Any]:
    values: list[Any] = []
    for doubtful, run in groupby(shown, _may_be_error):
        if doubtful:
            for text in run:
                value = text if is_error(text) else as_grid(cells[len(values), 0].raw_value)[0][0]
                values.append(value if _is_value(value) else "#VALUE!")
        else:
            part = cells[len(values) : len(values) + len(list(run)), :]
            values += map(_mac_value, chain.from_iterable(as_grid(part.raw_value)))
    return values


def _may_be_error(shown: Any) -> bool:
    return _MAY_BE_ERROR.match(str(shown)) is not None


def _is_value(value: Any) -> bool:
    return value != "" and isinstance(value, float | int | str | dt.datetime)


def _mac_value(value: Any) -> Any:
    return value if _is_value(value) else None
