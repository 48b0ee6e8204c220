"""Fits by the lognormal law and by laws of two parts, against peers and independent searches."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, special, stats

import cablerel as cr
from cablerel.models.parameters import parameters_of
from tests.fitting.lives.cases import TRUTHS, drawn, hard_case

peers = pytest.importorskip("tests.fitting.lives.peers")

PUBLISHED = "weibull_bearing_cage weibull_generator_fan weibull_shock_absorber weibull3_alloy_t7987"
PUBLISHED = [*PUBLISHED.split(), "ltrc_power_transformer"]
TWO_PARTS = list(TRUTHS)[1:]


def published(shared_data, name):
    table = pd.read_csv(shared_data(f"reference/{name}.csv"))
    columns = {"ages": "time", "failed": "event", "counts": "count", "entry_ages": "entry"}
    return {name: table[column].to_numpy() for name, column in columns.items() if column in table}


def seeded(law, entry, rows=600):
    random = np.random.default_rng(3)
    return drawn(random, TRUTHS[law], rows, 50, entry) | {"counts": random.integers(1, 3, rows)}


def values(fit):
    return [v for label, v in parameters_of(fit.model).items() if label != "hazard_factor"]


def height(model, ages, failed, counts=1, entry_ages=0.0, upper_ages=None):
    """log L from the model's own H and h, which share no code with the fit."""
    rise, exact = model.cumulative_hazard, failed & (upper_ages is None)
    with np.errstate(all="ignore"):
        terms = rise(entry_ages) - rise(ages) + np.where(exact, np.log(model.hazard(ages)), 0)
        if upper_ages is not None:
            within = rise(ages) - rise(np.where(failed, upper_ages, ages))
            terms += np.where(failed, np.log(-np.expm1(within)), 0)
    return float(np.sum(counts * terms))


def law_at(law, at):
    (a, b), (s, t) = np.exp(at[0:4:2]), np.exp(at[1:4:2])
    weights = special.expit([at[-1], -at[-1]])
    if law == "normal_mix":
        return cr.NormalMix([a, b], [a * s, b * t], weights)
    if law == "weibull_mix":
        return cr.WeibullMix([1 / s, 1 / t], [a, b], weights)
    return cr.CompetingWeibull([1 / s, 1 / t], [a, b])


@pytest.mark.parametrize("peer", [peers.surpyval_lognormal, peers.lifelines_lognormal])
@pytest.mark.parametrize("case", [*PUBLISHED, 0, 25])
def test_lognormal_agrees_with_the_peers(case, peer, shared_data):
    data = published(shared_data, case) if case in PUBLISHED else seeded("lognormal", case)
    fit, (theirs, their_height) = cr.fit_life(**data), peer(**data)
    assert fit.log_likelihood == approx(their_height, abs=1e-3)
    assert values(fit) == approx(theirs, rel=1e-4) or fit.log_likelihood > their_height


@pytest.mark.parametrize("entry", [0, 15])
@pytest.mark.parametrize("law", TWO_PARTS)
def test_two_parts_agree_with_a_peer(law, entry):
    data = seeded(law, entry)
    fit = cr.fit_life(**data, law=law)
    theirs, their_height = (
        peers.surpyval_mixture(law, **data) if "mix" in law else peers.lifelines_competing(**data)
    )
    assert fit.supported and fit.log_likelihood == approx(height(fit.model, **data), abs=1e-6)
    assert values(fit) == approx(theirs, rel=1e-4) or fit.log_likelihood > their_height


@pytest.mark.parametrize("law", ["normal_mix", "weibull_mix"])
@pytest.mark.parametrize("name", PUBLISHED)
def test_mixtures_are_as_likely_as_surpyvals_on_the_published_sets(name, law, shared_data):
    data = published(shared_data, name)
    theirs, their_height = peers.surpyval_mixture(law, **data)
    assert cr.fit_life(**data, law=law).log_likelihood > their_height - 1e-6, theirs


