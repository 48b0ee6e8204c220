"""The faults that the assets in service will have, with nothing replaced, and how sure that is."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cablerel.analysis.laws import Laws, plain_rates
from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.fitting.rates.age_law import AgeLaw
from cablerel.forecasting.count_limits import count_limits
from cablerel.forecasting.fleet import unit_faults
from cablerel.models.laws import Weibull
from cablerel.register.days import new_year
from cablerel.register.exposure import Spells
from cablerel.register.faults import INTERNAL
from cablerel.register.history import AssetHistory
from cablerel.register.yearly_counts import YearlyCounts


@dataclass(frozen=True)
class Forecast:
    """Faults by calendar year, and in all of them together."""

    years: Ints
    expected: Floats
    lower: Floats
    upper: Floats
    total_limits: tuple[float, float] | None = None
    covariance: Floats | None = None  # between the years' counts, chance included

    def table(self) -> pd.DataFrame:
        columns = {"expected": self.expected, "lower": self.lower, "upper": self.upper}
        return pd.DataFrame({"year": self.years, **columns})


@dataclass(frozen=True)
class AgeGroups:
    """Spells sorted into kinds: those of one stratum and one month of age."""

    spells: Spells
    kind: Ints  # of each holding
    stratum: Ints  # of each kind
    age: Floats  # of each kind, in years, as the forecast starts; below 0 if laid later

    def total(self, amounts: Floats) -> Floats:
        """Amounts by holding, added up by kind."""
        return sum_by(self.kind, amounts, len(self.age)).clip(0)


@dataclass(frozen=True)
class AssetForecast:
    years: Ints
    age_groups: AgeGroups
    weight: Floats  # of each holding: its size, times the multiplier of its own record
    unit: Floats  # internal faults of one km or joint, by kind and year
    expected: Floats  # by stream, stratum and year
    doubt: Floats  # the covariance between years that the laws' errors bring, by stratum
    swing: Floats  # the relative covariance between years that the swing brings
    confidence: float

    def forecast(self, strata: Flags | slice = slice(None)) -> Forecast:
        mean = self.expected[:, strata].sum(axis=(0, 1))
        covariance = np.diag(mean) + self.doubt[strata].sum(0) + self.swing * np.outer(mean, mean)
        means, variances = (
            np.append(mean, mean.sum()),
            np.append(np.diag(covariance), covariance.sum()),
        )
        lower, upper = count_limits(means, variances, self.confidence)
        return Forecast(
            self.years, mean, lower[:-1], upper[:-1], (lower[-1], upper[-1]), covariance
        )

    def family_forecasts(self, history: AssetHistory) -> dict[str, Forecast]:
        """Each family with its undated assets, and all causes."""
        names = np.array([stratum.family for stratum in history.strata], dtype=object)
        return {name: self.forecast(names == name) for name in dict.fromkeys(names)}

    def by_asset(self, assets: int) -> Floats:
        """The internal faults of each asset over all the years."""
        faults = self.weight * self.unit.sum(axis=1)[self.age_groups.kind]
        return sum_by(self.age_groups.spells.asset, faults, assets).clip(0)


def look_ahead(
    history: AssetHistory,
    yearly: YearlyCounts,
    laws: Laws,
    spells: Spells,
    years: Ints,
    confidence: float,
) -> AssetForecast:
    age_groups = _age_groups(history, spells, int(new_year(years[0])))
    weight = spells.size * laws.multiplier[spells.asset]
    unit, steps = unit_table(history, laws, age_groups, len(years)), np.arange(len(years))
    ages = age_groups.age[:, None] + steps
    internal = age_groups.total(weight)[:, None] * unit
    by_beta = internal * np.log(np.maximum(ages + 0.5, 0.25))
    in_service = _by_stratum(
        age_groups, age_groups.total(spells.size)[:, None] * (ages + 1).clip(0, 1), history
    )
    expected = plain_rates(yearly)[:, :, None] * in_service
    expected[INTERNAL] = _by_stratum(age_groups, internal, history)

    gradients = np.stack([expected[INTERNAL], _by_stratum(age_groups, by_beta, history)], axis=1)
    covariances = np.array([law.covariance for law in laws.used])
    doubt = np.einsum("sik,sij,sjl->skl", gradients, covariances, gradients, optimize=True)
    plain = np.arange(len(expected)) != INTERNAL
    errors = expected[plain] / np.sqrt(yearly.placed[plain].sum(axis=2).clip(1))[:, :, None]
    doubt += np.einsum("xsk,xsl->skl", errors, errors)
    # The swing of the past years is in the laws' level, and so is common to all future ones.
    past = laws.expected.sum(axis=(0, 1))
    inherited = past @ past / past.sum() ** 2 if past.any() else 0.0
    swing = laws.swing.widened(confidence) * (np.eye(len(years)) + inherited)
    return AssetForecast(years, age_groups, weight, unit, expected, doubt, swing, confidence)


def _age_groups(history: AssetHistory, spells: Spells, start: int) -> AgeGroups:
    months = np.round((start - spells.laid) * (12 / DAYS_PER_YEAR)).astype(np.int64)
    youngest, span = months.min(initial=0), np.ptp(np.append(months, 0)) + 1
    cells = history.assets.stratum[spells.asset] * span + (months - youngest)
    held = np.bincount(cells) > 0
    kinds = np.flatnonzero(held)
    return AgeGroups(
        spells, (np.cumsum(held) - 1)[cells], kinds // span, (kinds % span + youngest) / 12
    )


def _by_stratum(age_groups: AgeGroups, by_kind: Floats, history: AssetHistory) -> Floats:
    totals = np.zeros((len(history.strata), by_kind.shape[1]))
    np.add.at(totals, age_groups.stratum, by_kind)
    return totals


def unit_table(
    history: AssetHistory, laws: Laws, age_groups: AgeGroups, years: int, joints: bool = True
) -> Floats:
    """Internal faults of one km or joint, by kind and coming year."""
    unit = np.zeros((len(age_groups.age), years))
    for each, law in enumerate(laws.used):
        kinds = np.flatnonzero(age_groups.stratum == each)
        if len(kinds) and law.factor and (joints or not history.is_joint[each]):
            unit[kinds] = law_faults(law, history.is_joint[each], age_groups.age[kinds], years)
    return unit


def law_faults(law: AgeLaw, joint: bool, ages: Floats, years: int) -> Floats:
    """By age today (rows) and coming year (columns)."""
    steps = np.arange(years + 1)
    if not joint or law.beta == 1:
        return np.diff(law.cumulative((ages[:, None] + steps).clip(0)))
    faults = unit_faults(joint_model(law), np.append(ages.clip(0), 0.0), 1.0, years)
    from_new = np.append(0.0, np.cumsum(faults[-1]))
    not_laid = np.diff(np.interp(ages[:, None] + steps, steps, from_new))
    return np.where(ages[:, None] < 0, not_laid, faults[:-1])


def joint_model(law: AgeLaw) -> Weibull:
    return Weibull(law.beta, law.eta(1.0))
