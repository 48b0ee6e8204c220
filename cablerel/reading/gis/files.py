"""GeoPackage, shapefile, GeoJSON and file geodatabase, zipped or not: a sheet for each layer."""

import os
import sqlite3
import tempfile
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any
from zipfile import BadZipFile, ZipFile

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import MAX_FILE_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES, refuse_above
from cablerel.reading.formats.column import Column, objects
from cablerel.reading.formats.sheet import Sheet, check_size
from cablerel.reading.gis import staging
from cablerel.reading.gis.shapes import Shapes, sound
from cablerel.reading.gis.systems import usable

_SHAPEFILE = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_IN_A_ZIP = (*_SHAPEFILE, ".gpkg", ".geojson", ".json", ".gdbtable", ".gdbtablx")
_OF_A_WORKBOOK = {"[content_types].xml", "mimetype", "_rels/.rels"}
_MOST_PARTS = 5_000
_SMALLER = "Export only the cables' and the faults' layers, or split them by region."


def is_gis_file(path: Path) -> bool:
    """By content. Whatever cannot be opened is left for the other readers to explain."""
    try:
        if path.is_dir():
            return any(staging.GDB_PART.fullmatch(name) for name in os.listdir(path))
        if not path.is_file():
            return False
        with path.open("rb") as file:
            start = file.read(4096)
        if start.startswith(b"PK\x03\x04"):
            with ZipFile(path) as package:
                names = {name.lower() for name in package.namelist()}
            return not names & _OF_A_WORKBOOK and any(n.endswith(_IN_A_ZIP) for n in names)
    except (OSError, ValueError, BadZipFile, NotImplementedError):
        return False
    starts = (staging.SQLITE_START, staging.SHAPE_START)
    return start.startswith(starts) or any(
        form.match(start) for form in (staging.DBF_START, staging.JSON_START)
    )


def read_layers(path: Path, encoding: str | None = None) -> list[Sheet]:
    """Row 1 of each sheet holds the fields' names, and the features follow in the file's order."""
    from pyogrio.errors import DataLayerError, DataSourceError

    sheets: list[Sheet] = []
    notes: list[str] = []
    try:
        with (
            _parts(path) as parts,
            tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        ):
            for source in staging.staged(parts, Path(folder), encoding):
                notes += source.notes
                _add_layers(source, path, sheets)
    except CablerelError:
        raise
    except UnicodeError:
        raise CablerelError(
            f"The text in {path.name} is not in the encoding that it says, or that was given. "
            "Add --encoding with the right one, such as cp1252."
        ) from None
    except OSError as error:
        raise CablerelError(
            f"{path} cannot be read: {error.strerror or error}. If it is open in another "
            "program, close it there."
        ) from None
    except MemoryError:
        raise CablerelError(f"{path.name} does not fit in memory. {_SMALLER}") from None
    except (
        *(DataLayerError, DataSourceError, sqlite3.Error, BadZipFile, zlib.error),
        *(EOFError, RuntimeError, ValueError, LookupError, AttributeError),
    ) as error:
        raise CablerelError(
            f"{path.name} is damaged, has a password, or is no GeoPackage, shapefile, GeoJSON or "
            "file geodatabase. Export it again from the GIS, as a GeoPackage."
        ) from error
    if not sheets:
        raise CablerelError(
            " ".join([f"{path.name} holds no layer that can be read.", *notes])
            + " Export the layer from the GIS as a GeoPackage." * (not notes)
        )
    return sheets


@contextmanager
def _parts(path: Path) -> Iterator[staging.Parts]:
    """The files that make up a data set. Their names are never used to write."""
    if path.is_dir():
        files = [file for file in path.iterdir() if staging.GDB_PART.fullmatch(file.name)]
    elif path.suffix.lower() in _SHAPEFILE:
        wanted = {f"{path.stem}{suffix}".lower() for suffix in _SHAPEFILE}
        files = [file for file in path.parent.iterdir() if file.name.lower() in wanted]
    else:
        files = [path, path.with_name(f"{path.name}-wal")]
    files = sorted(file for file in files if file.is_file())
    size = sum(file.stat().st_size for file in files)
    refuse_above(MAX_FILE_BYTES, size, f"The size of {path.name} in bytes", _SMALLER)
    if path.is_file():
        with path.open("rb") as file:
            if file.read(2) == b"PK":
                with ZipFile(file) as package:
                    yield _members(package, path.name)
                return
    yield {PurePosixPath(file.name): partial(_opened, file) for file in files}


