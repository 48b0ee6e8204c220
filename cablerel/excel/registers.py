"""The buttons that work on the open workbook's register: check, settings and analyse."""

from collections.abc import Callable
from typing import Any

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import fold
from cablerel.excel.host import Excel
from cablerel.formulas.cells import Rows
from cablerel.reading import sheet_headers
from cablerel.settings import Settings
from cablerel.settings.stored import SHEET_NAME
from cablerel.workbooks.open_workbook import analyse_sheets, check_sheets
from cablerel.workbooks.settings_sheet import choices_by_row, write_settings_sheet
from cablerel.workbooks.style import Style, new_workbook

_LIST_TITLE = "Your headers, for the drop-downs"
_LIST_NAME = "cablerel_headers"


def check(excel: Excel) -> str:
    return _open_result(excel, check_sheets, "check")


def analyse(excel: Excel) -> str:
    return _open_result(excel, analyse_sheets, "report")


def _open_result(excel: Excel, write: Callable[..., str], kind: str) -> str:
    path = excel.new_file(kind)
    message = write(excel.sheets(), path, excel.book.name, excel.progress)
    excel.open(path)
    return f"{message}\n\nSaved as {path}."


def show_settings(excel: Excel) -> str:
    """Add the Settings sheet, or bring its drop-downs up to date. No value on it changes."""
    sheets = excel.sheets()
    name = next((name for name in sheets if fold(name) == fold(SHEET_NAME)), None)
    found = sheet_headers({key: rows for key, rows in sheets.items() if key != name})
    headers = list(dict.fromkeys(header for each in found.values() for header in each))
    if name is None:
        with excel.scratch_file() as path:
            workbook = new_workbook(path, SHEET_NAME)
            write_settings_sheet(Style(workbook), Settings())
            workbook.close()
            sheet = excel.add_sheet(path)
    else:
        sheet = excel.book.sheets[name]
    _offer(sheet, excel.cells(sheet), [*headers, "none"])
    excel.show(sheet)
    return (
        f"The sheet {sheet.name} offers your {len(headers)} headers in its drop-downs. "
        "Fill in only what you need, and click Analyse."
    )


def _offer(sheet: Any, rows: Rows, headers: list[str]) -> None:
    """The list lies in a column of its own, since Excel limits a typed one to 255 characters."""
    takers = choices_by_row(rows, headers).keys() - choices_by_row(rows).keys()
    if not takers:
        raise CablerelError(
            f"The sheet {sheet.name} is not one of cablerel's. Rename it, and click again."
        )
    titles = rows[0]
    column = titles.index(_LIST_TITLE) + 1 if _LIST_TITLE in titles else len(titles) + 2
    sheet.range((1, column), (len(rows), column)).clear_contents()
    # The apostrophe keeps each as text, whatever it starts with.
    sheet.range((1, column)).value = [[f"'{text}"] for text in (_LIST_TITLE, *headers)]
    sheet.range((2, column), (len(headers) + 1, column)).name = _LIST_NAME
    listed = sheet.book.names[_LIST_NAME]
    for row in sorted(takers):
        cell = sheet.range((row + 1, 2))
        cell.number_format = "@"  # and so does a header picked from the list
        cell.data_validation.delete()
        cell.data_validation.set_list(listed)
