"""The joints that repairs leave: two for each fault, and each of them may fail in turn.

A section's joint faults come at the rate

    a · (that of its other joints) + 2 · Σ f(time since each of its repairs)

f is the density of a Weibull life. Repairs from before the record, or with no section named, are
shared among the sections by their expected faults; the earlier ones count c times. A joint fault
is a sign of such repairs on its section, and draws r of them to it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cablerel.analysis.model.rate import Rate
from cablerel.analysis.model.records import Records
from cablerel.analysis.model.sample import Sample
from cablerel.analysis.model.unknown_ages import with_nominal_dates
from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.fitting.rates.age_law import FEWEST_FAULTS
from cablerel.register.faults import JOINTS_PER_KM
from cablerel.register.window import Window
from cablerel.register.yearly_counts import YearlyCounts

JOINTS_PER_REPAIR = 2
REFERENCE_YEARS = 10.0
_GAIN = 6.0  # twice the gain in log-likelihood that the term needs
_EARLIER = np.array([120.0, 70, 45, 30, 20, 15, 10, 7, 4, 2, 0])  # bands of years before the record
# Of ln H(10 years), ln beta, ln c, ln a and ln r: the prior's mean and spread, and the bounds.
_MEAN = np.array([-2.5, 0.0, 0.0, -0.5, -0.5])
_SPREAD = np.array([3.0, 0.7, 1.0, 3.0, 1.0])
_BOUNDS = ((-12.0, 0.5), (-1.2, 1.6), (-6.0, 1.5), (-8.0, 0.5), (-5.0, 3.0))
_STEP = 1e-4


def progeny(born: Callable[[Floats], Floats], span: int) -> Floats:
    """[year, year of the cause]: the faults that follow from one, through all generations.
    `born(t)` is the first generation's faults within t years."""
    within = (np.arange(8) + 0.5) / 8
    first = np.diff(born((np.arange(span + 1)[:, None] - within).clip(0)).mean(axis=1))
    first[0] = min(first[0], 0.5)  # joints that fail within months have no finite progeny
    lag = np.subtract.outer(np.arange(span), np.arange(span))
    once = np.where(lag >= 0, first[lag], 0.0)
    return np.linalg.solve(np.eye(span) - once, once).astype(float)


@dataclass(frozen=True)
class Unseen:
    """Repairs that the register does not show: how many there were, and on which days."""

    window: Window
    days: Floats
    repairs: Floats
    total: float  # of the sections' loads in the window


@dataclass(frozen=True)
class RepairJoints:
    logs: Floats
    covariance: Floats
    unseen: tuple[Unseen, ...] = ()  # before the record, and within it
    signs: float = 0.0  # the joint faults that are known to be a section's own
    listed: bool = False  # the register lists the joints of past repairs itself

    def failed(self, years: Floats) -> Floats:
        """How many of one repair's joints fail within so many years."""
        return JOINTS_PER_REPAIR * -np.expm1(-self._hazard(years))

    def density(self, years: Floats) -> Floats:
        hazard = self._hazard(years)
        return JOINTS_PER_REPAIR * np.exp(self.logs[1] - hazard) * hazard / years.clip(1e-9)

    def _hazard(self, years: Floats) -> Floats:
        return np.exp(self.logs[0]) * (years.clip(0) / REFERENCE_YEARS) ** np.exp(self.logs[1])

    def unseen_repairs(self) -> list[Floats]:
        factors = (np.exp(self.logs[2]), 1.0)
        return [each.repairs * factor for each, factor in zip(self.unseen, factors, strict=False)]

    @property
    def pull(self) -> float:
        """What one joint fault adds to its section's share of the unseen repairs, before all the
        shares are scaled back to 1."""
        return float(np.exp(self.logs[4]) / (sum(each.sum() for each in self.unseen_repairs()) + 1))

    def moved(self, change: Floats) -> "RepairJoints":
        return replace(self, logs=np.clip(self.logs + change, *np.array(_BOUNDS).T))


def like_listed(joints: Rate) -> RepairJoints:
    """Future repairs leave joints like those of the listed family that has most faults."""
    family = np.array([joints.faults.argmax()])
    hazard = joints.cumulative(family, np.array([REFERENCE_YEARS]))[0]
    beta = 1 + joints.estimates[joints.terms.curves[0, 1, family[0]]]
    return RepairJoints(np.log([hazard, beta, 1, 1, 1]), np.zeros((5, 5)), listed=True)


def unseen_load(
    sample: Sample, rates: list[Rate], records: Records, asset: Ints, window: Window
) -> Floats:
    """In step with these sections' repairs in the window. The first rate is the cables' own."""
    spells = with_nominal_dates(sample.whole_spells(asset), rates[0].nominal)
    spells = replace(spells, since=spells.laid)  # undated cables had earlier repairs too
    loads = [rate.within(sample, spells, window) for rate in rates]
    return loads[0] * records.factor[asset] + sum(loads[1:])


