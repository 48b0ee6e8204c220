"""The ranges of life data, and the factors that may stand beside them."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import is_error
from cablerel.fitting.lives.data import Lives, check_lives
from cablerel.fitting.lives.effects.factors import key
from cablerel.formulas.cells import Cells, as_rows, cell_number, complaint, is_blank, is_omitted
from cablerel.formulas.ranges import Aligned, Column, aligned, cell_status, is_header, one_line


def read_lives(
    ages: Cells, status: Cells, counts: Cells, entry_ages: Cells = None, upper_ages: Cells = None
) -> Lives:
    with _lives_beside({}, ages, status, counts, entry_ages, upper_ages) as (lives, _):
        return lives


def lives_if_given(*ranges: Cells) -> Lives | None:
    return None if all(map(is_omitted, ranges)) else read_lives(*ranges)


@contextmanager
def lives_and_factors(factors: Cells, *ranges: Cells) -> Iterator[tuple[Lives, dict[str, Any]]]:
    """The lives, and each factor's column by its name. The other ranges need no header row."""
    top, names, rows = _under_header("factors", factors)
    ages = one_line("ages", ranges[0])
    if len(ages) == top + 1 + len(rows) and (is_blank(ages[top]) or is_header([ages[top]])):
        rows = [*[[None] * len(names)] * (top + 1), *rows]
    elif len(ages) != len(rows):
        raise CablerelError(
            f"factors has {len(rows):,} rows under its header, where ages has {len(ages):,}. "
            "Select a header row of names, and under it a row for each age."
        )
    seen: list[float | str] = []  # a range is read as numbers, so text goes by its place here
    places: dict[Any, float] = {}

    def place_of(cell: Any) -> float:
        if cell not in places:
            seen.append(_value(cell))
            places[cell] = len(seen) - 1
        return places[cell]

    columns = {}
    for name, line in zip(names, zip(*rows, strict=True), strict=True):
        plain = set(map(type, line)) <= {float, int, type(None)}
        columns[f"factors, '{name}'"] = Column([line], cell_number if plain else place_of)
    with _lives_beside(columns, *ranges) as (lives, given):
        yield (
            lives,
            {
                name: given[k]
                if c.read is cell_number
                else [seen[int(i)] for i in given[k].tolist()]
                for name, (k, c) in zip(names, columns.items(), strict=True)
            },
        )


def named_values(argument: str, cells: Cells) -> dict[str, float | str]:
    """A row of names over a row of values. An empty value is left out."""
    _, names, rows = _under_header(argument, cells)
    if len(rows) != 1:
        raise CablerelError(f"{argument} needs two rows: the factors' names, and their values.")
    try:
        return {
            k: _value(cell) for k, cell in zip(names, rows[0], strict=True) if not is_blank(cell)
        }
    except CablerelError as error:
        raise CablerelError(f"{argument}: {error}") from None


def _under_header(argument: str, cells: Cells) -> tuple[int, list[str], Sequence[Sequence[Any]]]:
    """Where the header row stands, its names, and the rows below it."""
    rows = as_rows(cells)
    top = next((r for r, row in enumerate(rows) if not all(map(is_blank, row))), 0)
    for cell in rows[top]:
        if not isinstance(cell, str) or is_blank(cell) or is_error(cell):
            wanted = "a factor's name, in a header row"
            raise CablerelError(f"{argument}, row {top + 1}: {complaint(cell, wanted)}")
    names = [" ".join(cell.split()) for cell in rows[top]]
    if len(set(map(key, names))) < len(names):
        raise CablerelError(f"{argument} has two columns of one name. Rename one.")
    if len(rows) == top + 1 or set(map(len, rows)) != {len(names)}:
        raise CablerelError(f"{argument} needs a header row, and full rows of values under it.")
    return top, names, rows[top + 1 :]


def _value(cell: Any) -> float | str:
    """A number, or the name of a category. TRUE counts as 1, since Calc passes it so."""
    if isinstance(cell, bool):
        return float(cell)
    if is_blank(cell) or is_error(cell):
        raise CablerelError(complaint(cell, "a number or a category"))
    if not isinstance(cell, str):
        return cell_number(cell)
    with suppress(CablerelError):
        return cell_number(cell)
    return cell


@contextmanager
def _lives_beside(others: dict[str, Column], *ranges: Cells) -> Iterator[tuple[Lives, Aligned]]:
    ages, status, counts, entry_ages, upper_ages = ranges
    with aligned(
        ages=Column(ages),
        status=Column(status, cell_status, optional=True),
        counts=Column(counts, optional=True),
        entry_ages=Column(entry_ages, optional=True, blank=0.0),
        upper_ages=Column(upper_ages, optional=True, blank=math.inf),
        **others,
    ) as given:
        names = ("status", "counts", "entry_ages", "upper_ages")
        failed, sizes, entries, uppers = map(given.get, names)
        if failed is None and uppers is None and len(one_line("upper_ages", upper_ages)) > 1:
            raise CablerelError(
                "upper_ages is empty and there is no status, so either all failed or none did. "
                "Give a status, or leave upper_ages out."
            )
        yield check_lives(given["ages"], failed, sizes, entries, uppers, given.positions), given
