"""Each stratum's one Weibull law of age: the plain description that stands beside the model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from cablerel.analysis.model.evidence import Evidence
from cablerel.analysis.model.rate import fitted_rate
from cablerel.analysis.model.sample import Sample
from cablerel.analysis.model.terms import Terms
from cablerel.basics.arguments import Floats
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.fitting.rates.age_law import FEWEST_FAULTS, AgeLaw, fit_age_law
from cablerel.register.faults import INTERNAL
from cablerel.register.history import AssetHistory
from cablerel.register.yearly_counts import YearlyCounts


class Basis(StrEnum):
    """What a stratum's forecast rests on."""

    OWN = "own law"
    BORROWED = "network's law"
    PLAIN = "plain rate"


@dataclass(frozen=True)
class Laws:
    """By stratum. A law is None where the faults give none."""

    fitted: Sequence[AgeLaw | None]
    basis: Sequence[Basis]
    worth: Floats  # what one of its internal faults tells of its rate: under 1 for a shared one


def fit_laws(history: AssetHistory, yearly: YearlyCounts, frailty: float, swing: float) -> Laws:
    edges, faults = yearly.exposure.edges, yearly.faults
    aged = (faults.stream == INTERNAL) & ~np.isnan(faults.age)
    fitted: list[AgeLaw | None] = []
    for each, lived in enumerate(yearly.exposure.lived):
        share = yearly.placed_share[INTERNAL, each]
        ages = faults.age[aged & (faults.stratum == each)] / DAYS_PER_YEAR
        if law := fit_age_law(ages, edges, share @ lived):
            law = law.with_total(yearly.corrected[INTERNAL, each].sum(), edges, lived.sum(axis=0))
            # A sandwich estimate: faults that cluster by section or by year tell less.
            by_year = (lived * share[:, None]) @ (
                law.scores(edges[:-1], edges[1:]) / np.diff(edges)
            ).T
            extra = swing * by_year.T @ by_year
            if frailty and not history.is_joint[each]:
                extra += frailty * share.mean() ** 2 * _clustering(history, yearly, each, law)
            law = replace(law, covariance=law.covariance + law.covariance @ extra @ law.covariance)
        fitted.append(law)
    return Laws(fitted, _bases(history, yearly), np.ones(len(fitted)))


def _clustering(history: AssetHistory, yearly: YearlyCounts, stratum: int, law: AgeLaw) -> Floats:
    """The sum over the stratum's sections of score · scoreᵀ."""
    cohorts, cohort = history.cohorts
    own = np.flatnonzero(cohorts.stratum == stratum)
    scores = law.scores(*(age / DAYS_PER_YEAR for age in cohorts[own].ages_within(yearly.window)))
    return scores * sum_by(cohort, history.watched.size**2)[own] @ scores.T


def _bases(history: AssetHistory, yearly: YearlyCounts) -> list[Basis]:
    counts = yearly.placed[INTERNAL].sum(axis=1)
    lent = sum_by(history.is_joint, counts, 2)[history.is_joint.astype(int)] >= FEWEST_FAULTS
    lent &= history.is_dated | (~history.is_joint & (history.is_dated & ~history.is_joint).any())
    own = history.is_dated & (counts >= FEWEST_FAULTS)
    return [
        Basis.PLAIN if not ages else Basis.OWN if has_own else Basis.BORROWED
        for has_own, ages in zip(own, lent, strict=True)
    ]


def with_shared_faults(laws: Laws, sample: Sample, yearly: YearlyCounts) -> Laws:
    """Where faults are shared, their ages and families are not known. The laws then come from the
    likelihood of the faults as they were recorded, and their limits are as wide as that says."""
    fitted, worth = list(laws.fitted), laws.worth.copy()
    faults, strata = sample.faults, len(fitted)
    for joints in set(
        sample.is_joint[faults.stratum[(faults.pool >= 0) & (faults.stream == INTERNAL)]]
    ):
        members = sample.is_joint == joints
        evidence = Evidence(sample, yearly, INTERNAL, members)
        recorded = yearly.corrected[INTERNAL].sum(axis=1) * members
        fit = evidence.fit(Terms(strata), own_laws=True)
        rate = fitted_rate(evidence, fit, yearly.window, recorded)
        for each in np.flatnonzero(members).tolist():
            own = sample.watched[sample.watched.stratum == each]
            gradient = rate.gradient(sample, own, yearly.window)
            variance = gradient @ rate.covariance @ gradient
            worth[each] = 1 / max(variance * yearly.placed[INTERNAL, each].sum(), 1.0)
            if fitted[each] and evidence.ages[each]:
                pair = [each, strata + each]
                at_one_year = np.array([[1.0, -np.log(rate.reference[each])], [0.0, 1.0]])
                level, slope = at_one_year @ rate.estimates[pair]
                covariance = at_one_year @ rate.covariance[np.ix_(pair, pair)] @ at_one_year.T
                fitted[each] = AgeLaw(1 + slope, np.exp(level) * rate.scale[each], covariance)
    return Laws(fitted, laws.basis, worth)
