"""The faults that the model expects with nothing replaced, and how sure that is."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cablerel.analysis.model.records import Records
from cablerel.analysis.model.register_model import RegisterModel
from cablerel.analysis.model.sample import Sample
from cablerel.analysis.model.sources import Source, own_sources, repair_progeny, repair_sources
from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.forecasting.count_limits import count_limits
from cablerel.register.days import new_year
from cablerel.register.exposure import Spells

_STEP = 1e-3


@dataclass(frozen=True)
class Forecast:
    """Faults by calendar year. `covariance` is between the years' counts, chance included."""

    years: Ints
    expected: Floats
    lower: Floats
    upper: Floats
    total_limits: tuple[float, float]
    covariance: Floats

    @classmethod
    def of(cls, years: Ints, mean: Floats, covariance: Floats, confidence: float) -> "Forecast":
        variances = np.append(np.diag(covariance), covariance.sum())
        lower, upper = count_limits(np.append(mean, mean.sum()), variances, confidence)
        return cls(years, mean, lower[:-1], upper[:-1], (lower[-1], upper[-1]), covariance)

    def table(self) -> pd.DataFrame:
        columns = {"expected": self.expected, "lower": self.lower, "upper": self.upper}
        return pd.DataFrame({"year": self.years, **columns})


class AssetForecast:
    """For the `members` of a sample's assets, in these calendar years."""

    def __init__(
        self, model: RegisterModel, sample: Sample, records: Records, spells: Spells, years: Ints
    ) -> None:
        self.model, self.sample, self.records = model, sample, records
        self.spells, self.years, self.start = spells, years, int(new_year(years[0]))
        self.members = np.flatnonzero(np.bincount(spells.asset))
        self.own = own_sources(model, sample, records.factor, spells, self.start, len(years))
        self.sources = self.own + self._repairs(model)

    def _repairs(self, model: RegisterModel) -> list[Source]:
        return repair_sources(
            model, self.sample, self.records, self.own, self.members, self.start, len(self.years)
        )

    def by_year(self, *streams: int, chosen: Flags | bool = True) -> Floats:
        """Of these streams, or of all."""
        weights, total = self.sample.weight * chosen, np.zeros(len(self.years))
        parts = (each for each in self.sources if not streams or each.stream in streams)
        return sum((each.by_year(weights) for each in parts), total).clip(0)

    def by_asset(self, *streams: int, year_weights: Floats | None = None) -> Floats:
        """Over all the years."""
        weights = np.ones(len(self.years)) if year_weights is None else year_weights
        total = np.zeros(len(self.sample.assets))
        parts = (each for each in self.sources if each.stream in streams)
        return sum((each.by_asset(weights, len(total)) for each in parts), total).clip(0)

    def forecast(self, confidence: float, chosen: Flags | None = None) -> Forecast:
        """The limits allow for chance, for doubt in the model, and for the swing between years."""
        model, sample, count = self.model, self.sample, len(self.years)
        chosen = np.ones(len(sample.assets), dtype=bool) if chosen is None else chosen
        mean, edges = self.by_year(chosen=chosen), new_year(self.years[0] + np.arange(count + 1))
        covariance, spells = np.diag(mean), self.spells[chosen[self.spells.asset]]
        for source in self.own:
            assert source.rate is not None
            if (part := source.by_year(sample.weight * chosen)).any():
                doubt = source.rate.doubt(sample, source.rate.of(spells), edges)
                covariance += doubt * np.outer(part, part)
        # What moves one year's faults moves those of their repair joints too.
        passed_on = np.eye(count) + repair_progeny(model, count)
        covariance = passed_on @ covariance @ passed_on.T + self._repair_doubt(chosen, mean)
        swing = model.swing.widened(confidence) * (np.eye(count) + inherited_swing(model))
        return Forecast.of(self.years, mean, covariance + swing * np.outer(mean, mean), confidence)

    def _repair_doubt(self, chosen: Flags, mean: Floats) -> Floats | float:
        repairs = self.model.repairs
        if repairs is None or repairs.listed:
            return 0.0
        others = (
            AssetForecast(
                self.model.with_repairs(step), self.sample, self.records, self.spells, self.years
            )
            for step in _STEP * np.eye(len(repairs.logs))
        )
        gradients = np.array([other.by_year(chosen=chosen) - mean for other in others]) / _STEP
        return gradients.T @ repairs.covariance @ gradients


def inherited_swing(model: RegisterModel) -> float:
    """The share of a year's swing that is in the model's level, and so common to all the future."""
    past = model.past
    return float(past @ past / past.sum() ** 2) if past is not None and past.any() else 0.0
