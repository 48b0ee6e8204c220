"""Faults placed by position. Expected distances follow from the drawing, or are Shapely's."""

import numpy as np
import pandas as pd
import pytest
import shapely

import cablerel
from cablerel import CablerelError
from cablerel.reading.gis.nearby import Nearby
from cablerel.reading.gis.shapes import Shapes
from cablerel.register.checked import check_register
from cablerel.register.days import year_of
from cablerel.register.snapping import weighed
from cablerel.reporting.placement import fault_list
from cablerel.settings import Settings
from tests.gis.layers import EAST, NORTH, UTM, line, moved, point, write_layer
from tests.registers import register
from tests.studies.positions import differences

# Three streets, 200 m apart. The first has a trench of two cables, a long one and a short one.
CABLES = pd.DataFrame(
    [
        ("long", 1970, "", "F1", "PILC", line((0, 0), (2000, 0))),
        ("short", 1990, "", "F2", "XLPE", line((0, 1), (100, 1))),
        ("alone", 1980, "", "F3", "PILC", line((0, 200), (500, 200), (1000, 200))),
        ("gone", 1960, 2008, "F4", "PILC", line((0, 400), (500, 400))),
        ("new", 2009, "", "F4", "XLPE", line((0, 400), (1000, 400))),
    ],
    columns=["asset_id", "installed", "removed", "feeder", "insulation", "shape"],
)
WINDOW = {"start": 2000, "end": 2020}
ALONE = [(10 + 90 * n, 203, 2001 + n) for n in range(10)]


def faults_at(spots, crs=UTM, **columns):
    xy = shapely.get_coordinates(moved([point(x, y) for x, y, _ in spots], crs))
    dates = [f"{year}-06-01" for *_, year in spots]
    return pd.DataFrame({"failed": dates, "x": xy[:, 0], "y": xy[:, 1], **columns})


def drawn(faults, cables=CABLES, crs=UTM):
    wkt = [each.wkt for each in moved(cables["shape"], crs)]
    return register(cables.assign(shape=wkt), faults, asset_crs=str(crs))


def placed(faults, cables=CABLES, crs=UTM, **settings):
    checked = check_register(drawn(faults, cables, crs), Settings(**WINDOW, **settings))
    return fault_list(checked, checked.history)


def caveats(faults, **settings):
    return " ".join(cablerel.analyse(drawn(faults), **WINDOW, **settings).caveats)


@pytest.mark.parametrize("of_cables", [32631, 3857, 4326, 3035])
@pytest.mark.parametrize("of_faults", [4326, 25832])
def test_distances_are_true_metres_whatever_the_two_systems(of_cables, of_faults):
    faults = faults_at([(50, 203, 2001), (1030, 240, 2002), (1029, 239, 2003)], of_faults)
    found = placed(faults, crs=of_cables, fault_crs=f"EPSG:{of_faults}")
    assert found.asset_id.tolist() == ["alone", "", "alone"]
    np.testing.assert_allclose(found.distance_m, [3, np.nan, 48.62], atol=0.02)
    assert found.remark[1].startswith("far from any cable")


def test_the_index_finds_what_measuring_every_line_finds():
    random = np.random.default_rng(1)
    walks = [
        random.normal(0, 20, (n, 2)).cumsum(0) + random.uniform(0, 900, 2) for n in range(2, 70)
    ]
    shapes = [*map(shapely.LineString, walks[2:]), shapely.MultiLineString(walks[:2]), None]
    shapes = np.array([*shapes, shapely.Point(400, 400)])
    xy = random.uniform(0, 900, (500, 2))
    strokes = Nearby(Shapes(shapes, None)).strokes(xy, 40)
    ours = np.full((len(xy), len(shapes)), np.inf)
    np.minimum.at(ours, (strokes.point, strokes.row), strokes.distance)
    theirs = shapely.distance(shapely.points(xy)[:, None], shapes)
    np.testing.assert_allclose(ours, np.where(theirs <= 40, theirs, np.inf))


