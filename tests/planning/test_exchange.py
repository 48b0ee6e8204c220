import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, stats

from cablerel.basics.errors import CablerelError
from cablerel.forecasting.section import CableSection, forecast_section
from cablerel.models.laws import Weibull
from cablerel.planning.exchange import (
    SectionPrices,
    best_exchange,
    exchange_costs,
    present_values,
    yearly_costs,
)
from tests.forecasting.renewal_cases import JOINT_LAWS, theil_section

THEIL = SectionPrices(cost_per_fault=15_000 + 25_000, cost_per_km=175_000)


def one_piece(beta, eta):
    """A section that is renewed whole at each fault, and has no joints."""
    return CableSection(Weibull(beta, eta, reference_km=1), Weibull(1, 1), 1, 0, fragments=1)


@pytest.mark.parametrize(("reference_km", "interval", "cost"), [(1, 43.2, 5020), (0.5, 41.5, 5438)])
def test_the_best_interval_check_values(reference_km, interval, cost):
    best = best_exchange(theil_section(reference_km), THEIL)
    assert best.interval == pytest.approx(interval, abs=0.05)
    assert best.cost == pytest.approx(cost, abs=0.5)


def test_on_a_ten_year_grid_the_best_is_the_papers_forty():
    costs = exchange_costs(theil_section(), np.arange(10, 101, 10), THEIL).cost
    assert_allclose(costs[2:5], [5986, 5088, 5353], atol=0.5)
    assert costs.argmin() == 3


@pytest.mark.parametrize("rate", [0, 0.04])
def test_a_constant_rate_runs_to_failure_at_its_finite_cost(rate):
    best = best_exchange(one_piece(1, 20), replace(THEIL, discount_rate=rate))
    assert best.interval is None
    assert best.cost == best.run_to_failure_cost == pytest.approx(40_000 / 20, rel=1e-5)


@pytest.mark.parametrize("beta", [0.7, 1.2, 3.0])
def test_a_hazard_that_does_not_rise_enough_runs_to_failure(beta):
    best = best_exchange(one_piece(beta, 30), THEIL)
    assert best.interval is None
    assert best.cost == pytest.approx(40_000 / (30 * math.gamma(1 + 1 / beta)))


@pytest.mark.parametrize("cost_per_km", [1e-3, 100])
def test_a_cheap_exchange_has_barlow_and_hunters_interval(cost_per_km):
    # Where renewals are rare, faults are (T / eta)^beta, and the best T has a closed form.
    best = best_exchange(one_piece(2, 30), SectionPrices(1e6, cost_per_km))
    assert best.interval == pytest.approx(30 * math.sqrt(cost_per_km / 1e6), rel=1e-3)


def test_discounting_agrees_with_a_sum_over_cycles():
    section = CableSection(Weibull(1, 1e15, reference_km=1), theil_section().joint_model, 2, 4)
    rate, interval = 0.05, 42.0

    def fault_density(t):  # a joint's k-th fault comes after a sum of k normal lives
        return 4 * sum(stats.norm.pdf(t, 55 * k, 11 * math.sqrt(k)) for k in (1, 2))

    faults, _ = integrate.quad(lambda t: fault_density(t) * (1 + rate) ** -t, 0, interval)
    cycle = 40_000 * faults + 2 * 175_000 * (1 + rate) ** -interval
    present = sum(cycle * (1 + rate) ** (-k * interval) for k in range(30))
    cost = exchange_costs(section, interval, replace(THEIL, discount_rate=rate)).cost[0]
    assert cost / math.log1p(rate) == pytest.approx(present, rel=1e-5)


def test_discounting_puts_the_exchange_off_and_vanishes_with_the_rate():
    plain, slight, usual = (
        best_exchange(theil_section(), replace(THEIL, discount_rate=r)) for r in (0, 1e-9, 0.04)
    )
    assert slight.cost == pytest.approx(plain.cost, rel=1e-6)
    assert slight.run_to_failure_cost == pytest.approx(plain.run_to_failure_cost, rel=1e-5)
    assert usual.interval > plain.interval + 2


def test_the_years_of_a_cycle_average_to_the_cost_curve():
    section = theil_section(maintenance_interval=10, maintenance_gain=2)
    prices = replace(THEIL, maintenance_per_km=30_000)
    forecast = forecast_section(section, 50, exchange_interval=50)
    by_year = yearly_costs(forecast.faults, forecast.maintained_km, forecast.exchanged_km, prices)
    curve = exchange_costs(section, 50, prices)
    assert by_year.cost.sum() / 50 == pytest.approx(curve.cost[0])
    # Life is a quarter longer, so 50 years bring the faults of the check's 40.
    assert curve.cost[0] == pytest.approx(5088.36 * 40 / 50 + 30_000 / 10, abs=0.01)


def test_present_values_count_from_the_end_of_each_year():
    values = present_values([0, 1, 2], np.full(3, 121.0), replace(THEIL, discount_rate=0.1))
    assert_allclose(values, [121, 110, 100])


@pytest.mark.parametrize("model", JOINT_LAWS)
def test_with_every_law_no_interval_beats_the_best(model):
    section = CableSection(replace(model, reference_km=1), model, 1, 4)
    costs = exchange_costs(section, np.arange(1, 200, 0.5), THEIL).cost
    assert 0 <= best_exchange(section, THEIL).cost <= costs.min() * (1 + 1e-4)


@settings(max_examples=8)
@given(st.floats(2, 6), st.floats(20, 80), st.floats(0, 0.05))
def test_the_best_lies_on_the_curve_in_any_currency(beta, eta, rate):
    section = CableSection(Weibull(beta, eta, reference_km=1), Weibull(3, 50), 1, 4)
    prices = replace(THEIL, discount_rate=rate)
    best = best_exchange(section, prices)
    curve = exchange_costs(section, best.interval + np.array([-1, 0, 1]), prices).cost
    assert curve.argmin() == 1
    assert curve[1] == pytest.approx(best.cost, rel=1e-5)
    thousands = best_exchange(section, SectionPrices(40, 175, discount_rate=rate))
    assert thousands.interval == pytest.approx(best.interval)


def test_bad_input_is_named():
    with pytest.raises(CablerelError, match="Give 4% as 0.04"):
        SectionPrices(1, 1, discount_rate=4)
    with pytest.raises(CablerelError, match="intervals, row 2: 0 is no exchange interval"):
        exchange_costs(theil_section(), [10, 0], THEIL)
    with pytest.raises(CablerelError, match="cost_per_km is 0"):
        best_exchange(theil_section(), SectionPrices(1, 0))