@pytest.mark.parametrize("seed", range(12))
def test_no_start_of_scipys_finds_two_parts_that_we_miss(seed):
    """Spreads are bounded, to keep SciPy off the spikes. tests/studies tries 300 starts a case."""
    law, data = hard_case(seed)
    random, logs = np.random.default_rng(seed), np.log(data["ages"][data["failed"]] + 0.5)
    single = cr.fit_life(**data, law="normal" if law == "normal_mix" else "weibull")

    def depth(at):
        return min(np.nan_to_num(-height(law_at(law, at), **data), nan=1e9), 1e9)

    bounds = [(-1, 9), (-3.5, 1.5)] * 2 + [(-6, 6)] * ("mix" in law)
    best = -np.inf
    for _ in range(4):
        start = [*random.choice(logs, 1), random.uniform(-2.5, 0), 4, random.uniform(-2, 0), -1]
        best = max(best, -optimize.minimize(depth, start[: len(bounds)], bounds=bounds).fun)
    try:
        fit = cr.fit_life(**data, law=law)
    except cr.NoEstimateError as error:
        assert "do not support two parts" in str(error) and best < single.log_likelihood + 8
        return
    assert fit.log_likelihood == approx(height(fit.model, **data), abs=1e-6)
    assert fit.log_likelihood > best - 1e-4 or (
        not fit.supported and best < single.log_likelihood + 8
    )


@pytest.mark.parametrize("law", TRUTHS)
def test_the_fit_ignores_order_units_and_grouping(law):
    data = seeded(law, 10, rows=400)
    fit = cr.fit_life(**data, law=law)
    assert values(cr.fit_life(**data, law=law)) == values(fit)
    rows = np.random.default_rng(0).permutation(np.repeat(np.arange(400), data["counts"]))
    days = {name: data[name][rows] * 365 for name in ("ages", "entry_ages")}
    again = cr.fit_life(**days, failed=data["failed"][rows], law=law)
    assert values(again) == approx(
        list(parameters_of(fit.model.adjust(life_factor=365)).values())[: len(values(fit))], 1e-5
    )


@pytest.mark.parametrize("law", TRUTHS)
def test_a_large_sample_is_fitted_on_all_its_rows(law):
    data = drawn(np.random.default_rng(1), TRUTHS[law], 20_000, 40, 10)
    fit = cr.fit_life(**data, law=law)
    assert fit.log_likelihood == approx(height(fit.model, **data), abs=1e-6)
    assert fit.log_likelihood > height(TRUTHS[law], **data)
    wald, exact = (fit.quantile_limits(0.3, kind=kind) for kind in ("wald", "likelihood"))
    assert exact == approx(wald, rel=2e-3)


def test_a_tie_does_not_become_a_part():
    data = seeded("normal_mix", 0) | {"counts": None}
    data["ages"][:8], data["failed"][:8] = 41.0, True
    assert min(cr.fit_life(**data, law="normal_mix").model.deviations) > 3


def test_two_narrow_parts_far_apart_are_found():
    ages = np.concatenate([stats.norm(m, 0.3).ppf(np.arange(1, 9) / 9) for m in (10, 60)])
    fit = cr.fit_life(ages, law="normal_mix")
    assert fit.supported and fit.model.means == approx([10, 60])
    assert fit.model.deviations == approx([ages[:8].std()] * 2)


@pytest.mark.parametrize("law", TWO_PARTS)
def test_lives_of_one_part_are_said_not_to_support_two(law):
    truth = cr.NormalMix([50], [10]) if law == "normal_mix" else cr.Weibull(2, 50)
    for seed in range(5):
        try:
            fit = cr.fit_life(**drawn(np.random.default_rng(seed), truth, 200, 70), law=law)
            said = "" if fit.supported else fit.notes[0]
        except cr.NoEstimateError as error:
            said = str(error)
        assert "do not support two parts" in said


def test_a_part_that_has_not_begun_to_fail_is_not_given_a_life():
    ages = [*cr.Weibull(3, 5).quantile(np.arange(1, 41) / 41), 30]
    with pytest.raises(cr.NoEstimateError, match="whose life they cannot measure"):
        cr.fit_life(ages, [1] * 40 + [0], counts=[1] * 40 + [500], law="weibull_mix")


