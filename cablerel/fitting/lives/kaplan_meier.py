"""The survival curve that the data give with no law assumed, to check a fit against."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, confidence_level
from cablerel.basics.errors import NoEstimateError
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import CONFIDENCE
from cablerel.fitting.lives.data import Lives, check_lives
from cablerel.models.life_model import LifeModel


@dataclass(frozen=True, eq=False)
class KaplanMeier:
    """Survival just after each age at which something failed, given survival to `start_age`.

    The limits are Greenwood's, on ln(−ln S). They are NaN once survival has reached 0.
    """

    ages: Floats
    at_risk: Floats
    faults: Floats
    survival: Floats
    lower: Floats
    upper: Floats
    start_age: float
    notes: tuple[str, ...]

    def model_survival(self, model: LifeModel) -> Floats:
        """What `model` gives at the same ages, and from the same start."""
        with np.errstate(invalid="ignore"):
            return np.exp(
                model.cumulative_hazard(self.start_age) - model.cumulative_hazard(self.ages)
            )


def kaplan_meier(
    ages: ArrayLike,
    failed: ArrayLike | None = None,
    *,
    counts: ArrayLike | None = None,
    entry_ages: ArrayLike | None = None,
    confidence: float = CONFIDENCE,
) -> KaplanMeier:
    """The product-limit estimate of survival. An item is at risk after its entry age."""
    return survival_of(check_lives(ages, failed, counts, entry_ages), confidence)


def survival_of(lives: Lives, confidence: float) -> KaplanMeier:
    score = -NormalDist().inv_cdf((1 - confidence_level(confidence)) / 2)
    if not lives.faults:
        raise NoEstimateError(
            "There are no failures, so survival stays at 1. Fit with a fixed beta (Weibayes)."
        )
    sizes = lives.sizes
    entries = np.zeros(len(sizes)) if lives.entry_ages is None else lives.entry_ages
    # What fails at its entry age was at risk at that instant.
    risk_from = np.where(lives.failed & (entries == lives.ages), np.nextafter(entries, 0), entries)
    ages, which = np.unique(lives.ages[lives.failed], return_inverse=True)
    faults = sum_by(which, sizes[lives.failed])
    at_risk = _below(ages, risk_from, sizes) - _below(ages, lives.ages, sizes)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        ln_survival = np.cumsum(np.log1p(-faults / at_risk))
        deviation = np.sqrt(np.cumsum(faults / at_risk / (at_risk - faults)))
        factor = np.exp(score * deviation / -ln_survival)
        lower, upper = np.exp(ln_survival * factor), np.exp(ln_survival / factor)
    watched = (sizes > 0) & (risk_from < lives.ages)
    start = float(entries[watched].min())
    # The curve ends at its last failure, or where it reaches 0: no later gap can raise it.
    last = ages[np.isinf(ln_survival)].min(initial=ages[-1])
    notes = lives.notes + _cautions(start, entries[watched], lives.ages[watched], last)
    if last < ages[-1]:
        notes += (f"All that were at risk at age {last:g} failed, so later rows say nothing.",)
    return KaplanMeier(ages, at_risk, faults, np.exp(ln_survival), lower, upper, start, notes)


def _below(ages: Floats, values: Floats, sizes: Floats) -> Floats:
    """How many items have a value below each of the sorted `ages`."""
    first_above = np.searchsorted(ages, values, side="right")
    return np.cumsum(np.bincount(first_above, sizes, len(ages) + 1), dtype=float)[:-1]


def _cautions(start: float, entries: Floats, exits: Floats, last: float) -> tuple[str, ...]:
    notes = [f"Survival is of those that reached age {start:g}, the first entry."] if start else []
    opens, closes = np.sort(entries)[1:], np.sort(exits)[:-1]
    gaps = np.flatnonzero((opens > closes) & (closes < last))
    if gaps.size:
        span = f"{closes[gaps[0]]:g} to {opens[gaps[0]]:g}"
        notes.append(f"Nothing was watched from age {span}, so survival after that is too high.")
    return tuple(notes)
