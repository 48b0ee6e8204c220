"""The register's model, against worlds whose truth is written out in tests/studies/worlds.py."""

import numpy as np
import pandas as pd
import pytest

import cablerel
from cablerel.analysis.fitted_register import fit_register
from cablerel.analysis.model.column_kinds import Kind, kind_of
from cablerel.analysis.model.repair_joints import progeny
from cablerel.register.checked import check_register
from cablerel.register.days import year_of
from cablerel.settings import Settings
from tests.registers import analysed, register
from tests.studies.worlds import WORLDS, World, simulate, without_joints_ids, without_old_dates

YEARS = np.arange(2025, 2035)


def fitted(network):
    return fit_register(
        check_register(register(network.assets, network.faults), Settings()), (), ()
    )


@pytest.fixture(scope="module")
def runs():
    """One large network of each world, analysed once."""
    done = {}

    def run(name):
        if name not in done:
            network = simulate(WORLDS[name], 1, 12_000)
            done[name] = network, analysed(network.assets, network.faults)
        return done[name]

    return run


def only(analysis, term):
    (row,) = analysis.drivers.query("term == @term").itertuples()
    return row


@pytest.mark.parametrize(
    "name", ["as the method assumes", "bad vintage", "bathtub", "repair joints"]
)
def test_the_ten_year_total_centres_on_what_comes_and_its_limits_hold(name):
    networks = [simulate(WORLDS[name], seed) for seed in range(200, 215)]
    forecasts = [fitted(each).forecast(YEARS).forecast(0.9) for each in networks]
    came = np.array([len(each.later) for each in networks])
    lower, upper = np.array([each.total_limits for each in forecasts]).T
    assert sum(each.expected.sum() for each in forecasts) == pytest.approx(came.sum(), rel=0.07)
    assert ((lower <= came) & (came <= upper)).mean() >= 0.73


def test_where_the_method_holds_it_finds_the_families_and_nothing_else(runs):
    analysis = runs("as the method assumes")[1]
    result = analysis.to_dict()
    assert [each["name"] for each in result["families"]] == ["Cables"]
    betas = {each["name"]: each["weibull"]["beta"] for each in result["found_families"]}
    assert betas == pytest.approx({"PILC": 3, "XLPE": 2}, rel=0.15)
    assert set(analysis.drivers.term) == {"family"}
    assert {"soil", "size_mm2", "a step by year of laying"} <= set(result["drivers_tried"])
    assert (result["forecast_method"], result["caveats"]) == ("age model", [])
    assert set(analysis.ranking.family) == {"Cables"}


def test_a_bad_vintage_is_found_and_new_cable_does_not_inherit_it(runs):
    analysis = runs("bad vintage")[1]
    step = only(analysis, "year laid")
    assert step.group == "XLPE laid before 1985" and step.lower < 5 < step.upper
    faults = analysis._results.ages.faults
    xlpe = [each.name for each in faults.history.strata].index("XLPE")
    new = faults.renewed(faults.cables[:1], 30, xlpe).by_year(np.ones(1)).sum()
    assert new / faults.history.assets.size[0] == pytest.approx(0.01 * 30, rel=0.25)


def test_early_failures_are_told_from_wear_out(runs):
    analysis = runs("bathtub")[1]
    assert only(analysis, "early failures").group == "XLPE in its first year"
    curve = analysis._results.ages.curves.XLPE
    assert curve[1] > 2 * curve[15] < curve[45]


def test_drivers_and_the_exponent_on_length_are_recovered(runs):
    analysis = runs("wet soil, and terminations")[1]
    soil, length = only(analysis, "category"), only(analysis, "length")
    assert (soil.column, soil.group) == ("soil", "soil wet")
    assert soil.ratio == pytest.approx(2.5, rel=0.12)
    assert length.ratio == pytest.approx(2**0.6 / 2, rel=0.05)
    assert "soil" in " ".join(analysis.ranking.reason[:50])
    assert "size_mm2" in analysis.to_dict()["drivers_tried"]


def test_repair_joints_get_their_life_and_weigh_on_their_own_section(runs):
    network, analysis = runs("repair joints")
    within_ten_years = 2 * (1 - np.exp(-((10 / 30) ** 1.5)))
    assert only(analysis, "repair joints").ratio - 1 == pytest.approx(within_ten_years, rel=0.15)
    ranking = analysis.ranking.set_index("asset_id")
    repaired = ranking.index.isin(network.faults.failed_asset)
    later = network.later.query("failed_component == 'joint'").failed_asset
    for chosen in (repaired, ~repaired):
        came = later.isin(ranking.index[chosen]).sum()
        assert ranking.repair_joint_faults[chosen].sum() == pytest.approx(came, rel=0.2)


def test_progeny_of_joints_with_a_constant_rate_grows_as_the_closed_form():
    """Two joints of rate mu, each replaced by two: 2 (exp(mu t) - 1) faults by t."""
    faults = progeny(lambda years: 2 * -np.expm1(-0.05 * years), 30)[:, 0].sum()
    assert faults == pytest.approx(2 * np.expm1(0.05 * 29.5), rel=0.005)


@pytest.mark.parametrize("name", ["repair joints", "heat waves"])
def test_families_and_sections_add_up_to_the_headline(runs, name):
    analysis = runs(name)[1]
    result = analysis.to_dict()
    total = pytest.approx(result["forecast_total"]["expected"])
    assert analysis.forecast.expected.sum() == total
    assert sum(each["expected"] for each in result["forecast_by_family"]) == total
    assert analysis.ranking.all_faults.sum() == total


