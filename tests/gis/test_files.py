"""GIS files read as registers. True lengths are pyproj's geodesics, or follow from the drawing."""

import json
import sqlite3
import sys
from contextlib import closing

import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

import cablerel
from cablerel import CablerelError
from cablerel.reading import read_sheets
from tests.gis.layers import UTM, line, moved, point, write_layer, zipped
from tests.registers import register

CABLES = pd.DataFrame({"asset_id": ["A", "B", "Ž"], "installed": [1970, 1985, 1999]})
LINES = [line((0, 0), (300, 400)), line((300, 400), (300, 600)), line((900, 0), (900, 100))]
KM = np.array([0.5, 0.2, 0.1]) / 0.9996  # UTM's scale on its meridian
FAULTS = pd.DataFrame({"failed": ["2010-03-04", "2012-05-06"], "failed_asset": ["A", "Ž"]})


@pytest.fixture
def read(tmp_path):
    FAULTS.to_csv(faults := tmp_path / "faults.csv", index=False)
    return lambda path, **options: cablerel.read_register(path, faults, **options)


@pytest.mark.filterwarnings("ignore:Field installed of type Integer64")
@pytest.mark.parametrize("ending", ["gpkg", "shp", "geojson", "gdb"])
@pytest.mark.parametrize("packed", [False, True])
def test_every_format_gives_the_same_register(tmp_path, read, ending, packed):
    accent = "é" if sys.getfilesystemencoding() == "utf-8" else ""
    (folder := tmp_path / f"odd! name {accent}").mkdir()
    made = tmp_path / "made"
    made.mkdir()
    write_layer(made / f"cables.{ending}", CABLES, LINES)
    path = made.rename(folder / "export") / f"cables.{ending}"
    if packed:
        path = zipped(
            folder / "export.zip", filter(lambda p: p.is_file(), path.parent.rglob("*")), folder
        )
    before = sorted(folder.rglob("*"))
    found = read(path)
    np.testing.assert_allclose(found.assets.values["length_km"], KM, rtol=1e-6)
    assert found.assets.values["asset_id"].tolist() == ["A", "B", "Ž"]
    assert found.faults.values["failed_asset"].tolist() == [0, 2]
    assert sorted(folder.rglob("*")) == before


@pytest.mark.parametrize("page", ["UTF-8", "cp1250"])
def test_a_dbf_alone_is_a_table(tmp_path, read, page):
    write_layer(tmp_path / "c.shp", CABLES.assign(length_m=[5.0, 6, 7]), LINES, encoding=page)
    for ending in ("shp", "shx", "prj", "cpg"):
        (tmp_path / f"c.{ending}").unlink()
    found = read(tmp_path / "c.dbf", encoding=None if page == "UTF-8" else page).assets
    assert found.values["length_km"].tolist() == [0.005, 0.006, 0.007]
    assert found.values["asset_id"][2] == "Ž"


@pytest.mark.parametrize("crs", [3857, 4326, 25832, 3035, 2263, 4807])
def test_lengths_are_true_in_any_projection(tmp_path, read, crs):
    """Web Mercator stretches these by 1.8; 2263 is in feet, and 4807 in grads."""
    path = write_layer(tmp_path / "c.gpkg", CABLES, moved(LINES, crs), crs)
    earth = pyproj.Geod(ellps="WGS84")
    true = [earth.geometry_length(each) / 1000 for each in moved(LINES, 4326)]
    np.testing.assert_allclose(read(path).assets.values["length_km"], true, rtol=1e-4)


def test_the_length_that_a_gis_adds_gives_way_to_the_true_one(tmp_path, read):
    drawn = moved(LINES, 3857)
    table = CABLES.assign(Shape_Length=shapely.length(drawn))
    found = read(path := write_layer(tmp_path / "c.gpkg", table, drawn, 3857))
    np.testing.assert_allclose(found.assets.values["length_km"], KM, rtol=1e-6)
    assert "'Shape_Length' is not used" in " ".join(found.notes)
    insisted = read(path, columns={"length_m": "Shape_Length"})
    assert insisted.assets.values["length_km"][0] == pytest.approx(0.89, abs=0.01)
    assert "1.79 times that of its line" in " ".join(insisted.cautions)


def test_the_lines_tell_the_unit_of_a_column_of_lengths(tmp_path, read):
    found = read(write_layer(tmp_path / "c.gpkg", CABLES.assign(LENGTH=[1700, 680, 340]), LINES))
    np.testing.assert_allclose(found.assets.values["length_km"], [0.51816, 0.207264, 0.103632])
    assert "read in ft, as the lines bear out" in " ".join(found.notes)