def fit_repair_joints(
    sample: Sample, yearly: YearlyCounts, of_cables: list[Rate], of_joints: list[Rate],
    records: Records, other_faults: float,
) -> tuple[RepairJoints, Floats] | None:  # fmt: skip
    """The joints' life, and for each fault the chance that it was not a repair joint's. None where
    joint faults do not follow repairs. `of_joints` expect `other_faults` in the window."""
    faults, window = sample.faults, yearly.window
    weight = sample.weight[faults.section] * (sample.is_own & (faults.day < window.stop))
    weight *= ~sample.is_joint[sample.assets.stratum[faults.section]]
    events = np.flatnonzero((weight > 0) & sample.is_joint_fault)
    repairs = np.flatnonzero((weight > 0) & sample.leaves_joints)
    event, lag = _lags(faults.section, faults.day, events, repairs)
    if len(events) < FEWEST_FAULTS or not len(lag):
        return None
    recorded = yearly.corrected.sum(axis=0)
    joint_faults = yearly.corrected[JOINTS_PER_KM].sum() + recorded[sample.is_joint].sum()
    named = min(weight[events].sum() / joint_faults, 1.0)
    other, since = _other_joints(sample, of_joints, events), window.stop - faults.day[repairs]
    # A score test of joints with a constant rate, which saves the fit where it must fail.
    if (weight[events] / other)[event].sum() <= named * weight[repairs] @ since / DAYS_PER_YEAR:
        return None
    unseen = _unseen(sample, yearly, of_cables, records, weight.sum() / recorded.sum())
    loads = [
        unseen_load(sample, of_cables, records, faults.section[events], each.window) / each.total
        for each in unseen
    ]
    signs = np.bincount(_lags(faults.section, faults.day, events, events)[0], minlength=len(events))
    order = np.argsort(faults.day[events], kind="stable")
    all_signs = np.empty(len(events))
    all_signs[order] = np.cumsum(weight[events][order])
    years = np.linspace(window.start, window.stop, 13)

    def rates(joints: RepairJoints) -> tuple[Floats, float]:
        """At each joint fault; and the number expected in the window."""
        level = np.exp(joints.logs[3])
        at = level * other + sum_by(event, joints.density(lag), len(events))
        total = level * other_faults + weight[repairs] @ joints.failed(since / DAYS_PER_YEAR)
        for each, count, load in zip(unseen, joints.unseen_repairs(), loads, strict=True):
            so_far = joints.failed((years[:, None] - each.days) / DAYS_PER_YEAR) @ count
            pace = np.diff(so_far) / np.diff(years) * DAYS_PER_YEAR
            share = (load + joints.pull * signs) / (1 + joints.pull * all_signs)
            at += share * np.interp(faults.day[events], (years[1:] + years[:-1]) / 2, pace)
            total += so_far[-1] - so_far[0]
        return at.clip(1e-300), named * total

    def likelihood(logs: Floats) -> float:
        at, total = rates(RepairJoints(logs, np.zeros(0), unseen))
        return float(weight[events] @ np.log(at) - total)

    def loss(logs: Floats) -> float:
        return ((((logs - _MEAN) / _SPREAD) ** 2).sum() / 2 - likelihood(logs)) / len(events)

    from scipy.optimize import minimize

    logs = minimize(loss, _MEAN, method="L-BFGS-B", bounds=_BOUNDS, options={"ftol": 1e-7}).x
    total = weight[events].sum()
    without = weight[events] @ np.log(other * total / (named * other_faults)) - total
    stands_for = weight[events] @ weight[events] / total
    if 2 * (likelihood(logs) - without) / stands_for < _GAIN:
        return None
    joints = RepairJoints(logs, np.zeros(0), unseen)
    at = rates(joints)[0]
    moved = (rates(replace(joints, logs=logs + step))[0] for step in _STEP * np.eye(len(logs)))
    scores = np.array([np.log(each / at) for each in moved]) / _STEP
    information = scores * weight[events] @ scores.T / stands_for + np.diag(_SPREAD**-2)
    part = np.where(sample.is_joint_fault, np.exp(logs[3]) * other_faults / joint_faults, 1.0)
    part[events] = np.exp(logs[3]) * other / at
    return replace(joints, covariance=np.linalg.inv(information), signs=total), part


def _lags(section: Ints, day: Floats, events: Ints, repairs: Ints) -> tuple[Ints, Floats]:
    """Each event's position, beside the years since each earlier repair of its section."""
    repairs = repairs[np.lexsort((day[repairs], section[repairs]))]
    moments = section * 1e6 + day
    first = np.searchsorted(section[repairs], section[events])
    counts = np.searchsorted(moments[repairs], moments[events]) - first
    counts = counts.clip(None, 200)  # the latest, for a row that stands for a whole network
    first = np.searchsorted(moments[repairs], moments[events]) - counts
    event = np.repeat(np.arange(len(events)), counts)
    earlier = repairs[np.arange(len(event)) + (first - (np.cumsum(counts) - counts))[event]]
    return event, (day[events][event] - day[earlier]) / DAYS_PER_YEAR


def _other_joints(sample: Sample, of_joints: list[Rate], events: Ints) -> Floats:
    faults, rates = sample.faults[events], np.full(len(events), 1e-12)
    for rate in of_joints:
        own = (faults.stream == rate.stream) & rate.strata[faults.stratum]
        rates[own] = rate.at(sample, faults.asset[own], faults.day[own])
    return rates


def _unseen(
    sample: Sample, yearly: YearlyCounts, rates: list[Rate], records: Records, named: float
) -> tuple[Unseen, ...]:
    cables = np.flatnonzero(~sample.is_joint[sample.assets.stratum] & (sample.weight > 0))

    def total(start: float, stop: float) -> float:
        loads = unseen_load(sample, rates, records, cables, Window(int(start), int(stop)))
        return float(loads @ sample.weight[cables])

    window, edges = yearly.window, yearly.window.edges()
    bands = window.start - _EARLIER * DAYS_PER_YEAR
    earlier = np.array([total(*band) for band in zip(bands, bands[1:], strict=False)])
    nameless = max(1 - named, 0.0) * yearly.corrected.sum(axis=(0, 1))
    before = Window(int(bands[0]), window.start)
    return (
        Unseen(before, (bands[1:] + bands[:-1]) / 2, earlier, max(earlier.sum(), 1e-300)),
        Unseen(window, (edges[1:] + edges[:-1]) / 2, nameless, total(window.start, window.stop)),
    )
