"""A cable section of fragments, with the joints that its repairs add (Theil, eq. 3 to 7)."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from cablerel.basics.arguments import Floats, not_negative, positive, whole
from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import MAX_COUNT, MAX_HORIZON_YEARS, refuse_above
from cablerel.forecasting.renewal import Technology, checked_change_time
from cablerel.forecasting.time_grid import by_period, grid, running_total, settle, whole_years
from cablerel.models.life_model import LifeModel, cable_length, in_years, require_joint

_FRAGMENTS_PER_KM = 100
_FIRST_STEPS = 8192  # fine enough to read between the steps
_CHECKED_AGES = 32


@dataclass(frozen=True)
class CableSection:
    """`length_km` of new cable with `joints` new joints. Times are in years.

    A repair renews one of `fragments` equal pieces, by default of 10 m. Maintenance every
    `maintenance_interval` takes `maintenance_gain` off the age of cable and joints.
    """

    cable_model: LifeModel
    joint_model: LifeModel
    length_km: float
    joints: float
    fragments: int | None = None
    maintenance_interval: float | None = None
    maintenance_gain: float | None = None

    def __post_init__(self) -> None:
        cable_length(self.cable_model, "cable_model")
        require_joint(self.joint_model, "joint_model")
        for name, check in (("length_km", positive), ("joints", not_negative)):
            object.__setattr__(self, name, check(name, getattr(self, name)))
            refuse_above(MAX_COUNT, getattr(self, name), name, "Give it for one section.")
        refuse_above(MAX_COUNT, _fragments(self), "fragments", "Give it for one section.")
        _life_factor(self)


@dataclass(frozen=True)
class SectionForecast:
    """Counts at the end of each year from 0, after any exchange; faults are those in the year.

    `limit` is the faults a year in the long run; None where a boundary age leaves it open.
    """

    years: Floats
    joints: Floats
    repair_fragments: Floats
    cable_faults: Floats
    joint_faults: Floats
    maintained_km: Floats
    exchanged_km: Floats
    limit: float | None

    @property
    def faults(self) -> Floats:
        return self.cable_faults + self.joint_faults


def forecast_section(
    section: CableSection,
    horizon: int,
    exchange_interval: float | None = None,
    new_cable_model: LifeModel | None = None,
    new_joint_model: LifeModel | None = None,
    change_time: float | None = None,
) -> SectionForecast:
    """The section year by year, renewed whole every `exchange_interval` years.

    What is fitted from `change_time` on, in a repair or an exchange, follows the new models.
    """
    last = whole_years(horizon)
    changes = new_cable_model is not None or new_joint_model is not None
    change = checked_change_time(change_time, changes, last)
    parts = _parts(section, new_cable_model, new_joint_model, change)
    years = grid(last, last)
    if exchange_interval is None:
        span, cycles = float(last), np.zeros(last + 1)
    else:
        span = _exchange_interval(exchange_interval)
        cycles = np.floor(years / span + 1e-9)
    ages = np.maximum(years - cycles * span, 0.0)
    faults_in_cycle = functools.cache(functools.partial(_faults, section, span))
    totals, before, hazards = np.zeros((2, last + 1)), np.zeros((2, 1)), np.zeros(last + 1)
    for cycle in range(int(cycles[-1]) + 1):
        fragment, joint = (part.seen_from(cycle * span, span) for part in parts)
        edges, faults = faults_in_cycle(fragment, joint)
        now = cycles == cycle
        totals[:, now] = before + [np.interp(ages[now], edges, row) for row in faults]
        hazards[now] = fragment.model.cumulative_hazard(ages[now])
        before = before + faults[:, -1:]
    if exchange_interval is None:
        limit = _long_run_faults(section, *parts)
    else:
        newest = (Technology(part.new_model or part.model) for part in parts)
        limit = float(faults_in_cycle(*newest)[1][:, -1].sum() / span)
    cable_faults, joint_faults = by_period(totals)
    return SectionForecast(
        years=years,
        joints=_joints(section, hazards),
        repair_fragments=_fragments(section) * -np.expm1(-hazards),
        cable_faults=cable_faults,
        joint_faults=joint_faults,
        maintained_km=by_period(years) * maintained_km(section),
        exchanged_km=by_period(cycles) * section.length_km,
        limit=limit,
    )


def fault_totals(section: CableSection, span: float) -> tuple[Floats, Floats]:
    """A fine grid of ages up to `span`, and all the section's faults up to each."""
    edges, faults = _faults(section, span, *_parts(section))
    return edges, faults.sum(axis=0)


