"""The one stored form of the settings: rows of setting, value and meaning."""

from collections.abc import Mapping, Sequence
from typing import Any

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import fold, is_error, tidy
from cablerel.reading import (
    FIELDS,
)
from cablerel.settings import SETTINGS, Settings
from cablerel.settings import values as read
from cablerel.settings.setting import Setting

FORMAT_VERSION = 1
SHEET_NAME = "Settings"
HEADER_ROW = ("setting", "value", "meaning")
COLUMN_LABELS = {f"column {name}": name for name in FIELDS}


def settings_rows(settings: Settings) -> list[list[Any]]:
    """The rows of a settings sheet. A setting that takes many values gets one spare row."""
    rows: list[list[Any]] = [list(HEADER_ROW)]
    rows.append(["format_version", FORMAT_VERSION, "The layout of this sheet. Leave it as it is."])
    for setting in SETTINGS:
        value = getattr(settings, setting.attribute)
        meaning = setting.meaning + (" Repeat the row for more." if setting.many else "")
        rows += [
            [setting.label, each, meaning] for each in ((*value, None) if setting.many else [value])
        ]
    for label, name in COLUMN_LABELS.items():
        rows.append([label, settings.columns.get(name), "Its header, if not found; or none."])
    return rows


def settings_in(sheets: Mapping[str, Sequence[Sequence[Any]]], source: str) -> Settings | None:
    """The settings of a workbook, if it has their sheet."""
    for name, rows in sheets.items():
        if fold(name) == fold(SHEET_NAME):
            return read_settings(rows, f"{source}, sheet {name}" if source else name)
    return None


def read_settings(rows: Sequence[Sequence[Any]], source: str = SHEET_NAME) -> Settings:
    """The settings in a sheet's rows, which may have a title above their header row."""
    top, left = _corner(rows, source)
    by_label = {setting.label: setting for setting in SETTINGS}
    values: dict[str, Any] = {"columns": {}}
    for number, row in enumerate(rows[top + 1 :], start=top + 2):
        name, cell = [*row[left : left + 2], None, None][:2]
        label = fold(name).replace("-", "_")
        try:
            if tidy(cell):
                _take(
                    label if label in COLUMN_LABELS else label.replace(" ", "_"),
                    cell,
                    by_label,
                    values,
                )
        except CablerelError as error:
            raise CablerelError(f"{source}, row {number}: {error}") from None
    return Settings(**values)


def _take(label: str, cell: Any, by_label: Mapping[str, Setting], values: dict[str, Any]) -> None:
    if is_error(cell):
        raise CablerelError(f"{label} holds the error {cell}. Mend that cell.")
    if label == "format_version":
        if read.amount(label, cell) > FORMAT_VERSION:
            raise CablerelError("these settings are from a later cablerel. Update cablerel.")
        return
    if label in COLUMN_LABELS:
        store, key, value = values["columns"], COLUMN_LABELS[label], tidy(cell)
    elif setting := by_label.get(label):
        store, key, value = values, setting.attribute, setting.read(label, cell)
        if setting.many:
            values.setdefault(key, []).append(value)
            return
    else:
        raise CablerelError(f"'{label}' is not a setting. Correct its name, or clear its value.")
    if key in store:
        raise CablerelError(f"{label} has a value twice. Clear one of them.")
    store[key] = value


def _corner(rows: Sequence[Sequence[Any]], source: str) -> tuple[int, int]:
    for top, row in enumerate(rows):
        words = [fold(cell) for cell in row]
        for left in range(len(words) - 1):
            if tuple(words[left : left + 2]) == HEADER_ROW[:2]:
                return top, left
    raise CablerelError(
        f"{source} has no header row with 'setting' and 'value'. Use the Settings sheet of a "
        "report or of the register template."
    )
