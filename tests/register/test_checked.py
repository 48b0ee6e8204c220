"""Small registers whose right answers can be worked out on paper."""

import pytest

import cablerel
from cablerel.register.checked import check_register
from cablerel.settings import Settings
from tests.registers import analysed, family, register

DECADE = {"start": 2010, "end": 2019}
YEARS = 3652 / 365.25
ASSETS = """
asset_id, installed, removed, length_km, insulation, owner
A, 1980-01-01, , 10, PILC, us
B, 2000-01-01, , 20, XLPE, us
C, , , 5, PILC, us
D, 2015-01-01, , 4, XLPE, them
E, 1970-01-01, 2012-01-01, 3, PILC, us
"""


def faults(*rows, header="failed, failed_asset"):
    return "\n".join([header, *rows])


def test_each_fault_is_used_or_set_aside_with_its_reason_and_row():
    table = faults(
        "2011-05-01, A", "soon, A", ", A", "2005-05-01, A", "2012-05-01, Z", "2012-05-01, D",
        "2014-05-01, E", "2011-05-01, A", "2013-01-01, ", "2016-01-01, C",
    )  # fmt: skip
    analysis = analysed(ASSETS, table, **DECADE)
    problems = analysis.problems.query("table == 'faults'")
    assert {(p.row, p.action, p.problem.split(".")[0]) for p in problems.itertuples()} == {
        (3, "set aside", "Unreadable date"),
        (4, "set aside", "No date"),
        (5, "set aside", "Outside the window"),
        (6, "set aside", "Unknown asset id"),
        (7, "set aside", "Before its asset was laid"),
        (8, "set aside", "After its asset was removed"),
        (9, "kept", "Repeated"),
        (10, "kept", "Cannot be placed"),
    }
    account = analysis.to_dict()["faults"]
    assert (account["read"], account["used"], sum(account["set_aside"].values())) == (10, 4, 6)


def test_exposure_stops_at_removal_and_starts_at_laying():
    analysis = analysed(ASSETS, faults("2011-05-01, A"), by="insulation", **DECADE)
    assert family(analysis, "PILC").exposure == pytest.approx(10 * YEARS + 3 * 730 / 365.25)
    assert family(analysis, "XLPE").exposure == pytest.approx(20 * YEARS + 4 * 1826 / 365.25)
    assert set(analysis.ranking.asset_id) == set("ABCD")


def test_an_undated_asset_keeps_its_faults_to_itself():
    table = faults("2011-05-01, A", "2012-05-01, C", "2013-05-01, C")
    analysis = analysed(ASSETS, table, by="insulation", **DECADE)
    assert family(analysis, "PILC").corrected_faults == 1
    assert family(analysis, "PILC, undated").rate == pytest.approx(100 * 2 / (5 * YEARS))


def test_unplaced_faults_go_to_their_family_where_it_is_known():
    rows = [
        "2011-05-01, A, ",
        "2012-05-01, B, ",
        *["2013-05-01, , xlpe"] * 2,
        *["2014-05-01, , "] * 4,
    ]
    table = faults(*rows, header="failed, failed_asset, insulation")
    analysis = analysed(ASSETS, table, by="insulation", **DECADE)
    # XLPE has 1 + 2 faults and PILC has 1, so the last four are shared 3 to 1.
    assert family(analysis, "XLPE").corrected_faults == pytest.approx(6)
    assert family(analysis, "PILC").corrected_faults == pytest.approx(2)
    assert family(analysis, "XLPE").faults == 1


def test_a_setting_counts_unknown_ids_as_missing():
    table = faults("2011-05-01, A", "2012-05-01, Z")
    assert family(analysed(ASSETS, table, **DECADE), "Cables").corrected_faults == 1
    missing = analysed(ASSETS, table, unknown_ids="missing", **DECADE)
    assert family(missing, "Cables").corrected_faults == 2


def test_an_excluded_asset_takes_its_faults_and_its_part_of_the_unplaced_ones():
    table = faults("2011-05-01, A", "2016-05-01, D", "2017-01-01, ", "2018-01-01, ")
    analysis = analysed(ASSETS, table, exclude="assets.OWNER=Them", **DECADE)
    assert analysis.to_dict()["faults"]["set_aside"] == {"its asset was excluded": 1}
    assert family(analysis, "Cables").corrected_faults == pytest.approx(2)


def test_an_exclusion_that_matches_nothing_is_pointed_out():
    analysis = analysed(ASSETS, faults("2011-05-01, A"), exclude="assets.owner=thme", **DECADE)
    assert any("No row matches" in caveat for caveat in analysis.caveats)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("F, 1990-01-01, , -2, PILC, us", "negative length"),
        ("F, 1990-01-01, , , PILC, us", "no length"),
        ("F, 1990-01-01, , long, PILC, us", "unreadable length"),
        ("F, 31st of never, , 2, PILC, us", "unreadable date"),
        ("F, 1990-01-01, 1985-01-01, 2, PILC, us", "removed before it was laid"),
    ],
)
def test_a_bad_asset_is_set_aside_with_its_faults_and_named(row, reason):
    analysis = analysed(ASSETS + row, faults("2011-05-01, A", "2011-06-01, F"), **DECADE)
    result = analysis.to_dict()
    assert result["assets"]["set_aside"] == {reason: 1}
    assert result["faults"]["used"] == 1
    assert any(f"{reason} (row 7)" in caveat for caveat in analysis.caveats)


