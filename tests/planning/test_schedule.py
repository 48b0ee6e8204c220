import itertools

import numpy as np
import pytest

from cablerel.planning.schedule import best_schedule
from tests.studies.plans import excess_budget, shortfall, small_case, worth

NEVER = -1


@pytest.mark.parametrize("seed", range(20))
def test_a_tiny_case_is_within_two_percent_of_trying_every_plan(seed):
    random = np.random.default_rng(seed)
    costs = random.uniform(1, 7, 7)
    values = costs * random.normal(1, 1, (2, 7))
    plans = np.array(list(itertools.product((NEVER, 0, 1), repeat=7)))
    affordable = plans[((plans == 0) @ costs <= 8) & ((plans == 1) @ costs <= 8)]
    best = ((affordable == 0) @ values[0] + (affordable == 1) @ values[1]).max()
    found, bound = best_schedule(values[:, None], costs[None], np.full(2, 8.0))
    assert found.total(values[:, None]) >= 0.98 * best
    assert bound >= best - 1e-6


@pytest.mark.parametrize("by_hand", [False, True])
@pytest.mark.parametrize("seed", range(8, 20))
def test_a_small_plan_is_within_two_percent_of_an_exact_solver(seed, by_hand):
    assert shortfall(seed, by_hand) <= 0.02


@pytest.mark.parametrize("seed", [*range(6), 12, 30])
def test_the_budget_for_a_target_is_near_the_least_that_an_exact_solver_finds(seed):
    assert -0.005 <= excess_budget(seed) <= 0.025


def test_a_plans_value_is_the_sum_written_out_term_by_term():
    problem, budgets = small_case(3, by_hand=True)
    schedule = problem.best(budgets)[0]
    assert set(schedule.way) == {0, 1}
    outcome = problem.outcome(problem.works(schedule))
    assert outcome.npv == pytest.approx(schedule.total(worth(problem)[0]))


@pytest.mark.parametrize("ways", [1, 2])
@pytest.mark.parametrize("jobs", [40, 700, 30_000])
def test_no_year_is_over_budget_and_the_plan_is_near_its_bound(jobs, ways, capfd):
    random = np.random.default_rng(jobs)
    costs, years = random.gamma(1.0, 1.0, jobs) + 0.05, np.arange(10)[:, None, None]
    savings = costs * random.gamma(2, 1, jobs) * np.array([[1.0], [0.4]])[:ways]
    costs = costs * np.array([[1.0], [0.3]])[:ways]
    values = (savings * (1 + 0.02 * years) - costs) * 0.96**years
    budgets = max(jobs / 100, 2) * np.array([1, 1, 2, 0, 1, 1, 0.5, 1, 1, 1])
    found, bound = best_schedule(values, costs, budgets)
    assert len(set(found.job)) == len(found.job)
    assert (found.spending(costs, 10) <= budgets).all()
    assert found.total(values) >= 0.98 * bound
    assert capfd.readouterr().out == ""
