"""The terms that a register's faults call for, taken one at a time.

A score test finds the promising terms, and a likelihood ratio decides. Both are divided by the
scatter of the counts, since faults that cluster would otherwise bear out almost any term.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array
from scipy.special import chdtri, xlogy

from cablerel.analysis.model.column_kinds import Kind
from cablerel.analysis.model.evidence import Evidence, Fit
from cablerel.analysis.model.terms import Driver, Early, Step, Term, Terms
from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.fitting.rates.age_law import FEWEST_FAULTS
from cablerel.register.days import year_of

# Twice the gain in log-likelihood that a term needs. A step is the best of many years.
_STEP_GAIN, _EARLY_GAIN = 12.0, 8.0
_FAMILY_P, _DRIVER_P = 0.01, 0.002
FAULTS_FOR_A_TERM = 3 * FEWEST_FAULTS
_MOST_FAMILIES, _MOST_TERMS, _MOST_STEPS, _TRIED_AT_ONCE = 24, 10, 2, 2
_NEAREST_STEPS = 4  # years
_WORTH_MOVING = 0.5  # in log-likelihood
_SPREADS = (0.15, 1.5)


@dataclass(frozen=True)
class _Candidate:
    term: Term
    score: float
    needed: float


def search(evidence: Evidence, find_families: bool, try_drivers: bool) -> Fit:
    fit = evidence.fit(Terms(len(evidence.strata)))
    if evidence.weight.sum() < FAULTS_FOR_A_TERM:
        return fit
    divided, needed = _best_division(evidence, fit) if find_families else (fit, 0.0)
    if divided is fit or _gain(divided, fit, None) > needed:
        return _with_terms(evidence, divided, try_drivers)
    # A bad vintage can make a good family look like the others, until its step is in the model.
    whole, divided = (_with_terms(evidence, each, try_drivers) for each in (fit, divided))
    needed += _STEP_GAIN * (len(divided.terms.terms) - len(whole.terms.terms))
    return divided if _gain(divided, whole, None) > needed else whole


def _with_terms(evidence: Evidence, fit: Fit, try_drivers: bool) -> Fit:
    # A score test understates what shared faults can tell.
    promise = 0.5 * len(evidence.weight) / len(evidence.fault) if len(evidence.fault) else 0.5
    needs, refused = dict[Term, float](), set[object]()
    while len(fit.terms.terms) < _MOST_TERMS:
        scores = _Scores(evidence, fit)
        candidates = [*scores.steps(), *scores.early(), *scores.drivers(try_drivers)]
        candidates = [
            each
            for each in candidates
            if each.score > max(promise, 0.1) * each.needed and _key(each.term) not in refused
        ]
        if not candidates:
            break
        candidates.sort(key=lambda each: each.needed - each.score)
        best = None
        for each in candidates[:_TRIED_AT_ONCE]:
            larger = _with(evidence, fit, (*fit.terms.terms, each.term))
            margin = _gain(larger, fit, each.term) - each.needed
            if margin <= 0 or not _is_sound(larger):
                refused.add(_key(each.term))
            elif best is None or margin > best[0]:
                best = margin, larger
                needs[each.term] = each.needed
        if best:
            fit = _with_steps_moved(evidence, best[1])
    return _pruned(evidence, fit, needs)


def _with(evidence: Evidence, fit: Fit, terms: tuple[Term, ...]) -> Fit:
    return evidence.fit(replace(fit.terms, terms=terms), fit)


def _key(term: Term) -> object:
    return (term.column, term.levels) if isinstance(term, Driver) else (type(term), term.family)


def _gain(larger: Fit, smaller: Fit, term: Term | None) -> float:
    scatter = larger.scatter[term.family] if isinstance(term, Step | Early) else larger.mean_scatter
    return 2 * (larger.regression.log_likelihood - smaller.regression.log_likelihood) / scatter


def _is_sound(fit: Fit) -> bool:
    """Beside an early curve, the other must be one of wear."""
    wear, early = fit.terms.curves[:, 1]
    slopes = fit.regression.estimates
    return bool((slopes[wear] > np.maximum(slopes[early], 0))[early >= 0].all())


def _best_division(evidence: Evidence, plain: Fit) -> tuple[Fit, float]:
    """The most promising families, and the gain that they need."""
    best, most = (plain, 0.0), -np.inf
    before = np.count_nonzero(evidence.counts(plain.terms) >= 1)
    for index, column in enumerate(evidence.sample.columns):
        if column.kind is Kind.MATERIAL and 1 < len(column.names) <= _MOST_FAMILIES:
            terms = replace(plain.terms, split=index, levels=len(column.names) + 1)
            counts = evidence.counts(terms)
            degrees = (counts >= 1).sum() + (counts >= FEWEST_FAULTS).sum() - 1 - before
            fit = evidence.fit(terms)
            needed = chdtri(max(degrees, 1), _FAMILY_P)
            if (margin := _gain(fit, plain, None) - needed) > most:
                best, most = (fit, needed), margin
    return best


def _with_steps_moved(evidence: Evidence, fit: Fit) -> Fit:
    """Each step at the year that suits it best, now that the other terms are known."""
    for step in [term for term in fit.terms.terms if isinstance(term, Step)]:
        years, seen, due = _Scores(evidence, fit).by_year(step.family)
        factor = np.exp(fit.regression.estimates[fit.terms.places[step].start])
        due = np.where(years < step.year, due / factor, due)
        sides = [(np.cumsum(x)[:-1], x.sum() - np.cumsum(x)[:-1]) for x in (seen, due)]
        likelihood = sum(
            xlogy(n.clip(0), n.clip(1e-9) / e.clip(1e-9)) for n, e in zip(*sides, strict=True)
        )
        allowed = _open_years(fit.terms, step.family, years[1:], step) & (np.minimum(*sides[1]) > 1)
        gains = np.where(allowed, likelihood - np.interp(step.year, years[1:], likelihood), 0.0)
        if gains.max() > _WORTH_MOVING:
            moved = Step(step.family, int(years[1:][gains.argmax()]))
            other = _with(evidence, fit, tuple(moved if t == step else t for t in fit.terms.terms))
            fit = other if _gain(other, fit, None) > 0 else fit
    return fit


def _open_years(terms: Terms, family: int, years: Ints, but: Step | None = None) -> Flags:
    others = [
        t.year for t in terms.terms if isinstance(t, Step) and t.family == family and t != but
    ]
    apart = np.abs(years[:, None] - np.array(others, dtype=int)) >= _NEAREST_STEPS
    return apart.all(axis=1) & (len(others) < _MOST_STEPS)


def _pruned(evidence: Evidence, fit: Fit, needs: dict[Term, float]) -> Fit:
    """Without the terms that later ones have made needless."""
    for term in fit.terms.terms[:-1]:
        place, regression = fit.terms.places[term], fit.regression
        needed, values = needs.get(term, _STEP_GAIN), regression.estimates[place]
        wald = values @ np.linalg.solve(regression.covariance[place, place], values)
        if isinstance(term, Early) or wald < 2 * needed * fit.scatter.max():
            smaller = _with(evidence, fit, tuple(t for t in fit.terms.terms if t != term))
            fit = smaller if _gain(fit, smaller, term) < needed else fit
    return fit


class _Scores:
    """Score tests of terms that a fit lacks, which allow for its own parameters to adjust."""

    def __init__(self, evidence: Evidence, fit: Fit) -> None:
        self.evidence, self.fit, self.regression = evidence, fit, fit.regression
        self.asset, self.failed = evidence.asset[fit.span], evidence.fault_asset[fit.pair]
        self.family = fit.terms.family_of(evidence.sample, self.asset)
        self.fault_family = fit.terms.family_of(evidence.sample, self.failed)
        counts = sum_by(self.fault_family, self.regression.observed, fit.terms.families)
        ages = np.repeat(evidence.ages, fit.terms.levels)
        self.large = np.flatnonzero(ages & (counts >= FAULTS_FOR_A_TERM)).tolist()

    def _overlap(self, group: Ints, values: Floats, groups: int) -> Floats:
        """By group of spans and parameter: Σ expected · value · the parameter's own value."""
        weights = self.regression.expected * values
        spans = len(weights)
        by_group = csr_array((weights, group, np.arange(spans + 1)), (spans, groups))
        return (by_group.T @ self.regression.design).toarray()

    def _years(self, family: int) -> tuple[Ints, Ints, Ints]:
        """The family's years of laying, and the place among them of each span and each fault."""
        laid = year_of(self.evidence.laid[self.fit.span])
        own = laid[self.family == family]
        years = np.arange(own.min(), own.max() + 1) if len(own) else np.zeros(1, dtype=np.int64)
        of_faults = year_of(self.evidence.fault_laid[self.fit.pair])
        of_spans, of_faults = ((x - years[0]).clip(0, len(years) - 1) for x in (laid, of_faults))
        return years, of_spans, of_faults

    def by_year(self, family: int) -> tuple[Ints, Floats, Floats]:
        """The family's years of laying, with the faults seen and expected of each."""
        years, of_span, of_fault = self._years(family)
        seen = self.regression.observed * (self.fault_family == family)
        due = self.regression.expected * (self.family == family)
        return years, sum_by(of_fault, seen, len(years)), sum_by(of_span, due, len(years))

    def steps(self) -> Iterator[_Candidate]:
        for family in self.large:
            years, seen, due = self.by_year(family)
            overlap = self._overlap(self._years(family)[1], self.family == family, len(years))
            overlap, older = np.cumsum(overlap, axis=0)[:-1], np.cumsum(due)[:-1]
            variance = older - (overlap @ self.regression.covariance_if_known * overlap).sum(axis=1)
            allowed = _open_years(self.fit.terms, family, years[1:]) & (variance > 1)
            if allowed.any():
                scores = np.cumsum(seen - due)[:-1] ** 2 / variance.clip(1) * allowed
                step = Step(family, int(years[1:][scores.argmax()]))
                yield _Candidate(step, scores.max() / self.fit.scatter[family], _STEP_GAIN)

    def early(self) -> Iterator[_Candidate]:
        """A sum of two curves bends upwards on log paper, so the test is of a term in u²."""
        evidence, fit, regression = self.evidence, self.fit, self.regression
        for family in self.large:
            if (
                Early(family) in fit.terms.terms
                or evidence.sample.is_joint[family // fit.terms.levels]
            ):
                continue
            slope = fit.terms.curves[0, 1, family]
            mean = regression.design @ (np.arange(fit.terms.count) == slope).astype(float)
            own = self.family == family
            ages = evidence.fault_age[fit.pair] / fit.reference[family]
            seen = regression.observed * (self.fault_family == family) @ np.log(ages) ** 2
            squares = (mean**2 + regression.log_age_variance) * own
            overlap = self._overlap(np.zeros(len(own), dtype=np.int32), squares, 1)[0]
            variance = regression.expected @ squares**2
            variance -= overlap @ regression.covariance_if_known @ overlap
            excess = max(seen - regression.expected @ squares, 0.0)
            score = excess**2 / max(variance, 1e-9) / fit.scatter[family]
            yield _Candidate(Early(family), score + _EARLY_GAIN / 3 * (excess > 0), _EARLY_GAIN)

    def drivers(self, unasked: bool) -> Iterator[_Candidate]:
        terms = self.fit.terms
        used = {terms.split, *(term.column for term in terms.terms if isinstance(term, Driver))}
        for index, column in enumerate(self.evidence.sample.columns):
            if index in used or not (unasked or column.named):
                continue
            if (number := column.number) is not None:
                score = self._test(np.zeros(len(number), dtype=np.int32), number, 1)[0]
                driver = Driver(index, 0, _SPREADS[1] / max(number.std(), 1e-12))
                yield _Candidate(driver, score, chdtri(1, _DRIVER_P))
            if (level := column.level) is not None:
                score, degrees, spread = self._test(
                    level.clip(0), (level >= 0).astype(float), len(column.names)
                )
                if degrees:
                    driver = Driver(index, len(column.names), spread)
                    yield _Candidate(driver, score, chdtri(degrees, _DRIVER_P))

    def _test(self, group: Ints, values: Floats, groups: int) -> tuple[float, int, float]:
        """The statistic, its degrees of freedom, and the spread that the coefficients suggest."""
        regression, of_span = self.regression, values[self.asset]
        score = sum_by(group[self.failed], regression.observed * values[self.failed], groups)
        score -= sum_by(group[self.asset], regression.expected * of_span, groups)
        overlap = self._overlap(group[self.asset], of_span, groups)
        variance = np.diag(sum_by(group[self.asset], regression.expected * of_span**2, groups))
        sizes, axes = np.linalg.eigh(
            variance - overlap @ regression.covariance_if_known @ overlap.T
        )
        # A direction that under two expected faults bear on is no test of anything.
        told = sizes > (2.0 if groups > 1 else 1e-9)
        statistic = float(((score @ axes)[told] ** 2 / sizes[told]).sum())
        scatter, degrees = self.fit.mean_scatter, int(told.sum())
        excess = max(statistic - scatter * degrees, 0.0) / max(sizes[told].sum(), 1e-9)
        return statistic / scatter, degrees, float(np.clip(2 * np.sqrt(excess), *_SPREADS))
