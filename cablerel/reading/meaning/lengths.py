"""Checks that the assets' lengths are not in another column than the one that was taken."""

import numpy as np

from cablerel.basics.errors import CablerelError
from cablerel.reading.cells.numbers import readings_of, split_unit
from cablerel.reading.cells.place import column_flag, listed, quoted
from cablerel.reading.layout.side import Side
from cablerel.reading.meaning.evidence import is_amount, mostly
from cablerel.reading.meaning.fields import candidates, given_header, length_flag
from cablerel.reading.options import NO_COLUMN, ReadOptions
from cablerel.reading.words.headers import ranks

_SAMPLE_ROWS = 2000
_MUCH = 0.2  # of the rows


def refuse_unnamed_length(side: Side, options: ReadOptions) -> None:
    """Assets with no length are joints, so a length under an unusual header must not be missed."""
    if side.columns.keys() & {"length_km", "count", "component"}:
        return
    if given_header("length_km", options) is None and (spare := _measures(side)):
        raise CablerelError(
            f"{side.layout.sheet.name}: no header is known as a length. Columns of numbers: "
            f"{listed(spare)}. Add {column_flag('length_m', spare[0])} or the like (length_km "
            f"for km), or {column_flag('length_km', NO_COLUMN)} if the rows are joints."
        )


def refuse_empty_length(side: Side, options: ReadOptions) -> None:
    """Stop where much of the column is empty or 0, and another column of lengths is not."""
    header = side.columns.get("length_km")
    if not header or given_header("length_km", options) is not None:
        return
    if (held := _share_held(side, header)) > 1 - _MUCH:
        return
    others = [each for each in candidates(side.layout, "length_km", options) if each != header]
    if fuller := [each for each in others if _share_held(side, each) >= held + _MUCH]:
        offers = ", ".join(length_flag(each, options) for each in [*fuller, header])
        raise CablerelError(
            f"{side.layout.sheet.name}, column {quoted(header)}: {1 - held:.0%} of the rows have "
            f"no length above 0, but {listed(fuller)} has. Add one of: {offers}."
        )


def _measures(side: Side) -> list[str]:
    found = []
    for header in side.spare():
        cells = side.layout.sample(header)
        varied = len(set(cells)) > min(10, len(cells) / 2)
        if (
            varied
            and mostly(cells, is_amount)
            and not ranks(header).keys() & {"asset_id", "x", "y", "installed", "age"}
        ):
            found.append(header)
    return found


def _share_held(side: Side, header: str) -> float:
    column = side.layout.column(header, side.indices[:: len(side.indices) // _SAMPLE_ROWS + 1])
    return float(np.mean(column.map(lambda cell: any(readings_of(split_unit(cell)[0]).values()))))
