import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from cablerel.basics.errors import CablerelError, NoEstimateError
from cablerel.fitting.rates.hazard_fit import compare_laws, fit_hazard
from cablerel.models.laws import LinearHazard, WearShock, Weibull

AGES = np.arange(36) + 0.5
EXPOSURE = np.linspace(900, 150, 36)
REASM = Weibull(1.573, 2.138)
REASP_LINE = LinearHazard(1.046, 0.149140)
CLOSED_FITS = [
    ("weibull", "mle"),
    ("weibull", "regression"),
    ("weibull", "log_regression"),
    ("linear", "mle"),
    ("linear", "regression"),
    ("constant", "mle"),
]


def draw(model, seed, exposure=EXPOSURE):
    return np.random.default_rng(seed).poisson(model.hazard(AGES) * exposure / 100)


def fit_cable(faults, *arguments, **options):
    return fit_hazard(AGES, faults, EXPOSURE, "cable", *arguments, **options)


@pytest.mark.parametrize("method", ["mle", "regression", "log_regression"])
@pytest.mark.parametrize(
    ("a", "beta", "eta", "rates", "eta_of_1_km"),
    [
        (0.476022, 1.573, 2.138, [1.780847, 2.649213, 3.941005], 39.9451),
        (0.555857, 1.66, 1.933, [2.540757, 4.014607, 6.343410], 30.9778),
    ],
    ids=["REASM", "REASP"],
)
def test_sikoras_power_curves_give_his_parameters(method, a, beta, eta, rates, eta_of_1_km):
    model = fit_cable(a * AGES ** (beta - 1) * EXPOSURE / 100, "power", method).model
    assert [model.beta, model.eta, model.reference_km] == approx([beta, eta, 100], rel=1e-6)
    assert model.hazard([10, 20, 40]) == approx(rates, rel=2e-6)
    assert model.adjust(length_km=1).eta == approx(eta_of_1_km, abs=1e-4)


@pytest.mark.parametrize("method", ["mle", "regression"])
@pytest.mark.parametrize(("a", "b", "eta"), [(0, 0.184661, 3.291), (1.046, 0.149140, 3.662)])
def test_sikoras_lines_give_his_rayleigh_scales(method, a, b, eta):
    fit = fit_cable((a + b * AGES) * EXPOSURE / 100, "linear", method)
    assert [fit.model.intercept, fit.model.slope] == approx([a, b], abs=1e-9)
    assert fit.rayleigh_eta == approx(eta, abs=1e-5)


def test_spellemans_regression_gives_his_life_and_skips_early_faults():
    faults = Weibull(3, 50).hazard(AGES) * 1e5 + np.where(AGES < 4, 80, 0)
    fit = fit_hazard(AGES, faults, np.full(36, 1e5), "joint", method="log_regression", from_age=4)
    assert [fit.model.mean(), fit.model.deviation()] == approx([44.648976, 16.227514], abs=1e-6)
    assert (fit.bins, fit.model.component, fit.correlation) == (32, "joint", approx(1))


@pytest.mark.parametrize("method", ["mle", "regression"])
@pytest.mark.parametrize("values", [(0.89, 10, 39), (0.872, 13, 40), (0.7, 2, 45)])
@pytest.mark.parametrize(("component", "factor"), [("joint", 1), ("cable", 70)])
def test_wear_shock_curves_are_recovered(method, values, component, factor):
    faults = WearShock(*values).hazard(AGES) * EXPOSURE * (0.7 if component == "cable" else 1)
    fit = fit_hazard(AGES, faults, EXPOSURE, component, "wear_shock", method)
    law = fit.model
    found = [law.wear_share, law.shock_life, law.wear_life, law.hazard_factor]
    assert found == approx([*values, factor], rel=1e-4)
    assert fit.largest_deviation < 1e-6


def test_wear_shock_likelihood_is_as_high_as_a_global_search_finds():
    faults = np.random.default_rng(5).poisson(WearShock(0.8, 4, 40).hazard(AGES) * EXPOSURE)

    def misfit(values):
        return -stats.poisson.logpmf(faults, WearShock(*values).hazard(AGES) * EXPOSURE).sum()

    bounds = [(0.01, 1), (0.1, 200), (36, 200)]
    search = optimize.differential_evolution(misfit, bounds, seed=1, tol=1e-8)
    fit = fit_hazard(AGES, faults, EXPOSURE, "joint", "wear_shock")
    assert fit.log_likelihood == approx(-search.fun, abs=1e-5)


