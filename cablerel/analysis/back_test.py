"""Forecasts made from the early years alone, set against the years that followed.

They cover today's assets only: those laid by the starting point that are still in service.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cablerel.analysis.asset_forecast import Forecast, look_ahead
from cablerel.analysis.laws import fit_laws
from cablerel.analysis.trend import fit_trend
from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.fitting.rates.age_law import FEWEST_FAULTS
from cablerel.fitting.rates.swing import few_years_factor
from cablerel.forecasting.count_limits import count_limits
from cablerel.register.checked import CheckedRegister
from cablerel.register.days import new_year, year_of
from cablerel.register.exposure import exposure_by_period
from cablerel.register.faults import INTERNAL
from cablerel.register.history import AssetHistory
from cablerel.register.window import Window
from cablerel.register.yearly_counts import YearlyCounts, count_by_period, count_by_year

AGE_MODEL, CROW_AMSAA, RECENT = METHODS = ("age model", "Crow-AMSAA", "recent years")
WORST_SHARE = 0.05
FEWEST_YEARS = 3  # to fit on
_RECENT_YEARS = 5
_STARTING_POINTS = 4
_SCORE_BINS = 20_000
_FORECAST_COLUMNS = ("fitted_to", "method", "year", "observed", "expected", "lower", "upper")
_RANKING_COLUMNS = ("fitted_to", "faults", "ranking_share", "oldest_first_share")


@dataclass(frozen=True)
class BackTest:
    forecasts: pd.DataFrame
    rankings: pd.DataFrame  # the share of later faults on the worst 5% of km

    def scores(self, by: tuple[str, ...] = ("method",)) -> pd.DataFrame:
        """`error` is the mean yearly miss, as a share of the mean count."""
        rows = self.forecasts
        rows = rows.assign(
            years=1,
            error=(rows.expected - rows.observed).abs(),
            coverage=rows.observed.round().between(rows.lower, rows.upper),
        )
        columns = ["years", "observed", "expected", "error", "coverage"]
        sums = rows.groupby(list(by), sort=False)[columns].sum().reset_index()
        return sums.assign(
            error=sums.error / sums.observed.clip(lower=1), coverage=sums.coverage / sums.years
        )


def back_test(
    checked: CheckedRegister, whole: YearlyCounts | None, horizon: int, confidence: float
) -> BackTest:
    edges = checked.window.edges()
    edges = edges[: len(edges) - (edges[-1] != new_year(year_of(edges[-1])))]  # whole years only
    forecasts, rankings = [], []
    for cut in _starting_points(len(edges) - 1):
        later = edges[cut : cut + horizon + 1]
        years = year_of(later[:-1])
        if checked.history and whole:
            trial = _Trial(checked.history, whole, Window(edges[0], edges[cut]), later)
            counts = trial.counts(edges)
        else:
            trial, counts = None, checked.recorded_counts(edges)
        if counts[:cut].sum() < FEWEST_FAULTS:
            continue
        found = dict(_simple_forecasts(edges[: cut + 1], counts[:cut], years, confidence, trial))
        if CROW_AMSAA not in found:
            continue  # the methods are compared on the same years only
        if trial:
            forecast, shares = trial.age_model(years, confidence)
            found = {AGE_MODEL: forecast, **found}
            rankings += [(years[0] - 1, *shares)] if shares else []
        for method, each in found.items():
            parts = zip(years, counts[cut:], each.expected, each.lower, each.upper, strict=False)
            forecasts += [(years[0] - 1, method, *part) for part in parts]
    numbers = dict.fromkeys(_FORECAST_COLUMNS[3:], float)  # an empty frame would hold objects
    return BackTest(
        pd.DataFrame(forecasts, columns=_FORECAST_COLUMNS).astype(numbers),
        pd.DataFrame(rankings, columns=_RANKING_COLUMNS),
    )


def _starting_points(years: int) -> Ints:
    """How many years each trial is fitted on: from half the record, in even steps."""
    first = max(FEWEST_YEARS, years // 2)
    points = np.linspace(first, years, _STARTING_POINTS, endpoint=False).astype(np.int64)
    return np.unique(points[(points >= first) & (points < years)])


def _simple_forecasts(
    edges: Ints, counts: Floats, years: Ints, confidence: float, trial: "_Trial | None"
) -> Iterator[tuple[str, Forecast]]:
    exposure, size = trial.exposure(edges) if trial else (None, None)
    trend = fit_trend("", edges, counts, confidence, exposure)
    if trend.fit:
        try:
            yield CROW_AMSAA, trend.forecast(years, size)
        except CablerelError:  # a trend so steep that it runs away
            return
    yield RECENT, recent_years(edges, counts, years, confidence)


def recent_years(edges: Ints, counts: Floats, years: Ints, confidence: float) -> Forecast:
    """The mean of the last five periods, with limits from their own scatter."""
    spans = np.diff(edges)[-_RECENT_YEARS:] / DAYS_PER_YEAR
    counts = counts[-_RECENT_YEARS:]
    mean, spread = counts.sum() / spans.sum(), 0.0
    if len(counts) > 1:
        spread = (spans * (counts / spans - mean) ** 2).sum() / (len(counts) - 1)
        spread *= few_years_factor(len(counts), confidence)
    means = np.full(len(years), mean)
    variances = np.maximum(means, spread) * (1 + 1 / spans.sum())
    return Forecast(years, means, *count_limits(means, variances, confidence))


class _Trial:
    """A register as it stood at the end of `window`, and what came `later`."""

    def __init__(
        self, history: AssetHistory, whole: YearlyCounts, window: Window, later: Ints
    ) -> None:
        self.history, self.whole, self.window, self.later = history, whole, window, later
        assets = history.assets
        self.members = ~(assets.laid >= window.stop) & (assets.until >= whole.window.stop)
        faults = history.faults
        by_date = ~(faults.day - faults.age >= window.stop)
        self.faults = faults[np.where(faults.asset >= 0, self.members[faults.asset], by_date)]

    def counts(self, edges: Ints) -> Floats:
        """The members' faults by year, with their part of those that could not be placed."""
        faults, periods = self.faults, len(edges) - 1
        faults = faults[(faults.day < edges[-1]) & (faults.stratum >= 0)]
        own = count_by_period(self.history, faults, edges, self.whole.lived.sum(axis=1))[0]
        placed, corrected = self.whole.placed[..., :periods], self.whole.corrected[..., :periods]
        part = np.divide(own, placed, out=np.ones(own.shape), where=placed > 0)
        return (part * corrected).sum(axis=(0, 1))

    def exposure(self, edges: Ints) -> tuple[Floats, float]:
        """The members' km (or joints, with no cables) by year, and at the starting point."""
        history = self.history
        cohorts = history.cohorts[0]
        lived = exposure_by_period(
            cohorts[cohorts.until >= self.whole.window.stop], len(history.strata), edges
        )
        main = history.is_main
        size = history.assets.size[self.members & main[history.assets.stratum]].sum()
        return lived[main].sum(axis=0), float(size)

    def age_model(self, years: Ints, confidence: float) -> tuple[Forecast, tuple[float, ...]]:
        history, assets = self.history, self.history.assets
        early = count_by_year(history, self.whole.exposure, self.window)
        standing = history.standing
        standing = standing[self.members[standing.asset] & (standing.since < self.window.stop)]
        future = look_ahead(history, early, fit_laws(history, early), standing, years, confidence)
        cables = self.members & (history.is_dated & ~history.is_joint)[assets.stratum]
        faults = self.faults
        later = (faults.day >= self.later[0]) & (faults.day < self.later[-1])
        failed = faults.asset[later & (faults.asset >= 0) & (faults.stream == INTERNAL)]
        counts = np.bincount(failed, minlength=len(assets))[cables]
        if not counts.any():
            return future.forecast(), ()
        km = assets.size[cables]
        scores = (np.log(future.by_asset(len(assets))[cables] / km + 1e-12), -assets.laid[cables])
        return future.forecast(), (counts.sum(), *(worst_share(s, km, counts) for s in scores))


def worst_share(scores: Floats, km: Floats, faults: Floats | Ints) -> float:
    """The share of `faults` on the 5% of km with the highest scores. Ties share evenly."""
    bins = ((scores.max() - scores) * (_SCORE_BINS / (np.ptp(scores) or 1))).astype(np.int64)
    lengths, counts = (np.append(0, np.cumsum(sum_by(bins, each))) for each in (km, faults))
    return float(np.interp(WORST_SHARE * lengths[-1], lengths, counts) / counts[-1])
