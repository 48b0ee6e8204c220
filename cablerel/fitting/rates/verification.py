"""Sikora's verification: the faults that a law expects, against those recorded."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import not_negative
from cablerel.basics.errors import CablerelError, RowError
from cablerel.fitting.rates.age_bins import AgeBins, age_bins
from cablerel.models.life_model import LifeModel


@dataclass(frozen=True)
class VerifiedPart:
    """One range of ages. The ages are the middles of its first and last bin."""

    part: str
    from_age: float
    to_age: float
    observed: float
    expected: float

    @property
    def relative_difference(self) -> float | None:
        """expected / observed − 1, as in the paper. None with nothing observed."""
        return self.expected / self.observed - 1 if self.observed else None

    @property
    def p_value(self) -> float:
        """Twice the Poisson chance of a count this far out on its side."""
        from scipy.special import gammainc, gammaincc

        at_least = gammainc(self.observed, self.expected) if self.observed else 1.0
        return min(1.0, 2 * float(min(at_least, gammaincc(self.observed + 1, self.expected))))


def observed_expected(
    model: LifeModel,
    ages: ArrayLike,
    faults: ArrayLike,
    exposure: ArrayLike,
    split_age: float | None = None,
    placed_share: float = 1.0,
    bin_width: float | None = None,
) -> list[VerifiedPart]:
    """All ages, those up to `split_age`, and the rest. By default the age range is halved."""
    bins = age_bins(ages, faults, exposure, placed_share, bin_width).per(model.reference_km)
    if (endless := ~np.isfinite(bins.rates_of(model))).any():
        raise RowError(
            "ages",
            int(bins.rows[endless][0]),
            f"{bins.ages[endless][0]:g} is an age at which this law's rate is infinite. Give the "
            "middles of bins that lie inside its life.",
        )
    first, last = float(bins.ages[0]), float(bins.ages[-1])
    if first == last:
        raise CablerelError("ages holds one age with exposure. Give two or more, to halve them.")
    split = (first + last) / 2 if split_age is None else not_negative("split_age", split_age)
    younger = bins.ages <= split * (1 + 1e-12)
    if younger.all() or not younger.any():
        raise CablerelError(
            f"split_age is {split:g}, which leaves one part empty. Give an age from {first:g} to "
            f"below {last:g}."
        )
    parts = {"all": bins, "younger": bins.where(younger), "older": bins.where(~younger)}
    return [_verified(name, part, model) for name, part in parts.items()]


def _verified(name: str, bins: AgeBins, model: LifeModel) -> VerifiedPart:
    with np.errstate(over="ignore"):
        expected = float(bins.rates_of(model) @ bins.exposure)
    first, last = float(bins.ages[0]), float(bins.ages[-1])
    return VerifiedPart(name, first, last, float(bins.faults.sum()), expected)
