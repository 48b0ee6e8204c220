"""Formulas for the renewal of joints, and of a cable section with its repair joints."""

from cablerel.basics.arguments import whole
from cablerel.basics.errors import CablerelError
from cablerel.forecasting.renewal import forecast_renewals
from cablerel.forecasting.section import CableSection, forecast_section
from cablerel.formulas.blocks import table
from cablerel.formulas.catalogue import formula
from cablerel.formulas.cells import Cells, Rows, is_omitted, number, optional_number, optional_whole
from cablerel.formulas.model_blocks import read_model
from cablerel.formulas.ranges import Column, aligned
from cablerel.models.life_model import LifeModel

CATEGORY = "Renewal and exchange"


@formula(CATEGORY)
def CR_RENEWAL(
    model: Cells,
    horizon: Cells,
    steps: Cells = None,
    new_model: Cells = None,
    change_time: Cells = None,
    install_times: Cells = None,
    install_counts: Cells = None,
) -> Rows:
    """The renewals of a joint that is replaced each time it fails: their rate (density), their
    number so far, and the rate that they tend to (limit).

    With install_times, the result is for all the joints installed.

    Args:
        model: A joint's model block.
        horizon: How far to look, in the model's unit of time.
        steps: The rows of the result; the accuracy does not depend on it. Default: one for each
            unit of time if the horizon is a whole number up to 1,000, otherwise 100.
        new_model: The model of the joints fitted after a change of technology.
        change_time: When the technology changes, counted from 0. Default 0: every replacement is
            of the new kind.
        install_times: When joints enter service, counted from 0. Default: one joint at time 0.
        install_counts: How many joints enter at each of install_times. Default 1.

    Example:
        =CR_RENEWAL(CR_WEIBULL(2.5, 60), 200, 10)
    """
    inputs = (
        read_model("model", model),
        number("horizon", horizon),
        optional_whole("steps", steps),
        _optional_model("new_model", new_model),
        optional_number("change_time", change_time),
    )
    if is_omitted(install_times):
        if not is_omitted(install_counts):
            raise CablerelError("install_counts needs install_times. Give a time for each count.")
        result = forecast_renewals(*inputs)
    else:
        with aligned(
            install_times=Column(install_times),
            install_counts=Column(install_counts, optional=True),
        ) as data:
            result = forecast_renewals(*inputs, data["install_times"], data.get("install_counts"))
    return table(
        {
            "time": result.times,
            "density": result.density,
            "cumulative": result.cumulative,
            "limit": [result.limit] * len(result.times),
        }
    )


@formula(CATEGORY)
def CR_SECTION(
    cable_model: Cells,
    joint_model: Cells,
    length_km: Cells,
    joints: Cells,
    horizon: Cells,
    fragments: Cells = None,
    maintenance_interval: Cells = None,
    maintenance_gain: Cells = None,
    exchange_interval: Cells = None,
    new_cable_model: Cells = None,
    new_joint_model: Cells = None,
    change_time: Cells = None,
) -> Rows:
    """Theil's cable section, year by year: its joints, and the faults of cable and joints. Each
    repair renews one fragment of the cable, and adds up to two joints.

    joints and repair_fragments are counted at the end of the year, after any exchange. limit is the
    faults a year in the long run. Pass the whole table to CR_SECTION_COST for the costs.

    Args:
        cable_model: A cable's model block.
        joint_model: A joint's model block.
        length_km: The length of the section, new in year 0.
        joints: The joints that it has when new.
        horizon: The number of years, up to 1,000.
        fragments: The section's length divided by that of a repair. Default 100 for each km.
        maintenance_interval: The years between rounds of maintenance. Default: none.
        maintenance_gain: The years that each round takes off the age of cable and joints.
        exchange_interval: The years after which the whole section is renewed. Default: never.
        new_cable_model: The model of the cable fitted after a change of technology.
        new_joint_model: The model of the joints fitted after it.
        change_time: The year of the change, counted from 0. Default 0: every repair is of the new
            kind.

    Example:
        =CR_SECTION(CR_NORMAL_MIX({50; 33.1}, {6.42; 4.25}, {0.72; 0.28}, 1),
        CR_NORMAL_MIX(55, 11), 1, 4, 140)
    """
    section = read_section(
        cable_model, joint_model, length_km, joints, fragments,
        maintenance_interval, maintenance_gain,
    )  # fmt: skip
    result = forecast_section(
        section,
        whole("horizon", number("horizon", horizon)),
        optional_number("exchange_interval", exchange_interval),
        _optional_model("new_cable_model", new_cable_model),
        _optional_model("new_joint_model", new_joint_model),
        optional_number("change_time", change_time),
    )
    return table(
        {
            "year": result.years,
            "joints": result.joints,
            "repair_fragments": result.repair_fragments,
            "cable_faults": result.cable_faults,
            "joint_faults": result.joint_faults,
            "faults": result.faults,
            "cumulative_cable_faults": result.cable_faults.cumsum(),
            "cumulative_joint_faults": result.joint_faults.cumsum(),
            "limit": [result.limit] * len(result.years),
            "maintained_km": result.maintained_km,
            "exchanged_km": result.exchanged_km,
        }
    )


def read_section(
    cable_model: Cells,
    joint_model: Cells,
    length_km: Cells,
    joints: Cells,
    fragments: Cells,
    maintenance_interval: Cells,
    maintenance_gain: Cells,
) -> CableSection:
    return CableSection(
        read_model("cable_model", cable_model),
        read_model("joint_model", joint_model),
        number("length_km", length_km),
        number("joints", joints),
        optional_whole("fragments", fragments),
        optional_number("maintenance_interval", maintenance_interval),
        optional_number("maintenance_gain", maintenance_gain),
    )


def _optional_model(name: str, cells: Cells) -> LifeModel | None:
    return None if is_omitted(cells) else read_model(name, cells)
