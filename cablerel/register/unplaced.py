"""Faults that belong to the network but have no asset or age, shared among the strata."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from cablerel.basics.arguments import Flags, Floats

_YEARS_DIFFER_P = 0.05


@dataclass(frozen=True)
class Correction:
    """By stratum and year: the faults with the unplaced ones added, and the share placed."""

    faults: Floats
    placed_share: Floats


def share_out(
    placed: Floats, groups: Iterable[tuple[Flags, Floats]], exposure: Floats, anonymous: Flags
) -> Correction:
    """Give each group's faults by year to its candidate strata, in step with their own faults.

    Narrow groups go first, so that wide ones follow counts that are already corrected. No fault
    can name an `anonymous` stratum, so it takes the part that its `exposure` would bring.
    """
    faults, share = placed.astype(float), np.ones(placed.shape)
    for candidates, unplaced in sorted(groups, key=lambda group: group[0].sum()):
        hidden, named = candidates & anonymous, candidates & ~anonymous
        if hidden.any():
            total = faults[candidates].sum() + unplaced.sum()
            due = total * exposure[hidden].sum() / exposure[candidates].sum() - faults[hidden].sum()
            taken = np.clip(due / unplaced.sum(), 0, 1) if named.any() else 1.0
            faults[hidden] += np.outer(exposure[hidden] / exposure[hidden].sum(), taken * unplaced)
            unplaced = (1 - taken) * unplaced
        if unplaced.sum() > 0:
            known = faults[named]
            weights = known.sum(axis=1) if known.any() else exposure[named]
            yearly = _yearly_share(known.sum(axis=0), unplaced)
            overall = np.outer(weights / weights.sum(), np.ones(len(unplaced)))
            by_year = np.ptp(yearly) > 0
            parts = np.divide(known, known.sum(axis=0), out=overall, where=by_year & known.any(0))
            faults[named] += parts * unplaced
            share[named] *= yearly
    return Correction(faults, share)


def _yearly_share(known: Floats, unplaced: Floats) -> Floats:
    """The share placed: each year's own where the years differ beyond chance, else the mean."""
    totals = known + unplaced
    mean = known.sum() / totals.sum()
    steady = np.full(len(totals), mean)
    seen = totals > 0
    if mean == 0 or seen.sum() < 2:
        return steady
    pearson = ((known - mean * totals)[seen] ** 2 / (totals[seen] * mean * (1 - mean))).sum()
    if chdtrc(seen.sum() - 1, pearson) > _YEARS_DIFFER_P:
        return steady
    return np.divide(known, totals, out=steady, where=seen)
