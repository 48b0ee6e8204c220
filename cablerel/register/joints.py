"""Joints inferred from a network's sections and nodes (Spelleman and Gauthier)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Flags, Floats, Ints, same_length

MISSING, OVERHEAD = -1, -2  # codes of insulation; a missing node is MISSING too
JUNCTION, TRANSITION, UNKNOWN = 0, 1, 2
KINDS = ("junction", "transition", "unknown")


@dataclass(frozen=True)
class Joints:
    """The first six arrays have an entry for each joint, and the rest one for each section."""

    node: Ints
    kind: Ints  # UNKNOWN where a missing insulation leaves it open
    laid: Floats  # of the youngest section at the node; NaN if one of them has no date
    section: Ints  # the youngest cable at the node
    other_section: Ints  # another at the node: an unlike one, if there is any
    sections: Ints  # how many meet
    at_from: Ints  # the joint at the section's from_node, or -1
    at_to: Ints
    shares: Floats  # each joint is shared equally between the cables that meet in it
    overhead: Flags

    def shares_of(self, kind: int) -> Floats:
        """Each section's share of the joints of one kind."""
        return _shares(self.at_from, self.at_to, self.overhead, self.kind == kind)

    def groups(self) -> list[str]:
        """Each section's group: "transition" with one such joint, "junction" with only those."""
        ends = np.append(self.kind, MISSING)[np.stack([self.at_from, self.at_to])]
        kinds = (TRANSITION, UNKNOWN, JUNCTION)
        found = [self.overhead, *((ends == kind).any(axis=0) for kind in kinds)]
        return np.select(found, ["overhead", *(KINDS[kind] for kind in kinds)], "none").tolist()


def infer_joints(
    from_node: ArrayLike,
    to_node: ArrayLike,
    insulation: ArrayLike,
    laid: ArrayLike,
    stations: ArrayLike | None = None,
) -> Joints:
    """One joint at each node, other than a station, where a cable meets another section.

    Nodes and insulations are codes from 0, or MISSING; an overhead line has the insulation
    OVERHEAD. `laid` is any measure of the date, NaN if missing. `stations` has a flag for each
    node code.
    """
    starts, ends, kinds = (np.asarray(v, dtype=np.int64) for v in (from_node, to_node, insulation))
    dates, count = np.asarray(laid, dtype=float), len(starts)
    for name, values in (("to_node", ends), ("insulation", kinds), ("laid", dates)):
        same_length(name, len(values), count)
    overhead = kinds == OVERHEAD
    # A section that starts and ends at one node does not meet itself there.
    end_nodes = np.concatenate([starts, np.where(ends == starts, MISSING, ends)])
    joint_nodes = _joint_nodes(end_nodes, np.tile(~overhead, 2), stations)
    # The entry added at the end answers for MISSING.
    joint_at = np.full(end_nodes.max(initial=0) + 2, -1)
    joint_at[joint_nodes] = np.arange(len(joint_nodes))
    end_joints = joint_at[end_nodes]
    jointed = np.flatnonzero(end_joints >= 0)
    joint, section = end_joints[jointed], jointed % max(count, 1)

    def greatest(values: ArrayLike) -> Floats:
        result = np.full(len(joint_nodes), -np.inf)
        with np.errstate(invalid="ignore"):
            np.maximum.at(result, joint, np.asarray(values, dtype=float))
        return result

    def section_with_greatest(scores: Floats) -> Ints:
        return greatest(np.where(scores == greatest(scores)[joint], section, -1)).astype(np.int64)

    kind_here, date_here = kinds[section], dates[section]
    known = kind_here != MISSING
    highest = greatest(np.where(known, kind_here, -np.inf))
    unlike = np.bincount(joint, known & (kind_here != highest[joint]), len(joint_nodes)) > 0
    youth = np.where(np.isnan(date_here), np.finfo(float).min, date_here)
    youngest = section_with_greatest(np.where(overhead[section], -np.inf, youth))
    differs = known & (kind_here != kinds[youngest][joint])
    at_from, at_to = end_joints[:count], end_joints[count:]
    return Joints(
        node=joint_nodes,
        kind=np.where(unlike, TRANSITION, np.where(greatest(~known) > 0, UNKNOWN, JUNCTION)),
        laid=greatest(date_here),
        section=youngest,
        other_section=section_with_greatest(np.where(section == youngest[joint], -1.0, differs)),
        sections=np.bincount(joint, minlength=len(joint_nodes)),
        at_from=at_from,
        at_to=at_to,
        shares=_shares(at_from, at_to, overhead, np.ones(len(joint_nodes), dtype=bool)),
        overhead=overhead,
    )


def _joint_nodes(end_nodes: Ints, of_cable: Flags, stations: ArrayLike | None) -> Ints:
    named = end_nodes >= 0
    meeting = np.bincount(end_nodes[named])
    cables = np.bincount(end_nodes[named & of_cable], minlength=len(meeting))
    nodes = np.flatnonzero((meeting >= 2) & (cables >= 1))
    return nodes if stations is None else nodes[~np.asarray(stations, dtype=bool)[nodes]]


def _shares(at_from: Ints, at_to: Ints, overhead: Flags, counted: Flags) -> Floats:
    ends = np.where(overhead, -1, np.stack([at_from, at_to]))
    cables = np.bincount(ends[ends >= 0], minlength=len(counted))
    return np.append(counted / cables, 0.0)[ends].sum(axis=0)
