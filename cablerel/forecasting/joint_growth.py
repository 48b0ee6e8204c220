"""The growth of a network's joints as repairs add them (Spelleman and Gauthier).

A cable fault adds two new joints, and a failed joint is replaced by two new ones.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cablerel.basics.arguments import (
    Floats,
    confidence_level,
    not_negative,
    positive,
    whole,
)
from cablerel.basics.errors import NoEstimateError
from cablerel.basics.limits import MAX_COUNT, refuse_above
from cablerel.basics.units import CONFIDENCE, RATE_BASE
from cablerel.forecasting.growth_spread import Spread, simulate_growth
from cablerel.forecasting.time_grid import (
    by_period,
    convolve,
    grid,
    life_kernel,
    running_total,
    settle,
    whole_years,
    with_renewals,
)
from cablerel.models.life_model import LifeModel, cable_length, in_years, require_joint

_MAX_MULTIPLE = 1e6  # past this the FFT's rounding would show in the early years


@dataclass(frozen=True)
class JointGrowth:
    """Joints at the end of each year from 0, and the faults in it, computed without sampling.

    The two spreads are simulated; they are None with no simulations.
    """

    years: Floats
    joints: Floats
    cable_faults: Floats
    third_party_faults: Floats
    joint_faults: Floats
    joints_spread: Spread | None = None
    faults_spread: Spread | None = None

    @property
    def faults(self) -> Floats:
        return self.cable_faults + self.third_party_faults + self.joint_faults


def forecast_joint_growth(
    cable_model: LifeModel,
    joint_model: LifeModel,
    length_km: float,
    joints: int,
    horizon: int,
    third_party_rate: float = 0.0,
    confidence: float = CONFIDENCE,
    simulations: int | None = None,
    seed: int = 0,
) -> JointGrowth:
    """`length_km` of new cable with `joints` new joints, over `horizon` years.

    `third_party_rate` is per 100 km·years. By default the spread comes from 1,000 simulations, and
    from fewer past 300 years.
    """
    cable_length(cable_model, "cable_model")
    require_joint(joint_model, "joint_model")
    length, last = positive("length_km", length_km), whole_years(horizon)
    cable, joint = in_years(cable_model).adjust(length_km=length), in_years(joint_model)
    start, level = whole("joints", joints, 0), confidence_level(confidence)
    outside_rate = not_negative("third_party_rate", third_party_rate) * length / RATE_BASE
    years = grid(last, last)

    def cable_faults_by(times: Floats) -> Floats:
        return cable.cumulative_hazard(times) + outside_rate * times

    if not np.isfinite(cable.cumulative_hazard(last)):
        raise NoEstimateError(
            "cable_model's life ends within the horizon, and past that a cable's faults have no "
            "finite number. Shorten the horizon, or use another law."
        )
    counts, joint_faults, multiple = _grow(joint, start, cable_faults_by, last)
    spreads = simulate_growth(
        joint, start, cable_faults_by, last, multiple, level, simulations, seed
    )
    internal = by_period(cable.cumulative_hazard(years))
    return JointGrowth(
        years, counts, internal, by_period(years) * outside_rate, joint_faults, *spreads
    )


def _grow(
    joint: LifeModel, start: int, cable_faults_by: Callable[[Floats], Floats], last: int
) -> tuple[Floats, Floats, float]:
    """Joints and their faults by year, and the number that one new joint would grow to."""
    years = grid(last, last)
    added = start + 2 * cable_faults_by(years)
    refuse_above(MAX_COUNT, added[-1], "The number of joints", "Check the sizes and the units.")
    multiple = _multiple(joint, last)

    def faults_on(steps: int) -> Floats:
        edges = grid(last, steps)
        first = start * joint.cdf(edges)
        pairs = 2 * life_kernel(joint, edges)
        of_repairs = convolve(np.diff(cable_faults_by(edges)), pairs)
        return running_total(with_renewals(np.diff(first) + of_repairs, pairs))

    totals = settle(faults_on, last, first_steps=2048)
    faults = totals[:: (len(totals) - 1) // last]
    return added + faults, by_period(faults), multiple


def _multiple(joint: LifeModel, last: int) -> float:
    edges = grid(last, 1024)
    pairs = 2 * life_kernel(joint, edges)
    multiple = math.inf
    if pairs[0] < 1:
        with np.errstate(all="ignore"):
            multiple = 1 + np.abs(with_renewals(np.diff(joint.cdf(edges)), pairs)).sum()
    if not multiple <= _MAX_MULTIPLE:
        raise NoEstimateError(
            "One joint would grow to over a million within the horizon. Shorten the horizon, or "
            "check that joint_model is in years or states its time_unit."
        )
    return multiple
