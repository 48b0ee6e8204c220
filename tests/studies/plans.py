"""Small plans beside the optimum of an exact solver, on a model that is written out again here."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from cablerel.planning.replacement import Replacement, Sections
from cablerel.planning.schedule import _no_output
from cablerel.planning.yearly_faults import YearlyFaults

APPRAISAL = 40


def small_case(seed):
    """A few dozen sections of very unequal length, and a budget that buys a handful a year."""
    random = np.random.default_rng(seed)
    count, years = int(random.integers(5, 31)), int(random.integers(1, 6))
    km, ages = random.gamma(1.2, 0.4, count) + 0.01, random.uniform(25, 80, count)
    sections = Sections(
        km=km,
        laid=-ages,
        job=np.arange(count),
        cost_per_km=random.choice([120_000.0, 250_000.0], count),
        cost_per_fault=random.uniform(20_000, 80_000, count),
    )
    wear = np.diff(((ages[:, None] + np.arange(APPRAISAL + 1)) / 11) ** 3) / 100
    new = np.diff((np.arange(APPRAISAL + 1) / 5) ** 2) / 100
    kept = YearlyFaults(csr_array(np.diag(km * random.gamma(2.0, 1.5, count))), wear)
    renewed = YearlyFaults(csr_array(km[:, None]), new[None])
    problem = Replacement(sections, kept, renewed, 10_000.0, 0.04, years)
    return problem, float(random.uniform(100_000, 500_000))


def worth(problem):
    """The net present value of each section in each year, term by term; and the costs."""
    s, rate = problem.sections, 1 + problem.discount_rate
    costs = problem.cost_per_job + s.km * s.cost_per_km
    values = np.zeros((problem.years, len(costs)))
    for start in range(problem.years):
        values[start] -= costs / rate**start
        for year in range(start, APPRAISAL):
            old = problem.kept.loads @ problem.kept.patterns[:, year]
            new = s.km * problem.renewed.patterns[0, year - start]
            values[start] += s.cost_per_fault * (old - new) / rate ** (year + 0.5)
    return values, costs


def optimum(values, costs, budget):
    """The bound that SciPy's MILP solver proves, within 0.2% of the optimum."""
    years, jobs = values.shape
    spending = LinearConstraint(np.kron(np.eye(years), costs / budget), ub=1)
    once = LinearConstraint(np.tile(np.eye(jobs), years), ub=1)
    with _no_output():
        solved = milp(
            -values.ravel(),
            constraints=[spending, once],
            integrality=np.ones(values.size),
            bounds=Bounds(0, 1),
            options={"mip_rel_gap": 2e-3},
        )
    return -solved.mip_dual_bound


def shortfall(seed):
    """The share of the optimum that the plan misses."""
    problem, budget = small_case(seed)
    best = optimum(*worth(problem), budget)
    return 1 - problem.best(budget)[0].npv / best if best > 0 else 0.0
