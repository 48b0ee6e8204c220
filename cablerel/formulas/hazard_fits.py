"""Formulas that fit a law to rates by age, and that judge one."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from typing import Any

from cablerel.fitting.rates.hazard_fit import compare_laws, fit_hazard
from cablerel.fitting.rates.service_periods import service_periods
from cablerel.fitting.rates.verification import observed_expected
from cablerel.formulas.blocks import block, table
from cablerel.formulas.catalogue import formula
from cablerel.formulas.cells import (
    Cells,
    Rows,
    flag,
    number,
    optional_number,
    read_confidence,
    text,
)
from cablerel.formulas.fit_blocks import covariance_rows
from cablerel.formulas.model_blocks import fit_block, read_model
from cablerel.formulas.ranges import Column, aligned
from cablerel.formulas.rates import CATEGORY

_COVARIANCE_ROWS = 6
_MODEL_ROWS = 9  # of the tallest law. The others are padded, so no law changes the spill.
_STATISTICS = (
    "bins log_likelihood aic dispersion fit_p_value correlation largest_deviation rayleigh_eta note"
).split()


@formula(CATEGORY)
def CR_HAZARD_FIT(
    ages: Cells,
    faults: Cells,
    exposure: Cells,
    component: Cells,
    law: Cells = None,
    method: Cells = None,
    confidence: Cells = None,
    placed_share: Cells = None,
    from_age: Cells = None,
    to_age: Cells = None,
    bin_width: Cells = None,
    time_unit: Cells = None,
    covariance: Cells = None,
) -> Rows:
    """Fits a life law to faults and exposure by age. Gives a model for 100 km of cable or for one
    joint, with limits and measures of fit.

    A fit_p_value below 0.05 says that the law does not describe the data. Read the row
    "note": it tells of any bin left out and of any parameter held at 0.

    Args:
        ages: The middle age of each bin: 0.5 for the first year, 1.5 for the second.
        faults: The faults of each bin. Give 0 where there were none.
        exposure: The km·years or joint·years of each bin: its size times the years observed.
        component: cable or joint.
        law: weibull (the power law; default), linear, wear_shock or constant.
        method: mle (Poisson likelihood; default), regression (Sikora's, weighted by exposure) or
            log_regression (Spelleman's, for weibull).
        confidence: Of the two-sided limits. Default 0.9.
        placed_share: The share of all faults that had an age. Rates are raised for the rest.
            Default 1.
        from_age: Fit only the bins of this age or more, to leave out early faults.
        to_age: Fit only the bins up to this age.
        bin_width: The width of every bin. The law is then averaged over each bin, not taken at its
            middle, which matters for wide bins. log_regression always takes the middle.
        time_unit: The unit of the ages, to state in the model: years, months, weeks, days or hours.
        covariance: TRUE adds six rows below the note, which CR_FORECAST needs to include the doubt
            in the fit. Default FALSE.

    Example:
        =CR_HAZARD_FIT({5; 15; 25; 35}, {24; 47; 58; 41}, {2000; 2100; 1900; 1100}, "cable")
    """
    level, options = read_confidence(confidence), _options(placed_share, bin_width)
    with _by_age(ages, faults, exposure) as data:
        fit = fit_hazard(
            **data,
            component=text("component", component),
            law=text("law", law, "weibull"),
            method=text("method", method, "mle"),
            confidence=level,
            time_unit=text("time_unit", time_unit, "") or None,
            **_age_range(from_age, to_age),
            **options,
        )
    statistics = [
        ("confidence", level),
        ("faults", fit.faults),
        ("exposure", fit.exposure),
        ("placed_share", options["placed_share"]),
        *((name, getattr(fit, name)) for name in _STATISTICS),
    ]
    rows = fit_block(fit.model, fit.method, fit.limits, statistics)
    for place in range(len(rows) - len(statistics) - 1, _MODEL_ROWS):
        rows.insert(place, [""] * len(rows[0]))
    if flag("covariance", covariance):
        known = [] if fit.covariance is None else covariance_rows(fit)
        return block([*rows, *known, *[()] * (_COVARIANCE_ROWS - len(known))])
    return rows


@formula(CATEGORY)
def CR_COMPARE_LAWS(
    ages: Cells,
    faults: Cells,
    exposure: Cells,
    component: Cells,
    placed_share: Cells = None,
    from_age: Cells = None,
    to_age: Cells = None,
    bin_width: Cells = None,
) -> Rows:
    """Fits the constant, weibull, linear and wear_shock laws by likelihood, and ranks them.

    The best law has a delta_aic of 0. The data cannot tell it from one within about 2.

    Args:
        ages: The middle age of each bin.
        faults: The faults of each bin.
        exposure: The km·years or joint·years of each bin.
        component: cable or joint.
        placed_share: The share of all faults that had an age. Default 1.
        from_age: Fit only the bins of this age or more.
        to_age: Fit only the bins up to this age.
        bin_width: The width of every bin, to average each law over it.

    Example:
        =CR_COMPARE_LAWS({5; 15; 25; 35; 45}, {24; 47; 58; 41; 19}, {2000; 2100; 1900; 1100; 400},
        "cable")
    """
    options = _options(placed_share, bin_width) | _age_range(from_age, to_age)
    with _by_age(ages, faults, exposure) as data:
        laws = compare_laws(component=text("component", component), **data, **options)
    fits = [law.fit for law in laws]
    return table(
        _columns(laws, ["law"])
        | _columns(fits, ["parameters", "log_likelihood", "aic"])
        | _columns(laws, ["delta_aic"])
        | _columns(fits, ["fit_p_value", "largest_deviation"])
        | _columns(laws, ["note"])
    )


@formula(CATEGORY)
def CR_OBSERVED_EXPECTED(
    model: Cells,
    ages: Cells,
    faults: Cells,
    exposure: Cells,
    split_age: Cells = None,
    placed_share: Cells = None,
    bin_width: Cells = None,
) -> Rows:
    """The faults that a model expects against those recorded: in sum, and for the younger and the
    older half of the ages.

    relative_difference is expected / observed - 1. The p-value takes the model as given, so it
    flatters a model that was fitted to the same faults.

    Args:
        model: A model block.
        ages: The middle age of each bin, in the model's unit of time.
        faults: The faults of each bin.
        exposure: The km·years of each bin for a cable's model, or its joint·years.
        split_age: The oldest age of the younger part. Default: the middle of the range of ages.
        placed_share: The share of all faults that had an age. Only that share is expected.
            Default 1.
        bin_width: The width of every bin, to average the law over it.

    Example:
        =CR_OBSERVED_EXPECTED(CR_WEIBULL(1.573, 2.138, 0, 100), {5; 15; 25; 35}, {24; 47; 58; 41},
        {2000; 2100; 1900; 1100})
    """
    law, options = read_model("model", model), _options(placed_share, bin_width)
    options["split_age"] = optional_number("split_age", split_age)
    with _by_age(ages, faults, exposure) as data:
        parts = observed_expected(law, **data, **options)
    names = "part from_age to_age observed expected relative_difference p_value".split()
    return table(_columns(parts, names))


@formula(CATEGORY)
def CR_SERVICE_PERIODS(model: Cells, wear_rate: Cells = None) -> Rows:
    """The ages that part break-in, normal service and final wear, with the mean hazard of the
    first two.

    Break-in ends at the hazard's minimum. Final wear begins where the hazard is three times that
    minimum. An empty age marks a period that never begins or never ends.

    Args:
        model: A model block.
        wear_rate: The hazard at which final wear begins, in the unit of CR_HAZARD. Needed for a law
            that rises from 0, such as a Weibull law with beta above 1.

    Example:
        =CR_SERVICE_PERIODS(CR_WEAR_SHOCK(0.89, 10, 39))
    """
    periods = service_periods(read_model("model", model), optional_number("wear_rate", wear_rate))
    return table(_columns(periods, ["period", "from_age", "to_age", "mean_hazard"]))


def _by_age(ages: Cells, faults: Cells, exposure: Cells) -> AbstractContextManager[dict[str, Any]]:
    return aligned(ages=Column(ages), faults=Column(faults), exposure=Column(exposure))


def _options(placed_share: Cells, bin_width: Cells) -> dict[str, Any]:
    return {
        "placed_share": number("placed_share", placed_share, 1.0),
        "bin_width": optional_number("bin_width", bin_width),
    }


def _age_range(from_age: Cells, to_age: Cells) -> dict[str, Any]:
    return {
        "from_age": optional_number("from_age", from_age),
        "to_age": optional_number("to_age", to_age),
    }


def _columns(results: Sequence[Any], names: Iterable[str]) -> dict[str, list[Any]]:
    """The attributes of results, as a table's columns. A result of None gives empty cells."""
    return {name: [result and getattr(result, name) for result in results] for name in names}
