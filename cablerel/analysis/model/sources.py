"""The faults that a model expects of some assets in each coming year, source by source."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cablerel.analysis.model.rate import Rate
from cablerel.analysis.model.records import Records
from cablerel.analysis.model.register_model import RegisterModel
from cablerel.analysis.model.repair_joints import progeny, unseen_load
from cablerel.analysis.model.sample import Sample
from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.register.exposure import Spells
from cablerel.register.faults import STREAMS

REPAIRS = len(STREAMS)  # one more stream: the faults of repair joints
SETTLED_AGE = 10.0  # early failures are over by then


@dataclass(frozen=True)
class Source:
    """Each entry brings `load · patterns[kind]` faults by year to its asset."""

    stream: int
    asset: Ints
    kind: Ints
    load: Floats
    patterns: Floats
    rate: Rate | None = None  # that it comes from directly

    @classmethod
    def none(cls, span: int) -> "Source":
        empty = np.zeros(0, dtype=np.int64)
        return cls(REPAIRS, empty, empty, np.zeros(0), np.zeros((1, span)))

    def by_year(self, asset_weights: Floats) -> Floats:
        loads = self.load * asset_weights[self.asset]
        return sum_by(self.kind, loads, len(self.patterns)) @ self.patterns

    def by_asset(self, year_weights: Floats, assets: int) -> Floats:
        return sum_by(self.asset, self.load * (self.patterns @ year_weights)[self.kind], assets)


@dataclass(frozen=True)
class Case:
    """Departures from the model as it was fitted."""

    younger_by: float = 0.0  # years taken off every cable's age
    fade_years: float = np.inf  # in which a record factor's distance from 1 shrinks by e
    capped: bool = False  # no rate rises past the ages seen


def own_sources(
    model: RegisterModel, sample: Sample, record: Floats, spells: Spells, start: int, span: int,
    case: Case = Case(),  # noqa: B008
) -> list[Source]:  # fmt: skip
    """Those of the assets themselves, from the day `start`."""
    sources = []
    for rate in model.of_cables + model.of_joints:
        own = rate.of(spells)
        months = np.round((start - own.laid) * (12 / DAYS_PER_YEAR)).astype(np.int64)
        kind, family, age = _kinds(rate.terms.family_of(sample, own.asset), months)
        load = own.size * rate.factor(sample, own.asset, own.laid)
        if rate is model.joints:
            patterns = _renewed(rate, family, age, span)
        else:
            age = np.minimum(age, (age - case.younger_by).clip(0))
            patterns = ageing(rate, family, age, span, rate.oldest[family], case.capped)
        source = Source(rate.stream, own.asset, kind, load, patterns, rate)
        if rate is not model.cables:
            sources.append(source)
        elif np.isinf(case.fade_years):
            sources.append(replace(source, load=load * record[own.asset]))
        else:
            fading = patterns * np.exp(-(np.arange(span) + 0.5) / case.fade_years)
            sources += [
                source,
                replace(source, load=load * (record[own.asset] - 1), patterns=fading),
            ]
    return sources


def repair_sources(
    model: RegisterModel, sample: Sample, records: Records, own: list[Source], assets: Ints,
    start: int, span: int, case: Case = Case(),  # noqa: B008
) -> list[Source]:  # fmt: skip
    """The joints of these assets' past repairs, and of those that their `own` faults will bring."""
    if model.repairs is None:
        return []
    follows = repair_progeny(model, span, case.capped).T
    sources = []
    for source in own:
        # A listed joint that fails is renewed by its own law, so its repair adds only one.
        one = model.repairs.listed and source.rate is model.joints
        patterns = source.patterns @ follows / (1 + one)
        sources.append(replace(source, stream=REPAIRS, patterns=patterns, rate=None))
    for source in (
        () if model.repairs.listed else _past(model, sample, records, assets, start, span)
    ):
        patterns = source.patterns
        if case.capped:
            patterns = np.minimum(patterns, patterns[:, [min(round(model.window.years), span - 1)]])
        sources.append(replace(source, patterns=patterns + patterns @ follows))
    return sources


