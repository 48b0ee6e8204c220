"""Tables written back to the GIS, as GeoPackage or GeoJSON in the assets' own coordinate system."""

import shutil
import tempfile
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cablerel.analysis.results import Results
from cablerel.basics.arguments import one_of
from cablerel.basics.csv_output import write_csv
from cablerel.basics.errors import CablerelError
from cablerel.basics.output import check_destination, whole_file
from cablerel.reading import Register
from cablerel.reading.gis.shapes import Shapes
from cablerel.reading.gis.tables import shapes_of
from cablerel.reporting.placement import fault_list

_DRIVERS = {".gpkg": "GPKG", ".geojson": "GeoJSON"}


def list_ending(path: Path) -> str:
    if path.suffix.lower() not in (".csv", *_DRIVERS):
        raise CablerelError(
            f"{path} will be a list. End its name with .csv, or for a GIS with .gpkg or .geojson."
        )
    return path.suffix.lower()


def need_geometry(register: Register, path: Path) -> Shapes:
    if not (shapes := shapes_of(register.assets)):
        raise CablerelError(
            f"{path.name} needs the assets' geometry, and the register has none. Give the assets "
            "as a GIS file or with a column of WKT, or name their GIS file with --gis-file."
        )
    return shapes


def check_list(register: Register, path: Path) -> None:
    """Refuse what cannot be written, before any long work."""
    ending = list_ending(path)
    check_destination(path, register.paths)
    crs = need_geometry(register, path).crs if ending in _DRIVERS else None
    if ending == ".geojson" and crs and not crs.startswith("EPSG:"):
        raise CablerelError(
            f"{path.name} could not say the assets' coordinate system, which has no EPSG code. "
            "End the name with .gpkg."
        )


def write_list(results: Results, name: str, path: Path) -> None:
    """Write the "ranking", the "plan" or the faults' "placing", in the format of `path`."""
    checked, ages = results.checked, results.ages
    name = one_of("name", name, ("ranking", "plan", "placing"))
    if not ages:
        raise CablerelError(f"The {name} needs an asset register. Give it before the faults.")
    check_list(checked.register, path)
    if name == "placing":
        frame, rows = fault_list(checked, ages.history), None
    elif name == "ranking":
        frame, rows = ages.ranking.whole(), ages.ranking.rows
    elif ages.plan:
        frame, rows = ages.plan.sections, ages.plan.rows
    else:
        raise CablerelError("There is no plan to write. Give a budget.")
    if path.suffix.lower() == ".csv":
        return write_csv(frame, path, checked.register.paths)
    shapes = need_geometry(checked.register, path)
    if rows is None:
        positions = ages.history.positions
        shapes = Shapes.at(positions.xy if positions else np.full((len(frame), 2), np.nan), shapes)
    return write_layer(
        frame, shapes if rows is None else shapes[rows], path, name, checked.register.paths
    )


def write_layer(
    frame: pd.DataFrame, shapes: Shapes, path: Path, name: str, inputs: Iterable[Path] = ()
) -> None:
    """Whole or not at all. A row with no geometry is kept, with none."""
    from pyogrio.errors import DataLayerError, DataSourceError

    driver, layers = _DRIVERS[path.suffix.lower()], {name: np.ones(len(frame), dtype=bool)}
    points, areas = shapes.dimension == 0, shapes.dimension == 2
    if driver == "GPKG" and len(set(shapes.dimension.tolist()) - {-1}) > 1:  # or ArcGIS shows none
        layers = {name: ~points & ~areas, f"{name}_points": points, f"{name}_areas": areas}
        layers = {layer: rows for layer, rows in layers.items() if rows.any()}
    # GDAL reads a meaning into some characters of a path, so it is not given the user's.
    with whole_file(path, inputs) as draft, tempfile.TemporaryDirectory() as folder:
        made = Path(folder) / f"layers{path.suffix.lower()}"
        try:
            for layer, rows in layers.items():
                _write(frame[rows], shapes[rows], made, driver, layer)
        except (DataLayerError, DataSourceError) as error:
            raise CablerelError(f"{path} cannot be written: {error}. Free some disk.") from None
        shutil.copyfile(made, draft)


def _write(frame: pd.DataFrame, shapes: Shapes, path: Path, driver: str, layer: str) -> None:
    import pyogrio
    import shapely

    names = ("Point", "LineString", "", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon")
    kinds = {(*names, "")[kind] for kind in set(shapely.get_type_id(shapes.geometry)) - {-1}}
    plain = {kind.removeprefix("Multi") for kind in kinds}
    kind = max(kinds, key=len) if len(plain) == 1 and "" not in plain else "Unknown"
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        pyogrio.raw.write(
            str(path),
            shapely.to_wkb(shapes.geometry),
            [_values(column) for _, column in frame.items()],
            list(frame.columns),
            field_mask=[column.isna().to_numpy() for _, column in frame.items()],
            layer=layer,
            driver=driver,
            geometry_type=kind,
            crs=shapes.crs,
            promote_to_multi=kind.startswith("Multi"),
            dataset_options={"VERSION": "1.2"} if driver == "GPKG" else None,  # older GISs warn
        )


def _values(column: pd.Series) -> NDArray[Any]:
    if column.dtype.kind in "iub":
        return column.fillna(False if column.dtype.kind == "b" else 0).to_numpy(column.dtype.type)
    return (
        column.to_numpy(float, na_value=np.nan)
        if column.dtype.kind == "f"
        else column.astype(str).to_numpy(object)
    )
