"""Labelled blocks and tables: the two layouts of a formula's result."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import is_error
from cablerel.formulas.cells import (
    Cell,
    Cells,
    Rows,
    as_rows,
    complaint,
    is_blank,
    to_cell,
)


def block(rows: Iterable[Sequence[Any]]) -> Rows:
    """Rows of a label, a value and perhaps its limits, padded to one width."""
    cells = [[to_cell(value) for value in row] for row in rows]
    width = max(map(len, cells))
    return [row + [""] * (width - len(row)) for row in cells]


def table(columns: Mapping[str, Any]) -> Rows:
    """A header row over columns of equal length."""
    lists = [
        values.tolist() if hasattr(values, "tolist") else values for values in columns.values()
    ]
    return [list(columns), *([to_cell(v) for v in row] for row in zip(*lists, strict=True))]


def in_place(rows: Rows, positions: Sequence[int]) -> Rows:
    """A table with an empty row for each that was blank between the `positions` of its input."""
    header, *body = rows
    found = dict(zip(positions, body, strict=True))
    span = range(positions[0], positions[-1] + 1)
    return [header, *(found.get(position, [""] * len(header)) for position in span)]


def label_key(label: str) -> str:
    """Labels match in any case, and with a space for an underscore."""
    return label.strip().lower().replace(" ", "_")


def read_block(name: str, cells: Cells) -> dict[str, Sequence[Any]]:
    """Each label of a block, with the cells to its right."""
    entries: dict[str, Sequence[Any]] = {}
    for number, row in enumerate(as_rows(cells), start=1):
        label = row[0] if row else None
        if is_error(label):
            raise CablerelError(f"{name}, row {number}: {complaint(label, 'a label')}")
        if len(row) < 2:
            raise _not_a_block(name)
        if is_blank(label) and is_blank(row[1]):
            continue
        if not isinstance(label, str) or is_blank(label):
            raise CablerelError(f"{name}, row {number}: {complaint(label, 'a label')}")
        key = label_key(label)
        if key in entries:
            raise CablerelError(f"{name}, row {number}: '{label}' stands twice. Keep one.")
        entries[key] = row[1:]
    return entries


def look_up(cells: Cells, label: Any, column: str) -> Cell:
    """The cell in the row that starts with `label`, under the header `column`."""
    rows = [row for row in as_rows(cells) if not all(map(is_blank, row))]
    if is_blank(label) or is_error(label):
        raise CablerelError(f"label: {complaint(label, 'a label')}")
    if rows and is_error(rows[0][0]):
        raise CablerelError(f"block: {complaint(rows[0][0], 'a label')}")
    if not rows or min(map(len, rows)) < 2:
        raise _not_a_block("block")
    found = [row for row in rows if _same_label(row[0], label)]
    if len(found) > 1:
        raise CablerelError(f"block has {len(found)} rows '{label}'. Select one that has it once.")
    if not found:
        raise CablerelError(
            f"block has no row '{label}'. Use one of {_listed(row[0] for row in rows)}."
        )
    cell = dict(enumerate(found[0])).get(_column_index(rows[0], column))
    if is_error(cell):
        raise CablerelError(f"block, row '{label}': {complaint(cell, 'a value')}")
    return to_cell(cell)


def _same_label(cell: Any, label: Any) -> bool:
    if isinstance(cell, str) or isinstance(label, str):
        return label_key(str(cell)).removesuffix(".0") == label_key(str(label)).removesuffix(".0")
    if isinstance(cell, float) and isinstance(label, float | int):
        return abs(cell - label) <= 1e-12 * abs(cell)  # a table's 3 × 0.1 is the typed 0.3
    return bool(cell == label)


def _column_index(header: Sequence[Any], column: str) -> int:
    for index, cell in enumerate(header):
        if _same_label(cell, column):
            return index
    if label_key(column) == "value":
        return 1
    raise CablerelError(
        f"block has no column '{column}'. Its first row holds {_listed(header)}. "
        "Leave column out, or select the block with its first row."
    )


def _listed(cells: Iterable[Any]) -> str:
    names = [str(cell).removesuffix(".0") for cell in cells if not is_blank(cell)]
    return ", ".join(names[:30]) + (" and others" if len(names) > 30 else "")


def _not_a_block(name: str) -> CablerelError:
    return CablerelError(
        f"{name} must be a block, with labels in its first column and values in its "
        "second. Select all of it, or put # after its first cell, as in E2#."
    )
