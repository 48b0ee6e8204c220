"""A fleet's faults in time, as exact times or as counts, checked once."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, column, finite, one_of, refuse_rows
from cablerel.basics.errors import CablerelError, NoEstimateError, RowError
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import RATE_BASE
from cablerel.fitting.rates.plain import fault_counts

CLOCKS = ("time", "population")
_CALENDARS = {"calendar years": (1900, 2200), "dates": (20_000, 80_000)}


@dataclass(frozen=True)
class FaultRecord:
    """A point for each fault, or for each period's end, in order of time.

    A record cut by `since` keeps its earlier points: they still count towards the cumulative
    faults, though they no longer shape the line.
    """

    times: Floats
    counts: Floats
    population: Floats | None
    grouped: bool
    clock: str
    start_time: float
    from_time: float
    end_time: float
    ended_by_fault: bool

    @property
    def first(self) -> int:
        """The number of points up to `from_time`."""
        return int(np.searchsorted(self.times, self.from_time, side="right"))

    @property
    def readings(self) -> Floats:
        """The clock at each point: the time since the start, or the population (Model II)."""
        if self.clock == "population" and self.population is not None:
            return self.population
        return self.times - self.start_time

    @property
    def end_reading(self) -> float:
        return float(self.readings[-1]) if self.grouped else self.end_time - self.start_time

    @property
    def weights(self) -> Floats:
        """What each count is divided by: the population in hundreds (Model I), or 1."""
        if self.clock == "population" or self.population is None:
            return np.ones(len(self.times))
        return self.population / RATE_BASE

    @property
    def cumulative(self) -> Floats:
        return np.cumsum(self.counts / self.weights)

    def until(self, name: str, time: float) -> Self:
        """The record as it stood at `time`."""
        time = self._border(name, time)
        if time == self.end_time:
            return self
        kept = self.times <= time
        return replace(
            self,
            times=self.times[kept],
            counts=self.counts[kept],
            population=None if self.population is None else self.population[kept],
            end_time=time,
            ended_by_fault=False,
        )

    def since(self, name: str, time: float) -> Self:
        """The segment after `time`."""
        if finite(name, time) == self.start_time:
            return self
        later = replace(self, from_time=self._border(name, time))
        if later.from_time == self.end_time:
            raise CablerelError(f"{name} is {time:g}, where the record ends. Give an earlier time.")
        if not self.counts[: later.first].any():
            raise NoEstimateError(
                f"No fault comes before {name}, {time:g}. If the record begins there, give it as "
                "start_time."
            )
        return later

    def _border(self, name: str, value: float) -> float:
        time = finite(name, value)
        if not self.start_time < time <= self.end_time:
            raise CablerelError(
                f"{name} is {time:g}. Give a time inside the record, which runs from "
                f"{self.start_time:g} to {self.end_time:g}."
            )
        if not self.grouped:
            return time
        nearest = float(self.times[np.argmin(np.abs(self.times - time))])
        if abs(nearest - time) > 1e-9 * (self.end_time - self.start_time):
            raise CablerelError(
                f"{name} is {time:g}, inside a period. Give one of the times, such as {nearest:g}."
            )
        return nearest


def fault_record(
    times: ArrayLike,
    counts: ArrayLike | None = None,
    end_time: float | None = None,
    start_time: float | None = None,
    population: ArrayLike | None = None,
    clock: str = "time",
) -> FaultRecord:
    """Check and sort the columns. With counts, the rows of one time are added up."""
    moments, clock = column("times", times), one_of("clock", clock, CLOCKS)
    if clock == "population" and population is None:
        raise CablerelError("clock is population, and none is given. Give one for each time.")
    start = _start(moments, start_time, clock, grouped=counts is not None)
    last = float(moments.max())
    end = last if end_time is None else finite("end_time", end_time)
    if end < last:
        raise CablerelError(
            f"end_time is {end:g}, before the last of the times, {last:g}. Give the time at which "
            "the record ends."
        )
    if counts is None:
        if population is not None:
            raise CablerelError("A population needs counts. Give the faults of each period too.")
        each, open_ended = np.ones(len(moments)), end_time is None
        return FaultRecord(
            np.sort(moments), each, None, False, clock, start, start, end, open_ended
        )
    ends, rows, period_of = np.unique(moments, return_index=True, return_inverse=True)
    faults = sum_by(period_of, fault_counts("counts", counts, len(moments)))
    sizes = None
    if population is not None:
        sizes = sum_by(period_of, populations(population, len(moments)))
        if end > last:
            raise CablerelError(
                f"end_time is {end:g}, and the population after {last:g} is not known. Add a row "
                "for that time, with 0 faults."
            )
        if clock == "population":
            require_growth(sizes, 0.0, rows + 1)
    if end > last:
        ends, faults = np.append(ends, end), np.append(faults, 0.0)
    return FaultRecord(ends, faults, sizes, True, clock, start, start, end, False)


def populations(values: ArrayLike, rows: int | None = None) -> Floats:
    sizes = column("population", values, rows)
    refuse_rows("population", sizes == 0, sizes, "can have no faults. Give more than 0.")
    return sizes


def require_growth(sizes: Floats, before: float, rows: ArrayLike) -> None:
    """Model II counts faults against growth, so it would give none, or fewer, without any."""
    previous = np.append(before, sizes[:-1])
    if (stalled := sizes <= previous).any():
        at = int(np.argmax(stalled))
        raise RowError(
            "population",
            int(np.asarray(rows)[at]),
            f"{sizes[at]:g} is not above the {previous[at]:g} before it. Model II has no meaning "
            "where the population does not grow. Use the clock 'time' (Model I).",
        )


def _start(moments: Floats, start_time: float | None, clock: str, grouped: bool) -> float:
    if start_time is None and clock == "time":
        for kind, (low, high) in _CALENDARS.items():
            if low <= moments.min() and moments.max() <= high:
                raise CablerelError(
                    f"times look like {kind}, and counted from 0 they would give a meaningless "
                    "beta. Give start_time: when the record begins, or 0 if that is meant."
                )
    start = 0.0 if start_time is None else finite("start_time", start_time)
    cure = (
        "Each time ends a period: for the years 2004 to 2011, give a start_time of 2003."
        if grouped
        else "Give a start_time before the first fault."
    )
    refuse_rows("times", moments <= start, moments, f"is not after the start, {start:g}. {cure}")
    return start
