"""Small plans beside the optimum of an exact solver, on a model that is written out again here."""

from dataclasses import replace

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from cablerel.planning.replacement import Replacement, Sections
from cablerel.planning.schedule import Schedule
from cablerel.planning.solvers import no_output
from cablerel.planning.target import Target
from cablerel.planning.works import Courses
from cablerel.planning.yearly_faults import YearlyFaults

APPRAISAL = 40


def small_case(seed, by_hand=False):
    """A few dozen sections of very unequal length, and a budget that buys a handful a year.
    `by_hand` adds a forced job, one that is kept out, uneven budgets and a treatment."""
    random = np.random.default_rng(seed)
    count, years = int(random.integers(5, 31)), int(random.integers(1, 6))
    km, ages = random.gamma(1.2, 0.4, count) + 0.01, random.uniform(25, 80, count)
    prices = np.array([random.choice([120_000.0, 250_000.0], count), np.full(count, 60_000.0)])
    lengths = np.array([km, km * (random.random(count) < 0.7)])
    loads, steps = csr_array(np.diag(km * random.gamma(2.0, 1.5, count))), np.arange(APPRAISAL + 1)
    kept, treated = (
        YearlyFaults(loads, np.diff(((ages[:, None] - younger + steps) / 11) ** 3) / 100)
        for younger in (0, 20)
    )
    renewed = YearlyFaults(csr_array(km[:, None]), np.diff((steps / 5) ** 2)[None] / 100)
    ways, per_fault = 1 + by_hand, random.uniform(20_000, 80_000, count)
    sections = Sections(np.arange(count), lengths[:ways], prices[:ways], per_fault)
    courses = Courses(kept, renewed, treated if by_hand else None)
    problem = Replacement(sections, courses, 10_000.0, 0.04, years)
    budgets = np.full(years, random.uniform(100_000, 500_000))
    if by_hand:
        budgets *= random.choice([0.3, 1, 1, 2], years)
        year = int(random.integers(years))
        budgets[year] += 10_000 + km[0] * prices[0, 0]
        problem = replace(problem, forced=Schedule.of(np.array([0]), year), kept_out=np.array([1]))
    return problem, budgets


def avoided(problem, start, year):
    """By way and section: the faults that work in `start` avoids in `year`."""
    kept, renewed, treated = vars(problem.courses).values()
    old = kept.loads @ kept.patterns[:, year]
    ways = [old - renewed.loads @ renewed.patterns[:, year - start]]
    ways += [old - treated.loads @ treated.patterns[:, year]] if treated else []
    return np.array(ways) * (problem.sections.km > 0)


def worth(problem):
    """The net present value by year, way and section, term by term; and the costs."""
    s, rate = problem.sections, 1 + problem.discount_rate
    costs = problem.cost_per_job + s.km * s.cost_per_km
    values = np.zeros((problem.years, *costs.shape))
    for start in range(problem.years):
        values[start] -= costs / rate**start
        for year in range(start, APPRAISAL):
            values[start] += s.cost_per_fault * avoided(problem, start, year) / rate ** (year + 0.5)
    return values, costs


def _rules(problem, costs):
    """Each year's spending, each job's count, and the bounds that the planner's hand sets."""
    years, (ways, jobs) = problem.years, costs.shape
    low, high = np.zeros((years, ways, jobs)), np.ones((years, ways, jobs))
    low[problem.forced.year, 0, problem.forced.job] = 1
    high[..., problem.kept_out] = 0
    spending = np.kron(np.eye(years), costs.ravel())
    return spending, np.tile(np.eye(jobs), years * ways), low.ravel(), high.ravel()


def _solve(objective, constraints, integrality, low, high):
    with no_output():
        options = {"mip_rel_gap": 2e-3, "node_limit": 20_000}
        given = {"constraints": constraints, "integrality": integrality, "options": options}
        return milp(objective, bounds=Bounds(low, high), **given)


def shortfall(seed, by_hand=False):
    """The share of the optimum that the plan misses. The optimum is the bound that SciPy's MILP
    solver proves. A forced job, which may lose money, is left out of both."""
    problem, budgets = small_case(seed, by_hand)
    values, costs = worth(problem)
    spending, count, low, high = _rules(problem, costs)
    values[..., problem.forced.job] = 0
    limits = [LinearConstraint(spending / budgets[:, None], ub=1), LinearConstraint(count, ub=1)]
    best = -_solve(-values.ravel(), limits, np.ones(values.size), low, high).mip_dual_bound
    plan, chosen = problem.best(budgets)[0], np.zeros(values.shape)
    np.add.at(chosen, (plan.year, plan.way, plan.job), 1)
    chosen = chosen.ravel()
    assert (spending @ chosen <= budgets * (1 + 1e-12)).all(), "over budget"
    assert (count @ chosen <= 1).all() and (low <= chosen).all() and (chosen <= high).all()
    return 1 - plan.total(values) / best if best > 1e-6 else 0.0


def excess_budget(seed):
    """How far the budget for a target lies above the least that the solver finds. The target is
    40% of what could be avoided in the last year."""
    problem, _ = small_case(seed, by_hand=bool(seed % 2))
    years, costs = problem.years, worth(problem)[1]
    gains = np.array([avoided(problem, start, years - 1) for start in range(years)])
    needed = 0.4 * gains[0, 0].sum()
    spending, count, low, high = _rules(problem, costs / 1e5)
    limits = [
        LinearConstraint(np.column_stack([spending, -np.ones(years)]), ub=0),
        LinearConstraint(np.column_stack([count, np.zeros(len(count))]), ub=1),
        LinearConstraint(np.append(gains, 0) / needed, lb=1),
    ]
    is_budget = np.arange(gains.size + 1) == gains.size
    least = _solve(is_budget, limits, ~is_budget, np.append(low, 0), np.append(high, np.inf))
    target = Target(problem, years - 1, np.ones(costs.shape[1]))
    found = target.least_budget(needed, np.full(years, np.nan))
    assert found.schedule.total(gains) >= needed
    assert found.schedule.spending(costs, years).max() <= found.budget * (1 + 1e-12)
    return found.budget / (1e5 * least.fun) - 1
