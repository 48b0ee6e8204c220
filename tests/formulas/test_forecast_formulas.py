"""The formulas pass each argument on, and label each column rightly."""

import pytest

from cablerel import formulas as cr
from cablerel.basics.errors import CablerelError

CABLE = cr.CR_NORMAL_MIX([50, 33.1], [6.42, 4.25], [0.72, 0.28], 1)
THEIL = (CABLE, cr.CR_NORMAL_MIX(55, 11), 1.0, 4.0)
SPELLEMAN = (cr.CR_WEIBULL(2, 6, 0, 100), cr.CR_WEIBULL(3, 50), 100.0, 50.0, 60.0, 1.0)
PRICES = (40_000.0, 175_000.0)


def last_row(table):
    return dict(zip(table[0], table[-1], strict=True))


def assert_holds(row, tolerance, **expected):
    assert {name: row[name] for name in expected} == pytest.approx(expected, abs=tolerance)


def test_a_forecast_of_joints_shows_eq_17_beside_the_general_case():
    model = cr.CR_ADJUST(cr.CR_WEIBULL(0.561, 3658889), boundary_age=4250)
    ages, sizes = [["age"], [5.0], [None], [9000.0]], [["joints"], [100.0], [None], [7.0]]
    row = last_row(cr.CR_FORECAST(model, ages, sizes, 365.0, 1.0))
    assert_holds(row, 5e-4, period=1, time=365, in_service=107, first_faults=0.521, upper=2)
    assert row["cumulative"] == row["expected"] > row["cumulative_first_faults"]


def test_a_forecast_of_cable_takes_km_and_has_no_eq_17():
    table = cr.CR_FORECAST(cr.CR_WEIBULL(1, 0.5, 0, 100), 30.0, 250.0, 1.0, 2.0, [[50.0], [100.0]])
    assert_holds(last_row(table), 1e-9, in_service=400, expected=8, cumulative=14, first_faults="")


def test_a_bad_row_of_a_fleet_is_named_by_its_place():
    model = cr.CR_WEAR_SHOCK(0.89, 10, 39)
    with pytest.raises(CablerelError, match="ages, row 4: 45 is past the end"):
        cr.CR_FORECAST(model, ["age", 5, None, 45], ["joints", 1, None, 1], 1, 2)
    with pytest.raises(CablerelError, match="new_per_period, row 3: -1 is negative"):
        cr.CR_FORECAST(model, 5, 1, 1, 2, ["new", 1, -1])


def test_joint_growth_has_one_shape_with_or_without_simulations():
    simulated, plain = cr.CR_JOINT_GROWTH(*SPELLEMAN), cr.CR_JOINT_GROWTH(*SPELLEMAN, None, 0.0)
    assert simulated == cr.CR_JOINT_GROWTH(*SPELLEMAN)
    assert (simulated[0], len(simulated)) == (plain[0], len(plain))
    row = last_row(simulated)
    assert_holds(row, 5e-4, year=60, joints=487.790, cumulative_joint_faults=117.790)
    assert_holds(row, 5e-4, cable_faults=119 / 36, third_party_faults=1, cumulative_faults=277.790)
    assert row["joints_lower"] < row["joints"] < row["joints_upper"]
    assert row["faults_lower"] < row["faults"] < row["faults_upper"]
    assert last_row(plain)["joints_deviation"] == ""


def test_renewal_check_value():
    row = last_row(cr.CR_RENEWAL(cr.CR_WEIBULL(2.5, 60), 200.0))
    assert_holds(row, 5e-6, time=200, cumulative=3.34832, limit=1 / 53.2358)


def test_renewal_passes_on_the_change_and_the_commencement():
    old, new = cr.CR_WEIBULL(1, 10), cr.CR_WEIBULL(1, 40)
    table = cr.CR_RENEWAL(old, 50.0, 5.0, new, 20.0, ["year", 30.0], ["joints", 8.0])
    assert_holds(last_row(table), 1e-6, density=8 / 40, cumulative=8 * 20 / 40, limit=8 / 40)
    with pytest.raises(CablerelError, match="install_counts needs install_times"):
        cr.CR_RENEWAL(old, 50.0, install_counts=3.0)


def test_section_check_values():
    row = last_row(cr.CR_SECTION(*THEIL, 60.0))
    assert_holds(row, 5e-4, year=60, joints=10.040, cumulative_cable_faults=3.099)
    assert_holds(row, 5e-4, cumulative_joint_faults=2.709, exchanged_km=0)


def test_a_change_of_joints_leaves_the_cables_faults():
    better = {"new_joint_model": cr.CR_NORMAL_MIX(500, 11), "change_time": 0.0}
    row = last_row(cr.CR_SECTION(*THEIL, 100.0, **better))
    assert_holds(row, 5e-3, cumulative_cable_faults=28.62, cumulative_joint_faults=4)


def test_the_costs_of_a_section_by_year_and_by_interval_agree():
    section = cr.CR_SECTION(*THEIL, 50.0, 100.0, 10.0, 2.0, 50.0)
    year = last_row(cr.CR_SECTION_COST(section, *PRICES, 30_000.0))
    curve = last_row(cr.CR_EXCHANGE_COST(*THEIL, 50.0, *PRICES, 100.0, 10.0, 2.0, 30_000.0))
    assert_holds(year, 1e-6, maintenance_cost=3000, exchange_cost=175_000)
    assert_holds(curve, 0.01, interval=50, faults=0.713, maintenance_cost=3000, exchange_cost=3500)
    assert year["cumulative_present_value"] == pytest.approx(50 * curve["cost"])
    discounted = last_row(cr.CR_SECTION_COST(section, *PRICES, 30_000.0, 0.04))
    assert discounted["present_value"] == pytest.approx(year["cost"] / 1.04**50)


def test_a_section_without_its_header_is_refused():
    with pytest.raises(CablerelError, match="Select all of it with its header"):
        cr.CR_SECTION_COST(cr.CR_SECTION(*THEIL, 5.0)[1:], *PRICES)


def test_the_best_exchange_has_one_shape_for_both_policies():
    best = dict(cr.CR_BEST_EXCHANGE(*THEIL, *PRICES))
    assert_holds(best, 0.05, policy="exchange", interval=43.2, cost=5020)
    assert best["saving"] == best["run_to_failure_cost"] - best["cost"]
    constant = (cr.CR_WEIBULL(1, 20, 0, 1), cr.CR_WEIBULL(1, 40), 1.0, 2.0)
    never = dict(cr.CR_BEST_EXCHANGE(*constant, *PRICES, 1.0))
    assert list(never) == list(best)
    assert_holds(never, 1e-6, policy="run to failure", interval="", cost=4000, saving=0)
