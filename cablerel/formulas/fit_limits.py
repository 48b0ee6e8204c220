"""Formulas that give limits on what a fit of lives predicts."""

from cablerel.formulas.blocks import in_place, table
from cablerel.formulas.catalogue import formula
from cablerel.formulas.cells import Cells, Rows
from cablerel.formulas.fit_blocks import read_fit, shown_limit
from cablerel.formulas.life_ranges import lives_if_given
from cablerel.formulas.ranges import Column, aligned

_CATEGORY = "Weibull fits"


@formula(_CATEGORY)
def CR_B_LIFE(
    fit: Cells,
    probabilities: Cells,
    confidence: Cells = None,
    fit_ages: Cells = None,
    status: Cells = None,
    counts: Cells = None,
    entry_ages: Cells = None,
    upper_ages: Cells = None,
) -> Rows:
    """The age by which each share has failed, with its limits: 0.1 gives the B10 life.

    The limits are Wald's, which the block alone allows. Give the fit's data again, from fit_ages
    on, for likelihood-ratio limits. Prefer those with few failures, a fitted gamma or two parts.

    Args:
        fit: The whole block that CR_WEIBULL_FIT, CR_LIFE_FIT or CR_EFFECTS_MODEL gave.
        probabilities: Shares between 0 and 1.
        confidence: Of the two-sided limits. Default: that of the fit.
        fit_ages: For likelihood-ratio limits, the ages that the fit was given.
        status: With fit_ages, the status that the fit was given.
        counts: With fit_ages, the counts that the fit was given.
        entry_ages: With fit_ages, the entry ages that the fit was given.
        upper_ages: With fit_ages, the upper ages that the fit was given.

    Example:
        =CR_B_LIFE(CR_WEIBULL_FIT({16; 34; 53; 75; 93; 120}), {0.05; 0.1; 0.5})
    """
    lives = lives_if_given(fit_ages, status, counts, entry_ages, upper_ages)
    fitted, level, kind = read_fit(fit, confidence, lives)
    with aligned(probabilities=Column(probabilities)) as given:
        shares = given["probabilities"]
        lower, upper = fitted.quantile_limits(shares, level, kind)
    ages = fitted.model.quantile(shares)
    columns = {"probability": shares, "age": ages, "lower": lower, "upper": map(shown_limit, upper)}
    return in_place(table(columns), given.positions)


@formula(_CATEGORY)
def CR_CDF_LIMITS(
    fit: Cells,
    ages: Cells,
    confidence: Cells = None,
    fit_ages: Cells = None,
    status: Cells = None,
    counts: Cells = None,
    entry_ages: Cells = None,
    upper_ages: Cells = None,
) -> Rows:
    """The chance of failing by each age, with its limits, which stay between 0 and 1.

    The limits are Wald's, or likelihood-ratio limits if the fit's data are given again.

    Args:
        fit: The whole block that CR_WEIBULL_FIT, CR_LIFE_FIT or CR_EFFECTS_MODEL gave.
        ages: Ages, in the fit's unit of time.
        confidence: Of the two-sided limits. Default: that of the fit.
        fit_ages: For likelihood-ratio limits, the ages that the fit was given.
        status: With fit_ages, the status that the fit was given.
        counts: With fit_ages, the counts that the fit was given.
        entry_ages: With fit_ages, the entry ages that the fit was given.
        upper_ages: With fit_ages, the upper ages that the fit was given.

    Example:
        =CR_CDF_LIMITS(CR_WEIBULL_FIT({16; 34; 53; 75; 93; 120}), {10; 50; 200})
    """
    lives = lives_if_given(fit_ages, status, counts, entry_ages, upper_ages)
    fitted, level, kind = read_fit(fit, confidence, lives)
    with aligned(ages=Column(ages)) as given:
        t = given["ages"]
        lower, upper = fitted.cdf_limits(t, level, kind)
    columns = {"age": t, "probability": fitted.model.cdf(t), "lower": lower, "upper": upper}
    return in_place(table(columns), given.positions)
