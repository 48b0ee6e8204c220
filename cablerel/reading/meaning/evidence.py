"""Whether the cells of a column bear out what its header suggests."""

import datetime as dt
import re
from collections.abc import Callable
from typing import Any

from cablerel.basics.spelling import cell_text
from cablerel.reading.cells.date_cells import Kind, date_cell
from cablerel.reading.cells.epochs import is_stamp
from cablerel.reading.cells.numbers import readings_of, split_unit
from cablerel.reading.formats.sheet import NOT_CALCULATED
from cablerel.reading.layout.finding import Layout
from cablerel.reading.options import DATE_FIELDS
from cablerel.reading.words.headers import Rank
from cablerel.reading.words.vocabulary import (
    UNKNOWN,
    cause_of,
    component_of,
    is_other_equipment,
    length_unit_of,
    mentions,
    yes_or_no,
)

_TIME_OF_DAY = re.compile(
    r"\s*[012]?\d[:h][0-5]\d(?::[0-5]\d(?:\.\d+)?)?(?: ?[ap]m)?\s*|0[.,]\d+", re.I
)


def bears_out(layout: Layout, header: str, field: str, rank: Rank) -> bool:
    if rank == Rank.OWN_NAME:
        return True
    cells = layout.sample(header)
    if rank <= Rank.HINTED and NOT_CALCULATED in cells:
        return True  # so that the user is told, and the column is not passed over
    if field in DATE_FIELDS:
        return holds_dates(cells, True) or (rank == Rank.USUAL and not _is_no_date(cells))
    if field == "length_unit":
        return sum(bool(length_unit_of(cell)) for cell in cells) > len(cells) / 5
    if field in ("age", "failed_count"):
        return mostly(
            cells,
            lambda cell: is_amount(cell) or (field == "age" and cell_text(cell)[:1].isdigit()),
        )
    if rank == Rank.USUAL:
        return True
    if field in ("length_km", "count"):
        return mostly(cells, is_amount) and (field != "count" or rank < Rank.VAGUE)
    if field in ("component", "failed_component"):
        ours = sum(component_of(cell) != UNKNOWN for cell in cells)
        return ours > 0 and ours + sum(map(is_other_equipment, cells)) >= 0.8 * len(cells)
    if field == "cause" and rank == Rank.VAGUE:
        return holds_causes(cells)
    return True


def mostly(cells: list[Any], test: Callable[[Any], object]) -> bool:
    return sum(bool(test(cell)) for cell in cells) > len(cells) / 2


def is_amount(cell: Any) -> bool:
    return bool(readings_of(split_unit(cell)[0]))


def holds_causes(cells: list[Any]) -> bool:
    return mostly(cells, lambda cell: cause_of(cell) != UNKNOWN)


def holds_yes_or_no(cells: list[Any]) -> bool:
    return bool(cells) and all(yes_or_no(cell) is not None for cell in set(cells))


def holds_dates(cells: list[Any], numbers: bool) -> bool:
    """Day numbers and stamps count only if `numbers` may be dates."""
    kinds = [Kind.SERIAL if is_stamp(cell) else date_cell(cell).kind for cell in cells]
    refused = (Kind.UNREADABLE,) if numbers else (Kind.UNREADABLE, Kind.SERIAL, Kind.DECIMAL_YEAR)
    return mostly([kind for kind in kinds if kind > Kind.PLACEHOLDER], lambda k: k not in refused)


def _is_no_date(cells: list[Any]) -> bool:
    """Times of day, a yes or no, or the way in which a cable is laid, under a header of a date."""
    return (
        mostly(cells, lambda c: isinstance(c, dt.time) or _TIME_OF_DAY.fullmatch(cell_text(c)))
        or (holds_yes_or_no(cells) and any(map(yes_or_no, cells)))
        or mostly(cells, lambda cell: mentions(cell, "buried", "overhead"))
    )
