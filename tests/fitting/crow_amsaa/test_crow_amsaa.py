import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, optimize, stats

from cablerel.basics.errors import CablerelError, NoEstimateError
from cablerel.fitting.crow_amsaa.fit import fit_crow_amsaa
from cablerel.fitting.crow_amsaa.line import crow_points
from cablerel.fitting.power_law import fit_power_law
from tests.fitting.crow_amsaa.tang_years import TANG_YEARS

BETA, LAMBDA = 1.4, 1.2  # 30 faults by time 10
YEARS = np.arange(1.0, 11)
POPULATION = np.linspace(50, 300, 10)


def fault_times(rng):
    return 10 * rng.random(rng.poisson(LAMBDA * 10**BETA)) ** (1 / BETA)


def yearly_counts(rng, population=100.0):
    return rng.poisson(LAMBDA * np.diff(np.append(0, YEARS) ** BETA) * population / 100)


@pytest.fixture
def reference(shared_data):
    return lambda name: np.loadtxt(shared_data(f"reference/{name}.csv"), delimiter=",", skiprows=1)


def test_crows_1981_example(reference):
    times = reference("crow_1981_23_time_terminated")[:, 0]
    fit = fit_crow_amsaa(times[:-1], end_time=times[-1], confidence=0.8)
    assert [fit.beta, fit.lambda_] == approx([0.412738, 1.769128], abs=5e-7)
    assert [fit.mtbf, *fit.limits["mtbf"]] == approx([52.670, 35.615, 82.926], abs=5e-4)


def test_the_example_of_mil_hdbk_189(reference):
    times = reference("crow_milhdbk189_27_time_terminated")[:, 0]
    fit = fit_crow_amsaa(times[:-1], end_time=times[-1])
    found = [fit.beta, fit.lambda_, fit.unbiased_beta]
    assert found == approx([0.716339, 0.453842, 0.689808], abs=5e-7)
    assert fit.cramer_von_mises == approx(0.09106, abs=5e-6)


def test_reliasofts_grouped_helicopter_example(reference):
    _, ends, counts = reference("crow_helicopter_grouped").T
    fit = fit_crow_amsaa(ends, counts)
    assert [fit.beta, fit.lambda_] == approx([0.8136085, 0.4458543], abs=5e-8)


def test_the_end_of_the_record_is_an_input():
    ended, quiet = fit_crow_amsaa([1, 3, 6, 8, 10]), fit_crow_amsaa([1, 3, 6, 8, 10], end_time=20)
    assert [ended.beta, quiet.beta] == approx([1.18, 0.65], abs=0.005)
    assert (ended.ended_by, quiet.ended_by) == ("fault", "time")
    assert ended.unbiased_beta == approx(ended.beta * 3 / 5)


@pytest.mark.parametrize(
    ("segment", "model_1", "model_2"),
    [
        ({}, (1.181229, 0.255607), (2.562522, 4.578129e-7)),
        ({"to_time": 2006}, (1.172420, 0.252589), (12.698524, 1.67054e-33)),
        ({"from_time": 2006}, (0.999578, 0.355703), (1.693299, 1.509767e-4)),
    ],
    ids=["all 8", "first 3", "last 5"],
)
def test_tangs_models_give_the_check_values(segment, model_1, model_2):
    for clock, values in (("time", model_1), ("population", model_2)):
        fit = fit_crow_amsaa(**TANG_YEARS, method="regression", clock=clock, **segment)
        assert (fit.beta, fit.lambda_) == approx(values, rel=3e-6, abs=0)


def test_the_chart_points_are_the_last_column_of_tangs_table_3():
    fit = fit_crow_amsaa(**TANG_YEARS, method="regression")
    points = crow_points(fit, *(TANG_YEARS[name] for name in ("times", "counts", "population")))
    printed = [0.263, 0.509, 0.982, 1.371, 1.811, 2.194, 2.645, 2.645]
    assert points.cumulative == approx(printed, abs=5e-4)
    assert points.fitted == approx(0.255607 * np.arange(1, 9) ** 1.181229, rel=1e-5)


def test_the_closed_form_agrees_with_the_newton_likelihood():
    times = fault_times(np.random.default_rng(1))
    fit, newton = fit_crow_amsaa(times, end_time=10), fit_power_law(times, [0.0], [10.0])
    assert [fit.beta, fit.lambda_] == approx([newton.beta, newton.eta**-newton.beta])
    assert fit.log_likelihood == approx(newton.log_likelihood)
    assert fit.covariance[0, 0] == approx(newton.covariance[0, 0])


