"""The network's joints: how many there are, where, and how many there will be."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cablerel.analysis.asset_forecast import AssetForecast, joint_model
from cablerel.analysis.laws import Laws
from cablerel.basics.arguments import Flags, Floats
from cablerel.basics.errors import NoEstimateError
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.forecasting.joint_growth import network_joint_growth
from cablerel.register.days import new_year
from cablerel.register.faults import EXTERNAL, INTERNAL, JOINTS_PER_KM
from cablerel.register.history import AssetHistory
from cablerel.register.joint_density import density_by_age
from cablerel.register.joints import KINDS

_JOINTS_PER_REPAIR = 2
_SPLIT_DAYS = (-31, 366)  # a joint laid this near a fault is taken to be its repair
_BAND_YEARS = 5.0


@dataclass(frozen=True)
class JointResults:
    today: dict[str, float]  # by kind
    density: pd.DataFrame  # by age
    growth: pd.DataFrame  # by year


def repair_joints(history: AssetHistory) -> Floats:
    """By asset: two for each of a cable's recorded faults, but where the register already shows a
    joint of that date at the section's end, because the repair split it."""
    faults, assets = history.faults, history.assets
    repaired = (faults.asset >= 0) & (faults.stream != JOINTS_PER_KM)
    repaired &= ~history.is_joint[assets.stratum[faults.asset]]
    section = faults.asset[repaired]
    gaps = history.end_joints_laid[section] - faults.day[repaired, None]
    split = ((gaps >= _SPLIT_DAYS[0]) & (gaps <= _SPLIT_DAYS[1])).any(axis=1)
    return _JOINTS_PER_REPAIR * np.bincount(section[~split], minlength=len(assets)).astype(float)


def joint_results(
    history: AssetHistory, laws: Laws, future: AssetForecast, in_service: Flags
) -> JointResults | None:
    """None unless the register has cables, and joints that are listed or can be inferred."""
    assets, network = history.assets, history.network
    if history.is_joint.all() or not (network or history.is_joint.any()):
        return None
    joint = history.is_joint[assets.stratum]
    if network:
        shares = np.pad(network.shares, (0, len(assets) - len(network.shares)))
        counts = np.bincount(network.kind, minlength=len(KINDS))
        today = {kind: float(count) for kind, count in zip(KINDS, counts, strict=True) if count}
    else:
        shares = assets.size * joint  # a listed joint is taken to be as old as its cable
        today = {"listed": float(shares[in_service].sum())}
    # A register that lists joints but no nodes gives no way to tell whether it lists repairs too.
    if network or not np.isnan(history.end_joints_laid).all():
        today["repair"] = float(repair_joints(history)[in_service].sum())
    rows = in_service & ~np.isnan(assets.laid)
    ages = (new_year(future.years[0]) - assets.laid[rows]) / DAYS_PER_YEAR
    density = _density(ages, (assets.size * ~joint)[rows], shares[rows])
    return JointResults(today, density, _growth(history, laws, future, sum(today.values())))


def _density(ages: Floats, km: Floats, joints: Floats) -> pd.DataFrame:
    no_kind = np.zeros(len(km))
    bands = density_by_age(ages.clip(0), _BAND_YEARS, km, no_kind, no_kind, joints)
    edges = {"age_from": bands.age_from.astype(int), "age_to": bands.age_to.astype(int)}
    amounts = {"length_km": bands.length_km, "joints": bands.joints, "density": bands.density}
    return pd.DataFrame(edges | amounts)


def _growth(history: AssetHistory, laws: Laws, future: AssetForecast, today: float) -> pd.DataFrame:
    """Each cable fault adds two joints, and each failed joint is replaced by two."""
    expected, age_groups = future.expected, future.age_groups
    cable_faults = expected[[INTERNAL, EXTERNAL]][:, ~history.is_joint].sum(axis=(0, 1))
    joint_faults = expected[:, history.is_joint].sum(axis=(0, 1)) + expected[JOINTS_PER_KM].sum(0)
    sizes = age_groups.total(age_groups.spells.size)
    counts = sum_by(age_groups.stratum, sizes, len(history.strata)) * (
        history.is_joint & history.is_dated
    )
    law = laws.used[int(counts.argmax())]  # new joints follow the largest family's law
    if counts.any() and law.factor:
        # Today's joints and their replacements are in the forecast already. This adds the faults
        # of the further ones: two for a cable fault, and one for a joint fault.
        try:
            new = network_joint_growth(
                joint_model(law), [0.0], [0.0], cable_faults + joint_faults / 2
            )
            joint_faults = joint_faults + new.joint_faults[1:]
        except NoEstimateError:
            return pd.DataFrame(columns=["year", "cable_faults", "joint_faults", "joints"])
    joints = today + np.cumsum(_JOINTS_PER_REPAIR * cable_faults + joint_faults)
    columns = {"cable_faults": cable_faults, "joint_faults": joint_faults, "joints": joints}
    return pd.DataFrame({"year": future.years, **columns})
