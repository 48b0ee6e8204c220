"""The buttons that work on the open workbook's register: check, settings and analyse."""

from collections.abc import Callable
from typing import Any

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import fold
from cablerel.excel.host import Excel
from cablerel.formulas.cells import Rows
from cablerel.reading import sheet_headers
from cablerel.settings.stored import SHEET_NAME
from cablerel.workbooks.open_workbook import analyse_sheets, check_sheets, open_choices
from cablerel.workbooks.settings_sheet import choices_by_row, missing_rows, write_empty_settings

_LIST_TITLE = "Your headers, for the drop-downs"
_CHOICES = "Candidates for "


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
            write_empty_settings(path)
            sheet = excel.add_sheet(path)
    else:
        sheet = excel.book.sheets[name]
    rows = excel.cells(sheet)
    if not choices_by_row(rows, ["any"]).keys() - choices_by_row(rows).keys():
        raise CablerelError(
            f"The sheet {sheet.name} is not one of cablerel's. Rename it, and click again."
        )
    choices = open_choices(sheets, excel.new_file("report").parent)
    if more := missing_rows(rows, choices):
        last = max(number for number, row in enumerate(rows, 1) if row[0])
        sheet.range((last + 1, 1)).value = more
        rows = excel.cells(sheet)
    _offer(sheet, rows, [*headers, "none"], choices, excel.has_formulas)
    excel.show(sheet)
    asked = f" These rows offer what settles a doubt: {', '.join(choices)}." if choices else ""
    return (
        f"The sheet {sheet.name} offers your {len(headers)} headers in its drop-downs.{asked} "
        "Fill in only what you need, and click Analyse."
    )


def _offer(
    sheet: Any, rows: Rows, headers: list[str], choices: dict[str, list[str]], on_windows: bool
) -> None:
    """Each list lies in a column of its own, since Excel limits a typed one to 255 characters."""
    titles, labels = list(map(str, rows[0])), [str(row[0]) for row in rows]
    first = titles.index(_LIST_TITLE) + 1 if _LIST_TITLE in titles else len(titles) + 2
    earlier = [title.removeprefix(_CHOICES) for title in titles if title.startswith(_CHOICES)]
    sheet.range((1, first), (len(rows), first + len(earlier))).clear_contents()
    fixed = {labels[index]: values for index, values in choices_by_row(rows).items()}
    lists = {label: fixed.get(label) or choices.get(label) for label in (*earlier, *choices)}
    names = {}
    for column, (label, values) in enumerate(({"": headers} | lists).items(), first):
        # The apostrophe keeps each as text, whatever it starts with.
        title = _CHOICES + label if label else _LIST_TITLE
        sheet.range((1, column)).value = [[f"'{text}"] for text in (title, *(values or ()))]
        if values:
            name = f"cablerel_{label.replace(' ', '_') or 'headers'}"
            sheet.range((2, column), (len(values) + 1, column)).name = name
            names[label] = sheet.book.names[name]
    takers = choices_by_row(rows, headers).keys() - choices_by_row(rows).keys()
    for index, label in enumerate(labels):
        if index in takers or label in lists:
            cell = sheet.range((index + 1, 2))
            cell.data_validation.delete()
            if label in names or index in takers:
                cell.number_format = "@"  # and so does a value picked from the list
                cell.data_validation.set_list(names.get(label, names[""]))
            if label in names and label not in fixed:  # another value may be typed
                rule = cell.data_validation.api
                if on_windows:
                    rule.ShowError = False
                else:
                    rule.show_error.set(False)
