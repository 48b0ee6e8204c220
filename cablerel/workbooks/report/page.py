"""A report sheet that is filled from the top down, and the tables that its charts point at."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from cablerel.workbooks.charts import CHART_ROWS, Axis, Series, Span, add_chart
from cablerel.workbooks.style import Kind, Sheet, Style

TEXT = None  # in place of a number format
RATE = "[>=1]#,##0.0;[=0]0;0.000"
AMOUNT = "[>=100]#,##0;[>=1]0.0;0.00"
SHARE, FACTOR, P_VALUE = "0%", "0.00", '[<0.001]"< 0.001";0.000'
_PRINTED_ROWS = 100

Column = tuple[str, str, str | None]  # key in the frame, header, number format


@dataclass(frozen=True)
class Book:
    style: Style
    source: str


@dataclass(frozen=True)
class Grid:
    """Where a frame's columns were written."""

    sheet: Sheet
    keys: Sequence[str]
    top: int
    rows: int

    def __getitem__(self, key: str) -> Span:
        return Span(self.sheet, self.keys.index(key), self.top, self.top + self.rows - 1)

    def header(self, key: str) -> str:
        return str(self.sheet.values[self.top - 1, self.keys.index(key)])

    def part(self, start: int, stop: int) -> "Grid":
        return Grid(self.sheet, self.keys, self.top + start, stop - start)


@dataclass(frozen=True)
class Slot:
    """Room for a chart, which is drawn once its cells are written."""

    sheet: Sheet
    row: int
    first: int
    last: int

    def draw(self, title: str, x: Axis, y: Axis, series: Sequence[Series], **options: Any) -> None:
        add_chart(
            self.sheet, self.row, title, x, y, series, first=self.first, last=self.last, **options
        )


class Page:
    def __init__(
        self, book: Book, name: str, title: str, widths: Sequence[float], landscape: bool = False
    ) -> None:
        self.sheet = Sheet(book.style, name, widths, landscape=landscape)
        self._breaks: list[int] = []
        self.row = self.sheet.title(title, book.source)

    def say(self, text: str, kind: Kind = "sentence") -> None:
        if text:
            self.row = self.sheet.text(self.row, text, kind)

    def heading(self, text: str) -> None:
        self.row = self.sheet.text(self.row + 1, text, "heading")

    def new_page(self) -> None:
        self._breaks.append(self.row)
        self.sheet.worksheet.set_h_pagebreaks(self._breaks)

    def print_on_one_page(self) -> None:
        self.sheet.worksheet.fit_to_pages(1, 1)

    def table(
        self, frame: pd.DataFrame, columns: Iterable[Column], long: bool = False, printed: int = 0
    ) -> Grid:
        """A `long` table ends its sheet, and keeps its header in view and on every page. Only its
        first rows print, and its first `printed` columns if that is given."""
        keys, headers, numbers = zip(*columns, strict=True)
        top = self.row
        rows = zip(*(frame[key].tolist() for key in keys), strict=True)
        self.row = self.sheet.table(top, headers, rows, numbers)
        if long:
            self.sheet.worksheet.freeze_panes(top + 1, 0)
            self.sheet.worksheet.repeat_rows(top)
            self.sheet.worksheet.autofilter(top, 0, max(self.row - 1, top), len(keys) - 1)
            self._limit_printing(top, len(frame), printed)
        return Grid(self.sheet, keys, top + 1, len(frame))

    def _limit_printing(self, top: int, rows: int, columns: int) -> None:
        if rows > _PRINTED_ROWS or columns:
            last = (columns or len(self.sheet.widths)) - 1
            self.sheet.worksheet.print_area(0, 0, top + min(rows, _PRINTED_ROWS), last)
        if rows > _PRINTED_ROWS:
            self.sheet.footer(
                f"The first {_PRINTED_ROWS} of {rows:,} rows. Extend the print area for more."
            )

    def slots(self, count: int = 1) -> list[Slot]:
        """One chart across the page, or several in rows of two."""
        widths, slots = self.sheet.widths, []
        last = len(widths) - 1
        half = min(range(last), key=lambda c: abs(2 * sum(widths[: c + 1]) - sum(widths)))
        sides = [(0, last)] if count == 1 else [(0, half), (half + 1, last)]
        for index in range(count):
            row = self.row + 1 + CHART_ROWS * (index // len(sides))
            slots.append(Slot(self.sheet, row, *sides[index % len(sides)]))
        self.row = slots[-1].row + CHART_ROWS if slots else self.row
        return slots


def limit_columns(prefix: str, number: str, confidence: float) -> list[Column]:
    level = f"{confidence * 100:g}%"
    return [
        (f"{prefix}lower", f"Lower {level} limit", number),
        (f"{prefix}upper", f"Upper {level} limit", number),
    ]
