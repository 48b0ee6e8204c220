"""Registers for the reader's tests, and ways to save them."""

import csv
import datetime as dt
import io
import struct
import zipfile
from functools import cache

import numpy as np
import xlsxwriter

from cablerel.demo.network import synthetic_network
from cablerel.reading import ReadOptions, read_register, register_from_sheets

ASSET_HEADERS = ["asset_id", "installed", "length_km", "insulation", "from_node", "to_node"]
FAULT_HEADERS = ["failed", "failed_asset", "cause"]


@cache
def _network():
    """A small run of the bundled synthetic network."""
    assets, faults = synthetic_network(8, sections=120, mean_km=1.5)
    assets["installed"] = assets.installed.map(dt.date.fromisoformat)
    faults["failed"] = faults.failed.map(dt.date.fromisoformat)
    return assets[ASSET_HEADERS].values.tolist(), faults[FAULT_HEADERS].values.tolist()[:60]


def network():
    """Assets and faults as rows of typed cells, each under its header."""
    assets, faults = _network()
    return [ASSET_HEADERS[:], *map(list, assets)], [FAULT_HEADERS[:], *map(list, faults)]


def assert_is_network(register):
    """Compare with the rows that were written, and not with another reading of them."""
    assets, faults = _network()
    ids, installed, km, insulation, start, end = zip(*assets, strict=True)
    failed, failed_ids, causes = zip(*faults, strict=True)
    a, f = register.assets.values, register.faults.values
    assert a["asset_id"].tolist() == list(ids)
    assert a["installed"].tolist() == list(installed)
    np.testing.assert_allclose(a["length_km"], km, rtol=1e-9)
    codes, names = register.assets.categories("insulation")
    assert [names[code].upper() for code in codes] == list(insulation)
    assert len(names) == len(set(insulation))
    assert [register.node_names[n].upper() for n in a["from_node"]] == list(start)
    assert [register.node_names[n].upper() for n in a["to_node"]] == list(end)
    assert len(register.node_names) == len({*start, *end})
    assert f["failed"].tolist() == list(failed)
    assert [ids[index] for index in f["failed_asset"]] == list(failed_ids)
    assert f["cause"].tolist() == [int(cause == "third party") for cause in causes]
    for table in (register.assets, register.faults):
        assert not any(mask.any() for mask in table.problems.values())


def changed(rows, header, change):
    """The rows with `change` applied to every cell under `header`."""
    at = rows[0].index(header)
    return [rows[0], *([*row[:at], change(row[at]), *row[at + 1 :]] for row in rows[1:])]


def as_text(rows, delimiter=",", ending="\r\n", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=ending, **dialect).writerows(rows)
    return text.getvalue()


def read_texts(folder, *texts, saved_as="utf-8", **options):
    paths = [folder / name for name in ("first.csv", "second.csv")[: len(texts)]]
    for path, text in zip(paths, texts, strict=True):
        path.write_bytes(text.encode(saved_as) if isinstance(text, str) else text)
    return read_register(*paths, options=ReadOptions(**options))


def read_rows(assets=None, faults=None, **options):
    sheets = {name: rows for name, rows in (("Sheet1", assets), ("Sheet2", faults)) if rows}
    return register_from_sheets(sheets, ReadOptions(**options))


def write_xlsx(path, sheets, finish=None, **options):
    options |= {"default_date_format": "yyyy-mm-dd", "strings_to_formulas": False}
    with xlsxwriter.Workbook(path, options) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
        if finish:
            finish(book)
    return path


def write_xlsb(path, sheets):
    """No free program writes .xlsb, so this follows [MS-XLSB]. Dates become day numbers."""

    def packed(number):
        low, high = number & 0x7F, number >> 7
        return bytes([low | 0x80]) + packed(high) if high else bytes([low])

    def record(kind, body=b""):
        return packed(kind) + packed(len(body)) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def cell(column, value):
        head = struct.pack("<II", column, 0)
        if value == "#N/A":
            return record(3, head + b"\x2a")
        if isinstance(value, str):
            return record(6, head + wide(value)) if value else b""
        number = (value - dt.date(1899, 12, 30)).days if isinstance(value, dt.date) else value
        return record(5, head + struct.pack("<d", number))

    schema = "http://schemas.openxmlformats.org"
    kind = f"{schema}/officeDocument/2006/relationships"
    book, relations = record(131) + record(153, bytes(12)) + record(143), ""
    with zipfile.ZipFile(path, "w") as package:
        for n, (title, rows) in enumerate(sheets.items(), 1):
            book += record(156, struct.pack("<II", 0, n) + wide(f"rId{n}") + wide(title))
            target = f"worksheets/sheet{n}.bin"
            relations += f'<Relationship Id="rId{n}" Type="{kind}/worksheet" Target="{target}"/>'
            size = struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)
            data = record(129) + record(148, size) + record(145)
            for index, row in enumerate(rows):
                data += record(0, struct.pack("<I", index) + bytes(13))
                data += b"".join(cell(column, value) for column, value in enumerate(row))
            package.writestr(f"xl/{target}", data + record(146) + record(130))
        package.writestr(
            "xl/workbook.bin", book + record(144) + record(157, bytes(26)) + record(132)
        )
        start = f'<Relationships xmlns="{schema}/package/2006/relationships">'
        package.writestr("xl/_rels/workbook.bin.rels", f"{start}{relations}</Relationships>")
        root = f'<Relationship Id="rId1" Type="{kind}/officeDocument" Target="xl/workbook.bin"/>'
        package.writestr("_rels/.rels", f"{start}{root}</Relationships>")
    return path
