"""Formulas that infer joints from a network, and give their density and their rates."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.basics.errors import CablerelError, RowError
from cablerel.fitting.rates.joint_rates import joint_rates
from cablerel.formulas.blocks import in_place, table
from cablerel.formulas.catalogue import formula
from cablerel.formulas.cells import Cells, Rows, cell_number, number, read_confidence, single
from cablerel.formulas.network_ranges import (
    Names,
    SectionRanges,
    section_ranges,
    station_list,
    year,
)
from cablerel.formulas.ranges import Column, aligned

if TYPE_CHECKING:
    from cablerel.register.joints import Joints

_CATEGORY = "Joints"


class _Network(NamedTuple):
    joints: "Joints"
    nodes: Names
    from_node: list[int]
    to_node: list[int]
    insulation: list[str]
    years: Floats


@formula(_CATEGORY)
def CR_JOINTS(
    from_node: Cells, to_node: Cells, insulation: Cells, installed: Cells, stations: Cells = None
) -> Rows:
    """The joints of a network, inferred from its sections: one at each node, other than a station,
    where a cable meets another section.

    A junction joint joins like insulations. A transition joint joins unlike ones, or a cable and an
    overhead line. The kind is unknown where a missing insulation leaves it open. A joint takes the
    date of its youngest section, and has none if one of its sections is undated.

    Args:
        from_node: The node at one end of each section.
        to_node: The node at its other end.
        insulation: Such as XLPE or PILC. Write overhead or OHL for an overhead line.
        installed: The year or the date in which each section was laid.
        stations: The nodes that are substations or transformers. SS* means all that start with SS.
            Default: names such as North Substation, SS12 and TX-7.

    Example:
        =CR_JOINTS({"SS1"; "A"; "B"}, {"A"; "B"; "SS2"}, {"PILC"; "PILC"; "XLPE"},
        {1965; 1972; 2004})
    """
    from cablerel.register.joints import KINDS

    ranges = section_ranges(
        from_node=from_node, to_node=to_node, insulation=insulation, installed=installed
    )
    network = _network(ranges, stations)
    joints, names = network.joints, network.insulation
    as_given = {
        when: ranges.lines["installed"][row]
        for when, row in zip(network.years.tolist(), ranges.rows, strict=True)
    }
    pairs = zip(joints.section, joints.other_section, strict=True)
    return table(
        {
            "node": [network.nodes.name(node) for node in joints.node],
            "kind": [KINDS[kind] for kind in joints.kind],
            "installed": [None if np.isnan(y) else cell_number(as_given[y]) for y in joints.laid],
            "insulation": [" / ".join(sorted({names[a], names[b]})) for a, b in pairs],
            "sections": joints.sections,
        }
    )


@formula(_CATEGORY)
def CR_JOINTS_BY_SECTION(
    from_node: Cells, to_node: Cells, insulation: Cells, stations: Cells = None
) -> Rows:
    """Each section's group by the joints at its ends, and its share of those joints. Use it to
    compare the fault rates of sections with and without transition joints.

    The group is transition if one end holds a transition joint, and junction if the section has
    only junction joints; otherwise unknown, none or overhead. A joint is shared equally between the
    cables that meet in it, so the shares add up to the number of joints.

    Args:
        from_node: The node at one end of each section.
        to_node: The node at its other end.
        insulation: Such as XLPE or PILC. Write overhead or OHL for an overhead line.
        stations: The nodes that hold no joint, as in CR_JOINTS.

    Example:
        =CR_JOINTS_BY_SECTION({"SS1"; "A"; "B"}, {"A"; "B"; "SS2"}, {"PILC"; "PILC"; "XLPE"})
    """
    ranges = section_ranges(from_node=from_node, to_node=to_node, insulation=insulation)
    network = _network(ranges, stations)
    rows = table(
        {
            "from_node": [network.nodes.name(node) for node in network.from_node],
            "to_node": [network.nodes.name(node) for node in network.to_node],
            "group": network.joints.groups(),
            "joints": network.joints.shares,
        }
    )
    return in_place(rows, ranges.rows)


@formula(_CATEGORY)
def CR_JOINT_DENSITY(
    from_node: Cells,
    to_node: Cells,
    insulation: Cells,
    installed: Cells,
    length_km: Cells,
    at_date: Cells,
    stations: Cells = None,
    bin_width: Cells = None,
) -> Rows:
    """Inferred joints per 100 km, by the age of the cable. If old cable holds more joints, a rate
    of joint faults per km rises with age even where the joints do not wear.

    A joint is shared equally between the cables that meet in it. Cable with no date gets a last row
    of its own. Overhead lines add no length.

    Args:
        from_node: The node at one end of each section.
        to_node: The node at its other end.
        insulation: Such as XLPE or PILC. Write overhead or OHL for an overhead line.
        installed: The year or the date in which each section was laid.
        length_km: The length of each section.
        at_date: The year or the date to which ages are counted.
        stations: The nodes that hold no joint, as in CR_JOINTS.
        bin_width: The years of age in each row. Default 5.

    Example:
        =CR_JOINT_DENSITY({"SS1"; "A"; "B"}, {"A"; "B"; "SS2"}, {"PILC"; "PILC"; "XLPE"},
        {1965; 1972; 2004}, {0.4; 0.6; 1.1}, 2025, "SS*", 25)
    """
    from cablerel.register.joint_density import joint_density

    ranges = section_ranges(
        from_node=from_node,
        to_node=to_node,
        insulation=insulation,
        installed=installed,
        length_km=length_km,
    )
    network, today = _network(ranges, stations), single("at_date", at_date)
    try:
        now = year(today)
    except CablerelError as error:
        raise CablerelError(f"at_date: {error}") from None
    rows, cable = np.array(ranges.rows), ~network.joints.overhead
    if (late := np.floor(network.years) > now).any():
        problem = "the section was laid after at_date. Give a later at_date, or leave the row out."
        raise RowError("installed", int(rows[late][0]) + 1, problem)
    lengths = np.zeros(len(rows))
    lengths[cable] = ranges.read("length_km", _length, rows[cable].tolist())
    ages = np.maximum(now - network.years, 0.0)
    bins = joint_density(network.joints, ages, lengths, number("bin_width", bin_width, 5.0))
    return table(
        {
            "age_from": _or(bins.age_from, "undated"),
            "age_to": _or(bins.age_to, ""),
            "length_km": bins.length_km,
            "junction_joints": bins.junction_joints,
            "transition_joints": bins.transition_joints,
            "joints": bins.joints,
            "density": _or(bins.density, ""),
        }
    )


@formula(_CATEGORY)
def CR_JOINT_RATES(
    cable_faults: Cells,
    joint_faults: Cells,
    km_years: Cells,
    joint_years: Cells,
    joint_share: Cells = None,
    confidence: Cells = None,
) -> Rows:
    """Fault rates of cable, per 100 km·years, and of joints, per 100 joint·years, after an expert's
    share of the faults recorded on the conductor is moved to the joints.

    Each row of data gives one row. The limits take the share as exact.

    Args:
        cable_faults: The internal faults recorded on the conductor, in each row.
        joint_faults: The internal faults recorded on joints.
        km_years: The exposure of the cable.
        joint_years: The exposure of the joints.
        joint_share: The share of cable_faults that were really in joints. Default 0.
        confidence: Of the two-sided limits. Default 0.9.

    Example:
        =CR_JOINT_RATES(40, 14, 2000, 1000, 0.15)
    """
    moved, level = number("joint_share", joint_share, 0.0), read_confidence(confidence)
    with aligned(
        cable_faults=Column(cable_faults),
        joint_faults=Column(joint_faults),
        km_years=Column(km_years),
        joint_years=Column(joint_years),
    ) as data:
        rates = joint_rates(**data, joint_share=moved, confidence=level)
    columns = {"cable_faults": rates.cable_faults, "joint_faults": rates.joint_faults}
    for name, part in (("cable", rates.cable), ("joint", rates.joint)):
        columns |= {f"{name}_{label}": values for label, values in vars(part).items()}
    columns["joint_rate_per_100_km"] = rates.joint_by_length.rate
    rows = table({name: _or(values, "") for name, values in columns.items()})
    return in_place(rows, data.positions)


def _network(ranges: SectionRanges, stations: Cells) -> _Network:
    from cablerel.register.joint_names import mark_overhead, station_nodes
    from cablerel.register.joints import infer_joints

    nodes, insulations = Names(), Names()
    starts, ends = ranges.read("from_node", nodes.code), ranges.read("to_node", nodes.code)
    kinds, years = ranges.read("insulation", insulations.code), ranges.years()
    joints = infer_joints(
        starts,
        ends,
        mark_overhead(kinds, insulations.names),
        years,
        station_nodes(nodes.names, station_list(stations)),
    )
    names = [insulations.name(kind) or "unknown" for kind in kinds]
    return _Network(joints, nodes, starts, ends, names, years)


def _length(cell: object) -> float:
    length = cell_number(cell)
    if length < 0:
        raise CablerelError(f"{length:g} is negative. Give 0 or more.")
    return length


def _or(values: Floats, missing: str) -> list[float | str]:
    return [missing if np.isnan(value) else value for value in values.tolist()]