def test_a_weight_is_the_normal_error_summed_along_the_line():
    lines = [[(-90, 0), (0, 0)], [(0, 0), (3, 0), (3, 80)], [(-50, -7), (50, -7)]]
    shapes, spot = Shapes(np.array(list(map(shapely.LineString, lines))), None), (-1.0, -0.5)
    pairs = weighed(Nearby(shapes).strokes(np.array([spot]), 50), np.ones(3, bool), 4.0)
    steps = (np.arange(20_000) + 0.5) / 20_000
    points = shapely.line_interpolate_point(shapes.geometry[:, None], steps, normalized=True)
    kernel = np.exp(-(shapely.distance(points, shapely.Point(spot)) ** 2) / 32)
    np.testing.assert_allclose(pairs.weight, kernel.mean(1) * shapely.length(shapes.geometry), 1e-4)


def test_only_a_section_in_service_on_the_day_takes_a_fault():
    found = placed(faults_at([(100, 401, 2005), (100, 401, 2015), (800, 401, 2005)]))
    assert found.asset_id.tolist() == ["gone", "new", ""]
    assert (found.way[2], found.remark[2]) == ("set aside", "before its asset was laid")


def test_an_older_cable_that_takes_a_fault_from_a_nearer_later_one_is_flagged():
    found = placed(faults_at([*ALONE, (530, 401, 2005)])).iloc[-1]
    assert (found.asset_id, found.remark) == ("gone", "a later cable lies nearer")


def test_a_trench_is_shared_by_the_metre_and_not_by_whole_lengths():
    spots = [(20 + n / 5, (-1) ** n, 2001 + n % 19) for n in range(200)]
    history = check_register(drawn(faults_at(spots)), Settings(**WINDOW)).history
    assert (history.faults.pool >= 0).all()
    assert np.bincount(history.faults.asset)[:2] == pytest.approx([100, 100], abs=3)


@pytest.mark.parametrize(
    "said",
    [
        {"feeder": ["F2", "F1"]},
        {"failed_installed": [1990, 1970]},
        {"insulation": ["XLPE", "PILC"]},
    ],
)
def test_what_else_a_fault_says_tells_the_cables_of_a_trench_apart(said):
    found = placed(faults_at([(50, -2, 2005), (50, 3, 2006)], **said), by=["insulation"])
    assert found.asset_id.tolist() == ["short", "long"]


def test_an_id_comes_before_a_position_and_a_feeder_after():
    spots = [(50, 201, 2005)] * 4
    faults = faults_at(spots, failed_asset=["long", "", "", ""], feeder=["", "F3", "F1", ""])
    found = placed(faults)
    assert found.way.tolist() == ["id", "position", "feeder", "position"]
    assert found.asset_id.tolist() == ["long", "alone", "", "alone"]
    assert "far from its feeder" in found.remark[2]


def test_the_faults_of_an_excluded_cable_go_with_it():
    found = placed(faults_at([(900, 2, 2005), (50, 201, 2006)]), exclude=["assets.asset_id=alone"])
    assert found.remark.tolist() == ["", "its asset was excluded"]


def test_a_joint_fault_goes_to_a_joint_on_record_and_a_cable_fault_past_it():
    joint = ("joint", 1980, "", "F3", "", point(500, 200))
    assets = pd.concat([CABLES, pd.DataFrame([joint], columns=CABLES.columns)])
    assets["component"] = ["cable"] * 5 + ["joint"]
    faults = faults_at([(504, 203, 2005), (500, 200, 2006)], failed_component=["joint", "cable"])
    assert placed(faults, assets).asset_id.tolist() == ["joint", "alone"]


