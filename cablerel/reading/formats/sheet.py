"""One sheet or text file as a grid of cells, before anything in it is understood."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from cablerel.basics.arguments import Ints
from cablerel.basics.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, refuse_above
from cablerel.reading.formats.column import Column

if TYPE_CHECKING:
    from cablerel.reading.gis.shapes import Shapes

NOT_CALCULATED = "#NOT_CALCULATED"  # stands for a formula with no stored value
ORIGIN = "(sheet)"  # the header over each row's own sheet or file, where there are several


class Refusal(NamedTuple):
    """Why a sheet's cells were not read, which matters only if the register needs it."""

    message: str
    may_hold_a_table: bool


@dataclass(frozen=True, eq=False)
class Origins:
    """Where each row came from, in a sheet that was put together from several."""

    sheets: Sequence["Sheet"]
    header_rows: Sequence[int]  # of each of `sheets`, counted from 0
    positions: Sequence[Mapping[str, int]]  # in each of them, the column of each header
    part: Ints  # for each row, which of `sheets`
    index: Ints  # and its index there


@dataclass(frozen=True, eq=False)
class Sheet:
    """Cells from A1 on, so that index 0 is the user's row 1."""

    title: str  # the sheet's tab, or a text file's stem
    name: str  # as messages call it
    columns: Sequence[Column]
    path: Path | None = None
    delimiter: str | None = None  # of a text file
    widths: Ints | None = None  # of a text file whose lines differ: the cells on each
    merged: Sequence[tuple[tuple[int, int], tuple[int, int]]] = ()
    hidden: bool = False
    date_system: str | None = None
    notes: Sequence[str] = ()
    shapes: "Shapes | None" = None  # a geometry for each row, the header's too
    origins: Origins | None = None
    refusal: Refusal | None = None

    @property
    def height(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def row_name(self, number: int) -> str:
        """A row's number as the user sees it, with its sheet if there are several."""
        if self.origins is None:
            return str(number)
        own = self.origins.sheets[self.origins.part[number - 1]]
        where = "" if own.name == self.name else f" of {own.name}"
        return f"{self.origins.index[number - 1] + 1}{where}"

    def row(self, index: int) -> list[Any]:
        return [column[index] for column in self.columns]

    def rows(self) -> list[list[Any]]:
        return [list(row) for row in zip(*(c.tolist() for c in self.columns), strict=True)]


def columns_of(rows: Sequence[Sequence[Any]], name: str) -> list[Column]:
    check_size(len(rows), max(map(len, rows), default=0), name)
    return [Column.of(cells) for cells in zip_longest(*rows, fillvalue="")]


def check_size(rows: int, columns: int, name: str, most_cells: int = MAX_CELLS) -> None:
    refuse_above(MAX_ROWS, rows, f"The number of rows in {name}", "Split the register by region.")
    cure = "Delete the columns that are not needed, and any stray cell far from the table."
    refuse_above(MAX_COLUMNS, columns, f"The number of columns in {name}", cure)
    what = f"The number of cells in {name} ({rows:,} rows by {columns:,} columns)"
    refuse_above(most_cells, rows * columns, what, cure)


def column_letters(index: int) -> str:
    """The name of a column in a spreadsheet: 0 is A, and 26 is AA."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
