"""Forecasts made from the early years alone, set against the years that followed.

They cover today's assets only: those laid by the starting point that are still in service.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cablerel.analysis.asset_forecast import Forecast
from cablerel.analysis.count_forecasts import (
    PastCounts,
    crow_amsaa,
    recent_trend,
    recent_years,
    steady_level,
)
from cablerel.analysis.headline import (
    AGE_MODEL,
    CROW_AMSAA,
    HEADLINE,
    JUDGED_YEARS,
    LEVEL,
    RECENT,
    TREND,
    Attempt,
    Headline,
    choose_headline,
)
from cablerel.analysis.ranking_test import RankingTrial, ranking_tables, try_ranking
from cablerel.analysis.todays_assets import TodaysAssets
from cablerel.basics.arguments import Ints
from cablerel.fitting.rates.age_law import FEWEST_FAULTS
from cablerel.register.checked import CheckedRegister
from cablerel.register.days import new_year, year_of
from cablerel.register.window import Window

FEWEST_YEARS = 3  # to fit on
_MOST_MODEL_FITS = 14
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


class Trials:
    """From each starting point, every method is fitted again on the earlier years alone."""

    def __init__(
        self, checked: CheckedRegister, assets: TodaysAssets | None, horizon: int, confidence: float
    ) -> None:
        self.assets, self.horizon, self.confidence = assets, horizon, confidence
        self.edges = edges = checked.window.edges()
        self.whole_years = len(edges) - 1 - (edges[-1] != new_year(year_of(edges[-1])))
        self.recorded = checked.recorded_counts(edges)
        self.counts = assets.counts(np.inf) if assets else self.recorded
        self.attempts: list[Attempt] = []
        self.rankings: list[RankingTrial] = []
        for fitted in _starting_points(self.whole_years, assets is not None):
            if self.counts[:fitted].sum() >= FEWEST_FAULTS:
                self._attempt(fitted)

    def _attempt(self, fitted: int) -> None:
        stop, assets, shown = int(self.edges[fitted]), self.assets, self._is_shown(fitted)
        reach = min(max(self.horizon, JUDGED_YEARS), self.whole_years - fitted)
        years, level = year_of(stop) + np.arange(reach), self.confidence
        past = PastCounts(self.edges[: fitted + 1], self.counts[:fitted])
        counts, found = self.counts, dict[str, Forecast | None]()
        if assets:
            counts, past = assets.counts(stop), assets.with_exposure(past)
            future = assets.blind_forecast(stop, years)
            found[AGE_MODEL] = future.forecast(level)
            later = Window(stop, int(self.edges[fitted + min(reach, self.horizon)]))
            self.rankings += filter(None, [try_ranking(future, later)] if shown else [])
        if shown:
            found |= {
                CROW_AMSAA: crow_amsaa(past, years, level),
                RECENT: recent_years(past, years, level),
            }
        forecasts = self._with_candidates(found, past, years)
        if shown:
            forecasts[HEADLINE] = self._choose(forecasts, fitted).forecast
        self.attempts.append(Attempt(fitted, counts[fitted : fitted + reach], forecasts))

    def headline(self, years: Ints, age_model: Forecast | None) -> Headline:
        past = PastCounts(self.edges, self.counts)
        return self._choose(
            self._with_candidates({AGE_MODEL: age_model}, past, years), self.whole_years
        )

    def _with_candidates(
        self, found: dict[str, Forecast | None], past: PastCounts, years: Ints
    ) -> dict[str, Forecast]:
        level = self.confidence
        found = found | {
            TREND: recent_trend(past, years, level),
            LEVEL: steady_level(past, years, level),
        }
        return {method: forecast for method, forecast in found.items() if forecast}

    def _choose(self, found: dict[str, Forecast], fitted: int) -> Headline:
        gone = 1.0
        if self.assets and (yearly := self.assets.whole).placed[..., :fitted].any():
            gone = 1 - yearly.corrected[..., :fitted].sum() / self.recorded[:fitted].sum()
        return choose_headline(found, self.attempts, self.counts[:fitted], gone, self.confidence)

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
