"""The fitted rate of one stream of faults: by age, with its factors, and how sure it is."""

from dataclasses import dataclass, replace

import numpy as np

from cablerel.analysis.model.evidence import Evidence, Fit
from cablerel.analysis.model.sample import Sample
from cablerel.analysis.model.terms import Driver, Terms
from cablerel.analysis.model.unknown_ages import laid_or_nominal, with_nominal_dates
from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.fitting.rates.age_law import FEWEST_FAULTS
from cablerel.fitting.rates.regression import Spans
from cablerel.register.dates import YOUNGEST_AGE
from cablerel.register.exposure import Spells
from cablerel.register.window import Window

_SEEN = 0.99  # ages beyond this share of a family's exposure count as not seen
_MONTH = DAYS_PER_YEAR / 12
_LEAST_BETA = 0.02
_LARGEST_LOG = 100.0


@dataclass(frozen=True)
class Rate:
    stream: int
    strata: Flags  # that it covers
    terms: Terms
    estimates: Floats
    covariance: Floats
    reference: Floats  # by family: the age at which its level holds
    oldest: Floats  # by family: the greatest age that was well seen
    faults: Floats  # by family: those that it was fitted to
    scale: Floats  # by stratum: brings the window's total to that of all the recorded faults
    total_variance: float  # of the logarithm of that total
    drift: Floats  # of that logarithm, with each parameter
    nominal: Floats  # by stratum: the day of laying that stands for its assets' own, or NaN

    def factor(self, sample: Sample, asset: Ints, laid: Floats) -> Floats:
        """All that multiplies the family's curves."""
        logs = self.terms.factors(sample, asset, laid).sums(self.estimates)
        return self.scale[sample.assets.stratum[asset]] * np.exp(logs.clip(None, _LARGEST_LOG))

    def term_logs(self, sample: Sample, asset: Ints, laid: Floats) -> Floats:
        """By asset and by each of `terms.factor_terms`: the logarithm of that term's factor."""
        rows = self.terms.factors(sample, asset, laid)
        return self.estimates[rows.parameters] * rows.values

    def hazard(self, family: Ints, age: Floats) -> Floats:
        """For one km or joint. The arguments broadcast."""
        return self._sum(family, age, integral=False)

    def cumulative(self, family: Ints, age: Floats) -> Floats:
        return self._sum(family, age, integral=True)

    def _sum(self, family: Ints, age: Floats, integral: bool) -> Floats:
        reference, total = self.reference[family], 0.0
        log_age = np.log(np.maximum(age, 1e-300) / reference)
        for levels, slopes in self.terms.curves:
            if (levels >= 0).any():
                level = np.where(levels >= 0, self.estimates[levels], -np.inf)[family]
                beta = np.where(levels >= 0, 1 + self.estimates[slopes], 1.0)[family]
                curve = np.exp(np.minimum(level + (beta - 1 + integral) * log_age, _LARGEST_LOG))
                total = total + (curve * (age > 0) * reference / beta if integral else curve)
        return np.asarray(total)

    def within(self, sample: Sample, spells: Spells, window: Window) -> Floats:
        """The faults expected of each spell."""
        spells = with_nominal_dates(spells, self.nominal)
        family = self.terms.family_of(sample, spells.asset)
        early, late = (
            self.cumulative(family, days / DAYS_PER_YEAR) for days in spells.ages_within(window)
        )
        return spells.size * self.factor(sample, spells.asset, spells.laid) * (late - early)

    def by_period(self, sample: Sample, spells: Spells, edges: Ints) -> Floats:
        """The faults expected of all these spells between each pair of days."""
        load = (
            spells.size
            * sample.weight[spells.asset]
            * self.factor(sample, spells.asset, spells.laid)
        )
        family = self.terms.family_of(sample, spells.asset)
        # To the nearest month, and within the periods, many spells are alike.
        days = (
            spells.laid,
            *(each.clip(edges[0], edges[-1]) for each in (spells.since, spells.until)),
        )
        laid, since, until = (
            _MONTH * np.round((each - edges[0]) / _MONTH) + edges[0] for each in days
        )
        alike = Spells(family, family, laid, since, until, load).cohorts()[0]
        ages = edges.clip(alike.since[:, None], alike.until[:, None]) - alike.laid[:, None]
        return np.diff(alike.size @ self.cumulative(alike.stratum[:, None], ages / DAYS_PER_YEAR))

    def at(self, sample: Sample, asset: Ints, day: Floats) -> Floats:
        """The rate of each whole asset on its day."""
        laid = laid_or_nominal(
            sample.assets.laid[asset], sample.assets.stratum[asset], self.nominal
        )
        age = np.nan_to_num(day - laid, nan=1.0).clip(YOUNGEST_AGE) / DAYS_PER_YEAR
        hazard = self.hazard(self.terms.family_of(sample, asset), age)
        return sample.assets.size[asset] * self.factor(sample, asset, laid) * hazard

    def of(self, spells: Spells) -> Spells:
        return with_nominal_dates(spells[self.strata[spells.stratum]], self.nominal)

    def gradient(self, sample: Sample, spells: Spells, window: Window) -> Floats:
        """Of the logarithm of these spells' faults in the window, by each parameter."""
        enters, leaves = (days / DAYS_PER_YEAR for days in spells.ages_within(window))
        inside = leaves > enters
        spells, enters, leaves = spells[inside], enters[inside], leaves[inside]
        of, family, rows = self.terms.rows(sample, spells.asset, spells.laid)
        size = spells.size * sample.weight[spells.asset] * self.scale[spells.stratum]
        scale = self.reference[family]
        spans = Spans(rows, enters[of] / scale, leaves[of] / scale, size[of] * scale)
        expected, mean, _ = spans.moments(self.estimates)
        if expected.sum() <= 1e-9 * np.abs(expected).sum():  # none, or spells that cancel
            return np.zeros(len(self.estimates))
        return expected @ rows.matrix(len(self.estimates), mean) / expected.sum()

    def doubt(self, sample: Sample, spells: Spells, edges: Ints) -> Floats:
        """The relative covariance between the years that start at `edges`.

        The window's total is known from all the faults, placed or not. What is in doubt besides
        is how the future compares with it, and that changes evenly from year to year.
        """
        first, last = (
            self.gradient(sample, spells, Window(edges[year], edges[year + 1])) - self.drift
            for year in (0, len(edges) - 2)
        )
        gradients = np.linspace(first, last, len(edges) - 1)
        return gradients @ self.covariance @ gradients.T + self.total_variance

    def drawn(self, random: np.random.Generator) -> "Rate":
        """Another rate that the faults would bear out as well."""
        sizes, axes = np.linalg.eigh(self.covariance)
        move = axes @ (np.sqrt(sizes.clip(0)) * random.standard_normal(len(sizes)))
        estimates, slopes = self.estimates + move, self.terms.curves[:, 1].ravel()
        estimates[slopes[slopes >= 0]] = estimates[slopes[slopes >= 0]].clip(_LEAST_BETA - 1)
        total = np.sqrt(self.total_variance) * random.standard_normal() - self.drift @ move
        return replace(self, estimates=estimates, scale=self.scale * np.exp(total))


