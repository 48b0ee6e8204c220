"""Formulas that fit other laws to life data, and that measure what makes lives differ."""

from dataclasses import replace

from cablerel.basics.arguments import one_of
from cablerel.fitting.lives.effects.fit import effects_of
from cablerel.fitting.lives.laws.choice import compare, fit_law
from cablerel.fitting.lives.weibull_fit import LIMIT_KINDS
from cablerel.formulas.blocks import table
from cablerel.formulas.catalogue import formula
from cablerel.formulas.cells import Cells, Rows, is_omitted, read_confidence, text
from cablerel.formulas.fit_blocks import life_block, shown_limit, weibull_block
from cablerel.formulas.life_ranges import lives_and_factors, named_values, read_lives
from cablerel.formulas.model_blocks import read_scope

_CATEGORY = "Other fits of lives"


@formula(_CATEGORY)
def CR_LIFE_FIT(
    ages: Cells,
    status: Cells = None,
    counts: Cells = None,
    entry_ages: Cells = None,
    law: Cells = None,
    confidence: Cells = None,
    limits: Cells = None,
    upper_ages: Cells = None,
    reference_km: Cells = None,
    time_unit: Cells = None,
) -> Rows:
    """A lognormal law, a mixture of two normal or Weibull laws, or two competing Weibull modes,
    fitted to the ages of failures and suspensions, with limits and B-lives.

    Where chance explains what a second part adds, the row "supported" is "no" and the note says
    why: use the law of one part. Where the data give no second part at all, the result is an error
    with that reason. Every law gives 38 rows, of which the last is the note.

    Args:
        ages: The age at failure or, for a suspension, the greatest age seen.
        status: F or S, 1 or 0, TRUE or FALSE; 1 means failed. Default: all failed or, with
            upper_ages, the rows that have an upper age.
        counts: How many items each row stands for. Default 1.
        entry_ages: Each item's age when the records began; 0 or empty if it was laid later.
        law: lognormal (default), normal_mix, weibull_mix, competing_weibull, normal or weibull; or
            best, for the one that CR_COMPARE_LIVES prefers.
        confidence: Of the two-sided limits. Default 0.9.
        limits: wald, or likelihood for likelihood-ratio limits. Default: likelihood with under 20
            failures, or under 1,000 for two parts.
        upper_ages: For a failure found at an inspection, the age then; its cell in ages holds the
            last age seen working, or 0. Empty in the other rows.
        reference_km: The length of each item, where they are cables. Leave out for joints.
        time_unit: The unit of the ages: years, months, weeks, days or hours.

    Example:
        =CR_LIFE_FIT({28; 32; 36; 40; 44; 48; 52; 56; 60}, {1; 1; 1; 1; 1; 1; 1; 1; 0},
        {9; 24; 18; 11; 24; 38; 36; 24; 12}, , "normal_mix")
    """
    level = read_confidence(confidence)
    kind = None if is_omitted(limits) else one_of("limits", text("limits", limits), LIMIT_KINDS)
    chosen, scope = text("law", law, "lognormal"), read_scope(reference_km, time_unit)
    lives = read_lives(ages, status, counts, entry_ages, upper_ages)
    fit = fit_law(lives, chosen, **scope)
    return life_block(fit, level, kind or fit.default_limits)


@formula(_CATEGORY)
def CR_COMPARE_LIVES(
    ages: Cells,
    status: Cells = None,
    counts: Cells = None,
    entry_ages: Cells = None,
    upper_ages: Cells = None,
) -> Rows:
    """Fits all six laws of CR_LIFE_FIT to the same lives, and says which to prefer.

    The preferred law has the least BIC, of those that the data support. Where the note says that
    the data cannot tell laws apart, see whether their B10 lives and medians agree: if they do not,
    the choice of law decides your answer, and the data do not.

    Args:
        ages: The age at failure or, for a suspension, the greatest age seen.
        status: F or S, 1 or 0, TRUE or FALSE; 1 means failed. Default: all failed or, with
            upper_ages, the rows that have an upper age.
        counts: How many items each row stands for. Default 1.
        entry_ages: Each item's age when the records began; 0 or empty if it was laid later.
        upper_ages: For a failure found at an inspection, the age then. Empty in the other rows.

    Example:
        =CR_COMPARE_LIVES({28; 32; 36; 40; 44; 48; 52; 56; 60}, {1; 1; 1; 1; 1; 1; 1; 1; 0},
        {9; 24; 18; 11; 24; 38; 36; 24; 12})
    """
    laws = compare(read_lives(ages, status, counts, entry_ages, upper_ages))
    fits = [each.fit for each in laws]
    lives = [(None, None) if fit is None else fit.model.quantile([0.1, 0.5]) for fit in fits]
    return table(
        {
            "law": [each.law for each in laws],
            "parameters": [each.parameters for each in laws],
            "log_likelihood": [fit and fit.log_likelihood for fit in fits],
            "aic": [e.fit and 2 * (e.parameters - e.fit.log_likelihood) for e in laws],
            "bic": [each.bic for each in laws],
            "b10": [b10 for b10, _ in lives],
            "median": [median for _, median in lives],
            "preferred": ["yes" if each.preferred else "no" for each in laws],
            "note": [each.note for each in laws],
        }
    )


