"""Rates and laws as tables: by family, by age, and families compared."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from cablerel.analysis.fitted_register import FittedRegister
from cablerel.analysis.laws import Basis, Laws, fit_laws, with_shared_faults
from cablerel.basics.arguments import Flags, Floats
from cablerel.basics.errors import CablerelError
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import DAYS_PER_YEAR, RATE_BASE, REFERENCE_KM
from cablerel.fitting.rates.age_law import FEWEST_FAULTS
from cablerel.fitting.rates.homogeneity import homogeneity
from cablerel.fitting.rates.plain import rate_limits
from cablerel.fitting.rates.rate_ratio import rate_ratio
from cablerel.register.faults import EXTERNAL, INTERNAL, JOINTS_PER_KM
from cablerel.register.history import AssetHistory
from cablerel.register.joints import TRANSITION
from cablerel.register.yearly_counts import YearlyCounts, count_by_year, history_exposure

KM_YEARS, JOINT_YEARS = "km-years", "joint-years"
FAMILY_COLUMNS = (
    "name component dated in_service faults corrected_faults exposure exposure_unit rate "
    "rate_lower rate_upper beta beta_lower beta_upper eta eta_lower eta_upper third_party_faults "
    "third_party_rate forecast_basis"
).split()
RATE_COLUMNS = (
    "family age_from age_to exposure faults rate lower upper fitted third_party_faults "
    "third_party_rate third_party_lower third_party_upper"
).split()
_NARROW_BANDS_UP_TO = 20  # years of age; an older register gets bands of five


@dataclass(frozen=True)
class FamilyTables:
    """A register's families in plain figures, each with its one Weibull law."""

    history: AssetHistory
    yearly: YearlyCounts
    laws: Laws
    families: pd.DataFrame
    rates: pd.DataFrame
    homogeneity: pd.DataFrame
    ratios: pd.DataFrame


def family_tables(fitted: FittedRegister, history: AssetHistory, confidence: float) -> FamilyTables:
    """`history` is the one with the given families, or with those found."""
    yearly, window = fitted.yearly, fitted.yearly.window
    if history is not fitted.given:
        yearly = count_by_year(history, history_exposure(history, window), window)
    laws = fit_laws(history, yearly, fitted.records.frailty, fitted.model.swing.variance)
    if (history.faults.pool >= 0).any():
        laws = with_shared_faults(laws, fitted.sample.with_strata(history), yearly)
    families = family_table(history, yearly, laws, fitted.in_service, confidence)
    return FamilyTables(
        history,
        yearly,
        laws,
        families,
        rate_table(history, yearly, laws, confidence),
        homogeneity_table(history, yearly, confidence),
        ratio_table(history, yearly, laws, families, confidence),
    )


def family_table(
    history: AssetHistory, yearly: YearlyCounts, laws: Laws, in_service: Flags, confidence: float
) -> pd.DataFrame:
    """A row for each stratum, then one for each whose joint faults count per km."""
    placed, corrected = yearly.placed.sum(axis=2), yearly.corrected.sum(axis=2)
    sizes = sum_by(history.assets.stratum, history.assets.size * in_service)
    rows, per_km = [], []
    for each, (stratum, lived) in enumerate(
        zip(history.strata, yearly.lived.sum(axis=1), strict=True)
    ):
        worth = np.where(np.arange(len(placed)) == INTERNAL, laws.worth[each], 1.0)
        rates = [
            _rate(placed[s, each], corrected[s, each], lived, worth[s], confidence)
            for s in range(len(placed))
        ]
        row: dict[str, Any] = {
            "name": stratum.name,
            "component": stratum.component,
            "dated": stratum.dated,
            "in_service": sizes[each],
            "exposure": lived,
            "exposure_unit": JOINT_YEARS if stratum.is_joint else KM_YEARS,
            "third_party_faults": 0,
        }
        if corrected[JOINTS_PER_KM, each]:
            own = {"name": f"{stratum.name} joint faults", "component": "joint"}
            ages = corrected[JOINTS_PER_KM].sum() >= FEWEST_FAULTS
            own["forecast_basis"] = str(Basis.OWN if ages else Basis.PLAIN)
            per_km.append(row | own | rates[JOINTS_PER_KM] | {"third_party_rate": 0.0})
        row |= rates[INTERNAL] | {"forecast_basis": str(laws.basis[each])}
        row |= {f"third_party_{key}": rates[EXTERNAL][key] for key in ("faults", "rate")}
        if law := laws.fitted[each]:
            size = 1.0 if stratum.is_joint else REFERENCE_KM
            limits = law.limits(size, confidence)
            row |= dict(
                zip(("beta_lower", "beta_upper", "eta_lower", "eta_upper"), limits, strict=True)
            )
            row |= {"beta": law.beta, "eta": law.eta(size)}
        rows.append(row)
    return pd.DataFrame(rows + per_km, columns=FAMILY_COLUMNS)


def _rate(
    counted: float, corrected: float, lived: float, worth: float, confidence: float
) -> dict[str, float]:
    """The limits are those of the faults counted, raised as the rate is."""
    rate = lower = upper = np.nan
    if lived > 0:
        told = counted or corrected  # with none placed, the limits rest on all the faults
        raised = corrected / told if told else 1.0
        lower, upper = (
            float(RATE_BASE * raised * x)
            for x in rate_limits(told * worth, lived * worth, confidence)
        )
        rate = RATE_BASE * corrected / lived
    counts = {"faults": int(counted), "corrected_faults": corrected}
    return counts | {"rate": rate, "rate_lower": lower, "rate_upper": upper}


