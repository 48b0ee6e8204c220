"""The laws of every stratum, with each section's own record and the swing between years."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from cablerel.basics.arguments import Flags, Floats
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.fitting.rates.age_law import (
    FEWEST_FAULTS,
    AgeLaw,
    centred_covariance,
    fit_age_law,
    log_age_moments,
)
from cablerel.fitting.rates.frailty import frailty_variance, multipliers
from cablerel.fitting.rates.swing import Swing, yearly_swing
from cablerel.register.faults import INTERNAL
from cablerel.register.history import AssetHistory
from cablerel.register.yearly_counts import YearlyCounts

_LOOSEST_BETA = 1.0  # a standard error above this is too wide to forecast from
_BORROWED_BETA_ERROR = 0.5
_PRIOR_FAULTS = 1.0  # the weight of the network's rate beside a small family's own faults


class Basis(StrEnum):
    """What a stratum's forecast rests on."""

    OWN = "own law"
    BORROWED = "network's law"
    PLAIN = "plain rate"


@dataclass(frozen=True)
class Laws:
    """By stratum: the `fitted` law, which may be None, and the one `used` to forecast."""

    fitted: Sequence[AgeLaw | None]
    used: Sequence[AgeLaw]
    basis: Sequence[Basis]
    expected: Floats  # by stream, stratum and year of the window
    swing: Swing
    frailty: float
    past_faults: Floats  # by asset
    multiplier: Floats
    past_expected: Floats


def fit_laws(history: AssetHistory, yearly: YearlyCounts) -> Laws:
    edges, strata = yearly.exposure.edges, np.arange(len(history.strata))
    lived = yearly.exposure.lived.sum(axis=1)
    seen = np.einsum("sy,syb->sb", yearly.placed_share[INTERNAL], yearly.exposure.lived)
    totals = yearly.corrected[INTERNAL].sum(axis=1)
    aged = (yearly.faults.stream == INTERNAL) & (yearly.faults.stratum >= 0)
    aged &= ~np.isnan(yearly.faults.age)
    ages, of_stratum = yearly.faults.age[aged] / DAYS_PER_YEAR, yearly.faults.stratum[aged]

    def fit(members: Flags) -> AgeLaw | None:
        law = fit_age_law(ages[members[of_stratum]], edges, seen[members].sum(axis=0))
        return law and law.with_total(totals[members].sum(), edges, lived[members].sum(axis=0))

    fitted = [fit(strata == each) for each in strata]
    network: dict[bool, AgeLaw | None] = {}
    used, basis = [], []
    for each, (stratum, own) in enumerate(zip(history.strata, fitted, strict=True)):
        if own and own.beta_error <= _LOOSEST_BETA:
            used.append(own)
            basis.append(Basis.OWN)
            continue
        alike = history.is_joint == stratum.is_joint
        if stratum.is_joint not in network:
            network[stratum.is_joint] = fit(alike & history.is_dated)
        counted = yearly.placed[INTERNAL, each].sum()
        # Many faults that follow no Weibull law are better served by their own plain rate.
        may_borrow = stratum.dated and (own is not None or counted < FEWEST_FAULTS)
        lent = network[stratum.is_joint] if may_borrow else None
        borrows = lent is not None and lent.beta_error <= _LOOSEST_BETA
        plain = AgeLaw(1.0, 1.0).with_total(totals[alike].sum(), edges, lived[alike].sum(axis=0))
        prior = lent if lent and borrows else plain
        used.append(_own_level(prior, totals[each], counted, edges, lived[each], stratum.dated))
        basis.append(Basis.BORROWED if borrows else Basis.PLAIN)

    rates = np.array([law.in_bins(edges) for law in used])
    expected = plain_rates(yearly)[:, :, None] * yearly.lived
    expected[INTERNAL] = np.einsum("sb,syb->sy", rates, yearly.exposure.lived)
    swing = yearly_swing(yearly.corrected.sum(axis=(0, 1)), expected.sum(axis=(0, 1)))
    past, frailty, multiplier, clustering, due = _own_records(history, yearly, used)
    for each, law in enumerate(fitted):
        if law:  # a sandwich estimate: faults that cluster by section or by year tell less
            share = yearly.placed_share[INTERNAL, each]
            by_bin = law.scores(edges[:-1], edges[1:]) / np.diff(edges)
            by_year = (yearly.exposure.lived[each] * share[:, None]) @ by_bin.T
            by_section = frailty * share.mean() ** 2 * clustering[each]
            fitted[each] = _widened(law, by_section + swing.variance * by_year.T @ by_year)
            if basis[each] is Basis.OWN:  # a forecast adds the swing itself, for all strata at once
                used[each] = _widened(law, by_section)
    return Laws(fitted, used, basis, expected, swing, frailty, past, multiplier, due)


