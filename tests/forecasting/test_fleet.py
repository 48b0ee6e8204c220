import csv
import datetime as dt
from importlib.resources import files

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from cablerel.basics.errors import CablerelError
from cablerel.forecasting.fleet import forecast_fleet
from cablerel.forecasting.renewal import forecast_renewals
from cablerel.models.laws import WearShock, Weibull
from tests.forecasting.renewal_cases import (
    JOINT_LAWS,
    assert_within_chance,
    life_sampler,
    renewals_by,
)

TANG = Weibull(0.561, 3_658_889, boundary_age=4250)
GROUPS = st.lists(st.tuples(st.floats(0, 60), st.integers(1, 3)), min_size=1, max_size=5)
MODELS = st.builds(
    Weibull, st.floats(0.6, 5), st.floats(30, 90), reference_km=st.sampled_from([None, 100])
)


def tang_table(name):
    text = files("cablerel.demo").joinpath(f"tang/{name}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


def tang_fleet():
    """Table A, in which a replaced joint's age restarts at its failure."""
    rows = tang_table("table-a")
    running = [row for row in rows if row["status"] == "S" and row["age_days"] != "0"]
    failures = [dt.date.fromisoformat(row["failed"]) for row in tang_table("table-1")]
    restarted = [1430, 1624, *((dt.date(2011, 12, 1) - day).days for day in failures)]
    ages = [float(row["age_days"]) for row in running] + restarted
    return ages, [float(row["joints"]) for row in running] + [1] * len(restarted)


def test_tangs_table_2():
    printed = [0.002704, 0.007039, 0.012174, 0.013819, 0.022315, 0.022315]
    assert_allclose(TANG.cdf([97, 536, 1430, 1795, 4250, 8369]), printed, atol=5e-7)


def test_tangs_hundred_young_joints():
    assert forecast_fleet(TANG, 5, 100, 365, 1).first_faults[0] == pytest.approx(0.521, abs=5e-4)


def test_the_printed_36_9_is_not_eq_17():
    failures_only = Weibull(0.587, 1384)
    assert 100 * failures_only.cdf(370) == pytest.approx(36.9, abs=0.05)
    first_faults = forecast_fleet(failures_only, 5, 100, 365, 1).first_faults
    assert first_faults[0] == pytest.approx(34.57, abs=0.005)


def test_tangs_fleet_check_values():
    result = forecast_fleet(TANG, *tang_fleet(), 365, 4)
    assert result.in_service[0] == 1076
    assert_allclose(result.first_faults.cumsum(), [1.6740, 3.0988, 4.3317, 5.3982], atol=5e-5)
    assert (result.first_faults < result.expected).all()


def test_new_joints_enter_at_the_start_of_each_period():
    result = forecast_fleet(TANG, 9000, 50, 365, 4, new_per_period=100)
    chances = stats.weibull_min(0.561, scale=3_658_889).cdf(365 * np.arange(1, 5))
    assert_allclose(result.first_faults, 100 * chances)  # the four cohorts' years add up to F
    assert_array_equal(result.in_service, [150, 250, 350, 450])


def unit_faults(model, ages, period, periods):
    """Of one km or one joint, with a row for each age."""
    return np.array([forecast_fleet(model, age, 1, period, periods).expected for age in ages])


def test_cable_stays_as_old_as_it_was():
    cable = Weibull(2, 6, reference_km=100)
    result = forecast_fleet(cable, [10, 30], [50, 200], 1, 3, new_per_period=[0, 100, 0])
    years = np.arange(3)
    old = (0.5 * (21 + 2 * years) + 2 * (61 + 2 * years)) / 36  # (t + 1)² − t² = 2t + 1
    assert_allclose(result.expected, old + np.array([0, 1, 3]) / 36)
    assert result.first_faults is None
    assert_allclose(unit_faults(cable, [10], 1, 3), [(21 + 2 * years) / 3600])


def test_a_constant_rate_forgets_age():
    assert_allclose(unit_faults(Weibull(1, 5), [0, 3, 400], 2, 30), 0.4, rtol=1e-4)


@pytest.mark.parametrize("model", [*JOINT_LAWS, Weibull(0.3, 10), Weibull(2, 0.5)])
def test_a_new_joint_follows_the_renewal_function(model):
    expected = forecast_renewals(model, 60).cumulative
    assert_allclose(unit_faults(model, [0, 20], 1, 60)[0].cumsum(), expected, 1e-4, 1e-9)


@pytest.mark.parametrize("model", JOINT_LAWS)
def test_aged_joints_agree_with_a_simulation(model):
    draw = life_sampler(model, np.random.default_rng(3))
    ages = [0.2, 9, 38]
    for age, faults in zip(ages, unit_faults(model, ages, 15, 4), strict=True):
        counts = renewals_by([15, 30, 45, 60], draw(40_000, age), lambda now: draw(len(now)))
        assert_within_chance(faults.cumsum(), counts)


def test_a_joint_far_past_its_life_fails_at_once_and_starts_anew():
    model = Weibull(8, 30)
    expected = 1 + forecast_renewals(model, 40).cumulative
    assert_allclose(unit_faults(model, [150], 1, 40)[0].cumsum(), expected, rtol=1e-4)


@pytest.mark.parametrize("km", [0, 0.01, 30, 5e6])
def test_the_range_is_poissons(km):
    result = forecast_fleet(Weibull(2, 6, reference_km=100), 20, km, 1, 3, confidence=0.8)
    assert_array_equal([result.lower, result.upper], stats.poisson.interval(0.8, result.expected))


@given(MODELS, GROUPS)
def test_counts_equal_repeated_rows_in_any_order(model, groups):
    ages, sizes = zip(*groups, strict=True)
    rows = np.repeat(ages, sizes)[::-1]
    grouped = forecast_fleet(model, ages, sizes, 2, 5).expected
    assert_allclose(forecast_fleet(model, rows, np.ones(len(rows)), 2, 5).expected, grouped)
    assert_allclose(sizes @ unit_faults(model, ages, 2, 5), grouped, rtol=2e-4)


@given(MODELS, GROUPS)
def test_a_change_of_time_unit_changes_nothing_else(model, groups):
    ages, sizes = np.array(groups).T
    years = forecast_fleet(model, ages, sizes, 1, 5, 7)
    days = forecast_fleet(model.adjust(life_factor=365.25), ages * 365.25, sizes, 365.25, 5, 7)
    assert_allclose(days.expected, years.expected, rtol=1e-7)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": WearShock(0.89, 10, 39), "ages": [5, 45]}, "ages, row 2: 45 is past the end"),
        ({"model": WearShock(0.89, 10, 39, reference_km=100)}, "row 2: 35 passes the end"),
        ({"ages": [5, -1]}, "ages, row 2"),
        ({"sizes": [1]}, "same length"),
        ({"new_per_period": [1, 2]}, "2 values for 10 periods"),
        ({"periods": 10**9}, "above the limit"),
        ({"model": Weibull(9, 0.001, reference_km=1)}, "too many faults"),
    ],
)
def test_bad_input_is_named(options, message):
    given = {"model": Weibull(2, 50), "ages": [5, 35], "sizes": [1, 1], "period": 1, "periods": 10}
    with pytest.raises(CablerelError, match=message):
        forecast_fleet(**{**given, **options})
