"""Each term of the model as a ratio of fault rates, with limits; and what was tried in vain."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from scipy.special import ndtri

from cablerel.analysis.fitted_register import FittedRegister
from cablerel.analysis.model.column_kinds import Kind
from cablerel.analysis.model.columns import Column
from cablerel.analysis.model.rate import Rate
from cablerel.analysis.model.repair_joints import REFERENCE_YEARS, RepairJoints
from cablerel.analysis.model.search import FAULTS_FOR_A_TERM
from cablerel.analysis.model.terms import Early, Step
from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.fitting.rates.age_law import FEWEST_FAULTS
from cablerel.register.days import new_year
from cablerel.register.families import NOT_GIVEN

_MOST_GROUPS = 12
_STEP = 1e-5


class Shape(StrEnum):
    FAMILY = "family"
    STEP = "year laid"
    EARLY = "early failures"
    LEVEL = "category"
    NUMBER = "number"
    LENGTH = "length"
    REPAIRS = "repair joints"


@dataclass(frozen=True)
class Effect:
    """`group` fails `ratio` times as often as `against`. `at` is a year of laying, an age, or a
    change in a number; none means a doubling, or for families each at its own usual age."""

    shape: Shape
    column: str
    group: str
    against: str
    at: float | None
    ratio: float
    lower: float
    upper: float

    @property
    def clearness(self) -> float:
        """Above 1 where the limits leave out a ratio of 1."""
        return float(abs(np.log(self.ratio)) / max(np.log(self.upper / self.ratio), 1e-9))


@dataclass(frozen=True)
class Effects:
    found: list[Effect]
    idle_columns: list[str]  # tried, and made no difference
    idle_shapes: list[Shape]
    searched: bool  # there were faults enough to try any term


def model_effects(fitted: FittedRegister, confidence: float) -> Effects:
    model, sample, reach = fitted.model, fitted.sample, float(ndtri((1 + confidence) / 2))
    rate, found = model.main(sample), list[Effect]()
    searched = rate is not None and bool(rate.faults.sum() >= FAULTS_FOR_A_TERM)
    if rate:
        found += _OfRate(fitted, rate, reach).effects()
    if model.repairs and not model.repairs.listed:
        found.append(_of_repairs(model.repairs, reach))
    used, shapes = {each.column for each in found}, {each.shape for each in found}
    tried = [each for each in sample.columns if searched and each.kind is not Kind.LENGTH]
    possible = {
        Shape.STEP: searched,
        Shape.EARLY: searched and rate is model.cables,
        Shape.LENGTH: searched and any(each.kind is Kind.LENGTH for each in sample.columns),
        Shape.REPAIRS: bool(model.cables and model.of_joints and not model.repairs),
    }
    idle = [shape for shape, was_tried in possible.items() if was_tried and shape not in shapes]
    return Effects(
        found, [each.header for each in tried if each.header not in used], idle, searched
    )


def family_labels(fitted: FittedRegister, rate: Rate) -> list[str]:
    """The name of each of a rate's families."""
    strata, split = fitted.given.strata, rate.terms.split
    if split is None:
        return [each.name for each in strata]
    names = [NOT_GIVEN, *fitted.sample.columns[split].names]
    return [each.divided(name).name for each in strata for name in names]


def _limited(
    log_ratio: Callable[[Floats], float],
    estimates: Floats,
    covariance: Floats,
    used: Ints,
    reach: float,
) -> tuple[float, float, float]:
    """By the delta method, in the parameters that are `used`."""
    centre, gradient = log_ratio(estimates), np.zeros(len(used))
    for index, parameter in enumerate(used):
        moved = estimates + _STEP * (np.arange(len(estimates)) == parameter)
        gradient[index] = (log_ratio(moved) - centre) / _STEP
    spread = reach * np.sqrt(abs(gradient @ covariance[np.ix_(used, used)] @ gradient))
    ratio, lower, upper = np.exp(np.clip([centre, centre - spread, centre + spread], -300, 300))
    return ratio, lower, upper


def _of_repairs(repairs: RepairJoints, reach: float) -> Effect:
    def log_faults(logs: Floats) -> float:
        return float(np.log(replace(repairs, logs=logs).failed(np.array(REFERENCE_YEARS))))

    more = _limited(log_faults, repairs.logs, repairs.covariance, np.arange(2), reach)
    return Effect(Shape.REPAIRS, "", "", "", REFERENCE_YEARS, 1 + more[0], 1 + more[1], 1 + more[2])


