"""The settings as a sheet, with a drop-down wherever there is a choice."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from cablerel.settings import SETTINGS, Settings
from cablerel.settings.stored import COLUMN_LABELS, SHEET_NAME, settings_rows
from cablerel.workbooks.style import GENERAL, WHOLE, Sheet, Style, new_workbook

WIDTHS = (24, 30, 84)


def choices_by_row(
    rows: Sequence[Sequence[Any]], headers: Sequence[str] | None = None
) -> dict[int, list[str]]:
    """The values to offer in each row of `settings_rows`, given the user's own headers."""
    offers = {each.label: headers if each.takes_header else each.choices for each in SETTINGS}
    offers |= dict.fromkeys(COLUMN_LABELS, headers)
    return {index: list(found) for index, row in enumerate(rows) if (found := offers.get(row[0]))}


def write_empty_settings(path: Path) -> None:
    """A workbook of the one sheet, for a spreadsheet to copy."""
    workbook = new_workbook(path, SHEET_NAME)
    write_settings_sheet(Style(workbook), Settings())
    workbook.close()


def missing_rows(rows: Sequence[Sequence[Any]], wanted: Iterable[str]) -> list[list[Any]]:
    """The `wanted` rows that a sheet lacks: it may be from an earlier release."""
    own = {row[0] for row in rows if row}
    return [row for row in settings_rows(Settings()) if row[0] in set(wanted) - own]


def write_settings_sheet(
    style: Style,
    settings: Settings,
    headers: Sequence[str] | None = None,
    *,
    subtitle: str = "Fill in only what you need. An empty value leaves the choice to cablerel.",
    used: Mapping[str, Any] | None = None,
    assumed: Sequence[str] = (),
) -> Sheet:
    """`used` adds a column with what a run took for each setting that was left empty."""
    sheet = Sheet(style, SHEET_NAME, WIDTHS if used is None else (*WIDTHS, 30))
    header, *rows = settings_rows(settings)
    top = sheet.title("Settings", subtitle)
    header += [] if used is None else ["taken in this run"]
    row = sheet.headers(top, header, left=len(header))
    for index, (label, value, meaning) in enumerate(rows, start=row):
        sheet.write(index, 0, label, "label")
        kind: Any = "label" if label == "format_version" else "input"
        sheet.write(index, 1, value, kind, _number_format(value), align="left")
        sheet.write(index, 2, meaning, "label", text_wrap=True)
        sheet.make_room(index, meaning, WIDTHS[2], "label")
        if used is not None:
            taken, kind = used.get(label), "assumption" if label in assumed else "label"
            sheet.write(index, 3, taken, kind, _number_format(taken), align="left")
    for index, choices in choices_by_row(rows, headers).items():
        sheet.worksheet.data_validation(
            row + index, 1, row + index, 1, {"validate": "list", "source": choices}
        )
    sheet.worksheet.freeze_panes(row, 0)
    sheet.worksheet.repeat_rows(top)
    return sheet


def _number_format(value: Any) -> str:
    return WHOLE if isinstance(value, float) and value.is_integer() and value else GENERAL
