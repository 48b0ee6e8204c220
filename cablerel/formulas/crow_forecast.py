"""Formulas that forecast from a Crow-AMSAA line."""

from cablerel.basics.arguments import whole
from cablerel.forecasting.crow_forecast import forecast_crow_amsaa, young_population
from cablerel.formulas.blocks import table
from cablerel.formulas.catalogue import formula
from cablerel.formulas.cells import (
    Cells,
    Rows,
    is_omitted,
    number,
    optional_number,
    read_confidence,
)
from cablerel.formulas.crow_amsaa import CATEGORY
from cablerel.formulas.crow_blocks import read_crow
from cablerel.formulas.ranges import Column, aligned


@formula(CATEGORY)
def CR_CROW_FORECAST(
    fit: Cells, period: Cells, periods: Cells, population: Cells = None, confidence: Cells = None
) -> Rows:
    """The faults expected in each period after the record's end, by Tang's Model I or Model II.

    The limits are on the count that will be seen, and assume that the trend goes on. They are
    empty for a regression. Model II is refused where the population does not grow.

    Args:
        fit: A block from CR_CROW_AMSAA, or one typed with the rows beta, lambda and end_time.
        period: The length of a period, in the unit of the fit's times: days, if they were dates.
        periods: How many periods to forecast.
        population: The joints or km in service: one value, or one for each period. Only for a fit
            that had a population. Default: that of the fit's last period.
        confidence: Of the two-sided limits. Default 0.9.

    Example:
        =CR_CROW_FORECAST(CR_CROW_AMSAA({1; 2; 3; 4; 5; 6}, {10; 12; 9; 15; 14; 18}), 1, 3)
    """
    line, level = read_crow("fit", fit), read_confidence(confidence)
    length, count = number("period", period), whole("periods", number("periods", periods))
    if is_omitted(population):
        forecast = forecast_crow_amsaa(line, length, count, None, level)
    else:
        with aligned(population=Column(population)) as data:
            forecast = forecast_crow_amsaa(line, length, count, data["population"], level)
    return table(
        {
            "time": forecast.times,
            "expected": forecast.expected,
            "lower": [None] * count if forecast.lower is None else forecast.lower,
            "upper": [None] * count if forecast.upper is None else forecast.upper,
            "cumulative": forecast.expected.cumsum(),
        }
    )


@formula(CATEGORY)
def CR_YOUNG_POPULATION(
    ages: Cells,
    sizes: Cells,
    period: Cells,
    periods: Cells,
    boundary_age: Cells = None,
    new_per_period: Cells = None,
) -> Rows:
    """The joints or km under a boundary age at the end of each coming period, new ones included:
    the population for CR_CROW_FORECAST.

    Args:
        ages: Today's ages.
        sizes: The joints or km of each age.
        period: The length of a period, in the unit of the ages.
        periods: How many periods to look ahead.
        boundary_age: The age from which they no longer count. Default: none.
        new_per_period: The joints or km installed in each period. Default 0.

    Example:
        =CR_YOUNG_POPULATION({500; 3000; 4000}, {300; 200; 100}, 365, 4, 4250, 100)
    """
    with aligned(ages=Column(ages), sizes=Column(sizes)) as data:
        young = young_population(
            data["ages"],
            data["sizes"],
            number("period", period),
            whole("periods", number("periods", periods)),
            optional_number("boundary_age", boundary_age),
            number("new_per_period", new_per_period, 0.0),
        )
    return table({"time": young.times, "population": young.population, "change": young.change})
