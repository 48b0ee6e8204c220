"""A fit of lives by the law of the user's choice, and the choice between the laws."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, one_of
from cablerel.basics.errors import NoEstimateError
from cablerel.fitting.lives.data import Lives, check_lives
from cablerel.fitting.lives.laws.climb import Summit
from cablerel.fitting.lives.laws.life_fit import Climbed, LifeFit
from cablerel.fitting.lives.laws.sample import Sample
from cablerel.fitting.lives.laws.search import FINE, TwoParts, one_part, two_parts
from cablerel.fitting.lives.laws.terms import Form
from cablerel.models.laws import Lognormal, NormalMix, Weibull
from cablerel.models.life_model import LifeModel
from cablerel.models.weibull_parts import CompetingWeibull, WeibullMix

FORMS = {
    "weibull": Form("weibull"),
    "lognormal": Form("lognormal"),
    "normal": Form("normal"),
    "normal_mix": Form("normal", "mixed"),
    "weibull_mix": Form("weibull", "mixed"),
    "competing_weibull": Form("weibull", "competing"),
}
_CLOSE = 2.0  # of BIC
_CLEAR_GAIN = 1.92  # of log L: half of χ²(1) at 95%


@dataclass(frozen=True)
class ComparedLife:
    """`fit` is None for a law with no estimate, and `note` then says why."""

    law: str
    parameters: int
    fit: LifeFit | None
    bic: float | None
    preferred: bool
    note: str


def fit_life(
    ages: ArrayLike,
    failed: ArrayLike | None = None,
    *,
    counts: ArrayLike | None = None,
    entry_ages: ArrayLike | None = None,
    upper_ages: ArrayLike | None = None,
    law: str = "lognormal",
    reference_km: float | None = None,
    time_unit: str | None = None,
) -> LifeFit:
    """Fit a law by maximum likelihood. The data are those of `fit_weibull`.

    `law` is "lognormal", "normal" or "weibull"; one of two parts: "normal_mix", "weibull_mix" or
    "competing_weibull"; or "best", for the one that `compare_lives` prefers.

    Raises:
        NoEstimateError: The likelihood has no proper peak.
    """
    lives = check_lives(ages, failed, counts, entry_ages, upper_ages)
    return fit_law(lives, law, reference_km=reference_km, time_unit=time_unit)


def compare_lives(
    ages: ArrayLike,
    failed: ArrayLike | None = None,
    *,
    counts: ArrayLike | None = None,
    entry_ages: ArrayLike | None = None,
    upper_ages: ArrayLike | None = None,
) -> list[ComparedLife]:
    """Each law's fit, always in the same order. The supported one of least BIC is preferred."""
    return compare(check_lives(ages, failed, counts, entry_ages, upper_ages))


def fit_law(lives: Lives, law: str, **scope: Any) -> LifeFit:
    """`scope` holds the model's reference_km and time_unit."""
    law = one_of("law", law, (*FORMS, "best"))
    if law == "best":
        fit = next(each.fit for each in compare(lives) if each.fit and each.preferred)
    else:
        with np.errstate(all="ignore"):  # the searches step far out, and turn back at an overflow
            fit = _fit(lives, law)
    return replace(fit, model=replace(fit.model, **scope))


def compare(lives: Lives) -> list[ComparedLife]:
    fits, refusals = {}, {}
    for law in FORMS:
        try:
            fits[law] = fit_law(lives, law)
        except NoEstimateError as error:
            refusals[law] = error
    price = math.log(max(lives.faults, 1))
    bics = {law: FORMS[law].size * price - 2 * fit.log_likelihood for law, fit in fits.items()}
    ranked = sorted((law for law in fits if fits[law].supported), key=bics.__getitem__)
    if not ranked:
        raise refusals["weibull"]
    best = ranked[0]
    close = [law for law in ranked[1:] if bics[law] - bics[best] < _CLOSE]
    verdicts = dict.fromkeys(close, f"The data cannot tell this law from {best}.")
    verdicts[best] = "Prefer this law" + (
        f", though the data cannot tell it from {' or '.join(close)}." if close else "."
    )

    def note(law: str) -> str:
        if law in refusals:
            return str(refusals[law])
        notes = [each for each in fits[law].notes if law == best or each not in lives.notes]
        return " ".join([verdicts.get(law, ""), *notes]).strip()

    return [
        ComparedLife(law, form.size, fits.get(law), bics.get(law), law == best, note(law))
        for law, form in FORMS.items()
    ]


