import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from cablerel import (
    CablerelError,
    CompetingWeibull,
    LinearHazard,
    Lognormal,
    NoEstimateError,
    NormalMix,
    WearShock,
    Weibull,
    WeibullMix,
)
from cablerel.models.life_model import in_years

THEIL = NormalMix([50, 33.1], [6.42, 4.25], [0.72, 0.28], reference_km=1)
LAWS = [
    Weibull(2.5, 60, reference_km=1),
    Weibull(0.6, 40, 0.5, reference_km=1),
    LinearHazard(0.01, 0.002, reference_km=1),
    LinearHazard(0, 0.002, reference_km=1),
    LinearHazard(0.02, 0, reference_km=1),
    THEIL,
    WearShock(0.89, 10, 39, reference_km=1),
    WearShock(0, 30, 39, reference_km=1),
    WearShock(1, 10, 39, reference_km=1),
    Lognormal(30, 0.8, reference_km=1),
    WeibullMix([0.7, 5], [4, 50], [0.1, 0.9], reference_km=1),
    CompetingWeibull([0.6, 4], [900, 50], reference_km=1),
]
AGES = np.array([1.0, 12.0, 25.0, 38.0])
every_law = pytest.mark.parametrize("law", LAWS, ids=lambda law: type(law).__name__)


@pytest.mark.parametrize(
    ("law", "peer"),
    [
        (Weibull(0.6, 40, 0.5), stats.weibull_min(0.6, 0.5, 40)),
        (LinearHazard(0.02, 0), stats.expon(scale=50)),
        (LinearHazard(0, 0.002), stats.rayleigh(scale=0.002**-0.5)),
        (NormalMix([20], [15]), stats.truncnorm(-20 / 15, np.inf, 20, 15)),
        (Lognormal(30, 0.8), stats.lognorm(0.8, scale=30)),
        (Lognormal(30, 4), stats.lognorm(4, scale=30)),
        (WeibullMix([0.6, 0.6], [40, 40], [0.3, 0.7]), stats.weibull_min(0.6, scale=40)),
        (CompetingWeibull([2, 2], [30, 40]), stats.weibull_min(2, scale=24)),
        (WearShock(1, 10, 39), stats.uniform(0, 39)),
        (WearShock(0, 30, 39), stats.expon(scale=30)),
    ],
)
def test_laws_agree_with_scipy(law, peer):
    assert law.cdf(AGES) == approx(peer.cdf(AGES))
    assert law.survival(AGES) == approx(peer.sf(AGES))
    assert law.density(AGES) == approx(peer.pdf(AGES))
    assert law.quantile([0.001, 0.5, 0.99]) == approx(peer.ppf([0.001, 0.5, 0.99]))
    assert (law.mean(), law.deviation()) == approx((peer.mean(), peer.std()))


def test_laws_of_unlike_weibull_parts_agree_with_scipy():
    one, other = stats.weibull_min(12, scale=4), stats.weibull_min(30, scale=50)
    mix = WeibullMix([12, 30], [4, 50], [0.3, 0.7])
    assert mix.density(AGES) == approx(0.3 * one.pdf(AGES) + 0.7 * other.pdf(AGES))
    assert mix.mean() == approx(0.3 * one.mean() + 0.7 * other.mean())
    modes = CompetingWeibull([12, 30], [4, 50])
    assert modes.survival([1, 4, 5]) == approx(one.sf([1, 4, 5]) * other.sf([1, 4, 5]))


@every_law
def test_hazard_is_the_slope_of_the_cumulative_hazard(law):
    slope = (law.cumulative_hazard(AGES + 1e-5) - law.cumulative_hazard(AGES - 1e-5)) / 2e-5
    assert law.hazard(AGES) == approx(slope, rel=1e-6, abs=0)


@every_law
def test_length_longer_life_and_boundary_act_on_the_cumulative_hazard(law):
    adjusted = law.adjust(length_km=3, life_factor=1.25, boundary_age=30)
    expected = 3 * law.cumulative_hazard(np.minimum(AGES, 30) / 1.25)
    assert adjusted.cumulative_hazard(AGES) == approx(expected)
    assert adjusted.hazard(AGES) == approx(3 / 1.25 * law.hazard(AGES / 1.25) * (AGES < 30))
    assert adjusted.quantile(adjusted.cdf([12, 25])) == approx([12, 25])
    assert adjusted.quantile((1 + adjusted.cdf(30)) / 2) == math.inf
    with pytest.raises(NoEstimateError, match="boundary age has no mean life"):
        adjusted.mean()


@every_law
def test_the_mean_of_another_length_is_the_area_under_its_survival(law):
    longer = law.adjust(length_km=2.5)
    area = sum(integrate.quad(longer.survival, *span)[0] for span in [(0, 40), (40, np.inf)])
    assert longer.mean() == approx(area, rel=1e-6)


