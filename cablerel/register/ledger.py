"""The account of a table's rows: each is used, or set aside for one reason."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from cablerel.basics.arguments import Flags, Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import tidy
from cablerel.reading import Table

SET_ASIDE, KEPT, SKIPPED = "set aside", "kept", "skipped"
PROBLEM_COLUMNS = ("table", "row", "column", "value", "action", "problem")


@dataclass(frozen=True)
class Entry:
    """Rows with one problem. `reason` is a key of the JSON output; `advice` is a sentence."""

    action: str
    reason: str
    advice: str
    header: str
    indices: Ints


class Ledger:
    def __init__(self, kind: str, table: Table) -> None:
        self.kind = kind  # "assets" or "faults"
        self.table = table
        self.used = np.ones(len(table), dtype=bool)
        self.void = np.zeros(len(table), dtype=bool)  # rows that stand for nothing that is studied
        self._entries: list[Entry] = []
        self.set_aside(
            table.shifted,
            "more cells than headers",
            "Put quotes around the cell that holds the separator.",
        )

    def unreadable(self, field: str) -> Flags:
        return self.table.problems.get(field, np.zeros(len(self.table), dtype=bool))

    def set_aside(
        self, rows: Flags, reason: str, advice: str, column: str = "", void: bool = False
    ) -> None:
        """A row keeps the first reason that it is given."""
        self.void |= rows & void
        self._note(SET_ASIDE, rows, reason, advice, column)
        self.used &= ~rows

    def flag(self, rows: Flags, reason: str, advice: str, column: str = "") -> None:
        self._note(KEPT, rows, reason, advice, column)

    def _note(self, action: str, rows: Flags, reason: str, advice: str, column: str) -> None:
        header = self.table.columns.get(column) or (column and self.table.find(column)) or ""
        self._entries.append(
            Entry(action, reason, advice, header, np.flatnonzero(rows & self.used))
        )

    @property
    def entries(self) -> list[Entry]:
        """A flag lapses on a row that was set aside later."""
        entries = []
        for entry in self._entries:
            rows = entry.indices
            rows = rows[self.used[rows]] if entry.action == KEPT else rows
            if len(rows):
                entries.append(Entry(entry.action, entry.reason, entry.advice, entry.header, rows))
        return entries

    def aside_for(self, *reasons: str) -> Flags:
        rows = np.zeros(len(self.table), dtype=bool)
        for entry in self._entries:
            rows[entry.indices] |= entry.action == SET_ASIDE and entry.reason in reasons
        return rows

    def counts(self, action: str) -> dict[str, int]:
        counts: dict[str, int] = {}
        for entry in self.entries:
            if entry.action == action:
                counts[entry.reason] = counts.get(entry.reason, 0) + len(entry.indices)
        return counts

    def require_a_row(self) -> None:
        if self.used.any():
            return
        aside = [entry for entry in self.entries if entry.action == SET_ASIDE]
        if not aside:
            raise CablerelError(f"{self.table.name} holds no {self.kind}. Add them, and run again.")
        worst = max(aside, key=lambda entry: len(entry.indices))
        reasons = ", ".join(f"{n:,} {reason}" for reason, n in self.counts(SET_ASIDE).items())
        column = f", column {worst.header}" if worst.header else ""
        raise CablerelError(
            f"{self.table.name} has no usable row of {self.kind} ({reasons}). "
            f"See row {self.table.row_name(worst.indices[0])}{column}. {worst.advice}"
        )


def problem_table(ledgers: Iterable[Ledger], most: int | None = None) -> pd.DataFrame:
    """A line for each row and problem, rows set aside first; at `most` so many of each kind.
    Where a table was read from several sheets or files, a last column names each row's own."""
    parts: list[tuple[Table, tuple[Any, ...]]] = []
    for ledger in ledgers:
        table = ledger.table
        for entry in ledger.entries:
            indices = entry.indices[:most]
            value = table.shown(entry.header, indices) if entry.header else ""
            problem = f"{entry.reason[0].upper()}{entry.reason[1:]}. {entry.advice}"
            cells = (ledger.kind, table.rows[indices], entry.header, value, entry.action, problem)
            parts.append((table, cells))
        if skipped := table.skipped[:most]:
            rows, reasons = map(list, zip(*skipped, strict=True))
            parts.append((table, (ledger.kind, np.array(rows), "", "", SKIPPED, reasons)))
    if not parts:
        return pd.DataFrame(columns=PROBLEM_COLUMNS)
    parts.sort(key=lambda part: part[1][4] != SET_ASIDE)
    frames = [pd.DataFrame(dict(zip(PROBLEM_COLUMNS, cells, strict=True))) for _, cells in parts]
    if any(table.layout.sheet.origins for table, _ in parts):
        frames = [_at_home(frame, part[0]) for frame, part in zip(frames, parts, strict=True)]
    return pd.concat(frames, ignore_index=True)


def _at_home(problems: pd.DataFrame, table: Table) -> pd.DataFrame:
    """With the rows and headers that they have on their own sheets."""
    if (origins := table.layout.sheet.origins) is None:
        return problems.assign(source=table.name)
    rows, header = problems.row.to_numpy() - 1, problems.column.iloc[0]
    own = [
        tidy(sheet.columns[places[header]][top]) if header in places else ""
        for sheet, top, places in zip(
            origins.sheets, origins.header_rows, origins.positions, strict=True
        )
    ]
    names, part = np.array([sheet.name for sheet in origins.sheets]), origins.part[rows]
    return problems.assign(
        row=origins.index[rows] + 1, column=np.array(own)[part], source=names[part]
    )
