"""The forecast that a report leads with: the methods, weighed by their record on earlier years.

Each method's weight is its prior odds times the likelihood of its past errors.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from cablerel.analysis.asset_forecast import Forecast
from cablerel.basics.arguments import Floats
from cablerel.fitting.rates.swing import swing_between_neighbours

AGE_MODEL, TREND, LEVEL = CANDIDATES = ("age model", "recent trend", "steady level")
CROW_AMSAA, RECENT, HEADLINE = "Crow-AMSAA", "recent years", "headline"
JUDGED_YEARS = 5  # of each earlier forecast

# The age model has the evidence of every asset behind it, so only a plain failure unseats it.
# That evidence is bent where many faults are on assets that are gone, and it then starts level.
_AGE_ODDS, _MANY_GONE = 50.0, 0.1
_LEAST_WEIGHT = 0.1
_LEAST_SWING = 0.03**2
_LEAST_WANDER = 0.03**2  # a year: no count is known to stay quite on its level or its trend


@dataclass(frozen=True)
class Attempt:
    """The methods' forecasts from the first `fitted` years of the record, and what followed."""

    fitted: int
    observed: Floats
    forecasts: Mapping[str, Forecast]

    def judged(self, method: str, known_years: int) -> tuple[Floats, Floats, Floats]:
        """Its first years that are known: the faults, those expected, and their covariance."""
        reach = max(min(known_years - self.fitted, JUDGED_YEARS, len(self.observed)), 0)
        own = self.forecasts.get(method, self.forecasts[LEVEL])
        return self.observed[:reach], own.expected[:reach], own.covariance[:reach, :reach]


@dataclass(frozen=True)
class Headline:
    forecast: Forecast
    weights: Mapping[str, float]  # of the methods that have any, the greatest first
    judged_years: int  # on which the weights rest
    doubt: float  # the relative variance of its total that the age model's own limits lack


def choose_headline(
    forecasts: Mapping[str, Forecast],
    earlier: Sequence[Attempt],
    counts: Floats,
    gone: float,
    confidence: float,
) -> Headline:
    """`counts` are those of the whole years so far; no later year of an attempt is looked at.
    `gone` is the share of the recorded faults that tell the age model nothing."""
    methods = [each for each in CANDIDATES if each in forecasts]
    losses, years = _losses(methods, earlier, counts)
    odds = _AGE_ODDS ** max(1 - gone / _MANY_GONE, 0.0)
    prior = np.array([odds if each == AGE_MODEL else 1.0 for each in methods])
    if not years:  # with no record to go by, no trend is extended
        prior = 1.0 * (np.array(methods) == (AGE_MODEL if AGE_MODEL in methods else LEVEL))
    belief = prior * softmax(-losses / (2 * max(losses.min() / max(years, 1), 1.0)))
    weights = np.where(belief >= _LEAST_WEIGHT * belief.sum(), belief, 0.0)
    weights /= weights.sum()
    means = np.array([forecasts[each].expected for each in methods])
    mean = weights @ means
    within = np.tensordot(weights, [forecasts[each].covariance for each in methods], 1)
    beyond = (means - mean).T * weights @ (means - mean)
    for weight, method in zip(weights, methods, strict=True):
        if method != AGE_MODEL:
            beyond += weight * _shortfall(method, earlier, len(counts), forecasts[method])
    forecast = Forecast.of(forecasts[LEVEL].years, mean, within + beyond, confidence)
    order = [each for each in np.argsort(-weights, kind="stable").tolist() if weights[each]]
    used = {methods[each]: float(weights[each]) for each in order}
    return Headline(forecast, used, years, float(beyond.sum() / max(mean.sum(), 1e-9) ** 2))


def _losses(methods: list[str], earlier: Sequence[Attempt], counts: Floats) -> tuple[Floats, int]:
    """Each method's squared errors, in units of a year's own scatter; and the number of years.

    A year counts once, however often it was forecast. Among its forecasts, those from a longer
    record count for more, since they are more like today's.
    """
    swing = max(swing_between_neighbours(counts), _LEAST_SWING)
    totals, weights = np.zeros((len(methods), len(counts))), np.zeros(len(counts))
    for attempt in earlier:
        for index, method in enumerate(methods):
            seen, due, _ = attempt.judged(method, len(counts))
            years, variance = attempt.fitted + np.arange(len(seen)), swing + 2 / (seen + due + 1)
            totals[index, years] += (
                attempt.fitted**2 * np.log((seen + 0.5) / (due + 0.5)) ** 2 / variance
            )
        weights[years] += attempt.fitted**2
    return (totals / weights.clip(1)).sum(axis=1), int(np.count_nonzero(weights))


def _shortfall(method: str, earlier: Sequence[Attempt], known_years: int, now: Forecast) -> Floats:
    """The covariance that a count's own limits lack, to judge by its misses so far: that of a
    level which wanders from year to year."""
    excess, room = 0.0, 1.0
    for attempt in earlier:
        seen, due, covariance = attempt.judged(method, known_years)
        if due.any():
            miss = np.log((seen.sum() + 0.5) / (due.sum() + 0.5))
            excess += attempt.fitted**2 * (miss**2 - covariance.sum() / due.sum() ** 2)
            room += attempt.fitted**2 * _wander(len(seen)).mean()
    pace = max(excess / room, _LEAST_WANDER)
    return pace * _wander(len(now.years)) * np.outer(now.expected, now.expected)


def _wander(years: int) -> Floats:
    steps = np.arange(1.0, years + 1)
    return np.minimum.outer(steps, steps)
