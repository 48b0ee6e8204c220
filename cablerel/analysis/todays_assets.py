"""The past of the assets that are still in service, for a back-test to stand on."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from cablerel.analysis.asset_forecast import AssetForecast
from cablerel.analysis.count_forecasts import PastCounts
from cablerel.analysis.fitted_register import FittedRegister
from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.register.exposure import exposure_by_period
from cablerel.register.window import Window
from cablerel.register.yearly_counts import count_by_period, count_by_year

# Assets that failed, and as many that did not. A register so large that its model is fitted to a
# sample has faults enough for less.
_SAMPLE, _SAMPLE_IF_LARGE = 10_000, 5_000


class TodaysAssets:
    """It holds those that were laid by a day, and are in service at the window's end."""

    def __init__(self, fitted: FittedRegister) -> None:
        self.history, self.whole, self.fit = fitted.given, fitted.yearly, fitted.fit
        self.sample = fitted.whole.thinned(
            _SAMPLE if fitted.sample is fitted.whole else _SAMPLE_IF_LARGE
        )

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

    def with_exposure(self, past: PastCounts) -> PastCounts:
        assets, main = self.history.assets, self.history.is_main
        member = self._members(assets.laid, assets.until, past.edges[-1]) & main[assets.stratum]
        return replace(
            past, exposure=self._lived[: len(past.counts)], size=float(assets.size @ member)
        )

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