@pytest.mark.parametrize("empty", [None, 0.0])
def test_a_line_gives_the_length_that_its_row_lacks(tmp_path, read, empty):
    table = CABLES.assign(length_m=[510, empty, 104])
    found = read(write_layer(tmp_path / "c.gpkg", table, LINES))
    np.testing.assert_allclose(found.assets.values["length_km"], [0.51, KM[1], 0.104], rtol=1e-5)
    assert "1 of 3 rows" in " ".join(found.notes)


def test_the_parts_of_a_line_add_without_the_gap_and_heights_do_not_count(tmp_path, read):
    parts = shapely.MultiLineString([line((0, 0), (0, 100)), line((0, 500), (0, 600))])
    drawn = [shapely.force_3d(parts, 9), None, shapely.force_3d(LINES[2], 70)]
    found = read(write_layer(tmp_path / "c.geojson", CABLES, drawn))
    np.testing.assert_allclose(found.assets.values["length_km"], [KM[1], np.nan, KM[2]], rtol=1e-6)
    assert "No length" in " ".join(cablerel.check(found).problem)


def test_lines_that_meet_give_nodes_and_so_joints(tmp_path, read):
    drawn = [LINES[0], line((300, 600), (300.03, 400)), line((300, 601), (300, 700))]
    found = read(path := write_layer(tmp_path / "c.gpkg", CABLES, moved(drawn, 4326), 4326))
    starts, ends = (found.assets.values[end] for end in ("from_node", "to_node"))
    assert ends[0] == ends[1] and len({*starts, *ends}) == 5
    assert cablerel.analyse(found).to_dict()["joints"] is not None
    assert "from_node" not in read(path, columns={"from_node": "none"}).assets.values


def test_lines_of_two_feeders_do_not_meet(tmp_path, read):
    found = read(write_layer(tmp_path / "c.gpkg", CABLES.assign(feeder=["F1", "F2", "F2"]), LINES))
    assert len(found.node_names) == 6


def test_layers_are_chosen_as_sheets_are(tmp_path):
    path = write_layer(tmp_path / "net.gpkg", {"street": ["High St"]}, LINES[:1], layer="roads")
    write_layer(path, CABLES, LINES, layer="mv")
    write_layer(path, FAULTS, None, None, layer="log")
    found = cablerel.read_register(path)
    assert (found.assets.name, len(found.faults)) == ("net.gpkg, layer 'mv'", 2)
    assert "'roads'" in " ".join(found.notes)
    write_layer(path, CABLES.assign(asset_id=["x", "y", "z"]), LINES, layer="lv")
    assert len(cablerel.read_register(path).assets) == 6
    assert len(cablerel.read_register(path, asset_sheet="mv").assets) == 3


def test_typed_dates_and_long_ids_keep_their_values(tmp_path):
    ids = np.array([2**60 + 1, 2**60 + 2, 7])
    laid = np.array(["1970-02-03", "NaT", "1999-12-31"], "datetime64[ms]")
    path = write_layer(tmp_path / "n.gpkg", {"asset_id": ids, "installed": laid}, LINES)
    failed = np.array(["2010-03-04T23:30", "2011-01-01T00:00"], "datetime64[ms]")
    table = {"failed": failed, "failed_asset": ids[1:]}
    found = cablerel.read_register(write_layer(path, table, [point(0, 0)] * 2, layer="faults"))
    assert found.assets.values["installed"].astype(str).tolist() == [
        "1970-02-03",
        "NaT",
        "1999-12-31",
    ]
    assert found.faults.values["failed"].astype(str).tolist() == ["2010-03-04", "2011-01-01"]
    assert found.faults.values["failed_asset"].tolist() == [1, 2]


def test_edits_that_an_open_gis_has_saved_are_read(tmp_path, read):
    path = write_layer(tmp_path / "c.gpkg", CABLES, LINES, layer_options={"SPATIAL_INDEX": "NO"})
    with closing(sqlite3.connect(path, isolation_level=None)) as gis:
        gis.executescript("PRAGMA journal_mode = WAL; UPDATE c SET asset_id = 'new' WHERE fid = 2")
        assert read(path).assets.values["asset_id"][1] == "new"