@pytest.mark.parametrize("named", [False, True])
def test_a_joint_fault_goes_to_the_inferred_joint_at_its_position(named):
    """The middle line is drawn against the direction of its nodes."""
    lines = [line((0, 0), (100, 0)), line((300, 0), (100, 0)), line((300, 0), (400, 0))]
    cables = pd.DataFrame(
        {"asset_id": list("abc"), "installed": [1990, 1950, 1970], "shape": lines}
    )
    cables = cables.assign(from_node=list("pqr"), to_node=list("qrs")) if named else cables
    spots = [(104, 2, 2001), (296, 2, 2002), (103, 1, 2003), (297, 1, 2004), (96, 2, 2005)]
    faults = faults_at(spots, failed_component="joint")
    history = check_register(drawn(faults, cables), Settings(**WINDOW)).history
    laid = year_of(history.assets.laid[history.faults.asset])
    assert laid.tolist() == [1990, 1970, 1990, 1970, 1990] and history.either_end == 0


def test_a_joint_fault_goes_to_the_cable_of_a_trench_that_ends_there():
    faults = faults_at([(98, -2, 2005), (50, -2, 2006)], failed_component="joint")
    assert placed(faults).asset_id.tolist() == ["short", "long"]


def test_ids_that_are_no_asset_s_leave_the_faults_to_their_positions():
    faults = faults_at(ALONE, failed_asset=[f"breaker {n}" for n in range(10)])
    assert set(placed(faults).asset_id) == {"alone"}


def test_snap_distance_sets_the_reach():
    faults = faults_at([*ALONE, (500, 280, 2005)])
    assert placed(faults).way.iloc[-1] == "none"
    assert placed(faults, snap_distance=90).asset_id.iloc[-1] == "alone"
    assert "1 over 50 m from any cable in service (the first in row 12)" in caveats(faults)


def test_degrees_are_taken_for_longitude_and_latitude_and_the_report_says_so():
    said = "read in EPSG:4326 (WGS 84)"
    assert said in caveats(faults_at(ALONE, 4326))
    assert said not in caveats(faults_at(ALONE, 4326), fault_crs="4326")


@pytest.mark.parametrize("crs", [4326, 32631])
def test_swapped_axes_stop_the_run_and_the_cure_works(crs):
    faults = faults_at(ALONE, crs).rename(columns={"x": "y", "y": "x"})
    with pytest.raises(CablerelError, match="axes are swapped.*--column x=y --column y=x"):
        placed(faults)
    cables = CABLES.assign(shape=[each.wkt for each in CABLES["shape"]])
    cured = register(cables, faults, asset_crs=UTM, columns={"x": "y", "y": "x"})
    assert cablerel.analyse(cured).to_dict()["placing"]["ways"]["position"]["faults"] == 10


def test_single_rows_at_zero_or_with_swapped_axes_are_named_and_still_count():
    faults = faults_at(ALONE, 4326)
    faults.loc[2, ["x", "y"]] = 0
    faults.loc[5, ["x", "y"]] = faults.loc[5, ["y", "x"]].tolist()
    found = placed(faults).loc[[2, 5]]
    assert found.way.tolist() == ["none", "none"]
    assert [remark.split(";")[0] for remark in found.remark] == ["position 0/0", "axes swapped"]
    assert "1 at 0/0 (the first in row 4) and 1 with swapped axes" in caveats(faults)


def test_an_unknown_coordinate_system_is_asked_for():
    with pytest.raises(CablerelError, match="coordinate system is not known.*--fault-crs"):
        placed(faults_at(ALONE, 3857))
    with pytest.raises(CablerelError, match="read in EPSG:27700.*nowhere near"):
        placed(faults_at(ALONE, 3857), fault_crs="27700")
    mostly_named = faults_at(ALONE, 3857, failed_asset=["alone"] * 9 + [""])
    assert "--fault-crs" in caveats(mostly_named)


def test_cables_in_an_unknown_grid_get_its_unit_from_their_lengths():
    in_feet = shapely.transform(CABLES["shape"], lambda xy: (xy - (EAST, NORTH)) / 0.3048)
    cables = CABLES.assign(shape=shapely.to_wkt(in_feet), length_m=shapely.length(CABLES["shape"]))
    faults = pd.DataFrame({"failed": [2005, 2006], "x": [500, 600], "y": 200 / 0.3048 + 100})
    found = cablerel.analyse(register(cables, faults))
    assert found.to_dict()["placing"]["ways"]["position"]["max_m"] == pytest.approx(30.48)
    assert "coordinate system is not known" in " ".join(found.caveats)


