"""Failures on Weibull paper: Johnson's ranks, the line through them, and its band."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, confidence_level
from cablerel.basics.errors import CablerelError, NoEstimateError
from cablerel.basics.limits import refuse_above
from cablerel.basics.units import CONFIDENCE
from cablerel.fitting.lives.data import Lives, check_lives
from cablerel.fitting.power_law import eta_from, no_estimate
from cablerel.models.life_model import LifeModel

_MAX_RANKED = 100_000


@dataclass(frozen=True)
class Points:
    """One point a failure, in order of age: x = ln t and y = ln(−ln(1 − F))."""

    ages: Floats
    reverse_ranks: Floats
    adjusted_ranks: Floats
    probabilities: Floats
    x: Floats
    y: Floats


@dataclass(frozen=True)
class Line:
    """A Weibull law through the points. `covariance` is of (ln beta, ln eta)."""

    beta: float
    eta: float
    r_squared: float | None
    adjusted_r_squared: float | None
    covariance: Floats


@dataclass(frozen=True, eq=False)
class WeibullPlot:
    """The points, and at each the line of y on x with its band. Too few points give None."""

    ages: Floats
    adjusted_ranks: Floats
    probabilities: Floats
    x: Floats
    y: Floats
    y_line: Floats | None
    y_lower: Floats | None
    y_upper: Floats | None
    notes: tuple[str, ...]

    def y_model(self, model: LifeModel) -> Floats:
        """Where `model` lies on the same paper, at the points' ages."""
        with np.errstate(divide="ignore"):
            return np.log(model.cumulative_hazard(self.ages))


def rank_failures(lives: Lives) -> Points:
    """AR_i = (RR · AR_(i−1) + n + 1) / (RR + 1), and Benard's F = (AR − 0.3) / (n + 0.4)."""
    if lives.entry_ages is not None or lives.upper_ages is not None:
        raise CablerelError(
            "Ranks need every item watched from new, and exact ages at failure. "
            "With entry_ages or upper_ages, use the method mle."
        )
    if not lives.faults:
        raise NoEstimateError(
            "There are no failures to rank. Use the method mle with a fixed beta (Weibayes)."
        )
    cure = "Use the method mle, and check it against Kaplan-Meier."
    refuse_above(_MAX_RANKED, lives.faults, "The number of failures to rank", cure)
    order = np.lexsort((~lives.failed, lives.ages))  # failures before suspensions, at ties
    sizes, failed = lives.sizes[order], lives.failed[order]
    remaining = np.cumsum(sizes[::-1])[::-1]
    total = remaining[0]
    repeats = sizes[failed].astype(np.int64)
    within_row = np.arange(repeats.sum()) - np.repeat(np.cumsum(repeats) - repeats, repeats)
    reverse = np.repeat(remaining[failed], repeats) - within_row
    # Each failure shrinks n + 1 − AR by the factor RR / (RR + 1).
    adjusted = (total + 1) * -np.expm1(-np.cumsum(np.log1p(1 / reverse)))
    probabilities = (adjusted - 0.3) / (total + 0.4)
    ages = np.repeat(lives.ages[order][failed], repeats)
    y = np.log(-np.log1p(-probabilities))
    return Points(ages, reverse, adjusted, probabilities, np.log(ages), y)


def fit_line(points: Points, method: str, beta: float | None = None) -> Line:
    """Least squares of y on x ("rry") or of x on y ("rrx"); with `beta`, of the level alone."""
    x, y = points.x - points.x.mean(), points.y - points.y.mean()
    sxx, sxy, syy = float((x * x).sum()), float((x * y).sum()), float((y * y).sum())
    r_squared = adjusted = None
    if beta is None:
        if points.x[-1] - points.x[0] < 1e-12:
            raise no_estimate("A line needs failures at two ages, and these are all at one")
        r_squared = min(sxy * sxy / (sxx * syy), 1.0)
        adjusted = 1 - (1 - r_squared) * (len(x) - 1) / (len(x) - 2) if len(x) > 2 else None
        slope, on_ln_beta = sxy / sxx if method == "rry" else syy / sxy, -y / syy
    else:
        slope, on_ln_beta = beta, np.zeros(len(y))
    ln_eta = float(points.x.mean()) - float(points.y.mean()) / slope
    on_ln_eta = (1 / len(y) + points.y.mean() * on_ln_beta) / slope
    covariance = _order_covariance(points.reverse_ranks, np.array([on_ln_beta, on_ln_eta]))
    return Line(slope, eta_from(ln_eta, slope), r_squared, adjusted, covariance)


def _order_covariance(at_risk: Floats, weights: Floats) -> Floats:
    """The covariance of weighted sums of ln H at the ordered failures.

    H rises from one failure to the next by an independent exponential step of mean 1 / at_risk.
    So the points move together, and the usual errors of a regression would be far too small.
    """
    from scipy.special import polygamma

    heights = np.cumsum(1 / at_risk)
    by_step = np.cumsum((weights / heights)[:, ::-1], axis=1)[:, ::-1] / at_risk
    # To first order the k-th failure's ln H has variance 1 / k. Its true one is trigamma(k).
    ranks = np.arange(1.0, len(at_risk) + 1)
    excess = -np.diff(polygamma(1, ranks) - 1 / ranks, append=0.0)
    so_far = np.cumsum(weights, axis=1)
    return by_step @ by_step.T + (so_far * excess) @ so_far.T


def plot_lives(lives: Lives, confidence: float) -> WeibullPlot:
    """The band is Tang et al.'s eq. 15 and 16: ŷ ± t · S_E · √(1/n + (x − x̄)² / SXX)."""
    from scipy.special import stdtrit

    level = confidence_level(confidence)
    points = rank_failures(lives)
    x, count = points.x, len(points.x)
    line = lower = upper = None
    if x[-1] - x[0] >= 1e-12:
        line = points.y.mean() + fit_line(points, "rry").beta * (x - x.mean())
    if line is not None and count > 2:
        error = math.sqrt(((points.y - line) ** 2).sum() / (count - 2))
        leverage = 1 / count + (x - x.mean()) ** 2 / ((x - x.mean()) ** 2).sum()
        half_width = stdtrit(count - 2, (1 + level) / 2) * error * np.sqrt(leverage)
        lower, upper = line - half_width, line + half_width
    too_few = ("A line needs failures at two ages, and its band needs three failures.",)
    notes = lives.notes + (too_few if lower is None else ())
    positions = points.ages, points.adjusted_ranks, points.probabilities, x, points.y
    return WeibullPlot(*positions, line, lower, upper, notes)


def weibull_plot(
    ages: ArrayLike,
    failed: ArrayLike | None = None,
    *,
    counts: ArrayLike | None = None,
    confidence: float = CONFIDENCE,
) -> WeibullPlot:
    """The points of a Weibull probability plot, with the regression of y on x and its band."""
    return plot_lives(check_lives(ages, failed, counts), confidence)
