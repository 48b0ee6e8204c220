"""Faults and exposure by age, checked once."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import (
    Flags,
    Floats,
    Ints,
    column,
    not_negative,
    positive,
    refuse_rows,
)
from cablerel.basics.errors import CablerelError
from cablerel.basics.grouping import sum_by
from cablerel.fitting.rates.plain import faults_and_exposure
from cablerel.models.life_model import LifeModel


@dataclass(frozen=True)
class AgeBins:
    """One bin for each distinct age that has exposure, youngest first."""

    ages: Floats  # the middles
    faults: Floats
    exposure: Floats
    rows: Ints  # the caller's first row of each bin, from 1
    width: float  # 0 takes the hazard at the middle, in place of its mean over the bin

    @property
    def starts(self) -> Floats:
        return np.maximum(self.ages - self.width / 2, 0.0)

    @property
    def ends(self) -> Floats:
        return self.ages + self.width / 2

    @property
    def rates(self) -> Floats:
        return self.faults / self.exposure

    def rates_of(self, model: LifeModel) -> Floats:
        """The model's rate in each bin. Not finite in a bin that reaches past the end of life."""
        if not self.width:
            return model.hazard(self.ages)
        with np.errstate(invalid="ignore"):
            rise = model.cumulative_hazard(self.ends) - model.cumulative_hazard(self.starts)
        return rise / self.width

    def per(self, reference_km: float | None) -> Self:
        """The bins with exposure counted in a model's own lengths; as they are, for a joint."""
        return replace(self, exposure=self.exposure / (reference_km or 1.0))

    def where(self, kept: Flags) -> Self:
        columns = ("ages", "faults", "exposure", "rows")
        return replace(self, **{name: getattr(self, name)[kept] for name in columns})

    def between(self, from_age: float | None, to_age: float | None) -> Self:
        first = 0.0 if from_age is None else not_negative("from_age", from_age)
        last = np.inf if to_age is None else not_negative("to_age", to_age)
        kept = (self.ages >= first) & (self.ages <= last)
        if not kept.any():
            raise CablerelError(
                "No bin lies between from_age and to_age. Choose them within the ages, which run "
                f"from {self.ages[0]:g} to {self.ages[-1]:g}."
            )
        return self.where(kept)


def age_bins(
    ages: ArrayLike,
    faults: ArrayLike,
    exposure: ArrayLike,
    placed_share: float = 1.0,
    bin_width: float | None = None,
) -> AgeBins:
    """Check the columns, and add up the rows of each age."""
    middles = column("ages", ages)
    counts, lived = faults_and_exposure(faults, exposure, placed_share, len(middles))
    width = 0.0 if bin_width is None else positive("bin_width", bin_width)
    too_young = f"is not the middle of a bin {width:g} wide. Give {width / 2:g} for the first bin."
    refuse_rows("ages", (lived > 0) & (middles < width / 2 * (1 - 1e-9)), middles, too_young)
    if not lived.any():
        raise CablerelError("exposure is 0 in every row. Give the km·years or joint·years lived.")
    distinct, first_rows, bin_of = np.unique(middles, return_index=True, return_inverse=True)
    faults_in, exposure_in = sum_by(bin_of, counts), sum_by(bin_of, lived)
    return AgeBins(distinct, faults_in, exposure_in, first_rows + 1, width).where(exposure_in > 0)