def test_a_layer_of_points_is_placed_in_its_own_system_and_its_row_numbers_are_no_ids(tmp_path):
    cables = CABLES.drop(columns=["shape", "removed"]).assign(
        OBJECTID=range(1, 6), asset_id=range(1, 6)
    )
    path = write_layer(tmp_path / "n.gpkg", cables, CABLES["shape"], layer="cables")
    fields = {
        "OBJECTID": [1, 2],
        "TICKET": [4, 5],
        "failed": ["2005-06-01", "2006-06-01"],
        "X": 7.0,
        "Y": 8.0,
    }
    write_layer(path, fields, moved([point(9, 202), point(900, 4)], 3857), 3857, layer="faults")
    checked = check_register(cablerel.read_register(path), Settings())
    assert fault_list(checked, checked.history).asset_id.tolist() == ["3", "1"]


def test_layers_of_one_kind_may_each_have_their_own_system(tmp_path):
    path, table = tmp_path / "n.gpkg", CABLES[["asset_id", "installed"]]
    for name, rows, crs in (("south", slice(2), 3857), ("north", slice(2, 3), 4326)):
        write_layer(path, table[rows], moved(CABLES["shape"][rows], crs), crs, f"cables {name}")
    for year, y, crs in ((2005, 3, 25832), (2006, 204, 4326)):
        spot = moved([point(900, y)], crs)
        write_layer(path, {"failed": [f"{year}-06-01"]}, spot, crs, f"faults {year}")
    checked = check_register(cablerel.read_register(path), Settings())
    found = fault_list(checked, checked.history).set_index("asset_id")
    assert found.distance_m.to_dict() == pytest.approx({"long": 3, "alone": 4}, abs=0.2)
    assert found.row["alone"] == "2 of n.gpkg, layer 'faults 2006'"


def test_a_fault_on_any_segment_of_an_id_goes_to_that_id():
    cables = CABLES[2:].assign(
        asset_id="one", installed=1980, removed="", feeder="F", insulation=""
    )
    cables["shape"] = [line((n, 0), (n + 300, 0)).wkt for n in (0, 300, 600)]
    found = register(cables, faults_at([(800, 2, 2005)]), asset_crs=UTM, repeated_ids="add")
    ranking = cablerel.analyse(found).ranking
    assert (len(ranking), ranking.past_faults[0]) == (1, 1)
    assert ranking.length_km[0] == pytest.approx(0.9, rel=1e-3)


def test_an_abandoned_cable_takes_no_fault_from_a_live_one_in_its_trench():
    cables = CABLES.assign(status=["in service", "abandoned", *["in service"] * 3])
    assert set(placed(faults_at([(50, 3, 2001 + n) for n in range(9)]), cables).asset_id) == {
        "long"
    }


def test_one_column_may_hold_both_coordinates():
    faults = faults_at(ALONE, 4326)
    pairs = [f"({y:.7f}, {x:.7f})" for x, y in zip(faults.x, faults.y, strict=True)]
    points = [f"POINT ({x} {y})" for x, y in zip(faults.x, faults.y, strict=True)]
    for cells in (pairs, points):
        assert set(placed(faults[["failed"]].assign(location=cells)).asset_id) == {"alone"}


def test_positions_beside_ids_are_passed_over_in_silence_where_the_assets_have_no_geometry():
    cables = CABLES.drop(columns="shape").assign(length_km=1)
    named = cablerel.analyse(register(cables, faults_at(ALONE, failed_asset="alone")))
    assert "position" not in " ".join([*named.caveats, *named.to_dict()["notes"]])
    assert "--gis-file" in " ".join(cablerel.analyse(register(cables, faults_at(ALONE))).caveats)


def test_positions_a_few_metres_off_give_the_laws_that_ids_give():
    assert differences(range(2), trench_share=0).loc["by position"].abs().max(axis=None) < 0.02
