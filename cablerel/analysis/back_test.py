"""Forecasts made from the early years alone, set against the years that followed.

They cover today's assets only: those laid by the starting point that are still in service.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from cablerel.analysis.asset_forecast import AssetForecast, Forecast
from cablerel.analysis.count_forecasts import PastCounts, recent_years, trend_goes_on
from cablerel.analysis.fitted_register import FittedRegister
from cablerel.analysis.headline import (
    AGE_MODEL,
    CROW_AMSAA,
    HEADLINE,
    JUDGED_YEARS,
    RECENT,
    Attempt,
    Headline,
    choose_headline,
)
from cablerel.analysis.ranking_test import RankingTrial, ranking_tables, try_ranking
from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.fitting.rates.age_law import FEWEST_FAULTS
from cablerel.register.checked import CheckedRegister
from cablerel.register.days import new_year, year_of
from cablerel.register.exposure import exposure_by_period
from cablerel.register.window import Window
from cablerel.register.yearly_counts import count_by_period, count_by_year

FEWEST_YEARS = 3  # to fit on
_MOST_MODEL_FITS = 14
_SAMPLE = 10_000  # assets that failed, and as many that did not
_FORECAST_COLUMNS = ("fitted_to", "method", "year", "observed", "expected", "lower", "upper")


@dataclass(frozen=True)
class BackTest:
    forecasts: pd.DataFrame
    rankings: pd.DataFrame  # the share of later faults on the worst km, by trial
    curve: pd.DataFrame  # the same for every share of the km, over all trials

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


class TodaysAssets:
    """The past of the assets that are still in service."""

    def __init__(self, fitted: FittedRegister) -> None:
        self.history, self.whole, self.fit = fitted.given, fitted.yearly, fitted.fit
        self.sample = fitted.whole.thinned(_SAMPLE)

    def counts(self, laid_before: float) -> Floats:
        """Their faults by year, with their part of those that could not be placed."""
        history, whole, faults = self.history, self.whole, self.history.faults
        member = self._members(history.assets.laid, history.assets.until, laid_before)
        by_date = ~(faults.day - faults.age >= laid_before)
        faults = faults[
            np.where(faults.asset >= 0, member[faults.asset], by_date & (faults.stratum >= 0))
        ]
        own = count_by_period(history, faults, whole.window.edges(), whole.lived.sum(axis=1))[0]
        part = np.divide(own, whole.placed, out=np.ones(own.shape), where=whole.placed > 0)
        return (part * whole.corrected).sum(axis=(0, 1))

    def past(self, years: int, counts: Floats, laid_before: float) -> PastCounts:
        assets, main = self.history.assets, self.history.is_main
        member = self._members(assets.laid, assets.until, laid_before) & main[assets.stratum]
        edges = self.whole.window.edges()[: years + 1]
        return PastCounts(edges, counts[:years], self._lived[:years], float(assets.size @ member))

    def _members(self, laid: Floats, until: Floats, laid_before: float) -> Flags:
        return ~(laid >= laid_before) & (until >= self.whole.window.stop)

    @cached_property
    def _lived(self) -> Floats:
        history, window = self.history, self.whole.window
        cohorts = history.cohorts[0]
        cohorts = cohorts[cohorts.until >= window.stop]
        return exposure_by_period(cohorts, len(history.strata), window.edges())[
            history.is_main
        ].sum(0)

    def blind_forecast(self, stop: int, years: Ints) -> AssetForecast:
        """By the model as it would have been fitted on the day `stop`."""
        window, sample = Window(self.whole.window.start, stop), self.sample
        model, records = self.fit(sample, count_by_year(self.history, self.whole.exposure, window))
        member, spells = (
            self._members(sample.assets.laid, sample.assets.until, stop),
            sample.standing,
        )
        spells = spells[member[spells.asset] & (spells.since < stop)]
        return AssetForecast(model, sample, records, spells, years)


class Trials:
    """From each starting point, every method is fitted again on the earlier years alone."""

    def __init__(
        self, checked: CheckedRegister, assets: TodaysAssets | None, horizon: int, confidence: float
    ) -> None:
        self.assets, self.horizon, self.confidence = assets, horizon, confidence
        self.edges = edges = checked.window.edges()
        self.whole_years = len(edges) - 1 - (edges[-1] != new_year(year_of(edges[-1])))
        self.counts = assets.counts(np.inf) if assets else checked.recorded_counts(edges)
        self.attempts: list[Attempt] = []
        self.rankings: list[RankingTrial] = []
        for fitted in _starting_points(self.whole_years, assets is not None):
            if self.counts[:fitted].sum() >= FEWEST_FAULTS:
                self._attempt(fitted)

    def _attempt(self, fitted: int) -> None:
        stop, assets = int(self.edges[fitted]), self.assets
        reach = min(max(self.horizon, JUDGED_YEARS), self.whole_years - fitted)
        years = year_of(stop) + np.arange(reach)
        counts = assets.counts(stop) if assets else self.counts
        future = assets.blind_forecast(stop, years) if assets else None
        found = self._methods(
            fitted, years, stop, future.forecast(self.confidence) if future else None
        )
        found[HEADLINE] = self._choose(found, fitted).forecast
        self.attempts.append(Attempt(fitted, counts[fitted : fitted + reach], found))
        if future and self._is_shown(fitted):
            later = Window(stop, int(self.edges[fitted + min(reach, self.horizon)]))
            self.rankings += filter(None, [try_ranking(future, later)])

    def headline(self, years: Ints, age_model: Forecast | None) -> Headline:
        found = self._methods(len(self.counts), years, np.inf, age_model)
        return self._choose(found, self.whole_years)

    def _methods(
        self, fitted: int, years: Ints, laid_before: float, age_model: Forecast | None
    ) -> dict[str, Forecast]:
        past = PastCounts(self.edges[: fitted + 1], self.counts[:fitted])
        if self.assets:
            past = self.assets.past(fitted, self.counts, laid_before)
        found = {
            AGE_MODEL: age_model,
            CROW_AMSAA: trend_goes_on(past, years, self.confidence),
            RECENT: recent_years(past, years, self.confidence),
        }
        return {method: forecast for method, forecast in found.items() if forecast}

    def _choose(self, found: dict[str, Forecast], fitted: int) -> Headline:
        ages_known = self.assets is not None and bool(self.assets.whole.placed[..., :fitted].any())
        counts = self.counts[:fitted]
        return choose_headline(found, self.attempts, counts, self.confidence, ages_known)

    def _is_shown(self, fitted: int) -> bool:
        """Trials on under half the record would do today's forecast an injustice."""
        return fitted >= self.whole_years // 2

    def back_test(self) -> BackTest:
        shown = [each for each in self.attempts if self._is_shown(each.fitted)]
        return BackTest(_forecast_table(shown, self.horizon), *ranking_tables(self.rankings))


def _starting_points(years: int, fits_model: bool) -> list[int]:
    """How many years each trial is fitted on. They do not move as the record grows, so a trial
    has the same earlier trials as a run that was made at its time."""
    points = range(FEWEST_YEARS, years)
    if not fits_model:
        return list(points)
    return [each for each in points if each == FEWEST_YEARS or each % 2 == 0][-_MOST_MODEL_FITS:]


def _forecast_table(attempts: Sequence[Attempt], horizon: int) -> pd.DataFrame:
    rows = []
    for attempt in attempts:
        if CROW_AMSAA in attempt.forecasts:  # the methods are compared on the same years only
            for method, each in attempt.forecasts.items():
                columns = (
                    each.years[:horizon],
                    attempt.observed,
                    each.expected,
                    each.lower,
                    each.upper,
                )
                rows += [(each.years[0] - 1, method, *row) for row in zip(*columns, strict=False)]
    numbers = dict.fromkeys(_FORECAST_COLUMNS[3:], float)  # an empty frame would hold objects
    return pd.DataFrame(rows, columns=_FORECAST_COLUMNS).astype(numbers)