@pytest.mark.parametrize(("law", "kind"), [("weibull", Weibull), ("linear", LinearHazard)])
def test_likelihood_fits_agree_with_a_direct_search(law, kind):
    faults = draw(REASP_LINE, 1)

    def misfit(logs):
        expected = kind(*np.exp(logs)).hazard(AGES) * EXPOSURE / 100
        return -stats.poisson.logpmf(faults, expected).sum()

    search = optimize.minimize(misfit, [0, 0], method="Nelder-Mead", tol=1e-10)
    fit = fit_cable(faults, law)
    assert fit.model.hazard(AGES) == approx(kind(*np.exp(search.x)).hazard(AGES), rel=1e-6)
    assert [fit.log_likelihood, fit.aic] == approx([-search.fun, 2 * search.fun + 4])


def test_regressions_agree_with_scipy_and_numpy():
    faults = draw(REASP_LINE, 2)
    rates = 100 * faults / EXPOSURE
    (a, b), _ = optimize.curve_fit(
        lambda t, a, b: a * t**b, AGES, rates, sigma=EXPOSURE**-0.5, ftol=1e-14
    )
    power = fit_cable(faults, "weibull", "regression")
    assert power.model.hazard(AGES) == approx(a * AGES**b, rel=1e-5)
    assert power.largest_deviation == approx(np.abs(a * AGES**b / rates - 1).max(), rel=1e-4)
    line = fit_cable(faults, "linear", "regression").model
    assert [line.slope, line.intercept] == approx(np.polyfit(AGES, rates, 1, w=EXPOSURE**0.5))
    logs = stats.linregress(np.log(AGES), np.log(rates))
    fit = fit_cable(faults, "weibull", "log_regression")
    assert [fit.model.beta - 1, fit.correlation] == approx([logs.slope, logs.rvalue])


def test_a_negative_intercept_is_refitted_through_the_origin_unweighted():
    rates = 0.01 * AGES**2
    fit = fit_cable(rates * EXPOSURE / 100, "linear", "regression")
    assert [fit.model.intercept, fit.model.slope] == approx([0, rates @ AGES / (AGES @ AGES)])
    assert "through the origin, unweighted" in fit.note


@pytest.mark.parametrize("method", ["mle", "regression"])
def test_falling_rates_hold_the_slope_at_0_and_say_so(method):
    fit = fit_hazard([1, 2, 3], [30, 20, 10], [100, 100, 100], "cable", "linear", method)
    assert (fit.model.intercept, fit.model.slope, fit.rayleigh_eta) == (approx(20), 0, None)
    assert "slope is held at 0" in fit.note


def test_a_regression_of_logs_tells_of_the_bins_that_it_cannot_use():
    fit = fit_hazard([1, 2, 3, 4], [0, 2, 3, 4], [100] * 4, "cable", method="log_regression")
    assert fit.model.beta == approx(2)
    assert "1 left out" in fit.note and not fit.limits


@pytest.mark.parametrize("method", ["mle", "regression"])
def test_bin_width_removes_the_bias_of_wide_bins(method):
    edges = np.arange(0, 45, 5)
    faults = np.diff(Weibull(0.5, 3).cumulative_hazard(edges)) / 5 * 1000
    data = edges[1:] - 2.5, faults, np.full(8, 1000), "joint", "weibull", method
    assert fit_hazard(*data, bin_width=5).model.beta == approx(0.5)
    assert fit_hazard(*data).model.beta < 0.4


def test_placed_share_scales_the_rate_and_leaves_betas_limits():
    faults = draw(REASM, 3)
    plain, corrected = fit_cable(faults), fit_cable(faults, placed_share=0.36)
    assert corrected.model.hazard(AGES) == approx(plain.model.hazard(AGES) / 0.36)
    assert corrected.limits["beta"] == approx(plain.limits["beta"])
    assert corrected.exposure == approx(EXPOSURE.sum())


def test_the_constant_law_has_the_chi_squared_limits():
    fit = fit_hazard([5, 15], [5, 7], [400, 450], "cable", "constant")
    assert fit.limits["intercept"] == approx((0.814613, 2.287361), abs=5e-7)


def test_age_0_passes_only_where_the_power_law_can_take_it():
    assert fit_hazard([0, 1, 2], [0, 3, 6], [100] * 3, "cable").model.beta == approx(2)
    for faults in ([6, 3, 1], [4, 5, 0]):
        with pytest.raises(CablerelError, match="ages, row 3: 0 is an age .* middle of each bin"):
            fit_hazard([2, 1, 0], faults, [100] * 3, "cable")


