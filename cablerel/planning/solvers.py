"""The schedule as a linear programme: relaxed, for the price of money; and whole, for small cases.

`values` are by year, way and job, and `costs` by way and job.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from cablerel.basics.arguments import Flags, Floats

_PRICED_JOBS = 300  # a larger set is priced from a sample of this size
_EXACT_NODES = 2_000


def money_prices(values: Floats, costs: Floats, budgets: Floats) -> Floats:
    """What one more unit of money would be worth in each year."""
    from scipy.optimize import linprog

    size, years = costs.max(axis=0), len(values)
    if size.sum() <= budgets.min():
        return np.zeros(years)
    ratios, shares, amounts = values / size, costs / size, size / budgets.max()
    if len(size) > _PRICED_JOBS:
        order = np.argsort((values / costs).max(axis=(0, 1)))
        part = amounts.sum() / _PRICED_JOBS
        marks = (np.arange(_PRICED_JOBS) + 0.5) * part
        sample = order[np.searchsorted(np.cumsum(amounts[order]), marks)]
        ratios, shares = ratios[..., sample], shares[:, sample]
        amounts = np.full(_PRICED_JOBS, part)
    scale = ratios.max() if ratios.max() > 0 else 1.0
    limits = np.append(budgets / budgets.max(), amounts)
    solved = linprog(-np.maximum(ratios, 0).ravel() / scale, _constraints(shares, years), limits)
    if not solved.success:
        return np.zeros(years)
    return np.maximum(-solved.ineqlin.marginals[:years] * scale, 0)


def solved_exactly(
    values: Floats, costs: Floats, budgets: Floats, gap: float
) -> tuple[Flags, float]:
    """The best entries of `values` that a bounded search finds, and its bound."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    scale, unit = values.max(), budgets.max()
    limits = np.append(budgets / unit, np.ones(costs.shape[1]))
    with no_output():
        solved = milp(
            -values.ravel() / scale,
            constraints=LinearConstraint(_constraints(costs / unit, len(values)), ub=limits),
            integrality=np.ones(values.size),
            bounds=Bounds(0, (values.ravel() > 0).astype(float)),
            options={"mip_rel_gap": gap, "node_limit": _EXACT_NODES},
        )
    if solved.x is None:
        return np.zeros(values.shape, dtype=bool), np.inf
    return solved.x.reshape(values.shape) > 0.5, float(-solved.mip_dual_bound * scale)


def _constraints(costs: Floats, years: int) -> Any:
    """For variables in the order of `values.ravel()`: a row for each year, then for each job."""
    from scipy.sparse import eye, kron, vstack

    ways, jobs = costs.shape
    spent = kron(eye(years), costs.reshape(1, -1))
    return vstack([spent, kron(np.ones((1, years * ways)), eye(jobs))])


@contextmanager
def no_output() -> Iterator[None]:
    """HiGHS writes stray lines to the process's standard output, where they would spoil JSON."""
    try:
        saved = os.dup(1)
    except OSError:  # started from Excel, with no console
        yield
        return
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
