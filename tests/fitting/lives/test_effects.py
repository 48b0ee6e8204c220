"""Hazard ratios, against peers and closed forms, and the factors that have none."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from cablerel import CablerelError, NoEstimateError, fit_weibull, fit_weibull_effects
from tests.fitting.lives.cases import with_factors

peers = pytest.importorskip("tests.fitting.lives.peers")


@pytest.fixture
def data():
    return with_factors(np.random.default_rng(5), 500)


def by_label(fit):
    return {effect.label: effect for effect in fit.effects}


@pytest.mark.parametrize("peer", [peers.lifelines_effects, peers.surpyval_effects])
def test_ratios_agree_with_the_peers(data, peer):
    counts = np.random.default_rng(1).integers(1, 4, 500)
    fit = fit_weibull_effects(**data, counts=counts)
    columns = peers.dummies(data["factors"])
    theirs, height = peer(data["ages"], data["failed"], columns, data["entry_ages"], counts)
    ours = [by_label(fit)[label].hazard_ratio for label in ("load", "maker: B", "maker: C")]
    assert fit.log_likelihood == approx(height, abs=1e-3)
    assert [fit.beta, *ours] == approx(theirs, rel=1e-4) or fit.log_likelihood > height


def test_inspections_limits_and_the_law_of_an_item_agree_with_lifelines(data):
    lower = np.where(data["failed"], data["ages"] // 5 * 5, data["ages"])
    upper = np.where(data["failed"], lower + 5, np.inf)
    fit = fit_weibull_effects(lower, None, pd.DataFrame(data["factors"]), upper_ages=upper)
    frame = peers.dummies(data["factors"]).assign(lower=lower + 1e-12, upper=upper)
    peer = peers.lifelines.WeibullAFTFitter().fit_interval_censoring(frame, "lower", "upper")
    assert fit.log_likelihood == approx(peer.log_likelihood_, abs=1e-4)
    places = [("lambda_", "load"), ("rho_", "Intercept")]
    (b, ln_beta), covariance = peer.params_[places], peer.variance_matrix_.loc[places, places]
    slopes = -np.exp(ln_beta) * np.array([1, b])  # of the ratio's logarithm, −beta · b
    margin = stats.norm.ppf(0.95) * np.sqrt(slopes @ covariance.to_numpy() @ slopes)
    load = by_label(fit)["load"]
    assert (load.lower, load.upper) == approx(np.exp(slopes[1] + [-margin, margin]), rel=1e-3)
    item = pd.DataFrame({"load": [0.8], "maker_B": [1.0], "maker_C": [0.0]})
    law = fit.fit_for({"Maker": "b", "load": 0.8})
    assert law.model.quantile(0.5) == approx(peer.predict_median(item).iloc[0], rel=1e-3)


def test_two_like_groups_have_a_ratio_of_1_and_the_law_of_either(data):
    lives = {name: np.tile(data[name], 2) for name in ("ages", "failed", "entry_ages")}
    fit = fit_weibull_effects(
        **lives, factors={"kv": np.repeat([11, 33], 500)}, baselines={"kv": 33}
    )
    effect, pooled = by_label(fit)["kv: 11"], fit_weibull(**lives)
    margin = stats.norm.ppf(0.95) * np.sqrt(2 / data["failed"].sum())
    assert (effect.hazard_ratio, effect.upper, effect.p_value) == approx((1, np.exp(margin), 1))
    law = fit.fit_for({"kv": 11})
    assert (law.model.beta, law.model.eta) == approx((pooled.model.beta, pooled.model.eta))
    assert law.limits()["beta"] == approx(pooled.limits()["beta"])


def test_a_category_with_no_failures_is_named_and_gets_poissons_upper_limit(data):
    maker = data["factors"]["maker"]
    quiet = (maker == "C") & ~data["failed"]
    data["factors"] = {"maker": np.where(quiet, "D", maker)}
    fit = fit_weibull_effects(**data)
    effect, rise = by_label(fit)["maker: D"], fit.fit_for({"maker": "A"}).model.cumulative_hazard
    due = (rise(data["ages"]) - rise(data["entry_ages"]))[quiet].sum()
    assert (effect.hazard_ratio, effect.upper) == approx((0, stats.chi2.ppf(0.95, 2) / 2 / due))
    assert "'D' has no failures" in effect.note
    with pytest.raises(NoEstimateError, match="'D' of 'maker' has no failures"):
        fit.fit_for({"maker": "D"})


@pytest.mark.parametrize(
    ("third", "message"),
    [
        (lambda d: 1990 - 3 * d["factors"]["load"], "factors 'load' and 'x' are collinear"),
        (lambda d: np.where(d["factors"]["maker"] == "B", "n", "s"), "'maker' and 'x' are collin"),
        (lambda d: np.full(500, 11.0), "'x' is the same in every row"),
        (lambda d: ["XLPE", " xlpe"] * 250, "'x' is the same in every row"),
        (lambda d: ~d["failed"] & (np.arange(500) < 90), "effect of 'x' has no finite estimate"),
        (lambda d: [*range(499), "n/a"], "'x', row 500: 'n/a' stands among numbers"),
        (lambda d: ["a", "b", None, "a"] * 125, "'x', row 3: the cell is empty"),
        (lambda d: pd.Series([1.0, np.nan] * 250), "'x', row 2: nan is not a finite number"),
        (lambda d: [f"id{row}" for row in range(500)], "Leave out any column of ids"),
        (lambda d: [1, 2], "'x' has 2 rows"),
    ],
)
def test_a_factor_that_cannot_be_measured_is_named(data, third, message):
    data["factors"]["x"] = third(data)
    with pytest.raises(CablerelError, match=message):
        fit_weibull_effects(**data)


def test_one_quiet_row_among_many_is_no_effect():
    data = with_factors(np.random.default_rng(5), 100_000)
    data["factors"]["x"] = np.arange(100_000) == np.argmin(data["failed"])
    with pytest.raises(NoEstimateError, match="effect of 'x' has no finite estimate"):
        fit_weibull_effects(**data)


def test_near_collinearity_and_extrapolation_are_noted(data):
    data["factors"]["amps"] = 300 * data["factors"]["load"] + np.arange(500) % 20
    fit = fit_weibull_effects(**data)
    assert by_label(fit)["amps"].note == "Nearly collinear with 'load'."
    assert not by_label(fit)["maker: B"].note
    assert "'load' is outside" in fit.fit_for({"maker": "A", "load": 1.2, "amps": 200}).notes[0]


def test_the_unit_and_the_origin_of_a_number_do_not_matter(data):
    plain = by_label(fit_weibull_effects(**data))["load"]
    data["factors"]["load"] = 40_000 + 1000 * data["factors"]["load"]
    scaled = by_label(fit_weibull_effects(**data))["load"]
    assert (scaled.hazard_ratio**1000, scaled.p_value) == approx(
        (plain.hazard_ratio, plain.p_value)
    )
