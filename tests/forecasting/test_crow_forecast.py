import numpy as np
import pytest
from pytest import approx
from scipy import stats

from cablerel.basics.errors import CablerelError
from cablerel.fitting.crow_amsaa.fit import fit_crow_amsaa
from cablerel.fitting.crow_amsaa.line import CrowAmsaa
from cablerel.forecasting.count_limits import count_limits
from cablerel.forecasting.crow_forecast import forecast_crow_amsaa, young_population
from tests.fitting.crow_amsaa.tang_years import TANG_YEARS

GROWING = np.array([1020.0, 1090, 1150])


def tangs_last_segment(clock):
    return fit_crow_amsaa(**TANG_YEARS, method="regression", clock=clock, from_time=2006)


def test_model_1_is_tangs_equation_18():
    forecast = forecast_crow_amsaa(tangs_last_segment("time"), 1, 3, GROWING)
    per_100 = 0.355703 * np.diff(np.arange(8, 12) ** 0.999578)
    assert forecast.expected == approx(per_100 / 100 * GROWING, rel=1e-5)
    assert forecast.times.tolist() == [2012, 2013, 2014]
    assert forecast.lower is None
    held = forecast_crow_amsaa(tangs_last_segment("time"), 1, 3)
    assert held.expected == approx(per_100 * 9.53, rel=1e-5)


def test_model_2_is_tangs_equation_19():
    forecast = forecast_crow_amsaa(tangs_last_segment("population"), 1, 3, GROWING)
    expected = 1.509767e-4 * np.diff(np.append(953, GROWING) ** 1.693299)
    assert forecast.expected == approx(expected, rel=1e-5)


@pytest.mark.parametrize("population", [None, 1000, [953, 960, 970], [1000, 990, 1100]])
def test_model_2_is_refused_where_the_population_does_not_grow(population):
    with pytest.raises(CablerelError, match="no meaning where the population does not grow"):
        forecast_crow_amsaa(tangs_last_segment("population"), 1, 3, population)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((1, 2, [10, 20]), "the fit had none"),
        ((1, 3, [10, 20]), "2 rows for 3 periods"),
        ((1, 10**9), "above the limit"),
        ((1e300, 2), "Look less far ahead"),
        ((0, 2), "period is 0"),
    ],
)
def test_bad_forecasts_are_named(arguments, message):
    with pytest.raises(CablerelError, match=message):
        forecast_crow_amsaa(CrowAmsaa(beta=1.2, lambda_=3, end_time=10), *arguments)


def test_count_limits_agree_with_scipys_quantiles():
    means = np.array([0.01, 2.5, 40, 1e6])
    assert np.array(count_limits(means, 3 * means, 0.9)) == approx(
        stats.nbinom.ppf([[0.05], [0.95]], means / 2, 1 / 3)
    )
    assert np.array(count_limits(means, means, 0.9)) == approx(
        stats.poisson.ppf([[0.05], [0.95]], means)
    )


@pytest.mark.parametrize("dispersion", [1.000001, 6])
def test_forecast_limits_cover_the_count_that_follows(dispersion):
    rng, means = np.random.default_rng(1), 30 * np.diff(np.arange(21) ** 1.2)
    draws = rng.poisson(rng.gamma(means / (dispersion - 1), dispersion - 1, (500, 20)))
    covered = []
    for counts in draws:
        forecast = forecast_crow_amsaa(fit_crow_amsaa(np.arange(1, 16), counts[:15]), 5, 1)
        covered.append(forecast.lower[0] <= counts[15:].sum() <= forecast.upper[0])
    assert 0.85 <= np.mean(covered) <= 0.94


def test_the_young_population_counted_by_hand():
    young = young_population([9, 1, 7, 12], [5, 100, 30, 40], 2, 6, 10, new_per_period=20)
    # The batches of 9, 7 and 1 pass 10 in periods 1, 2 and 5. New ones stay for five periods.
    assert young.population.tolist() == [150, 140, 160, 180, 100, 100]
    assert young.change.tolist() == [15, 5, 25, 45, -35, -35]
