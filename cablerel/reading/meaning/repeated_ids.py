"""Rows of the assets that share an id: copies of one row, or a question for the user."""

import re

import numpy as np
import pandas as pd

from cablerel.basics.arguments import Flags
from cablerel.basics.errors import CablerelError
from cablerel.reading.cells.place import column_flag, quoted
from cablerel.reading.formats.sheet import ORIGIN
from cablerel.reading.table import Table
from cablerel.reading.words.headers import Rank, ranks

_ROUNDED = re.compile(r"\d(?:[.,]\d+)?E\+\d\d", re.IGNORECASE)
_FEW = 0.05  # more copies than this are rather phases, or segments of equal length


def check_ids(assets: Table) -> None:
    """Stop at a repeated id, unless the settings say what it means, or a few rows are copies."""
    if "asset_id" not in assets.values or assets.distinct_ids:
        return
    ids = assets.values["asset_id"]
    counted = ids != ""
    for stray in assets.strays:
        counted &= ~(stray.rows & stray.is_plain)
    rows = np.flatnonzero(counted)
    if pd.Index(ids[rows], dtype=object).is_unique:
        return
    keys = pd.DataFrame({"id": ids, "part": assets.values.get("component", 0)}).iloc[rows]
    repeats = rows[keys.duplicated()]
    rounded = any(map(_ROUNDED.fullmatch, ids[repeats[:100]]))
    if not len(repeats) or (assets.options.repeated_ids and not rounded):
        return
    unlike = repeats[~copies(assets)[repeats]]
    if not len(unlike) and len(repeats) <= max(_FEW * len(rows), 2) < len(rows) / 2:
        return
    second = (unlike if len(unlike) else repeats)[0]
    first = rows[np.argmax(ids[rows] == ids[second])]
    more = f", and {len(repeats) - 1:,} more rows repeat an id" if len(repeats) > 1 else ""
    cure = (
        "Excel has rounded these long ids: export them again, as text."
        if rounded
        else "Add --repeated-ids add if the rows of an id are segments, whose lengths add up, or "
        "--repeated-ids once if they are phases or copies of one route. If the ids are in another "
        f"column, name it with {column_flag('asset_id', 'HEADER')}."
    )
    raise CablerelError(
        f"{assets.name}, column {quoted(assets.columns['asset_id'])}: the asset id "
        f"{quoted(ids[second])} is repeated, in rows {assets.row_name(first)} and "
        f"{assets.row_name(second)}{more}. {cure}"
    )


def copies(table: Table) -> Flags:
    """The rows that are the same as an earlier one, but for a number that the export gave them."""
    key, own = np.zeros(len(table), dtype=np.int64), set(table.columns.values())
    for header in table.headers:
        column = table.cells(header)
        numbered = len(column.cells) == len(table) and ranks(header).get("asset_id") == Rank.VAGUE
        if header in own or not (numbered or header == ORIGIN):
            cells = pd.factorize(column.cells)[0][column.codes]
            key = pd.factorize(key * (len(column.cells) + 1) + cells)[0]
    return pd.Index(key).duplicated()
