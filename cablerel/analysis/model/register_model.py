"""The model of a register, fitted to the faults of a window."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cablerel.analysis.model.evidence import Evidence, Fit
from cablerel.analysis.model.rate import Rate, fitted_rate
from cablerel.analysis.model.records import Records, own_records
from cablerel.analysis.model.repair_joints import (
    RepairJoints,
    fit_repair_joints,
    like_listed,
)
from cablerel.analysis.model.sample import Sample
from cablerel.analysis.model.search import search
from cablerel.analysis.model.terms import Terms
from cablerel.basics.arguments import Flags, Floats
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.fitting.rates.swing import Swing, yearly_swing
from cablerel.register.faults import EXTERNAL, INTERNAL, JOINTS_PER_KM
from cablerel.register.window import Window
from cablerel.register.yearly_counts import YearlyCounts

_MOST_TURNS, _AGREED = 5, 0.005


@dataclass(frozen=True)
class RegisterModel:
    """A rate is None where the register has no such faults."""

    window: Window
    cables: Rate | None  # their internal faults
    third_party: Rate | None
    joints: Rate | None  # those that are listed or inferred
    joints_per_km: Rate | None  # joint faults with no joint behind them
    repairs: RepairJoints | None = None
    past: Floats | None = None  # the faults that it expects in each year of the window
    swing: Swing = Swing(0.0, 0)

    @property
    def of_cables(self) -> list[Rate]:
        return [rate for rate in (self.cables, self.third_party) if rate]

    @property
    def of_joints(self) -> list[Rate]:
        return [rate for rate in (self.joints, self.joints_per_km) if rate]

    def main(self, sample: Sample) -> Rate | None:
        """The rate whose terms were searched for: the cables', or with none the joints'."""
        return self.joints if sample.is_joint.all() else self.cables

    def drawn(self, random: np.random.Generator) -> "RegisterModel":
        """Another model that the register would bear out as well."""
        cables, third_party, joints, per_km = (
            rate and rate.drawn(random)
            for rate in (self.cables, self.third_party, self.joints, self.joints_per_km)
        )
        model = replace(
            self, cables=cables, third_party=third_party, joints=joints, joints_per_km=per_km
        )
        if self.repairs is None:
            return model
        return model.with_repairs(
            random.multivariate_normal(0 * self.repairs.logs, self.repairs.covariance)
        )

    def with_repairs(self, change: Floats) -> "RegisterModel":
        """With this change in the repair joints' parameters, and so in the other joints' level."""
        assert self.repairs is not None
        repairs = self.repairs.moved(change)
        # Linear, since the other joints' part may be near 0, where its logarithm is wholly open.
        factor = max(1 + change[3], 0.0)
        joints, per_km = (
            rate and replace(rate, scale=rate.scale * factor)
            for rate in (self.joints, self.joints_per_km)
        )
        return replace(self, repairs=repairs, joints=joints, joints_per_km=per_km)


def fit_model(
    sample: Sample, yearly: YearlyCounts, find_families: bool, try_drivers: bool
) -> tuple[RegisterModel, Records]:
    window, rate = yearly.window, partial(_rate, sample, yearly)
    searched = partial(search, find_families=find_families, try_drivers=try_drivers)
    model = RegisterModel(
        window,
        rate(INTERNAL, ~sample.is_joint, searched),
        rate(EXTERNAL, np.ones(len(sample.is_joint), dtype=bool)),
        rate(INTERNAL, sample.is_joint, searched if sample.is_joint.all() else _one_law),
        rate(JOINTS_PER_KM, ~sample.is_joint),
    )
    records = own_records(sample, model.cables, window)
    listed = (sample.is_joint[sample.assets.stratum] & (sample.assets.row >= 0)).any()
    if model.cables and model.joints and listed:
        model = replace(model, repairs=like_listed(model.joints))
    elif model.cables and model.of_joints:
        model = _with_repair_joints(model, sample, yearly, records)
    counts = yearly.corrected.sum(axis=(0, 1))
    past = _by_past_year(model, sample, counts)
    return replace(model, past=past, swing=yearly_swing(counts, past)), records


def _one_law(evidence: Evidence) -> Fit:
    return evidence.fit(Terms(len(evidence.strata)))


def _rate(
    sample: Sample,
    yearly: YearlyCounts,
    stream: int,
    strata: Flags,
    fit: Callable[[Evidence], Fit] = _one_law,
    part: Floats | float = 1.0,
    share: float = 1.0,
) -> Rate | None:
    """Of each fault only `part` counts, and of their total only `share`."""
    recorded = share * yearly.corrected[stream].sum(axis=1) * strata
    if not recorded.any():
        return None
    evidence = Evidence(sample, yearly, stream, strata, part)
    return fitted_rate(evidence, fit(evidence), yearly.window, recorded)


def _with_repair_joints(
    model: RegisterModel, sample: Sample, yearly: YearlyCounts, records: Records
) -> RegisterModel:
    """The other joints' law first takes up the repair joints' faults too, so the two are fitted in
    turn until they agree."""
    total = (
        yearly.corrected[JOINTS_PER_KM].sum() + yearly.corrected[INTERNAL, sample.is_joint].sum()
    )
    weight = sample.weight[sample.faults.asset] * sample.is_joint_fault
    weight, share = weight * (sample.faults.day < yearly.window.stop), 1.0
    for _ in range(_MOST_TURNS):
        found = fit_repair_joints(
            sample, yearly, model.of_cables, model.of_joints, records, share * total
        )
        if found is None:
            break
        (repairs, part), before = found, share
        share = float(weight @ part / weight.sum())
        others = (
            _rate(sample, yearly, stream, strata, part=part, share=share)
            for stream, strata in ((INTERNAL, sample.is_joint), (JOINTS_PER_KM, ~sample.is_joint))
        )
        # The doubt in their total is now among the repair joints' parameters.
        joints, per_km = (each and replace(each, total_variance=0.0) for each in others)
        model = replace(model, repairs=repairs, joints=joints, joints_per_km=per_km)
        if abs(share - before) < _AGREED:
            break
    return model


def _by_past_year(model: RegisterModel, sample: Sample, counts: Floats) -> Floats:
    edges, past = model.window.edges(), np.zeros(len(counts))
    for rate in model.of_cables + model.of_joints:
        past += rate.by_period(sample, rate.of(sample.watched), edges)
    if (repairs := model.repairs) and not repairs.listed:
        days = np.append(repairs.unseen[0].days, (edges[1:] + edges[:-1]) / 2)
        failed = repairs.failed((edges[:, None] - days) / DAYS_PER_YEAR)
        past += np.diff(failed @ np.append(repairs.unseen_repairs()[0], counts))
    return past * counts.sum() / max(past.sum(), 1e-300)
