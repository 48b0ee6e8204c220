"""A life model is a cumulative hazard H(t). All else here follows from it."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, amounts, positive, refuse_rows
from cablerel.basics.errors import CablerelError, NoEstimateError
from cablerel.basics.units import time_unit_name, years_per

_HALVINGS = 64


@dataclass(frozen=True, kw_only=True)
class LifeModel(ABC):
    """H(t) = hazard_factor · H_law(min(t, boundary_age)).

    With `reference_km` the model is of that length of cable; without, of one joint.
    """

    reference_km: float | None = None
    hazard_factor: float = 1.0
    boundary_age: float | None = None
    time_unit: str | None = None

    def __post_init__(self) -> None:
        self._keep("hazard_factor", positive("hazard_factor", self.hazard_factor))
        for name in ("reference_km", "boundary_age"):
            if getattr(self, name) is not None:
                self._keep(name, positive(name, getattr(self, name)))
        if self.time_unit is not None:
            self._keep("time_unit", time_unit_name(self.time_unit))

    def _keep(self, name: str, value: Any) -> None:
        object.__setattr__(self, name, value)

    @abstractmethod
    def _law_cumulative_hazard(self, ages: Floats) -> Floats: ...

    @abstractmethod
    def _law_hazard(self, ages: Floats) -> Floats: ...

    @abstractmethod
    def _stretched(self, factor: float) -> Self:
        """The law with H(t / factor)."""

    def _multiplied(self, factor: float) -> Self:
        """The law with factor · H(t). A law that can says so in its own parameters."""
        return replace(self, hazard_factor=self.hazard_factor * factor)

    def _law_inverse(self, targets: Floats) -> Floats:
        """The ages at which H_law reaches `targets`, by bisection of the age's logarithm."""
        low, high = np.full(targets.shape, -700.0), np.full(targets.shape, 700.0)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            short = self._law_cumulative_hazard(np.exp(middle)) < targets
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return np.where(targets > 0, np.exp(high), 0.0)

    @property
    def component(self) -> str:
        """Either "cable" or "joint"."""
        return "joint" if self.reference_km is None else "cable"

    def cumulative_hazard(self, ages: ArrayLike) -> Floats:
        """H(t): for a cable, the faults expected up to each age. Infinite once life has ended."""
        t = amounts("ages", ages)
        if self.boundary_age is not None:
            t = np.minimum(t, self.boundary_age)
        with np.errstate(all="ignore"):
            return self.hazard_factor * self._law_cumulative_hazard(t)

    def hazard(self, ages: ArrayLike) -> Floats:
        """h(t): the fault rate at each age, per unit of time."""
        t = amounts("ages", ages)
        with np.errstate(all="ignore"):
            rate = self.hazard_factor * self._law_hazard(t)
        return rate if self.boundary_age is None else np.where(t > self.boundary_age, 0.0, rate)

    def survival(self, ages: ArrayLike) -> Floats:
        """exp(−H): the chance of no fault up to each age."""
        return np.exp(-self.cumulative_hazard(ages))

    def cdf(self, ages: ArrayLike) -> Floats:
        """1 − exp(−H): the chance of a fault by each age."""
        return -np.expm1(-self.cumulative_hazard(ages))

    def density(self, ages: ArrayLike) -> Floats:
        """h · exp(−H): the density of the age at the first fault."""
        survival = self.survival(ages)
        with np.errstate(invalid="ignore"):
            return np.where(survival > 0, self.hazard(ages) * survival, 0.0)

    def quantile(self, probabilities: ArrayLike) -> Floats:
        """The ages by which these shares have failed. Infinite for a share never reached."""
        p = amounts("probabilities", probabilities)
        refuse_rows("probabilities", p >= 1, p, "is not below 1. Give 10% as 0.1.")
        return self._age_at(-np.log1p(-p))

    def _age_at(self, cumulative_hazards: Floats) -> Floats:
        """The inverse of H, which reaches far beyond where 1 − F underflows."""
        with np.errstate(all="ignore"):
            ages = self._law_inverse(cumulative_hazards / self.hazard_factor)
        if self.boundary_age is None:
            return ages
        reached = cumulative_hazards <= self.cumulative_hazard(self.boundary_age) * (1 + 1e-12)
        return np.where(reached, np.minimum(ages, self.boundary_age), np.inf)

    def mean(self) -> float:
        """The mean age at the first fault."""
        return self._finite_moments()[0]

    def deviation(self) -> float:
        """The standard deviation of the age at the first fault."""
        return self._finite_moments()[1]

    def _finite_moments(self) -> tuple[float, float]:
        if self.boundary_age is not None:
            raise NoEstimateError(
                "A law with a boundary age has no mean life: what outlives the boundary never "
                "fails. Use the model without its boundary age."
            )
        with np.errstate(all="ignore"):
            mean, deviation = self._moments()
        if not (math.isfinite(mean) and math.isfinite(deviation)):
            raise NoEstimateError("This law's mean life is too large to state. Check its values.")
        return mean, deviation

    def _moments(self) -> tuple[float, float]:
        """Mean and deviation from ∫S and ∫2tS, in panels that are short in H and in age."""
        edges = self._age_at(np.concatenate([[0.0], np.geomspace(1e-14, 600.0, 430)]))
        edges = np.union1d(edges, np.linspace(0.0, self._age_at(np.array(10.0)), 400))
        nodes, weights = np.polynomial.legendre.leggauss(16)
        half = np.diff(edges)[:, None] / 2
        ages = edges[:-1, None] + half * (nodes + 1)
        if not np.isfinite(ages).all():
            return math.inf, math.inf
        mass = self.survival(ages) * half * weights
        mean = mass.sum()
        return float(mean), float(np.sqrt(max(2 * (ages * mass).sum() - mean**2, 0.0)))

    def adjust(
        self,
        length_km: float | None = None,
        life_factor: float | None = None,
        boundary_age: float | None = None,
    ) -> Self:
        """The model for another length, with a life `life_factor` times as long, or with no
        faults past `boundary_age` (an age on the new, longer scale)."""
        model = self
        if length_km is not None:
            length = positive("length_km", length_km)
            ratio = length / cable_length(self, "length_km")
            model = replace(model._multiplied(positive("length_km", ratio)), reference_km=length)
        if life_factor is not None:
            factor = positive("life_factor", life_factor)
            boundary = model.boundary_age and model.boundary_age * factor
            model = replace(model._stretched(factor), boundary_age=boundary)
        if boundary_age is not None:
            model = replace(model, boundary_age=boundary_age)
        return model


def cable_length(model: LifeModel, wanted_by: str) -> float:
    """The length that a cable's model refers to. A joint's model is refused."""
    if model.reference_km is None:
        raise CablerelError(
            f"{wanted_by} needs a cable's model, and this one is a joint's. "
            "Give the model a reference_km: the length that it refers to."
        )
    return model.reference_km


def require_joint(model: LifeModel, wanted_by: str) -> None:
    if model.reference_km is not None:
        raise CablerelError(
            f"{wanted_by} needs a joint's model, and this one is for {model.reference_km:g} km "
            "of cable. Give a model with no reference_km."
        )


def in_years(model: LifeModel) -> LifeModel:
    """The model with ages in years. One that states no unit is taken to be in years."""
    if model.time_unit in (None, "years"):
        return model
    return replace(model.adjust(life_factor=years_per(model.time_unit)), time_unit="years")
