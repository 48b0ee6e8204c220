"""The power law a · t^b, which is Weibull's, fitted to rates by age by each method."""

import math
import statistics

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.basics.errors import NoEstimateError, RowError
from cablerel.fitting.power_counts import (
    LEAST_BETA,
    MOST_BETA,
    fit_power_counts,
    mean_power,
    no_power_law,
)
from cablerel.fitting.rates.age_bins import AgeBins
from cablerel.fitting.rates.estimate import Estimate, best_scale
from cablerel.models.laws import Weibull

_SCAN_POINTS = 200


def fit_power(bins: AgeBins, method: str) -> Estimate:
    """a · t^b, as the Weibull law with beta = b + 1."""
    aged = bins.where(bins.ages > 0)
    newborn = len(aged.ages) < len(bins.ages)
    if newborn and (bins.faults[0] or len(aged.ages) < 2):
        raise _age_zero(bins)
    note, weights = "", None
    if method == "mle":
        power = fit_power_counts(aged.starts, aged.ends, aged.faults, aged.exposure)
        beta, log_lambda = power.beta, power.log_lambda
    elif method == "regression":
        beta, log_lambda = _power_of_rates(aged)
        weights = bins.exposure
    else:
        beta, log_lambda = _power_of_logs(bins.where(bins.faults > 0))
        if empty := int((bins.faults == 0).sum()):
            note = (
                f"Bins with no faults have no logarithm: {empty} left out, which overstates the "
                "rate and allows no limits. The method mle uses them."
            )
    if newborn and beta <= 1:
        raise _age_zero(bins)
    if not abs(log_eta := -log_lambda / beta) < 700:
        raise no_power_law(falling=beta < 1)
    model = Weibull(beta, math.exp(log_eta))
    if note:
        return Estimate(model, 2, note=note)
    rates = bins.rates_of(model)
    if method == "log_regression":
        weights = 1 / rates**2
    slopes = np.append([0.0] * newborn, mean_power(aged.starts, aged.ends, beta)[1])
    gradients = {"beta": beta * (slopes - log_eta) * rates, "eta": -beta * rates}
    return Estimate(model, 2, gradients, True, weights)


def _age_zero(bins: AgeBins) -> RowError:
    return RowError(
        "ages",
        int(bins.rows[0]),
        "0 is an age at which a power law's rate is 0 or infinite. Give the middle of each bin: "
        "0.5 for the first year, 1.5 for the second.",
    )


def _power_of_rates(bins: AgeBins) -> tuple[float, float]:
    """Least squares on the rates themselves, weighted by exposure. The sum of squares can have
    several minima in beta, so a scan finds the lowest and its derivative's root settles it."""
    from scipy.optimize import brentq

    def residuals(log_beta: float) -> tuple[Floats, Floats, float]:
        logs, slopes = mean_power(bins.starts, bins.ends, math.exp(log_beta))
        shape = np.exp(logs - logs.max())
        scale = best_scale(bins, shape, "regression")
        log_lambda = math.log(scale) - logs.max() if scale else -math.inf
        return bins.rates - scale * shape, shape * (slopes - slopes[-1]), log_lambda

    def descent(log_beta: float) -> float:
        left, gradient, _ = residuals(log_beta)
        return float(bins.exposure @ (left * gradient))

    scan = np.linspace(math.log(LEAST_BETA), math.log(MOST_BETA), _SCAN_POINTS)
    squares = np.array([bins.exposure @ residuals(log_beta)[0] ** 2 for log_beta in scan])
    best = int(np.argmin(squares))
    at_an_end = min(squares[0], squares[-1]) <= squares[best] * (1 + 1e-12)
    if at_an_end or not descent(scan[best - 1]) > 0 > descent(scan[best + 1]):
        raise NoEstimateError(
            "The youngest or the oldest bin's rate outweighs all the others, so the regression "
            "has no estimate of beta. Use the method mle, or wider bins."
        )
    log_beta = brentq(descent, scan[best - 1], scan[best + 1], xtol=1e-14)
    return math.exp(log_beta), residuals(log_beta)[2]


def _power_of_logs(bins: AgeBins) -> tuple[float, float]:
    """The plain regression of ln rate on ln age."""
    log_ages = np.log(bins.ages)
    if log_ages[0] == log_ages[-1]:
        raise NoEstimateError(
            "A regression of logarithms needs faults at two ages or more. Use the method mle."
        )
    line = statistics.linear_regression(log_ages.tolist(), np.log(bins.rates).tolist())
    if (beta := line.slope + 1) < LEAST_BETA:
        raise no_power_law(falling=True)
    return beta, line.intercept - math.log(beta)
