"""The survey of .xlsx and .xlsm. Patterns find the few cells of interest without parsing all."""

import posixpath
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from cablerel.reading.formats.sheet import NOT_CALCULATED
from cablerel.reading.formats.survey.extent import Extent

_FILLED = rb' r="([A-Z]{1,3})%s"[^>/]*>(?!</)'
_FILLED_COLUMN = re.compile(_FILLED % rb"\d+")
_FILLED_CELL = re.compile(_FILLED % rb"(\d+)")
_ERROR = re.compile(rb'<c ([^>]*\bt="e"[^>]*)>\s*(?:<f[^<]*(?:</f>)?\s*)?(?:<v>([^<]*))?')
_FORMULA = re.compile(rb"<c ([^>]*)>\s*<f[ >/][^<]*(?:</f>)?\s*(<v>[^<]*|<v ?/>|<is>)?")
_PLACE = re.compile(rb'\br="([A-Z]{1,3})(\d+)"')
_PREFIX = re.compile(rb"<(/?)\w+:")
_BLOCK_BYTES = 1 << 22


def survey_xlsx(package: ZipFile, name: str) -> list[Extent]:
    book = ElementTree.fromstring(package.read(part_named(package, "xl/workbook.xml")))
    parts = sheet_parts(package, "xl/_rels/workbook.xml.rels")
    in_1904 = any(e.get("date1904") in ("1", "true") for e in book.findall("{*}workbookPr"))
    stale = any(e.get("fullCalcOnLoad") in ("1", "true") for e in book.findall("{*}calcPr"))
    surveys = []
    for sheet in book.findall("{*}sheets/{*}sheet"):
        extent = Extent(name, "1904" if in_1904 else "1900")
        key = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        if key in parts:
            _survey_sheet(_blocks(package, parts[key]), extent, stale)
        surveys.append(extent)
    return surveys


def part_named(package: ZipFile, name: str) -> str:
    """A part's name as the package spells it."""
    own = {part.replace("\\", "/").casefold(): part for part in package.namelist()}
    return own[name.casefold()]


def sheet_parts(package: ZipFile, relations: str) -> dict[str, str]:
    """The part that holds each worksheet, by the id of its relation."""
    return {
        relation.attrib["Id"]: part_named(
            package, posixpath.normpath(posixpath.join("/xl", relation.attrib["Target"]))[1:]
        )
        for relation in ElementTree.fromstring(package.read(part_named(package, relations)))
        if relation.attrib["Type"].endswith("/worksheet")
    }


def _blocks(package: ZipFile, part: str) -> Iterator[bytes]:
    """The sheet's XML in pieces that end between two rows."""
    rest, prefixed = b"", None
    with package.open(part) as stream:
        while block := stream.read(_BLOCK_BYTES):
            prefixed = b":worksheet " in block[:500] if prefixed is None else prefixed
            block = rest + block
            end = block.rfind(b"row>") + 4 if b"row>" in block else len(block)
            block, rest = block[:end], block[end:]
            yield _PREFIX.sub(rb"<\1", block) if prefixed else block


def _survey_sheet(blocks: Iterator[bytes], extent: Extent, stale: bool) -> None:
    zeros: list[bytes] = []  # XlsxWriter stores 0 for every formula, and asks for a calculation
    for block in blocks:
        if columns := _FILLED_COLUMN.findall(block):
            rows = _FILLED_CELL.findall(block[-20_000:]) or _FILLED_CELL.findall(block)
            extent.reach(int(rows[-1][1]) - 1, max(map(_column_index, set(columns))), len(columns))
        if b't="e"' in block:
            for attributes, text in _ERROR.findall(block):
                extent.lost[_place(attributes)] = text.decode() or "#VALUE!"
        if b"<f" in block:
            for attributes, value in _FORMULA.findall(block):
                empty = value in (b"<v>", b"<v/>", b"<v />")
                if not value or (empty and b't="str"' not in attributes):
                    extent.lost[_place(attributes)] = NOT_CALCULATED
                elif stale and value == b"<v>0":
                    zeros.append(attributes)
                else:
                    stale = False
    if stale:
        extent.lost.update(dict.fromkeys(map(_place, zeros), NOT_CALCULATED))


def _place(attributes: bytes) -> tuple[int, int]:
    [(letters, number)] = _PLACE.findall(attributes)
    return int(number) - 1, _column_index(letters)


def _column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
