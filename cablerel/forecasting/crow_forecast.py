"""Forecasts from a Crow-AMSAA line: Tang's Models I and II."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import (
    Floats,
    column,
    confidence_level,
    not_negative,
    positive,
    whole,
)
from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import MAX_COUNT, MAX_TIME_STEPS, refuse_above
from cablerel.basics.units import CONFIDENCE
from cablerel.fitting.crow_amsaa.fault_record import populations, require_growth
from cablerel.fitting.crow_amsaa.line import CrowAmsaa
from cablerel.fitting.power_counts import mean_power
from cablerel.forecasting.count_limits import count_limits


@dataclass(frozen=True)
class CrowForecast:
    """Faults in the periods that end at `times`. The limits are on the count that will be seen,
    and None for a line with no covariance."""

    times: Floats
    expected: Floats
    lower: Floats | None
    upper: Floats | None


@dataclass(frozen=True)
class YoungPopulation:
    """At the end of each coming period. `change` is since today."""

    times: Floats
    population: Floats
    change: Floats


def forecast_crow_amsaa(
    fit: CrowAmsaa,
    period: float,
    periods: int,
    population: ArrayLike | None = None,
    confidence: float = CONFIDENCE,
) -> CrowForecast:
    """The faults of each period after the record's end: Tang's eq. 18, or eq. 19 on the clock of
    population. `population` is one value or one for each period; by default, the last fitted."""
    level, steps = confidence_level(confidence), _steps(period, periods)
    edges = fit.end_time + np.append(0.0, steps)
    sizes = None if population is None else _future_population(population, len(steps))
    with np.errstate(all="ignore"):
        if fit.clock == "population":
            readings = _growth(fit, sizes, len(steps))
            expected = np.diff(fit.cumulative(readings))
        else:
            readings = edges - fit.start_time
            expected = fit.expected(edges[:-1], edges[1:], sizes)
        most = float(np.nan_to_num(expected, nan=np.inf, posinf=np.inf).max())
        refuse_above(MAX_COUNT, most, "The expected number of faults", "Look less far ahead.")
        if fit.covariance is None:
            return CrowForecast(edges[1:], expected, None, None)
        levers = fit.beta * mean_power(readings[:-1], readings[1:], fit.beta)[1]
        gradients = np.array([levers, np.ones(len(levers))])
        doubt = (fit.covariance @ gradients * gradients).sum(axis=0)
        variance = expected * fit.widening + expected**2 * np.maximum(doubt, 0.0)
    lower, upper = count_limits(expected, variance, level)
    return CrowForecast(edges[1:], expected, lower, upper)


def young_population(
    ages: ArrayLike,
    sizes: ArrayLike,
    period: float,
    periods: int,
    boundary_age: float | None = None,
    new_per_period: float = 0.0,
) -> YoungPopulation:
    """Tang's TN2 + TI: today's joints still under the boundary age, and the new ones."""
    today, steps = column("ages", ages), _steps(period, periods)
    boundary = np.inf if boundary_age is None else positive("boundary_age", boundary_age)
    order = np.argsort(today)
    younger = np.append(0.0, np.cumsum(column("sizes", sizes, len(today))[order]))
    left = younger[np.searchsorted(today[order], boundary - np.append(0.0, steps))]
    laid = not_negative("new_per_period", new_per_period) * (np.minimum(steps, boundary) / steps[0])
    return YoungPopulation(steps, left[1:] + laid, left[1:] + laid - left[0])


def _steps(period: float, periods: int) -> Floats:
    count, length = whole("periods", periods), positive("period", period)
    refuse_above(MAX_TIME_STEPS, count, "periods", "Use fewer and longer periods.")
    positive("period times periods", length * count)
    return length * np.arange(1.0, count + 1)


def _future_population(population: ArrayLike, periods: int) -> Floats:
    sizes = populations(population)
    if len(sizes) not in (1, periods):
        raise CablerelError(
            f"population has {len(sizes):,} rows for {periods:,} periods. Give one value for all, "
            "or one for each period."
        )
    return sizes


def _growth(fit: CrowAmsaa, sizes: Floats | None, periods: int) -> Floats:
    if sizes is None or len(sizes) < periods or fit.population is None:
        raise CablerelError(
            "Model II has no meaning where the population does not grow. Give the population at "
            "the end of each coming period."
        )
    require_growth(sizes, fit.population, np.arange(1, len(sizes) + 1))
    return np.append(fit.population, sizes)
