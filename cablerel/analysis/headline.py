"""The forecast that a report leads with: the methods, weighed by their record on earlier years."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax, xlogy

from cablerel.analysis.asset_forecast import Forecast
from cablerel.basics.arguments import Floats

AGE_MODEL, CROW_AMSAA, RECENT = "age model", "Crow-AMSAA", "recent years"
HEADLINE = "headline"
METHODS = (AGE_MODEL, CROW_AMSAA, RECENT, HEADLINE)
JUDGED_YEARS = 10  # of each earlier forecast

_PRIOR = {AGE_MODEL: 4.0, CROW_AMSAA: 1.0, RECENT: 1.0}
_TEMPER = 1.0
_LEAST_WEIGHT = 0.1
_LEAST_SWING = 0.03**2


@dataclass(frozen=True)
class Attempt:
    """The methods' forecasts from the first `fitted` years of the record, and what followed."""

    fitted: int
    observed: Floats
    forecasts: Mapping[str, Forecast]


@dataclass(frozen=True)
class Headline:
    forecast: Forecast
    weights: Mapping[str, float]  # of the methods that have any, the greatest first
    judged_years: int  # on which the weights rest
    doubt: float  # the relative variance of its total that lies in the choice of method


def choose_headline(
    forecasts: Mapping[str, Forecast],
    earlier: Sequence[Attempt],
    counts: Floats,
    confidence: float,
    ages_known: bool,
) -> Headline:
    """`counts` are those of the whole years so far. No later year of an attempt is looked at."""
    methods = list(forecasts)
    losses, years = _losses(methods, earlier, counts)
    prior = np.array([_PRIOR[each] if ages_known else 1.0 for each in methods])
    if not years:  # with no record to go by, the method that assumes least of a short one
        prior = np.array(
            [each == (AGE_MODEL if AGE_MODEL in methods else RECENT) for each in methods]
        )
    scatter = max(losses.min() / max(years, 1), 1.0)
    belief = prior * softmax(-losses / (2 * scatter * _TEMPER))
    weights = np.where(belief >= _LEAST_WEIGHT * belief.sum(), belief, 0.0)
    weights /= weights.sum()
    means = np.array([forecasts[each].expected for each in methods])
    mean = weights @ means
    between = (means - mean).T * weights @ (means - mean)
    within = sum(w * forecasts[each].covariance for w, each in zip(weights, methods, strict=True))
    forecast = Forecast.of(forecasts[methods[0]].years, mean, within + between, confidence)
    used = {
        methods[i]: float(weights[i]) for i in np.argsort(-weights, kind="stable") if weights[i]
    }
    return Headline(forecast, used, years, float(between.sum() / max(mean.sum(), 1e-9) ** 2))


def _losses(methods: list[str], earlier: Sequence[Attempt], counts: Floats) -> tuple[Floats, int]:
    """Each method's deviance, in which every year counts once however often it was forecast; and
    the number of those years."""
    swing = _swing(counts)
    totals, times = np.zeros((len(methods), len(counts))), np.zeros(len(counts))
    for attempt in earlier:
        reach = min(len(counts) - attempt.fitted, JUDGED_YEARS, len(attempt.observed))
        if reach <= 0:
            continue
        seen, years = attempt.observed[:reach], slice(attempt.fitted, attempt.fitted + reach)
        for index, method in enumerate(methods):
            # Where a method gave no answer, a planner would have gone by the recent years.
            due = attempt.forecasts.get(method, attempt.forecasts[RECENT]).expected[:reach] + 0.1
            wider = np.log((1 + swing * seen) / (1 + swing * due))
            totals[index, years] += 2 * (xlogy(seen, seen / due) - (seen + 1 / swing) * wider)
        times[years] += 1
    return (totals / times.clip(1)).sum(axis=1), int(np.count_nonzero(times))


def _swing(counts: Floats) -> float:
    """From the steps between years, which a trend hardly touches."""
    means = (counts[1:] + counts[:-1]) / 2 + 0.1
    excess = (np.diff(counts) ** 2 / 2 - means) / means**2
    return max(float(np.average(excess, weights=means)) if len(means) else 0.0, _LEAST_SWING)
