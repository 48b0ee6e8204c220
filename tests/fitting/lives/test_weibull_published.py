"""Weibull fits against published values. "Check" values were computed apart from this package."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from cablerel.fitting.lives.ranks import weibull_plot
from cablerel.fitting.lives.weibull import fit_weibull
from tests.fitting.lives.cases import tang_joints, tang_table


@pytest.fixture
def reference(shared_data):
    return lambda name: pd.read_csv(shared_data(f"reference/{name}.csv"), encoding="utf-8")


def assert_law(fit, beta, eta):
    """To the digits shown, give or take a unit of the last."""
    for value, shown in ((fit.model.beta, beta), (fit.model.eta, eta)):
        assert value == approx(float(shown), abs=10.0 ** -len(shown.partition(".")[2]))


@pytest.mark.parametrize(
    ("method", "beta", "eta"),
    [
        ("rry", "0.559606", "3383045"),
        ("rrx", "0.576224", "2630903"),
        ("mle", "0.652304", "1246011"),
    ],
)
def test_tangs_joints_give_the_check_values(method, beta, eta):
    fit = fit_weibull(**tang_joints(), method=method)
    assert_law(fit, beta, eta)
    assert (fit.faults, fit.suspensions) == (16, 1060)
    assert fit.adjusted_r_squared == (None if method == "mle" else approx(0.96910, abs=5e-6))


def test_tangs_failures_alone_give_the_papers_second_fit():
    fit = fit_weibull(tang_table("table-1").age_days, method="rry")
    assert_law(fit, "0.586786", "1384.78")  # the paper prints 0.587 and 1384
    assert fit.adjusted_r_squared == approx(0.96131, abs=5e-6)


def test_tangs_two_failures_at_age_0_are_ranked_as_he_ranks_them():
    joints = tang_joints()
    fit = fit_weibull(
        **{**joints, "failed": joints["failed"] | (joints["ages"] == 0)}, method="rry"
    )
    assert_law(fit, "0.559606", "3383045")
    assert fit.notes == ("Rows 1, 2: a failure at age 0 counts as a suspension.",)


def test_tangs_joints_watched_only_from_2004_agree_with_lifelines():
    lifelines = pytest.importorskip("lifelines")
    joints, opens = tang_joints(), pd.Timestamp("2004-01-01")
    entry = joints["ages"] - (pd.Timestamp("2011-12-01") - opens).days
    entry[joints["failed"]] = (
        opens - pd.to_datetime(tang_table("table-1").commissioned)
    ).dt.days.array
    fit = fit_weibull(**joints, entry_ages=entry.clip(lower=0))
    rows = pd.DataFrame({**joints, "entry": entry.clip(lower=0)}).query("ages > 0")
    peer = lifelines.WeibullFitter().fit(
        rows.ages / 1000, rows.failed, entry=rows.entry / 1000, weights=rows.counts
    )
    assert (fit.model.beta, fit.model.eta) == approx((peer.rho_, 1000 * peer.lambda_), rel=1e-3)
    assert_law(fit, "0.629", "931602")  # as the docs quote it


def test_abernethys_bearing_cages(reference):
    data = reference("weibull_bearing_cage")
    fit = fit_weibull(data.time, data.event, counts=data["count"])
    assert_law(fit, "2.035319", "11792.18")
    assert fit.log_likelihood == approx(-76.436896, abs=5e-7)
    assert fit.limits(0.95)["beta"] == approx((1.0721, 3.8639), abs=5e-5)


def test_nelsons_generator_fans(reference):
    data = reference("weibull_generator_fan")
    fit = fit_weibull(data.time, data.event)
    assert_law(fit, "1.058446", "26296.85")
    assert fit.limits(0.95)["beta"] == approx((0.6441, 1.7394), abs=5e-5)


def test_oconnors_shock_absorbers(reference):
    data = reference("weibull_shock_absorber")
    assert_law(fit_weibull(data.time, data.event), "3.160470", "27718.72")
    assert_law(fit_weibull(data.time, data.event, method="rrx"), "2.753265", "28554.80")


def test_nelsons_parts_cracked_between_inspections(reference):
    data = reference("weibull_part_cracking_interval")
    fit = fit_weibull(data.lower, upper_ages=data.upper, counts=data["count"])
    assert_law(fit, "1.485367", "71.69041")


def test_abernethys_rivets_have_his_adjusted_ranks(reference):
    data = reference("rank_regression_rivets")
    ranks = weibull_plot(data.time, data.event).adjusted_ranks
    assert ranks == approx(np.array([1.125, 2.4375, 3.75, 5.0625, 6.375]))


def test_meeker_and_escobars_alloy_has_three_parameters(reference):
    data = reference("weibull3_alloy_t7987")
    fit = fit_weibull(data.time, data.event, gamma="fit")
    assert_law(fit, "1.320151", "93.26415")
    assert fit.model.gamma == approx(92.99275, abs=5e-6)


def test_rtes_simulated_transformers_need_their_entry_ages(reference):
    data = reference("ltrc_power_transformer")
    assert_law(fit_weibull(data.time, data.event, entry_ages=data.entry), "3.465972", "81.44324")
    assert fit_weibull(data.time, data.event).model.beta == approx(4.1191, abs=5e-5)
