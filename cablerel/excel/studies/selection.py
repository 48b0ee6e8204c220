"""The cells that the user selected, and which column is which."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xlsxwriter.utility import xl_col_to_name, xl_range_abs

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import cell_text, is_error, is_missing, plain
from cablerel.formulas.cells import Cell, Rows, is_blank

_STATUS_WORDS = "f s failed suspended suspension failure fault censored running true false".split()


@dataclass(frozen=True)
class Reference:
    """Cells as a formula names them, and what they hold now."""

    text: str
    cells: Rows


@dataclass(frozen=True)
class Area:
    """A rectangle on one of the user's sheets. Rows and columns count from 0."""

    sheet: str
    row: int
    column: int
    cells: Rows
    whole_columns: bool = False  # `cells` then stops at the sheet's last used row

    def columns(self) -> list["Area"]:
        return [
            Area(self.sheet, self.row, at, [[cell] for cell in line], self.whole_columns)
            for at, line in enumerate(zip(*self.cells, strict=True), start=self.column)
        ]

    def part(self, first: int, last: int) -> "Area":
        """These of its rows, both included."""
        return Area(self.sheet, self.row + first, self.column, self.cells[first : last + 1])

    def reference(self) -> Reference:
        last_row, last_column = self.row + len(self.cells) - 1, self.column + len(self.cells[0]) - 1
        address = xl_range_abs(self.row, self.column, last_row, last_column)
        if self.whole_columns:
            address = f"{xl_col_to_name(self.column, True)}:{xl_col_to_name(last_column, True)}"
        sheet = self.sheet.replace("'", "''")
        return Reference(f"'{sheet}'!{address}", self.cells)


def assign_columns(
    areas: Sequence[Area], roles: Mapping[str, str], required: int, by_position: int
) -> dict[str, Area]:
    """The column for each role. `roles` has, in the usual order, a pattern for each one's heading.

    The first `required` roles must be filled. Only the first `by_position` may go to a column
    whose heading says something else: an "installed" column must not pass for counts.
    """
    columns = [c for area in areas for c in area.columns() if not all(map(is_blank, _line(c)))]
    wanted = ", ".join(name.replace("_", " ") for name in roles)
    if not required <= len(columns) <= len(roles):
        number = required if required == len(roles) else f"{required} to {len(roles)}"
        raise CablerelError(
            f"Select {number} columns of data ({wanted}), and click again. The selection has "
            f"{len(columns)}. Hold Ctrl to select columns that lie apart."
        )
    if len({(column.row, len(column.cells)) for column in columns}) > 1:
        raise CablerelError("The selected columns cover different rows. Select the same rows.")
    assigned: dict[str, Area] = {}
    unnamed = []
    for column in columns:
        fits = [role for role, pattern in roles.items() if re.search(pattern, heading(column))]
        if len(fits) == 1 and fits[0] not in assigned:
            assigned[fits[0]] = column
        else:
            unnamed.append(column)
    free = [role for role in roles if role not in assigned]
    for role, column in zip(free, unnamed, strict=False):
        if heading(column) and list(roles).index(role) >= by_position:
            raise CablerelError(
                f"It is not clear what the column '{cell_text(_first(column))}' holds. Leave it "
                f"out of the selection, or give it one of these headings: {wanted}."
            )
        assigned[role] = column
    for role in list(roles)[:required]:
        if role not in assigned:
            raise CablerelError(f"The selection has no column of {role}. Select: {wanted}.")
    return {role: assigned[role] for role in roles if role in assigned}


def heading(column: Area) -> str:
    """A column's heading in plain lower case, or nothing where it starts with a value."""
    first = _first(column)
    if not isinstance(first, str) or is_error(first) or is_missing(first):
        return ""
    word = plain(first).replace("_", " ")
    repeats = word in _STATUS_WORDS and not any(isinstance(c, float | bool) for c in _line(column))
    return "" if word[:1].isdigit() or repeats else word


def _line(column: Area) -> list[Cell]:
    return [row[0] for row in column.cells]


def _first(column: Area) -> Cell:
    return next((cell for cell in _line(column) if not is_blank(cell)), None)