def long_run_faults(section: CableSection) -> float:
    """The faults a year that the section tends to if it is never exchanged."""
    return _long_run_faults(section, *_parts(section)) or 0.0


def maintained_km(section: CableSection) -> float:
    """The length maintained in an average year."""
    return section.length_km / (section.maintenance_interval or math.inf)


def _fragments(section: CableSection) -> int:
    if section.fragments is None:
        return max(round(_FRAGMENTS_PER_KM * section.length_km), 1)
    return whole("fragments", section.fragments)


def _life_factor(section: CableSection) -> float:
    if section.maintenance_interval is None and not section.maintenance_gain:
        return 1.0
    if section.maintenance_interval is None or section.maintenance_gain is None:
        raise CablerelError(
            "Maintenance needs both maintenance_interval and maintenance_gain, the years that "
            "each round takes off the age. Give both, or neither."
        )
    interval = positive("maintenance_interval", section.maintenance_interval)
    gain = not_negative("maintenance_gain", section.maintenance_gain)
    if gain >= interval:
        raise CablerelError(
            f"maintenance_gain is {gain:g} years in every {interval:g}, so the section would never "
            "age. Give less than the maintenance_interval."
        )
    return interval / (interval - gain)


def _exchange_interval(value: float) -> float:
    interval = positive("exchange_interval", value)
    if not 1 <= interval <= MAX_HORIZON_YEARS:
        raise CablerelError(
            f"exchange_interval is {interval:g}. Give from 1 to {MAX_HORIZON_YEARS:,} years, or "
            "leave it out for no exchange."
        )
    return interval


def _parts(
    section: CableSection,
    new_cable_model: LifeModel | None = None,
    new_joint_model: LifeModel | None = None,
    change_time: float = 0.0,
) -> tuple[Technology, Technology]:
    """The lives of one fragment and of one joint, in years and with maintenance."""
    if new_cable_model is not None:
        cable_length(new_cable_model, "new_cable_model")
    if new_joint_model is not None:
        require_joint(new_joint_model, "new_joint_model")

    def part(old: LifeModel, new: LifeModel | None, length_km: float | None) -> Technology:
        def adjusted(model: LifeModel) -> LifeModel:
            return in_years(model).adjust(length_km, _life_factor(section))

        return Technology(adjusted(old), new and adjusted(new), change_time)

    return (
        part(section.cable_model, new_cable_model, section.length_km / _fragments(section)),
        part(section.joint_model, new_joint_model, None),
    )


def _joints(section: CableSection, fragment_hazards: Floats) -> Floats:
    """An inner border holds a joint once either of its fragments has been repaired."""
    return section.joints + (_fragments(section) - 1) * -np.expm1(-2 * fragment_hazards)


def _faults(
    section: CableSection, span: float, fragment: Technology, joint: Technology
) -> tuple[Floats, Floats]:
    """A fine grid of ages, with rows of the cable's and the joints' faults up to each."""

    def faults_on(steps: int) -> Floats:
        edges = grid(span, steps)
        hazards = fragment.model.cumulative_hazard(edges)
        cable = fragment.faults(edges, _fragments(section) * np.diff(-np.expm1(-hazards)))
        first = section.joints * np.diff(joint.model.cdf(edges))
        joints = joint.faults(edges, first, fitted=np.diff(_joints(section, hazards)))
        return np.stack([running_total(cable), running_total(joints)])

    faults = settle(faults_on, _CHECKED_AGES, _FIRST_STEPS, compared=_areas)
    return grid(span, faults.shape[1] - 1), faults


def _areas(totals: Floats) -> Floats:
    """The area under running totals. It settles even where they jump, as they do when all the
    fragments of a wear-shock cable reach the end of life together."""
    return (totals.cumsum(axis=1) - totals / 2) / (totals.shape[1] - 1)


def _long_run_faults(
    section: CableSection, fragment: Technology, joint: Technology
) -> float | None:
    fragment_rate, joint_rate = fragment.long_run_rate(), joint.long_run_rate()
    if fragment_rate is None or joint_rate is None:
        return None
    boundary = fragment.model.boundary_age
    hazard = np.array(np.inf) if boundary is None else fragment.model.cumulative_hazard(boundary)
    return float(_fragments(section) * fragment_rate + _joints(section, hazard) * joint_rate)
