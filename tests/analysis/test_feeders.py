"""Faults that name only their feeder, against the same faults with their ids."""

import openpyxl
import pandas as pd
import pytest

from tests.registers import analysed, family
from tests.studies.kitchener import blind_after, by_district
from tests.studies.worlds import World, by_feeder, simulate


@pytest.fixture(scope="module")
def network():
    return simulate(World(), 5, 12_000)


@pytest.fixture(scope="module")
def with_ids(network):
    return analysed(network.assets, network.faults, by="insulation")


@pytest.mark.parametrize("share", [1.0, 0.5])
def test_laws_and_rates_are_recovered_with_wider_limits(network, with_ids, share):
    analysis = analysed(network.assets, by_feeder(network, share), by="insulation")
    for name, beta in (("PILC", 3), ("XLPE", 2)):
        shared, known = family(analysis, name), family(with_ids, name)
        assert shared.beta_lower < beta < shared.beta_upper
        assert shared.rate == pytest.approx(known.rate, rel=0.08)
        assert shared.beta_upper / shared.beta_lower > known.beta_upper / known.beta_lower
        assert shared.rate_upper / shared.rate_lower > known.rate_upper / known.rate_lower
    assert analysis.forecast.expected.sum() == pytest.approx(
        with_ids.forecast.expected.sum(), rel=0.05
    )
    internal = (network.faults.cause == "internal").sum()
    ranking = analysis.ranking
    assert ranking.past_faults.sum() + ranking.shared_faults.sum() == pytest.approx(internal)


def test_a_feeders_record_raises_its_sections_and_the_report_ranks_feeders(network, tmp_path):
    faults = by_feeder(network)
    faults.loc[faults.index[::25], "failed_feeder"] = "F7"
    analysis = analysed(network.assets, faults)
    assert analysis.ranking.query("feeder == 'F7'").record_factor.min() > 2
    analysis.write_report(tmp_path / "report.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "report.xlsx")["Worst feeders"]
    assert [row[0] for row in sheet.values if row[1] == 1] == ["F7"]


def test_a_feeders_record_is_not_that_of_its_listed_joints():
    network = simulate(World(), 5)
    faults = by_feeder(network)
    faults.loc[faults.index[::10], "failed_feeder"] = "F7"
    faults.loc[faults.index[1], ["failed_feeder", "failed_component"]] = "F9", "joint"
    joints = pd.DataFrame({"asset_id": ["J7", "J8", "J9"], "feeder": ["F7", "F8", "F9"]})
    joints = joints.assign(installed="1990-01-01", component="joint")
    assets = pd.concat([network.assets.assign(component="cable"), joints])
    ranking = analysed(assets, faults).ranking.set_index("asset_id")
    factors = ranking[["age_factor", "record_factor"]]
    assert list(factors.loc["J7"]) == pytest.approx(list(factors.loc["J8"]))


def test_ids_feeders_and_neither_may_be_mixed_and_a_year_narrows_the_feeder():
    assets = """asset_id, feeder, installed, length_km
    A, North, 1960, 1
    B, North, 1990, 1
    C, South, 2015, 1"""
    faults = """failed, failed_asset, failed_feeder, failed_installed
    2010-02-01, A, North,
    2011-05-01, , North, 1990
    2012-07-01, , South,
    2013-07-01, , Elsewhere,
    2016-12-01, , South,
    2016-12-20, , ,"""
    analysis = analysed(assets, faults, start=2010, end=2016)
    shared = analysis.ranking.set_index("asset_id").shared_faults
    assert shared.to_dict() == pytest.approx({"A": 0, "B": 1, "C": 1})
    flagged = analysis.to_dict()["faults"]["flagged"]
    assert (flagged["known only by its feeder"], flagged["cannot be placed"]) == (2, 3)


def test_kitchener_by_district_still_ranks_its_mains(shared_data):
    read, breaks = by_district(shared_data("kitchener"))
    assert blind_after(read, breaks, 2007, by=["MATERIAL"])["ranking, 20%"] >= 0.64
