"""Weibull fits to life data, by maximum likelihood or by rank regression."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, not_negative, one_of, positive
from cablerel.basics.errors import CablerelError, NoEstimateError
from cablerel.fitting.lives.data import Lives, check_lives
from cablerel.fitting.lives.likelihood import life_likelihood
from cablerel.fitting.lives.location import best_gamma, covariance_with_gamma
from cablerel.fitting.lives.ranks import Line, fit_line, rank_failures
from cablerel.fitting.lives.weibull_fit import WeibullFit
from cablerel.fitting.power_law import PowerLawFit, eta_from
from cablerel.models.laws import Weibull

_METHODS = ("mle", "rry", "rrx")
_VAGUE_VARIANCE = 1.0  # of ln beta, whose 90% limits then span a factor of 27
_ENOUGH_FOR_GAMMA = 300  # failures, for Wald limits to cover as stated
_STEEPEST_USUAL_BETA = 10.0  # dates spread over 20 years, taken as ages, give 14 or more


def fit_weibull(
    ages: ArrayLike,
    failed: ArrayLike | None = None,
    *,
    counts: ArrayLike | None = None,
    entry_ages: ArrayLike | None = None,
    upper_ages: ArrayLike | None = None,
    method: str = "mle",
    beta: float | None = None,
    gamma: float | str = 0.0,
    reference_km: float | None = None,
    time_unit: str | None = None,
) -> WeibullFit:
    """Fit a Weibull law to the ages at which items failed or were last seen working.

    Args:
        ages: The age at failure or, for a suspension, the greatest age seen.
        failed: True or 1 for a failure. Left out, every row is a failure, or every row that has
            an upper age where `upper_ages` is given.
        counts: How many items each row stands for.
        entry_ages: The age at which each item came under observation (left truncation).
        upper_ages: For a failure known only to lie after its age, the age by which it had
            happened. NaN or None in the other rows.
        method: "mle", or rank regression of y on x ("rry") or of x on y ("rrx").
        beta: A shape to hold fixed (Weibayes).
        gamma: A fixed age before which nothing fails, or "fit" for three parameters.
        reference_km: The length of each item, where the items are cables.
        time_unit: The unit of the ages.

    Raises:
        NoEstimateError: The data give no finite estimate.
    """
    lives = check_lives(ages, failed, counts, entry_ages, upper_ages)
    return fit_lives(lives, method, beta, gamma, reference_km=reference_km, time_unit=time_unit)


def fit_lives(
    lives: Lives, method: str, beta: float | None, gamma: float | str, **scope: Any
) -> WeibullFit:
    """`scope` holds the model's reference_km and time_unit."""
    method = one_of("method", method, _METHODS)
    shape = None if beta is None else positive("beta", beta)
    location = _fixed_gamma(gamma, lives)
    with np.errstate(all="ignore"):  # the searches step far out, and turn back at an overflow
        if method != "mle":
            return _by_ranks(lives, method, shape, location, scope)
        if not lives.faults and shape is not None and location is not None:
            return _without_failures(lives, shape, location, scope)
        return _by_likelihood(lives, shape, location, scope)


def _fixed_gamma(gamma: float | str, lives: Lives) -> float | None:
    """The gamma that was given, or None where it is to be fitted."""
    if isinstance(gamma, str):
        one_of("gamma", gamma, ("fit",))
        if lives.faults < 3:
            raise NoEstimateError("Three parameters need three failures or more. Leave gamma out.")
        return None
    location = not_negative("gamma", gamma)
    if location and location >= lives.first_failure:
        raise CablerelError(
            f"gamma is {location:g}, but something had failed by {lives.first_failure:g}. "
            "Give a gamma below the first failure."
        )
    return location


def _by_likelihood(
    lives: Lives, beta: float | None, gamma: float | None, scope: dict[str, Any]
) -> WeibullFit:
    def fit_at(location: float) -> PowerLawFit:
        return life_likelihood(lives.after(location)).maximise(beta)

    covariance = None
    notes: tuple[str, ...] = ()
    if gamma is None:
        first = lives.first_failure
        gamma = best_gamma(lambda location: fit_at(location).log_likelihood, first)
        covariance = covariance_with_gamma(fit_at, gamma, first)
        if lives.faults < _ENOUGH_FOR_GAMMA:
            notes = (
                f"With gamma fitted to under {_ENOUGH_FOR_GAMMA} failures, Wald limits do not "
                "cover as stated: at 90%, as little as 75%. Likelihood limits come closer.",
            )
    likelihood = life_likelihood(lives.after(gamma))
    law = likelihood.maximise(beta)
    if covariance is None:
        covariance = _with_fixed_gamma(law.covariance)
    return WeibullFit(
        Weibull(law.beta, law.eta, gamma, **scope),
        "mle",
        lives.faults,
        lives.suspensions,
        covariance,
        log_likelihood=law.log_likelihood,
        notes=_caution(law) + notes + lives.notes,
        _likelihood=likelihood,
        _lives=lives,
    )


def _without_failures(lives: Lives, beta: float, gamma: float, scope: dict[str, Any]) -> WeibullFit:
    likelihood = life_likelihood(lives.after(gamma))
    eta = eta_from(likelihood.origin - likelihood.level_expecting(1.0, beta) / beta, beta)
    note = (
        "With no failures, eta is a bound and not an estimate: the true eta is above it with "
        "63% confidence, if beta is right."
    )
    model = Weibull(beta, eta, gamma, **scope)
    return WeibullFit(model, "mle", 0, lives.suspensions, None, notes=(*lives.notes, note))


def _by_ranks(
    lives: Lives, method: str, beta: float | None, gamma: float | None, scope: dict[str, Any]
) -> WeibullFit:
    points = rank_failures(lives)

    def line_at(location: float) -> Line:
        return fit_line(replace(points, x=np.log(points.ages - location)), method, beta)

    location, notes = gamma, lives.notes
    if location is None:
        if beta is not None:
            raise CablerelError("To fit gamma with a fixed beta, use the method mle.")
        location = best_gamma(lambda at: line_at(at).r_squared or 0.0, lives.first_failure)
        notes += ("A rank regression with a fitted gamma has no limits; the method mle has.",)
    line = line_at(location)
    return WeibullFit(
        Weibull(line.beta, line.eta, location, **scope),
        method,
        lives.faults,
        lives.suspensions,
        None if gamma is None else _with_fixed_gamma(line.covariance),
        r_squared=line.r_squared,
        adjusted_r_squared=line.adjusted_r_squared,
        notes=_caution(line) + notes,
    )


def _caution(law: PowerLawFit | Line) -> tuple[str, ...]:
    variance = law.covariance[0, 0]
    if variance > _VAGUE_VARIANCE:
        return ("The data say little about beta: do not rely on this fit. Add data, or fix beta.",)
    if variance and law.beta > _STEEPEST_USUAL_BETA:
        return ("Beta is unusually high. Check that the ages are not dates or calendar years.",)
    return ()


def _with_fixed_gamma(covariance: Floats) -> Floats:
    padded = np.zeros((3, 3))
    padded[:2, :2] = covariance
    return padded