@formula(_CATEGORY)
def CR_WEIBULL_EFFECTS(
    ages: Cells,
    status: Cells,
    factors: Cells,
    counts: Cells = None,
    entry_ages: Cells = None,
    confidence: Cells = None,
    baselines: Cells = None,
    upper_ages: Cells = None,
) -> Rows:
    """How each factor, such as the maker or the load, multiplies the fault rate of a Weibull law:
    hazard ratios with their limits.

    A number's ratio is for one unit more. A category's is against its factor's baseline. Each holds
    with the other factors equal, and limits that include 1 show no clear effect. CR_EFFECTS_MODEL
    gives the law itself, with its beta.

    Args:
        ages: The age at failure or, for a suspension, the greatest age seen.
        status: F or S, 1 or 0, TRUE or FALSE; 1 means failed.
        factors: A column for each factor, under a header row of names. A column holds numbers, or
            the names of categories.
        counts: How many items each row stands for. Default 1.
        entry_ages: Each item's age when the records began; 0 or empty if it was laid later.
        confidence: Of the two-sided limits. Default 0.9.
        baselines: A row of factors' names over the category to compare with in each. Default: the
            one with most failures. A column of numbers that is named here holds categories.
        upper_ages: For a failure found at an inspection, the age then. Empty in the other rows.

    Example:
        =CR_WEIBULL_EFFECTS({18; 31; 40; 12; 22; 30}, {1; 1; 0; 1; 1; 0}, {"maker", "load"; "A",
        70; "A", 40; "A", 50; "B", 80; "B", 50; "B", 60}, {6; 11; 90; 5; 9; 30})
    """
    level, chosen = read_confidence(confidence), _baselines(baselines)
    with lives_and_factors(factors, ages, status, counts, entry_ages, upper_ages) as data:
        fit = effects_of(*data, chosen, level)
    first, *others = fit.effects
    effects = [replace(first, note=" ".join([first.note, *fit.notes]).strip()), *others]

    def column(name: str) -> list[float | None]:
        return [getattr(effect, name) for effect in effects]

    return table(
        {
            "effect": column("label"),
            "hazard_ratio": column("hazard_ratio"),
            "lower": column("lower"),
        }
        | {"upper": map(shown_limit, column("upper"))}
        | {name: column(name) for name in ("p_value", "faults", "note")}
    )


@formula(_CATEGORY)
def CR_EFFECTS_MODEL(
    ages: Cells,
    status: Cells,
    factors: Cells,
    values: Cells,
    counts: Cells = None,
    entry_ages: Cells = None,
    confidence: Cells = None,
    baselines: Cells = None,
    upper_ages: Cells = None,
    reference_km: Cells = None,
    time_unit: Cells = None,
) -> Rows:
    """The Weibull model of an item with given values of the factors, from the fit of
    CR_WEIBULL_EFFECTS. The block is laid out as CR_WEIBULL_FIT's, with limits and B-lives.

    Args:
        ages: The age at failure or, for a suspension, the greatest age seen.
        status: F or S, 1 or 0, TRUE or FALSE; 1 means failed.
        factors: A column for each factor, under a header row of names.
        values: A row of all the factors' names, over a row of the item's values.
        counts: How many items each row stands for. Default 1.
        entry_ages: Each item's age when the records began; 0 or empty if it was laid later.
        confidence: Of the two-sided limits. Default 0.9.
        baselines: As for CR_WEIBULL_EFFECTS. Needed here only where numbers stand for categories.
        upper_ages: For a failure found at an inspection, the age then. Empty in the other rows.
        reference_km: The length of each item, where they are cables. Leave out for joints.
        time_unit: The unit of the ages: years, months, weeks, days or hours.

    Example:
        =CR_EFFECTS_MODEL({18; 31; 40; 12; 22; 30}, {1; 1; 0; 1; 1; 0}, {"maker"; "A"; "A"; "A";
        "B"; "B"; "B"}, {"maker"; "B"}, {6; 11; 90; 5; 9; 30})
    """
    level, chosen = read_confidence(confidence), _baselines(baselines)
    item, scope = named_values("values", values), read_scope(reference_km, time_unit)
    with lives_and_factors(factors, ages, status, counts, entry_ages, upper_ages) as data:
        fit = effects_of(*data, chosen, level)
    return weibull_block(fit.fit_for(item, **scope), level, "wald")


def _baselines(cells: Cells) -> dict[str, float | str]:
    return {} if is_omitted(cells) else named_values("baselines", cells)
