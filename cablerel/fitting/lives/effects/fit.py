"""Hazard ratios: h(t | x) = h₀(t) · exp(b · x), where h₀ is a Weibull law's."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import confidence_level, finite
from cablerel.basics.errors import CablerelError, NoEstimateError
from cablerel.basics.units import CONFIDENCE
from cablerel.fitting.lives.data import Lives, check_lives
from cablerel.fitting.lives.effects.factors import (
    Categories,
    Numbers,
    by_factor,
    check_factors,
    key,
    listed,
    shown,
)
from cablerel.fitting.lives.effects.regression import Regression, regress
from cablerel.fitting.lives.weibull_fit import WeibullFit
from cablerel.fitting.power_law import MAX_EXPONENT, eta_from
from cablerel.models.laws import Weibull

_FAULTS_A_RATIO = 5


@dataclass(frozen=True)
class Effect:
    """The factor on the fault rate for one unit more of a number, or for a `category` against its
    factor's baseline, with all else equal. What does not apply is None."""

    factor: str
    category: str | None
    hazard_ratio: float
    lower: float | None
    upper: float | None
    p_value: float | None
    faults: int
    note: str = ""

    @property
    def label(self) -> str:
        return self.factor if self.category is None else f"{self.factor}: {self.category}"


@dataclass(frozen=True, eq=False)
class WeibullEffects:
    """The effect of each factor, in the order given. `beta` is the shape that all items share."""

    effects: tuple[Effect, ...]
    beta: float
    faults: int
    suspensions: int
    log_likelihood: float
    notes: tuple[str, ...]
    _regression: Regression = field(repr=False)

    def fit_for(
        self,
        values: Mapping[str, Any],
        reference_km: float | None = None,
        time_unit: str | None = None,
    ) -> WeibullFit:
        """The law of an item with these values of all the factors, with its Wald limits."""
        found = self._regression
        given = by_factor("values", values, [factor.name for factor in found.factors])
        point: dict[str, float] = {}
        notes = list(self.notes)
        for factor in found.factors:
            if factor.name not in given:
                raise CablerelError(f"values has nothing for '{factor.name}'. Give its value.")
            if isinstance(factor, Categories):
                point[factor.name] = _code(factor, given[factor.name])
                continue
            point[factor.name] = finite(f"values, '{factor.name}'", given[factor.name])
            if not factor.values.min() <= point[factor.name] <= factor.values.max():
                notes.append(f"'{factor.name}' is outside the data, so this law extrapolates.")
        x = found.terms_at({name: np.array([value]) for name, value in point.items()})[:, 0]
        level, beta = float(x @ found.estimate[:-1]), self.beta
        # The slopes of ln beta, of ln eta = origin − level / beta, and of gamma.
        slopes = np.array([[*0 * x, 1], [*-x, level / beta], [*0 * x, 0]]) / beta
        eta = eta_from(found.origin - level / beta, beta)
        return WeibullFit(
            Weibull(beta, eta, reference_km=reference_km, time_unit=time_unit),
            "mle",
            self.faults,
            self.suspensions,
            slopes @ found.covariance @ slopes.T,
            log_likelihood=self.log_likelihood,
            notes=tuple(notes),
        )


def fit_weibull_effects(
    ages: ArrayLike,
    failed: ArrayLike | None,
    factors: Mapping[str, Any],
    *,
    counts: ArrayLike | None = None,
    entry_ages: ArrayLike | None = None,
    upper_ages: ArrayLike | None = None,
    baselines: Mapping[str, Any] | None = None,
    confidence: float = CONFIDENCE,
) -> WeibullEffects:
    """Fit a Weibull law whose fault rate each factor multiplies. Lives are as in `fit_weibull`.

    Args:
        factors: Columns by name, as a dict or a DataFrame. Text makes categories.
        baselines: By factor, the category to compare the others with. Left out, it is the one with
            most failures. A column of numbers that is named here holds categories.

    Raises:
        NoEstimateError: Factors are collinear, or an effect has no finite estimate.
    """
    lives = check_lives(ages, failed, counts, entry_ages, upper_ages)
    return effects_of(lives, factors, baselines or {}, confidence)


def effects_of(
    lives: Lives, factors: Mapping[str, Any], baselines: Mapping[str, Any], confidence: float
) -> WeibullEffects:
    level = confidence_level(confidence)
    if not lives.faults:
        raise NoEstimateError("There are no failures, so no effect can be measured. Add data.")
    with np.errstate(all="ignore"):
        found = regress(lives, check_factors(factors, baselines, lives.sizes * lives.failed))
    effects = [each for factor in found.factors for each in _effects(found, factor, lives, level)]
    for index, effect in enumerate(effects):
        if effect.factor in found.entangled and not effect.note:
            others = listed([name for name in found.entangled if name != effect.factor])
            effects[index] = replace(effect, note=f"Nearly collinear with {others}.")
    notes = lives.notes
    if lives.faults < _FAULTS_A_RATIO * len(found.terms):
        notes = (
            f"There are under {_FAULTS_A_RATIO} failures to a ratio: limits are rough.",
            *notes,
        )
    counted = lives.faults, lives.suspensions
    beta = float(found.estimate[-1])
    return WeibullEffects(tuple(effects), beta, *counted, found.log_likelihood, notes, found)


def _effects(
    found: Regression, factor: Numbers | Categories, lives: Lives, confidence: float
) -> list[Effect]:
    def measured(code: int | None, category: str | None, faults: int) -> Effect:
        ln_ratio, error = found.ln_ratio(factor.name, code)
        if abs(ln_ratio) > MAX_EXPONENT:
            raise NoEstimateError(
                f"One whole unit of '{factor.name}' has too great an effect to state. "
                "Give the column in a smaller unit."
            )
        margin = -NormalDist().inv_cdf((1 - confidence) / 2) * error
        ends = [ln_ratio, ln_ratio - margin, ln_ratio + margin]
        ratio, lower, upper = (math.exp(e) if e <= MAX_EXPONENT else math.inf for e in ends)
        p_value = math.erfc(abs(ln_ratio) / error / math.sqrt(2))
        return Effect(factor.name, category, ratio, lower, upper, p_value, faults)

    if isinstance(factor, Numbers):
        return [measured(None, None, lives.faults)]
    effects = []
    for code, (name, faults) in enumerate(zip(factor.names, map(int, factor.faults), strict=True)):
        if not code:
            effects.append(Effect(factor.name, name, 1.0, None, None, None, faults, "Baseline."))
        elif faults:
            effects.append(measured(code, name, faults))
        else:
            # As for a Poisson count of 0, against the faults due at the baseline's rate.
            due = found.faults_due(factor.name, code)
            upper = -math.log((1 - confidence) / 2) / due if due else math.inf
            note = f"'{name}' has no failures, where the baseline's rate would give {due:.2g}."
            note += " Only the upper limit means anything."
            effects.append(Effect(factor.name, name, 0.0, 0.0, upper, None, 0, note))
    return effects


def _code(factor: Categories, value: Any) -> int:
    keys = [key(name) for name in factor.names]
    if key(value) not in keys:
        raise CablerelError(
            f"values: '{shown(value)}' is not a category of '{factor.name}'. "
            f"Use {listed(factor.names, 'or')}."
        )
    code = keys.index(key(value))
    if not factor.faults[code]:
        raise NoEstimateError(
            f"'{factor.names[code]}' of '{factor.name}' has no failures, so it has no law. "
            "Fit its rows alone, with a fixed beta (Weibayes)."
        )
    return code