@pytest.mark.parametrize(
    ("faults", "options", "error", "message"),
    [
        ([0, 0, 0], {}, NoEstimateError, "no faults"),
        ([5, 0, 0], {}, NoEstimateError, "crowd at the start"),
        ([0, 0, 5], {}, NoEstimateError, "crowd at the end"),
        ([0, 0, 5], {"method": "regression"}, NoEstimateError, "Use the method mle"),
        ([0, 5, 0], {"method": "log_regression"}, NoEstimateError, "faults at two ages"),
        ([1, 2, 3], {"law": "wear_shock"}, NoEstimateError, "4 ages or more"),
        ([1, 2, 3], {"from_age": 9}, CablerelError, "from 1 to 3"),
        ([1, 2, 3], {"bin_width": 5}, CablerelError, "row 1: 1 is not the middle"),
        ([1, 2, 3], {"law": "linear", "method": "log_regression"}, CablerelError, "weibull law"),
    ],
)
def test_what_has_no_answer_is_refused_with_the_reason(faults, options, error, message):
    with pytest.raises(error, match=message):
        fit_hazard([1, 2, 3], faults, [100] * 3, "cable", **options)


@pytest.mark.parametrize(
    ("law", "truth"),
    [
        ("weibull", Weibull(3.5, 12)),
        ("linear", LinearHazard(3, 0.3)),
        ("wear_shock", WearShock(0.7, 2, 40, hazard_factor=100)),
    ],
)
def test_the_comparison_picks_the_law_that_made_the_data(law, truth):
    compared = compare_laws(AGES, draw(truth, 4, 20 * EXPOSURE), 20 * EXPOSURE, "cable")
    assert [row.law for row in compared if row.delta_aic == 0] == [law]
    assert compared[0].fit.fit_p_value < 1e-6


def test_a_law_with_no_estimate_keeps_its_row_in_the_comparison():
    compared = compare_laws([1, 2, 3], [5, 0, 0], [100] * 3, "cable")
    assert [row.fit is None for row in compared] == [False, True, False, True]
    assert "crowd at the start" in compared[1].note


@pytest.mark.parametrize(("law", "method"), CLOSED_FITS)
@given(seed=st.integers(0, 999), unit=st.sampled_from([1 / 100, 12, 365.25, 8766]))
def test_unit_row_order_and_split_rows_change_nothing(law, method, seed, unit):
    faults = draw(REASP_LINE, seed)
    fit = fit_cable(faults, law, method)
    order = np.random.default_rng(seed).permutation(72)
    ages, exposure = np.tile(AGES * unit, 2), np.tile(EXPOSURE * unit / 2, 2)
    halves = np.append(faults // 2, faults - faults // 2)
    other = fit_hazard(ages[order], halves[order], exposure[order], "cable", law, method)
    assert other.model.hazard(AGES * unit) * unit == approx(fit.model.hazard(AGES))
    assert [other.aic, other.fit_p_value] == approx([fit.aic, fit.fit_p_value])
    if "beta" in fit.limits:
        assert other.limits["beta"] == approx(fit.limits["beta"])


def test_a_change_of_unit_leaves_the_wear_shock_fit():
    faults = draw(WearShock(0.7, 2, 45, hazard_factor=100), 6)
    years = fit_cable(faults, "wear_shock").model
    days = fit_hazard(AGES * 365.25, faults, EXPOSURE * 365.25, "cable", "wear_shock").model
    assert days.hazard(AGES * 365.25) * 365.25 == approx(years.hazard(AGES), rel=1e-4)


@pytest.mark.parametrize(("law", "method"), CLOSED_FITS)
def test_limits_cover_the_truth_about_90_percent_of_the_time(law, method):
    truth = {"weibull": REASM, "linear": REASP_LINE, "constant": LinearHazard(4.85, 0)}[law]
    exposure = EXPOSURE * (10 if method == "log_regression" else 1)  # it needs full bins
    fits = [
        fit_hazard(AGES, draw(truth, seed, exposure), exposure, "cable", law, method)
        for seed in range(300)
    ]
    for name in fits[0].limits or pytest.fail("no limits"):
        limits = np.array([fit.limits[name] for fit in fits])
        value = getattr(truth, name)
        assert 0.85 <= np.mean((limits[:, 0] <= value) & (value <= limits[:, 1])) <= 0.95
