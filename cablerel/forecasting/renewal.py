"""Renewal density, with a change of technology and a commencement function (Theil, eq. 1)."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, column, not_negative, positive, whole
from cablerel.basics.errors import CablerelError, NoEstimateError
from cablerel.basics.limits import MAX_COUNT, MAX_HORIZON_YEARS, MAX_TIME_STEPS, refuse_above
from cablerel.forecasting.fleet import merge_ages
from cablerel.forecasting.time_grid import (
    convolve,
    grid,
    life_kernel,
    running_total,
    settle,
    with_renewals,
)
from cablerel.models.life_model import LifeModel, require_joint

_MAX_INSTALL_TIMES = 1_000


@dataclass(frozen=True)
class RenewalForecast:
    """Renewals per unit of time at each of `times`, and their number up to then.

    `limit` is the density in the long run; None where a boundary age leaves it open.
    """

    times: Floats
    density: Floats
    cumulative: Floats
    limit: float | None


@dataclass(frozen=True)
class Technology:
    """The life of a part by when it is fitted: `new_model` from `change_time` on."""

    model: LifeModel
    new_model: LifeModel | None = None
    change_time: float = 0.0

    def model_at(self, time: float) -> LifeModel:
        """What is in place at time 0 is always of the old kind."""
        changed = time > 0 and time >= self.change_time
        return self.new_model if self.new_model and changed else self.model

    def seen_from(self, time: float, span: float) -> "Technology":
        """The same for `span` years of a clock that starts at `time`."""
        change = self.change_time - time
        if self.new_model is None or self.model_at(time) is self.new_model or change >= span:
            return Technology(self.model_at(time))
        return replace(self, change_time=change)

    def shares(self, edges: Floats) -> list[tuple[LifeModel, Floats]]:
        """Each model, with its share of the parts fitted in each step."""
        if self.new_model is None:
            return [(self.model, np.ones(len(edges) - 1))]
        old = np.clip((self.change_time - edges[:-1]) / edges[1], 0.0, 1.0)
        return [(self.model, old), (self.new_model, 1 - old)]

    def faults(self, edges: Floats, first_faults: Floats, fitted: Floats | None = None) -> Floats:
        """Faults by step, given the `first_faults` of some parts and further parts `fitted`."""
        kernel = life_kernel(self.model, edges)
        if self.new_model is None:
            of_fitted = 0.0 if fitted is None else convolve(fitted, kernel)
            return with_renewals(first_faults + of_fitted, kernel)
        further = 0.0 if fitted is None else fitted
        (_, old_share), (_, new_share) = self.shares(edges)
        old_parts = old_share * with_renewals(first_faults + further, kernel)
        old_faults = first_faults + convolve(old_parts, kernel)
        new_kernel = life_kernel(self.new_model, edges)
        new_parts = with_renewals(new_share * (old_faults + further), new_kernel)
        return old_faults + convolve(new_parts, new_kernel)

    def long_run_rate(self) -> float | None:
        if self.new_model is None:
            return long_run_rate(self.model)
        # Old parts that outlive a boundary age are never replaced by new ones.
        return long_run_rate(self.new_model) if long_run_rate(self.model) else None


def long_run_rate(model: LifeModel) -> float:
    """1 / mean life; or 0 with a boundary age, which some replacement outlives in the end."""
    if model.boundary_age is not None and model.survival(model.boundary_age) > 0:
        return 0.0
    try:
        return 1 / replace(model, boundary_age=None).mean()
    except NoEstimateError:  # too long to state, as for a short piece of a lognormal cable
        return 0.0


def checked_change_time(change_time: float | None, has_new_model: bool, horizon: float) -> float:
    if change_time is None:
        return 0.0
    if not has_new_model:
        raise CablerelError("change_time needs a new model. Give one, or leave change_time out.")
    time = not_negative("change_time", change_time)
    if time >= horizon:
        raise CablerelError(
            f"change_time is {time:g}, which is not before the horizon of {horizon:g}. Count it "
            "from the start, not as a calendar year."
        )
    return time


def forecast_renewals(
    model: LifeModel,
    horizon: float,
    steps: int | None = None,
    new_model: LifeModel | None = None,
    change_time: float | None = None,
    install_times: ArrayLike | None = None,
    install_counts: ArrayLike | None = None,
) -> RenewalForecast:
    """Renewals of joints that are replaced when they fail, at the end of each of `steps` steps.

    One joint is installed at time 0, or `install_counts` joints at `install_times`. From
    `change_time` on, those fitted follow `new_model`. Times are in the model's unit.
    """
    horizon = positive("horizon", horizon)
    rows = _rows(horizon, steps)
    _check_models(model, new_model)
    change = checked_change_time(change_time, new_model is not None, horizon)
    technology = Technology(model, new_model, change)
    installs = _installs(install_times, install_counts, horizon)

    def renewals_on(steps: int) -> Floats:
        edges = grid(horizon, steps)
        first = np.zeros(steps + 1)
        for time, count in installs:
            later = np.searchsorted(edges, time)
            first[later:] += count * technology.model_at(time).cdf(edges[later:] - time)
        return running_total(technology.faults(edges, np.diff(first)))

    totals = settle(renewals_on, rows)
    stride, rate = (len(totals) - 1) // rows, technology.long_run_rate()
    edges, faults = grid(horizon, len(totals) - 1), np.diff(totals)
    times, density = edges[stride::stride], np.zeros(rows)
    for law, share in technology.shares(edges):
        density += convolve(share * faults, np.diff(law.cdf(edges)))[stride - 1 :: stride]
    density /= edges[1]
    for time, count in installs:
        # Taken just before each time, where a density that starts at infinity is still 0.
        ages = times * (1 - 1e-12) - time
        density[ages > 0] += count * technology.model_at(time).density(ages[ages > 0])
    limit = None if rate is None else rate * math.fsum(count for _, count in installs)
    return RenewalForecast(times, density, totals[stride::stride], limit)


def _rows(horizon: float, steps: int | None) -> int:
    if steps is None:
        return int(horizon) if horizon.is_integer() and horizon <= MAX_HORIZON_YEARS else 100
    rows = whole("steps", steps)
    refuse_above(MAX_TIME_STEPS, rows, "steps", "Use fewer: the accuracy does not depend on it.")
    return rows


def _check_models(model: LifeModel, new_model: LifeModel | None) -> None:
    if model.reference_km is not None:
        raise CablerelError(
            "model is a cable's, and a cable is repaired, not renewed. Give a joint's model, with "
            "no reference_km; for a cable use CR_FORECAST, or CR_SECTION to renew its fragments."
        )
    if new_model is not None:
        require_joint(new_model, "new_model")
        if new_model.time_unit not in (None, model.time_unit or "years"):
            raise CablerelError(
                f"new_model is in {new_model.time_unit}, and model is not. Give both in one unit."
            )


def _installs(
    install_times: ArrayLike | None, install_counts: ArrayLike | None, horizon: float
) -> list[tuple[float, float]]:
    times = column("install_times", 0.0 if install_times is None else install_times)
    counts = np.ones(len(times))
    if install_counts is not None:
        counts = column("install_counts", install_counts, len(times))
    refuse_above(MAX_COUNT, counts.max(), "The largest of install_counts", "Check the counts.")
    if times.min() >= horizon:
        raise CablerelError(
            f"install_times start at {times.min():g}, which is not before the horizon of "
            f"{horizon:g}. Count them from the start, not as calendar years."
        )
    times, counts = merge_ages(times, counts)
    refuse_above(_MAX_INSTALL_TIMES, len(times), "The number of install_times", "Round them.")
    return list(zip(times.tolist(), counts.tolist(), strict=True))
