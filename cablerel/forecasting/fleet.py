"""Faults to expect from a fleet of known ages (Tang et al., eq. 17, and its general case)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, column, confidence_level, positive, refuse_rows, whole
from cablerel.basics.errors import CablerelError, NoEstimateError
from cablerel.basics.grouping import sum_by
from cablerel.basics.limits import MAX_COUNT, refuse_above
from cablerel.basics.units import CONFIDENCE
from cablerel.fitting.doubt import Fit, variance
from cablerel.forecasting.count_limits import count_limits
from cablerel.forecasting.time_grid import (
    agree,
    grid,
    life_kernel,
    running_total,
    settle,
    too_fine,
    with_renewals,
)
from cablerel.models.life_model import LifeModel

_MAX_PERIODS = 1_200  # a century by months
_MAX_CHANCES = 3e8  # ages × times: some ten seconds
_MAX_WEIGHTS = 1e7
_CHUNK = 2**16  # values worked on at once, to stay in the processor's cache
_DOUBT_STEP = 0.1  # standard errors: short, yet far above the error of the renewals' grid
_GAUSS = (0.5 - 0.5 / 3**0.5, 0.5 + 0.5 / 3**0.5)


@dataclass(frozen=True)
class FleetForecast:
    """Faults in each coming period, which ends at `times`.

    `lower` and `upper` are the range of the count: Poisson's, if the model is taken as right.
    `first_faults` is Tang's eq. 17, in which no joint fails twice; it is None for cable.
    """

    times: Floats
    in_service: Floats
    expected: Floats
    lower: Floats
    upper: Floats
    first_faults: Floats | None

    @property
    def cumulative(self) -> Floats:
        return np.cumsum(self.expected)


def forecast_fleet(
    model: LifeModel,
    ages: ArrayLike,
    sizes: ArrayLike,
    period: float,
    periods: int,
    new_per_period: ArrayLike = 0.0,
    confidence: float = CONFIDENCE,
    fit: Fit | None = None,
) -> FleetForecast:
    """Forecast `sizes` joints, or km of cable, of the given `ages`, in the model's unit of time.

    `new_per_period` enter at the start of each period: one number for all, or one for each.
    With the `fit` that gave the model, the range includes the doubt in that fit.
    """
    ages, times = column("ages", ages), _period_edges(period, periods)
    sizes = column("sizes", sizes, len(ages))
    added = column("new_per_period", new_per_period)
    if len(added) not in (1, len(times) - 1):
        raise CablerelError(
            f"new_per_period has {len(added):,} values for {len(times) - 1:,} periods. "
            "Give one number for all periods, or one for each."
        )
    added = np.broadcast_to(added, len(times) - 1)
    refuse_above(MAX_COUNT, max(sizes.max(), added.max()), "The largest size", "Check the sizes.")
    level = confidence_level(confidence)
    _refuse_ended_lives(model, ages, times[-1])
    distinct, sizes = merge_ages(ages, sizes)

    def fleet_faults(totals_for: Callable[[Floats], Floats], width: int) -> Floats:
        faults = np.diff(_fleet_total(totals_for, distinct, sizes, width))
        of_new = np.diff(totals_for(np.zeros(1))[0])
        return np.maximum(faults + np.convolve(added, of_new)[: len(added)], 0.0)

    def expected_of(law: LifeModel) -> Floats:
        return fleet_faults(*_unit_totals(law, np.append(distinct, 0.0), times))

    expected = expected_of(model)
    first = None
    if model.reference_km is None:
        first = fleet_faults(lambda part: _first_fault_chances(model, part, times), len(times))
    if not expected.max() <= MAX_COUNT:
        raise NoEstimateError(
            "The model gives too many faults to count. Check that the ages, the period and the "
            "model are in the same unit."
        )
    doubt = 0.0 if fit is None else _doubt(fit, model, expected, expected_of)
    lower, upper = count_limits(expected, expected + doubt, level)
    return FleetForecast(times[1:], sizes.sum() + np.cumsum(added), expected, lower, upper, first)


def _first_fault_chances(model: LifeModel, ages: Floats, times: Floats) -> Floats:
    """(F(age + time) − F(age)) / (1 − F(age)), with a row for each age."""
    return -np.expm1(-_hazard_ahead(model, ages, times))


def merge_ages(ages: Floats, sizes: Floats) -> tuple[Floats, Floats]:
    """Each age once, with the sum of its sizes."""
    distinct, which = np.unique(ages, return_inverse=True)
    return distinct, sum_by(which, sizes)


def _fleet_total(
    rows_for: Callable[[Floats], Floats], ages: Floats, sizes: Floats, width: int
) -> Floats:
    """Σ size · row over the ages, where working out one row takes `width` values."""
    return np.sum([sizes[part] @ rows_for(ages[part]) for part in _chunks(len(ages), width)], 0)


def _refuse_ended_lives(model: LifeModel, ages: Floats, horizon: float) -> None:
    """A joint must be alive today. A cable, which is not renewed, must outlive the horizon."""
    if model.reference_km is None:
        ended = ~np.isfinite(model.cumulative_hazard(ages))
        problem = "is past the end of this law's life. Correct the age, or use another law."
    else:
        ended = ~np.isfinite(model.cumulative_hazard(ages + horizon))
        problem = (
            "passes the end of this law's life within the horizon, where a cable's faults have no "
            "finite number. Shorten the horizon, or use another law."
        )
    refuse_rows("ages", ended, ages, problem)


def _doubt(
    fit: Fit, model: LifeModel, expected: Floats, expected_of: Callable[[LifeModel], Floats]
) -> Floats:
    """The variance of the expected faults, over the laws that the fit's data allow."""
    if fit.covariance is None:
        raise NoEstimateError(
            "fit has no covariance, so its doubt is not known. Fit by the method mle, with at "
            "least one failure, or leave fit out."
        )
    law = replace(fit.model, boundary_age=model.boundary_age)
    if law != model and not np.allclose(expected_of(law), expected, rtol=1e-3, atol=0):
        raise CablerelError(
            "fit is not the fit of this model, which may differ from it only in its length and "
            "its boundary age. Give the model's own fit, or leave fit out."
        )
    return variance(law, fit.covariance, expected_of, _DOUBT_STEP)


