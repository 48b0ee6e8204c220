"""The spread of joint growth, from a seeded simulation.

Joints are drawn by cohort, not one by one, so a national network takes about as long as a town's.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cablerel.basics.arguments import Floats, Ints, whole
from cablerel.basics.limits import refuse_above
from cablerel.forecasting.time_grid import grid, life_kernel
from cablerel.models.life_model import LifeModel

_SIMULATIONS = 1_000
_USUAL_WORK, _MOST_WORK = 9e7, 4e8  # simulations × steps²
_LEAST_STEPS, _STEPS_PER_DOUBLING = 40, 12


@dataclass(frozen=True)
class Spread:
    """The standard deviation of a count in each year, and the range that it keeps to."""

    deviation: Floats
    lower: Floats
    upper: Floats


def simulate_growth(
    joint: LifeModel,
    joints: int,
    cable_faults_by: Callable[[Floats], Floats],
    last: int,
    multiple: float,
    confidence: float,
    simulations: int | None,
    seed: int,
) -> tuple[Spread, Spread] | tuple[None, None]:
    """The spread of the joints, and of all faults, in years 0 to `last`.

    `multiple` is the number that one joint grows to, which sets how fine the steps must be.
    """
    per_year = math.ceil(max(_LEAST_STEPS, _STEPS_PER_DOUBLING * math.log2(multiple)) / last)
    edges = grid(last, last * per_year)
    work = (last * per_year) ** 2
    runs = min(_SIMULATIONS, max(int(_USUAL_WORK / work), 100))
    if simulations is not None:
        runs = whole("simulations", simulations, 0)
    random = np.random.default_rng(whole("seed", seed, 0))
    if runs == 0:
        return None, None
    whole("simulations", runs, 20)
    refuse_above(min(_MOST_WORK // work, 50_000), runs, "simulations", "Use fewer at this horizon.")

    expected = np.maximum(np.diff(cable_faults_by(edges)), 0.0)
    cable_faults = random.poisson(expected, (runs, len(expected)))
    joint_faults = _joint_faults(joint, joints, cable_faults, edges, random)

    def by_year(counts: Ints) -> Ints:
        return np.pad(counts.reshape(runs, last, per_year).sum(axis=2), ((0, 0), (1, 0)))

    counts = joints + by_year(2 * cable_faults + joint_faults).cumsum(axis=1)
    return _spread(counts, confidence), _spread(by_year(cable_faults + joint_faults), confidence)


def _joint_faults(
    joint: LifeModel, joints: int, cable_faults: Ints, edges: Floats, random: np.random.Generator
) -> Ints:
    """Joint faults in each simulation (rows) and step (columns)."""
    runs, steps = cable_faults.shape

    def lives(counts: Ints, chances: Floats) -> Ints:
        # The last class takes whatever outlives the horizon.
        return random.multinomial(counts, np.append(np.maximum(chances, 0.0), 0.0))[:, :-1]

    faults = lives(np.full(runs, joints), np.diff(joint.cdf(edges)))
    kernel = life_kernel(joint, edges)
    for step in range(steps):
        fitted = 2 * (cable_faults[:, step] + faults[:, step])
        outlasting = np.zeros(runs, dtype=np.int64)
        while fitted.any():
            at_once = random.binomial(fitted, kernel[0])
            faults[:, step] += at_once
            outlasting += fitted - at_once
            fitted = 2 * at_once
        faults[:, step + 1 :] += lives(outlasting, kernel[1 : steps - step] / (1 - kernel[0]))
    return faults


def _spread(counts: Ints, confidence: float) -> Spread:
    tails = [(1 - confidence) / 2, (1 + confidence) / 2]
    lower, upper = np.quantile(counts, tails, axis=0, method="inverted_cdf").astype(float)
    return Spread(counts.std(axis=0, ddof=1), lower, upper)