def plain_rates(yearly: YearlyCounts) -> Floats:
    """Corrected faults per unit of exposure, by stream and stratum."""
    faults, lived = yearly.corrected.sum(axis=2), yearly.lived.sum(axis=1)
    return np.divide(faults, lived, out=np.zeros(faults.shape), where=lived > 0)


def _widened(law: AgeLaw, extra: Floats) -> AgeLaw:
    return replace(law, covariance=law.covariance + law.covariance @ extra @ law.covariance)


def _own_level(
    prior: AgeLaw, faults: float, counted: float, edges: Floats, lived: Floats, dated: bool
) -> AgeLaw:
    """The prior's shape, at a level between the prior's and that of the stratum's own faults."""
    expected = prior.in_bins(edges) @ lived
    factor = prior.factor * (faults + _PRIOR_FAULTS) / (expected + _PRIOR_FAULTS)
    centre = log_age_moments(prior, edges, lived)[0]
    beta_variance = _BORROWED_BETA_ERROR**2 if dated else 0.0
    covariance = centred_covariance(centre, 1 / (counted + _PRIOR_FAULTS), beta_variance)
    return AgeLaw(prior.beta, float(factor), covariance)


def _own_records(
    history: AssetHistory, yearly: YearlyCounts, laws: Sequence[AgeLaw]
) -> tuple[Floats, float, Floats, Floats, Floats]:
    """Each asset's past faults, the cables' frailty, each asset's multiplier, and for each stratum
    the sum over its sections of score · scoreᵀ."""
    assets, faults, strata = history.assets, yearly.faults, len(laws)
    own = np.where(faults.moved, faults.section, faults.asset)
    own = own[(own >= 0) & ((faults.stream == INTERNAL) | faults.moved)]
    past = np.bincount(own, minlength=len(assets)).astype(float)
    cohorts, cohort = history.cohorts
    enters, leaves = (age / DAYS_PER_YEAR for age in cohorts.ages_within(yearly.window))
    scores, clustering = np.zeros((2, len(enters))), np.zeros((strata, 2, 2))
    squares = sum_by(cohort, history.watched.size**2)
    for each in np.flatnonzero(~history.is_joint).tolist():
        rows = np.flatnonzero(cohorts.stratum == each)
        scores[:, rows] = mine = laws[each].scores(enters[rows], leaves[rows])
        clustering[each] = mine * squares[rows] @ mine.T
    expected = sum_by(history.watched.asset, history.watched.size * scores[0][cohort]).clip(0)
    # Only the faults that name their section are in its record.
    expected *= _ratio_by_stratum(past, expected, history, 0.0)
    record = np.where(expected > 0, past, 0.0)
    frailty = frailty_variance(record, expected)
    multiplier = multipliers(record, expected, frailty)
    # The records move faults between a family's sections, and leave its total as it was.
    multiplier *= _ratio_by_stratum(expected, expected * multiplier, history, 1.0)
    return past, frailty, multiplier, clustering, expected


def _ratio_by_stratum(top: Floats, bottom: Floats, history: AssetHistory, empty: float) -> Floats:
    tops, bottoms = (sum_by(history.assets.stratum, each) for each in (top, bottom))
    ratios = np.divide(tops, bottoms, out=np.full(len(tops), empty), where=bottoms > 0)
    return ratios[history.assets.stratum]
