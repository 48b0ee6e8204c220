"""Newton's method with Levenberg and Marquardt's damping, from many starts at once, inside a box.

SciPy's optimisers take one start at a time, and on a small sample Python's own work is then
nearly all the cost.
"""

import math
from dataclasses import dataclass

import numpy as np

from cablerel.basics.arguments import Flags, Floats
from cablerel.fitting.lives.laws.sample import Sample
from cablerel.fitting.lives.laws.terms import Form

_MAX_STEPS = 150
_LONGEST_STEP = 2.0
_LEAST_GAIN = 1e-7  # of log L; the last step, which is not checked, leaves about its square
_LEAST_BEND = 1e-4  # below it, a standard error is over 100 spreads


@dataclass(frozen=True)
class Summit:
    """Where a climb ended. It is `proper` at a peak, and not on a plateau or against the box.

    A normal part's mean may rest at 0, and is then `held`.
    """

    parameters: Floats
    log_likelihood: float
    bend: Floats
    held: Flags
    proper: bool


def box(form: Form) -> tuple[Floats, Floats]:
    """The least and the greatest of each parameter."""
    part = [(-600.0, 600.0), (math.log(1e-4), math.log(100))]
    if form.part == "normal":
        part = [(0.0, 1e3), (math.log(1e-6), math.log(1e3))]
    low, high = np.array([*part, *part, (-20.0, 20.0)][: form.size]).T
    return low, high


def climb(sample: Sample, form: Form, starts: Floats, damping: float = 1e-2) -> list[Summit]:
    """The end of a climb from each start, the highest first. `damping` is for each failure."""
    low, high = box(form)
    sets = np.clip(starts, low, high)
    at = sample.height(form, sets)
    brakes = np.full(len(sets), damping * (sample.failures[1].sum() + sample.intervals[1].sum()))
    proper, held = np.zeros(len(sets), dtype=bool), np.zeros(sets.shape, dtype=bool)
    going = np.flatnonzero(np.isfinite(at.value))
    for _ in range(_MAX_STEPS):
        here, slope = sets[going], at.slope[going]
        held[going] = ((here <= low) & (slope < 0)) | ((here >= high) & (slope > 0))
        units = np.where(held[going], 0.0, _units(here))
        bend = -at.bend[going] * units[:, :, None] * units[:, None, :]
        sizes, axes = np.linalg.eigh(bend + held[going, None] * np.eye(form.size))
        pulls = np.einsum("sij,si->sj", axes, slope * units)
        gain = (pulls**2 / (np.abs(sizes) + 1e-10)).sum(1) / 2
        level = gain < _LEAST_GAIN + 1e-13 * np.abs(at.value[going])
        peak = level & (sizes[:, 0] > _LEAST_BEND + 1e-12 * sizes[:, -1])
        steps = pulls / (np.abs(sizes) + np.where(peak, 0.0, brakes[going] + 1e-10)[:, None])
        steps /= np.maximum(np.linalg.norm(steps, axis=1) / _LONGEST_STEP, 1.0)[:, None]
        tried = np.clip(here + units * np.einsum("sij,sj->si", axes, steps), low, high)
        proper[going[peak]], sets[going[peak]] = True, tried[peak]
        at.value[going[peak]] += gain[peak]
        on = ~level & (brakes[going] < 1e6 * np.abs(sizes).max(1))
        going, tried = going[on], tried[on]
        if not going.size:
            break
        there = sample.height(form, tried)
        better = there.value > at.value[going]
        sets[going[better]] = tried[better]
        for kept, new in zip(at, there, strict=True):
            kept[going[better]] = new[better]
        raised = np.maximum(brakes[going] * 6, np.abs(sizes[on]).min(1) / 2)
        brakes[going] = np.where(better, brakes[going] / 4, raised)
    proper &= ~(held & (sets != 0)).any(1)
    if proper.any():  # taken before the last step, it would depend on the start that won
        at.bend[proper] = sample.height(form, sets[proper]).bend
    return [
        Summit(sets[i], float(at.value[i]), at.bend[i], held[i], bool(proper[i]))
        for i in np.argsort(-at.value, kind="stable")
    ]


def _units(sets: Floats) -> Floats:
    """The natural step of each parameter: a location's is its part's spread."""
    units = np.ones(sets.shape)
    units[:, 0 : sets.shape[1] - 1 : 2] = np.exp(sets[:, 1::2])
    return units
