"""Fault rates that are sums of Weibull curves times factors, fitted by maximum likelihood.

Each row is one curve on one asset, and its log rate is linear in the parameters:

    ln h = level + slope · u + Σ coefficient · value,   u = ln(age / the curve's reference age)

    ln L = Σ over faults ln (Σ of h over the fault's rows) − Σ over spans ∫ h

A fault has several rows where its asset has two curves, or where it may lie on several assets.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.grouping import sum_by

SLOPE = 1  # the place of the slope in a row; the level comes first, and the factors after
_BARRIER = 0.05  # times ln(slope + 1), which keeps Weibull's beta above 0
_CLOSE = 0.05  # a step that promises less log-likelihood than this is the last
_MOST_STEPS = 40
_LARGEST_LOG = 200.0


@dataclass(frozen=True)
class Rows:
    """For each row, the parameters that it uses, and the value that multiplies each."""

    parameters: Ints
    values: Floats

    def sums(self, estimates: Floats) -> Floats:
        return np.einsum("rp,rp->r", estimates[self.parameters], self.values)

    def matrix(self, count: int, by_slope: Floats | None = None) -> Any:
        values, (rows, width) = self.values.copy(), self.values.shape
        if by_slope is not None:
            values[:, SLOPE] = by_slope
        starts = np.arange(rows + 1) * width
        matrix = csr_array((values.ravel(), self.parameters.flatten(), starts), shape=(rows, count))
        matrix.eliminate_zeros()
        return matrix


@dataclass(frozen=True)
class Spans:
    """Service from one age to another, both as multiples of the reference age. `size` is km or
    joints, times that age. The rows' value for the slope is 0."""

    rows: Rows
    enters: Floats
    leaves: Floats
    size: Floats

    def moments(self, estimates: Floats) -> tuple[Floats, Floats, Floats]:
        """Each span's expected faults, and the mean and the variance of u among them."""
        beta = 1 + estimates[self.rows.parameters[:, SLOPE]]
        low, high = np.log(np.where(self.enters > 0, self.enters, 1.0)), np.log(self.leaves)
        # Of the cumulative hazard at the span's end, this share came before its start.
        before = np.where(self.enters > 0, np.exp(beta * np.minimum(low - high, -1e-9)), 0.0)
        logs = np.minimum(self.rows.sums(estimates) + beta * high, _LARGEST_LOG)
        lean = (high - low) * before / (1 - before)
        variance = (1 / beta**2 - lean * (high - low) / (1 - before)).clip(0)
        return self.size * np.exp(logs) * (1 - before) / beta, high - 1 / beta + lean, variance


@dataclass(frozen=True)
class Events:
    """`fault` and `size` are by row, and `weight` by fault. The rows' value for the slope is u."""

    rows: Rows
    fault: Ints
    size: Floats
    weight: Floats

    def shares(self, estimates: Floats) -> tuple[float, Floats]:
        """The faults' part of ln L, and each row's share of its fault."""
        rates = self.size * np.exp(self.rows.sums(estimates).clip(-_LARGEST_LOG, _LARGEST_LOG))
        totals = sum_by(self.fault, rates, len(self.weight))
        return float(self.weight @ np.log(totals)), rates / totals[self.fault]


@dataclass(frozen=True)
class Priors:
    """A normal law for each parameter. `slopes` are the positions of the slopes."""

    mean: Floats
    spread: Floats
    slopes: Ints

    def value(self, estimates: Floats) -> float:
        betas = 1 + estimates[self.slopes]
        if (betas <= 0).any():
            return -np.inf
        distance = (estimates - self.mean) / self.spread
        return float(_BARRIER * np.log(betas).sum() - distance @ distance / 2)

    def derivatives(self, estimates: Floats) -> tuple[Floats, Floats]:
        score, curvature = (self.mean - estimates) / self.spread**2, self.spread**-2.0
        score[self.slopes] += _BARRIER / (1 + estimates[self.slopes])
        curvature[self.slopes] += _BARRIER / (1 + estimates[self.slopes]) ** 2
        return score, curvature


