"""Where the table lies on a sheet: its header, its columns and the rows under them."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Flags, Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import fold, is_missing, plain, tidy
from cablerel.reading.cells.date_cells import is_date
from cablerel.reading.cells.numbers import readings_of
from cablerel.reading.formats.column import Column
from cablerel.reading.formats.sheet import NOT_CALCULATED, Sheet, column_letters
from cablerel.reading.words.headers import Rank, ranks
from cablerel.reading.words.vocabulary import length_unit_of

_ROWS_SEARCHED = 60
_SAMPLE_ROWS = 200
_CELLS_JUDGED = 100  # of a row that holds numbers, and may yet be the header
_RULE_LINE = re.compile(r"[-=_+|]{4,}|```")
_FORMS: Sequence[Callable[[str], str]] = (
    tidy,
    fold,
    plain,
    lambda text: re.sub(r"[\W_]", "", plain(text)),
)
_WEIGHTS = {Rank.OWN_NAME: 4, Rank.USUAL: 4, Rank.HINTED: 1, Rank.VAGUE: 1}


@dataclass(frozen=True, eq=False)
class Layout:
    """Indices count from 0, as in `Sheet`."""

    sheet: Sheet
    header_rows: Sequence[int]
    positions: Mapping[str, int]  # header -> column; no two headers are the same
    filled: Ints  # for every row of the sheet, how many of its cells hold something

    @cached_property
    def body(self) -> Ints:
        """The rows under the header that are not blank."""
        start = self.header_rows[-1] + 1
        return np.flatnonzero(self.filled[start:]) + start

    def find(self, header: str) -> str | None:
        """The sheet's own spelling of `header`, given in any case or without its accents."""
        for form, spellings in zip(_FORMS, self._spellings, strict=True):
            if len(matches := spellings.get(form(header), [])) == 1:
                return matches[0]
        return None

    @cached_property
    def _spellings(self) -> list[dict[str, list[str]]]:
        found: list[dict[str, list[str]]] = [{} for _ in _FORMS]
        for form, spellings in zip(_FORMS, found, strict=True):
            for own in self.positions:
                spellings.setdefault(form(own), []).append(own)
        return found

    def with_column(self, header: str, column: Column) -> "Layout":
        """The table with these cells under `header`, in place of any that it had."""
        columns = list(self.sheet.columns)
        at = self.positions.get(header, len(columns))
        columns[at : at + 1] = [column]
        sheet = replace(self.sheet, columns=columns)
        return replace(self, sheet=sheet, positions={**self.positions, header: at})

    def column(self, header: str, indices: ArrayLike) -> Column:
        return self.sheet.columns[self.positions[header]].take(indices)

    def data(self, header: str, indices: Ints) -> Column:
        """A column that is to be used, and so must not wait for a calculation."""
        column = self.column(header, indices)
        if self.sheet.delimiter is None and (unsaved := column.cells == NOT_CALCULATED).any():
            raise CablerelError(
                f"{self.sheet.name}, column '{header}', row "
                f"{self.sheet.row_name(indices[column.first(unsaved)] + 1)}: "
                "the formula has no stored value. Open the file in Excel, and save it."
            )
        return column

    def sample(self, header: str) -> list[Any]:
        """Cells from all over a column, without the missing ones."""
        if header not in self._samples:
            self._samples[header] = self._sample(header)
        return self._samples[header]

    @cached_property
    def _samples(self) -> dict[str, list[Any]]:
        return {}

    def _sample(self, header: str) -> list[Any]:
        column = self.column(header, self.body[:: len(self.body) // _SAMPLE_ROWS + 1])
        cells = column.cells[column.codes[~column.map(is_missing)]].tolist()
        if len(cells) < _SAMPLE_ROWS / 10 < _SAMPLE_ROWS <= len(self.body):
            distinct = self.column(header, self.body).cells[:_SAMPLE_ROWS]
            cells = [cell for cell in distinct if not is_missing(cell)]
        return cells


def find_layout(sheet: Sheet, named: Collection[str] = ()) -> Layout | None:
    """The table on `sheet`, or None if it is empty. `named` are headers that the user gave."""
    filled = np.zeros(sheet.height, dtype=np.int64)
    for column in sheet.columns:
        filled += filled_rows(column)
    top = np.flatnonzero(filled)[:_ROWS_SEARCHED].tolist()
    if not top:
        return None
    wanted = set(map(fold, named))
    lines = {index: [tidy(cell) for cell in sheet.row(index)] for index in top}
    labelled = [index for index in top if _holds_labels(lines[index])]
    widest = int(np.median(filled[top]))

    def merit(index: int) -> tuple[int, int]:
        narrow = 2 * filled[index] < widest  # a title, though it may use a header's words
        return min(_score(lines[index], wanted), 1 if narrow else 99), min(filled[index], widest)

    # Rows of data may be all words too, but the header comes before most of the numbers.
    early = [index for rank, index in enumerate(labelled) if top.index(index) - rank <= 20]
    best = max(early, key=merit, default=top[0])
    header_rows, headers = [best], lines[best]
    for upper, lower in ((best - 1, best), (best, best + 1)):
        if upper in labelled and lower in labelled:
            both = _joined(lines[upper], lines[lower], wanted)
            if _adds_to(both, headers, lines[lower] if upper == best else [], wanted):
                header_rows, headers = [upper, lower], both
    return Layout(sheet, header_rows, _positions(sheet, headers, header_rows[-1]), filled)


def filled_rows(column: Column) -> Flags:
    """Whether each row holds more than spaces."""
    try:
        blank = np.fromiter(map(str.isspace, column.cells), bool, len(column.cells))
    except TypeError:
        blank = np.array([isinstance(cell, str) and cell.isspace() for cell in column.cells])
    return ~(blank | (column.cells == ""))[column.codes]


def is_rule_line(cell: Any) -> bool:
    return isinstance(cell, str) and bool(_RULE_LINE.fullmatch(cell.strip()))


def _holds_labels(line: list[str]) -> bool:
    """Words, with at most a few numbers such as the years over a set of columns."""
    cells = [cell for cell in line if cell]
    has_values = any(readings_of(cell) or is_date(cell) or is_rule_line(cell) for cell in cells)
    return not has_values or _score(cells[:_CELLS_JUDGED], set()) >= 8


def _score(headers: list[str], wanted: set[str]) -> int:
    return sum(_weight(header, wanted) for header in set(headers) if header)


def _weight(header: str, wanted: set[str]) -> int:
    if fold(header) in wanted:
        return 5
    found = {field: rank for field, rank in ranks(header).items() if field not in ("x", "y")}
    return _WEIGHTS[min(found.values())] + (found.get("length_km") == 0) if found else 0


def _joined(upper: list[str], lower: list[str], wanted: set[str]) -> list[str]:
    """One header from two rows. A cell merged over several columns is stored in the first."""
    headers, group = [], ""
    for above, below in zip(upper, lower, strict=True):
        group = above or group
        forms = (below, f"{group} {below}".strip()) if below else (above,)
        is_unit = _is_unit(below) and bool(above)
        headers.append(forms[-1] if is_unit else max(forms, key=lambda f: _weight(f, wanted)))
    return headers


def _adds_to(both: list[str], headers: list[str], below: list[str], wanted: set[str]) -> bool:
    if any(below) and all(_is_unit(cell) for cell in below if cell not in ("", "-")):
        return True
    gain = _score(both, wanted) - _score(headers, wanted)
    return gain > 0 or (gain == 0 and sum(map(bool, both)) > sum(map(bool, headers)))


def _is_unit(cell: str) -> bool:
    return bool(length_unit_of(cell)) or (cell[:1], cell[-1:]) in (
        ("(", ")"),
        ("[", "]"),
    )


def _positions(sheet: Sheet, headers: list[str], header_row: int) -> dict[str, int]:
    positions: dict[str, int] = {}
    for index, header in enumerate(headers):
        if header or filled_rows(sheet.columns[index])[header_row:].any():
            letters = column_letters(index)
            name = header or f"column {letters}"
            positions[f"{name} (column {letters})" if name in positions else name] = index
    return positions
