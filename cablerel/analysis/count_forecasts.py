"""The forecasts that need only the faults' yearly counts.

The steady level and the recent trend may enter the headline. The last five years and Crow-AMSAA
are what a planner would otherwise use, and are there to be compared with.
"""

from dataclasses import dataclass

import numpy as np

from cablerel.analysis.asset_forecast import Forecast
from cablerel.analysis.trend import fit_trend
from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.fitting.rates.age_law import FEWEST_FAULTS
from cablerel.fitting.rates.swing import swing_between_neighbours, yearly_swing
from cablerel.forecasting.crow_forecast import forecast_crow_amsaa
from cablerel.register.days import new_year

_RECENT_YEARS, _TREND_YEARS, _FEWEST_YEARS = 5, 10, 3
_UNSTEADY = 3.0  # standard errors between the latest years' mean and that of the whole stretch
_USUAL_GROWTH = 0.05  # the prior's standard deviation of the yearly growth
_DAMPING = 0.9  # each year keeps this share of the growth of the year before


@dataclass(frozen=True)
class PastCounts:
    """Faults between the days `edges`. With an `exposure`, Crow-AMSAA is per km or joint, of which
    there are `size` from now on."""

    edges: Ints
    counts: Floats
    exposure: Floats | None = None
    size: float | None = None

    def last(self, years: int) -> tuple[Floats, Floats]:
        """Their counts, and their lengths in years."""
        return self.counts[-years:], np.diff(self.edges)[-years:] / DAYS_PER_YEAR


def recent_years(past: PastCounts, years: Ints, confidence: float) -> Forecast:
    return _mean_of(*past.last(_RECENT_YEARS), years, confidence)


def steady_level(past: PastCounts, years: Ints, confidence: float) -> Forecast:
    """The mean of as many of the latest years as show no change, and of five at least."""
    length = len(past.counts)
    while length > _RECENT_YEARS and _has_changed(*past.last(length)):
        length -= 1
    return _mean_of(*past.last(length), years, confidence)


def _has_changed(counts: Floats, spans: Floats) -> bool:
    mean = counts.sum() / spans.sum()
    faults, lengths = (np.cumsum(each[::-1])[_FEWEST_YEARS - 1 : -2] for each in (counts, spans))
    variance = mean + swing_between_neighbours(counts / spans) * mean**2
    errors = np.sqrt(variance * (1 / lengths - 1 / spans.sum()))
    return bool((np.abs(faults / lengths - mean) > _UNSTEADY * errors).any())


def _mean_of(counts: Floats, spans: Floats, years: Ints, confidence: float) -> Forecast:
    mean = counts.sum() / spans.sum()
    variance = mean + yearly_swing(counts, mean * spans).widened(confidence) * mean**2
    covariance = variance * (np.eye(len(years)) + 1 / spans.sum())
    return Forecast.of(years, np.full(len(years), mean), covariance, confidence)


def recent_trend(past: PastCounts, years: Ints, confidence: float) -> Forecast | None:
    """The yearly growth of the last ten years, shrunk by its doubt, and dying away in future."""
    counts, spans = past.last(_TREND_YEARS)
    if len(counts) < _FEWEST_YEARS or counts.sum() < FEWEST_FAULTS:
        return None
    middles = (past.edges[1:] + past.edges[:-1])[-len(counts) :] / 2
    time = (middles - new_year(years[0])) / DAYS_PER_YEAR + 0.5  # 0 in the year before the first

    def shares(growth: float) -> Floats:
        weights = spans * np.exp(growth * time)
        return weights / weights.sum()

    growth = 0.0
    for _ in range(12):  # Newton's method, for Poisson counts
        away = time - shares(growth) @ time
        spread = shares(growth) @ away**2
        growth += np.clip(counts @ away / counts.sum() / max(spread, 1e-3), -0.25, 0.25)
    swing = yearly_swing(counts, counts.sum() * shares(growth), 2).widened(confidence)
    level_variance = 1 / counts.sum() + swing / len(counts)
    trust = _USUAL_GROWTH**2 / (_USUAL_GROWTH**2 + level_variance / max(spread, 1e-3))
    growth *= trust
    ahead = np.cumsum(_DAMPING ** np.arange(len(years)))
    mean = counts.sum() / (spans @ np.exp(growth * time)) * np.exp(growth * ahead)
    lever = ahead - shares(growth) @ time
    doubt = level_variance + (1 - trust) * _USUAL_GROWTH**2 * np.outer(lever, lever)
    covariance = np.diag(mean) + (doubt + swing * np.eye(len(years))) * np.outer(mean, mean)
    return Forecast.of(years, mean, covariance, confidence)


def crow_amsaa(past: PastCounts, years: Ints, confidence: float) -> Forecast | None:
    """One power law on all the years. They must end as the forecast starts."""
    fit = fit_trend("", past.edges, past.counts, confidence, past.exposure).fit
    try:
        ahead = forecast_crow_amsaa(fit, 1.0, len(years), past.size, confidence) if fit else None
    except CablerelError:  # a trend so steep that it runs away
        return None
    if ahead is None or ahead.lower is None or ahead.upper is None:
        return None
    limits = ahead.lower.sum(), ahead.upper.sum()
    return Forecast(
        years, ahead.expected, ahead.lower, ahead.upper, limits, np.diag(ahead.expected)
    )
