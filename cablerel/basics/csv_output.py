"""CSV files that open in Excel as they are, with no text taken for a formula."""

import csv
import re
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cablerel.basics.output import whole_file

if TYPE_CHECKING:
    import pandas as pd

_FORMULA_START = re.compile(r"\s*[=+\-@]|[\t\r]")
_ROWS_AT_ONCE = 100_000


def write_csv(frame: "pd.DataFrame", path: Path, inputs: Iterable[Path] = ()) -> None:
    """Write `frame` without its index, whole or not at all, and never over one of `inputs`.

    Text that starts as a formula does gets an apostrophe before it, which the reader takes off.
    """
    # The byte-order mark is how Excel knows UTF-8.
    with whole_file(path, inputs) as draft, draft.open("w", encoding="utf-8-sig", newline="") as f:
        writer = csv.writer(f)
        writer.writerow(map(_guarded, frame.columns))
        for start in range(0, len(frame), _ROWS_AT_ONCE):
            part = frame.iloc[start : start + _ROWS_AT_ONCE]
            writer.writerows(zip(*(_cells(column) for _, column in part.items()), strict=True))


def _cells(column: "pd.Series") -> list[Any]:
    if column.dtype.kind == "M":
        cells = column.astype(str).tolist()
    elif column.dtype.kind == "f":
        cells = list(map("{:.15g}".format, column.fillna(0).tolist()))
    elif column.dtype.kind in "iub":
        cells = column.tolist()
    else:
        cells = list(map(_guarded, column.tolist()))
    for index in column.isna().to_numpy().nonzero()[0].tolist():
        cells[index] = ""
    return cells


def _guarded(cell: Any) -> Any:
    return "'" + cell if isinstance(cell, str) and _FORMULA_START.match(cell) else cell
