"""Workbooks: .xlsx, .xlsm, .xlsb, .xls and .ods, known by their content and not their name."""

from pathlib import Path
from typing import BinaryIO
from zipfile import ZipFile

from python_calamine import (
    CalamineWorkbook,
    PasswordError,
    SheetMetadata,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import fold
from cablerel.reading.formats.packages import in_usual_places
from cablerel.reading.formats.sheet import Sheet, columns_of
from cablerel.reading.formats.survey.binary import survey_xls, survey_xlsb
from cablerel.reading.formats.survey.extent import Extent
from cablerel.reading.formats.survey.ods import survey_ods
from cablerel.reading.formats.survey.xlsx import survey_xlsx

ZIP_START, COMPOUND_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_FILE_PASS = b"\x2f\x00"  # the record that follows the first in an .xls with a password


def read_workbook(path: Path, start: bytes, only: str | None = None) -> list[Sheet]:
    """The worksheets of a file whose first bytes are `start`; or `only` the one so named."""
    try:
        with path.open("rb") as file:
            source = in_usual_places(file, path.name) if start == ZIP_START else file
            surveys = _survey_zip(source, path) if start == ZIP_START else _survey_compound(path)
            source.seek(0)
            book = CalamineWorkbook.from_filelike(source)
        return [
            _sheet(book, about, extent, path)
            for about, extent in zip(book.sheets_metadata, surveys, strict=True)
            if about.typ == SheetTypeEnum.WorkSheet and (not only or fold(about.name) == fold(only))
        ]
    except PasswordError:
        raise CablerelError(
            f"{path.name} has a password. Open it in Excel, and save a copy without one."
        ) from None
    except (CablerelError, MemoryError, PermissionError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage fails in many ways, and a Rust panic is no Exception
        raise CablerelError(
            f"{path.name} is damaged, or is not a workbook. Open it in Excel and save it again, "
            "or export it once more."
        ) from error


def _survey_zip(source: BinaryIO, path: Path) -> list[Extent]:
    with ZipFile(source) as package:
        parts = {name.casefold() for name in package.namelist()}
        if "meta-inf/manifest.xml" in parts:
            if b"encryption-data" in package.read("META-INF/manifest.xml"):
                raise PasswordError
            return survey_ods(package, path.name)
        return (survey_xlsb if "xl/workbook.bin" in parts else survey_xlsx)(package, path.name)


def _survey_compound(path: Path) -> list[Extent]:
    from pyopenvba.cfb import CFB  # slow to import, and only .xls needs it

    data = path.read_bytes()
    if _ENCRYPTED in data:
        raise PasswordError
    compound = CFB.from_bytes(data)
    stream = compound.get_stream("Workbook" if "Workbook" in compound.list_streams() else "Book")
    if _FILE_PASS in (stream[20:22], stream[24:26]):
        raise PasswordError
    return survey_xls(stream, path.name)


def _sheet(book: CalamineWorkbook, about: SheetMetadata, extent: Extent, path: Path) -> Sheet:
    name = f"{path.name}, sheet '{about.name}'"
    if refusal := extent.refusal(about.name):
        return Sheet(about.name, name, [], path, refusal=refusal)
    source = book.get_sheet_by_name(about.name)
    rows = source.to_python(skip_empty_area=False)
    for (row, column), text in extent.lost.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    return Sheet(
        about.name,
        name,
        columns_of(rows, name),
        path,
        merged=source.merged_cell_ranges or extent.merged,
        hidden=about.visible != SheetVisibleEnum.Visible,
        date_system=extent.date_system,
    )
