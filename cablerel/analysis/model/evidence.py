"""The service and the faults of one stream in a window, and the fit of any terms to them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cablerel.analysis.model.sample import Sample
from cablerel.analysis.model.terms import Driver, Early, Terms
from cablerel.analysis.model.unknown_ages import (
    laid_or_nominal,
    nominal_dates,
    slope_by_calendar,
    with_nominal_dates,
)
from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.fitting.rates.age_law import FEWEST_FAULTS
from cablerel.fitting.rates.regression import (
    SLOPE,
    Events,
    Priors,
    Regression,
    Spans,
    fit_regression,
)
from cablerel.register.dates import YOUNGEST_AGE
from cablerel.register.faults import EXTERNAL, INTERNAL
from cablerel.register.yearly_counts import YearlyCounts

# The priors' standard deviations. A family with few faults stays near the whole network's law.
_LEVEL, _OWN_SLOPE, _BORROWED_SLOPE, _FIXED, _OPEN = 1.5, 2.0, 0.5, 1e-7, 4.0
_EARLY_SLOPE, _WEAR_SLOPE = (-0.3, 0.35), 2.0  # the first with its mean, the second a mean alone
_USUAL_AGE = 20.0
_FAULTS_FOR_OWN_SCATTER = 30.0


@dataclass(frozen=True)
class Fit:
    terms: Terms
    regression: Regression
    reference: Floats  # by family: the age at which its level holds
    span: Ints  # of each of the regression's spans, among the evidence's
    pair: Ints  # and of each of its events' rows
    scatter: Floats  # by family: the variance of its counts, as a multiple of Poisson's
    mean_scatter: float


class Evidence:
    """Spans have an `asset`, `laid`, `enters`, `leaves` and `size`. Pairs of a fault and an asset
    that it may lie on have the same with `fault_` before, and an age."""

    def __init__(
        self,
        sample: Sample,
        yearly: YearlyCounts,
        stream: int,
        strata: Flags,
        part: Floats | float = 1.0,
    ) -> None:
        """`part` is, for each of the sample's faults, how much of it counts."""
        self.sample, self.stream, self.strata = sample, stream, strata
        self.nominal = nominal_dates(sample, stream, yearly.window.start)
        self._take_spans(yearly)
        faults = sample.faults
        weight = part * sample.weight[faults.asset]
        chosen = (faults.stream == stream) & strata[faults.stratum] & (weight > 0)
        chosen &= faults.day < yearly.window.stop
        fault, self.fault_asset, self.fault_size = sample.pairs_of(chosen)
        held, self.fault = np.unique(fault, return_inverse=True)
        self.weight, day, age = weight[held], faults.day[fault], faults.age[fault]
        open_ = (faults.pool[fault] >= 0) | np.isnan(age)
        age = np.where(open_, day - sample.assets.laid[self.fault_asset], age)
        age = np.nan_to_num(age, nan=DAYS_PER_YEAR).clip(YOUNGEST_AGE)
        stratum = sample.assets.stratum[self.fault_asset]
        self.fault_laid = laid_or_nominal(day - age, stratum, self.nominal)
        self.fault_age = (day - self.fault_laid) / DAYS_PER_YEAR
        may_age = stream != EXTERNAL and self.weight.sum() >= FEWEST_FAULTS
        self.ages = sample.is_dated & np.isnan(self.nominal) & may_age
        self._yearly = yearly

    def _take_spans(self, yearly: YearlyCounts) -> None:
        """Only that share of a year's service counts whose faults could be placed."""
        spells = self.sample.watched
        spells = with_nominal_dates(spells[self.strata[spells.stratum]], self.nominal)
        share, edges = yearly.placed_share[self.stream], yearly.window.edges()
        starts = np.flatnonzero(np.append(True, np.diff(share[self.strata]).any(axis=0)))
        enters = np.maximum(spells.since[:, None], edges[starts])
        leaves = np.minimum(spells.until[:, None], np.append(edges[starts[1:]], edges[-1]))
        size = (spells.size * self.sample.weight[spells.asset])[:, None]
        size = size * share[:, starts][spells.stratum]
        of, run = np.nonzero((leaves > enters) & (size != 0))
        self.asset, self.laid, self.size = spells.asset[of], spells.laid[of], size[of, run]
        self.enters, self.leaves = (
            (days[of, run] - self.laid) / DAYS_PER_YEAR for days in (enters, leaves)
        )

    @cached_property
    def lived(self) -> Floats:
        return self.size * (self.leaves - self.enters)

    def fit(self, terms: Terms, start: Fit | None = None, own_laws: bool = False) -> Fit:
        """With `own_laws`, no family that has faults enough leans on the network's law."""
        sample = self.sample
        span, family, rows = terms.rows(sample, self.asset, self.laid)
        reference = self._references(terms)
        scale = reference[family]
        spans = Spans(
            rows, self.enters[span] / scale, self.leaves[span] / scale, self.size[span] * scale
        )
        pair, fault_family, rows = terms.rows(sample, self.fault_asset, self.fault_laid)
        rows.values[:, SLOPE] = np.log(self.fault_age[pair] / reference[fault_family])
        events = Events(rows, self.fault[pair], self.fault_size[pair], self.weight)
        priors = self._priors(terms, reference, own_laws)
        regression = fit_regression(spans, events, priors, _start(terms, priors, start))
        scatter, mean = self._scatter(regression, span, pair, family, terms.families)
        return Fit(terms, regression, reference, span, pair, scatter, mean)

    def _references(self, terms: Terms) -> Floats:
        family = terms.family_of(self.sample, self.asset)
        ages = sum_by(family, self.lived * (self.enters + self.leaves) / 2, terms.families)
        lived = sum_by(family, self.lived, terms.families)
        usual = np.full(terms.families, _USUAL_AGE)
        return np.divide(ages, lived, out=usual, where=(lived > 1e-9) & (ages > 0))

    @cached_property
    def _network(self) -> tuple[float, float, float]:
        """The log of the plain rate; and the level and slope, at the usual age, of one law."""
        plain = np.log((self.weight.sum() + 0.5) / max(self.lived.sum(), 1e-9))
        dated = self.ages[self.sample.assets.stratum]
        spans, pairs = dated[self.asset], dated[self.fault_asset]
        held, fault = np.unique(self.fault[pairs], return_inverse=True)
        if self.weight[held].sum() < FEWEST_FAULTS or not spans.any():
            return plain, plain, 0.0
        one = Terms(1)
        alike = replace(self.sample, assets=replace(self.sample.assets, stratum=dated * 0))
        rows = one.rows(alike, self.fault_asset[pairs], self.fault_laid[pairs])[2]
        rows.values[:, SLOPE] = np.log(self.fault_age[pairs] / _USUAL_AGE)
        events = Events(rows, fault, self.fault_size[pairs], self.weight[held])
        rows = one.rows(alike, self.asset[spans], self.laid[spans])[2]
        ages = (each[spans] / _USUAL_AGE for each in (self.enters, self.leaves))
        priors = Priors(np.array([plain, 0.0]), np.array([10 * _OPEN, _OWN_SLOPE]), np.array([1]))
        level, slope = fit_regression(
            Spans(rows, next(ages), next(ages), self.size[spans] * _USUAL_AGE),
            events,
            priors,
            priors.mean,
        ).estimates
        return plain, level, slope

    def counts(self, terms: Terms) -> Floats:
        """Each family's faults, with the shared ones divided by length."""
        size = self.fault_size
        shares = size / sum_by(self.fault, size)[self.fault] * self.weight[self.fault]
        return sum_by(terms.family_of(self.sample, self.fault_asset), shares, terms.families)

    @cached_property
    def _nominal_slope(self) -> tuple[float, float]:
        """With one date for all, only the calendar shows ageing. So the dated cables' law leads,
        where there is one. Joint faults that could not be placed still have their years."""
        own, yearly = np.isfinite(self.nominal), self._yearly
        counts = yearly.corrected[self.stream, own].sum(axis=0)
        if self.ages.any():
            return max(self._network[2], 0.0), _BORROWED_SLOPE
        if self.stream == INTERNAL or counts.sum() < FEWEST_FAULTS:
            return 0.0, _FIXED
        if self.weight.sum() > counts.sum() / 2:
            return 0.0, _OWN_SLOPE
        edges = yearly.window.edges()
        ages = (edges[1:] + edges[:-1]) / 2 - self.nominal[own][0]
        slope, doubt = slope_by_calendar(counts, yearly.lived[own].sum(axis=0), ages)
        return slope, float(np.hypot(doubt, _BORROWED_SLOPE))  # the date itself is a guess

    def _priors(self, terms: Terms, reference: Floats, own_laws: bool) -> Priors:
        plain, level, slope = self._network
        ages, enough = np.repeat(self.ages, terms.levels), self.counts(terms) >= FEWEST_FAULTS
        mean, spread = np.zeros(terms.count), np.full(terms.count, _OPEN)
        levels, slopes = terms.curves[0]
        mean[levels] = np.where(ages, level + slope * np.log(reference / _USUAL_AGE), plain)
        mean[slopes] = slope * ages
        spread[levels] = np.where(enough, _OPEN, _LEVEL)
        own = 5 * _OPEN if own_laws else _OWN_SLOPE
        spread[slopes] = np.where(ages, np.where(enough, own, _BORROWED_SLOPE), _FIXED)
        nominal = slopes[np.repeat(np.isfinite(self.nominal), terms.levels)]
        mean[nominal], spread[nominal] = self._nominal_slope
        for term, place in terms.places.items():
            if isinstance(term, Driver):
                spread[place] = term.spread
            elif isinstance(term, Early):
                mean[place] = mean[levels[term.family]], _EARLY_SLOPE[0]
                spread[place.start + 1] = _EARLY_SLOPE[1]
                mean[slopes[term.family]] = max(slope, _WEAR_SLOPE)
        every_slope = terms.curves[:, 1].ravel()
        return Priors(mean, spread, every_slope[every_slope >= 0])

    def _scatter(
        self, regression: Regression, span: Ints, pair: Ints, family: Ints, families: int
    ) -> tuple[Floats, float]:
        """Faults that cluster on a section or a feeder tell less than their number suggests."""
        cluster, expected = self.sample.cluster, regression.expected
        count = int(cluster.max()) + 1
        due = sum_by(cluster[self.asset[span]], expected, count)
        seen = sum_by(cluster[self.fault_asset[pair]], regression.observed, count)
        squares = (seen - due) ** 2
        mean = max(squares.sum() / max(due.sum(), 1e-9), 1.0)
        ratio = np.divide(squares, due, np.zeros(count), where=due > 1e-12)
        own = sum_by(family, expected * ratio[cluster[self.asset[span]]], families)
        totals = sum_by(family, expected, families) + _FAULTS_FOR_OWN_SCATTER
        return ((own + _FAULTS_FOR_OWN_SCATTER * mean) / totals).clip(1), mean


def _start(terms: Terms, priors: Priors, earlier: Fit | None) -> Floats:
    """An earlier fit's estimates, where it has them."""
    start = priors.mean.copy()
    if earlier is None or earlier.terms.split != terms.split:
        return start
    old = earlier.regression.estimates
    start[: 2 * terms.families] = old[: 2 * terms.families]
    for term, place in terms.places.items():
        if term in earlier.terms.places:
            start[place] = old[earlier.terms.places[term]]
        elif isinstance(term, Early):
            level, slope = terms.curves[0, :, term.family]
            start[place.start] = old[level] - 0.5
            start[[level, slope]] = old[level] - 1.0, max(old[slope] + 1, _WEAR_SLOPE)
    return start
