"""Fault rates, with the exact limits of a Poisson count."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, amounts, column, confidence_level, refuse_rows, share
from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import MAX_COUNT
from cablerel.basics.units import CONFIDENCE, RATE_BASE


@dataclass(frozen=True)
class Rates:
    """Rates and their limits, per 100 units of exposure. NaN in a row with no exposure."""

    rate: Floats
    lower: Floats
    upper: Floats


def fault_rates(
    faults: ArrayLike,
    exposure: ArrayLike,
    confidence: float = CONFIDENCE,
    placed_share: float = 1.0,
) -> Rates:
    """The rate of each row, per 100 units of exposure, with exact limits.

    `placed_share` is the share of all faults that these counts hold. The rates are raised for the
    rest, and the limits still come from the real counts.
    """
    counts, lived = faults_and_exposure(faults, exposure, placed_share)
    hundreds = np.where(lived > 0, lived / RATE_BASE, np.nan)
    lower, upper = rate_limits(counts, 1.0, confidence)
    with np.errstate(all="ignore"):
        return Rates(counts / hundreds, lower / hundreds, upper / hundreds)


def fault_counts(name: str, values: ArrayLike, rows: int | None = None) -> Floats:
    """A column of counts. Fractions pass, since a share of faults may have been moved."""
    counts = column(name, values, rows)
    refuse_rows(name, counts > MAX_COUNT, counts, "is too many faults. Correct the row.")
    return counts


def faults_and_exposure(
    faults: ArrayLike, exposure: ArrayLike, placed_share: float = 1.0, rows: int | None = None
) -> tuple[Floats, Floats]:
    """Checked columns, with the exposure cut to the share of it that the faults speak for."""
    counts = fault_counts("faults", faults, rows)
    lived = column("exposure", exposure, len(counts))
    orphans = (lived == 0) & (counts > 0)
    refuse_rows("exposure", orphans, lived, "cannot have had faults. Correct one of the two.")
    if not share("placed_share", placed_share):
        raise CablerelError("placed_share is 0. Give the share of faults with an age, as 0.93.")
    return counts, lived * float(placed_share)


def rate_limits(
    faults: ArrayLike, exposure: ArrayLike, confidence: float = CONFIDENCE
) -> tuple[Floats, Floats]:
    """Two-sided limits per unit of exposure: χ²(α/2, 2n) / 2E and χ²(1 − α/2, 2n + 2) / 2E."""
    from scipy.special import gammainccinv, gammaincinv

    counts, lived = amounts("faults", faults), amounts("exposure", exposure)
    refuse_rows("exposure", lived == 0, lived, "gives no rate. Give more than 0.")
    tail = (1 - confidence_level(confidence)) / 2
    lower = np.where(counts > 0, gammaincinv(counts, tail), 0.0)
    return lower / lived, gammainccinv(counts + 1, tail) / lived