def _fit(lives: Lives, law: str) -> LifeFit:
    form = FORMS[law]
    sample = Sample.of(lives, logarithmic=form.part != "normal")
    fine = sample.boiled(FINE)
    notes: list[str] = []
    supported = True
    if form.joined:
        if lives.faults < form.size:
            raise _one_will_do(form, f"{law} needs {form.size} failures or more")
        found = two_parts(sample, fine, form)
        peak, supported = _judged(found, form, lives.faults, notes)
    else:
        peak = one_part(sample, fine, form)
        if not peak.proper:
            raise NoEstimateError(
                f"The {law} law has no finite estimate: the failures may all be at one age, or "
                "their rate falls too fast with age. Add data, or choose another law."
            )
    model, order, factors = _model(form, peak, sample.unit or 1.0)
    free = np.ix_(~peak.held, ~peak.held)
    inverse = np.zeros(peak.bend.shape)
    inverse[free] = np.linalg.inv(-peak.bend[free])
    if peak.held.any():
        notes.append("A mean is held at 0, its least: a normal law suits these lives badly.")
    if supported and np.diag(inverse)[1::2].max() > 1:
        notes.append("The data say little about a spread: do not rely on this fit.")
    covariance = inverse[np.ix_(order, order)] * np.outer(factors, factors)
    if not np.isfinite(covariance).all():
        raise NoEstimateError("The ages are too large or small to fit. Check their unit.")
    return LifeFit(
        model,
        lives.faults,
        lives.suspensions,
        np.pad(covariance, (0, int(law == "weibull"))),  # for its gamma
        peak.log_likelihood,
        supported,
        (*notes, *lives.notes),
        Climbed(sample, form, peak, order, factors),
    )


def _judged(found: TwoParts, form: Form, faults: int, notes: list[str]) -> tuple[Summit, bool]:
    """The peak, and whether it is worth its further parameters. Remarks are added to `notes`."""
    if found.runaway_gain > found.gain + _CLEAR_GAIN:
        raise _one_will_do(form, "they fit best with one part whose life they cannot measure")
    if found.peak is None or found.gain < 1e-3:
        raise _one_will_do(form, "no second part adds anything, unless it rests on a few ages")
    supported = found.worth_it(form, faults)
    if not supported:
        notes.append(str(_one_will_do(form, "chance explains what the second one adds")))
    elif found.runaway_gain > found.gain:
        notes.append("One part's life is in doubt: laws far from this one fit as well.")
    return found.peak, supported


def _one_will_do(form: Form, cause: str) -> NoEstimateError:
    cure = f"Use another law, such as {form.part}."
    return NoEstimateError(f"The data do not support two parts of this law: {cause}. {cure}")


def _model(form: Form, peak: Summit, unit: float) -> tuple[LifeModel, list[int], Floats]:
    """The law at a peak, with the index and the factor that give each of its own parameters.

    A mixture's shorter life comes first, and of competing modes the one with the lower beta.
    """
    at = peak.parameters
    parts = [0]
    if form.joined:
        swapped = at[0] > at[2] if form.joined == "mixed" else at[1] < at[3]
        parts = [2, 0] if swapped else [0, 2]
    within, pair = ((1, 0), (-1.0, 1.0)) if form.part == "weibull" else ((0, 1), (unit, 1.0))
    order = [part + index for part in parts for index in within]
    factors = list(pair * len(parts))
    weights = [1.0]
    if form.joined == "mixed":
        order.append(4)
        factors.append(-1.0 if parts[0] else 1.0)
        weights = [1 / (1 + math.exp(sign * factors[4] * at[4])) for sign in (-1, 1)]
    places, spreads = at[parts], np.exp(at[np.add(parts, 1)])
    model: LifeModel
    if form.part == "normal":
        model = NormalMix((places * unit).tolist(), (spreads * unit).tolist(), weights)
    elif form.part == "lognormal":
        model = Lognormal(math.exp(places[0]), spreads[0])
    elif not form.joined:
        model = Weibull(1 / spreads[0], math.exp(places[0]))
    else:
        laws = (1 / spreads).tolist(), np.exp(places).tolist()
        model = WeibullMix(*laws, weights) if form.joined == "mixed" else CompetingWeibull(*laws)
    return model, order, np.array(factors)
