"""A register's files read with their settings: those stored, overruled by those given."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from cablerel.basics.errors import CablerelError
from cablerel.reading import Register, read_register, read_sheets
from cablerel.settings import Settings
from cablerel.settings.of_geography import beside
from cablerel.settings.stored import SHEET_NAME, settings_in


def read_with_settings(
    paths: Sequence[Path], given: Mapping[str, Any], settings_file: Path | None = None
) -> tuple[Register, Settings]:
    """With no `settings_file`, a register's own Settings sheet counts, as it does on the ribbon."""
    stored, own = (_named(settings_file), None) if settings_file else _own(paths)
    if (home := settings_file or own) and "gis_file" not in given:
        stored = beside(stored, home.parent)
    settings = replace(stored, **given)
    settings = replace(settings, columns={**stored.columns, **settings.columns})
    register = read_register(*paths, options=settings)
    if own and stored != Settings():
        note = f"Settings that were not given are taken from {own.name}, sheet {SHEET_NAME}."
        register = replace(register, notes=(*register.notes, note))
    return register, settings


def _named(path: Path) -> Settings:
    stored = settings_in(read_sheets(path, SHEET_NAME), path.name)
    if stored is None:
        raise CablerelError(
            f"{path} has no sheet named Settings. Give an earlier report, or a workbook made "
            "from the register template."
        )
    return stored


def _own(paths: Sequence[Path]) -> tuple[Settings, Path | None]:
    """The settings stored in a register, and their file. A user's own Settings sheet has none."""
    for path in paths:
        sheets = read_sheets(path, SHEET_NAME)
        ours = any("format_version" in row for rows in sheets.values() for row in rows)
        if ours and (stored := settings_in(sheets, path.name)):
            return stored, path
    return Settings(), None
