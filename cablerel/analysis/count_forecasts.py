"""The forecasts that need only the faults' yearly counts: the recent level, and the trend."""

from dataclasses import dataclass

import numpy as np

from cablerel.analysis.asset_forecast import Forecast
from cablerel.analysis.trend import latest_stretch
from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.errors import NoEstimateError
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.fitting.power_counts import fit_power_counts, mean_power
from cablerel.fitting.rates.age_law import FEWEST_FAULTS
from cablerel.fitting.rates.swing import yearly_swing
from cablerel.register.days import new_year

RECENT_YEARS = 5
_FEWEST_PERIODS = 3
_RUNS_AWAY = 1e3  # times the record's greatest count


@dataclass(frozen=True)
class PastCounts:
    """Faults between the days `edges`. With an `exposure`, the trend is per km or joint, of which
    there are `size` from now on."""

    edges: Ints
    counts: Floats
    exposure: Floats | None = None
    size: float = 1.0

    @property
    def spans(self) -> Floats:
        return np.diff(self.edges) / DAYS_PER_YEAR


def recent_years(past: PastCounts, years: Ints, confidence: float) -> Forecast:
    """The mean of the last five years, with limits from their own scatter."""
    spans, counts = past.spans[-RECENT_YEARS:], past.counts[-RECENT_YEARS:]
    mean = counts.sum() / spans.sum()
    swing = yearly_swing(counts, mean * spans).widened(confidence)
    variance = mean + swing * mean**2
    covariance = variance * (np.eye(len(years)) + 1 / spans.sum())
    return Forecast.of(years, np.full(len(years), mean), covariance, confidence)


def trend_goes_on(past: PastCounts, years: Ints, confidence: float) -> Forecast | None:
    """Crow-AMSAA, on the latest stretch of years that one law fits. None if it gives no answer."""
    exposure = past.spans if past.exposure is None else past.exposure
    held = np.flatnonzero(exposure > 0)
    if len(held) < _FEWEST_PERIODS or past.counts[held].sum() < FEWEST_FAULTS:
        return None
    origin = past.edges[held[0]]
    times = (past.edges - origin) / DAYS_PER_YEAR
    held = held[latest_stretch(times[held], times[held + 1], past.counts[held], exposure[held]) :]
    counts = past.counts[held]
    try:
        fit = fit_power_counts(times[held], times[held + 1], counts, exposure[held])
    except NoEstimateError:
        return None
    ahead = (new_year(years[0]) - origin) / DAYS_PER_YEAR + np.arange(len(years) + 1.0)
    logs, slopes = mean_power(ahead[:-1], ahead[1:], fit.beta)
    logs += fit.log_lambda + np.log(max(past.size, 1e-300))
    if logs.max() > np.log(_RUNS_AWAY * counts.max()):
        return None
    mean, gradients = np.exp(logs), np.array([fit.beta * slopes, np.ones(len(years))])
    swing = yearly_swing(counts, fit.fitted).widened(confidence) * (len(held) - 1) / (len(held) - 2)
    doubt = gradients.T @ fit.covariance @ gradients * (1 + swing * counts.mean())
    covariance = np.diag(mean) + (doubt + swing * np.eye(len(years))) * np.outer(mean, mean)
    return Forecast.of(years, mean, covariance, confidence)