def test_a_column_that_holds_the_future_counts_only_when_named_and_is_then_warned_of():
    network = simulate(World(), 2)
    ever = pd.concat([network.faults, network.later]).failed_asset.value_counts()
    assets = network.assets.assign(
        condition_score=10.0 - network.assets.asset_id.map(ever).fillna(0)
    )
    unasked = analysed(assets, network.faults)
    assert "condition" not in str(unasked.to_dict()["drivers"] + unasked.to_dict()["drivers_tried"])
    named = analysed(assets, network.faults, driver="condition_score")
    assert "condition_score" in set(named.drivers.column)
    assert "may flatter" in named.caveats[0]
    with pytest.raises(cablerel.CablerelError, match="no column 'colour'"):
        analysed(assets, network.faults, driver="colour")


def test_driver_none_leaves_the_drivers_out():
    network = simulate(WORLDS["wet soil, and terminations"], 2)
    assert set(analysed(network.assets, network.faults, driver="none").drivers.term) == {"family"}


@pytest.mark.parametrize(
    ("header", "cells", "kind"),
    [
        ("PIPE_SIZE", ["150"], Kind.SIZE),
        ("NominalVoltage", ["11"], Kind.VOLTAGE),
        ("Hersteller", ["A"], Kind.MAKER),
        ("Грунт", ["глина"], Kind.GROUND),
        ("Code", ["XLPE", "PILC 3C"], Kind.MATERIAL),
        ("LINED_MATERIAL", ["PE"], Kind.OTHER),
        ("Risk zone", ["A"], Kind.OTHER),
        ("Last fault type", ["joint"], Kind.OTHER),
        ("Replacement cable type", ["XLPE"], Kind.OTHER),
        ("Flag 7", ["Y"], Kind.OTHER),
    ],
)
def test_only_what_was_laid_and_where_is_harmless(header, cells, kind):
    assert kind_of(header, cells) is kind


def test_a_sample_of_a_large_register_gives_the_same_forecast():
    whole = fitted(simulate(WORLDS["repair joints"], 3, 30_000))
    sample = whole.whole.thinned(3_000)
    model, records = whole.fit(sample, whole.yearly)
    future = type(whole.forecast(YEARS))(model, sample, records, sample.standing, YEARS)
    assert len(sample.assets) < 7_000
    assert future.by_year() == pytest.approx(whole.forecast(YEARS).by_year(), rel=0.05)


def test_faults_with_only_a_year_and_a_material_give_the_families_too():
    network = simulate(WORLDS["bad vintage"], 4)
    assets = network.assets.set_index("asset_id")
    own = assets.loc[network.faults.failed_asset]
    faults = network.faults.drop(columns="failed_asset").assign(
        failed_installed=own.installed.to_numpy(), insulation=own.insulation.to_numpy()
    )
    analysis = analysed(assets.drop(columns="feeder").reset_index(drop=True), faults)
    assert "XLPE laid before 1985" in set(analysis.drivers.group)
    assert "soil" not in analysis.to_dict()["drivers_tried"]


def test_a_step_in_reporting_is_named():
    network = simulate(World(reporting=0.5), 1, 12_000)
    caveat = analysed(network.assets, network.faults).caveats[0]
    assert "step up in 2017" in caveat and "reporting" in caveat


def by_year_of_laying(network):
    """The two tables with no ids."""
    assets = network.assets.set_index("asset_id")
    laid = assets.installed[network.faults.failed_asset].to_numpy()
    faults = network.faults.drop(columns="failed_asset").assign(failed_installed=laid)
    return assets[["installed", "length_km"]].reset_index(drop=True), faults


def test_a_joints_own_date_tells_nothing_of_its_cables_age():
    assets, faults = by_year_of_laying(simulate(WORLDS["repair joints"], 4))
    made = faults.failed_installed.mask(faults.failed_component == "joint", "2009-01-01")
    one, other = (
        analysed(assets, faults.assign(failed_installed=each))
        for each in (made, faults.failed_installed)
    )
    assert one.forecast.expected.sum() == pytest.approx(other.forecast.expected.sum(), rel=0.01)


@pytest.mark.parametrize(
    ("world", "spoilt", "error"),
    [
        (World(), without_old_dates, 0.05),
        (WORLDS["repair joints"], without_old_dates, 0.07),
        (WORLDS["repair joints"], without_joints_ids, 0.13),
        (World(old_joints=1.5), without_joints_ids, 0.07),
    ],
)
def test_faults_that_tell_no_age_still_grow(world, spoilt, error):
    """Against the same networks with no gaps, whose forecast the simulation bears out above."""
    networks = [simulate(world, seed) for seed in range(3)]
    whole = sum(analysed(each.assets, each.faults).forecast.expected.sum() for each in networks)
    expected = sum(analysed(*spoilt(each)).forecast.expected.sum() for each in networks)
    assert expected == pytest.approx(whole, rel=error)


def test_the_experts_share_of_faults_keeps_the_year_of_its_cable():
    assets, faults = by_year_of_laying(simulate(World(), 4))
    sample = analysed(assets, faults, joint_share=0.5)._results.ages.fitted.whole
    years = year_of(sample.assets.laid[sample.faults.asset])
    assert sample.faults.moved.any()
    assert list(years) == list(faults.failed_installed.str[:4].astype(int))
