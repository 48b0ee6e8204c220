"""Only the file itself is read, and only up to the limits. All addresses are the loopback's."""

import json
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

import cablerel
from cablerel import CablerelError
from cablerel.reading.gis import files, systems
from cablerel.reading.gis.files import read_layers
from cablerel.settings import Settings
from cablerel.settings.of_geography import beside
from tests.gis.layers import line, write_layer

TABLE, LINES = {"asset_id": ["A"], "installed": [1970]}, [line((0, 0), (0, 100))]


@pytest.mark.parametrize("key", ['"crs"', '"CRS"', r'"\u0063r\u0053"', '"crs"\n\t'])
def test_a_geojson_link_is_not_fetched(tmp_path, server, key):
    link = json.dumps({"type": "link", "properties": {"href": f"{server.address}/crs"}})
    shape = '{"type": "LineString", "coordinates": [[1, 2], [3, 4]]}'
    (path := tmp_path / "c.geojson").write_text(
        f'{{"type": "FeatureCollection", {key}: {link}, "features": [{{"type": "Feature", '
        f'"properties": {{"crs": "crs"}}, "geometry": {shape}}}]}}',
        encoding="utf-8",
    )
    assert read_layers(path)[0].rows() == [["crs"], ["crs"]]
    assert server.asked == []
    # In a process of its own, since GDAL would keep this one's server from answering.
    plain = f"import pyogrio.raw; pyogrio.raw.read({str(path)!r})"
    subprocess.run([sys.executable, "-c", plain], capture_output=True, timeout=60, check=False)
    assert server.asked, "GDAL no longer follows the link, so this test shows nothing"


@pytest.mark.parametrize("name", ["c.vrt", "c.gpkg", "c.shp", "c.geojson", "c.zip"])
@pytest.mark.parametrize("start", ["", '{"type": "FeatureCollection", "a": "'])
def test_a_pointer_to_other_data_is_not_followed_under_any_name(tmp_path, name, start):
    other = write_layer(tmp_path / "other.gpkg", TABLE | {"failed": [2001]}, LINES)
    text = (
        f"{start}<OGRVRTDataSource><OGRVRTLayer name='other'><SrcDataSource>{other}"
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    if (path := tmp_path / name).suffix == ".zip":
        with zipfile.ZipFile(path, "w") as package:
            for member in ("c.vrt", "c.gpkg", "c.geojson", "c.shp", "d.gdb/a00000001.gdbtable"):
                package.writestr(member, text)
    else:
        path.write_text(text, encoding="utf-8")
    with pytest.raises(CablerelError):
        cablerel.read_register(path)


def test_a_geopackage_runs_none_of_its_own_sql(tmp_path):
    path = write_layer(tmp_path / "c.gpkg", TABLE, LINES)
    with closing(sqlite3.connect(path)) as database:
        database.executescript(
            """CREATE VIEW endless AS
                WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n;
            CREATE TABLE computed (id INTEGER PRIMARY KEY, big BLOB AS (zeroblob(9)));
            INSERT INTO gpkg_contents (table_name, data_type)
                VALUES ('endless', 'attributes'), ('computed', 'attributes'), ('far', 'attributes');
            PRAGMA writable_schema = ON;
            INSERT INTO sqlite_master VALUES ('table', 'far', 'far', 0,
                'CREATE VIRTUAL TABLE far USING VirtualOGR(''other.gpkg'')');"""
        )
    [sheet] = read_layers(path)
    assert sheet.title == "c" and "'computed', 'endless', 'far'" in sheet.notes[0]


def test_a_zip_member_is_never_written_where_its_name_says(tmp_path):
    made = write_layer(tmp_path / "c.geojson", TABLE, LINES)
    with zipfile.ZipFile(path := tmp_path / "c.zip", "w") as package:
        package.writestr(f"../../../..{tmp_path.as_posix()}/escaped.geojson", made.read_bytes())
    assert read_layers(path)[0].title == "escaped"
    assert not (tmp_path / "escaped.geojson").exists()


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_UNPACKED_BYTES", "MAX_ROWS"])
def test_the_limits_on_size_hold(tmp_path, monkeypatch, limit):
    made = write_layer(tmp_path / "c.geojson", {"a": range(9)}, LINES * 9)
    with zipfile.ZipFile(path := tmp_path / "c.zip", "w") as package:
        package.write(made, made.name)
    monkeypatch.setattr(files, limit, 5)
    with pytest.raises(CablerelError, match="above the limit of 5"):
        read_layers(path)


def test_a_coordinate_system_that_names_a_grid_is_not_used(tmp_path):
    plain = "+proj=utm +zone=31 +ellps=intl"
    assert systems.usable(plain)
    assert systems.usable(f"{plain} +nadgrids={tmp_path}/grid.tif") is None


def test_proj_fetches_no_grid_though_its_network_is_on(tmp_path, server, monkeypatch):
    monkeypatch.setenv("PROJ_NETWORK", "ON")
    monkeypatch.setenv("PROJ_NETWORK_ENDPOINT", server.address)
    monkeypatch.setenv("PROJ_USER_WRITABLE_DIRECTORY", str(tmp_path))
    ours = f"import numpy, {systems.__name__} as s; s.converted(numpy.array([[0, 52.]]), *systems)"
    plain = "import pyproj; pyproj.Transformer.from_crs(*systems).transform(52, 0)"
    for code, fetches in ((ours, False), (plain, True)):
        command = [sys.executable, "-c", f"systems = 'EPSG:4326', 'EPSG:27700'; {code}"]
        subprocess.run(command, check=True, capture_output=True, timeout=60)
        assert bool(server.asked) == fetches


@pytest.mark.parametrize(
    "name", [r"\\127.0.0.1\gis\c.gpkg", "//127.0.0.1/gis/c", "http://127.0.0.1/c"]
)
def test_a_workbook_cannot_name_a_file_on_another_computer(name):
    with pytest.raises(CablerelError, match="on another computer"):
        beside(Settings(gis_file=name), Path.cwd())


def test_a_register_without_geometry_loads_no_gis_library(tmp_path):
    (path := tmp_path / "f.csv").write_text("failed,x,y\n2001,1,2\n2002,3,4\n", encoding="utf-8")
    code = f"import sys, cablerel as c; c.analyse(c.read_register({str(path)!r})).to_dict()"
    command = [sys.executable, "-c", f"{code}; print(*sys.modules)"]
    loaded = subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout
    assert "cablerel.reading.gis.files" in loaded
    assert not {"pyogrio", "shapely", "pyproj"} & set(loaded.split())
