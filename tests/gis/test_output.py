"""Lists written back to the GIS, read again by GDAL; and the map from a spreadsheet."""

import json

import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import shapely

import cablerel
from cablerel.cli import main
from cablerel.demo import geography
from cablerel.demo.network import synthetic_network
from cablerel.workbooks.open_workbook import analyse_sheets
from tests.gis.layers import line, moved, point, write_layer
from tests.registers import register, rows_of


@pytest.fixture
def study(tmp_path, monkeypatch):
    """Cables in Web Mercator, and faults by position. Gives the assets, with their lines."""
    assets, faults = synthetic_network(2, 400, mean_km=1.5, frailty=1.0)
    lines = geography.routes(assets, 2)
    where = geography.positions(assets, lines, faults, 2)
    faults[["failed", "cause"]].join(where).to_csv(tmp_path / "faults.csv", index=False)
    drawn = moved(lines.geometry, 3857)
    write_layer(tmp_path / "cables.gpkg", assets[["asset_id", "installed"]], drawn, 3857)
    monkeypatch.chdir(tmp_path)
    return assets.assign(line=drawn).set_index("asset_id")


def layer(path, name=None):
    meta, _, wkb, fields = pyogrio.raw.read(path, name)
    frame = pd.DataFrame(dict(zip(meta["fields"], fields, strict=True)))
    return meta["crs"], frame, shapely.from_wkb(wkb)


def run(*flags):
    return main(["analyse", "cables.gpkg", "faults.csv", *flags])


@pytest.mark.parametrize("ending", ["gpkg", "geojson"])
def test_ranking_and_plan_go_back_in_the_assets_own_system(study, ending):
    money = "--budget", "5e6", "--cost-per-fault", "1e5", "--json"
    assert run(*money, "--ranking", "r.csv", "--plan", "p.csv") == 0
    assert run(*money, "--ranking", f"r.{ending}", "--plan", f"p.{ending}") == 0
    for name, amount in (("r", "replace_in"), ("p", "npv")):
        (crs, frame, lines), listed = layer(f"{name}.{ending}"), pd.read_csv(f"{name}.csv")
        assert crs == "EPSG:3857" and list(frame) == list(listed) and len(frame) > 5
        assert frame.asset_id.tolist() == listed.asset_id.tolist()
        np.testing.assert_allclose(frame[amount], listed[amount])
        assert shapely.equals_exact(lines, study.line[frame.asset_id].to_numpy(), 1e-6).all()


def test_every_fault_is_accounted_for_in_json_the_report_and_the_list(study, capsys):
    assert run("--json", "-o", "r.xlsx", "--placing", "f.gpkg") == 0
    found = json.loads(capsys.readouterr().out)
    ways, (_, listed, points) = found["placing"]["ways"], layer("f.gpkg")
    counts = {way: each["faults"] for way, each in ways.items() if each["faults"]}
    assert counts == listed.way.value_counts().to_dict()
    assert counts["position"] + counts["shared_position"] == found["faults"]["used"]
    # Half of a normal error of 3 m is within 2.02 m.
    assert ways["position"]["median_m"] == pytest.approx(2.02, rel=0.25)
    alone = (listed.way == "position").to_numpy()
    lines = study.line[listed.asset_id[alone]].to_numpy()
    true = shapely.distance(moved(points[alone], 32631, 3857), moved(lines, 32631, 3857))
    np.testing.assert_allclose(listed.distance_m[alone], true, atol=0.1)  # long strokes bend
    rows = {row[0]: row[1] for row in openpyxl.load_workbook("r.xlsx")["Placing"].values}
    assert rows["By position, on one section"] == counts["position"]


def test_joints_get_a_layer_of_their_own_and_a_row_with_no_geometry_stays(tmp_path):
    shapes = [line((0, 0), (0, 90)).wkt, point(0, 90).wkt, ""]
    assets = {"asset_id": list("abc"), "installed": 1980, "length_m": [90, None, 50], "wkt": shapes}
    assets = pd.DataFrame(assets).assign(component=["cable", "joint", "cable"])
    found = register(assets, "failed,failed_asset\n2001,a\n2003,b", asset_crs="32631")
    cablerel.analyse(found).write_list("ranking", path := tmp_path / "r.gpkg")
    assert pyogrio.list_layers(path).tolist() == [
        ["ranking", "LineString"],
        ["ranking_points", "Point"],
    ]
    assert sorted(layer(path, "ranking")[1].asset_id) == ["a", "c"]


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["cables.gpkg", "faults.csv", "--ranking", "cables.gpkg"], "is an input"),
        (["faults.csv", "--gis-file", "cables.gpkg", "--ranking", "cables.gpkg"], "is an input"),
        (["cables.gpkg", "faults.csv", "--ranking", "r.shp"], ".gpkg or .geojson"),
        (["plain.csv", "faults.csv", "--ranking", "r.gpkg"], "needs the assets' geometry"),
        (["plain.csv", "faults.csv", "--map", "m.html"], "needs the assets' geometry"),
        (["faults.csv", "--gis-file", "lost.gpkg"], "does not exist"),
    ],
)
def test_what_cannot_be_written_is_refused_before_any_work(study, tmp_path, capsys, flags, said):
    study.drop(columns="line").to_csv("plain.csv")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert main(["analyse", *flags]) != 0
    assert said in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("with_assets", [False, True])
def test_from_a_spreadsheet_the_map_is_written_beside_the_report(
    study, tmp_path, monkeypatch, with_assets
):
    sheets = {
        "Faults": rows_of(pd.read_csv("faults.csv")),
        "Settings": [["setting", "value"], ["gis_file", '"cables.gpkg"']],
    } | ({"Assets": rows_of(study.drop(columns="line").reset_index())} if with_assets else {})
    monkeypatch.chdir(tmp_path.parent)
    message = analyse_sheets(sheets, tmp_path / "Net report.xlsx", "Net.xlsx")
    assert "Net report map.html" in message
    assert '"SYN-400"' in (tmp_path / "Net report map.html").read_text(encoding="utf-8")
