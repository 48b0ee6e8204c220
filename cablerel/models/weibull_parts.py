"""Laws made of several Weibull laws: parts of a population, or modes that act on every item."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from cablerel.basics.arguments import Floats, column, refuse_rows
from cablerel.models.laws import mix_weights, one_a_part
from cablerel.models.life_model import LifeModel


@dataclass(frozen=True)
class _WeibullParts(LifeModel):
    betas: Sequence[float]
    etas: Sequence[float]

    def __post_init__(self) -> None:
        super().__post_init__()
        betas = one_a_part("betas", self.betas)
        for name, values in (("betas", betas), ("etas", column("etas", self.etas, len(betas)))):
            refuse_rows(name, values == 0, values, "is too low. Give more than 0.")
            self._keep(name, tuple(values.tolist()))

    def _cumulative_hazards(self, ages: Floats) -> Floats:
        """Each part's H, along a last axis."""
        return (np.asarray(ages)[..., None] / np.array(self.etas)) ** np.array(self.betas)

    def _hazards(self, ages: Floats) -> Floats:
        betas, etas = np.array(self.betas), np.array(self.etas)
        return betas / etas * (np.asarray(ages)[..., None] / etas) ** (betas - 1)

    def _stretched(self, factor: float) -> Self:
        return replace(self, etas=[eta * factor for eta in self.etas])


@dataclass(frozen=True)
class CompetingWeibull(_WeibullParts):
    """H(t) = Σ (t / eta)^beta: every mode acts on every item, and the first to strike ends it."""

    def _law_cumulative_hazard(self, ages: Floats) -> Floats:
        return self._cumulative_hazards(ages).sum(axis=-1)

    def _law_hazard(self, ages: Floats) -> Floats:
        return self._hazards(ages).sum(axis=-1)

    def _multiplied(self, factor: float) -> Self:
        with np.errstate(all="ignore"):
            return replace(self, etas=np.array(self.etas) * factor ** (-1 / np.array(self.betas)))


@dataclass(frozen=True)
class WeibullMix(_WeibullParts):
    """S(t) = Σ weight · exp(−(t / eta)^beta): each item is of one part. No weights: equal ones."""

    weights: Sequence[float] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        self._keep("weights", tuple(mix_weights(self.weights, len(self.betas)).tolist()))

    def _law_cumulative_hazard(self, ages: Floats) -> Floats:
        rises, weights = self._cumulative_hazards(ages), np.array(self.weights) / sum(self.weights)
        failed = -np.expm1(-rises) @ weights
        # Each form keeps its digits in one tail only.
        late = -np.logaddexp.reduce(np.log(weights) - rises, axis=-1)
        return np.where(failed < 0.5, -np.log1p(-failed), late)

    def _law_hazard(self, ages: Floats) -> Floats:
        ln_left = np.log(self.weights) - self._cumulative_hazards(ages)
        left = np.exp(ln_left - ln_left.max(axis=-1, keepdims=True))
        return np.where(left == 0, 0.0, left * self._hazards(ages)).sum(-1) / left.sum(-1)
