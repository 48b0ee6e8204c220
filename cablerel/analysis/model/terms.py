"""The terms of a rate, and the place of each among the regression's parameters."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from cablerel.analysis.model.sample import Sample
from cablerel.basics.arguments import Floats, Ints
from cablerel.fitting.rates.regression import Rows
from cablerel.register.days import new_year


@dataclass(frozen=True)
class Step:
    """A factor on the assets of a family that were laid before a year."""

    family: int
    year: int


@dataclass(frozen=True)
class Driver:
    """A factor for each of a column's `levels`; with none, a slope on its number."""

    column: int
    levels: int
    spread: float  # of the prior on each coefficient


@dataclass(frozen=True)
class Early:
    """A second curve of a family, for its early failures."""

    family: int


Term: TypeAlias = Step | Driver | Early


@dataclass(frozen=True)
class Terms:
    """A family is a stratum; or, with a `split` column, one of its levels within a stratum.

    The parameters are each family's level, each family's slope, and then those of each term.
    """

    strata: int
    split: int | None = None
    levels: int = 1  # of the split, with one for the assets that have none
    terms: tuple[Term, ...] = ()

    @property
    def families(self) -> int:
        return self.strata * self.levels

    @cached_property
    def places(self) -> dict[Term, slice]:
        places, start = {}, 2 * self.families
        for term in self.terms:
            width = max(term.levels, 1) if isinstance(term, Driver) else 1 + isinstance(term, Early)
            places[term] = slice(start, start := start + width)
        return places

    @property
    def count(self) -> int:
        return max((place.stop for place in self.places.values()), default=2 * self.families)

    @cached_property
    def curves(self) -> Ints:
        """[wear or early, level or slope, family]: the parameter, or -1 with no early curve."""
        curves = np.full((2, 2, self.families), -1)
        curves[0] = np.arange(2 * self.families).reshape(2, -1)
        for term, place in self.places.items():
            if isinstance(term, Early):
                curves[1, :, term.family] = place.start, place.start + 1
        return curves

    @property
    def factor_terms(self) -> list[Step | Driver]:
        return [term for term in self.terms if not isinstance(term, Early)]

    def family_of(self, sample: Sample, asset: Ints) -> Ints:
        level = None if self.split is None else sample.columns[self.split].level
        return sample.assets.stratum[asset] * self.levels + (
            0 if level is None else level[asset] + 1
        )

    def factors(self, sample: Sample, asset: Ints, laid: Floats) -> Rows:
        """The steps and drivers of these assets."""
        family = self.family_of(sample, asset)
        factors = self.factor_terms
        parameters = np.empty((len(asset), len(factors)), dtype=np.int64, order="F")
        values = np.empty(parameters.shape, order="F")
        for index, term in enumerate(factors):
            parameters[:, index] = self.places[term].start
            if isinstance(term, Step):
                values[:, index] = (family == term.family) & (laid < new_year(term.year))
            elif term.levels and (level := sample.columns[term.column].level) is not None:
                parameters[:, index] += level[asset].clip(0)
                values[:, index] = level[asset] >= 0
            elif (number := sample.columns[term.column].number) is not None:
                values[:, index] = number[asset]
        return Rows(parameters, values)

    def rows(self, sample: Sample, asset: Ints, laid: Floats) -> tuple[Ints, Ints, Rows]:
        """A row for each curve of each asset, after that asset's position and its family."""
        family, factors = self.family_of(sample, asset), self.factors(sample, asset, laid)
        curve, of = np.nonzero((self.curves[:, 0] >= 0)[:, family])
        own = self.curves[curve, :, family[of]]
        values = np.column_stack([np.ones(len(of)), np.zeros(len(of)), factors.values[of]])
        return of, family[of], Rows(np.column_stack([own, factors.parameters[of]]), values)
