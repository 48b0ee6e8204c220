from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from cablerel.basics.errors import CablerelError
from cablerel.forecasting.section import CableSection, forecast_section
from cablerel.models.laws import NormalMix, WearShock, Weibull
from tests.forecasting.renewal_cases import (
    JOINT_LAWS,
    assert_within_chance,
    fault_times_of_section,
    life_sampler,
    theil_section,
)


def as_shown(text):
    """Numbers to the digits that they are written with."""
    return [pytest.approx(float(n), abs=0.51 * 0.1 ** len(n.split(".")[1])) for n in text.split()]


@pytest.mark.parametrize(
    ("reference_km", "joints", "cable_faults", "joint_faults"),
    [
        (1, "4.727 10.040 52.486 90.167", "0.368 3.099 28.62", "0.345 2.709 7.248"),
        (0.5, "5.449 15.712 77.226 101.34", "0.735 6.102 49.18", "0.345 2.715 9.32"),
    ],
)
def test_check_values(reference_km, joints, cable_faults, joint_faults):
    result = forecast_section(theil_section(reference_km), 140)
    assert list(result.joints[[40, 60, 100, 140]]) == as_shown(joints)
    assert list(result.cable_faults.cumsum()[[40, 60, 100]]) == as_shown(cable_faults)
    assert list(result.joint_faults.cumsum()[[40, 60, 100]]) == as_shown(joint_faults)


def test_the_faults_tend_to_their_limit():
    section = theil_section()
    assert section.cable_model.adjust(length_km=0.01).mean() == pytest.approx(127.96, abs=0.005)
    result = forecast_section(section, 1000)
    assert result.limit == pytest.approx(100 / 127.96 + 103 / 55, rel=1e-4)
    assert result.faults[-1] == pytest.approx(result.limit, rel=1e-5)


def test_the_joints_added_by_a_repair_fall_from_two_to_none():
    result = forecast_section(theil_section(), 350)
    added = np.diff(result.joints)[25:] / np.diff(result.repair_fragments)[25:]
    assert added[0] == pytest.approx(2 * 99 / 100, abs=1e-3)  # an end fragment has one inner border
    assert added[-1] < 1e-3


def test_maintenance_stretches_life_by_a_quarter():
    plain = forecast_section(theil_section(), 80)
    kept = forecast_section(theil_section(maintenance_interval=10, maintenance_gain=2), 100)
    assert_allclose(kept.joints[::5], plain.joints[::4])
    assert_allclose(kept.faults.cumsum()[::5], plain.faults.cumsum()[::4], atol=1e-5)
    assert kept.limit == pytest.approx(plain.limit / 1.25)
    assert_allclose(kept.maintained_km, [0] + [0.1] * 100)


def test_an_exchange_starts_the_section_anew():
    plain = forecast_section(theil_section(), 40)
    result = forecast_section(theil_section(), 120, exchange_interval=40)
    assert_allclose(result.faults[1:], np.tile(plain.faults[1:], 3), atol=1e-6)
    assert_allclose(result.joints[:-1], np.tile(plain.joints[:-1], 3))
    assert_array_equal(np.flatnonzero(result.exchanged_km), [40, 80, 120])
    assert result.limit == pytest.approx(plain.faults.sum() / 40)


def test_an_exchange_in_the_year_of_a_change_brings_the_new_kind():
    better = NormalMix([70], [9], reference_km=1)
    result = forecast_section(theil_section(), 80, 40, new_cable_model=better, change_time=40)
    new = forecast_section(replace(theil_section(), cable_model=better), 40)
    assert_allclose(result.faults[41:], new.faults[1:], atol=1e-6)


