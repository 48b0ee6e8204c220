"""Formulas that forecast a fleet's faults, and the growth of its joints."""

from typing import Any

import numpy as np

from cablerel.basics.arguments import column, whole
from cablerel.forecasting.fleet import forecast_fleet
from cablerel.forecasting.joint_growth import forecast_joint_growth
from cablerel.formulas.blocks import table
from cablerel.formulas.catalogue import formula
from cablerel.formulas.cells import (
    Cells,
    Rows,
    as_rows,
    flag,
    is_omitted,
    number,
    optional_whole,
    read_confidence,
)
from cablerel.formulas.fit_blocks import read_doubt
from cablerel.formulas.model_blocks import read_model
from cablerel.formulas.ranges import Column, aligned

_CATEGORY = "Forecasts"


@formula(_CATEGORY)
def CR_FORECAST(
    model: Cells,
    ages: Cells,
    sizes: Cells,
    period: Cells,
    periods: Cells,
    new_per_period: Cells = None,
    confidence: Cells = None,
    fit: Cells = None,
) -> Rows:
    """The faults to expect from a fleet in each coming period. A failed joint is replaced and can
    fail again; a cable is repaired and stays as old as it was.

    first_faults is Tang's eq. 17 as printed, in which no joint fails twice; it is empty for cable.
    lower and upper give the range that chance allows if the model is right. With fit, they also
    include the doubt in the model's parameters. For a boundary age, pass the model through
    CR_ADJUST.

    Args:
        model: A model block, of a joint or of a length of cable.
        ages: Today's age of each group, in the model's unit of time.
        sizes: The joints in each group, or its km for a cable's model.
        period: The length of one period, in the model's unit of time: 365 for a year of days.
        periods: How many periods to forecast, up to 1,200.
        new_per_period: Joints or km installed new at the start of each period: one number for all
            periods, or one for each. Default 0.
        confidence: Of the two-sided range. Default 0.9.
        fit: The whole block of the fit that gave the model, or TRUE where model is that block. Of
            CR_WEIBULL_FIT, CR_LIFE_FIT, CR_EFFECTS_MODEL, or CR_HAZARD_FIT with its covariance.

    Example:
        =CR_FORECAST(CR_WEIBULL(0.561, 3658889), 5, 100, 365, 4)
    """
    law, level = read_model("model", model), read_confidence(confidence)
    length, count = number("period", period), whole("periods", number("periods", periods))
    doubt = None
    if len(as_rows(fit)) > 1 or flag("fit", fit):
        doubt = read_doubt(fit if len(as_rows(fit)) > 1 else model)
    new = np.zeros(1)
    if not is_omitted(new_per_period):
        with aligned(new_per_period=Column(new_per_period)) as added:
            new = column("new_per_period", added["new_per_period"])
    with aligned(ages=Column(ages), sizes=Column(sizes)) as data:
        result = forecast_fleet(law, data["ages"], data["sizes"], length, count, new, level, doubt)
    first, nothing = result.first_faults, [None] * count
    return table(
        {
            "period": range(1, count + 1),
            "time": result.times,
            "in_service": result.in_service,
            "expected": result.expected,
            "lower": result.lower,
            "upper": result.upper,
            "cumulative": result.cumulative,
            "first_faults": nothing if first is None else first,
            "cumulative_first_faults": nothing if first is None else first.cumsum(),
        }
    )


@formula(_CATEGORY)
def CR_JOINT_GROWTH(
    cable_model: Cells,
    joint_model: Cells,
    length_km: Cells,
    joints: Cells,
    horizon: Cells,
    third_party_rate: Cells = None,
    confidence: Cells = None,
    simulations: Cells = None,
    seed: Cells = None,
) -> Rows:
    """Joints and faults of a new network, year by year. Each cable fault adds two joints, and each
    failed joint is replaced by two.

    Expected values are computed without sampling. The deviation and the ranges come from a seeded
    simulation, so they too stay the same at each recalculation.

    Args:
        cable_model: A cable's model block, of internal faults.
        joint_model: A joint's model block.
        length_km: The length of cable, new in year 0.
        joints: The whole number of joints in it, new in year 0.
        horizon: The number of years, up to 1,000.
        third_party_rate: Third-party faults per 100 km·years. Default 0.
        confidence: Of the two-sided ranges. Default 0.9.
        simulations: How many networks to simulate; 0 for none. Default 1,000, and fewer past 300
            years.
        seed: A whole number that fixes the simulation. Default 0.

    Example:
        =CR_JOINT_GROWTH(CR_WEIBULL(2, 6, 0, 100), CR_WEIBULL(3, 50), 100, 50, 60, 1)
    """
    growth = forecast_joint_growth(
        read_model("cable_model", cable_model),
        read_model("joint_model", joint_model),
        number("length_km", length_km),
        whole("joints", number("joints", joints), 0),
        whole("horizon", number("horizon", horizon)),
        number("third_party_rate", third_party_rate, 0.0),
        read_confidence(confidence),
        optional_whole("simulations", simulations, 0),
        optional_whole("seed", seed, 0) or 0,
    )

    def simulated(spread: object, name: str) -> Any:
        return [None] * len(growth.years) if spread is None else getattr(spread, name)

    return table(
        {
            "year": growth.years,
            "joints": growth.joints,
            "joints_deviation": simulated(growth.joints_spread, "deviation"),
            "joints_lower": simulated(growth.joints_spread, "lower"),
            "joints_upper": simulated(growth.joints_spread, "upper"),
            "cable_faults": growth.cable_faults,
            "third_party_faults": growth.third_party_faults,
            "joint_faults": growth.joint_faults,
            "faults": growth.faults,
            "faults_lower": simulated(growth.faults_spread, "lower"),
            "faults_upper": simulated(growth.faults_spread, "upper"),
            "cumulative_joint_faults": growth.joint_faults.cumsum(),
            "cumulative_faults": growth.faults.cumsum(),
        }
    )