@every_law
def test_a_model_in_days_converts_to_years(law):
    days = type(law)(**{**vars(law.adjust(life_factor=365.25)), "time_unit": "Day"})
    assert in_years(days).hazard(AGES) == approx(law.hazard(AGES))


def test_tangs_table_2():
    printed = [0.002704, 0.007039, 0.012174, 0.013819, 0.022315, 0.022315]
    law = Weibull(0.561, 3_658_889, boundary_age=4250)
    assert law.cdf([97, 536, 1430, 1795, 4250, 8369]) == approx(printed, abs=5e-7)


def test_tangs_36_9_failures_are_not_conditional_on_age_5():
    law = Weibull(0.587, 1384)
    assert 100 * law.cdf(370) == approx(36.9, abs=0.05)
    assert 100 * (law.cdf(370) - law.cdf(5)) / law.survival(5) == approx(34.57, abs=0.005)


@pytest.mark.parametrize(
    ("beta", "eta", "rates", "eta_for_1_km"),
    [
        (1.573, 2.138, [0.476022, 1.780847, 2.649213, 3.941005], 39.9451),
        (1.66, 1.933, [0.555857, 2.540757, 4.014607, 6.343410], 30.9778),
    ],
)
def test_sikoras_two_utilities(beta, eta, rates, eta_for_1_km):
    """From the paper's beta and eta, by an independent computation. The rate at 1 is its a."""
    law = Weibull(beta, eta, reference_km=100)
    assert law.hazard([1, 10, 20, 40]) == approx(rates, abs=5e-7)
    assert law.adjust(length_km=1).eta == approx(eta_for_1_km, abs=5e-5)


@pytest.mark.parametrize(("eta", "slope"), [(3.291, 0.184661), (3.662, 0.149140)])
def test_sikoras_slope_is_a_rayleigh_law(eta, slope):
    assert LinearHazard(0, slope).hazard(AGES) == approx(Weibull(2, eta).hazard(AGES), rel=4e-6)


def test_spellemans_mean_life_and_deviation():
    law = Weibull(3, 50)
    assert (law.mean(), law.deviation()) == approx((44.648976, 16.227514), abs=5e-7)


def test_theils_fragment_lives_far_in_the_tail():
    fragment = THEIL.adjust(length_km=0.01)
    assert fragment.mean() == approx(127.96, abs=0.005)
    tail = math.log(0.72) + stats.norm.logsf(400, 50, 6.42)  # survival itself underflows here
    assert fragment.cumulative_hazard(400) == approx(-tail / 100)


@pytest.mark.parametrize(
    ("values", "end", "hazards", "mean_hazard"),
    [
        ((0.89, 10, 39), 39.096632, [0.033821, 0.038258, 0.054204, 0.110823], 0.051885),
        ((0.872, 13, 40), 40.265218, [0.031646, 0.036958, 0.051596, 0.098726], 0.048883),
    ],
)
def test_shablovskys_two_curves(values, end, hazards, mean_hazard):
    """The paper prints ends of 39.097 and 40.265; the rest is an independent computation."""
    law = WearShock(*values)
    assert law.end_of_life == approx(end, abs=5e-7)
    assert law.hazard([0, 10, 20, 30]) == approx(hazards, abs=5e-7)
    assert law.cumulative_hazard(30) / 30 == approx(mean_hazard, abs=5e-7)
    assert (law.cdf(41), law.density(41), law.cumulative_hazard(41)) == (1, 0, math.inf)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Weibull(0, 1), "beta is 0"),
        (lambda: Weibull(1, math.nan), "eta: nan"),
        (lambda: Weibull(1, 1, -1), "gamma is -1"),
        (lambda: Weibull(1, 1, time_unit="furlongs"), "time_unit"),
        (lambda: LinearHazard(0, 0), "nothing fails"),
        (lambda: NormalMix([1, 2], [1, 0]), "deviations, row 2"),
        (lambda: NormalMix([1, 2], [1, 1], [0.5, 0.4]), "add up to 0.9"),
        (lambda: WearShock(89, 10, 39), "share from 0 to 1"),
        (lambda: Weibull(2, 5).adjust(length_km=3), "needs a cable's model"),
        (lambda: Weibull(2, 5).hazard([1, -2]), "ages, row 2: -2 is negative"),
        (lambda: Weibull(2, 5).quantile([0.5, 10]), "row 2: 10 is not below 1"),
        (lambda: Weibull(0.001, 5).mean(), "too large to state"),
    ],
)
def test_bad_values_are_refused(make, message):
    with pytest.raises(CablerelError, match=message):
        make()
