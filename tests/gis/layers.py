"""Small GIS files, written by GDAL as a GIS would write them."""

import zipfile

import numpy as np
import pandas as pd
import pyogrio
import pyproj
import shapely

UTM = "EPSG:32631"
EAST, NORTH = 500_000, 6_200_000  # on the zone's meridian, where a metre of the grid is 1.0004 m


def line(*points):
    return shapely.LineString([(EAST + x, NORTH + y) for x, y in points])


def point(x, y):
    return shapely.Point(EAST + x, NORTH + y)


def moved(shapes, crs, source=UTM):
    convert = pyproj.Transformer.from_crs(source, crs, always_xy=True).transform
    shapes = np.array(list(shapes), dtype=object)
    return shapely.transform(shapes, lambda xy: np.transpose(convert(*xy.T.tolist())))


def write_layer(path, table, geometry, crs=UTM, layer=None, **options):
    table = pd.DataFrame(table)
    shapes = None if geometry is None else np.array(list(geometry), dtype=object)
    one_of_each = () if shapes is None else shapes[np.unique(shapely.get_type_id(shapes), True)[1]]
    kinds = {each.geom_type for each in one_of_each if each is not None}
    pyogrio.raw.write(
        str(path),
        None if shapes is None else shapely.to_wkb(shapes),
        [column.to_numpy() for _, column in table.items()],
        list(table.columns),
        layer=layer,
        driver="OpenFileGDB" if path.suffix == ".gdb" else None,
        crs=f"EPSG:{crs}" if isinstance(crs, int) else crs,
        geometry_type=max(kinds, key=len, default=None),
        **options,
    )
    return path


def zipped(path, files, root):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as package:
        for file in files:
            package.write(file, file.relative_to(root))
    return path
