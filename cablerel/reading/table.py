"""A register as it was read: its tables, with every row's place in the user's file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import category, cell_text, fold
from cablerel.reading.cells.numbers import read_numbers
from cablerel.reading.cells.place import Place, listed
from cablerel.reading.formats.column import Column
from cablerel.reading.layout.finding import Layout
from cablerel.reading.options import ReadOptions


class Stray(NamedTuple):
    """Rows whose words say, or suggest, that they are not cables in service or their faults."""

    header: str
    rows: Flags
    reason: str
    is_plain: bool


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Assets or faults. Every array has one entry for each of `rows`."""

    layout: Layout
    options: ReadOptions
    rows: Ints  # as a spreadsheet numbers them
    columns: Mapping[str, str]  # field -> header; a length in any unit is under length_km
    values: Mapping[str, NDArray[Any]]  # only the fields that the table has
    problems: Mapping[str, Flags]  # for each of `values`: the cell holds something unreadable
    year_only: Mapping[str, Flags]  # for each date in `values`
    shifted: Flags  # the line has more cells than the header, so all its fields are problems
    skipped: Sequence[tuple[int, str]] = ()  # rows that are neither data nor blank, and why
    length_unit: str | None = None
    # For each date in `values`: how many years earlier, and later, a rough one may have been.
    spans: Mapping[str, NDArray[np.int8]] = field(default_factory=dict)
    strays: Sequence[Stray] = ()
    distinct_ids: bool = False  # where that is already known: it takes long to find out

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        return f"<Table {self.name}: {len(self):,} rows, {dict(self.columns)}>"

    @property
    def name(self) -> str:
        return self.layout.sheet.name

    @property
    def headers(self) -> list[str]:
        return list(self.layout.positions)

    def row_name(self, index: int) -> str:
        """The number of the row at this position, with its sheet if there are several."""
        return self.layout.sheet.row_name(self.rows[index])

    def find(self, header: str) -> str | None:
        """The table's own spelling of a header, or of a field's header, given in any case."""
        return self.layout.find(header) or self.columns.get(fold(header))

    def cells(self, header: str) -> Column:
        """The cells under a header, or under a field's header, with one for each row."""
        return self._column(self.columns.get(header, header), self.rows)

    def shown(self, header: str, indices: ArrayLike) -> list[str]:
        """The text of the cells at these positions in the table."""
        return self._column(header, self.rows[indices]).map(cell_text, object).tolist()  # type: ignore[index]

    def categories(self, header: str) -> tuple[Ints, list[str]]:
        """A code for each row (-1 if missing), and the codes' names in alphabetical order."""
        return self._column(header, self.rows).categories()

    def matches(self, header: str, value: object) -> Flags:
        """The rows that hold `value`, in any case. It may be empty, or a word such as "n/a"."""
        wanted = category(value)
        return self._column(header, self.rows).map(lambda cell: category(cell) == wanted)

    def numbers(self, header: str) -> Floats:
        """A column as numbers, with NaN where a cell is missing or unreadable."""
        column = self._column(header, self.rows)
        place = Place(self.layout.sheet, header, self.rows)
        return np.where(self.shifted, np.nan, read_numbers(column, place, self.options).values)

    def _column(self, header: str, rows: Ints) -> Column:
        found = self.find(header)
        if found is None:
            raise CablerelError(
                f"{self.name} has no column '{header}'. Use one of {listed(self.headers, 60)}."
            )
        return self.layout.data(found, rows - 1)


@dataclass(frozen=True, eq=False)
class Register:
    """What `read_register` gives. `notes` say what was assumed, in sentences for the report."""

    assets: Table | None
    faults: Table
    notes: Sequence[str] = ()
    paths: Sequence[Path] = ()
    one_table: bool = False  # the faults are those rows of the assets that have a `failed`
    node_names: Sequence[str] = field(default=(), repr=False)
    feeder_names: Sequence[str] = field(default=(), repr=False)  # of `feeder` and `failed_feeder`
    cautions: Sequence[str] = ()  # assumptions that may be wrong, and would then matter
