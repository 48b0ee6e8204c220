"""ln S and ln f of each law, with their derivatives, for many sets of parameters at once.

Every part of a law has a location μ and a spread σ on a scale x, which is ln t or t itself, and is
a standard law in z = (x − μ) / σ. A Weibull part has μ = ln eta and σ = 1 / beta. A set of
parameters is a row (μ₁, ln σ₁), with (μ₂, ln σ₂) for a second part and logit w₁ for a mixture.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from cablerel.basics.arguments import Floats

_HIGHEST_Z = 200.0  # of a Weibull part, so that the square of exp(z) is still a float

Curve: TypeAlias = tuple[Floats, Floats, Floats]  # a function of z, and its two derivatives


@dataclass(frozen=True)
class Term:
    """A value for each set and each x, with its slope by each parameter on a middle axis.

    `bend` gives the second derivatives of a weighted sum over x, which is all that a fit needs.
    """

    value: Floats
    slope: Floats
    bend: Callable[[Floats], Floats]

    def __add__(self, other: "Term") -> "Term":
        return Term(
            self.value + other.value,
            self.slope + other.slope,
            lambda weights: self.bend(weights) + other.bend(weights),
        )

    def __neg__(self) -> "Term":
        return Term(-self.value, -self.slope, lambda weights: self.bend(-weights))

    def complement(self) -> "Term":
        """ln(1 − exp(value))."""
        first = -1 / np.expm1(np.minimum(-self.value, _HIGHEST_Z))
        return Term(
            np.log(-np.expm1(self.value)),
            first[:, None] * self.slope,
            lambda w: self.bend(w * first) + _squares(self.slope, w * first * (1 - first)),
        )


def _either(one: Term, other: Term) -> Term:
    """ln(exp(one) + exp(other))."""
    odds = np.exp(-np.abs(one.value - other.value))
    major, leads = 1 / (1 + odds), one.value > other.value
    first, second = np.where(leads, major, odds * major), np.where(leads, odds * major, major)
    return Term(
        np.maximum(one.value, other.value) + np.log1p(odds),
        first[:, None] * one.slope + second[:, None] * other.slope,
        lambda w: (
            one.bend(w * first)
            + other.bend(w * second)
            + _squares(one.slope - other.slope, w * first * second)
        ),
    )


def _squares(slope: Floats, weights: Floats) -> Floats:
    return (slope * weights[:, None]) @ slope.transpose(0, 2, 1)


def _standard(weibull: bool, quantity: str, z: Floats) -> Curve:
    if weibull:
        if quantity == "hazard":
            return z, np.ones(z.shape), np.zeros(z.shape)
        ln_survival = -np.exp(np.minimum(z, _HIGHEST_Z))
        if quantity == "density":
            return z + ln_survival, 1 + ln_survival, ln_survival
        return ln_survival, ln_survival, ln_survival
    ln_density = -0.5 * (z * z + math.log(2 * math.pi))
    if quantity == "density":
        return ln_density, -z, np.full(z.shape, -1.0)
    from scipy.special import log_ndtr

    ln_survival = log_ndtr(-z)
    hazard = np.exp(ln_density - ln_survival)
    return ln_survival, -hazard, hazard * (z - hazard)


@dataclass(frozen=True)
class Form:
    """A law's parts, and how they are joined."""

    part: Literal["weibull", "lognormal", "normal"]
    joined: Literal["", "mixed", "competing"] = ""

    @property
    def size(self) -> int:
        """The number of parameters."""
        return {"": 2, "competing": 4, "mixed": 5}[self.joined]

    def ln_survival(self, sets: Floats, x: Floats) -> Term:
        if not self.joined:
            return self._part(sets, x, "survival", 0)
        one, other = self.both(sets, x, "survival")
        return _either(one, other) if self.joined == "mixed" else one + other

    def ln_density(self, sets: Floats, x: Floats) -> Term:
        if not self.joined:
            return self._part(sets, x, "density", 0)
        either = _either(*self.causes(sets, x))
        return either if self.joined == "mixed" else either + self.ln_survival(sets, x)

    def causes(self, sets: Floats, x: Floats) -> tuple[Term, Term]:
        """Two terms whose difference is the log of the odds that a failure is the first part's."""
        return self.both(sets, x, "density" if self.joined == "mixed" else "hazard")

    def both(self, sets: Floats, x: Floats, quantity: str) -> tuple[Term, Term]:
        return self._part(sets, x, quantity, 0), self._part(sets, x, quantity, 1)

    def _part(self, sets: Floats, x: Floats, quantity: str, part: int) -> Term:
        """One part's ln S, ln f or ln h, with ln of its weight in a mixture."""
        i, j = 2 * part, 2 * part + 1
        steepness = np.exp(-sets[:, j])
        z = (x - sets[:, i, None]) * steepness[:, None]
        value, first, second = _standard(self.part == "weibull", quantity, z)
        slope = np.zeros((len(sets), self.size, len(x)))
        slope[:, i], slope[:, j] = first * -steepness[:, None], -z * first
        if quantity != "survival":
            value = value - sets[:, j, None]
            slope[:, j] -= 1
        sign, ln_weight = 1 - 2 * part, np.zeros(len(sets))
        if self.joined == "mixed":
            ln_weight = -np.logaddexp(0, -sign * sets[:, 4])
            value = value + ln_weight[:, None]
            slope[:, 4] = -sign * np.expm1(ln_weight)[:, None]

        def bend(weights: Floats) -> Floats:
            found = np.zeros((len(sets), self.size, self.size))
            cross = (first + z * second) * weights
            found[:, i, i] = (second * weights).sum(1) * steepness**2
            found[:, i, j] = found[:, j, i] = cross.sum(1) * steepness
            found[:, j, j] = (cross * z).sum(1)
            if self.joined == "mixed":
                found[:, 4, 4] = weights.sum(1) * np.exp(ln_weight) * np.expm1(ln_weight)
            return found

        return Term(value, slope, bend)
