import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from cablerel.basics.errors import CablerelError, NoEstimateError
from cablerel.forecasting.renewal import forecast_renewals
from cablerel.forecasting.time_grid import with_renewals
from cablerel.models.laws import NormalMix, WearShock, Weibull
from tests.forecasting.renewal_cases import (
    JOINT_LAWS,
    assert_within_chance,
    life_sampler,
    renewals_by,
)


def weibull_series(beta, times):
    """Smith and Leadbetter's series for the renewal function of Weibull(beta, 1)."""
    terms = []
    moments = [math.gamma(k * beta + 1) / math.factorial(k) for k in range(1, 41)]
    for k, moment in enumerate(moments):
        terms.append(moment - sum(moments[j] * terms[k - 1 - j] for j in range(k)))
    return sum(
        (-1) ** k * term * times ** ((k + 1) * beta) / math.gamma((k + 1) * beta + 1)
        for k, term in enumerate(terms)
    )


@pytest.mark.parametrize("steps", [None, 1, 7, 10_000])
def test_weibull_check_value_whatever_the_steps(steps):
    result = forecast_renewals(Weibull(2.5, 60), 200, steps)
    assert result.cumulative[-1] == pytest.approx(3.34832, abs=5e-6)
    assert len(result.times) == (steps or 200)
    assert result.times[-1] == 200


def test_an_exponential_life_renews_at_a_constant_rate():
    result = forecast_renewals(Weibull(1, 8), 100)
    assert_allclose(result.cumulative, result.times / 8, rtol=1e-9)
    assert_allclose(result.density, 1 / 8, rtol=1e-9)


@pytest.mark.parametrize("beta", [0.3, 0.561, 0.9, 1.3, 3.0])
def test_weibull_agrees_with_its_series(beta):
    result = forecast_renewals(Weibull(beta, 1), 1.2, 12)
    assert_allclose(result.cumulative, weibull_series(beta, result.times), rtol=1e-4)
    later, earlier = (weibull_series(beta, result.times + shift) for shift in (1e-5, -1e-5))
    assert_allclose(result.density, (later - earlier) / 2e-5, rtol=3e-4)


def test_a_normal_life_gives_a_sum_of_normals():
    result = forecast_renewals(NormalMix([55], [7]), 300)
    k = np.arange(1, 12)[:, None]
    sums = stats.norm(55 * k, 7 * np.sqrt(k))
    assert_allclose(result.cumulative, sums.cdf(result.times).sum(axis=0), atol=1e-5)
    assert_allclose(result.density, sums.pdf(result.times).sum(axis=0), atol=2e-6)


def test_the_density_tends_to_one_over_the_mean():
    result = forecast_renewals(Weibull(2.5, 60), 1000)
    assert result.limit == pytest.approx(1 / (60 * math.gamma(1.4)))
    assert result.density[-1] == pytest.approx(result.limit, rel=1e-7)


def test_with_a_boundary_age_the_renewals_die_out():
    result = forecast_renewals(Weibull(1, 10, boundary_age=5), 300)
    assert result.cumulative[-1] == pytest.approx(math.expm1(0.5), rel=1e-4)  # a geometric count
    assert result.limit == 0


def test_a_boundary_past_the_end_of_life_changes_nothing():
    plain, bounded = (WearShock(0.89, 10, 39, boundary_age=age) for age in (None, 60))
    assert forecast_renewals(bounded, 50).limit == forecast_renewals(plain, 50).limit


def test_nothing_fails_before_gamma():
    result = forecast_renewals(Weibull(0.7, 10, 20), 60)
    assert not result.cumulative[:20].any()
    assert not result.density[:20].any()
    assert np.isfinite(result.density).all()


@pytest.mark.parametrize("model", JOINT_LAWS)
def test_every_law_agrees_with_a_simulation(model):
    draw = life_sampler(model, np.random.default_rng(1))
    result = forecast_renewals(model, 120, 6)
    counts = renewals_by(result.times, draw(40_000), lambda now: draw(len(now)))
    assert_within_chance(result.cumulative, counts)


