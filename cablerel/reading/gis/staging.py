"""Copies of a GIS file's own parts, made safe for GDAL to open.

GDAL picks a driver by content, and some content makes it open other files or addresses. So it sees
only copies in a private folder, under names of ours, whose first bytes are those of the four
formats, and from which whatever could refer to something else is gone.
"""

import os
import re
import shutil
import sqlite3
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO, TypeAlias

from cablerel.basics.errors import CablerelError
from cablerel.reading.cells.place import listed
from cablerel.reading.gis.systems import LONGITUDE_LATITUDE, NAMES_A_FILE

Parts: TypeAlias = Mapping[PurePosixPath, Callable[[], IO[bytes]]]

SQLITE_START, SHAPE_START = b"SQLite format 3\x00", b"\x00\x00\x27\x0a"
DBF_START = re.compile(rb"[\x03\x04\x30-\x32\x83\x8b\xf5].[\x00-\x0c][\x00-\x1f]...\x00", re.DOTALL)
JSON_START = re.compile(rb'(?:\xef\xbb\xbf)?\s*\{\s*"')
GDB_PART = re.compile(r"a[0-9a-f]{8}\.gdbtabl[ex]", re.IGNORECASE)

# "crs" as a key of anything but a plain value, however a lenient parser would let it be spelt.
_CRS_KEY = re.compile(
    rb"""(?<=["'])(?:\\?c|\\u00[46]3)(?:\\?r|\\u00[57]2)(?:\\?s|\\u00[57]3)(?=["'\\\x00])"""
    rb"""(?!"\s*(?:[,}\]]|:\s*["\d]))""",
    re.IGNORECASE,
)
_CRS_OBJECT = re.compile(rb'"crs"\s*:\s*(\{[^{}]*\{[^{}]*\})')
_CRS_NAME = re.compile(rb'"(?:name|code)"\s*:\s*"?([^",}]+)')


@dataclass(frozen=True)
class Source:
    """What GDAL may open. A format of one layer gives it a `title`, and its `crs` or ""."""

    address: str
    driver: str
    title: str | None = None
    crs: str | None = None
    encoding: str | None = None
    notes: list[str] = field(default_factory=list)


def staged(parts: Parts, folder: Path, encoding: str | None) -> Iterator[Source]:
    databases = sorted({name.parent for name in parts if GDB_PART.fullmatch(name.name)})
    for number, database in enumerate(databases):
        (copy := folder / f"{number}.gdb").mkdir()
        for name in parts:
            if name.parent == database and GDB_PART.fullmatch(name.name):
                _copy(parts, name, copy / name.name.lower())
        yield Source(str(copy), "OpenFileGDB")
    for number, name in enumerate(parts):
        with parts[name]() as file:
            start = file.read(4096)
        copy = folder / str(number)
        if start.startswith(SQLITE_START):
            yield _geopackage(parts, name, copy.with_suffix(".gpkg"))
        elif JSON_START.match(start):
            yield _geojson(parts, name, copy.with_suffix(".geojson"))
        elif start.startswith(SHAPE_START) and name.suffix.lower() == ".shp":
            yield _shapefile(parts, name, copy, encoding)
        elif DBF_START.match(start) and _is_lone_table(parts, name):
            yield _table(parts, name, copy.with_suffix(".dbf"), encoding)


def _is_lone_table(parts: Parts, name: PurePosixPath) -> bool:
    return len(parts) == 1 or (name.suffix.lower() == ".dbf" and not _beside(parts, name, ".shp"))


def _copy(parts: Parts, name: PurePosixPath, copy: Path) -> None:
    with parts[name]() as file, copy.open("wb") as target:
        shutil.copyfileobj(file, target, 1 << 20)


def _beside(parts: Parts, name: PurePosixPath, suffix: str) -> PurePosixPath | None:
    wanted = str(name.with_suffix(suffix)).lower()
    return next((other for other in parts if str(other).lower() == wanted), None)


def _text_beside(parts: Parts, name: PurePosixPath, suffix: str) -> str:
    if found := _beside(parts, name, suffix):
        with parts[found]() as file:
            return file.read(100_000).decode("utf-8-sig", errors="replace").strip()
    return ""


