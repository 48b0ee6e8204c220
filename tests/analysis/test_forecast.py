import numpy as np
import pandas as pd
import pytest

import cablerel
from tests.registers import analysed, family

BY = ["insulation", "area"]


def years(dates, until):
    return (pd.Timestamp(until) - pd.to_datetime(dates)).dt.days / 365.25


def test_the_law_is_the_likelihoods_maximum_on_the_rows_themselves(network):
    """The reference maximises the Poisson likelihood of every section with SciPy."""
    from scipy.optimize import minimize

    assets, faults = network
    found = family(analysed(assets, faults), "Cables")
    enters, leaves = (
        years(assets.installed, "2005-01-01").clip(0),
        years(assets.installed, "2025-01-01"),
    )
    internal = faults.query("cause == 'internal'")
    days = (pd.to_datetime(internal.failed) - pd.to_datetime(internal.failed_installed)).dt.days
    ages = days.clip(0.5) / 365.25

    def minus_log_likelihood(logs):
        beta, eta = np.exp(logs)
        expected = assets.length_km / 100 * ((leaves / eta) ** beta - (enters / eta) ** beta)
        return expected.sum() - np.log(beta / eta * (ages / eta) ** (beta - 1)).sum()

    best = minimize(minus_log_likelihood, [0.5, 1.5], method="Nelder-Mead", options={"xatol": 1e-8})
    assert [found.beta, found.eta] == pytest.approx(np.exp(best.x), rel=1e-4)


def test_a_cohorts_forecast_is_the_rise_of_its_law_plus_third_party_faults(network):
    assets = network[0].query("insulation == 'PILC' and area == 'urban'")  # of one law
    faults = network[1][network[1].failed_asset.isin(assets.asset_id)]
    analysis = analysed(assets.drop(columns="asset_id"), faults.drop(columns="failed_asset"))
    law, ages = family(analysis, "Cables"), years(assets.installed, "2025-01-01").to_numpy()
    wear = np.diff(((ages[:, None] + np.arange(11)) / law.eta) ** law.beta)
    expected = assets.length_km.to_numpy() / 100 @ (wear + law.third_party_rate)
    assert analysis.forecast.expected.to_numpy() == pytest.approx(expected, rel=2e-3)
    assert analysis.forecast.year.tolist() == list(range(2025, 2035))


def test_the_order_of_rows_changes_nothing(network):
    first = analysed(*network, by=BY, budget=500_000)
    second = analysed(*(t.sample(frac=1, random_state=1) for t in network), by=BY, budget=500_000)
    pd.testing.assert_frame_equal(first.families, second.families)
    pd.testing.assert_frame_equal(first.forecast, second.forecast)
    assert first.to_dict()["plan"]["npv"] == pytest.approx(
        second.to_dict()["plan"]["npv"], rel=1e-3
    )


def test_a_trial_of_the_back_test_is_the_run_that_was_blind_at_its_time(network):
    trial = analysed(*network, by=BY).back_test.query("fitted_to == 2014 and method == 'headline'")
    blind = analysed(*network, by=BY, end=2014).forecast
    columns = ["year", "expected", "lower", "upper"]
    assert trial[columns].to_numpy() == pytest.approx(blind[columns].to_numpy())
    faults = network[1]
    later = faults[(faults.failed >= "2015") & (faults.failed_installed < "2015")]
    assert trial.observed.sum() == len(later)


def test_the_ranking_lists_every_asset_and_its_factors_explain_each_rate(network):
    ranking = analysed(*network, by=BY).ranking
    assert sorted(ranking.asset_id) == sorted(network[0].asset_id)
    assert ranking.rate.is_monotonic_decreasing
    base = ranking.rate / (ranking.age_factor * ranking.family_factor * ranking.record_factor)
    assert base.std() < 1e-9
    assert ranking.rate.to_numpy() == pytest.approx(
        10 * ranking.expected_faults / ranking.length_km
    )
    assert "past faults" in ranking.reason[0]
    counts = network[1].query("cause == 'internal'").failed_asset.value_counts()
    assert ranking.set_index("asset_id").past_faults[counts.index].tolist() == counts.tolist()


def test_a_small_family_has_a_plain_rate_and_borrows_its_forecast(network):
    assets = network[0].assign(insulation=np.where(np.arange(3_000) < 16, "EPR", "other"))
    analysis = analysed(assets, network[1], by="insulation")
    small = next(each for each in analysis.to_dict()["families"] if each["name"] == "EPR")
    assert (small["weibull"], small["forecast_basis"]) == (None, "network's law")
    assert small["rate"] == pytest.approx(100 * small["faults"] / small["exposure"])
    assert not any("EPR" in caveat for caveat in analysis.caveats), "it cannot move the answer"


def test_a_family_that_mixes_surroundings_is_found_by_its_third_party_faults(network):
    assets, faults = network
    extra = faults[(faults.cause == "internal") & (faults.failed_installed < "1965")]
    mixed = pd.concat([faults, extra.assign(cause="third party")])
    assert any("mixes surroundings" in caveat for caveat in analysed(assets, mixed).caveats)
    assert not any("mixes" in caveat for caveat in analysed(assets, faults, by="area").caveats)


def test_faults_alone_forecast_a_steady_count():
    rows = [[f"{y}-{m:02}-10"] for y in range(2010, 2020) for m in range(1, 13)] * 10
    analysis = analysed([["failed"], *rows])
    assert analysis.forecast.expected.to_numpy() == pytest.approx(120, rel=0.01)
    assert analysis.ranking is None
    with pytest.raises(cablerel.CablerelError, match="needs an asset register"):
        analysed([["failed"], *rows], budget=1e6)


def test_a_window_that_the_record_does_not_fill_is_warned_of(network):
    assert any("Almost no faults" in caveat for caveat in analysed(*network, start=2002).caveats)