def _bands(yearly: YearlyCounts) -> Floats:
    edges = yearly.age_edges(1.0)
    return edges if edges[-1] <= _NARROW_BANDS_UP_TO else yearly.age_edges(5.0)


def rate_table(
    history: AssetHistory, yearly: YearlyCounts, laws: Laws, confidence: float
) -> pd.DataFrame:
    edges, frames = _bands(yearly), []
    for each in np.flatnonzero(history.is_dated).tolist():
        columns: dict[str, Any] = {
            "family": history.strata[each].name,
            "age_from": edges[:-1],
            "age_to": edges[1:],
        }
        for stream, prefix in ((INTERNAL, ""), (EXTERNAL, "third_party_")):
            faults, lived, share = yearly.by_age(stream, each, edges)
            worth = laws.worth[each] if stream == INTERNAL else 1.0
            limited = _band_rates(faults * worth, lived * share * worth, confidence)
            values = (faults.astype(np.int64), *limited)
            names = (prefix + name for name in ("faults", "rate", "lower", "upper"))
            columns |= dict(zip(names, values, strict=True))
        fitted = np.full(len(lived), np.nan)
        if law := laws.fitted[each]:
            by_bin = law.in_bins(yearly.exposure.edges) * yearly.exposure.lived[each].sum(axis=0)
            expected = np.histogram(yearly.exposure.middles, edges, weights=by_bin)[0]
            np.divide(RATE_BASE * expected, lived, out=fitted, where=lived > 0)
        frame = pd.DataFrame(columns | {"exposure": lived, "fitted": fitted}, columns=RATE_COLUMNS)
        frames.append(frame[(lived > 0) | (frame.faults + frame.third_party_faults > 0)])
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=RATE_COLUMNS)


def _band_rates(faults: Floats, seen: Floats, confidence: float) -> Floats:
    rates, held = np.full((3, len(faults)), np.nan), seen > 0
    rates[:, held] = faults[held] / seen[held], *rate_limits(faults[held], seen[held], confidence)
    return RATE_BASE * rates


def homogeneity_table(
    history: AssetHistory, yearly: YearlyCounts, confidence: float
) -> pd.DataFrame:
    """Whether each family's third-party faults change with age, which they should not."""
    edges, rows = _bands(yearly), []
    for each in np.flatnonzero(history.is_dated).tolist():
        faults, lived, share = yearly.by_age(EXTERNAL, each, edges)
        held = lived * share > 0
        if faults[held].sum() >= FEWEST_FAULTS and held.sum() > 1:
            ages = (edges[:-1] + edges[1:]) / 2
            test = homogeneity(ages[held], faults[held], (lived * share)[held], confidence)
            rows.append((history.strata[each].name, faults.sum(), test.slope, test.p_value))
    tests = pd.DataFrame(rows, columns=["family", "faults", "slope", "p_value"])
    # The families share the level, so that many tests raise no more false alarms than one.
    return tests.assign(mixed=(tests.p_value * len(tests) < 1 - confidence).astype(bool))


def ratio_table(
    history: AssetHistory,
    yearly: YearlyCounts,
    laws: Laws,
    families: pd.DataFrame,
    confidence: float,
) -> pd.DataFrame:
    rows = []
    for name, other, faults, lived, other_faults, other_lived in _pairs(
        history, yearly, laws, families
    ):
        try:
            ratio = rate_ratio(faults, lived, other_faults, other_lived, confidence)
        except CablerelError:  # the group to compare with has no faults
            continue
        rows.append((name, other, ratio.ratio, ratio.lower, ratio.upper, ratio.p_value))
    return pd.DataFrame(rows, columns=["group", "against", "ratio", "lower", "upper", "p_value"])


def _pairs(
    history: AssetHistory, yearly: YearlyCounts, laws: Laws, families: pd.DataFrame
) -> Iterator[tuple[Any, ...]]:
    """Each family against the largest of its component; and cables by the joints at their ends."""
    own = families.iloc[: len(history.strata)]
    own = own.assign(faults=own.faults * laws.worth)[own.dated & (own.faults > 0)]
    own = own.assign(seen=own.exposure * own.faults / own.corrected_faults)
    for _, alike in own.groupby("component", sort=False):
        base = alike.loc[alike.exposure.idxmax()]
        for row in alike.drop(index=base.name).itertuples():
            yield row.name, base["name"], row.faults, row.seen, base.faults, base.seen
    if history.network and not (history.feeder >= 0).any():
        ends, faults = history.network.ends, yearly.faults
        near = ((ends >= 0) & (history.network.kind[ends] == TRANSITION)).any(axis=1)
        cohorts, cohort = history.cohorts
        enters, leaves = cohorts.ages_within(yearly.window)
        lived = history.watched.size * (leaves - enters)[cohort] / DAYS_PER_YEAR
        lived = sum_by(near, sum_by(history.watched.asset, lived)[: len(ends)], 2)
        failed = faults.asset[
            (faults.stream == INTERNAL) & (faults.asset >= 0) & (faults.asset < len(ends))
        ]
        counts = np.bincount(near[failed], minlength=2)
        yield (
            "Cables at a transition joint",
            "Other cables",
            counts[1],
            lived[1],
            counts[0],
            lived[0],
        )