@pytest.mark.parametrize("exchange_interval", [None, 37.5])
def test_change_and_exchange_agree_with_a_simulation(exchange_interval):
    random, fragments, last, change = np.random.default_rng(6), 6, 100, 55.5

    def life(old, new, pieces):
        def draw(now):
            beta, eta = new if now >= change else old
            return eta * pieces ** (1 / beta) * random.weibull(beta)

        return draw

    lives = life((3, 15), (2, 30), fragments), life((2, 20), (4, 35), 1)
    starts, years = np.arange(0, last, exchange_interval or last), [30, 60, 80, 100]
    runs = []
    for _ in range(3000):
        cycles = [
            fault_times_of_section(fragments, 2, *lives, start, end)
            for start, end in zip(starts, [*starts[1:], last], strict=True)
        ]
        cable, joint = (np.concatenate([cycle[part] for cycle in cycles]) for part in (0, 1))
        faults = [(times <= year).sum() for times in (cable, joint) for year in years]
        runs.append([*faults, 2 + len(cycles[-1][2])])
    section = CableSection(Weibull(3, 15, reference_km=2), Weibull(2, 20), 2, 2, fragments)
    new_models = Weibull(2, 30, reference_km=2), Weibull(4, 35)
    result = forecast_section(section, last, exchange_interval, *new_models, change)
    totals = [*result.cable_faults.cumsum()[years], *result.joint_faults.cumsum()[years]]
    assert_within_chance([*totals, result.joints[-1]], runs)


@pytest.mark.parametrize("model", JOINT_LAWS)
def test_every_law_agrees_with_a_simulation(model):
    random = np.random.default_rng(7)
    cable = replace(model, reference_km=1)
    pools = (life_sampler(law, random)(200_000) for law in (cable.adjust(length_km=0.2), model))
    lives = [lambda now, pool=iter(pool.tolist()): next(pool) for pool in pools]  # noqa: B008
    runs = [list(map(len, fault_times_of_section(5, 1, *lives, 0, 100))) for _ in range(3000)]
    result = forecast_section(CableSection(cable, model, 1, 1, 5), 100)
    totals = [result.cable_faults.sum(), result.joint_faults.sum(), result.joints[-1] - 1]
    assert_within_chance(totals, runs)


def test_the_fragments_of_a_wear_shock_cable_all_fail_by_each_end_of_life():
    cable = WearShock(0.89, 10, 39, reference_km=1)  # life ends at 39.097
    totals = forecast_section(CableSection(cable, Weibull(3, 50), 1, 4), 1000).cable_faults.cumsum()
    lives = np.array([1, 2, 10, 25])
    after = totals[np.ceil(39.097 * lives).astype(int)]
    assert ((after >= 100 * lives) & (after < 102 * lives)).all()


def test_the_default_fragment_is_ten_metres_and_days_are_converted():
    cable = Weibull(3, 50 * 365.25, reference_km=1, time_unit="days")
    result = forecast_section(CableSection(cable, Weibull(3, 50), 0.5, 0), 100)
    assert result.repair_fragments[-1] == pytest.approx(50 * -np.expm1(-(2**3) / 100))


@pytest.mark.parametrize(
    ("section", "forecast", "message"),
    [
        ({"cable_model": Weibull(2, 50)}, {}, "cable_model needs a cable's model"),
        ({"fragments": 0.5}, {}, "fragments is 0.5"),
        ({"maintenance_interval": 10}, {}, "Give both, or neither"),
        ({"maintenance_gain": 2}, {}, "Give both, or neither"),
        ({"maintenance_interval": 10, "maintenance_gain": 10}, {}, "never age"),
        ({}, {"exchange_interval": 0.01}, "exchange_interval is 0.01"),
        ({}, {"new_cable_model": Weibull(2, 50)}, "new_cable_model needs a cable's model"),
        ({}, {"new_joint_model": Weibull(2, 50), "change_time": 2030}, "calendar year"),
    ],
)
def test_bad_input_is_named(section, forecast, message):
    with pytest.raises(CablerelError, match=message):
        forecast_section(replace(theil_section(), **section), 100, **forecast)
