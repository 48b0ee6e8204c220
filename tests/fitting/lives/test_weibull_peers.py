"""Fits to seeded synthetic data, against SurPyval, lifelines and SciPy."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from cablerel.fitting.lives.kaplan_meier import kaplan_meier
from cablerel.fitting.lives.weibull import fit_weibull
from tests.fitting.lives.cases import inspected, synthetic

lifelines = pytest.importorskip("lifelines")
surpyval = pytest.importorskip("surpyval")


def law(fit):
    return fit.model.beta, fit.model.eta


def surpyval_fit(data, **options):
    censored = (~data["failed"]).astype(int)
    return surpyval.Weibull.fit(data["ages"], c=censored, tl=data["entry_ages"], **options)


@pytest.mark.parametrize(("seed", "beta"), list(enumerate([0.6, 1, 1.8, 3, 6])))
def test_censored_and_truncated_fits_and_their_wald_limits(seed, beta):
    random = np.random.default_rng(seed)
    data, counts = synthetic(random, 300, beta, oldest_entry=30), random.integers(1, 4, 300)
    fit, peer = fit_weibull(**data, counts=counts), surpyval_fit(data, n=counts)
    assert law(fit) == approx((peer.beta, peer.alpha), rel=1e-4)
    assert fit.limits()["beta"] == approx(peer.param_cb("beta", alpha_ci=0.1), rel=1e-4)
    assert fit.limits()["eta"] == approx(peer.param_cb("alpha", alpha_ci=0.1), rel=1e-4)


def test_likelihood_limits_and_those_on_a_b_life_and_a_probability():
    data = synthetic(np.random.default_rng(5), 60, oldest_entry=20)
    fit, peer = fit_weibull(**data), surpyval_fit(data)
    for ours, theirs in (("beta", "beta"), ("eta", "alpha")):
        expected = peer.param_cb(theirs, alpha_ci=0.1, method="lr")
        assert fit.limits(kind="likelihood")[ours] == approx(expected, rel=1e-4)
    for ours, theirs in (("wald", "wald"), ("likelihood", "lr")):
        life = peer.quantile_cb(0.1, alpha_ci=0.1, method=theirs)
        assert np.array(fit.quantile_limits(0.1, kind=ours)) == approx(np.ravel(life), rel=1e-4)
        share = peer.cb(30, on="ff", alpha_ci=0.1, method=theirs)
        assert np.array(fit.cdf_limits(30, kind=ours)) == approx(np.ravel(share), rel=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_exact_left_right_and_interval_censored_rows_with_late_entry(seed):
    random = np.random.default_rng(seed)
    seen, exact = inspected(random, 150), synthetic(random, 60, oldest_entry=20)
    lower = np.concatenate([seen["ages"], exact["ages"]])
    upper = np.concatenate([seen["upper_ages"], np.where(exact["failed"], exact["ages"], np.nan)])
    entry = np.concatenate([seen["ages"] // 20 * 5, exact["entry_ages"]])
    fit = fit_weibull(lower, upper_ages=upper, entry_ages=entry)
    codes = np.select([np.isnan(upper), upper == lower, lower == 0], [1, 0, -1], 2)
    rows = [
        [a, b] if c == 2 else b if c == -1 else a
        for a, b, c in zip(lower, upper, codes, strict=True)
    ]
    peer = surpyval.Weibull.fit(rows, c=codes, tl=entry)
    assert law(fit) == approx((peer.beta, peer.alpha), rel=1e-4)
    for ours, theirs in (("wald", "wald"), ("likelihood", "lr")):
        expected = peer.param_cb("alpha", alpha_ci=0.1, method=theirs)
        assert fit.limits(kind=ours)["eta"] == approx(expected, rel=1e-4)


def test_lifelines_finds_the_same_likelihood():
    data = synthetic(np.random.default_rng(6), 400, oldest_entry=30)
    peer = lifelines.WeibullFitter().fit(data["ages"], data["failed"], entry=data["entry_ages"])
    fit = fit_weibull(**data)
    assert law(fit) == approx((peer.rho_, peer.lambda_), rel=1e-4)
    assert fit.log_likelihood == approx(peer.log_likelihood_)


def test_three_parameters_and_their_covariance_against_scipys_density():
    ages = 20 + 30 * np.random.default_rng(7).weibull(2.5, 200)
    fit = fit_weibull(ages, gamma="fit")
    beta, gamma, eta = stats.weibull_min.fit(ages, 2.5, loc=20, scale=30)
    assert (*law(fit), fit.model.gamma) == approx((beta, eta, gamma), rel=1e-4)

    def likelihood(point):
        return stats.weibull_min.logpdf(ages, np.exp(point[0]), point[2], np.exp(point[1])).sum()

    peak, steps = np.array([*np.log(law(fit)), fit.model.gamma]), np.eye(3) * 1e-4
    corners = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    bend = [
        [sum(i * j * likelihood(peak + i * a + j * b) for i, j in corners) / 4e-8 for a in steps]
        for b in steps
    ]
    assert fit.covariance == approx(np.linalg.inv(-np.array(bend)), rel=2e-3)


def test_kaplan_meier_with_entry_ages_counts_and_ties():
    random = np.random.default_rng(8)
    data = synthetic(random, 300, oldest_entry=30)
    ages, entry = np.ceil(data["ages"]), np.floor(data["entry_ages"])
    counts = random.integers(1, 4, 300)
    curve = kaplan_meier(ages, data["failed"], counts=counts, entry_ages=entry)
    peer = lifelines.KaplanMeierFitter(alpha=0.1)
    peer.fit(ages, data["failed"], entry=entry, weights=counts)
    assert curve.survival == approx(peer.survival_function_.loc[curve.ages].to_numpy().ravel())
    limits = peer.confidence_interval_.loc[curve.ages].to_numpy()
    alive = curve.survival > 0
    assert np.column_stack([curve.lower, curve.upper])[alive] == approx(limits[alive])
