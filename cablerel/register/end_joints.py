"""The joints at the ends of a register's sections: those on record, or else inferred ones."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.reading import CABLE, JOINT, Register, Table
from cablerel.register.assets import Assets, components
from cablerel.register.dates import Dates
from cablerel.register.families import Stratum, distinct_rows
from cablerel.register.joint_names import mark_overhead, station_nodes
from cablerel.register.joints import MISSING, Joints, infer_joints

_FAMILIES = ("Junction joints", "Transition joints", "Joints of unknown kind")


@dataclass(frozen=True)
class InferredJoints:
    """Inferred joints. `ends` has a row for each asset: the joints at its two ends, or -1."""

    node: Ints
    kind: Ints
    laid: Floats
    ends: Ints
    stations: int
    shares: Floats  # of each asset: a joint is shared equally between the cables that meet in it

    def as_assets(self, first_stratum: int) -> tuple[Assets, list[Stratum]]:
        stratum, keys = distinct_rows(np.column_stack([self.kind, np.isnan(self.laid)]))
        strata = [Stratum(_FAMILIES[kind], (JOINT,), not undated) for kind, undated in keys]
        ones = np.ones(len(self.kind))
        rows = np.full(len(self.kind), -1)
        return Assets(rows, stratum + first_stratum, ones, self.laid, ones * np.inf), strata


def infer_network(
    register: Register, assets: Assets, stations: Sequence[str], blind_from: float
) -> InferredJoints | None:
    """None where the register has no nodes, or lists its joints itself."""
    table = register.assets
    assert table is not None
    if not _has_nodes(table) or (components(table)[assets.row] == JOINT).any():
        return None
    # A row that is left out, such as an overhead line, still tells what meets at a node.
    laid, removed = Dates.of(table, "installed"), Dates.of(table, "removed").day
    live = ~(removed < blind_from) & ~(laid.day >= blind_from) & (components(table) == CABLE)
    insulation = np.full(len(table), MISSING)
    if "insulation" in table.columns:
        insulation = mark_overhead(*table.categories("insulation"))
    at_station = station_nodes(register.node_names, stations)
    starts, ends = (np.where(live, table.values[f], MISSING) for f in ("from_node", "to_node"))
    days = np.where(laid.impossible, np.nan, laid.day)
    joints = infer_joints(starts, ends, insulation, days, at_station)
    return _beside(assets, joints, int(at_station.sum()))


def _beside(assets: Assets, joints: Joints, stations: int) -> InferredJoints | None:
    """The joints that touch a usable cable."""
    ends = np.column_stack([joints.at_from, joints.at_to])[assets.row]
    ends[joints.overhead[assets.row]] = -1
    kept = np.bincount(ends[ends >= 0], minlength=len(joints.node)) > 0
    if not kept.any():
        return None
    renumbered = np.append(np.cumsum(kept) - 1, -1)
    return InferredJoints(
        joints.node[kept],
        joints.kind[kept],
        joints.laid[kept],
        renumbered[ends],
        stations,
        joints.shares[assets.row],
    )


def recorded_ends(table: Table, assets: Assets) -> Ints:
    """For each asset, the joints on record whose from_node is one of its ends, or -1."""
    if not _has_nodes(table):
        return np.full((len(assets), 2), -1)
    nodes = np.column_stack([table.values["from_node"], table.values["to_node"]])[assets.row]
    joints = np.flatnonzero((components(table)[assets.row] == JOINT) & (nodes[:, 0] >= 0))
    joints = joints[np.argsort(assets.until[joints], kind="stable")]  # the latest one stays
    joint_at = np.full(nodes.max(initial=0) + 2, -1)
    joint_at[nodes[joints, 0]] = joints
    return joint_at[nodes]


def failed_joints(ends: Ints, assets: Assets, day: Floats, made: Floats) -> tuple[Ints, int]:
    """The joint of each fault that was logged against a section with these `ends`, or -1; and
    how many faults could have been at either of two unlike joints.

    Of two joints older than the fault, it is the one nearer to `made`, the failed part's own date.
    Failing that the parity of the day decides, which is even-handed and ignores the rows' order.
    """
    laid, day = assets.laid[ends], day[:, None]
    possible = (ends >= 0) & (laid <= day) & (assets.until[ends] >= day)
    gap = np.where(possible, np.nan_to_num(np.abs(laid - made[:, None])), np.inf)
    tied = possible.all(axis=1) & (gap[:, 0] == gap[:, 1])
    side = np.where(tied, day[:, 0] % 2, gap.argmin(axis=1)).astype(int)
    chosen = np.where(possible.any(axis=1), ends[np.arange(len(ends)), side], -1)
    unlike = (np.ptp(laid, axis=1) > DAYS_PER_YEAR) | (np.ptp(assets.stratum[ends], axis=1) > 0)
    return chosen, int((tied & unlike).sum())


def _has_nodes(table: Table) -> bool:
    return "from_node" in table.values and "to_node" in table.values
