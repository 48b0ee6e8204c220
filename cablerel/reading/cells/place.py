"""Where a column lies, for the messages and notes about it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from cablerel.basics.arguments import Flags, Ints
from cablerel.basics.spelling import tidy
from cablerel.reading.formats.column import Column
from cablerel.reading.formats.sheet import Sheet


@dataclass(frozen=True, eq=False)
class Place:
    sheet: Sheet
    header: str
    rows: Ints
    notes: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return f"{self.sheet.name}, column {quoted(self.header)}"

    def example(self, column: Column, marked: Flags) -> str:
        """The first of the marked `column.cells`, with its row."""
        index = column.first(marked)
        return f"{quoted(column[index])} in row {self.sheet.row_name(self.rows[index])}"

    def note(self, column: Column, marked: Flags, rule: str) -> None:
        """Record that `rule` was applied to the marked `column.cells`, if there are any."""
        if count := int(np.sum(column.counts()[marked])):
            more = f" and {count - 1:,} more" if count > 1 else ""
            self.notes.append(f"{self}: {rule} ({self.example(column, marked)}{more}).")


def quoted(cell: object) -> str:
    text = tidy(cell)
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"


def listed(names: Iterable[object], most: int = 12) -> str:
    shown = [quoted(name) for name in names]
    more = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more


def column_flag(field_name: str, header: str) -> str:
    """The option that takes `header` for a field, quoted if a shell would split it."""
    return flag("column", f"{field_name}={header}")


def flag(name: str, value: str) -> str:
    return f"--{name} {value}" if re.fullmatch(r"\w+(?:[.=]\w+)*", value) else f'--{name} "{value}"'