def _period_edges(period: float, periods: int) -> Floats:
    count = whole("periods", periods)
    refuse_above(_MAX_PERIODS, count, "periods", "Use fewer and longer periods.")
    return grid(positive("period × periods", positive("period", period) * count), count)


def _chunks(rows: int, width: int) -> Iterator[slice]:
    if rows * width > _MAX_CHANCES:
        raise CablerelError(
            f"{rows:,} different ages are too many for this horizon. Round them, to months or "
            "years, or use fewer periods."
        )
    size = max(_CHUNK // width, 16)
    return (slice(start, start + size) for start in range(0, rows, size))


def _hazard_ahead(model: LifeModel, ages: Floats, times: Floats) -> Floats:
    hazards = model.cumulative_hazard(ages[:, None] + times)
    return hazards - hazards[:, :1]


def _unit_totals(
    model: LifeModel, ages: Floats, times: Floats
) -> tuple[Callable[[Floats], Floats], int]:
    """A function from ages to one unit's faults by each of `times`, and its work for one age."""
    length = model.reference_km
    if length is not None:
        return lambda part: _hazard_ahead(model, part, times) / length, len(times)

    def renewals_on(steps: int) -> Floats:
        edges = grid(times[-1], steps)
        return running_total(with_renewals(np.diff(model.cdf(edges)), life_kernel(model, edges)))

    # The grid is refined on a few ages only, as its cost is in the number of ages.
    periods = len(times) - 1
    renewals = settle(renewals_on, periods, first_steps=max(4096, 32 * periods))
    probes = np.quantile(ages, np.linspace(0, 1, 9))
    previous, per_period = None, 1
    while (per_period * periods + 1) * periods <= _MAX_WEIGHTS and per_period < 10_000:
        totals_for, width = _joint_totals(model, times, renewals, per_period)
        totals = totals_for(probes)
        if previous is not None and agree(previous, totals):
            return totals_for, width
        previous, per_period = totals, 2 * per_period
    raise too_fine()


def _joint_totals(
    model: LifeModel, times: Floats, renewals: Floats, per_period: int
) -> tuple[Callable[[Floats], Floats], int]:
    """A first fault at u brings 1 + M(t − u) faults by t, where M is a new joint's `renewals`."""
    # Steps crowd towards today, when very old joints and (with beta below 1) new ones fail.
    soon = times[1] * grid(1.0, 16 * per_period) ** 3
    edges = np.append(soon, grid(times[-1], (len(times) - 1) * per_period)[per_period + 1 :])
    known_at = grid(times[-1], len(renewals) - 1)
    weights = np.zeros((len(edges) - 1, len(times)))
    for node in _GAUSS:
        since = times - (edges[:-1] + node * np.diff(edges))[:, None]
        weights += np.interp(since, known_at, 1 + renewals, left=0.0) / len(_GAUSS)
    return lambda part: np.diff(_first_fault_chances(model, part, edges)) @ weights, len(edges)
