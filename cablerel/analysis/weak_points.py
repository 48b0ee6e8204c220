"""Where the forecast may go wrong, each with how far it could move the total."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from cablerel.analysis.asset_forecast import AssetForecast
from cablerel.analysis.model.sources import Case, own_sources
from cablerel.basics.arguments import Floats, Ints
from cablerel.register.days import year_of

_SHORTEST_SIDE = 3  # years
_LATEST_YEARS = 13
_STEP_P, _DRIFT_P = 0.002, 0.005


@dataclass(frozen=True)
class ReportingStep:
    """From `year` on, the record has `ratio` times the faults, against what was expected."""

    year: int
    ratio: float


@dataclass(frozen=True)
class WeakPoints:
    step: ReportingStep | None
    drift: float  # the yearly growth of the counts beyond the model's; 0 unless beyond chance
    unseen_ages: float  # the share of the forecast that comes from rates above any seen


def weak_points(edges: Ints, counts: Floats, future: AssetForecast | None) -> WeakPoints:
    expected = np.diff(edges).astype(float)
    if future and future.model.past is not None:
        expected = future.model.past
    held = expected > 0
    if not future:  # the counts' own forecasts look at their latest years alone
        held[:-_LATEST_YEARS] = False
    step, drift = _step_and_drift(
        year_of(edges[:-1])[held], counts[held], expected[held], bool(future)
    )
    return WeakPoints(step, drift, _unseen_ages(future) if future else 0.0)


def _step_and_drift(
    years: Ints, counts: Floats, expected: Floats, has_path: bool
) -> tuple[ReportingStep | None, float]:
    """By least squares on the logarithms. A step must stand out from a steady drift."""
    if len(years) < 2 * _SHORTEST_SIDE or counts.mean() < 5:
        return None, 0.0
    logs, chance = np.log((counts + 0.5) / expected), 1 / (counts.mean() + 0.5)
    ones, time = np.ones(len(years)), years - years.mean()

    def fit(*columns: Floats) -> tuple[float, Floats]:
        design = np.column_stack([ones, *columns])
        coefficients = np.linalg.lstsq(design, logs)[0]
        return float(((logs - design @ coefficients) ** 2).sum()), coefficients

    def p_value(without: float, within: float, terms: int) -> float:
        spare = len(years) - terms
        return float(fdtrc(1, spare, max(without - within, 0.0) / max(within / spare, chance)))

    (flat, _), (sloped, (_, drift)) = fit(), fit(time)
    cuts = years[_SHORTEST_SIDE : len(years) - _SHORTEST_SIDE + 1]
    year = min(cuts, key=lambda cut: fit(1.0 * (years >= cut), time)[0])
    later = 1.0 * (years >= year)
    (both, (_, beside_drift, _)), (alone, (_, size)) = fit(later, time), fit(later)
    if p_value(sloped, both, 3) < _STEP_P and _is_sharp(logs, int(later.argmax()), beside_drift):
        return ReportingStep(int(year), float(np.exp(size if has_path else beside_drift))), 0.0
    if p_value(flat, alone, 2) < _STEP_P and p_value(sloped, alone, 2) < 0.05:
        return ReportingStep(int(year), float(np.exp(size))), 0.0
    return None, float(drift) if has_path and p_value(flat, sloped, 2) < _DRIFT_P else 0.0


def _is_sharp(logs: Floats, cut: int, step: float) -> bool:
    """A bend in a long record also fits better with a step, but shows none at the cut itself."""
    return bool((logs[cut : cut + 2].mean() - logs[cut - 2 : cut].mean()) / step > 0.6)


def _unseen_ages(future: AssetForecast) -> float:
    sample, factor, span = future.sample, future.records.factor, len(future.years)
    capped = own_sources(
        future.model, sample, factor, future.spells, future.start, span, Case(capped=True)
    )
    free, held = (
        sum(each.by_year(sample.weight).sum() for each in x) for x in (future.own, capped)
    )
    return float(1 - held / free) if free > 0 else 0.0
