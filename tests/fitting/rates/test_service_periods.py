import pytest
from pytest import approx
from scipy import optimize

from cablerel.basics.errors import NoEstimateError
from cablerel.fitting.rates.service_periods import service_periods
from cablerel.models.laws import LinearHazard, NormalMix, WearShock, Weibull

PUBLISHED = [
    (WearShock(0.89, 10, 39), 39.096632, 0.110823, 0.051885),
    (WearShock(0.872, 13, 40), 40.265218, 0.098726, 0.048883),
]


def borders(model, wear_rate=None):
    return [(period.from_age, period.to_age) for period in service_periods(model, wear_rate)]


@pytest.mark.parametrize(("model", "end", "hazard_at_30", "mean_to_30"), PUBLISHED)
def test_shablovskys_curves_have_no_break_in_and_30_normal_years(
    model, end, hazard_at_30, mean_to_30
):
    break_in, normal, wear = service_periods(model)
    assert break_in.to_age == 0
    assert 29 < normal.to_age < 30
    assert normal.mean_hazard == approx(0.05, abs=0.002)
    assert wear.to_age == approx(end, abs=1e-6)
    normal = service_periods(model, wear_rate=hazard_at_30)[1]
    assert normal.to_age == approx(30, abs=1e-4)
    assert normal.mean_hazard == approx(mean_to_30, abs=1e-6)


@pytest.mark.parametrize("factor", [1, 70])
def test_break_in_ends_at_the_minimum_that_scipy_finds(factor):
    model = WearShock(0.7, 2, 45, hazard_factor=factor)
    lowest = optimize.minimize_scalar(model.hazard, bounds=(0, 40), options={"xatol": 1e-9})
    _, normal, _ = service_periods(model)
    assert normal.from_age == approx(lowest.x, rel=1e-6)
    assert model.hazard(normal.to_age) == approx(3 * lowest.fun)


def test_the_other_laws_in_closed_form():
    never = (None, None)
    assert borders(LinearHazard(1, 0.1)) == [(0, 0), (0, approx(20)), (approx(20), None)]
    assert borders(LinearHazard(1, 0)) == borders(Weibull(1, 9)) == [(0, 0), (0, None), never]
    assert borders(Weibull(0.5, 9)) == [(0, None), never, never]
    assert borders(Weibull(2, 10), wear_rate=0.5)[2] == (approx(25), None)


@pytest.mark.parametrize(
    ("model", "wear_rate", "message"),
    [
        (Weibull(3, 50), None, "Give wear_rate"),
        (NormalMix([55], [11]), None, "Give wear_rate"),
        (Weibull(0.5, 9, boundary_age=5), None, "boundary age"),
        (LinearHazard(1, 0.1), 0.5, "never falls below 1"),
    ],
)
def test_laws_without_periods_are_refused(model, wear_rate, message):
    with pytest.raises(NoEstimateError, match=message):
        service_periods(model, wear_rate)
