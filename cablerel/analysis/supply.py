"""The cables' share of SAIFI and SAIDI, as IEEE 1366 defines them.

SAIFI = Σ customers interrupted / customers served
SAIDI = Σ customers interrupted × minutes / customers served
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cablerel.analysis.asset_forecast import Forecast
from cablerel.analysis.outages import SOURCES, Outages, find_outages
from cablerel.analysis.section_faults import SectionFaults
from cablerel.basics.arguments import Floats, Ints
from cablerel.planning.yearly_faults import YearlyFaults
from cablerel.register.checked import CheckedRegister
from cablerel.settings import Settings

# Each index, and the total that it divides.
INDICES = {"saifi": "customers_interrupted", "saidi": "customer_minutes"}
LIMITS = ("", "_lower", "_upper")
SUPPLY_COLUMNS = [name + end for name in (*INDICES, *INDICES.values()) for end in LIMITS]


@dataclass(frozen=True)
class Loss:
    """Customers, or their minutes, lost by year: a sum over a chance number of unequal faults.

    Its variance is `lump` · mean + `doubt` · mean².
    """

    expected: Floats
    lump: float  # the mean square of one fault's loss, over its mean
    doubt: Floats  # in the count of faults beyond chance, and in their mean loss
    may_be_none: Floats

    def with_limits(self, avoided: Floats | float, confidence: float) -> list[Floats]:
        from scipy.special import gammaincinv

        mean, tail = (self.expected - avoided).clip(0), (1 - confidence) / 2
        scale = (self.lump + self.doubt * mean).clip(1e-300)
        lower, upper = gammaincinv((mean / scale).clip(1e-300), [[tail], [1 - tail]]) * scale
        return [mean, np.where(self.may_be_none, 0, lower), upper]


@dataclass(frozen=True)
class Supply:
    outages: Outages
    years: Ints
    customers: Loss
    minutes: Loss | None
    served: float | None
    confidence: float
    sources: Ints | None  # how many sections in service have their figure from each source

    def table(self, customers: Floats | float = 0.0, minutes: Floats | float = 0.0) -> pd.DataFrame:
        """By year, with so many avoided. What cannot be known is NaN."""
        table = pd.DataFrame(np.nan, range(len(self.years)), SUPPLY_COLUMNS)
        losses = zip(INDICES.items(), (self.customers, self.minutes), strict=True)
        for ((index, total), loss), avoided in zip(losses, (customers, minutes), strict=True):
            if loss:
                amounts = np.column_stack(loss.with_limits(avoided, self.confidence))
                table[[total + end for end in LIMITS]] = amounts
                table[[index + end for end in LIMITS]] = amounts / (self.served or np.nan)
        table.insert(0, "year", self.years)
        return table


def forecast_supply(
    checked: CheckedRegister, forecast: Forecast, faults: SectionFaults | None, settings: Settings
) -> Supply | None:
    """With nothing replaced. None for a register that says nothing of customers."""
    outages = find_outages(checked, settings.minutes_per_fault)
    if outages is None:
        return None
    every = (
        faults.all_causes() if faults else YearlyFaults(np.ones((1, 1)), forecast.expected[None])
    )
    minutes = None
    if outages.minutes is not None:
        minutes = _loss(forecast, every, outages.minutes, outages.recorded_minutes)
    return Supply(
        outages,
        forecast.years,
        _loss(forecast, every, outages.customers, outages.recorded_customers),
        minutes,
        settings.customers_served,
        settings.confidence,
        np.bincount(outages.source[faults.cables], minlength=len(SOURCES)) if faults else None,
    )


def _loss(forecast: Forecast, every: YearlyFaults, per_fault: Floats, recorded: Floats) -> Loss:
    expected, counts = every.by_year(per_fault), forecast.expected.clip(1e-300)
    mean = expected.sum() / counts.sum()
    # Losses differ at least as much as the sections do, and as much as they have done so far.
    spread = every.by_year(per_fault**2).sum() / counts.sum() / mean**2 if mean else 1.0
    sampled = 0.0
    if recorded.any():
        seen = np.mean(recorded**2) / np.mean(recorded) ** 2
        spread, sampled = max(spread, seen), (seen - 1) / len(recorded)
    doubt = (np.diag(forecast.covariance) / counts - 1).clip(0) / counts + sampled
    return Loss(expected, float(mean * spread), doubt, forecast.lower == 0)
