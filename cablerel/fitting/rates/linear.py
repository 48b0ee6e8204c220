"""The constant and the linear law, fitted to rates by age."""

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.fitting.rates.age_bins import AgeBins
from cablerel.fitting.rates.estimate import Estimate, best_scale
from cablerel.fitting.scatter import Limits, Scatter, poisson_kernel
from cablerel.models.laws import LinearHazard

_STEPS = (1.0, 10.0, 1e3, 1e6)


def fit_constant(bins: AgeBins, method: str) -> Estimate:
    """Faults over exposure, which is also the weighted regression."""
    level = np.ones(len(bins.ages))
    return Estimate(LinearHazard(best_scale(bins, level, method), 0.0), 1, {"intercept": level})


def fit_linear(bins: AgeBins, method: str) -> Estimate:
    """A straight line, with neither part negative."""
    ages = bins.ages
    both = {"intercept": np.ones(len(ages)), "slope": ages}
    intercept, slope = _likeliest_line(bins) if method == "mle" else _weighted_line(bins)
    weights = bins.exposure
    if slope <= 0:
        note = "The rates do not rise with age, and this law cannot fall: slope is held at 0."
        return Estimate(fit_constant(bins, method).model, 2, both, weights=weights, note=note)
    if intercept > 0:
        return Estimate(LinearHazard(intercept, slope), 2, both, weights=weights)
    note = "A free line would start below 0, so it is fitted through the origin"
    if method == "mle":
        return Estimate(LinearHazard(0.0, slope), 2, note=f"{note}.")
    model = LinearHazard(0.0, float(bins.rates @ ages / (ages @ ages)))
    unweighted, note = both["intercept"], f"{note}, unweighted, as Sikora and Gono do."
    return Estimate(model, 2, {"slope": ages}, weights=unweighted, note=note)


def _weighted_line(bins: AgeBins) -> tuple[float, float]:
    middle = np.average(bins.ages, weights=bins.exposure)
    slope = best_scale(bins, bins.ages - middle, "regression")
    intercept = float(bins.faults.sum() / bins.exposure.sum() - slope * middle)
    return intercept, slope


def _likeliest_line(bins: AgeBins) -> tuple[float, float]:
    """The line passes the mean rate at the mean age. Only the slope's share of it is open."""
    from scipy.optimize import brentq

    middle = float(np.average(bins.ages, weights=bins.exposure))
    leaning = bins.ages / middle - 1

    def score(share: float) -> float:
        return float(bins.faults @ (leaning / (1 + share * leaning)))

    nearly_all = 1 - 1e-12  # at 1, a bin of age 0 has no rate to divide by
    if score(0.0) <= 0:
        share = 0.0
    else:
        share = 1.0 if score(nearly_all) >= 0 else brentq(score, 0.0, nearly_all, xtol=1e-15)
    rate = float(bins.faults.sum() / bins.exposure.sum())
    return rate * (1 - share), rate * share / middle


def likelihood_limits(
    line: LinearHazard, bins: AgeBins, spread: Scatter, confidence: float
) -> dict[str, Limits]:
    """Profile-likelihood limits. Wald's cover too seldom where a part of the line is near 0."""
    level, rising = bins.exposure, bins.exposure * bins.ages
    peak = poisson_kernel(bins.faults, line.intercept * level + line.slope * rising)
    floor = peak - spread.widening * spread.reach(confidence) ** 2 / 2
    return {
        "intercept": _profile_limits(line.intercept, bins.faults, level, rising, floor),
        "slope": _profile_limits(line.slope, bins.faults, rising, level, floor),
    }


def _profile_limits(
    best: float, faults: Floats, own: Floats, other: Floats, floor: float
) -> Limits:
    """Where the likelihood falls to `floor`, for expected faults of value · own + free · other."""
    from scipy.optimize import brentq, minimize_scalar

    # Each part is measured by the share of all faults that it expects.
    unit = float(faults.sum() / own.sum())
    own, other = own * unit, other * (faults.sum() / other.sum())

    def height(share: float) -> float:
        def depth(free: float) -> float:
            return floor - poisson_kernel(faults, share * own + free * other)

        search = minimize_scalar(depth, bounds=(0, 1), method="bounded", options={"xatol": 1e-12})
        return max(-min(search.fun, depth(0.0), depth(1.0)), -1e300)

    middle = best / unit
    beyond = next((middle + step for step in _STEPS if height(middle + step) < 0), None)
    if beyond is None or not height(middle) > 0:
        return None, None
    lower = 0.0 if height(0.0) >= 0 else brentq(height, 0.0, middle, disp=False)
    return lower * unit, brentq(height, middle, beyond, disp=False) * unit
