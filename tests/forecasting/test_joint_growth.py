import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from cablerel.basics.errors import CablerelError
from cablerel.forecasting.joint_growth import forecast_joint_growth
from cablerel.models.laws import WearShock, Weibull
from tests.forecasting.renewal_cases import assert_within_chance, life_sampler

CABLE, JOINT = Weibull(2, 6, reference_km=100), Weibull(3, 50)


def simulate(random, draw_life, joint_ages, cable_faults_by, last, runs):
    """Joint by joint: the joints at the end, and all faults of the last year, in each run."""
    times = np.linspace(0, last, 2001)
    totals = cable_faults_by(times)
    cable_run = np.repeat(np.arange(runs), random.poisson(totals[-1], runs))
    cable_time = np.interp(random.uniform(0, totals[-1], len(cable_run)), totals, times)
    joints = len(joint_ages) + 2 * np.bincount(cable_run, minlength=runs)
    faults = np.bincount(cable_run[cable_time > last - 1], minlength=runs)
    run = np.concatenate([np.tile(np.arange(runs), len(joint_ages)), cable_run.repeat(2)])
    of_repairs = cable_time.repeat(2) + draw_life(2 * len(cable_time))
    due = np.concatenate([*(draw_life(runs, age) for age in joint_ages), of_repairs])
    while len(run):
        run, due = run[due <= last], due[due <= last]
        joints += np.bincount(run, minlength=runs)
        faults += np.bincount(run[due > last - 1], minlength=runs)
        run, due = run.repeat(2), due.repeat(2) + draw_life(2 * len(due))
    return joints, faults


def test_check_values():
    growth = forecast_joint_growth(CABLE, JOINT, 100, 50, 60, third_party_rate=1.0)
    assert_allclose(growth.joints[[0, 20, 40, 60]], [50, 116.114, 253.532, 487.790], atol=5e-4)
    assert_allclose(growth.joint_faults.cumsum()[[20, 40, 60]], [3.892, 34.643, 117.790], atol=5e-4)
    assert growth.joints_spread.deviation[60] == pytest.approx(32, abs=2)
    assert growth.cable_faults.sum() == pytest.approx(100)
    assert growth.third_party_faults.sum() == pytest.approx(60)


@pytest.mark.parametrize("horizon", [1, 60, 400])
def test_constant_rates_have_their_closed_form(horizon):
    cable_rate, joint_rate = 250 / 100 * (0.5 + 1.5), 1 / 40
    cable = Weibull(1, 2, reference_km=100)
    growth = forecast_joint_growth(cable, Weibull(1, 40), 250, 50, horizon, 1.5, simulations=0)
    offset = 2 * cable_rate / joint_rate
    assert_allclose(growth.joints, (50 + offset) * np.exp(joint_rate * growth.years) - offset, 1e-4)
    assert growth.joints_spread is None


def test_the_spread_agrees_with_a_simulation_joint_by_joint():
    random = np.random.default_rng(4)
    draw = life_sampler(JOINT, random)
    joints, faults = simulate(random, draw, [0] * 50, lambda t: (t / 6) ** 2 + t, 60, 4000)
    growth = forecast_joint_growth(CABLE, JOINT, 100, 50, 60, 1.0, simulations=4000)
    assert_within_chance([growth.joints[-1], growth.faults[-1]], np.transpose([joints, faults]))
    for spread, counts, slack in (
        (growth.joints_spread, joints, 6),
        (growth.faults_spread, faults, 1),
    ):
        assert spread.deviation[-1] == pytest.approx(counts.std(), rel=0.06)
        limits = np.quantile(counts, [0.05, 0.95])
        assert_allclose([spread.lower[-1], spread.upper[-1]], limits, atol=slack)
    inside = (growth.joints_spread.lower[-1] <= joints) & (joints <= growth.joints_spread.upper[-1])
    assert inside.mean() == pytest.approx(0.9, abs=0.025)


def test_short_lived_joints_spread_as_a_yule_process():
    # With a constant rate and no cable faults, the joints added are negative binomial.
    sound_cable = Weibull(1, 1e15, reference_km=100)
    growth = forecast_joint_growth(sound_cable, Weibull(1, 1), 1, 20, 5, simulations=8000)
    added = stats.nbinom(20, np.exp(-5))
    assert growth.joints_spread.deviation[-1] == pytest.approx(added.std(), rel=0.04)
    limits = [growth.joints_spread.lower[-1], growth.joints_spread.upper[-1]]
    assert_allclose(limits, 20 + np.array(added.interval(0.9)), rtol=0.03)


def test_the_seed_fixes_the_spread_and_leaves_the_expectation():
    first, again, other = (
        forecast_joint_growth(CABLE, JOINT, 100, 50, 30, seed=seed) for seed in (0, 0, 1)
    )
    assert_array_equal(first.joints_spread.deviation, again.joints_spread.deviation)
    assert first.joints_spread.deviation[-1] != other.joints_spread.deviation[-1]
    assert_array_equal(first.joints, other.joints)


def test_models_in_days_are_converted():
    cable = Weibull(2, 6 * 365.25, reference_km=100, time_unit="days")
    joint = Weibull(3, 50 * 12, time_unit="months")
    growth = forecast_joint_growth(cable, joint, 100, 50, 60, 1.0, simulations=0)
    assert growth.joints[-1] == pytest.approx(487.790, abs=5e-4)


def test_a_national_network_is_a_sum_of_towns():
    growth = forecast_joint_growth(CABLE, JOINT, 1e6, 500_000, 60, 1.0)
    assert growth.joints[-1] == pytest.approx(487.790e4, rel=1e-6)
    assert growth.joints_spread.deviation[-1] == pytest.approx(32 * 100, rel=0.08)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cable_model": JOINT}, "cable_model needs a cable's model"),
        ({"joint_model": CABLE}, "joint_model needs a joint's model"),
        ({"cable_model": WearShock(0.89, 10, 39, reference_km=100)}, "life ends within"),
        ({"joint_model": Weibull(3, 2)}, "over a million"),
        ({"joint_model": Weibull(3, 1e-4)}, "over a million"),
        ({"joints": 2.5}, "whole number"),
        ({"horizon": 2060}, "above the limit"),
        ({"simulations": 10**9}, "above the limit"),
        ({"simulations": 3}, "20 or more"),
    ],
)
def test_bad_input_is_named(options, message):
    given = {"cable_model": CABLE, "joint_model": JOINT, "length_km": 100, "joints": 50}
    with pytest.raises(CablerelError, match=message):
        forecast_joint_growth(**{**given, "horizon": 60, **options})
