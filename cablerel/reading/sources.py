"""The ways in: files on disk, and the sheets of a workbook that is open."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import MAX_FILE_BYTES, refuse_above
from cablerel.reading.assembly import assemble
from cablerel.reading.formats.sheet import Refusal, Sheet, columns_of
from cablerel.reading.formats.text_files import read_text_file
from cablerel.reading.formats.web_pages import is_web_page, read_web_page
from cablerel.reading.formats.workbook_files import COMPOUND_START, ZIP_START, read_workbook
from cablerel.reading.gis.files import is_gis_file, read_layers
from cablerel.reading.layout.finding import find_layout
from cablerel.reading.options import ReadOptions
from cablerel.reading.table import Register

Sheets: TypeAlias = Mapping[str, Sequence[Sequence[Any]]]


class Unread(list[list[Any]]):
    """In place of the rows of a sheet that is too large to read, and may not be needed."""

    def __init__(self, refusal: Refusal) -> None:
        self.refusal = refusal


def read_register(*paths: str | os.PathLike[str], options: ReadOptions | None = None) -> Register:
    """Read one file, or several with the assets first: CSV, workbooks or GIS files."""
    if not paths:
        raise CablerelError("No file was given. Give one, or the assets before the faults.")
    options = options or ReadOptions()
    files: list[Path] = []
    for path in (each for given in paths for each in _matching(Path(given))):
        if not (
            path.exists() and any(path.samefile(earlier) for earlier in files if earlier.exists())
        ):
            files.append(path)
    return assemble([_load(path, options.encoding) for path in files], options, files)


def register_from_sheets(
    sheets: Sheets, options: ReadOptions | None = None, source: str = ""
) -> Register:
    """Read sheets given as rows of cells from A1. `source` names their workbook in messages."""
    return assemble([_in_memory(sheets, source)], options or ReadOptions())


def read_sheets(
    path: str | os.PathLike[str], only: str | None = None
) -> dict[str, list[list[Any]]]:
    """Every sheet of a file, or `only` a workbook's sheet of that name, as rows of cells from A1,
    with "" for an empty cell."""
    sheets = _load(Path(path), None, only)
    return {each.title: Unread(each.refusal) if each.refusal else each.rows() for each in sheets}


def sheet_headers(sheets: Sheets) -> dict[str, list[str]]:
    """The headers of the table on each sheet that has one."""
    layouts = map(find_layout, _in_memory(sheets, ""))
    return {layout.sheet.title: list(layout.positions) for layout in layouts if layout}


def _matching(path: Path) -> list[Path]:
    """Windows' shells leave faults-*.csv for the program to spell out."""
    found = (
        sorted(path.parent.glob(path.name)) if "*" in path.name and "**" not in path.name else []
    )
    return found if found and not path.exists() else [path]


def _in_memory(sheets: Sheets, source: str) -> list[Sheet]:
    names = {title: f"{source}, sheet '{title}'" if source else title for title in sheets}
    return [
        Sheet(
            title,
            name,
            columns_of(rows := sheets[title], name),
            refusal=getattr(rows, "refusal", None),
        )
        for title, name in names.items()
    ]


def _load(path: Path, encoding: str | None, only: str | None = None) -> list[Sheet]:
    if is_gis_file(path):
        return [] if only else read_layers(path, encoding)
    if os.path.isdir(path):
        raise CablerelError(f"{path} is a folder. Give the name of a CSV file or a workbook.")
    if not os.path.isfile(path):
        raise CablerelError(f"{path} does not exist. Check its name and its folder.")
    try:
        cure = "Delete the columns that are not needed, or split the register by region."
        refuse_above(MAX_FILE_BYTES, path.stat().st_size, f"The size of {path.name} in bytes", cure)
        with path.open("rb") as file:
            start = file.read(512)
        if start[:4] in (ZIP_START, COMPOUND_START):
            return read_workbook(path, start[:4], only)
        if is_web_page(start):
            return [] if only else read_web_page(path, encoding)
        return [] if only else [read_text_file(path, encoding)]
    except OSError as error:
        raise CablerelError(
            f"{path} cannot be read: {error.strerror or error}. If it is open in another "
            "program, close it there."
        ) from None
    except MemoryError:
        raise CablerelError(f"{path.name} does not fit in this computer's memory. {cure}") from None
