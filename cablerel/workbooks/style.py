"""The one look of every workbook: colours, cell formats, and a sheet that prints a page wide."""

import datetime as dt
import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Literal

import numpy as np
import xlsxwriter

from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import SHEET_ROWS
from cablerel.basics.voice import worded

NAVY, BLUE, ORANGE, GREEN, PURPLE = "#1F3552", "#1F6FB2", "#D9701A", "#2E8B6B", "#8456A8"
RED, INK, GREY, RULE, TINT = "#B3261E", "#222B36", "#66717E", "#D9DEE4", "#EEF3F8"
FONT = "Calibri"

GENERAL, YEAR, WHOLE, PERCENT, DATE = "General", "0", "#,##0", "0.0%", "yyyy-mm-dd"
ONE_DECIMAL, TWO_DECIMALS, THREE_DECIMALS = "#,##0.0", "#,##0.00", "#,##0.000"

Kind = Literal[
    "title", "subtitle", "heading", "sentence", "answer", "note", "warning",
    "header", "label", "result", "key", "input", "assumption",
]  # fmt: skip

_PROSE = {"text_wrap": True, "align": "left"}
_STRONG = {"bold": True, "font_color": NAVY}
_ROW = {"bottom": 1, "bottom_color": RULE}
_BOX = {"border": 1, "border_color": RULE}
_KINDS: dict[str, dict[str, Any]] = {
    "title": {**_PROSE, **_STRONG, "font_size": 18},
    "subtitle": {**_PROSE, "font_color": GREY},
    "heading": {**_STRONG, "font_size": 13, "bottom": 2, "bottom_color": BLUE},
    "sentence": _PROSE,
    "answer": {**_PROSE, "font_size": 12, "bg_color": TINT, "indent": 1},
    "note": {**_PROSE, "font_size": 10, "font_color": GREY},
    "warning": {**_PROSE, "font_color": RED},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "text_wrap": True},
    "label": {**_ROW, "align": "left"},
    "result": {**_ROW, "align": "right"},
    "key": {**_ROW, "align": "right", "bold": True, "bg_color": TINT},
    "input": {**_BOX, "font_color": "#0033CC", "bg_color": "#FFF9E0"},
    "assumption": {**_BOX, "font_color": "#8A4200", "bg_color": "#FDE9D5", "italic": True},
}

_MAX_NAME, _MAX_TEXT, _MAX_HEIGHT = 31, 32_767, 409
_FIRST_DATE = dt.date(1900, 3, 1)  # Excel's calendar is wrong before this day


@dataclass(frozen=True)
class Formula:
    """With the value that it stores, which is what Protected View shows."""

    text: str
    value: float


def new_workbook(target: Path | IO[bytes], title: str) -> Any:
    """An XlsxWriter workbook that never takes text for a formula, a link or a number."""
    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    workbook = xlsxwriter.Workbook(target, options)
    workbook.set_properties({"title": title, "author": "cablerel"})
    workbook.set_size(2400, 1500)
    return workbook


class Style:
    """The formats of one workbook, each made once."""

    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._formats: dict[tuple[Any, ...], Any] = {}

    def format(self, kind: Kind, number: str = GENERAL, **changes: Any) -> Any:
        """The format of a kind of cell. `changes` are XlsxWriter's properties."""
        key = (kind, number, *changes.items())
        if key not in self._formats:
            base = {"font_name": FONT, "font_color": INK, "valign": "vcenter", "num_format": number}
            self._formats[key] = self.workbook.add_format({**base, **_KINDS[kind], **changes})
        return self._formats[key]


def safe_sheet_name(wanted: str, taken: Iterable[str] = ()) -> str:
    """The nearest name that Excel allows and that is not among `taken`, in any case."""
    plain = " ".join(re.sub(r"[\[\]:*?/\\\x00-\x1f\ud800-\U0010ffff]", " ", wanted).split())
    used = {name.casefold() for name in taken} | {"history"}  # Excel keeps this one for itself
    number = 1
    while True:
        suffix = f" ({number})" if number > 1 else ""
        name = (plain.strip("' ")[: _MAX_NAME - len(suffix)].strip("' ") or "Sheet") + suffix
        if name.casefold() not in used:
            return name
        number += 1


