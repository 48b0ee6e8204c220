"""Formulas that make a life model."""

from collections.abc import Callable
from typing import Any

from cablerel.formulas.catalogue import formula
from cablerel.formulas.cells import Cells, Rows, number, optional_number
from cablerel.formulas.model_blocks import model_block, read_model, read_scope
from cablerel.formulas.ranges import Column, aligned
from cablerel.models.laws import LinearHazard, Lognormal, NormalMix, WearShock, Weibull
from cablerel.models.life_model import LifeModel
from cablerel.models.weibull_parts import CompetingWeibull, WeibullMix

_CATEGORY = "Life laws"


@formula(_CATEGORY)
def CR_WEIBULL(
    beta: Cells,
    eta: Cells,
    gamma: Cells = None,
    reference_km: Cells = None,
    time_unit: Cells = None,
) -> Rows:
    """A Weibull life model, as a block to pass to other formulas.

    Args:
        beta: The shape: below 1 the fault rate falls with age, above 1 it rises.
        eta: The scale: the age, counted from gamma, by which 63.2% have failed.
        gamma: The age before which nothing fails. Default 0.
        reference_km: The length of cable that the model refers to. Leave out for a joint.
        time_unit: years, months, weeks, days or hours. Formulas that work in years convert it.

    Example:
        =CR_WEIBULL(1.573, 2.138, 0, 100)
    """
    return model_block(
        Weibull(
            number("beta", beta),
            number("eta", eta),
            number("gamma", gamma, 0.0),
            **read_scope(reference_km, time_unit),
        )
    )


@formula(_CATEGORY)
def CR_LINEAR_HAZARD(
    intercept: Cells, slope: Cells, reference_km: Cells = None, time_unit: Cells = None
) -> Rows:
    """A life model whose fault rate is intercept + slope * age: a constant plus a Rayleigh part.

    Args:
        intercept: The fault rate when new, for the reference length or one joint.
        slope: The rise of the rate in each unit of time. For a Rayleigh eta, give 2 / eta^2.
        reference_km: The length of cable that the model refers to. Leave out for a joint.
        time_unit: years, months, weeks, days or hours. Formulas that work in years convert it.

    Example:
        =CR_LINEAR_HAZARD(1.046, 0.14914, 100)
    """
    rates = number("intercept", intercept), number("slope", slope)
    return model_block(LinearHazard(*rates, **read_scope(reference_km, time_unit)))


@formula(_CATEGORY)
def CR_LOGNORMAL(
    median: Cells, sigma: Cells, reference_km: Cells = None, time_unit: Cells = None
) -> Rows:
    """A lognormal life model: the logarithm of life is normal. Its fault rate rises, then falls.

    Args:
        median: The age by which half have failed.
        sigma: The standard deviation of the natural logarithm of life.
        reference_km: The length of cable that the model refers to. Leave out for a joint.
        time_unit: years, months, weeks, days or hours. Formulas that work in years convert it.

    Example:
        =CR_LOGNORMAL(45, 0.4)
    """
    values = number("median", median), number("sigma", sigma)
    return model_block(Lognormal(*values, **read_scope(reference_km, time_unit)))


@formula(_CATEGORY)
def CR_NORMAL_MIX(
    means: Cells,
    deviations: Cells,
    weights: Cells = None,
    reference_km: Cells = None,
    time_unit: Cells = None,
) -> Rows:
    """A life model that is one normal law, or a weighted mixture of several.

    Args:
        means: The mean life of each part.
        deviations: The standard deviation of each part.
        weights: The share of each part, adding up to 1. Default: equal shares.
        reference_km: The length of cable that the model refers to. Leave out for a joint.
        time_unit: years, months, weeks, days or hours. Formulas that work in years convert it.

    Example:
        =CR_NORMAL_MIX({50; 33.1}, {6.42; 4.25}, {0.72; 0.28}, 1)
    """
    scope = read_scope(reference_km, time_unit)
    return _of_parts(NormalMix, scope, means=means, deviations=deviations, weights=weights)


