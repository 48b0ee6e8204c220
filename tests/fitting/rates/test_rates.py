import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from cablerel.basics.errors import CablerelError, NoEstimateError
from cablerel.fitting.rates.homogeneity import homogeneity
from cablerel.fitting.rates.plain import fault_rates
from cablerel.fitting.rates.rate_ratio import rate_ratio
from cablerel.fitting.scatter import scatter

AGES = np.arange(40) + 0.5
EXPOSURE = np.linspace(900, 150, 40)


def test_rates_give_the_check_values_of_spellemans_chi_squared_limits():
    rates = fault_rates([12, 0], [850, 850])
    assert rates.rate == approx([1.411765, 0], abs=5e-7)
    assert rates.lower == approx([0.814613, 0], abs=5e-7)
    assert rates.upper == approx([2.287361, 0.352439], abs=5e-7)


def test_unplaced_faults_raise_the_rate_but_limits_keep_the_real_counts_width():
    plain, corrected = fault_rates([36], [850]), fault_rates([36], [850], placed_share=0.36)
    assert corrected.rate == approx(100 * 100 / 850)
    assert corrected.upper / corrected.rate == approx(plain.upper / plain.rate)


@pytest.mark.parametrize(("mean", "most"), [(3, 0.97), (30, 0.93), (300, 0.91)])
def test_rate_limits_cover_at_least_90_percent(mean, most):
    counts = np.arange(1000)
    rates = fault_rates(counts, np.full(1000, 100))
    covered = (rates.lower <= mean) & (mean <= rates.upper)
    assert 0.9 <= stats.poisson.pmf(counts, mean)[covered].sum() <= most


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2], [10, 0]), "exposure, row 2: 0 cannot have had faults"),
        (([1, -2], [10, 10]), "faults, row 2: -2 is negative"),
        (([1], [10], 90), "confidence is 90"),
        (([1], [10], 0.9, 0), "placed_share is 0"),
        (([1], [10], 0.9, 93), "placed_share is 93"),
    ],
)
def test_bad_rates_are_named(arguments, message):
    with pytest.raises(CablerelError, match=message):
        fault_rates(*arguments)


@pytest.mark.parametrize(("a", "b"), [(54, 75), (0, 9), (3, 1), (400, 2000)])
def test_rate_ratio_agrees_with_scipys_exact_binomial_test(a, b):
    result = rate_ratio(a, 1200, b, 3000)
    shares = stats.binomtest(a, a + b).proportion_ci(0.9, method="exact")
    assert result.ratio == approx((a / 1200) / (b / 3000))
    assert [result.lower, result.upper] == approx([s / (1 - s) * 2.5 for s in shares], rel=1e-8)
    tails = [stats.binomtest(a, a + b, 12 / 42, side).pvalue for side in ("less", "greater")]
    assert result.p_value == approx(min(1, 2 * min(tails)))


def test_swapping_the_groups_inverts_the_ratio():
    forth, back = rate_ratio(5.5, 100, 12, 700), rate_ratio(12, 700, 5.5, 100)
    assert [forth.lower * back.upper, forth.ratio * back.ratio] == approx([1, 1])
    assert forth.p_value == approx(back.p_value)


def test_a_ratio_to_no_faults_is_refused_with_its_lower_limit():
    # Closed form: the share's lower limit is 0.05^(1/4) = 0.473, which is odds of 0.897.
    with pytest.raises(NoEstimateError, match="lower limit is 0.897"):
        rate_ratio(4, 100, 0, 100)


def test_rate_ratio_limits_cover_spellemans_ratio():
    draws = np.random.default_rng(1).poisson([180, 250], (1000, 2))
    results = [rate_ratio(a, 100, b, 250) for a, b in draws]
    assert 0.88 <= np.mean([r.lower <= 1.8 <= r.upper for r in results]) <= 0.94


def test_homogeneity_slope_is_that_of_a_direct_poisson_regression():
    faults = np.random.default_rng(2).poisson(EXPOSURE / 100 * np.exp(0.02 * AGES))

    def misfit(line):
        return -stats.poisson.logpmf(faults, EXPOSURE * np.exp(line[0] + line[1] * AGES)).sum()

    direct = optimize.minimize(misfit, [-4, 0], method="Nelder-Mead", tol=1e-10)
    test = homogeneity(AGES, faults, EXPOSURE)
    assert test.slope == approx(direct.x[1], rel=1e-5)
    assert not test.homogeneous and "rises with age" in test.verdict


def test_homogeneity_of_two_ages_is_pearsons_test():
    test = homogeneity([5, 35], [20, 40], [1000, 1000])
    assert test.p_value == approx(stats.chisquare([20, 40]).pvalue)
    assert test.slope == approx(np.log(2) / 30)


def test_faults_at_one_end_have_a_p_value_but_no_slope():
    test = homogeneity([5, 35], [0, 20], [1000, 1000])
    assert test.slope is None
    assert test.p_value == approx(stats.chisquare([0, 20]).pvalue)


@pytest.mark.parametrize("shape", [1e9, 5], ids=["poisson", "overdispersed"])
def test_homogeneity_raises_a_false_alarm_about_one_time_in_ten(shape):
    rng = np.random.default_rng(3)
    draws = rng.poisson(20 * rng.gamma(shape, 1 / shape, (600, 40)))
    tests = [homogeneity(AGES, faults, np.full(40, 500)) for faults in draws]
    assert 0.06 <= np.mean([not test.homogeneous for test in tests]) <= 0.14
    assert 0.86 <= np.mean([test.lower <= 0 <= test.upper for test in tests]) <= 0.94


@pytest.mark.parametrize(("ages", "faults"), [([1, 2], [0, 0]), ([3, 3], [4, 5])])
def test_homogeneity_needs_faults_and_two_ages(ages, faults):
    with pytest.raises(NoEstimateError, match="two ages"):
        homogeneity(ages, faults, [10, 10])


def test_scatter_pools_small_cells_before_pearsons_test():
    spread = scatter(np.array([1.0, 9, 4, 2, 8, 0]), np.array([2.0, 4, 7, 3, 7, 1]), parameters=1)
    pooled = stats.chisquare([10, 4, 10], [6, 7, 11])
    assert [spread.dispersion, spread.p_value] == approx([pooled.statistic / 2, pooled.pvalue])
    assert spread.widening == 1
