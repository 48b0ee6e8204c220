"""Rates of cable and joints, after an expert's share of "conductor" faults is moved to joints."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, column, refuse_rows, share
from cablerel.basics.units import CONFIDENCE
from cablerel.fitting.rates.plain import Rates, fault_counts, fault_rates


@dataclass(frozen=True)
class JointRates:
    """The faults after the move, and their rates per 100 km·years or 100 joint·years."""

    cable_faults: Floats
    joint_faults: Floats
    cable: Rates
    joint: Rates
    joint_by_length: Rates


def move_to_joints(
    cable_faults: ArrayLike, joint_faults: ArrayLike, joint_share: float
) -> tuple[Floats, Floats]:
    """The faults of cable and of joints, with `joint_share` of the cable's moved to joints."""
    cable = fault_counts("cable_faults", cable_faults)
    moved = share("joint_share", joint_share) * cable
    return cable - moved, fault_counts("joint_faults", joint_faults, len(cable)) + moved


def joint_rates(
    cable_faults: ArrayLike,
    joint_faults: ArrayLike,
    km_years: ArrayLike,
    joint_years: ArrayLike,
    joint_share: float = 0.0,
    confidence: float = CONFIDENCE,
) -> JointRates:
    """The rates of each row, with limits as if the moved faults had been recorded on joints."""
    cable, joint = move_to_joints(cable_faults, joint_faults, joint_share)
    length = column("km_years", km_years, len(cable))
    joints = column("joint_years", joint_years, len(cable))
    cure = "cannot have had faults. Correct the row, or merge it with the next."
    refuse_rows("km_years", (length == 0) & (cable > 0), length, cure)
    refuse_rows("joint_years", (joints == 0) & (joint > 0), joints, cure)
    return JointRates(
        cable,
        joint,
        fault_rates(cable, length, confidence),
        fault_rates(joint, joints, confidence),
        fault_rates(joint * (length > 0), length, confidence),
    )
