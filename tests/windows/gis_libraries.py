"""Runs under Wine: GDAL, GEOS and PROJ each do a little work, in a folder with accents."""

import math
import tempfile
from pathlib import Path

import numpy as np
import pyogrio.raw
import pyproj
import shapely

with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "câbles.gpkg")
    line = np.array([shapely.LineString([(0, 0), (1, 0)]).wkb], dtype=object)
    pyogrio.raw.write(path, line, [], [], geometry_type="LineString", crs="EPSG:4326")
    about, _, read, _ = pyogrio.raw.read(path)
to_mercator = pyproj.Transformer.from_crs(about["crs"], "EPSG:3857", always_xy=True)
metres, _ = to_mercator.transform(shapely.from_wkb(read[0]).length, 0)
assert math.isclose(metres, 6_378_137 * math.pi / 180), metres  # a degree of the equator
