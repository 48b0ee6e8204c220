"""The likelihood of H(t) = (t / eta)^beta, which serves truncated lives and Poisson processes.

    log L = Σ ln h(fault age) − Σ (H(exit) − H(entry))

It is written in ln H = level + beta · u, with u = ln(t / greatest age), so that no power overflows
and the unit of time drops out. For each beta the best level is known, which leaves one equation.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, amounts, column, positive, refuse_rows, same_length
from cablerel.basics.errors import NoEstimateError
from cablerel.fitting.newton import falling_root

LN_BETA_RANGE = (math.log(1e-3), math.log(1e4))
MAX_EXPONENT = 690.0  # e to this power, times a count, is still a float

# Short enough to stay in the processor's cache, and for BLAS to start no threads.
_CHUNK = 8192


@dataclass(frozen=True)
class PowerLawFit:
    """`covariance` is of (ln beta, ln eta). A beta that was given has no variance."""

    beta: float
    eta: float
    log_likelihood: float
    covariance: Floats


class Terms(NamedTuple):
    """A log-likelihood, with its first and second derivatives by level (a) and beta (b)."""

    value: float
    a: float
    b: float
    aa: float
    ab: float
    bb: float


class PowerLikelihood:
    """The likelihood of checked data: exits at or after their entries, fault ages above 0."""

    def __init__(
        self,
        fault_ages: Floats,
        entry_ages: Floats | None,
        exit_ages: Floats,
        weights: Floats | None = None,
        fault_weights: Floats | None = None,
    ) -> None:
        lived = exit_ages > (0.0 if entry_ages is None else entry_ages)
        if weights is not None:
            lived &= weights > 0
        if not lived.all():
            exit_ages = exit_ages[lived]
            entry_ages = None if entry_ages is None else entry_ages[lived]
            weights = None if weights is None else weights[lived]
        if not exit_ages.size:
            raise NoEstimateError(
                "No time in service was observed, so there is nothing to fit. "
                "Give ages above 0 and above their entry ages."
            )
        self.origin = math.log(exit_ages.max())
        self._chunks = self._split(1.0, exit_ages, weights)
        if entry_ages is not None:
            late = slice(None) if entry_ages.all() else np.flatnonzero(entry_ages > 0)
            self._chunks += self._split(
                -1.0, entry_ages[late], None if weights is None else weights[late]
            )
        logs = np.log(fault_ages) - self.origin
        self._exact_faults = float(len(logs) if fault_weights is None else fault_weights.sum())
        self.faults = self._exact_faults
        self._fault_logs = float((logs if fault_weights is None else logs * fault_weights).sum())
        self._last_sums = (math.nan, (0.0, 0.0, 0.0))

    def _split(
        self, sign: float, ages: Floats, weights: Floats | None
    ) -> list[tuple[float, Floats, Floats | None]]:
        parts = (slice(start, start + _CHUNK) for start in range(0, len(ages), _CHUNK))
        return [
            (sign, np.log(ages[part]) - self.origin, None if weights is None else weights[part])
            for part in parts
        ]

    def _exposure(self, beta: float) -> tuple[float, float, float]:
        """Σ (H(exit) − H(entry)) at level 0, and its first two derivatives by beta."""
        if beta != self._last_sums[0]:
            total = first = second = 0.0
            for sign, logs, weights in self._chunks:
                powers = np.exp(beta * logs)
                if weights is not None:
                    powers *= weights
                total += sign * float(powers.sum())
                first += sign * float(powers.dot(logs))
                powers *= logs
                second += sign * float(powers.dot(logs))
            self._last_sums = (beta, (total, first, second))
        return self._last_sums[1]

    def terms(self, level: float, beta: float) -> Terms:
        factor = math.exp(min(level, MAX_EXPONENT))
        total, first, second = (factor * value for value in self._exposure(beta))
        faults, logs = self._exact_faults, self._fault_logs
        value = faults * (level + math.log(beta) - self.origin) + (beta - 1) * logs - total
        slope = faults / beta + logs - first
        return Terms(value, faults - total, slope, -total, -first, -faults / beta / beta - second)

    def level_expecting(self, faults: float, beta: float) -> float:
        total = self._exposure(beta)[0]
        if not 0 < total < math.inf:
            raise no_estimate("The time in service is too short or too long to measure")
        return math.log(faults) - math.log(total)

    def best_level(self, beta: float) -> float:
        return self.level_expecting(self.faults, beta)

    def profile(self, beta: float) -> Terms:
        return self.terms(self.best_level(beta), beta)

    def _score(self, ln_beta: float) -> tuple[float, float]:
        beta = math.exp(ln_beta)
        at = self.profile(beta)
        return at.b, beta * (at.bb - at.ab * at.ab / at.aa) if at.aa else math.nan

    def _best_ln_beta(self) -> float:
        return falling_root(self._score, 0.5, *LN_BETA_RANGE)

    def maximise(self, beta: float | None = None) -> PowerLawFit:
        """The most likely law, or the most likely one with the given beta."""
        if not self.faults:
            raise no_estimate("There are no failures")
        fixed = beta is not None
        if beta is None:
            ln_beta = self._best_ln_beta()
            if math.isinf(ln_beta):
                raise no_estimate(
                    "The failures may all be at one age, and nothing was seen to outlive it"
                    if ln_beta > 0
                    else "The failures come so early that the fault rate falls faster with age "
                    "than any Weibull law's"
                )
            beta = math.exp(ln_beta)
        level = self.best_level(beta)
        at = self.terms(level, beta)
        eta = eta_from(self.origin - level / beta, beta)
        return PowerLawFit(beta, eta, at.value, _covariance(at, level, beta, fixed))


def _covariance(at: Terms, level: float, beta: float, fixed: bool) -> Floats:
    """The inverse of the observed information, carried over to (ln beta, ln eta)."""
    drift = -at.ab / at.aa if at.aa < 0 else math.nan  # of the best level, as beta moves
    information = -(at.bb + drift * at.ab)
    if not (at.aa < 0 and (fixed or information > 0)):
        raise no_estimate("Many laws fit these data equally well")
    var_ln_beta = 0.0 if fixed else 1 / (information * beta * beta)
    lean = level / beta - drift
    cross = lean * var_ln_beta
    return np.array([[var_ln_beta, cross], [cross, lean * cross - 1 / (at.aa * beta * beta)]])


def eta_from(ln_eta: float, beta: float) -> float:
    if not abs(ln_eta) < MAX_EXPONENT:
        raise no_estimate(f"With beta at {beta:.3g}, eta is too far from the ages to state")
    return math.exp(ln_eta)


def no_estimate(cause: str) -> NoEstimateError:
    return NoEstimateError(
        f"{cause}, so there is no finite estimate. Add data, or give a fixed beta (Weibayes)."
    )


def fit_power_law(
    fault_ages: ArrayLike,
    entry_ages: ArrayLike,
    exit_ages: ArrayLike,
    weights: ArrayLike | None = None,
    fault_weights: ArrayLike | None = None,
    beta: float | None = None,
) -> PowerLawFit:
    """Fit faults at exact ages to spans of service from `entry_ages` to `exit_ages`.

    `weights` are the sizes of the spans (joints, or lengths), and `fault_weights` of the faults.
    """
    faults = np.ravel(amounts("fault_ages", fault_ages))
    refuse_rows("fault_ages", faults == 0, faults, "has no logarithm. Give an age above 0.")
    exits = column("exit_ages", exit_ages)
    entries = column("entry_ages", entry_ages, len(exits))
    refuse_rows("entry_ages", entries > exits, entries, "is after the exit. Correct the row.")
    sizes = None if weights is None else column("weights", weights, len(exits))
    counts = None if fault_weights is None else np.ravel(amounts("fault_weights", fault_weights))
    if counts is not None:
        same_length("fault_weights", len(counts), len(faults))
    likelihood = PowerLikelihood(faults, entries, exits, sizes, counts)
    return likelihood.maximise(None if beta is None else positive("beta", beta))
