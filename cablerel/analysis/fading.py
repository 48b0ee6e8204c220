"""How fast a section's bad record fades, from the lags between its faults.

Let the hidden factors have variance v, and correlation exp(−u / τ) over u years. Pairs of faults on
one section, u years apart, are then more common than age alone explains by

    1 + v · exp(−u / τ)

A record that never fades has τ = ∞.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from cablerel.analysis.section_faults import SectionFaults
from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.fitting.rates.frailty import multipliers
from cablerel.register.faults import INTERNAL
from cablerel.register.history import AssetHistory
from cablerel.register.window import Window

ASSUMED_FADE_YEARS = 5.0
_YEARS = np.append(np.geomspace(1, 200, 60), np.inf)
_VARIANCES = np.append(0, np.geomspace(0.01, 100, 200))
_RULED_OUT = 1.353  # the loss of log-likelihood of a one-sided test at 5%


@dataclass(frozen=True)
class Fading:
    """`years` is the estimate of τ, where the register shows that records fade. `cautious_years`
    is the least that it does not rule out; or the assumed one, where it cannot tell."""

    years: float | None
    cautious_years: float
    assumed: bool
    record: Floats  # by asset: its record factor as the forecast starts, for `cautious_years`

    @property
    def matters(self) -> bool:
        """Whether past faults count in this register at all."""
        return bool(np.any(self.record > 1 + 1e-9))


def own_faults(history: AssetHistory) -> tuple[Ints, Floats]:
    """The section and the day of each internal fault that names its cable."""
    faults = history.faults
    section = np.where(faults.moved, faults.section, faults.asset)
    own = (section >= 0) & (faults.pool < 0) & ((faults.stream == INTERNAL) | faults.moved)
    own &= ~history.is_joint[history.assets.stratum[section]]
    return section[own], faults.day[own]


def find_fading(faults: SectionFaults, window: Window) -> Fading:
    history = faults.history
    section, day = own_faults(history)
    expected = faults.past_expected * ~history.is_joint[history.assets.stratum]
    if not faults.frailty or not len(section) or not expected.any():
        return Fading(None, ASSUMED_FADE_YEARS, True, faults.records.factor)
    expected *= len(section) / expected.sum()
    edges = window.edges()
    periods = len(edges) - 1
    period = np.searchsorted(edges[1:-1], day, "right")
    first = np.searchsorted(edges[1:-1], np.nan_to_num(history.assets.laid, nan=-np.inf), "right")
    # When a section's faults would fall by chance: as all do, from the year it was laid.
    held = sum_by(first, expected, periods)
    timing = _timing(np.bincount(period, minlength=periods), held)
    weight = 1 / (1 + faults.frailty * expected)  # or a few long sections would decide
    by_chance = np.array([np.correlate(row, row, "full")[periods - 1 :] for row in timing])
    by_chance = sum_by(first, weight * expected**2, periods) @ by_chance
    fits = _likelihoods(*_pairs(section, period, weight, periods), by_chance)
    possible = _YEARS[fits >= fits.max() - _RULED_OUT]
    estimate = float(_YEARS[fits.argmax()]) if np.isfinite(possible[-1]) else None
    assumed = estimate is None and possible[0] < ASSUMED_FADE_YEARS
    years = ASSUMED_FADE_YEARS if assumed else float(possible[0])

    # Seen over the whole window, factors that fade look less varied than they are.
    both_ways = by_chance * np.where(np.arange(periods), 2, 1)
    variance = faults.frailty / np.average(np.exp(-np.arange(periods) / years), weights=both_ways)
    failed, place = np.unique(section, return_inverse=True)
    counts = np.bincount(period * len(failed) + place, minlength=periods * len(failed))
    counts = counts.reshape(periods, -1)
    due = (expected[failed] * shares[first[failed]] for shares in timing.T)
    lasts = np.exp(-np.diff(edges) / DAYS_PER_YEAR / years)
    now = _factors_now(zip(counts, due, lasts, strict=True), variance)
    # Only a section's own part of its factor is worked out anew: its feeder's is left to fade.
    record = faults.records.factor.copy()
    record[failed] *= now / multipliers(
        counts.sum(axis=0, dtype=float), expected[failed], faults.frailty
    )
    return Fading(estimate, years, bool(assumed), record)


def _factors_now(periods: Iterable[tuple[Ints, Floats, float]], variance: float) -> Floats:
    """Follows the mean and the spread of the hidden factors through each period's faults, the
    faults that were due, and the chance that a factor outlasts it and is not drawn anew."""
    mean, spread = np.ones(1), np.full(1, variance)
    for counts, due, lasts in periods:
        rate = mean / spread + due  # of a gamma distribution
        mean = (mean**2 / spread + counts) / rate
        spread = lasts * mean / rate + (1 - lasts) * (variance + lasts * (mean - 1) ** 2)
        mean = 1 + lasts * (mean - 1)
    return mean


def _timing(counts: Ints, held: Floats) -> Floats:
    """By the period in which a section starts: the share of its faults in each period. `held` are
    the faults expected of the sections that start in each."""
    started, pace = np.triu(np.ones((len(held), len(held)))), counts + 1e-9
    for _ in range(20):  # proportional fitting: the shares must give the periods' counts
        timing = started * pace / (started @ pace)[:, None]
        pace = pace * (counts + 1e-9) / (held @ timing + 1e-9)
    return timing


def _pairs(section: Ints, period: Ints, weight: Floats, periods: int) -> tuple[Floats, float]:
    """The weighted pairs by lag in calendar years, and the share of them that is independent."""
    cells, counts = np.unique(section * periods + period, return_counts=True)
    section, period = np.divmod(cells, periods)
    pairs = np.zeros(periods)
    for step in range(1, periods):
        one = np.flatnonzero(section[step:] == section[:-step])
        amounts = counts[one] * counts[one + step] * weight[section[one]]
        pairs += sum_by(period[one + step] - period[one], amounts, periods)
    independent = np.sum(section[1:] == section[:-1])  # a section with n faults has n - 1 gaps
    return pairs, independent / max(pairs.sum(), 1e-300)


def _likelihoods(pairs: Floats, independent: float, by_chance: Floats) -> Floats:
    """For each of `_YEARS`: the log-likelihood of the pairs as Poisson counts, at the best v.

    Lag 0 is left out: a repair that fails within months would pass for very fast fading.
    """
    lags = np.arange(1, len(pairs))
    excess = _VARIANCES[:, None, None] * np.exp(-lags / _YEARS[:, None])
    fits = np.log1p(excess) @ pairs[1:] - excess @ by_chance[1:]
    return independent * fits.max(axis=0)
