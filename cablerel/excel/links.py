"""Points a workbook's CR_ formulas at this PC's add-in. Windows only, as the formulas are."""

import re
from collections.abc import Iterator
from pathlib import PureWindowsPath
from typing import Any

from cablerel.excel import ADDIN_NAME
from cablerel.excel.host import Excel, spills
from cablerel.excel.values import as_grid, plain_rows

_EXCEL_LINKS = 1
_TEXT = r'"(?:[^"]|"")*"'
_HOME = r"'(?:[^']|'')*cablerel[^'\\/]*\.xlam'!|cablerel\.xlam!|\[\d+\]!|_xludf\."
_CALL = re.compile(rf"({_TEXT})|(?:{_HOME})(?=CR_\w+\()", flags=re.IGNORECASE)


def foreign_links(excel: Excel) -> list[str]:
    """The workbook's links to a copy of the add-in other than the one that is installed."""
    links = excel.book.api.LinkSources(_EXCEL_LINKS) or ()
    here = (PureWindowsPath(excel.computer.addin), PureWindowsPath(ADDIN_NAME))
    return [
        link
        for link in links
        if PureWindowsPath(link).name.lower() == ADDIN_NAME and PureWindowsPath(link) not in here
    ]


def repair_links(excel: Excel) -> str:
    if not excel.has_formulas:
        return "CR_ formulas do not calculate on a Mac. Repair this workbook's links on Windows."
    links = foreign_links(excel)
    for link in links:
        excel.book.api.ChangeLink(link, str(excel.computer.addin), _EXCEL_LINKS)
    entered, locked = 0, []
    for sheet in excel.book.sheets:
        excel.progress(f"looking through the sheet {sheet.name}")
        for cell, formula in _broken_formulas(sheet):
            if sheet.api.ProtectContents:
                locked.append(sheet.name)
                break
            entered += _enter_again(cell, formula)
    message = "Nothing needed repair."
    if links or entered or locked:
        message = f"Links changed: {len(links)}. Formulas entered again: {entered}."
    if locked:
        message += f" Unprotect these sheets, and click again: {', '.join(locked)}."
    return message


def without_paths(formula: str) -> str:
    return _CALL.sub(lambda match: match[1] or "", formula)


def _broken_formulas(sheet: Any) -> Iterator[tuple[Any, str]]:
    """Cells whose CR_ call has a path before it, or is not recognised."""
    used = sheet.used_range
    formulas, values = as_grid(used.formula), plain_rows(as_grid(used.api.Value2))
    for r, row in enumerate(formulas):
        for c, formula in enumerate(row):
            value = values[r][c]
            is_formula = str(formula).startswith("=") and formula != value  # text equals its value
            ours = is_formula and "CR_" in formula.upper()
            if ours and (value == "#NAME?" or without_paths(formula) != formula):
                yield used[r, c], formula


def _enter_again(cell: Any, formula: str) -> bool:
    can_spill = spills(cell)
    if cell.api.HasArray and not (can_spill and cell.api.HasSpill):
        array = cell.api.CurrentArray
        if (array.Row, array.Column) != (cell.row, cell.column):
            return False
        array.FormulaArray = without_paths(formula)
    elif can_spill:
        cell.formula2 = without_paths(cell.formula2)
    else:
        cell.formula = without_paths(formula)
    return True
