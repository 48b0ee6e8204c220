"""The network's joints: how many there are, where, and how many there will be."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cablerel.analysis.model.repair_joints import JOINTS_PER_REPAIR
from cablerel.analysis.section_faults import SectionFaults
from cablerel.basics.arguments import Floats
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.register.faults import EXTERNAL, INTERNAL, JOINTS_PER_KM
from cablerel.register.joint_density import density_by_age
from cablerel.register.joints import KINDS

_BAND_YEARS = 5.0


@dataclass(frozen=True)
class JointResults:
    today: dict[str, float]  # by kind
    density: pd.DataFrame  # by age
    growth: pd.DataFrame  # by year


def joint_results(faults: SectionFaults) -> JointResults | None:
    """None unless there are cables, and joints that are listed, inferred or left by repairs."""
    history, future = faults.history, faults.future
    assets, network = history.assets, history.network
    in_service = np.bincount(future.members, minlength=len(assets)) > 0
    if history.is_joint.all() or not (network or history.is_joint.any() or faults.model.repairs):
        return None
    joint = history.is_joint[assets.stratum]
    if network:
        shares = np.pad(network.shares, (0, len(assets) - len(network.shares)))
        counts = np.bincount(network.kind, minlength=len(KINDS))
        today = {kind: float(count) for kind, count in zip(KINDS, counts, strict=True) if count}
    else:
        shares = assets.size * joint  # a listed joint is taken to be as old as its cable
        today = {"listed": float(shares[in_service].sum())} if joint.any() else {}
    # A register that lists joints but no nodes gives no way to tell whether it lists repairs too.
    if not history.is_joint.any() or not np.isnan(history.end_joints_laid).all():
        past = history.faults
        repaired = (
            history.leaves_joints & ~history.is_joint[past.stratum] & in_service[past.section]
        )
        # A failed joint is replaced by two, which is one more.
        added = JOINTS_PER_REPAIR - (past.stream[repaired] == JOINTS_PER_KM)
        today["repair"] = float(added.sum())
    rows = in_service & ~np.isnan(assets.laid)
    ages = (future.start - assets.laid[rows]) / DAYS_PER_YEAR
    density = _density(ages, (assets.size * ~joint)[rows], shares[rows])
    return JointResults(today, density, _growth(faults, sum(today.values())))


def _density(ages: Floats, km: Floats, joints: Floats) -> pd.DataFrame:
    no_kind = np.zeros(len(km))
    bands = density_by_age(ages.clip(0), _BAND_YEARS, km, no_kind, no_kind, joints)
    edges = {"age_from": bands.age_from.astype(int), "age_to": bands.age_to.astype(int)}
    amounts = {"length_km": bands.length_km, "joints": bands.joints, "density": bands.density}
    return pd.DataFrame(edges | amounts)


def _growth(faults: SectionFaults, today: float) -> pd.DataFrame:
    """Each cable fault adds two joints, and each failed joint is replaced by two."""
    history, future = faults.history, faults.future
    cable = ~history.is_joint[history.assets.stratum]
    cable_faults = faults.by_year(INTERNAL, EXTERNAL, chosen=cable)
    joint_faults = (faults.forecast.expected - cable_faults).clip(0)
    joints = today + np.cumsum(JOINTS_PER_REPAIR * cable_faults + joint_faults)
    columns = {"cable_faults": cable_faults, "joint_faults": joint_faults, "joints": joints}
    return pd.DataFrame({"year": future.years, **columns})
