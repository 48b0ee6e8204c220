"""Checks of the numbers that a calculation is given, made once at its door."""

import math
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cablerel.basics.errors import CablerelError, RowError

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]


def finite(name: str, value: Any) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise CablerelError(f"{name}: {value!r} is not a finite number. Give a number.")
    return number


def positive(name: str, value: Any) -> float:
    number = finite(name, value)
    if number <= 0:
        raise CablerelError(f"{name} is {number:g}. Give a number above 0.")
    return number


def not_negative(name: str, value: Any) -> float:
    number = finite(name, value)
    if number < 0:
        raise CablerelError(f"{name} is {number:g}. Give 0 or more.")
    return number


def whole(name: str, value: Any, minimum: int = 1) -> int:
    number = finite(name, value)
    if number < minimum or not number.is_integer():
        raise CablerelError(f"{name} is {number:g}. Give a whole number, {minimum} or more.")
    return int(number)


def share(name: str, value: Any) -> float:
    number = finite(name, value)
    if not 0 <= number <= 1:
        raise CablerelError(f"{name} is {number:g}. Give a share from 0 to 1, such as 0.2 or 20%.")
    return number


def confidence_level(value: Any) -> float:
    number = finite("confidence", value)
    if not 0 < number < 1:
        raise CablerelError(f"confidence is {number:g}. Give it between 0 and 1, as 0.9 or 90%.")
    return number


def one_of(name: str, value: Any, choices: Iterable[str]) -> str:
    """The choice that `value` spells, in any case and with spaces or hyphens for underscores."""
    word = str(value).strip().lower().replace(" ", "_").replace("-", "_")
    options = list(choices)
    if word not in options:
        raise CablerelError(f"{name}: '{value}' is not known. Use one of {', '.join(options)}.")
    return word


def refuse_rows(name: str, bad: Flags, values: Floats, problem: str) -> None:
    """Raise for the first row marked `bad`. `problem` continues a sentence after its value."""
    if bad.any():
        index = int(np.argmax(bad))
        row = int(np.unravel_index(index, bad.shape)[0]) + 1 if bad.ndim else 1
        raise RowError(name, row, f"{values.flat[index]:g} {problem}")


def amounts(name: str, values: ArrayLike) -> Floats:
    """`values` as finite floats, none negative, in the shape given."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise CablerelError(f"{name} holds something that is not a number. Give numbers.") from None
    if array.size and not (array.min() >= 0 and array.max() < np.inf):
        refuse_rows(name, ~np.isfinite(array), array, "is not a finite number. Correct the row.")
        refuse_rows(name, array < 0, array, "is negative. Give 0 or more.")
    return array


def column(name: str, values: ArrayLike, rows: int | None = None) -> Floats:
    """`values` as one column of amounts: not empty, and `rows` long if that is given."""
    array = np.atleast_1d(amounts(name, values))
    if array.ndim != 1 or array.size == 0:
        raise CablerelError(f"{name} must be one list of numbers, with at least one in it.")
    if rows is not None:
        same_length(name, array.size, rows)
    return array


def same_length(name: str, length: int, rows: int) -> None:
    if length != rows:
        raise CablerelError(
            f"{name} has {length:,} rows where the first range has {rows:,}, so row "
            f"{min(length, rows) + 1:,} has no partner. Give ranges of the same length."
        )