def test_a_changing_population_agrees_with_a_direct_search():
    counts = yearly_counts(np.random.default_rng(2), POPULATION)

    def expected(logs):
        beta, scale = np.exp(logs)
        return scale * np.diff(np.append(0, YEARS) ** beta) * POPULATION / 100

    def misfit(logs):
        return -stats.poisson.logpmf(counts, expected(logs)).sum()

    best = optimize.minimize(misfit, [0, 0], method="Nelder-Mead", tol=1e-10).x
    fit = fit_crow_amsaa(YEARS, counts, population=POPULATION)
    assert [fit.beta, fit.lambda_] == approx(np.exp(best), rel=1e-6)
    assert fit.fitted == approx(expected(best), rel=1e-6)
    assert fit.expected(YEARS - 1, YEARS, POPULATION) == approx(fit.fitted)
    slopes = optimize.approx_fprime(best, expected, 1e-7)
    assert fit.covariance == approx(np.linalg.inv(slopes.T / fit.fitted @ slopes), rel=1e-4)


def test_a_growing_fleet_is_not_taken_for_a_rising_rate():
    assert fit_crow_amsaa(YEARS, POPULATION / 5).trend_p_value < 1e-6
    fit = fit_crow_amsaa(YEARS, POPULATION / 5, population=POPULATION)
    assert [fit.beta, fit.rate, fit.trend_p_value] == approx([1, 20, 1], abs=1e-5)


def test_the_exact_trend_test_and_limits_are_chi_squared():
    fit, statistic = fit_crow_amsaa([1, 3, 6, 8, 10], end_time=20), 2 * np.log(20**5 / 1440)
    assert fit.trend_p_value == approx(2 * stats.chi2.sf(statistic, 10))
    assert fit.limits["beta"] == approx(stats.chi2.ppf([0.05, 0.95], 10) / statistic)


def test_rate_limits_of_a_record_ended_by_a_fault_agree_with_quadrature():
    fit = fit_crow_amsaa([1, 3, 6, 8, 10])

    def below(limit):
        product = 25 * limit / fit.rate
        chance = lambda x: stats.gamma.pdf(x, 4) * stats.gamma.cdf(product / x, 5)  # noqa: E731
        return integrate.quad(chance, 0, np.inf)[0]

    assert [below(limit) for limit in fit.limits["rate"]] == approx([0.05, 0.95], abs=1e-6)


def test_goodness_of_fit_rejects_a_burst():
    burst = np.append(np.linspace(1, 99, 20), np.linspace(40, 42, 30))
    exact = fit_crow_amsaa(burst, end_time=100)
    assert exact.fit_p_value < 0.001 and "too narrow" in exact.note
    grouped = fit_crow_amsaa(YEARS, [10, 10, 10, 10, 70, 10, 10, 10, 10, 10])
    assert grouped.fit_p_value < 0.001 and grouped.widening > 10 and "widened" in grouped.note


def test_quiet_time_after_the_last_count_is_a_period_with_no_faults():
    ended, padded = fit_crow_amsaa([1, 2], [4, 5], 6), fit_crow_amsaa([1, 2, 6], [4, 5, 0])
    assert ended.beta == padded.beta < 1


def test_a_regression_tells_of_what_it_leaves_out():
    assert "2 left out" in fit_crow_amsaa([1, 2, 3, 4], [0, 0, 3, 1], method="regression").note
    assert "after the last fault" in fit_crow_amsaa([1, 3, 6], None, 20, "regression").note


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"times": [2004, 2005, 2006]}, "look like calendar years.*Give start_time"),
        ({"times": [38000, 39000, 41000]}, "look like dates"),
        ({"times": [2004, 2005], "counts": [1, 2], "start_time": 2004}, "row 1.*ends a period"),
        ({"times": [3, 0, 5]}, "times, row 2: 0 is not after the start"),
        ({"times": [3, 5], "end_time": 4}, "end_time is 4, before"),
        ({"times": [3, 5], "population": [1, 2]}, "needs counts"),
        ({"times": [3, 5], "counts": [1, 2], "clock": "population"}, "none is given"),
        ({"times": [3, 5], "counts": [1, 2], "population": [1, 0]}, "population, row 2"),
        ({"times": [3, 5], "counts": [1, 2], "population": [1, 2], "end_time": 9}, "not known"),
        ({"times": [3, 5, 7], "counts": [1, 2, 3], "from_time": 4.5}, "such as 5"),
        ({"times": [3, 5, 7], "to_time": 9}, "runs from 0 to 7"),
        ({"times": [3, 5, 7], "from_time": 2}, "give it as start_time"),
        (
            {"times": [3, 1, 2], "counts": [1] * 3, "population": [6, 5, 7], "clock": "population"},
            "population, row 1: 6 is not above the 7 before it. Model II has no meaning",
        ),
    ],
)
def test_bad_records_are_named(options, message):
    with pytest.raises(CablerelError, match=message):
        fit_crow_amsaa(**options)


