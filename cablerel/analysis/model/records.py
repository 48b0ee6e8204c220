"""What each section's own faults, and each feeder's, say beyond the rest of the model.

Each has a hidden factor, gamma-distributed with mean 1 and variance θ. With n faults where the
model expects e, its record factor is (1 + θ·n) / (1 + θ·e).
"""

from dataclasses import dataclass

import numpy as np

from cablerel.analysis.model.rate import Rate
from cablerel.analysis.model.sample import Sample
from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.fitting.rates.frailty import frailty_variance, multipliers
from cablerel.register.faults import INTERNAL
from cablerel.register.window import Window


@dataclass(frozen=True)
class Records:
    """By asset, but for the two variances."""

    faults: Floats  # internal ones that are known to be its own
    expected: Floats  # of those, by the model
    shared: Floats  # its likely part of the faults that are known only by feeder or trench
    factor: Floats
    feeder_shape: Floats  # of the gamma law of its feeder's factor; infinite if it has none
    frailty: float
    feeder_frailty: float


def own_records(sample: Sample, cables: Rate | None, window: Window) -> Records:
    faults, count = sample.faults, len(sample.assets)
    counted = ((faults.stream == INTERNAL) | faults.moved) & (faults.day < window.stop)
    named = np.where(faults.moved, faults.section, faults.asset)[counted & sample.is_own]
    own = np.bincount(named[named >= 0], minlength=count).astype(float)
    no_feeder = np.full(count, np.inf)
    if cables is None:
        return Records(own, np.zeros(count), np.zeros(count), np.ones(count), no_feeder, 0.0, 0.0)
    spells = cables.of(sample.watched)
    due = sum_by(spells.asset, cables.within(sample, spells, window), count).clip(0)
    family, seen = cables.terms.family_of(sample, np.arange(count)), due > 0

    def like(amounts: Floats, model: Floats, groups: Ints) -> Floats:
        """`model`, scaled to the total of `amounts` in each group."""
        top, bottom = (sum_by(groups, each * sample.weight * seen) for each in (amounts, model))
        return model * np.divide(top, bottom, np.zeros(len(top)), where=bottom > 0)[groups]

    expected, stratum = like(own, due, sample.assets.stratum), sample.assets.stratum
    frailty = frailty_variance(own, expected, sample.weight)
    shared = _shared(sample, cables, counted)
    on_feeder = (sample.feeder >= 0) & cables.strata[stratum]
    # A section's part of the faults in its trench counts as its own.
    near = (own + shared * ~on_feeder) * seen
    factor = multipliers(near, like(near, due, stratum), frailty)
    feeder_frailty, shape = 0.0, no_feeder
    if on_feeder.any():
        feeder = (sample.feeder + 1) * on_feeder
        due_there = like(shared, due * factor, on_feeder.astype(np.int64))
        n, e = (sum_by(feeder, each * on_feeder * sample.weight) for each in (shared, due_there))
        feeder_frailty = frailty_variance(np.round(n), e)
        factor *= multipliers(n, e, feeder_frailty)[feeder]
        if feeder_frailty:
            shape = np.where(on_feeder, 1 / feeder_frailty + n[feeder], np.inf)
    # The records move faults between a family's sections, and leave its total as it was.
    top, bottom = (sum_by(family, each * sample.weight) for each in (due, due * factor))
    factor *= np.divide(top, bottom, np.ones(len(top)), where=bottom > 0)[family]
    return Records(own, expected, shared, factor, shape, frailty, feeder_frailty)


def _shared(sample: Sample, cables: Rate, counted: Flags) -> Floats:
    faults, count = sample.faults, len(sample.assets)
    chosen = counted & (faults.pool >= 0) & cables.strata[faults.stratum]
    if not chosen.any():
        return np.zeros(count)
    if (sample.weight != 1).any():  # a sample holds a fault where it holds its likely asset
        return np.bincount(faults.asset[chosen], minlength=count).astype(float)
    fault, asset, size = sample.pairs_of(chosen)
    rates = cables.at(sample, asset, faults.day[fault]) * size / sample.assets.size[asset]
    return sum_by(asset, rates / sum_by(fault, rates)[fault], count)