def test_a_fault_in_the_year_of_laying_is_not_lost():
    assets = "asset_id, installed, length_km\nA, 2015, 10"
    analysis = analysed(assets, faults("2015-02-01, A", "2014-12-31, A"), **DECADE)
    assert analysis.to_dict()["faults"]["set_aside"] == {"before its asset was laid": 1}
    assert analysis.rates.set_index("age_from").faults[0] == 1


def test_cohorts_take_faults_by_year_and_are_corrected_for_those_with_none():
    assets = "installed, length_km\n1980, 60\n2000, 40"
    rows = ["2012-03-01, 1980", "2015-03-01, 2000", "2016-03-01, ", "2017-03-01, 1955"]
    analysis = analysed(assets, faults(*rows, header="failed, failed_installed"), **DECADE)
    assert analysis.to_dict()["faults"]["set_aside"] == {"no asset of its family and year": 1}
    assert family(analysis, "Cables").rate == pytest.approx(3 / YEARS)
    assert analysis.rates.query("faults > 0").age_from.tolist() == [10, 30]


def test_undated_km_without_ids_takes_its_part_of_the_faults_with_no_year():
    assets = "installed, length_km\n1980, 75\n, 25"
    rows = ["2012-03-01, 1980"] * 4 + ["2016-03-01, "] * 4
    analysis = analysed(assets, faults(*rows, header="failed, failed_installed"), **DECADE)
    assert analysis.families.corrected_faults.tolist() == pytest.approx([6, 2])


def test_in_one_table_a_joint_is_watched_until_it_fails():
    table = """
    installed, failed, count
    2000-01-01, , 9
    2000-01-01, 2015-01-01, 2
    1990-01-01, 2001-01-01, 1
    """
    joints = family(analysed(table, **DECADE), "Joints")
    assert (joints.faults, joints.exposure) == (2, pytest.approx(9 * YEARS + 2 * 1826 / 365.25))


def test_a_joint_that_fails_twice_is_young_the_second_time():
    assets = "asset_id, installed, component\nJ, 1980-01-01, joint"
    analysis = analysed(assets, faults("2011-01-01, J", "2013-06-01, J"), **DECADE)
    rates = analysis.rates.set_index("age_from")
    assert rates.faults[[0, 30]].tolist() == [1, 1]
    assert rates.exposure[30] == pytest.approx(1, abs=0.01)
    assert analysis.ranking.age[0] == pytest.approx(6.58, abs=0.01)


def test_to_is_blind_to_later_assets_removals_and_faults():
    early = faults("2010-05-01, A", "2011-05-01, E")
    whole = analysed(ASSETS, early + "\n2013-05-01, A\n2016-01-01, D", end=2011, by="insulation")
    then = ASSETS.replace("D, 2015-01-01, , 4, XLPE, them\n", "").replace("2012-01-01", "")
    cut = analysed(then, early, end=2011, by="insulation")
    assert whole.families.equals(cut.families)
    assert whole.forecast.equals(cut.forecast)
    assert whole.ranking.equals(cut.ranking)


@pytest.mark.parametrize(
    ("tables", "settings", "message"),
    [
        ((ASSETS, faults("2011-05-01, Z")), {}, "no usable row of faults .*unknown asset id"),
        ((ASSETS, faults("2011-05-01, A")), {"start": 2015}, "no fault inside the window"),
        ((ASSETS, faults("2011-05-01, A")), {"by": "colour"}, "no column 'colour'"),
        ((ASSETS, faults("2011-05-01, A")), {"exclude": "owner=us"}, "assets.HEADER=VALUE"),
        (("asset_id, installed, length_km\nA, 1990, -1", faults("2011-05-01, A")), {}, "row 2"),
        (
            ("installed, length_km, area\n1990, 1, town", "failed, failed_installed\n2011, 1990"),
            {"by": "area"},
            "cannot be given a family",
        ),
    ],
)
def test_what_cannot_be_studied_gets_one_clear_error(tables, settings, message):
    with pytest.raises(cablerel.CablerelError, match=message):
        cablerel.check(register(*tables), **settings)


def test_too_many_families_are_refused():
    assets = [["asset_id", "installed", "length_km"], *([f"S{n}", 1990, 1] for n in range(201))]
    with pytest.raises(cablerel.CablerelError, match="families by asset_id is 201"):
        analysed(assets, faults("2011-05-01, S1"), by="asset_id")


def test_a_stage_of_five_minutes_or_less_is_no_sustained_interruption():
    """IEEE 1366 counts only the 40 and the 10 customers: 40 x 60 + 10 x 180 minutes."""
    faults = """failed, incident_id, stage, customers_off, minutes_off
    2020-03-01, I1, 1, 900, 2
    2020-03-01, I1, 2, 40, 60
    2020-03-01, I1, 3, 10, 180
    2020-09-01, I2, 1, 70, 3"""
    ledger = check_register(register(faults), Settings(start=2020, end=2020)).fault_ledger
    totals = [
        ledger.table.values[f][ledger.used].tolist() for f in ("customers_off", "minutes_off")
    ]
    assert totals == [[50, 70], [84, 3]]


def test_joint_faults_count_though_no_inferred_joint_was_in_service():
    assets = """asset_id, installed, length_km, from_node, to_node
    A, 1960, 5, a, b
    B, 2040, 0.001, b, c"""
    faults = "failed, failed_component\n" + "\n".join(
        f"{y}-06-01, joint" for y in range(2010, 2020)
    )
    analysis = analysed(assets, faults)
    years = analysis.window[1].year - 2009
    assert analysis.forecast.expected[0] == pytest.approx(10 / years, rel=0.05)