def repair_progeny(model: RegisterModel, span: int, capped: bool = False) -> Floats:
    repairs, seen = model.repairs, np.array(model.window.years)
    if repairs is None:
        return np.zeros((span, span))

    def held(years: Floats) -> Floats:
        steady = repairs.failed(seen) + repairs.density(seen) * (years - seen)
        return np.where(
            years > seen, np.minimum(steady, repairs.failed(years)), repairs.failed(years)
        )

    return progeny(held if capped else repairs.failed, span)


def _past(
    model: RegisterModel, sample: Sample, records: Records, assets: Ints, start: int, span: int
) -> Iterator[Source]:
    repairs, faults, steps = model.repairs, sample.faults, np.arange(span + 1)
    assert repairs is not None
    cables = assets[~sample.is_joint[sample.assets.stratum[assets]]]
    chosen = np.zeros(len(sample.assets), dtype=bool)
    chosen[cables] = True
    rows = np.flatnonzero(chosen[faults.section])
    rows = rows[
        (sample.is_own & sample.leaves_joints)[rows] & (faults.day[rows] < model.window.stop)
    ]
    months = np.round((start - faults.day[rows]) * (12 / DAYS_PER_YEAR)).astype(np.int64)
    kind, _, age = _kinds(months * 0, months)
    patterns = np.diff(repairs.failed(age[:, None] + steps))
    yield Source(REPAIRS, faults.section[rows], kind, np.ones(len(rows)), patterns)
    signs = sum_by(
        np.searchsorted(cables, faults.section[rows]), sample.is_joint_fault[rows], len(cables)
    )
    for unseen, counts in zip(repairs.unseen, repairs.unseen_repairs(), strict=True):
        if counts.any():
            load = unseen_load(sample, model.of_cables, records, cables, unseen.window)
            load = (load / unseen.total + repairs.pull * signs) / (1 + repairs.pull * repairs.signs)
            ages = (start - unseen.days[:, None]) / DAYS_PER_YEAR + steps
            pattern = counts @ np.diff(repairs.failed(ages))
            yield Source(REPAIRS, cables, 0 * cables, load, pattern[None])


def _kinds(family: Ints, months: Ints) -> tuple[Ints, Ints, Floats]:
    """Each entry's kind; and each kind's family, and age in years."""
    youngest, width = months.min(initial=0), np.ptp(np.append(months, 0)) + 1
    cells = family * width + (months - youngest)
    held = np.bincount(cells) > 0
    kinds = np.flatnonzero(held)
    return (np.cumsum(held) - 1)[cells], kinds // width, (kinds % width + youngest) / 12


def ageing(
    rate: Rate, family: Ints, age: Floats, span: int, last_age: Floats, capped: bool = False
) -> Floats:
    """The faults of one km, by kind and year. Past `last_age` a rate does not fall."""
    ages, last = age[:, None] + np.arange(span + 1), np.maximum(last_age, SETTLED_AGE)[:, None]
    faults = np.diff(rate.cumulative(family[:, None], ages))
    held = rate.hazard(family[:, None], last)
    return np.where(ages[:, :-1] >= last, held if capped else np.maximum(faults, held), faults)


def _renewed(rate: Rate, family: Ints, age: Floats, span: int) -> Floats:
    """The faults of one joint, which is replaced when it fails."""
    hazards = rate.cumulative(family[:, None], age[:, None] + np.arange(span + 1))
    faults = np.diff(-np.expm1(hazards[:, :1] - hazards))

    def fails(each: Ints, years: Floats) -> Floats:
        return -np.expm1(-rate.cumulative(each, years))

    for each in np.unique(family):
        faults[family == each] += faults[family == each] @ progeny(partial(fails, each), span).T
    return faults
