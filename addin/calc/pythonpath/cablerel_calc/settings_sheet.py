"""The Settings sheet of the open workbook, and its drop-downs."""

from com.sun.star.sheet.ValidationType import LIST

from .office import properties

_NAME = "Settings"


def find_or_add(desktop, document, blank):
    """`blank` is a workbook that holds an empty Settings sheet."""
    sheets = document.Sheets
    for name in sheets.ElementNames:
        if name.strip().casefold() == _NAME.casefold():
            return sheets.getByName(name)
    source = desktop.loadComponentFromURL(blank.as_uri(), "_blank", 0, properties(Hidden=True))
    try:
        return sheets.getByIndex(sheets.importSheet(source, _NAME, sheets.Count))
    finally:
        source.close(True)


def offer(sheet, more, offered):
    """Add the rows in `more`, and give each row its `offered` values. Others may still be typed."""
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    last = cursor.RangeAddress.EndRow
    if more:
        cells = sheet.getCellRangeByPosition(0, last + 1, len(more[0]) - 1, last + len(more))
        cells.DataArray = tuple(map(tuple, more))
    for row in range(last + len(more) + 1):
        if values := offered.get(sheet.getCellByPosition(0, row).String):
            cell = sheet.getCellByPosition(1, row)
            rule = cell.Validation
            rule.Type, rule.ShowErrorMessage = LIST, False
            rule.Formula1 = ";".join('"' + value.replace('"', '""') + '"' for value in values)
            cell.Validation = rule