def fitted_rate(evidence: Evidence, fit: Fit, window: Window, recorded: Floats) -> Rate:
    """`recorded` has each stratum's faults in the window, with those that were not placed."""
    sample, terms, regression = evidence.sample, fit.terms, fit.regression
    widening = np.sqrt(_scatter_by_parameter(fit))
    family = terms.family_of(sample, evidence.fault_asset[fit.pair])
    nominal_ages = (window.stop - evidence.nominal) / DAYS_PER_YEAR
    rate = Rate(
        evidence.stream,
        evidence.strata,
        terms,
        regression.estimates,
        regression.covariance * np.outer(widening, widening),
        fit.reference,
        np.fmax(_oldest(evidence, terms), np.repeat(nominal_ages, terms.levels)),
        sum_by(family, regression.observed, terms.families),
        np.ones(terms.strata),
        _total_scatter(evidence, fit) / max(recorded.sum(), 1.0),
        np.zeros(terms.count),
        evidence.nominal,
    )
    spells = rate.of(sample.watched)
    due = rate.within(sample, spells, window) * sample.weight[spells.asset]
    due, placed = sum_by(spells.stratum, due, terms.strata), rate.faults.reshape(terms.strata, -1)
    if len(evidence.fault) > len(evidence.weight):  # which stratum had a shared fault is not known
        due, recorded = (np.full(terms.strata, each.sum()) for each in (due, recorded))
    # A stratum with a few faults keeps the level that its prior gives it.
    scaled = (recorded >= FEWEST_FAULTS) | ((recorded > 0) & (placed.sum(axis=1) == 0))
    rate = replace(rate, scale=np.divide(recorded, due, rate.scale, where=scaled & (due > 0)))
    return replace(rate, drift=rate.gradient(sample, spells, window))


def _total_scatter(evidence: Evidence, fit: Fit) -> float:
    """A sample's own scatter says nothing of a total that was counted in the whole register."""
    return fit.mean_scatter if (evidence.sample.weight == 1).all() else 1.0


def _scatter_by_parameter(fit: Fit) -> Floats:
    scatter = np.full(fit.terms.count, fit.mean_scatter)
    scatter[: 2 * fit.terms.families] = np.tile(fit.scatter, 2)
    for term, place in fit.terms.places.items():
        if not isinstance(term, Driver):
            scatter[place] = fit.scatter[term.family]
    return scatter


def _oldest(evidence: Evidence, terms: Terms) -> Floats:
    years = int(evidence.leaves.max(initial=0)) + 2
    cells = terms.family_of(evidence.sample, evidence.asset) * years
    changes = sum(
        sum_by(
            cells + np.round(ages).astype(np.int64), sign * evidence.size, terms.families * years
        )
        for ages, sign in ((evidence.enters, 1), (evidence.leaves, -1))
    )
    lived = np.cumsum(np.cumsum(np.reshape(changes, (-1, years)), axis=1), axis=1)
    return (lived < _SEEN * lived[:, -1:]).sum(axis=1) + 1.0