def test_a_change_of_technology_has_its_closed_form():
    # The joint in place at the change fails at the old rate, and all after it at the new one.
    result = forecast_renewals(Weibull(1, 10), 80, new_model=Weibull(1, 40), change_time=17.3)
    since = np.maximum(result.times - 17.3, 0)
    replaced = -np.expm1(-since / 10)
    expected = (result.times - since) / 10 + replaced + (since - 10 * replaced) / 40
    assert_allclose(result.cumulative, expected, rtol=1e-5)
    assert_allclose(result.density, (1 - replaced) / 10 + replaced / 40, rtol=1e-4)
    assert result.limit == pytest.approx(1 / 40)


def test_with_no_change_time_only_the_replacements_are_new():
    result = forecast_renewals(Weibull(1, 10), 50, new_model=Weibull(1, 40))
    replaced = -np.expm1(-result.times / 10)
    assert_allclose(result.cumulative, replaced + (result.times - 10 * replaced) / 40, rtol=1e-5)


def test_commencement_and_change_together_agree_with_a_simulation():
    random, runs = np.random.default_rng(2), 40_000

    def life(now):
        old, new = 25 * random.weibull(3, len(now)), 45 * random.weibull(2, len(now))
        return np.where(now >= 30, new, old)

    starts, counts = [0, 12.5, 40], [2, 5, 3]
    result = forecast_renewals(Weibull(3, 25), 120, 6, Weibull(2, 45), 30, starts, counts)
    simulated = sum(
        count * renewals_by(result.times, start + life(np.full(runs, start)), life)
        for start, count in zip(starts, counts, strict=True)
    )
    assert_within_chance(result.cumulative, simulated)
    assert result.limit == pytest.approx(10 / (45 * math.gamma(1.5)))


def test_commencement_shifts_and_adds():
    one = forecast_renewals(Weibull(2.5, 20), 60)
    both = forecast_renewals(
        Weibull(2.5, 20), 60, install_times=[10, 0, 10], install_counts=[1] * 3
    )
    for name in ("cumulative", "density"):
        values = getattr(one, name)
        shifted = np.concatenate([np.zeros(10), values[:-10]])
        assert_allclose(getattr(both, name), values + 2 * shifted, rtol=1e-5)


@given(st.floats(0.5, 6), st.floats(10, 80), st.sampled_from([1e-3, 12, 365.25, 8766]))
def test_a_change_of_time_unit_changes_nothing_else(beta, eta, unit):
    years = forecast_renewals(Weibull(beta, eta), 100, 20)
    other = forecast_renewals(Weibull(beta, eta * unit), 100 * unit, 20)
    assert_allclose(other.cumulative, years.cumulative, rtol=1e-8)
    assert_allclose(other.density * unit, years.density, rtol=1e-8)


@pytest.mark.parametrize("terms", [1, 2, 400, 401, 1023, 1537])
def test_the_series_solution_equals_theils_recursion(terms):
    random = np.random.default_rng(terms)
    first, kernel = random.random(terms), random.dirichlet(np.ones(terms + 1))[:terms]
    faults = np.zeros(terms)
    for step in range(terms):
        faults[step] = (first[step] + faults[:step] @ kernel[step:0:-1]) / (1 - kernel[0])
    assert_allclose(with_renewals(first, kernel), faults, rtol=1e-11)


def test_a_life_too_fine_for_the_horizon_is_refused():
    with pytest.raises(NoEstimateError, match="same unit"):
        forecast_renewals(Weibull(0.1, 1e-3), 1000)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": Weibull(2, 6, reference_km=100)}, "repaired, not renewed"),
        ({"new_model": Weibull(2, 6, reference_km=100)}, "new_model needs a joint"),
        ({"new_model": Weibull(2, 6000, time_unit="days")}, "one unit"),
        ({"change_time": 10}, "needs a new model"),
        ({"new_model": Weibull(2, 60), "change_time": 2030}, "calendar year"),
        ({"install_times": [1990, 1991]}, "calendar years"),
        ({"install_times": [0, -1]}, "install_times, row 2"),
        ({"steps": 10**9}, "above the limit"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(CablerelError, match=message):
        forecast_renewals(**{"model": Weibull(2, 50), "horizon": 100, **options})