@pytest.mark.parametrize("method", ["mle", "regression"])
@pytest.mark.parametrize(
    ("times", "counts"),
    [([5], None), ([5, 5], None), ([5], [9]), ([1, 2], [0, 0]), ([1, 2], [7, 0]), ([1, 2], [0, 7])],
)
def test_records_with_no_estimate_say_so(times, counts, method):
    with pytest.raises(NoEstimateError):
        fit_crow_amsaa(times, counts, method=method)


@pytest.mark.parametrize("method", ["mle", "regression"])
@pytest.mark.parametrize("grouped", [False, True])
@given(seed=st.integers(0, 999), unit=st.sampled_from([0.01, 12, 365.25, 8766]))
def test_unit_origin_and_row_order_change_nothing(method, grouped, seed, unit):
    rng = np.random.default_rng(seed)
    times, counts = (YEARS, yearly_counts(rng)) if grouped else (fault_times(rng), None)
    fit = fit_crow_amsaa(times, counts, 10, method)
    order = rng.permutation(len(times))
    shuffled = counts[order] if grouped else None
    other = fit_crow_amsaa((times[order] + 2000) * unit, shuffled, 2010 * unit, method, 2000 * unit)
    assert [other.beta, other.rate * unit] == approx([fit.beta, fit.rate])
    assert other.trend_p_value == approx(fit.trend_p_value, abs=1e-6)
    assert other.limits.get("beta") == approx(fit.limits.get("beta"))


@given(seed=st.integers(0, 999))
def test_counts_equal_repeated_rows(seed):
    counts = yearly_counts(np.random.default_rng(seed)) + 1
    repeated = fit_crow_amsaa(np.repeat(YEARS, counts), np.ones(counts.sum()))
    assert repeated.limits == fit_crow_amsaa(YEARS, counts).limits


RECORDS = {
    "ended by time": lambda rng: fit_crow_amsaa(fault_times(rng), end_time=10),
    "ended by fault": lambda rng: fit_crow_amsaa(
        (rng.exponential(size=30).cumsum() / LAMBDA) ** (1 / BETA)
    ),
    "segment": lambda rng: fit_crow_amsaa(fault_times(rng), end_time=10, from_time=5),
    "counts": lambda rng: fit_crow_amsaa(YEARS, yearly_counts(rng)),
    "population": lambda rng: fit_crow_amsaa(
        YEARS, yearly_counts(rng, POPULATION), population=POPULATION
    ),
    "segment of a population": lambda rng: fit_crow_amsaa(
        YEARS, yearly_counts(rng, 2 * POPULATION), population=2 * POPULATION, from_time=5
    ),
}


@pytest.mark.parametrize("kind", RECORDS)
def test_limits_cover_the_truth_and_the_fit_test_keeps_its_level(kind):
    rng = np.random.default_rng(7)
    fits = [RECORDS[kind](rng) for _ in range(500)]
    rates = [LAMBDA * BETA * fit.end_time ** (BETA - 1) for fit in fits]
    for name, truth in (("beta", BETA), ("lambda", LAMBDA), ("rate", rates)):
        lower, upper = np.array([fit.limits[name] for fit in fits]).T
        assert 0.86 <= np.mean((lower <= truth) & (truth <= upper)) <= 0.96, name
    if kind != "segment":
        p_values = np.array([fit.fit_p_value for fit in fits if fit.fit_p_value is not None])
        assert 0.06 <= np.mean(p_values < 0.1) <= 0.14


def test_hard_winters_do_not_make_a_trend():
    rng = np.random.default_rng(8)
    counts = rng.poisson(rng.gamma(10, 10, (400, 26)))  # 11 times a Poisson count's variance
    alarms = [fit_crow_amsaa(np.arange(1, 27), row).trend_p_value < 0.1 for row in counts]
    assert 0.06 <= np.mean(alarms) <= 0.14
