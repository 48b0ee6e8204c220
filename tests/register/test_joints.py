import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from cablerel.basics.errors import CablerelError
from cablerel.register.joint_density import joint_density
from cablerel.register.joint_names import mark_overhead, station_nodes
from cablerel.register.joints import KINDS, MISSING, OVERHEAD, infer_joints

PILC, XLPE = 0, 1
NODES = st.integers(MISSING, 7)
SECTIONS = st.lists(
    st.tuples(
        NODES, NODES, st.integers(OVERHEAD, 2), st.sampled_from([math.nan, -5, 1970, 1985, 2001])
    ),
    min_size=1,
    max_size=12,
)
STATIONS = st.lists(st.booleans(), min_size=8, max_size=8)


def node_by_node(sections, stations):
    """The paper's rules, in plain loops."""
    joints = {}
    for node, is_station in enumerate(stations):
        here = [section for section in sections if node in section[:2]]
        kinds = {section[2] for section in here}
        if not is_station and len(here) > 1 and kinds != {OVERHEAD}:
            kind = "unknown" if MISSING in kinds else "junction"
            dates = [section[3] for section in here]
            laid = None if any(map(math.isnan, dates)) else max(dates)
            joints[node] = ("transition" if len(kinds - {MISSING}) > 1 else kind, laid, len(here))
    return joints


def described(joints):
    rows = zip(joints.node, joints.kind, joints.laid, joints.sections, strict=True)
    return {n: (KINDS[kind], None if np.isnan(laid) else laid, k) for n, kind, laid, k in rows}


def feeder():
    """Station 0, PILC, PILC, XLPE, overhead, overhead, station 5, undated XLPE."""
    return infer_joints(
        from_node=[0, 1, 2, 3, 4, 5],
        to_node=[1, 2, 3, 4, 5, 6],
        insulation=[PILC, PILC, XLPE, OVERHEAD, OVERHEAD, XLPE],
        laid=[1965, 1972, 2004, 2010, 1980, math.nan],
        stations=[True, False, False, False, False, True, False],
    )


def test_a_feeder_worked_out_from_the_papers_rules():
    joints = feeder()
    assert described(joints) == {
        1: ("junction", 1972, 2),
        2: ("transition", 2004, 2),
        3: ("transition", 2010, 2),
    }
    assert_array_equal(joints.section, [1, 2, 2])
    assert_array_equal(joints.other_section, [0, 1, 3])
    assert_allclose(joints.shares, [0.5, 1, 1.5, 0, 0, 0])
    assert joints.groups() == ["junction", *["transition"] * 2, *["overhead"] * 2, "none"]


@settings(max_examples=300)
@given(SECTIONS, STATIONS)
def test_any_network_agrees_with_plain_loops_in_any_order(sections, stations):
    for rows in (sections, sections[::-1]):
        joints = infer_joints(*zip(*rows, strict=True), stations)
        assert described(joints) == node_by_node(sections, stations)
        assert joints.shares.sum() == pytest.approx(len(joints.node))
        for node, one, other in zip(joints.node, joints.section, joints.other_section, strict=True):
            assert one != other and rows[one][2] != OVERHEAD
            assert node in rows[one][:2] and node in rows[other][:2]


def test_an_empty_network_has_no_joints():
    assert described(infer_joints([], [], [], [])) == {}


def test_density_leaves_out_overhead_line_and_keeps_undated_cable_apart():
    ages, lengths = np.array([55, 48, 16, 10, 40, np.nan]), np.array([0.4, 0.6, 2, 9, 9, 0.3])
    bins = joint_density(feeder(), ages, lengths, 30)
    assert_array_equal(bins.age_from, [0, 30, np.nan])
    assert_allclose(bins.length_km, [2, 1, 0.3])
    assert_allclose(bins.junction_joints, [0, 1, 0])
    assert_allclose(bins.transition_joints, [1.5, 0.5, 0])
    assert_allclose(bins.density, [75, 150, 0])


def test_the_usual_names_of_stations():
    stations = ["North Substation", "SS12", "ss 4", "TX-7", "Trafo 3", "RMU_1", "Station 2"]
    others = ["Station Road 4", "Trent 4", "Subway 1", "J12", "123", "Moss 3"]
    assert station_nodes(stations).all()
    assert not station_nodes(others).any()


def test_a_list_of_stations_replaces_the_usual_names():
    flags = station_nodes(["S1", "S10", "Works 3", "SS1"], [" s1", "works*"])
    assert_array_equal(flags, [True, False, True, False])
    with pytest.raises(CablerelError, match="no node is named 'Q1'"):
        station_nodes(["S1"], ["Q1"])


def test_the_words_for_overhead_line():
    names = ["XLPE", "Overhead line", "OHL", "Ohmite"]
    assert_array_equal(mark_overhead([0, 1, 2, 3, -1], names), [0, OVERHEAD, OVERHEAD, 3, MISSING])
