"""Crow-AMSAA fits: likelihood on exact times or on counts, and regression of logarithms."""

import math
import statistics
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, confidence_level, one_of
from cablerel.basics.errors import NoEstimateError
from cablerel.basics.units import CONFIDENCE
from cablerel.fitting.crow_amsaa.exact import cramer_von_mises, rate_factors
from cablerel.fitting.crow_amsaa.fault_record import FaultRecord, fault_record
from cablerel.fitting.crow_amsaa.line import CrowAmsaaFit
from cablerel.fitting.power_counts import fit_power_counts, power_covariance
from cablerel.fitting.scatter import REJECTION, Limits, Scatter, log_limits, poisson_kernel, scatter

METHODS = ("mle", "regression")
_POOR_FIT = (
    "The line does not describe these times, so its limits are too narrow. Give counts by month "
    "or year, whose limits allow for that, or look for a break."
)


def fit_crow_amsaa(
    times: ArrayLike,
    counts: ArrayLike | None = None,
    end_time: float | None = None,
    method: str = "mle",
    start_time: float | None = None,
    population: ArrayLike | None = None,
    clock: str = "time",
    from_time: float | None = None,
    to_time: float | None = None,
    confidence: float = CONFIDENCE,
) -> CrowAmsaaFit:
    """Fit N(t) = lambda · t^beta to a fleet's cumulative faults.

    `times` are those of the faults or, with `counts`, the ends of periods. With no `end_time` the
    record ends at the last of them. With the `population` of each period, N is per 100 of it
    (Tang's Model I), or the population stands in for t if `clock` is "population" (Model II).
    `from_time` and `to_time` choose a segment of the same cumulative curve.
    """
    record = fault_record(times, counts, end_time, start_time, population, clock)
    if to_time is not None:
        record = record.until("to_time", to_time)
    if from_time is not None:
        record = record.since("from_time", from_time)
    return fit_record(record, one_of("method", method, METHODS), confidence_level(confidence))


def fit_record(record: FaultRecord, method: str, confidence: float | None) -> CrowAmsaaFit:
    """With no `confidence`, exact times get no limits or tests, which a search has no use for."""
    if not record.counts[record.first :].any():
        raise NoEstimateError(
            f"There is no fault from {record.from_time:g} to {record.end_time:g}, so no trend can "
            "be fitted. Use a longer record."
        )
    if method == "regression":
        return _by_regression(record)
    if record.grouped:
        return _from_counts(record, confidence or CONFIDENCE)
    fit = _from_times(record)
    return fit if confidence is None else _with_exact_limits(fit, record, confidence)


def _fit(record: FaultRecord, beta: float, log_lambda: float, **rest: Any) -> CrowAmsaaFit:
    log_rate = log_lambda + math.log(beta) + (beta - 1) * math.log(record.end_reading)
    if not max(abs(log_lambda), abs(log_rate)) < 700:
        raise NoEstimateError(
            f"beta comes out at {beta:.3g}, and lambda is beyond what a cell can hold. Check that "
            "start_time is when the record begins."
        )
    return CrowAmsaaFit(
        beta=beta,
        lambda_=math.exp(log_lambda),
        rate=math.exp(log_rate),
        clock=record.clock,
        start_time=record.start_time,
        from_time=record.from_time,
        end_time=record.end_time,
        population=None if record.population is None else float(record.population[-1]),
        faults=float(record.counts[record.first :].sum()),
        ended_by="fault" if record.ended_by_fault else "time",
        **rest,
    )


def _depths(record: FaultRecord) -> Floats:
    """ln(T / t) for each fault. Those before a segment count as if at its start."""
    opening = record.from_time - record.start_time
    return np.log(record.end_reading / np.maximum(record.readings, opening))


def _from_times(record: FaultRecord) -> CrowAmsaaFit:
    depths, total = _depths(record), len(record.times)
    faults, depth = total - record.first, float(depths.sum())
    if not depth or faults == record.ended_by_fault:
        raise NoEstimateError(
            "No fault comes before the record's end, so beta has no estimate. Give end_time, if "
            "the record ran on after the last fault."
        )
    beta, log_end = faults / depth, math.log(record.end_reading)
    log_times = float(np.log(record.readings[record.first :]).sum())
    unbiased = (faults - 1 - record.ended_by_fault) / depth
    return _fit(
        record,
        beta,
        math.log(total) - beta * log_end,
        method="mle",
        covariance=power_covariance(1 / faults, beta * log_end, total),
        log_likelihood=poisson_kernel(total, total) + faults * (math.log(beta) - 1) - log_times,
        unbiased_beta=unbiased if unbiased > 0 and not record.first else None,
    )