def _opened(file: Path) -> IO[bytes]:
    return file.open("rb")


def _members(package: ZipFile, name: str) -> staging.Parts:
    members = [
        member
        for member in package.infolist()
        if member.filename.lower().endswith(_IN_A_ZIP) and "__MACOSX" not in member.filename
    ]
    refuse_above(_MOST_PARTS, len(members), f"The number of files in {name}", _SMALLER)
    unpacked = sum(member.file_size for member in members)
    refuse_above(MAX_UNPACKED_BYTES, unpacked, f"The unpacked size of {name} in bytes", _SMALLER)
    return {
        PurePosixPath(member.filename.replace("\\", "/")): partial(package.open, member)
        for member in members
    }


def _add_layers(source: staging.Source, path: Path, sheets: list[Sheet]) -> None:
    import pyogrio
    import shapely

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of heights and measures, which are not used
        layers = [None] if source.title else pyogrio.list_layers(source.address)[:, 0]
        # GDAL would read 03/04/10 as a day of 2003.
        as_written = {"DATE_AS_STRING": "YES"} if source.driver == "GeoJSON" else {}
        for layer in layers:
            title = str(source.title or layer)
            name = path.name if title == path.stem else f"{path.name}, layer '{title}'"
            about = pyogrio.read_info(source.address, layer, source.encoding)
            if about["driver"] != source.driver:
                raise ValueError(about["driver"])
            check_size(about["features"], len(about["fields"]), name)
            meta, numbers, wkb, fields = pyogrio.raw.read(
                source.address,
                layer,
                source.encoding,
                force_2d=True,
                return_fids=True,
                datetime_as_string=True,
                **as_written,
            )
            rows = len(numbers) + sum(sheet.height for sheet in sheets)
            refuse_above(MAX_ROWS, rows, f"The number of rows in {path.name}", _SMALLER)
            named = dict(zip(meta["fields"], fields, strict=True))
            shapes = None
            if wkb is not None:
                geometry = sound(
                    shapely.from_wkb(np.append(objects([None]), wkb), on_invalid="ignore")
                )
                crs = usable(meta["crs"] if source.crs is None else source.crs)
                shapes = Shapes(geometry, crs) if shapely.is_geometry(geometry).any() else None
            # A table's key is no field to GDAL. A bare row number would match ids by chance.
            if (key := about["fid_column"]).lower() not in ("", "fid", "ogc_fid"):
                named.setdefault(key, numbers)
            columns = [_column(header, values) for header, values in named.items()]
            sheets.append(Sheet(title, name, columns, path, notes=source.notes, shapes=shapes))


def _column(header: str, values: NDArray[Any]) -> Column:
    """With cells as a workbook has them: text, or numbers as floats."""
    if values.dtype == object:
        kinds = set(map(type, values)) - {str, type(None)}
        values = objects([_as_text(cell) for cell in values]) if kinds else values
    codes, distinct = pd.factorize(values)
    if distinct.dtype.kind == "b" or (
        distinct.dtype.kind in "iu" and np.abs(distinct).max(initial=0) >= 10**15
    ):
        distinct = distinct.astype(str)
    elif distinct.dtype == np.float32:
        distinct = distinct.astype(str).astype(float)
    elif distinct.dtype.kind in "iu":
        distinct = distinct.astype(float)
    cells = np.append(distinct.astype(object), objects([header, ""]))
    return Column((np.append(-2, codes) % len(cells)).astype(np.int32), cells)


def _as_text(cell: Any) -> str | None:
    return None if cell is None or isinstance(cell, bytes) else str(cell)
