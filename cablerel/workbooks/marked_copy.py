"""A copy of a user's register in which the doubtful cells are coloured and explained."""

import datetime as dt
import re
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import ZipFile, is_zipfile

import openpyxl
import pandas as pd
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.hyperlink import Hyperlink

from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import MAX_COLUMNS, MAX_COPIED_CELLS, MAX_MARKS
from cablerel.basics.output import whole_file
from cablerel.basics.spelling import cell_text, tidy
from cablerel.reading import Register, Table
from cablerel.reading.formats.sheet import Sheet
from cablerel.reading.meaning.roles import PROBLEMS_SHEET
from cablerel.register.ledger import SET_ASIDE, SKIPPED
from cablerel.workbooks.style import BLUE, DATE, FONT, NAVY, RED, safe_sheet_name

_LIST_HEADERS = {"Table": 30, "Row": 9, "Column": 22, "Cell holds": 24, "Action": 14, "Problem": 70}
_RED, _YELLOW = PatternFill("solid", "F8CBC7"), PatternFill("solid", "FFEB9C")
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")
_DECIMAL = re.compile(r"-?(0|[1-9][0-9]*)\.[0-9]*[1-9]")
_MOST_COMMENTS = 2000  # Excel is slow to open a sheet with more
_MOST_CHARACTERS = 32_767


def write_marked_copy(register: Register, problems: pd.DataFrame, path: Path) -> None:
    """Write the register to an .xlsx, with a first sheet that lists `problems`.

    Their columns are table ("assets" or "faults"), row, column (a header), action and problem.
    """
    if path.suffix.lower() != ".xlsx":
        raise CablerelError(f"{path.name}: the marked copy is a workbook. End its name in .xlsx.")
    tables = {"assets": register.assets or register.faults, "faults": register.faults}
    parts = {part.name: part for table in tables.values() for part in _parts(table)}
    marks = list(problems.head(MAX_MARKS).itertuples(index=False))
    homes = [getattr(mark, "source", tables[mark.table].name) for mark in marks]
    with whole_file(path, register.paths) as draft:
        book, original = _start([part.sheet for part in parts.values()])
        copies: dict[str, _Copy] = {}
        for name, part in parts.items():
            rows = {int(mark.row) for mark, home in zip(marks, homes, strict=True) if home == name}
            copies[name] = _Copy(book, part, rows, part.sheet.path in original)
        listing = _Listing(book, len(problems), [copy.notice for copy in copies.values()])
        for mark, home in zip(marks, homes, strict=True):
            header = mark.column if isinstance(mark.column, str) else ""
            listing.add(mark, header, copies[home], copies[home].mark(mark, header))
        book.save(draft)


class _Part(NamedTuple):
    """One of the user's sheets."""

    name: str
    sheet: Sheet
    header_row: int  # counted from 1
    positions: Mapping[str, int]


def _parts(table: Table) -> Iterator[_Part]:
    layout = table.layout
    if (origins := layout.sheet.origins) is None:
        yield _Part(table.name, layout.sheet, layout.header_rows[-1] + 1, layout.positions)
        return
    for sheet, top in zip(origins.sheets, origins.header_rows, strict=True):
        positions = {tidy(header): at for at, header in enumerate(sheet.row(top))}
        yield _Part(sheet.name, sheet, top + 1, positions)


class _Copy:
    """One table in the copy: the user's own sheet, or its values written out."""

    def __init__(self, book: Any, part: _Part, marked: set[int], is_original: bool) -> None:
        self.positions, self.source = part.positions, part.sheet
        self.notice = ""
        self.places: dict[int, int] = {}  # only where rows are left out
        self.comments = 0
        self.coloured: set[str] = set()
        header_row = part.header_row
        if is_original:
            self.sheet = book[self.source.title]
            self.sheet.sheet_state = "visible"
        else:
            self.sheet = book.create_sheet(safe_sheet_name(self.source.title, book.sheetnames))
            self._transcribe(header_row, marked)
        merged = (cells.max_col for cells in self.sheet.merged_cells.ranges)
        self.remarks = min(max(len(self.source.columns), 0, *merged) + 1, MAX_COLUMNS)
        _heading(self.sheet, self.places.get(header_row, header_row), self.remarks, "Problems", 110)

    def mark(self, mark: Any, header: str) -> Any:
        """Colour and explain one cell, and give it."""
        row = self.places.get(int(mark.row), int(mark.row))
        text = f"{mark.action.capitalize()}: {mark.problem}"
        cell = self.sheet.cell(row, self.positions.get(header, 0) + 1 if header else 1)
        if mark.action != SKIPPED:  # a title or a total stays as it is, to be known again
            remark = self.sheet.cell(row, self.remarks)
            _put(remark, f"{remark.value} {text}" if remark.value else text)
            if mark.action == SET_ASIDE or cell.coordinate not in self.coloured:
                cell.fill = _RED if mark.action == SET_ASIDE else _YELLOW
                self.coloured.add(cell.coordinate)
        if self.comments < _MOST_COMMENTS and type(cell).__name__ != "MergedCell":
            earlier = f"{cell.comment.text}\n" if cell.comment else ""
            cell.comment = Comment(_legal(earlier + text), "cablerel", height=110, width=300)
            self.comments += 1
        return cell

    def _transcribe(self, header_row: int, marked: set[int]) -> None:
        numbers: Sequence[int] = range(1, self.source.height + 1)
        if _size(self.source) > MAX_COPIED_CELLS:
            numbers = sorted({*range(1, header_row + 1), *marked})
            self.places = {number: place for place, number in enumerate(numbers, 1)}
            self.notice = f"{self.source.name} is too large to copy whole: only marked rows are."
        for index, column in enumerate(self.source.columns, 1):
            cells = column.take([number - 1 for number in numbers]).tolist()
            for row, value in enumerate(cells, 1):
                if value != "":
                    _put(self.sheet.cell(row, index), _typed(value, self.source.delimiter))
            widest = max(len(cell_text(value)) for value in cells[header_row - 1 :][:200])
            self.sheet.column_dimensions[get_column_letter(index)].width = min(widest + 4, 40)
            self.sheet.cell(header_row, index).font = Font(name=FONT, bold=True)
        self.sheet.freeze_panes = f"A{header_row + 1}"
        _page_wide(self.sheet)