def _with_exact_limits(fit: CrowAmsaaFit, record: FaultRecord, confidence: float) -> CrowAmsaaFit:
    """beta · Σ ln(T / t) is a gamma variable, which gives beta's limits and the trend test."""
    from scipy.special import gammainc, gammaincc, gammainccinv, gammaincinv

    free, tail = int(fit.faults) - record.ended_by_fault, (1 - confidence) / 2
    depth = fit.faults / fit.beta
    limits = _wald_limits(fit, record, Scatter().reach(confidence))
    limits["beta"] = float(gammaincinv(free, tail)) / depth, float(gammainccinv(free, tail)) / depth
    trend = 2 * float(min(gammainc(free, depth), gammaincc(free, depth)))
    if not record.first:
        low, high = rate_factors(int(fit.faults), record.ended_by_fault, tail)
        limits["rate"] = low * fit.rate, high * fit.rate
        if free > 1:
            statistic, p_value = cramer_von_mises(_depths(record)[:free])
            note = _POOR_FIT if p_value < REJECTION else ""
            fit = replace(fit, cramer_von_mises=statistic, fit_p_value=p_value, note=note)
    return replace(fit, limits=_with_mtbf(limits), trend_p_value=trend)


def _from_counts(record: FaultRecord, confidence: float) -> CrowAmsaaFit:
    ends, counts, weights, first = record.readings, record.counts, record.weights, record.first
    if first:  # the earlier periods become one, which ends at the same cumulative point
        earlier = counts[:first].sum()
        weights = np.append(earlier / record.cumulative[first - 1], weights[first:])
        ends, counts = ends[first - 1 :], np.append(earlier, counts[first:])
    if len(ends) < 2:
        raise NoEstimateError("One period shows no trend. Give the counts of two or more.")
    starts = np.append(0.0, ends[:-1])
    exposure = weights * (ends - starts)
    power = fit_power_counts(starts, ends, counts, exposure)
    spread = scatter(counts, power.fitted, parameters=2)
    likelihood = poisson_kernel(counts, power.fitted)
    without_trend = poisson_kernel(counts, exposure / exposure.sum() * counts.sum())
    fit = _fit(
        record,
        power.beta,
        power.log_lambda,
        method="mle",
        covariance=power.covariance * spread.widening,
        widening=spread.widening,
        fitted=power.fitted[1:] if first else power.fitted,
        log_likelihood=likelihood,
        trend_p_value=spread.test(2 * (likelihood - without_trend)),
        fit_p_value=spread.p_value,
        dispersion=spread.dispersion,
        note=spread.note,
    )
    return replace(fit, limits=_with_mtbf(_wald_limits(fit, record, spread.reach(confidence))))


def _wald_limits(fit: CrowAmsaaFit, record: FaultRecord, reach: float) -> dict[str, Limits]:
    assert fit.covariance is not None
    gradients = {
        "beta": (fit.beta, np.array([1.0, 0.0])),
        "lambda": (fit.lambda_, np.array([0.0, 1.0])),
        "rate": (fit.rate, np.array([1 + fit.beta * math.log(record.end_reading), 1.0])),
    }
    return {
        name: log_limits(value, float(gradient @ fit.covariance @ gradient), reach)
        for name, (value, gradient) in gradients.items()
    }


def _with_mtbf(limits: dict[str, Limits]) -> dict[str, Limits]:
    low, high = limits["rate"]
    if low is None or not high:
        return limits
    return {**limits, "mtbf": (1 / high, 1 / low if low else math.inf)}


def _by_regression(record: FaultRecord) -> CrowAmsaaFit:
    x, y = log_points(record)
    if len(x) < 2 or x[0] == x[-1] or y[0] == y[-1]:
        raise NoEstimateError(
            "A regression needs the cumulative faults to rise between two different times. "
            "Use a longer record, or the method mle."
        )
    beta, log_lambda = statistics.linear_regression(x.tolist(), y.tolist())
    r_squared = statistics.correlation(x.tolist(), y.tolist()) ** 2
    notes = ["Cumulative points depend on each other, so there are no limits or tests: use mle."]
    if left_out := len(record.times) - record.first - len(x):
        notes.append(f"Periods before the first fault have no logarithm: {left_out} left out.")
    if not record.grouped and record.end_time > record.times[-1]:
        notes.append("The time after the last fault does not enter a regression.")
    note = " ".join(notes)
    return _fit(record, beta, log_lambda, method="regression", r_squared=r_squared, note=note)


def log_points(record: FaultRecord) -> tuple[Floats, Floats]:
    """ln clock and ln N for the segment's points, from the first fault on."""
    readings, cumulative = record.readings[record.first :], record.cumulative[record.first :]
    return np.log(readings[cumulative > 0]), np.log(cumulative[cumulative > 0])
