"""The likelihood of lives in which each row has a level of its own.

    ln H = b · x + beta · u,  with u = ln(t / greatest age)

The parameters are b, whose first is the common level, and then beta.
"""

import math

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.fitting.lives.data import Lives
from cablerel.fitting.lives.likelihood import interval_terms
from cablerel.fitting.power_law import LN_BETA_RANGE

_MAX_STEPS = 100
_LONGEST_STEP = 5.0
_LEAST_GAIN = 1e-8


class EffectsLikelihood:
    """`terms` has a row for each b, and a column for each row of `lives`."""

    def __init__(self, lives: Lives, terms: Floats, origin: float) -> None:
        self._terms, self._sizes = terms, lives.sizes
        uppers = lives.ages if lives.upper_ages is None else lives.upper_ages
        self._ends = []
        for sign, ages in ((1.0, lives.ages), (-1.0, lives.entry_ages)):
            if ages is not None:
                logs = np.log(ages, out=np.full(len(ages), origin), where=ages > 0) - origin
                self._ends.append((logs, sign * self._sizes * (ages > 0)))
        exact = self._sizes * (lives.failed & (uppers == lives.ages))
        self._faults, self._origin = float(exact.sum()), origin
        self._fault_terms, self._fault_logs = terms @ exact, float(exact @ self._ends[0][0])
        self._between = np.flatnonzero(uppers > lives.ages)
        self._intervals = lives.ages[self._between], uppers[self._between]

    def exposures(self, beta: float) -> Floats:
        """Each row's rise of H at a level of 0, and its two derivatives by beta."""
        found = np.zeros((3, len(self._sizes)))
        for logs, weights in self._ends:
            powers = weights * np.exp(beta * logs)
            for row in found:
                row += powers
                powers *= logs
        return found

    def height(self, at: Floats) -> tuple[float, Floats, Floats]:
        """log L, with its first and second derivatives."""
        b, beta, terms = at[:-1], float(at[-1]), self._terms
        levels = b @ terms
        by_level, by_both, by_beta = self.exposures(beta) * -np.exp(levels)
        value = self._faults * (math.log(beta) - self._origin) + (beta - 1) * self._fault_logs
        value += b @ self._fault_terms + by_level.sum()
        slope = np.append(
            self._fault_terms + terms @ by_level,
            self._faults / beta + self._fault_logs + by_both.sum(),
        )
        corner = by_beta.sum() - self._faults / beta**2
        if (rows := self._between).size:
            more = interval_terms(*self._intervals, self._origin)(levels[rows], beta)
            more *= self._sizes[rows]
            value += more[0].sum()
            slope += np.append(terms[:, rows] @ more[1], more[2].sum())
            by_level[rows] += more[3]
            by_both[rows] += more[4]
            corner += more[5].sum()
        edge = (terms @ by_both)[:, None]
        return float(value), slope, np.block([[terms * by_level @ terms.T, edge], [edge.T, corner]])

    def maximise(self, at: Floats) -> tuple[Floats, float, Floats]:
        """Newton's method from `at`: where it ends, log L there, and the covariance.

        A parameter that runs off without end is left with a huge variance.
        """
        value, slope, bend = self.height(at)
        sizes, axes = np.zeros(len(at)), np.eye(len(at))
        for _ in range(_MAX_STEPS):
            if not np.isfinite(bend).all():
                break
            sizes, axes = np.linalg.eigh(-bend)
            step = axes @ (slope @ axes / (np.abs(sizes) + 1e-12))
            if (gain := float(step @ slope) / 2) < _LEAST_GAIN + 1e-14 * abs(value):
                at, value = at + step * (sizes[0] > 1e-6), value + gain
                break
            step /= max(np.abs(step).max() / max(_LONGEST_STEP, at[-1]), 1.0)
            for _ in range(30):
                tried = at + step
                if tried[-1] > 0 and LN_BETA_RANGE[0] < math.log(tried[-1]) < LN_BETA_RANGE[1]:
                    found = self.height(tried)
                    if found[0] > value:
                        at, (value, slope, bend) = tried, found
                        break
                step /= 2
            else:
                break
        if np.abs(slope).max() > 1e-2 * math.sqrt(max(sizes[-1], 1.0)):  # stopped at beta's edge
            return at, value, np.diag([*np.zeros(len(at) - 1), np.inf])
        return at, value, axes / np.maximum(sizes, 1e-12) @ axes.T