class _Listing:
    """The first sheet: every problem, with a link to its cell."""

    def __init__(self, book: Any, count: int, notices: Iterable[str]) -> None:
        for sheet in book.worksheets:
            sheet.sheet_view.tabSelected = False  # or typing would change two sheets at once
        self.sheet = book.create_sheet(safe_sheet_name(PROBLEMS_SHEET, book.sheetnames), 0)
        book.active = 0
        self.sheet.sheet_view.showGridLines = False
        _page_wide(self.sheet)
        title = f"{count:,} problem{'s' * (count != 1)}" if count else "No problems"
        self.sheet["A1"] = f"{title} in the register"
        self.sheet["A1"].font = Font(name=FONT, size=18, bold=True, color=NAVY[1:])
        self.sheet["A2"] = (
            "Red: the row is set aside. Yellow: it is kept. Click a row number to go there."
        )
        cut = f"The first {MAX_MARKS:,} are marked. For all, write the list as CSV."
        _put(self.sheet["A3"], " ".join([cut * (count > MAX_MARKS), *notices]).strip() or None)
        self.sheet["A3"].font = Font(name=FONT, color=RED[1:])
        self.row = 4
        for column, (header, width) in enumerate(_LIST_HEADERS.items(), 1):
            _heading(self.sheet, self.row, column, header, width)
        self.sheet.freeze_panes = f"A{self.row + 1}"
        self.sheet.auto_filter.ref = f"A{self.row}:F{self.row + min(count, MAX_MARKS)}"
        self.link = Font(name=FONT, color=BLUE[1:], underline="single")
        self.wrapped = Alignment(wrap_text=True, vertical="top", horizontal="left")

    def add(self, mark: Any, header: str, copy: _Copy, target: Any) -> None:
        self.row += 1
        source = copy.source.columns[target.column - 1]
        held = cell_text(source[mark.row - 1])
        values = (copy.source.name, int(mark.row), header, held, mark.action, mark.problem)
        for column, value in enumerate(values, 1):
            cell = self.sheet.cell(self.row, column)
            _put(cell, value)
            cell.alignment = self.wrapped
        lines = max(
            len(textwrap.wrap(str(value)[:500], width))
            for value, width in zip(values, _LIST_HEADERS.values(), strict=True)
        )
        self.sheet.row_dimensions[self.row].height = 15 * lines + 2
        link = self.sheet.cell(self.row, 2)
        location = f"{quote_sheetname(copy.sheet.title)}!{target.coordinate}"
        link.hyperlink, link.font = Hyperlink(link.coordinate, location=location), self.link


def _start(sheets: list[Sheet]) -> tuple[Any, list[Path]]:
    """The user's own workbook, with its formats and formulas, if there is one that can be kept."""
    for path in dict.fromkeys(sheet.path for sheet in sheets):
        if path is None or not _is_small_xlsx(path):
            continue
        try:
            with warnings.catch_warnings(), path.open("rb") as file:
                warnings.simplefilter("ignore")  # of features that the copy will lack
                return openpyxl.load_workbook(file, rich_text=True), [path]
        except Exception:  # openpyxl is stricter than the reader, whose values will serve
            continue
    book = openpyxl.Workbook()
    book.remove(book.active)
    return book, []


def _is_small_xlsx(path: Path) -> bool:
    if not is_zipfile(path):
        return False
    with ZipFile(path) as package:
        size = sum(part.file_size for part in package.infolist())
        return "xl/workbook.xml" in package.namelist() and size < 50 * MAX_COPIED_CELLS


def _size(sheet: Sheet) -> int:
    return sheet.height * len(sheet.columns)


def _typed(value: Any, delimiter: str | None) -> Any:
    """Text from a CSV file as a number, but only where that cannot change how it is read."""
    if delimiter and _WHOLE.fullmatch(value):
        return int(value)
    if delimiter == "," and len(value) <= 16 and _DECIMAL.fullmatch(value):
        return float(value)
    return value


def _put(cell: Any, value: Any) -> None:
    if isinstance(value, dt.date) and value.year >= 1900:
        cell.value = value.replace(tzinfo=None) if isinstance(value, dt.datetime) else value
        cell.number_format = DATE
    elif value is None or isinstance(value, int | float):
        cell.value = value
    else:
        cell.value = _legal(cell_text(value))
        cell.data_type = "s"  # even if it starts with =
        if cell.value.startswith(tuple("=+-@")):
            cell.quotePrefix = True


def _legal(text: str) -> str:
    text = ILLEGAL_CHARACTERS_RE.sub("\ufffd", text[:_MOST_CHARACTERS])
    return re.sub("[\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


def _heading(sheet: Any, row: int, column: int, text: str, width: float) -> None:
    cell = sheet.cell(row, column, text)
    cell.font = Font(name=FONT, bold=True, color="FFFFFF")
    cell.fill = PatternFill("solid", NAVY[1:])
    sheet.column_dimensions[get_column_letter(column)].width = width


def _page_wide(sheet: Any) -> None:
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