@dataclass(frozen=True)
class Regression:
    estimates: Floats
    log_likelihood: float  # without the priors
    covariance: Floats
    covariance_if_known: Floats  # had the row of every fault been known
    expected: Floats  # by span
    design: Any  # the spans' rows as a sparse matrix, with their mean u
    log_age_variance: Floats  # by span
    observed: Floats  # by row of the events: its share of its fault's weight


def fit_regression(spans: Spans, events: Events, priors: Priors, start: Floats) -> Regression:
    """Newton's method. Away from the maximum it takes EM's curvature, which is never singular."""
    count, estimates = len(start), start
    of_events = events.rows.matrix(count)
    doubtful = np.flatnonzero(np.bincount(events.fault)[events.fault] > 1)
    of_doubtful = of_events[doubtful]

    def at(point: Floats) -> tuple[float, float, tuple[Floats, Floats, Floats], Floats]:
        (of_faults, shares), moments = events.shares(point), spans.moments(point)
        likelihood = of_faults - moments[0].sum()
        return likelihood + priors.value(point), likelihood, moments, shares

    value, likelihood, (expected, mean, variance), shares = at(estimates)
    for _ in range(_MOST_STEPS):
        design, observed = spans.rows.matrix(count, mean), shares * events.weight[events.fault]
        score, curvature = priors.derivatives(estimates)
        score += observed @ of_events - expected @ design
        curvature += sum_by(spans.rows.parameters[:, SLOPE], expected * variance, count)
        known = _squares(design, expected) + np.diag(curvature)
        lost = _lost(of_doubtful, events.fault[doubtful], shares[doubtful], events.weight)
        covariance = _inverse(known, lost)
        step = covariance @ score
        close = step @ score < 2 * _CLOSE
        step /= max(1.0, np.abs(step).max() / 3)
        # Go at most nine tenths of the way to a beta of 0.
        slopes = priors.slopes
        step /= max(1.0, (-step[slopes] / (0.9 * (1 + estimates[slopes]))).max(initial=0))
        for shrink in 0.5 ** np.arange(1 if close else 12):
            if (trial := at(estimates + shrink * step))[0] > value:
                break
        else:
            break
        estimates = estimates + shrink * step
        value, likelihood, (expected, mean, variance), shares = trial
        if close:
            break
    design, observed = spans.rows.matrix(count, mean), shares * events.weight[events.fault]
    if_known = _inverse(known, 0.0)
    return Regression(
        estimates, likelihood, covariance, if_known, expected, design, variance, observed
    )


def _squares(matrix: Any, weights: Floats) -> Floats:
    """Σ weight · row · rowᵀ."""
    scaled = matrix.copy()
    scaled.data *= np.repeat(weights, np.diff(matrix.indptr))
    return (matrix.T @ scaled).toarray()


def _lost(rows: Any, fault: Ints, shares: Floats, weight: Floats) -> Floats | float:
    """The information that is lost by not knowing each fault's row."""
    if not len(fault):
        return 0.0
    means = csr_array((shares, (fault, np.arange(len(fault)))), (len(weight), len(fault))) @ rows
    return _squares(rows, shares * weight[fault]) - _squares(means, weight)


def _inverse(known: Floats, lost: Floats | float) -> Floats:
    """Of known − lost, with as much of `lost` as leaves it positive definite."""
    units = np.abs(np.diag(known)) ** -0.5
    for share in (1.0, 0.9, 0.5, 0.0):
        scaled = (known - share * lost) * np.outer(units, units)
        try:
            root = np.linalg.inv(np.linalg.cholesky(scaled))
        except np.linalg.LinAlgError:
            continue
        return root.T @ root * np.outer(units, units)
    return np.diag(units**2)
