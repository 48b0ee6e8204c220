"""A register with its model fitted to the whole window."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from cablerel.analysis.asset_forecast import AssetForecast
from cablerel.analysis.found_families import with_found_families, with_likely_assets
from cablerel.analysis.model.columns import NO_DRIVERS, model_columns
from cablerel.analysis.model.records import Records, own_records
from cablerel.analysis.model.register_model import RegisterModel, fit_model
from cablerel.analysis.model.sample import Sample, whole_register
from cablerel.basics.arguments import Flags, Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import fold
from cablerel.basics.threads import together
from cablerel.register.checked import CheckedRegister
from cablerel.register.days import new_year
from cablerel.register.history import AssetHistory
from cablerel.register.yearly_counts import YearlyCounts, count_by_year, history_exposure

_SAMPLE = 40_000  # assets that failed, and as many that did not


@dataclass(frozen=True)
class FittedRegister:
    """`given` has the families of `by`, and `found` the model's. The model was fitted to `sample`,
    which is `whole` unless the register is very large."""

    given: AssetHistory
    yearly: YearlyCounts
    whole: Sample
    sample: Sample
    model: RegisterModel
    sample_records: Records
    fit: Callable[[Sample, YearlyCounts], tuple[RegisterModel, Records]]
    last_day: float  # an asset that was removed by then has no future

    @cached_property
    def found(self) -> AssetHistory:
        return with_found_families(self.given, self.whole, self.model.main(self.whole))

    @cached_property
    def records(self) -> Records:
        if self.sample is self.whole:
            return self.sample_records
        return own_records(self.whole, self.model.cables, self.yearly.window)

    @property
    def in_service(self) -> Flags:
        return self.given.assets.until > self.last_day

    def forecast(self, years: Ints) -> AssetForecast:
        return self._ahead(self.whole, self.records, years)

    def sample_forecast(self, years: Ints) -> AssetForecast:
        return self._ahead(self.sample, self.sample_records, years)

    def _ahead(self, sample: Sample, records: Records, years: Ints) -> AssetForecast:
        standing = sample.standing[sample.assets.until[sample.standing.asset] > self.last_day]
        return AssetForecast(self.model, sample, records, standing, years)


def fit_register(
    checked: CheckedRegister, by: Sequence[str], drivers: Sequence[str]
) -> FittedRegister:
    history, window, ledger = checked.history, checked.window, checked.fault_ledger
    assert history is not None and checked.asset_ledger is not None
    table = checked.asset_ledger.table

    def samples() -> tuple[Sample, Sample]:
        columns = model_columns(table, history, by, drivers)
        whole = whole_register(history, columns, ledger.table, np.flatnonzero(ledger.used))
        return whole, whole.thinned(_SAMPLE)

    both, exposure = together(samples, lambda: history_exposure(history, window))
    whole, sample = both
    yearly = count_by_year(history, exposure, window)
    if not yearly.lived.any():
        raise CablerelError(
            "No asset was in service while the faults were recorded. Check the assets' dates, "
            "and --from and --to."
        )
    fit = partial(fit_model, find_families=not by, try_drivers=NO_DRIVERS not in map(fold, drivers))
    model, of_sample = fit(sample, yearly)
    last_day = max(float(new_year(window.dates[1].year + 1)), checked.last_day)
    fitted = FittedRegister(history, yearly, whole, sample, model, of_sample, fit, last_day)
    if not (history.faults.pool >= 0).any():
        return fitted
    given = with_likely_assets(history, whole, model, fitted.records.factor)
    return replace(fitted, given=given, yearly=count_by_year(given, exposure, window))
