"""All that the macros ask of Excel, through xlwings."""

import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import MAX_SHEET_CELLS, refuse_above
from cablerel.basics.output import free_name, is_writable
from cablerel.excel import LONGEST_TEXT
from cablerel.excel.computer import WINDOWS, Computer
from cablerel.excel.sheet_values import mac_values, windows_values
from cablerel.excel.studies.selection import Area
from cablerel.formulas.cells import Rows
from cablerel.reading import Unread
from cablerel.reading.formats.sheet import Refusal

_CELLS_PER_READ = 500_000


class Excel:
    def __init__(self, app: Any, computer: Computer) -> None:
        self.app = app
        self.computer = computer
        self.has_formulas = computer.system == WINDOWS
        self._book: Any = None

    @property
    def book(self) -> Any:
        """The workbook that was in front when it was first asked for."""
        if self._book is None:
            book = self.app.books.active if len(self.app.books) else None
            if book is None or book.api is None:
                raise CablerelError(
                    "No workbook is open for editing. Open one, or click Enable Editing."
                )
            self._book = book
        return self._book

    def progress(self, step: str) -> None:
        self.app.status_bar = f"cablerel: {step}"[:LONGEST_TEXT]

    def finish(self, message: str, failed: bool) -> None:
        self.app.status_bar = False
        if message:
            self.app.alert(message, "cablerel", mode="critical" if failed else "info")

    def open(self, path: Path) -> None:
        self.app.books.open(path)

    def folder(self) -> Path:
        """Beside the workbook; in Documents for one that is unsaved, read-only or in the cloud."""
        with suppress(CablerelError):
            file = self._file()
            if file is not None and is_writable(file.parent):
                return file.parent
        return self.computer.documents

    def new_file(self, kind: str, suffix: str = ".xlsx") -> Path:
        """A free name for a file made from the workbook."""
        return self.free_path(f"{Path(self.book.name).stem} {kind}{suffix}")

    def free_path(self, name: str) -> Path:
        """Excel cannot open two workbooks of one name, even from different folders."""
        path = free_name(self.folder() / name)
        if path.name.lower() in [book.name.lower() for book in self.app.books]:
            return self.free_path(f"{path.stem} new{path.suffix}")
        return path

    def _file(self) -> Path | None:
        # Not Book.fullname: for a cloud address that asks the workbook's own sheets for a folder.
        api = self.book.api
        path = Path(api.FullName if self.has_formulas else api.full_name.get())
        return path if path.is_absolute() and path.is_file() else None

    def sheet_names(self) -> list[str]:
        return [sheet.name for sheet in self.book.sheets]

    def sheets(self) -> dict[str, Rows]:
        """Every sheet's cells from A1, as they are now, saved or not."""
        found = {}
        for sheet in self.book.sheets:
            self.progress(f"reading the sheet {sheet.name}")
            try:
                found[sheet.name] = self.cells(sheet)
            except CablerelError as error:  # too large, which matters only if the sheet is needed
                found[sheet.name] = Unread(Refusal(str(error), may_hold_a_table=True))
        return found

    def cells(self, sheet: Any) -> Rows:
        last = sheet.used_range.last_cell
        return self._read(sheet, 1, 1, last.row, last.column)

    def selection(self) -> list[Area]:
        """The selected areas. One cell stands for the table around it."""
        sheet, selected = self.book.sheets.active, None
        with suppress(AttributeError):  # a chart or a picture is selected, and has no address
            selected = self.app.selection
        if selected is None:
            return []
        ranges = [sheet.range(address) for address in re.split("[,;]", selected.address)]
        if len(ranges) == 1 and ranges[0].shape == (1, 1):
            ranges = [ranges[0].current_region]
        used, sheet_rows = sheet.used_range.last_cell, sheet.range("A:A").shape[0]
        areas = []
        for cells in ranges:
            last = cells.last_cell
            bottom = max(cells.row, min(last.row, used.row))
            right = max(cells.column, min(last.column, used.column))
            rows = self._read(sheet, cells.row, cells.column, bottom, right)
            whole = cells.shape[0] == sheet_rows
            areas.append(Area(sheet.name, cells.row - 1, cells.column - 1, rows, whole))
        return areas

    def _read(self, sheet: Any, top: int, left: int, bottom: int, right: int) -> Rows:
        width = right - left + 1
        cure = "Delete the empty rows and columns beyond its data, and save."
        cells = (bottom - top + 1) * width
        refuse_above(MAX_SHEET_CELLS, cells, f"The number of cells in {sheet.name}", cure)
        rows: Rows = []
        step = _CELLS_PER_READ // width
        for first in range(top, bottom + 1, step):
            part = sheet.range((first, left), (min(first + step - 1, bottom), right))
            rows += windows_values(part) if self.has_formulas else mac_values(part)
        return rows

    @contextmanager
    def scratch_file(self, suffix: str = ".xlsx") -> Iterator[Path]:
        self.computer.scratch_folder.mkdir(parents=True, exist_ok=True)
        path = self.computer.scratch_folder / f"cablerel-{secrets.token_hex(4)}{suffix}"
        try:
            yield path
        finally:
            with suppress(OSError):
                path.unlink()

    def add_sheet(self, path: Path) -> Any:
        """Copy the one sheet of a file to the end of the user's workbook, and show it."""
        last = self.book.sheets[-1]
        with self.app.properties(screen_updating=False):
            source = self.app.books.open(path)
            try:
                sheet = source.sheets[0].copy(after=last)
            except Exception as error:
                raise CablerelError(
                    f"Excel would not add a sheet to {self.book.name}. If its structure is "
                    "protected, unprotect it. If it is an .xls file, save it as .xlsx and reopen."
                ) from error
            finally:
                source.close()
        self.show(sheet)
        return sheet

    def show(self, sheet: Any) -> None:
        sheet.impl.activate()  # Sheet.activate fails if another Excel is in front

    def enter(self, sheet: Any, address: str, formula: str) -> None:
        """A formula that spills, or in older Excel an array formula over the whole range."""
        cells = sheet.range(address)
        if spills(cells[0, 0]):
            cells.clear_contents()
            cells[0, 0].formula2 = formula
        else:
            cells.formula_array = formula

    def save_copy(self, path: Path) -> None:
        if self.has_formulas:
            self.book.api.SaveCopyAs(str(path))
            return
        file = self._file()  # AppleScript has no way to save a copy
        if file is None or not self.book.api.saved.get():
            raise CablerelError("Save this workbook in a folder on this Mac, and click again.")
        shutil.copyfile(file, path)


def spills(cell: Any) -> bool:
    """Whether this Excel has formulas that spill. Excel 2016 and 2019 know the name `Formula2`, but
    raise their error for everything when it is used, so only a read tells the two apart."""
    try:
        cell.api.Formula2  # noqa: B018
    except Exception:
        return False
    return True
