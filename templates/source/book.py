"""A template under construction: sheets whose formulas are written with their stored values.

A template is laid out twice. The first draft holds formulas alone and is calculated; the second
stores those results. Results are referred to by plain named ranges, never as `A1#`, and charts by
plain ranges, since LibreOffice Calc knows neither spills nor names in charts.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_range_abs, xl_rowcol_to_cell

from cablerel.workbooks.charts import Span
from cablerel.workbooks.style import BLUE, GENERAL, GREY, RED, RULE, Kind, Sheet, Style
from templates.source.addin_link import EMPTY_TEXT, SPILLED
from templates.source.engine import Calculated

ROOM = 5000  # the rows that a chart follows, as its data grows
_NAMED_ROOM = 500  # the rows of a named table by year, all of which a formula is sent
_LABELS = {"font_size": 8, "font_color": GREY, "italic": True, "shrink": True}
_FOUR_DECIMALS = "[>=1000]#,##0;[>=0.001]0.0000;0.00E+00"
_REMARK = {"font_size": 9, "text_wrap": True, "align": "left", "indent": 1}


class Book:
    def __init__(self, workbook: Any, calculated: Calculated | None) -> None:
        self.style = Style(workbook)
        self.calculated = calculated
        self.warnings: list[str] = []  # names of cells that the first sheet repeats

    def sheet(self, name: str, widths: Sequence[float], tab: str = BLUE) -> "LiveSheet":
        sheet = LiveSheet(self, name, widths)
        sheet.worksheet.set_tab_color(tab)
        return sheet


@dataclass(frozen=True)
class Area:
    """Rows of values on a sheet. Indexed by column, it gives what a chart plots."""

    sheet: "LiveSheet"
    top: int
    left: int
    rows: int

    def __getitem__(self, column: int) -> Span:
        return Span(self.sheet, self.left + column, self.top, self.end - 1)

    @property
    def end(self) -> int:
        """The first row below."""
        return self.top + self.rows

    def part(self, skipped: int, rows: int) -> "Area":
        return Area(self.sheet, self.top + skipped, self.left, rows)

    def name_columns(self, *names: str) -> None:
        """Name the columns from the left; "" passes one over."""
        for column, name in enumerate(names, self.left):
            if name:
                self.sheet.define(name, self.top, column, self.rows)


class LiveSheet(Sheet):
    """A sheet on which text that starts with "=" is a formula. It never holds a user's text."""

    def __init__(self, book: Book, name: str, widths: Sequence[float]) -> None:
        super().__init__(book.style, name, widths, landscape=False)
        self.book = book
        self._shown: dict[str, Any] = {}

    def write(
        self,
        row: int,
        column: int,
        value: Any,
        kind: Kind = "result",
        number: str = GENERAL,
        **changes: Any,
    ) -> None:
        if not (isinstance(value, str) and value.startswith("=")):
            super().write(row, column, value, kind, number, **changes)
            return
        look = self.style.format(kind, number, **changes)
        ((result,),) = self._result(row, column)
        self.values[row, column] = self._shown[value] = result
        result = EMPTY_TEXT if result == "" else result
        if "CR_" in value:
            self.worksheet.write_dynamic_array_formula(
                row, column, row, column, value, look, result
            )
        else:
            self.worksheet.write_formula(row, column, value, look, result)

    def make_room(self, row: int, text: str, width: float, kind: Kind = "sentence") -> None:
        if text in self._shown:  # with other inputs, a live sentence may be a little longer
            text, width = str(self._shown[text]), width * 0.92
            text = text or ("\n" if kind == "note" else "")  # room for a remark yet to come
        super().make_room(row, text, width, kind)

    def title(self, title: str, subtitle: str = "", *, source: bool = True) -> int:
        row = super().title(title, subtitle)
        if source:
            self.source(row - 1)
        return row

    def source(self, row: int) -> None:
        """Where the data came from, since a sheet may be printed alone. Red for an example."""
        self.text(row, "=DataSource", "note")
        red = self.style.workbook.add_format({"font_color": RED})
        example = {"type": "text", "criteria": "containing", "value": "example", "format": red}
        self.worksheet.conditional_format(row, 0, row, 0, example)

    def define(self, name: str, row: int, column: int, rows: int = 1, columns: int = 1) -> None:
        area = xl_range_abs(row, column, row + rows - 1, column + columns - 1)
        self.style.workbook.define_name(name, f"={quote_sheetname(self.name)}!{area}")

    def grid(
        self,
        row: int,
        columns: Mapping[str, str | None],
        cells: Sequence[Sequence[Any]],
        *,
        labelled: bool = False,
    ) -> Area:
        """A table with a value or a formula in each cell. In a formula, {row} is its own row.

        If `labelled`, a row is left under the headers, to line up with labelled results beside it.
        """
        top = row + 1 + labelled
        rows = [
            [cell.replace("{row}", str(at)) if isinstance(cell, str) else cell for cell in line]
            for at, line in enumerate(cells, top + 1)
        ]
        gap = [[None] * len(columns)] * labelled
        self.table(row, list(columns), gap + rows, list(columns.values()))
        return Area(self, top, 0, len(rows))

    def warn(self, row: int, name: str, formula: str) -> int:
        """A warning that is empty while all is well, and that the first sheet repeats."""
        self.define(name, row, 0)
        self.book.warnings.append(name)
        return self.text(row, formula, "warning")

    def figures(self, row: int, figures: Sequence[tuple[str, str, str, str]], last: int) -> int:
        """Named results: (name, label, formula, format). Labels run up to column `last`."""
        for name, label, formula, number in figures:
            self.text(row, label, "label", last=last)
            self.write(row, last + 1, formula, "key", number)
            self.define(name, row, last + 1)
            row += 1
        return row

    def results(
        self,
        row: int,
        left: int,
        formula: str,
        columns: Mapping[str, str | None],
        rows: int | None = None,
        *,
        labelled: bool = False,
        name: str = "",
    ) -> Area:
        """Headers with units, over a formula that spills `rows` rows, or as many as the data has.

        A `labelled` formula gives a header row of its own, which is shown in small print.
        """
        for column, (header, number) in enumerate(columns.items(), left):
            self.column_header(row, column, header, number)
        self.spill(row + 1, left, formula, list(columns.values()), rows, labelled=labelled)
        if rows is None:
            self.worksheet.repeat_rows(row)
        if name:
            self.define(name, row + 1, left, (rows or _NAMED_ROOM) + labelled, len(columns))
        return Area(self, row + 1 + labelled, left, rows or ROOM)

    def spill(
        self,
        top: int,
        left: int,
        formula: str,
        numbers: Sequence[str | None],
        rows: int | None,
        *,
        labelled: bool = False,
    ) -> None:
        """A formula that spills. `numbers` has each column's format, or None for text."""
        result = self._result(top, left)
        height, width = len(result), len(result[0])
        expected = (height if rows is None else rows + labelled, len(numbers))
        if self.book.calculated and (height, width) != expected:
            raise ValueError(f"{formula} gives {height} by {width} cells, not {expected}.")
        kinds: list[tuple[Kind, str]] = [
            ("result", n) if n else ("label", GENERAL) for n in numbers
        ]
        ruled = {} if rows else {"bottom": 0}
        if rows is None:
            self._follow_growth(top, left, kinds)
        for down, cells in enumerate(result):
            small = _LABELS if labelled and not down else {}
            for across, value in enumerate(cells):
                row, column = top + down, left + across
                remark = _REMARK if isinstance(value, str) and len(value) > 30 else {}
                kind, number = kinds[across]
                if number == GENERAL and isinstance(value, float) and value != round(value, 4):
                    number = _FOUR_DECIMALS if value > 0 else "0.0000"
                look = self.style.format(
                    kind, number, **{**_indent(kind, column), **ruled, **small, **remark}
                )
                if remark:
                    self.make_room(row, value, self.widths[column] * 1.2, "note")
                self.values[row, column] = value
                value = EMPTY_TEXT if value == "" else value
                if not (down or across):
                    area = (top, left, top + height - 1, left + width - 1)
                    self.worksheet.write_dynamic_array_formula(*area, formula, look, value)
                elif isinstance(value, str):
                    self.worksheet.write_formula(row, column, SPILLED, look, value)
                else:
                    self.worksheet.write(row, column, value, look)

    def _follow_growth(self, top: int, left: int, kinds: Sequence[tuple[Kind, str]]) -> None:
        """Give rows that are not there yet their number formats, and rules once they are."""
        rule = self.style.workbook.add_format({"bottom": 1, "bottom_color": RULE})
        for column, kind in enumerate(kinds, left):
            look = self.style.format(*kind, bottom=0, **_indent(kind[0], column))
            self.worksheet.set_column(column, column, self.widths[column], look)
        filled = f'={xl_rowcol_to_cell(top, left, col_abs=True)}<>""'
        condition = {"type": "formula", "criteria": filled, "format": rule}
        self.worksheet.conditional_format(top, left, top + ROOM, left + len(kinds) - 1, condition)

    def _result(self, row: int, column: int) -> list[list[Any]]:
        calculated = self.book.calculated
        return calculated.result(self.name, row, column) if calculated else [[0]]


def _indent(kind: Kind, column: int) -> dict[str, Any]:
    return {"indent": 1} if kind == "label" and column else {}
