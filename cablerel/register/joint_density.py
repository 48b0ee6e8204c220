"""Joints per 100 km, by the age of the cable that they sit in (Spelleman and Gauthier)."""

from dataclasses import dataclass

import numpy as np

from cablerel.basics.arguments import Floats, positive
from cablerel.basics.errors import CablerelError
from cablerel.basics.grouping import sum_by
from cablerel.basics.limits import refuse_above
from cablerel.basics.units import RATE_BASE
from cablerel.register.joints import JUNCTION, TRANSITION, Joints

_MAX_BINS = 2_000


@dataclass(frozen=True)
class JointDensity:
    """Cable and its joints by age. Undated cable, if any, is last, with ages of NaN."""

    age_from: Floats
    age_to: Floats
    length_km: Floats
    junction_joints: Floats
    transition_joints: Floats
    joints: Floats  # those of unknown kind too

    @property
    def density(self) -> Floats:
        """Joints per 100 km; NaN where there is no cable."""
        with np.errstate(over="ignore"):
            return RATE_BASE * self.joints / np.where(self.length_km > 0, self.length_km, np.nan)


def joint_density(
    joints: Joints, ages: Floats, length_km: Floats, bin_width: float
) -> JointDensity:
    """`ages` (NaN if undated) and `length_km` are the sections'. Overhead lines are left out."""
    width, cable = positive("bin_width", bin_width), ~joints.overhead
    if not cable.any():
        raise CablerelError("insulation: every section is an overhead line. Include the cables.")
    shares = (joints.shares_of(JUNCTION), joints.shares_of(TRANSITION), joints.shares)
    return density_by_age(ages[cable], width, *(each[cable] for each in (length_km, *shares)))


def density_by_age(ages: Floats, width: float, *amounts: Floats) -> JointDensity:
    """`amounts` are each row's km, and its share of junction, transition and all joints."""
    dated = ~np.isnan(ages)
    with np.errstate(over="ignore"):
        places = np.floor(ages / width + 1e-9)
    last = places[dated].max(initial=-1)
    refuse_above(_MAX_BINS, last + 1, "The number of age bins", "Give a greater bin_width.")
    bins = np.where(dated, places, last + 1).astype(np.int64)
    starts = np.arange(bins.max(initial=-1) + 1) * width
    starts[int(last) + 1 :] = np.nan
    return JointDensity(starts, starts + width, *(sum_by(bins, each) for each in amounts))