def _shapefile(parts: Parts, name: PurePosixPath, copy: Path, encoding: str | None) -> Source:
    index, table = (_beside(parts, name, suffix) for suffix in (".shx", ".dbf"))
    if not index or not table:
        raise CablerelError(
            f"{name.name} needs {name.stem}{'.shx' if table else '.dbf'} beside it. A shapefile "
            "is several files of one name: copy them all, or give their zip."
        )
    _copy(parts, name, copy.with_suffix(".shp"))
    with copy.with_suffix(".shp").open("rb") as file:
        if 2 * int.from_bytes(file.read(28)[24:], "big") > file.seek(0, os.SEEK_END):
            raise EOFError  # GDAL would give the rest no geometry, and say nothing
    _copy(parts, index, copy.with_suffix(".shx"))
    encoding = _table(parts, table, copy.with_suffix(".dbf"), encoding).encoding
    crs = _text_beside(parts, name, ".prj")
    return Source(str(copy.with_suffix(".shp")), "ESRI Shapefile", name.stem, crs, encoding)


def _table(parts: Parts, name: PurePosixPath, copy: Path, encoding: str | None) -> Source:
    _copy(parts, name, copy)
    if page := not encoding and _text_beside(parts, name, ".cpg"):
        copy.with_suffix(".cpg").write_text(page[:40], encoding="utf-8")
    elif not encoding:
        data = copy.read_bytes()
        try:
            records = data[int.from_bytes(data[8:10], "little") :]
            encoding = "UTF-8" if not records.isascii() and records.decode("utf-8") else None
        except UnicodeDecodeError:
            pass  # the code page in the file's header counts
    return Source(str(copy), "ESRI Shapefile", name.stem, "", encoding)


def _geojson(parts: Parts, name: PurePosixPath, copy: Path) -> Source:
    """GDAL would fetch a `crs` that is a link, so it is shown none."""
    with parts[name]() as file:
        data = file.read()
    crs = LONGITUDE_LATITUDE
    if own := _CRS_OBJECT.search(data):
        named = _CRS_NAME.search(own[1])
        crs = named[1].decode("utf-8", errors="replace").replace("\\/", "/") if named else ""
    copy.write_bytes(_CRS_KEY.sub(b"_crs", data))
    return Source(f"GeoJSON:{copy}", "GeoJSON", name.stem, crs)


def _geopackage(parts: Parts, name: PurePosixPath, copy: Path) -> Source:
    """Only stored tables stay: a view, a virtual table or a computed column runs the file's SQL."""
    _copy(parts, name, copy)
    if edits := _beside(parts, name, f"{name.suffix}-wal"):  # saved by a GIS that is still open
        _copy(parts, edits, copy.with_suffix(".gpkg-wal"))
    with closing(sqlite3.connect(copy, isolation_level=None)) as database:
        run = database.execute
        run("PRAGMA trusted_schema = OFF")
        run("PRAGMA journal_mode = DELETE")
        stored = "type = 'table' AND rootpage > 0 AND sql LIKE 'CREATE TABLE %'"
        tables = [row[0] for row in run(f"SELECT name FROM sqlite_master WHERE {stored}")]
        computed = "SELECT 1 FROM pragma_table_xinfo(?) WHERE hidden = 2"
        kept = {table for table in tables if not run(computed, [table]).fetchone()}
        run("PRAGMA writable_schema = ON")
        for number, kind, table in run(
            "SELECT rowid, type, tbl_name FROM sqlite_master"
        ).fetchall():
            if table not in kept or kind not in ("table", "index"):
                run("DELETE FROM sqlite_master WHERE rowid = ?", [number])
    with closing(sqlite3.connect(copy, isolation_level=None)) as database:
        run, lower = database.execute, {table.lower() for table in kept}
        layers = [row[0] for row in run("SELECT table_name FROM gpkg_contents")]
        unread = [layer for layer in layers if layer.lower() not in lower]
        database.executemany("DELETE FROM gpkg_contents WHERE table_name = ?", zip(unread))
        for system, *texts in run("SELECT srs_id, * FROM gpkg_spatial_ref_sys").fetchall():
            if NAMES_A_FILE.search(" ".join(map(str, texts))):
                run("DELETE FROM gpkg_spatial_ref_sys WHERE srs_id = ?", [system])
    note = (
        f"{name.name}: views and computed tables are not read ({listed(unread)}). Export one as a "
        "layer of its own to use it."
    )
    return Source(str(copy), "GPKG", notes=[note] if unread else [])
