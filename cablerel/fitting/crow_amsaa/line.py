"""The Crow-AMSAA line N(t) = lambda · t^beta, and a fit of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, amounts, finite, one_of, positive
from cablerel.basics.errors import CablerelError
from cablerel.basics.units import RATE_BASE
from cablerel.fitting.crow_amsaa.fault_record import CLOCKS, fault_record
from cablerel.fitting.scatter import Limits


@dataclass(frozen=True, kw_only=True)
class CrowAmsaa:
    """N = lambda · x^beta, where the clock x is the time since `start_time`, or the population.

    On the clock of time with a `population` (that of the last period), N is per 100 of it.
    """

    beta: float
    lambda_: float
    end_time: float
    start_time: float = 0.0
    clock: str = "time"
    population: float | None = None
    covariance: Floats | None = None  # of ln beta and ln lambda, with `widening` in it
    widening: float = 1.0  # the variance of a count over its mean

    def __post_init__(self) -> None:
        positive("beta", self.beta)
        positive("lambda", self.lambda_)
        positive("widening", self.widening)
        if finite("end_time", self.end_time) <= finite("start_time", self.start_time):
            raise CablerelError("end_time is not after start_time. Correct one of them.")
        object.__setattr__(self, "clock", one_of("clock", self.clock, CLOCKS))
        if self.population is not None:
            positive("population", self.population)
        elif self.clock == "population":
            raise CablerelError("clock is population, and none is given. Give today's population.")

    def cumulative(self, readings: ArrayLike) -> Floats:
        """N at each reading of the clock."""
        with np.errstate(all="ignore"):
            return np.exp(math.log(self.lambda_) + self.beta * np.log(amounts("times", readings)))

    def expected(
        self, from_times: ArrayLike, to_times: ArrayLike, population: ArrayLike | None = None
    ) -> Floats:
        """The faults expected between two times, by default in the last period's population."""
        if self.clock == "population":
            raise CablerelError("Model II does not run on time. Use forecast_crow_amsaa.")
        starts, ends = (np.asarray(t, float) - self.start_time for t in (from_times, to_times))
        faults = self.cumulative(ends) - self.cumulative(starts)
        if self.population is not None:
            sizes = amounts("population", self.population if population is None else population)
            return faults * sizes / RATE_BASE
        if population is not None:
            raise CablerelError(
                "population is given, but the fit had none, so it is for the whole fleet. Leave "
                "it out here, or give the fit the population of each past period."
            )
        return faults


@dataclass(frozen=True, kw_only=True)
class CrowAmsaaFit(CrowAmsaa):
    """A line fitted to the points after `from_time`. None marks what does not apply."""

    method: str
    from_time: float
    faults: float
    ended_by: str  # "time" or "fault"
    rate: float  # dN/dx at the record's end
    limits: Mapping[str, Limits] = field(default_factory=dict)
    fitted: Floats | None = None  # the count of each period
    log_likelihood: float | None = None  # without factorials
    unbiased_beta: float | None = None
    trend_p_value: float | None = None  # against beta = 1
    fit_p_value: float | None = None
    cramer_von_mises: float | None = None
    dispersion: float | None = None
    r_squared: float | None = None
    note: str = ""

    @property
    def mtbf(self) -> float:
        """The mean time between faults at the record's end."""
        return 1 / self.rate


@dataclass(frozen=True)
class CrowPoints:
    """A record's cumulative curve, and a line's, against the clock."""

    time: Floats
    clock: Floats
    cumulative: Floats
    fitted: Floats


def crow_points(
    fit: CrowAmsaa,
    times: ArrayLike,
    counts: ArrayLike | None = None,
    population: ArrayLike | None = None,
) -> CrowPoints:
    """The points of the log-log chart, counted as the fit counted them."""
    if (population is None) != (fit.population is None):
        had = "none" if fit.population is None else "one"
        raise CablerelError(f"population: the fit had {had}. Give the same ranges as to the fit.")
    record = fault_record(times, counts, None, fit.start_time, population, fit.clock)
    readings = record.readings
    return CrowPoints(record.times, readings, record.cumulative, fit.cumulative(readings))
