"""Formulas for what a cable section costs, and when to exchange it."""

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import is_error
from cablerel.formulas.blocks import block, table
from cablerel.formulas.catalogue import formula
from cablerel.formulas.cells import Cells, Rows, as_rows, complaint, is_blank, number
from cablerel.formulas.ranges import Column, aligned
from cablerel.formulas.renewal import CATEGORY, read_section
from cablerel.planning.exchange import (
    SectionCosts,
    SectionPrices,
    best_exchange,
    exchange_costs,
    present_values,
    yearly_costs,
)

_PRICED = ("year", "faults", "maintained_km", "exchanged_km")


@formula(CATEGORY)
def CR_SECTION_COST(
    section: Cells,
    cost_per_fault: Cells,
    cost_per_km: Cells,
    maintenance_per_km: Cells = None,
    discount_rate: Cells = None,
) -> Rows:
    """The cost of a cable section in each year: faults, maintenance and exchange.

    Maintenance is spread evenly over its interval. An exchange is paid in the year in which it
    falls. present_value discounts from the end of each year, as NPV does.

    Args:
        section: The table that CR_SECTION gives, with its header row.
        cost_per_fault: The cost of one fault: the societal cost plus that of the repair.
        cost_per_km: The cost of an exchange, per km.
        maintenance_per_km: The cost of a round of maintenance, per km. Default 0.
        discount_rate: Per year, as 0.04. Default 0.

    Example:
        =CR_SECTION_COST(CR_SECTION(CR_NORMAL_MIX({50; 33.1}, {6.42; 4.25}, {0.72; 0.28}, 1),
        CR_NORMAL_MIX(55, 11), 1, 4, 50, 100, 10, 2, 40), 40000, 175000, 30000, 0.04)
    """
    prices = _prices(cost_per_fault, cost_per_km, maintenance_per_km, discount_rate)
    with aligned(**_priced_columns(section)) as data:
        costs = yearly_costs(data["faults"], data["maintained_km"], data["exchanged_km"], prices)
        present = present_values(data["year"], costs.cost, prices)
    return table(
        {
            "year": data["year"],
            **_cost_columns(costs),
            "present_value": present,
            "cumulative_present_value": present.cumsum(),
        }
    )


@formula(CATEGORY)
def CR_EXCHANGE_COST(
    cable_model: Cells,
    joint_model: Cells,
    length_km: Cells,
    joints: Cells,
    intervals: Cells,
    cost_per_fault: Cells,
    cost_per_km: Cells,
    fragments: Cells = None,
    maintenance_interval: Cells = None,
    maintenance_gain: Cells = None,
    maintenance_per_km: Cells = None,
    discount_rate: Cells = None,
) -> Rows:
    """The cost curve of Theil's section: its cost a year at each exchange interval.

    faults are those between two exchanges. With a discount rate, each cost is the steady yearly
    amount that has the same present value.

    Args:
        cable_model: A cable's model block.
        joint_model: A joint's model block.
        length_km: The length of the section.
        joints: The joints that it has when new.
        intervals: The years between exchanges, up to 1,000. Each gives one row.
        cost_per_fault: The cost of one fault: the societal cost plus that of the repair.
        cost_per_km: The cost of an exchange, per km.
        fragments: The section's length divided by that of a repair. Default 100 for each km.
        maintenance_interval: The years between rounds of maintenance. Default: none.
        maintenance_gain: The years that each round takes off the age of cable and joints.
        maintenance_per_km: The cost of a round of maintenance, per km. Default 0.
        discount_rate: Per year, as 0.04. Default 0.

    Example:
        =CR_EXCHANGE_COST(CR_NORMAL_MIX({50; 33.1}, {6.42; 4.25}, {0.72; 0.28}, 1),
        CR_NORMAL_MIX(55, 11), 1, 4, {30; 40; 50}, 40000, 175000)
    """
    section = read_section(
        cable_model, joint_model, length_km, joints, fragments,
        maintenance_interval, maintenance_gain,
    )  # fmt: skip
    prices = _prices(cost_per_fault, cost_per_km, maintenance_per_km, discount_rate)
    with aligned(intervals=Column(intervals)) as data:
        costs = exchange_costs(section, data["intervals"], prices)
    return table({"interval": data["intervals"], "faults": costs.faults, **_cost_columns(costs)})


@formula(CATEGORY)
def CR_BEST_EXCHANGE(
    cable_model: Cells,
    joint_model: Cells,
    length_km: Cells,
    joints: Cells,
    cost_per_fault: Cells,
    cost_per_km: Cells,
    fragments: Cells = None,
    maintenance_interval: Cells = None,
    maintenance_gain: Cells = None,
    maintenance_per_km: Cells = None,
    discount_rate: Cells = None,
) -> Rows:
    """The exchange interval at which Theil's section costs least a year; or "run to failure" and
    its cost, where no exchange within 1,000 years pays.

    saving is the cost a year that the exchange avoids, against running to failure.

    Args:
        cable_model: A cable's model block.
        joint_model: A joint's model block.
        length_km: The length of the section.
        joints: The joints that it has when new.
        cost_per_fault: The cost of one fault: the societal cost plus that of the repair.
        cost_per_km: The cost of an exchange, per km.
        fragments: The section's length divided by that of a repair. Default 100 for each km.
        maintenance_interval: The years between rounds of maintenance. Default: none.
        maintenance_gain: The years that each round takes off the age of cable and joints.
        maintenance_per_km: The cost of a round of maintenance, per km. Default 0.
        discount_rate: Per year, as 0.04. Default 0.

    Example:
        =CR_BEST_EXCHANGE(CR_NORMAL_MIX({50; 33.1}, {6.42; 4.25}, {0.72; 0.28}, 1),
        CR_NORMAL_MIX(55, 11), 1, 4, 40000, 175000)
    """
    section = read_section(
        cable_model, joint_model, length_km, joints, fragments,
        maintenance_interval, maintenance_gain,
    )  # fmt: skip
    prices = _prices(cost_per_fault, cost_per_km, maintenance_per_km, discount_rate)
    best = best_exchange(section, prices)
    return block(
        [
            ("policy", "run to failure" if best.interval is None else "exchange"),
            ("interval", best.interval),
            ("cost", best.cost),
            ("run_to_failure_cost", best.run_to_failure_cost),
            ("saving", best.saving),
        ]
    )


def _prices(
    cost_per_fault: Cells, cost_per_km: Cells, maintenance_per_km: Cells, discount_rate: Cells
) -> SectionPrices:
    return SectionPrices(
        number("cost_per_fault", cost_per_fault),
        number("cost_per_km", cost_per_km),
        number("maintenance_per_km", maintenance_per_km, 0.0),
        number("discount_rate", discount_rate, 0.0),
    )


def _cost_columns(costs: SectionCosts) -> dict[str, object]:
    names = ("fault_cost", "maintenance_cost", "exchange_cost", "cost")
    return {name: getattr(costs, name) for name in names}


def _priced_columns(section: Cells) -> dict[str, Column]:
    rows = as_rows(section)
    header = next((list(row) for row in rows if not all(map(is_blank, row))), [""])
    if is_error(header[0]):
        raise CablerelError(f"section: {complaint(header[0], 'a table')}")
    if any(name not in header for name in _PRICED) or len(set(map(len, rows))) > 1:
        raise CablerelError(
            f"section must be the table from CR_SECTION, with the columns {', '.join(_PRICED)}. "
            "Select all of it with its header, or put # after its first cell, as in E2#."
        )
    return {name: Column([row[header.index(name)] for row in rows]) for name in _PRICED}