class Sheet:
    """A worksheet in the shared style. Rows and columns count from 0; widths are in characters."""

    def __init__(
        self, style: Style, name: str, widths: Sequence[float], *, landscape: bool = True
    ) -> None:
        self.style = style
        self.widths: list[float] = []
        self.name = safe_sheet_name(name, style.workbook.sheetnames)
        self.worksheet = style.workbook.add_worksheet(self.name)
        self.values: dict[tuple[int, int], Any] = {}  # charts store their points from these
        self._heights: dict[int, float] = {}
        self.add_columns(widths)
        self.worksheet.hide_gridlines(2)
        self.worksheet.set_paper(9)  # A4
        self.worksheet.fit_to_pages(1, 0)
        self.worksheet.set_margins(0.5, 0.5, 0.6, 0.7)
        self.footer()
        if landscape:
            self.worksheet.set_landscape()

    def add_columns(self, widths: Sequence[float]) -> None:
        for column, width in enumerate(widths, len(self.widths)):
            self.worksheet.set_column(column, column, width)
        self.widths += widths

    def footer(self, remark: str = "") -> None:
        self.worksheet.set_footer(f"&L&8&F: &A{remark and '&C&8'}{remark}&R&8Page &P of &N")

    def write(
        self,
        row: int,
        column: int,
        value: Any,
        kind: Kind = "result",
        number: str = GENERAL,
        **changes: Any,
    ) -> None:
        """One value. Text stays text; None, NaN and NaT leave the cell empty."""
        if row >= SHEET_ROWS:
            raise CablerelError(f"The sheet {self.name} needs more rows than Excel has.")
        value = _plain(worded(value) if isinstance(value, str) else value)
        if isinstance(value, dt.date) and number == GENERAL:
            number = DATE
        look = self.style.format(kind, number, **changes)
        self.values[row, column] = value
        if isinstance(value, Formula):
            self.worksheet.write_formula(row, column, value.text, look, float(value.value))
        elif not isinstance(value, str):
            self.worksheet.write(row, column, value, look)
        elif value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would take this for its own markup, and write it unescaped.
            self.worksheet.write_rich_string(row, column, value[0], value[1], value[2:], look)
        else:
            self.worksheet.write_string(row, column, value, look)

    def text(
        self, row: int, text: str, kind: Kind = "sentence", first: int = 0, last: int | None = None
    ) -> int:
        """Text across columns (all by default), in a row tall enough for it. Gives the next row."""
        last = len(self.widths) - 1 if last is None else last
        if last > first:
            self.worksheet.merge_range(row, first, row, last, "", self.style.format(kind))
        self.write(row, first, text, kind)
        self.make_room(row, text, sum(self.widths[first : last + 1]), kind)
        return row + 1

    def title(self, title: str, subtitle: str = "") -> int:
        """The top of a sheet. Gives the first row below it, after a gap."""
        row = self.text(0, title, "title")
        return (self.text(row, subtitle, "subtitle") if subtitle else row) + 1

    def headers(self, row: int, headers: Sequence[str], first: int = 0, left: int = 1) -> int:
        """A header row, whose first `left` cells stand over text. Gives the next row."""
        for index, header in enumerate(headers):
            align = "left" if index < left else "right"
            self.write(row, first + index, header, "header", align=align)
            self.make_room(row, header, self.widths[first + index], "header")
        return row + 1

    def column_header(self, row: int, column: int, header: str, number: str | None) -> None:
        """The header of a column of numbers, or for None of text, set off from its neighbour."""
        self.headers(row, [header], column, left=0)
        if number is None:
            self.write(row, column, header, "header", align="left", indent=min(column, 1))

    def table(
        self,
        row: int,
        headers: Sequence[str],
        rows: Iterable[Sequence[Any]],
        numbers: Sequence[str | None],
        first: int = 0,
    ) -> int:
        """Headers over rows. `numbers` has each column's format, or None for text, which wraps."""
        for index, (header, number) in enumerate(zip(headers, numbers, strict=True)):
            self.column_header(row, first + index, header, number)
        for cells in rows:
            row += 1
            for column, (value, number) in enumerate(zip(cells, numbers, strict=True), first):
                if number is not None:
                    self.write(row, column, value, "result", number)
                    continue
                self.write(row, column, value, "label", text_wrap=True, indent=min(column, 1))
                self.make_room(row, str(value), self.widths[column], "label")
        return row + 1

    def make_room(self, row: int, text: str, width: float, kind: Kind = "sentence") -> None:
        """Make a row tall enough for wrapped text: Excel does not do so for merged cells."""
        text, size = worded(text), _KINDS[kind].get("font_size", 11)
        per_line = max(int(width * (1.0 if _KINDS[kind].get("bold") else 1.1) * 11 / size), 1)
        if len(text) <= per_line and kind == "label":
            return
        lines = sum(len(textwrap.wrap(part, per_line)) or 1 for part in text.split("\n"))
        height = min(lines * size * 1.3 + (10 if kind == "answer" else 4), _MAX_HEIGHT)
        if height > self._heights.get(row, 0):
            self._heights[row] = height
            self.worksheet.set_row(row, height)

    def pixels(self, first: int, last: int) -> int:
        """The width of these columns on the screen."""
        return sum(int(width * 7 + 0.5) + 5 for width in self.widths[first : last + 1])


def _plain(value: Any) -> Any:
    """A value as a cell can hold it."""
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[D]")
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str):
        return re.sub(r"[\ud800-\udfff]", "\ufffd", value[:_MAX_TEXT]) or None
    if value is None or type(value).__name__ == "NAType" or value != value:
        return None
    if isinstance(value, float) and math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if isinstance(value, dt.date) and value.toordinal() < _FIRST_DATE.toordinal():
        return value.isoformat()[:10]
    return value