class _OfRate:
    def __init__(self, fitted: FittedRegister, rate: Rate, reach: float) -> None:
        self.rate, self.reach, self.sample = rate, reach, fitted.sample
        self.start = fitted.model.window.start
        self.names, assets = family_labels(fitted, rate), fitted.sample.assets
        self.size = assets.size * fitted.sample.weight * rate.strata[assets.stratum]
        self.family = rate.terms.family_of(self.sample, np.arange(len(assets)))

    def effects(self) -> Iterator[Effect]:
        yield from self._families()
        for term, place in self.rate.terms.places.items():
            if isinstance(term, Step):
                limits = self._contrast({place.start: 1.0})
                yield Effect(Shape.STEP, "", self.names[term.family], "", term.year, *limits)
            elif isinstance(term, Early):
                yield self._early(term.family)
            elif term.levels:
                yield from self._levels(self.sample.columns[term.column], place)
            else:
                yield self._number(self.sample.columns[term.column], place.start)

    def _limits(self, log_ratio: Callable[[Rate], float], used: Ints) -> tuple[float, float, float]:
        rate = self.rate
        return _limited(
            lambda estimates: log_ratio(replace(rate, estimates=estimates)),
            rate.estimates,
            rate.covariance,
            used[used >= 0],
            self.reach,
        )

    def _contrast(self, weights: dict[int, float]) -> tuple[float, float, float]:
        used, values = np.array(list(weights)), np.array(list(weights.values()))
        return self._limits(lambda rate: float(rate.estimates[used] @ values), used)

    def _families(self) -> Iterator[Effect]:
        """Against the longest, at an age that both have seen, over all their years of laying."""
        rate, terms = self.rate, self.rate.terms
        dated = np.repeat(self.sample.is_dated, terms.levels)
        large = [
            f for f in np.argsort(-rate.faults) if dated[f] and rate.faults[f] >= FEWEST_FAULTS
        ]
        lengths = sum_by(self.family, self.size, terms.families)
        base = max(large, key=lambda family: lengths[family], default=0)
        column = "" if terms.split is None else self.sample.columns[terms.split].header
        for family in (each for each in large[:_MOST_GROUPS] if each != base):
            pair = np.array([family, base])
            young, old = self._youngest(pair).max(), rate.oldest[pair].min()
            age = max(round((young + old) / 2), 1) if young <= old else None
            limits = self._family_ratio(
                pair, np.full(2, float(age)) if age else rate.reference[pair]
            )
            yield Effect(Shape.FAMILY, column, self.names[family], self.names[base], age, *limits)

    def _youngest(self, families: Ints) -> Floats:
        """About the least age at which each was seen."""
        ages = (self.start - self.sample.assets.laid) / DAYS_PER_YEAR
        return np.array([np.quantile(ages[self.family == f], 0.05) for f in families]).clip(0)

    def _family_ratio(self, pair: Ints, ages: Floats) -> tuple[float, float, float]:
        older = [self._older(each) for each in pair]

        def log_ratio(rate: Rate) -> float:
            steps = [sum(rate.estimates[p] * share for p, share in own.items()) for own in older]
            logs = np.log(rate.hazard(pair, ages)) + steps
            return float(logs[0] - logs[1])

        curves = self.rate.terms.curves[:, :, pair].ravel()
        return self._limits(log_ratio, np.array([*curves, *older[0], *older[1]]))

    def _older(self, family: int) -> dict[int, float]:
        """For the parameter of each of its steps, the share of the family that lies before it."""
        size, laid = self.size * (self.family == family), self.sample.assets.laid
        return {
            place.start: float(size @ (laid < new_year(term.year)) / size.sum())
            for term, place in self.rate.terms.places.items()
            if isinstance(term, Step) and term.family == family
        }

    def _early(self, family: int) -> Effect:
        """The first year, against the age of the lowest rate."""
        own, ages = np.array(family), np.arange(2.0, max(self.rate.oldest[family], 3.0))
        lowest = ages[self.rate.hazard(own, ages).argmin()]

        def log_ratio(rate: Rate) -> float:
            return float(np.log(rate.cumulative(own, np.array(1.0)) / rate.hazard(own, lowest)))

        limits = self._limits(log_ratio, self.rate.terms.curves[:, :, family].ravel())
        return Effect(Shape.EARLY, "", self.names[family], "", lowest, *limits)

    def _levels(self, column: Column, place: slice) -> Iterator[Effect]:
        """Those that clearly differ from the longest."""
        assert column.level is not None
        sizes = sum_by(column.level + 1, self.size, len(column.names) + 1)[1:]
        base, effects = int(sizes.argmax()), []
        for level in np.flatnonzero(sizes * (np.arange(len(sizes)) != base)).tolist():
            limits = self._contrast({place.start + level: 1.0, place.start + base: -1.0})
            names = column.names[level], column.names[base]
            effects.append(Effect(Shape.LEVEL, column.header, *names, None, *limits))
        effects.sort(key=lambda each: -each.clearness)
        clear = [each for each in effects[:_MOST_GROUPS] if each.clearness > 1] or effects[:1]
        yield from sorted(clear, key=lambda each: -each.ratio)

    def _number(self, column: Column, parameter: int) -> Effect:
        assert column.number is not None
        change = None if column.logarithm else float(f"{column.number.std():.0e}")
        limits = self._contrast({parameter: change or np.log(2)})
        shape = Shape.LENGTH if column.kind is Kind.LENGTH else Shape.NUMBER
        return Effect(shape, column.header, "", "", change, *limits)