@formula(_CATEGORY)
def CR_WEIBULL_MIX(
    betas: Cells,
    etas: Cells,
    weights: Cells = None,
    reference_km: Cells = None,
    time_unit: Cells = None,
) -> Rows:
    """A life model of a population in parts, such as a bad batch among sound joints. Each item
    follows the Weibull law of its own part.

    Args:
        betas: The shape of each part.
        etas: The scale of each part.
        weights: The share of each part, adding up to 1. Default: equal shares.
        reference_km: The length of cable that the model refers to. Leave out for a joint.
        time_unit: years, months, weeks, days or hours. Formulas that work in years convert it.

    Example:
        =CR_WEIBULL_MIX({1.2; 4}, {5; 50}, {0.1; 0.9})
    """
    scope = read_scope(reference_km, time_unit)
    return _of_parts(WeibullMix, scope, betas=betas, etas=etas, weights=weights)


@formula(_CATEGORY)
def CR_COMPETING_WEIBULL(
    betas: Cells, etas: Cells, reference_km: Cells = None, time_unit: Cells = None
) -> Rows:
    """A life model of several Weibull modes of failure that all act on every item, so that their
    fault rates add up. A falling and a rising mode make a bathtub curve.

    Args:
        betas: The shape of each mode.
        etas: The scale of each mode.
        reference_km: The length of cable that the model refers to. Leave out for a joint.
        time_unit: years, months, weeks, days or hours. Formulas that work in years convert it.

    Example:
        =CR_COMPETING_WEIBULL({0.6; 4}, {900; 50})
    """
    return _of_parts(CompetingWeibull, read_scope(reference_km, time_unit), betas=betas, etas=etas)


def _of_parts(law: Callable[..., LifeModel], scope: dict[str, Any], **ranges: Cells) -> Rows:
    columns = {name: Column(cells, optional=name == "weights") for name, cells in ranges.items()}
    with aligned(**columns) as parts:
        return model_block(law(*(values.tolist() for values in parts.values()), **scope))


@formula(_CATEGORY)
def CR_WEAR_SHOCK(
    wear_share: Cells,
    shock_life: Cells,
    wear_life: Cells,
    reference_km: Cells = None,
    time_unit: Cells = None,
) -> Rows:
    """A life model of even wear plus sudden failure. Life ends near wear_life.

    Args:
        wear_share: The share of failures that come from wear, from 0 to 1.
        shock_life: The mean age at a sudden failure.
        wear_life: The age at which wear alone would have used up the whole life.
        reference_km: The length of cable that the model refers to. Leave out for a joint.
        time_unit: years, months, weeks, days or hours. Formulas that work in years convert it.

    Example:
        =CR_WEAR_SHOCK(0.89, 10, 39)
    """
    return model_block(
        WearShock(
            number("wear_share", wear_share),
            number("shock_life", shock_life),
            number("wear_life", wear_life),
            **read_scope(reference_km, time_unit),
        )
    )


@formula(_CATEGORY)
def CR_ADJUST(
    model: Cells, length_km: Cells = None, life_factor: Cells = None, boundary_age: Cells = None
) -> Rows:
    """The model for another length of cable, with a longer life, or with no faults past an age.

    Args:
        model: A model block.
        length_km: The length that the new model refers to. For a cable's model only.
        life_factor: How many times as long life becomes: 1.25 adds a quarter.
        boundary_age: The age after which nothing fails, counted after life_factor is applied.

    Example:
        =CR_ADJUST(CR_WEIBULL(1.573, 2.138, 0, 100), 1)
    """
    return model_block(
        read_model("model", model).adjust(
            optional_number("length_km", length_km),
            optional_number("life_factor", life_factor),
            optional_number("boundary_age", boundary_age),
        )
    )
