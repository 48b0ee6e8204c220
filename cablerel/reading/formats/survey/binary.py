"""The surveys of .xls and .xlsb, by the record numbers of Microsoft's [MS-XLS] and [MS-XLSB]."""

import struct
from collections.abc import Iterator
from zipfile import ZipFile

from cablerel.reading.formats.survey.extent import Extent
from cablerel.reading.formats.survey.xlsx import part_named, sheet_parts

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_FORMULA, _END, _DATE_1904, _BOUND_SHEET, _BOOL_ERR = 0x06, 0x0A, 0x22, 0x85, 0x205
_ROW_HEADER, _CELL_ERROR, _FORMULA_ERROR, _BOOK_PROPERTIES, _BUNDLE_SHEET = 0, 3, 11, 153, 156


def survey_xls(stream: bytes, name: str) -> list[Extent]:
    """`stream` is the Workbook stream of the file."""
    book = list(_xls_records(stream, 0))
    in_1904 = any(kind == _DATE_1904 and body[0] for kind, body in book)
    surveys = []
    for start in (int.from_bytes(body[:4], "little") for k, body in book if k == _BOUND_SHEET):
        extent = Extent(name, "1904" if in_1904 else "1900")
        for kind, body in _xls_records(stream, start):
            if kind == _BOOL_ERR and body[7]:
                extent.lost[struct.unpack_from("<HH", body)] = _error(body[6])
            elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
                extent.lost[struct.unpack_from("<HH", body)] = _error(body[8])
        surveys.append(extent)
    return surveys


def survey_xlsb(package: ZipFile, name: str) -> list[Extent]:
    book = list(_xlsb_records(package.read(part_named(package, "xl/workbook.bin"))))
    parts = sheet_parts(package, "xl/_rels/workbook.bin.rels")
    in_1904 = any(kind == _BOOK_PROPERTIES and body[0] & 1 for kind, body in book)
    surveys = []
    for sheet in (body for kind, body in book if kind == _BUNDLE_SHEET):
        key = sheet[12 : 12 + 2 * int.from_bytes(sheet[8:12], "little")].decode("utf-16-le")
        extent, row = Extent(name, "1904" if in_1904 else "1900"), 0
        for kind, body in _xlsb_records(package.read(parts[key]) if key in parts else b""):
            if kind == _ROW_HEADER:
                row = int.from_bytes(body[:4], "little")
            elif 1 < kind <= _FORMULA_ERROR:
                column = int.from_bytes(body[:4], "little")
                extent.reach(row, column)
                if kind in (_CELL_ERROR, _FORMULA_ERROR):
                    extent.lost[row, column] = _error(body[8])
        surveys.append(extent)
    return surveys


def _error(code: int) -> str:
    return _ERRORS.get(code, "#VALUE!")


def _xls_records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while True:
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _packed_number(data, at)
        size, at = _packed_number(data, at)
        yield kind, data[at : at + size]
        at += size


def _packed_number(data: bytes, at: int) -> tuple[int, int]:
    """Seven bits a byte, the lowest first; the eighth says that another byte follows."""
    number = 0
    for shift in (0, 7, 14, 21):
        number |= (data[at] & 0x7F) << shift
        at += 1
        if data[at - 1] < 0x80:
            break
    return number, at