def test_wkt_in_a_table():
    def lengths(cells, **options):
        return register(CABLES.assign(shape=cells), FAULTS, **options).assets.values["length_km"]

    text = [each.wkt for each in LINES]
    np.testing.assert_allclose(lengths(text, asset_crs=UTM), KM, rtol=1e-6)
    np.testing.assert_allclose(lengths([f"SRID=32631;{each}" for each in text]), KM, rtol=1e-6)
    np.testing.assert_allclose(lengths([each.wkt for each in moved(LINES, 4326)]), KM, rtol=1e-6)
    assert np.isnan(lengths([text[0][:-9], *text[1:]], asset_crs=UTM)[0])
    with pytest.raises(CablerelError, match="does not say its coordinate system.*--asset-crs"):
        lengths(text)
    with pytest.raises(CablerelError, match="--asset-crs: 'grid' is not a known"):
        lengths(text, asset_crs="grid")


def test_geojson_in_a_grid_that_it_does_not_name_is_not_taken_for_degrees(tmp_path, read):
    path = write_layer(tmp_path / "c.geojson", CABLES, LINES)
    content = json.loads(path.read_bytes())
    del content["crs"]
    path.write_text(json.dumps(content), encoding="utf-8-sig")
    with pytest.raises(CablerelError, match="--asset-crs"):
        read(path)
    np.testing.assert_allclose(read(path, asset_crs=32631).assets.values["length_km"], KM, 1e-6)


def test_cables_with_swapped_axes_or_a_point_at_zero_are_named():
    def read_wkt(*lines):
        return register(CABLES.assign(wkt=[f"LINESTRING ({each})" for each in lines]), FAULTS)

    with pytest.raises(CablerelError, match="axes are swapped"):
        read_wkt(*["34.05 -118.24, 34.06 -118.24"] * 3)
    found = read_wkt("0 0, -118.24 34.05", *["-118.24 34.05, -118.24 34.06"] * 2)
    np.testing.assert_allclose(found.assets.values["length_km"], [np.nan, 1.109, 1.109], 1e-3)
    assert "a point at 0/0 is not used (1 in all, the first in row 2)" in " ".join(found.notes)


def test_the_cells_of_geojson_stay_as_they_are_written(tmp_path):
    cells = [["03/04/10", "A1"], ["05/06/11", 7]]
    features = [{"type": "Feature", "properties": {"day": a, "tag": b}} for a, b in cells]
    text = json.dumps({"type": "FeatureCollection", "features": features})
    (path := tmp_path / "f.json").write_text(text, encoding="utf-8")
    assert read_sheets(path)["f"][1:] == [["03/04/10", "A1"], ["05/06/11", "7"]]


def test_a_gis_file_is_the_assets_or_gives_a_table_its_lines(tmp_path):
    path = write_layer(tmp_path / "c.gpkg", CABLES, LINES)
    alone = register(FAULTS, gis_file=str(path))
    np.testing.assert_allclose(alone.assets.values["length_km"], KM, rtol=1e-6)
    fields = {"OBJECTID": [1, 2, 3, 4], "TAG": ["ž", "a", "A", "other"]}
    path = write_layer(tmp_path / "routes.gpkg", fields, [LINES[2], *LINES])
    joined = register(CABLES, FAULTS, gis_file=str(path))
    np.testing.assert_allclose(
        joined.assets.values["length_km"], [KM[:2].sum(), np.nan, KM[2]], 1e-6
    )
    assert "2 of 3 rows have their geometry" in " ".join(joined.notes)
    with pytest.raises(CablerelError, match="no field of routes.gpkg holds the ids"):
        register(CABLES.assign(asset_id=["1", "2", "3"]), FAULTS, gis_file=str(path))


def test_a_shapefile_without_its_parts_names_the_one_that_is_missing(tmp_path, read):
    path = write_layer(tmp_path / "c.shp", CABLES, LINES)
    path.with_suffix(".prj").unlink()
    with pytest.raises(CablerelError, match=r"\.prj file beside it"):
        read(path)
    path.with_suffix(".dbf").unlink()
    with pytest.raises(CablerelError, match="c.shp needs c.dbf beside it"):
        read(path)


@pytest.mark.parametrize("name", ["c.gpkg", "c.geojson", "c.shp", "c.dbf"])
def test_a_file_that_is_cut_short_is_refused(tmp_path, read, name):
    many = pd.DataFrame({"asset_id": ["A", "Ž", *map(str, range(298))], "installed": 1980})
    write_layer(tmp_path / name.replace("dbf", "shp"), many, LINES * 100)
    data = (path := tmp_path / name).read_bytes()
    path.write_bytes(data[: len(data) * 2 // 3])
    with pytest.raises(CablerelError, match="damaged"):
        read(path)
