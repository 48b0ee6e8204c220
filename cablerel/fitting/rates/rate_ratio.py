"""Two groups' rates compared."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from cablerel.basics.arguments import column, confidence_level, positive
from cablerel.basics.errors import NoEstimateError
from cablerel.basics.units import CONFIDENCE
from cablerel.fitting.rates.plain import fault_counts


@dataclass(frozen=True)
class RateRatio:
    """Group a's rate over group b's. `p_value` is two-sided, against equal rates."""

    ratio: float
    lower: float
    upper: float
    p_value: float


def rate_ratio(
    faults_a: ArrayLike,
    exposure_a: ArrayLike,
    faults_b: ArrayLike,
    exposure_b: ArrayLike,
    confidence: float = CONFIDENCE,
) -> RateRatio:
    """The ratio of two rates, with exact limits. Lists are summed.

    Given the total, a's count is binomial with odds ratio · exposure_a / exposure_b, so the limits
    are Clopper and Pearson's on that share.
    """
    from scipy.special import betainc

    a, lived_a = group_totals("a", faults_a, exposure_a)
    b, lived_b = group_totals("b", faults_b, exposure_b)
    tail = (1 - confidence_level(confidence)) / 2
    scale = lived_b / lived_a
    lower = _lowest_odds(a, b, tail) * scale
    if b == 0:
        bound = f" Its lower limit is {lower:.3g}. Swap the groups to see it in full." if a else ""
        raise NoEstimateError(f"faults_b is 0, so the ratio has no finite value.{bound}")
    if not (inverse := _lowest_odds(b, a, tail)):
        raise NoEstimateError(f"faults_b is {b:g}, too few to put a limit on. Add more years.")
    at_least = betainc(a, b + 1, 1 / (1 + scale)) if a else 1.0
    at_most = betainc(b, a + 1, scale / (1 + scale))
    p_value = min(1.0, 2 * float(min(at_least, at_most)))
    return RateRatio(a / b * scale, lower, scale / inverse, p_value)


def group_totals(group: str, faults: ArrayLike, exposure: ArrayLike) -> tuple[float, float]:
    count = fault_counts(f"faults_{group}", faults).sum()
    name = f"exposure_{group}"
    return float(count), positive(name, column(name, exposure).sum())


def _lowest_odds(count: float, others: float, tail: float) -> float:
    from scipy.special import betaincinv

    share = float(betaincinv(count, others + 1, tail)) if count else 0.0
    return share / (1 - share)
