"""Joints at the ends of sections, on a feeder that can be drawn: SS1 -A- n1 -B- n2 -C- n3."""

import pytest

from tests.registers import analysed, family

DECADE = {"start": 2010, "end": 2019}
YEARS = 3652 / 365.25
FEEDER = """
asset_id, installed, length_km, insulation, from_node, to_node
A, 1970-01-01, 1, PILC, SS1, n1
B, 1980-01-01, 1, PILC, n1, n2
C, 2015-01-01, 2, XLPE, n2, n3
D, 1990-01-01, 1, PILC, SS1, n4
"""


def faults(*rows):
    return "\n".join(["failed, failed_asset, failed_component", *rows])


def test_a_joint_fault_takes_the_age_of_the_joint_that_was_there():
    analysis = analysed(FEEDER, faults("2012-06-01, B, joint", "2018-06-01, C, joint"), **DECADE)
    aged = analysis.rates.query("faults > 0")
    assert list(zip(aged.family, aged.age_from, strict=True)) == [
        ("Junction joints", 30),
        ("Transition joints", 0),
    ]
    assert family(analysis, "Junction joints").exposure == pytest.approx(YEARS)
    assert family(analysis, "Cables").faults == 0


def test_a_joint_fault_with_no_joint_behind_it_counts_per_km_apart_from_the_cable():
    analysis = analysed(FEEDER, faults("2012-06-01, D, joint", "2013-06-01, D, cable"), **DECADE)
    per_km = family(analysis, "Cables joint faults")
    assert (per_km.faults, per_km.exposure_unit) == (1, "km-years")
    assert per_km.rate == family(analysis, "Cables").rate


def test_repairs_add_two_joints_unless_they_have_split_the_section():
    table = faults("2012-06-01, A, cable", "2014-11-01, B, cable")  # C is the piece put into B
    joints = analysed(FEEDER, table, **DECADE).to_dict()["joints"]
    assert joints["today"] == {"junction": 1, "transition": 1, "repair": 2}
    first = joints["forecast"][0]
    assert first["joints"] == pytest.approx(4 + 2 * first["cable_faults"])


def test_a_listed_joint_is_found_at_its_node_and_none_is_inferred():
    assets = """
    asset_id, component, installed, length_km, from_node, to_node
    A, cable, 1970-01-01, 1, n0, n1
    B, cable, 1980-01-01, 1, n1, n2
    J, joint, 2005-01-01, , n1,
    """
    analysis = analysed(assets, faults("2012-06-01, A, joint"), **DECADE)
    assert analysis.families.name.tolist() == ["Cables", "Joints"]
    assert analysis.rates.query("faults > 0")[["family", "age_from"]].values.tolist() == [
        ["Joints", 5]
    ]


def test_the_experts_share_moves_faults_and_keeps_their_total():
    table = faults(*(f"{2010 + n % 10}-0{1 + n // 10}-01, A, cable" for n in range(40)))
    analysis = analysed(FEEDER, table, joint_share="25%", **DECADE)
    assert family(analysis, "Cables").faults == 30
    assert family(analysis, "Junction joints").faults == 10
