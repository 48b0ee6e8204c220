"""Formulas that fit a Weibull law to life data, and that show how well a law fits."""

import math
from collections.abc import Sequence

from cablerel.basics.arguments import Floats, one_of
from cablerel.fitting.lives.kaplan_meier import survival_of
from cablerel.fitting.lives.ranks import plot_lives
from cablerel.fitting.lives.weibull import fit_lives
from cablerel.fitting.lives.weibull_fit import LIMIT_KINDS
from cablerel.formulas.blocks import table
from cablerel.formulas.catalogue import formula
from cablerel.formulas.cells import (
    Cells,
    Rows,
    is_omitted,
    number,
    optional_number,
    read_confidence,
    single,
    text,
)
from cablerel.formulas.fit_blocks import weibull_block
from cablerel.formulas.life_ranges import read_lives
from cablerel.formulas.model_blocks import read_model, read_scope

_CATEGORY = "Weibull fits"


@formula(_CATEGORY)
def CR_WEIBULL_FIT(
    ages: Cells,
    status: Cells = None,
    counts: Cells = None,
    entry_ages: Cells = None,
    method: Cells = None,
    confidence: Cells = None,
    limits: Cells = None,
    beta: Cells = None,
    gamma: Cells = None,
    upper_ages: Cells = None,
    reference_km: Cells = None,
    time_unit: Cells = None,
) -> Rows:
    """A Weibull model fitted to the ages of failures and suspensions, with limits and B-lives.

    Include the items that have not failed: without them the life comes out far too short. A
    failure at age 0 counts as a suspension, and one at its entry age as a failure. The row "note"
    names both.

    Args:
        ages: The age at failure or, for a suspension, the greatest age seen.
        status: F or S, 1 or 0, TRUE or FALSE; 1 means failed. Default: all failed or, with
            upper_ages, the rows that have an upper age.
        counts: How many items each row stands for. Default 1.
        entry_ages: Each item's age when the records began; 0 or empty if it was laid later.
        method: mle for maximum likelihood (default); rry or rrx for rank regression of y on x, or
            of x on y.
        confidence: Of the two-sided limits. Default 0.9.
        limits: wald (default), or likelihood for likelihood-ratio limits, which suit few failures
            and a fitted gamma.
        beta: A shape to hold fixed (Weibayes). It works with few failures, or none.
        gamma: A fixed age before which nothing fails, or "fit" for three parameters. Default 0.
        upper_ages: For a failure found at an inspection, the age then; its cell in ages holds the
            last age seen working, or 0. Empty in the other rows.
        reference_km: The length of each item, where they are cables. Leave out for joints.
        time_unit: The unit of the ages: years, months, weeks, days or hours.

    Example:
        =CR_WEIBULL_FIT({1; 2; 3; 4; 5; 6}, {"F"; "F"; "F"; "F"; "F"; "S"}, {1; 1; 1; 1; 1; 100})
    """
    level = read_confidence(confidence)
    kind = one_of("limits", text("limits", limits, "wald"), LIMIT_KINDS)
    options = text("method", method, "mle"), optional_number("beta", beta), _gamma(gamma)
    lives = read_lives(ages, status, counts, entry_ages, upper_ages)
    fit = fit_lives(lives, *options, **read_scope(reference_km, time_unit))
    return weibull_block(fit, level, kind)


@formula(_CATEGORY)
def CR_WEIBULL_PLOT(
    ages: Cells,
    status: Cells = None,
    counts: Cells = None,
    confidence: Cells = None,
    model: Cells = None,
) -> Rows:
    """The points of a Weibull probability plot, with the line of y on x and its band.

    Chart y against x, where x = ln(age) and y = ln(-ln(1 - probability)). The band is Tang's: it
    shows how closely the points follow the line, and is narrower than the law's true uncertainty.
    For that, use CR_CDF_LIMITS.

    Args:
        ages: The age at failure or, for a suspension, the greatest age seen.
        status: F or S, 1 or 0, TRUE or FALSE; 1 means failed. Default: all failed.
        counts: How many items each row stands for. Default 1.
        confidence: Of the band. Default 0.9; Tang uses 0.95.
        model: A model block to draw beside the points, in the column y_model.

    Example:
        =CR_WEIBULL_PLOT({12; 20; 31; 38; 45; 50}, {"F"; "S"; "F"; "F"; "F"; "S"})
    """
    lives = read_lives(ages, status, counts)
    plot = plot_lives(lives, read_confidence(confidence))
    y_model = None if is_omitted(model) else plot.y_model(read_model("model", model))
    columns = {
        "age": plot.ages,
        "adjusted_rank": plot.adjusted_ranks,
        "probability": plot.probabilities,
        **{name: getattr(plot, name) for name in ("x", "y", "y_line", "y_lower", "y_upper")},
        "y_model": y_model,
    }
    return _noted_table(columns, len(plot.ages), plot.notes)


@formula(_CATEGORY)
def CR_KAPLAN_MEIER(
    ages: Cells,
    status: Cells = None,
    counts: Cells = None,
    entry_ages: Cells = None,
    confidence: Cells = None,
    model: Cells = None,
) -> Rows:
    """Survival at each age of failure with no law assumed, and its limits, to check a fit against.

    With entry ages, survival is of those that reached the first entry age, and the model's is too.

    Args:
        ages: The age at failure or, for a suspension, the greatest age seen.
        status: F or S, 1 or 0, TRUE or FALSE; 1 means failed. Default: all failed.
        counts: How many items each row stands for. Default 1.
        entry_ages: Each item's age when the records began; 0 or empty if it was laid later.
        confidence: Of the two-sided limits. Default 0.9.
        model: A model block to set beside the data, in the column model_survival.

    Example:
        =CR_KAPLAN_MEIER({12; 20; 31; 38; 50}, {1; 0; 1; 1; 0}, {1; 8; 2; 1; 5}, {0; 0; 10; 25; 0})
    """
    lives = read_lives(ages, status, counts, entry_ages)
    curve = survival_of(lives, read_confidence(confidence))
    modelled = None if is_omitted(model) else curve.model_survival(read_model("model", model))
    names = ("at_risk", "faults", "survival", "lower", "upper")
    columns = {"age": curve.ages, **{name: getattr(curve, name) for name in names}}
    return _noted_table({**columns, "model_survival": modelled}, len(curve.ages), curve.notes)


def _gamma(cells: Cells) -> float | str:
    cell = single("gamma", cells)
    if isinstance(cell, str) and cell.strip().isalpha():
        return cell
    return number("gamma", cell, 0.0)


def _if_finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _noted_table(columns: dict[str, Floats | None], rows: int, notes: Sequence[str]) -> Rows:
    """A table with its notes in the first row of a last column. What has no value stays empty."""
    cells = {
        name: [None] * rows if values is None else list(map(_if_finite, values.tolist()))
        for name, values in columns.items()
    }
    return table({**cells, "note": [" ".join(notes), *[None] * (rows - 1)]})
