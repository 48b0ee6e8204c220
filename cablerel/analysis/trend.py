"""Crow-AMSAA trends over calendar time: of all recorded faults, and of each family's."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import fdtrc, xlogy

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.fitting.crow_amsaa.fit import fit_crow_amsaa
from cablerel.fitting.crow_amsaa.line import CrowAmsaaFit
from cablerel.fitting.rates.age_law import FEWEST_FAULTS
from cablerel.reading import CABLE
from cablerel.register.checked import CheckedRegister
from cablerel.register.days import date_of
from cablerel.register.exposure import exposure_by_period
from cablerel.register.families import Families
from cablerel.register.faults import INTERNAL
from cablerel.register.history import AssetHistory
from cablerel.register.yearly_counts import count_by_period

ALL_FAULTS = "All recorded faults"
_YEARS_FOR_YEARLY = 4
_SHORTEST_STRETCH = 6
_TURN_P = 0.002


@dataclass(frozen=True)
class Trend:
    """Counts between `edges` (days), per unit of `exposure` if there is one."""

    name: str
    edges: Ints
    counts: Floats
    exposure: Floats | None
    component: str | None  # that the exposure is of
    fit: CrowAmsaaFit | None
    confidence: float
    latest: "Trend | None" = None  # its latest stretch, where that goes another way than the whole

    @property
    def direction(self) -> str:
        if self.fit is None or self.fit.trend_p_value is None:
            return "cannot be told"
        if self.fit.trend_p_value >= 1 - self.confidence:
            return "no clear trend"
        return "rising" if self.fit.beta > 1 else "falling"


def _latest_stretch(starts: Floats, ends: Floats, counts: Floats, exposure: Floats) -> int:
    """The first period of the latest stretch that one power of time fits. A stretch is cut where
    two laws fit better than one beyond chance, as they do a count that rises and then falls."""
    first, logs = 0, np.log((starts + ends) / 2)
    while (periods := len(counts) - first) >= 2 * _SHORTEST_STRETCH:
        cuts = np.arange(_SHORTEST_STRETCH, periods - _SHORTEST_STRETCH + 1)
        later = np.arange(periods) >= np.append(0, cuts)[:, None]
        own = logs[first:], counts[first:], exposure[first:]
        deviances = _deviances(later, *own) + _deviances(~later, *own)
        best = int(deviances[1:].argmin())
        scatter = max(deviances[1 + best] / (periods - 5), 1.0)
        gain = (deviances[0] - deviances[1 + best]) / scatter
        enough = counts[first + cuts[best] :].sum() >= FEWEST_FAULTS
        if fdtrc(3, periods - 5, max(gain, 0.0) / 3) > _TURN_P or not enough:
            break
        first += int(cuts[best])
    return first


def _deviances(within: Flags, logs: Floats, counts: Floats, exposure: Floats) -> Floats:
    """Of a power law on each row's periods, by Newton's method in its exponent."""
    seen, slope = within * counts, np.zeros((len(within), 1))
    total = seen.sum(axis=1, keepdims=True)
    for _ in range(30):
        weights = within * exposure * np.exp(slope * (logs - logs.mean()))
        weights /= weights.sum(axis=1, keepdims=True).clip(1e-300)
        away = logs - (weights @ logs)[:, None]
        curvature = total * (weights * away**2).sum(axis=1, keepdims=True) + 1e-9
        slope += ((seen * away).sum(axis=1, keepdims=True) / curvature).clip(-1, 1)
    return 2 * xlogy(seen, seen / (total * weights).clip(1e-300)).sum(axis=1)


def fit_trend(
    name: str,
    edges: Ints,
    counts: Floats,
    confidence: float,
    exposure: Floats | None = None,
    component: str | None = None,
) -> Trend:
    if exposure is not None and exposure.any():  # from the first period with assets to the last
        first, last = np.flatnonzero(exposure)[[0, -1]]
        held = slice(first, last + 1)
        edges, counts, exposure = edges[first : last + 2], counts[held], exposure[held]
    times = (edges - edges[0]) / DAYS_PER_YEAR
    population = None if exposure is None else exposure / np.diff(times)
    fit = None
    if counts.sum() >= FEWEST_FAULTS:
        with suppress(CablerelError):  # the report then says that no trend can be told
            fit = fit_crow_amsaa(
                times[1:], counts, start_time=0.0, population=population, confidence=confidence
            )
    return Trend(name, edges, counts, exposure, component, fit, confidence)


def by_year(checked: CheckedRegister) -> bool:
    """Whether the trend counts by years, and not by months."""
    return checked.bare_years or checked.window.years >= _YEARS_FOR_YEARLY - 0.01


def register_trends(
    checked: CheckedRegister, history: AssetHistory | None, by: Sequence[str], confidence: float
) -> list[Trend]:
    """All recorded faults as a count; then per exposure; then each family."""
    edges, days = checked.window.edges("Y" if by_year(checked) else "M"), checked.failed.day
    counts = checked.recorded_counts(edges)
    count, times = fit_trend(ALL_FAULTS, edges, counts, confidence), edges - edges[0]
    if by_year(checked) and (
        first := _latest_stretch(times[:-1], times[1:], counts, np.diff(times))
    ):
        name = f"{ALL_FAULTS} since {date_of(edges[first]).year}"
        latest = fit_trend(name, edges[first:], counts[first:], confidence)
        count = replace(count, latest=latest) if latest.direction != count.direction else count
    trends = [count]
    if history:
        return trends + _per_exposure(history, edges, counts, confidence)
    if by:
        table, rows = checked.register.faults, np.flatnonzero(checked.recorded)
        families = Families(table, by, np.full(len(table), CABLE))
        groups, group = families.strata(rows, np.ones(len(rows), dtype=bool))
        for each, members in enumerate(groups):
            counts = np.histogram(days[rows[group == each]], edges)[0].astype(float)
            trends.append(fit_trend(members.name, edges, counts, confidence))
    return trends


def _per_exposure(
    history: AssetHistory, edges: Ints, counts: Floats, confidence: float
) -> list[Trend]:
    lived = exposure_by_period(history.cohorts[0], len(history.strata), edges)
    component = "joint" if history.is_joint.all() else "cable"
    network = lived[history.is_main].sum(axis=0)
    trends = [fit_trend(ALL_FAULTS, edges, counts, confidence, network, component)]
    placed, _, share = count_by_period(history, history.faults, edges, lived.sum(axis=1))
    for each, stratum in enumerate(history.strata):
        if stratum.dated:  # real counts, in the part of the exposure whose faults were placed
            seen, faults = lived[each] * share[INTERNAL, each], placed[INTERNAL, each]
            trends.append(
                fit_trend(stratum.name, edges, faults, confidence, seen, stratum.component)
            )
    return trends


def trend_table(trends: Sequence[Trend]) -> pd.DataFrame:
    rows = []
    for trend in [*trends, *(each.latest for each in trends if each.latest)]:
        fit, per = trend.fit, {"cable": "per km", "joint": "per joint", None: "count"}
        numbers = (fit.beta, *fit.limits["beta"], fit.trend_p_value) if fit else (np.nan,) * 4
        rows.append(
            (trend.name, per[trend.component], int(trend.counts.sum()), *numbers, trend.direction)
        )
    columns = "name basis faults beta beta_lower beta_upper p_value direction".split()
    return pd.DataFrame(rows, columns=columns)