@pytest.mark.parametrize("law", ["lognormal", "normal", *TWO_PARTS, "best"])
@pytest.mark.parametrize(("ages", "failed"), [([5, 6], [0, 0]), ([7] * 9, None), ([2, 7], [0, 1])])
def test_data_with_no_estimate_are_refused(law, ages, failed):
    with pytest.raises(cr.NoEstimateError):
        cr.fit_life(ages, failed, law=law)


@pytest.mark.parametrize("kind", ["wald", "likelihood"])
def test_the_weibull_law_and_its_limits_are_those_of_fit_weibull(kind):
    lives = {"ages": [0, 0, 22, 31, 40, 45], "failed": [1, 1, 1, 1, 1, 0]}
    lives |= {"entry_ages": [3, 0, 2, 4, 6, 0], "upper_ages": [15, 15, None, 35, None, None]}
    ours, other = cr.fit_life(**lives, law="weibull"), cr.fit_weibull(**lives)
    assert ours.covariance == approx(other.covariance, rel=1e-3)
    for name in ("beta", "eta"):
        assert ours.limits(kind=kind)[name] == approx(other.limits(kind=kind)[name], rel=1e-3)
    for method, at in (("quantile_limits", 0.1), ("cdf_limits", 20)):
        found, expected = (getattr(fit, method)(at, kind=kind) for fit in (ours, other))
        assert found == approx(expected, rel=1e-3)


def test_lognormal_limits_of_complete_data_have_their_closed_forms():
    logs = np.random.default_rng(2).normal(3, 0.6, 12)
    fit, z = cr.fit_life(np.exp(logs)), stats.norm.ppf(0.95)
    for kind, reach in (("wald", z / 12**0.5), (None, np.expm1(z * z / 12) ** 0.5)):
        expected = np.exp(logs.mean() + np.array([-1, 1]) * reach * logs.std())
        assert fit.limits(kind=kind)["median"] == approx(expected, rel=1e-5)
        assert fit.quantile_limits(0.5, kind=kind) == approx(expected, rel=1e-5)


def test_a_mixtures_likelihood_limit_is_where_scipys_profile_meets_the_cut():
    data = seeded("weibull_mix", 10, rows=200)
    fit = cr.fit_life(**data, law="weibull_mix")
    (b1, b2), (e1, e2) = np.log(fit.model.betas), np.log(fit.model.etas)
    for weight in fit.limits()["weight_1"]:
        found = optimize.minimize(
            lambda at, w=weight: -height(law_at("weibull_mix", [*at, special.logit(w)]), **data),
            [e1, -b1, e2, -b2],
        )
        assert fit.log_likelihood + found.fun == approx(stats.chi2.ppf(0.9, 1) / 2, abs=1e-4)


@pytest.mark.parametrize("law", TRUTHS)
def test_the_comparison_prefers_the_law_that_made_the_data(law):
    data = drawn(np.random.default_rng(4), TRUTHS[law], 3000, 70)
    (preferred,) = [each for each in cr.compare_lives(**data) if each.preferred]
    assert preferred.law == law and preferred.note.startswith("Prefer this law")
    assert cr.fit_life(**data, law="best").model == preferred.fit.model


@pytest.mark.parametrize("law", TWO_PARTS)
def test_many_rows_of_whole_years_give_the_fit_of_their_counts(law):
    data = drawn(np.random.default_rng(2), TRUTHS[law], 20_000, 60)
    rows = np.column_stack([np.ceil(data["ages"]), data["failed"]])
    distinct, counts = np.unique(rows, axis=0, return_counts=True)
    grouped = cr.fit_life(*distinct.T, counts=counts, law=law)
    assert values(cr.fit_life(*rows.T, law=law)) == approx(values(grouped), rel=1e-6)


@pytest.mark.parametrize("law", TWO_PARTS)
def test_a_default_age_in_many_rows_does_not_become_a_part(law):
    data = drawn(np.random.default_rng(2), TRUTHS[law], 8000, 60)
    for start, age in enumerate((20, 30, 40)):
        data["ages"][start:300:3], data["failed"][start:300:3] = age, True
    fit = cr.fit_life(**data, law=law)
    assert fit.model.cdf([25, 35, 45]) == approx(TRUTHS[law].cdf([25, 35, 45]), abs=0.04)
    assert fit.model.density([20, 30, 40]).max() < 0.1
