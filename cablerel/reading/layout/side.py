"""One side of a register, its assets or its faults, with its rows and columns chosen."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cablerel.basics.arguments import Flags, Ints
from cablerel.basics.errors import CablerelError
from cablerel.reading.cells.place import listed
from cablerel.reading.formats.column import Column
from cablerel.reading.layout.finding import Layout
from cablerel.reading.layout.stray_rows import split_rows

_NOT_SHARED = ("asset_id", "length_km", "count", "failed_count", "customers", "customers_off")


class Side(NamedTuple):
    layout: Layout
    indices: Ints  # of the rows of data
    columns: dict[str, str]  # field -> header
    skipped: Sequence[tuple[int, str]]
    shifted: Flags

    def cells(self, header: str) -> Column:
        return self.layout.column(header, self.indices)

    def spare(self) -> list[str]:
        """The headers that no field has."""
        taken = set(self.columns.values())
        return [header for header in self.layout.positions if header not in taken]


def side_of(layout: Layout, columns: dict[str, str], key: str | None, notes: list[str]) -> Side:
    """`key` is the likeliest column of the assets' ids."""
    with_id = {**columns, **({"asset_id": key} if key else {})}
    layout = _with_merged_cells(layout, with_id, notes)
    indices, skipped = split_rows(layout, with_id)
    return Side(layout, indices, columns, skipped, _shifted(layout, indices, notes))


def _with_merged_cells(layout: Layout, columns: Mapping[str, str], notes: list[str]) -> Layout:
    """A cell merged down several rows belongs to each of them, unless it is an amount or an id."""
    sheet = layout.sheet
    single = {layout.positions[columns[field]] for field in _NOT_SHARED if field in columns}
    cells, changed = list(sheet.columns), set()
    for (top, left), (bottom, _) in sheet.merged:
        if layout.header_rows[-1] < top < min(bottom, sheet.height) and left < len(cells):
            if left in single:
                continue
            if left not in changed:
                cells[left] = Column(cells[left].codes.copy(), cells[left].cells)
                changed.add(left)
            cells[left].codes[top : bottom + 1] = cells[left].codes[top]
    if not changed:
        return layout
    headers = [header for header, index in layout.positions.items() if index in changed]
    notes.append(f"{sheet.name}: merged cells in {listed(headers)} count for each of their rows.")
    return replace(layout, sheet=replace(sheet, columns=cells))


def _shifted(layout: Layout, indices: Ints, notes: list[str]) -> Flags:
    """Lines of a text file whose cells cannot be under their headers, as there are too many."""
    widths = layout.sheet.widths
    if widths is None or not len(indices):
        return np.zeros(len(indices), dtype=bool)
    allowed = widths[layout.header_rows].max()
    beyond = np.zeros(len(indices), dtype=bool)
    for column in layout.sheet.columns[allowed : widths.max()]:
        beyond |= column.take(indices).map(lambda cell: bool(cell.strip()))
    shifted: Flags = beyond | (widths[indices] > max(allowed, np.median(widths[indices])))
    rows = ", ".join(map(str, indices[shifted][:5] + 1)) + (" and more" * (int(shifted.sum()) > 5))
    problem = f"{layout.sheet.name}: there are more cells than headers in row {rows}"
    if shifted.sum() > max(len(indices) / 5, 1):
        raise CablerelError(
            f"{problem}. A number or a text may hold the separator '{layout.sheet.delimiter}' "
            "without quotes. Save the file again as .xlsx, or give every column a header."
        )
    if shifted.any():
        notes.append(f"{problem}, so no cell there can be trusted. Put quotes round such text.")
    return shifted
