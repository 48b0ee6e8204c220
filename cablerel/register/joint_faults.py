"""The stages that tell joint faults from cable faults, and find each its joint."""

import numpy as np

from cablerel.basics.arguments import Flags, Ints
from cablerel.reading import CABLE, JOINT, UNKNOWN
from cablerel.register.dates import YOUNGEST_AGE, Dates
from cablerel.register.end_joints import failed_joints, infer_network, recorded_ends
from cablerel.register.families import ANY
from cablerel.register.faults import INTERNAL, JOINTS_PER_KM, Faults
from cablerel.register.placing import Placing


def by_expert_share(placing: Placing) -> None:
    """Give each fault its component: as recorded, else its asset's, else the register's only one.
    Then make joint faults of a share of the conductor faults, evenly over families and ages."""
    faults, component = placing.faults, placing.component
    of_stratum = [stratum.key[0] for stratum in placing.strata]
    usual = of_stratum[0] if len(set(of_stratum)) == 1 else ANY
    unknown = component == UNKNOWN
    component[unknown] = np.array([*of_stratum, usual])[faults.stratum[unknown]]
    rows = np.flatnonzero(placing.ledger.used & (component == CABLE) & (faults.stream == INTERNAL))
    rows = rows[np.lexsort((faults.day[rows], faults.age[rows], faults.stratum[rows]))]
    moved = rows[np.diff(np.round(placing.scope.joint_share * np.arange(len(rows) + 1))) > 0]
    faults.moved[moved], component[moved] = True, JOINT


def onto_joints(placing: Placing) -> None:
    """Move a joint fault that was logged against a section to a joint at one of its ends."""
    faults, component = placing.faults, placing.component
    listed, linked = bool(placing.is_joint.any()), faults.section >= 0
    of_joint = (component == JOINT) & (faults.stream == INTERNAL)
    shared = faults.pool >= 0
    ends = _ends(placing, listed, bool((of_joint & placing.ledger.used & ~shared).any()))
    on_joint = linked & placing.is_joint[faults.asset]
    lost = _move_to_ends(placing, np.flatnonzero(of_joint & linked & ~on_joint & ~shared), ends)
    if placing.is_joint.any():  # a feeder's sections say nothing of which joint it was
        _unplace(faults, of_joint & shared & ~on_joint)
    if listed:
        _unplace(faults, lost)
        _unplace(faults, on_joint & (component == CABLE))
    else:  # with no joint behind them, they count against the km of cable
        rows = lost if placing.is_joint.any() else np.flatnonzero(of_joint)
        faults.stream[rows], faults.age[rows] = JOINTS_PER_KM, np.nan
        component[faults.stream != INTERNAL] = CABLE


def _ends(placing: Placing, listed: bool, joints_fail: bool) -> Ints:
    """The joints at each asset's ends, or -1. Inferred ones become assets if any joint failed."""
    assets, stations = placing.assets, placing.scope.stations
    network = infer_network(placing.register, assets, stations, placing.blind_from)
    ends = np.full((len(assets), 2), -1)
    if listed:
        ends = recorded_ends(placing.asset_ledger.table, assets)
    placing.network = network
    laid, at = (network.laid, network.ends) if network else (assets.laid, ends)
    placing.end_joints_laid = np.append(laid, np.nan)[at]
    if network and joints_fail:
        ends = np.where(network.ends >= 0, network.ends + len(assets), -1)
        joints, strata = network.as_assets(len(placing.strata))
        placing.assets, placing.strata = assets + joints, placing.strata + strata
    return ends


def _move_to_ends(placing: Placing, rows: Ints, ends: Ints) -> Ints:
    """Gives the rows that found no joint."""
    faults, assets = placing.faults, placing.assets
    made = Dates.of(placing.ledger.table, "failed_installed").day[rows]
    at = ends[faults.section[rows]]
    if placing.positions:  # a position at one end rules out the other
        at[placing.positions.end[rows, None] == (1, 0)] = -1
    joint, placing.either_end = failed_joints(at, assets, faults.day[rows], made)
    found, joint, lost = rows[joint >= 0], joint[joint >= 0], rows[joint < 0]
    faults.asset[found], faults.stratum[found] = joint, assets.stratum[joint]
    faults.age[found] = np.maximum(faults.day[found] - assets.laid[joint], YOUNGEST_AGE)
    return lost


def _unplace(faults: Faults, rows: Ints | Flags) -> None:
    faults.section[rows] = np.where(faults.pool[rows] >= 0, -1, faults.section[rows])
    faults.asset[rows] = faults.stratum[rows] = faults.pool[rows] = -1
    faults.age[rows] = np.nan
