"""Formulas for fault rates: their limits, their ratio, and their trend with age."""

from cablerel.fitting.rates.homogeneity import homogeneity
from cablerel.fitting.rates.plain import fault_rates
from cablerel.fitting.rates.rate_ratio import group_totals, rate_ratio
from cablerel.formulas.blocks import block, in_place
from cablerel.formulas.catalogue import formula
from cablerel.formulas.cells import Cells, Rows, number, read_confidence
from cablerel.formulas.ranges import Column, aligned

CATEGORY = "Rates by age"
LIMITS_HEADER = ("quantity", "value", "lower", "upper")


@formula(CATEGORY)
def CR_RATES(
    faults: Cells, exposure: Cells, confidence: Cells = None, placed_share: Cells = None
) -> Rows:
    """Fault rates per 100 km·years or 100 joint·years, with exact chi-squared limits.

    Each row of data gives one row. A row with no exposure has no rate, and stays empty.

    Args:
        faults: The faults counted in each row.
        exposure: The km·years or joint·years behind each count.
        confidence: Of the two-sided limits. Default 0.9.
        placed_share: The share of all faults that the counts hold, where some had no age. Rates
            are raised for the rest. Default 1.

    Example:
        =CR_RATES({12; 0}, {850; 850})
    """
    level, placed = read_confidence(confidence), number("placed_share", placed_share, 1.0)
    with aligned(faults=Column(faults), exposure=Column(exposure)) as data:
        rates = fault_rates(data["faults"], data["exposure"], level, placed)
    rows: Rows = [["rate_per_100", "lower", "upper"]]
    results = zip(rates.rate.tolist(), rates.lower.tolist(), rates.upper.tolist(), strict=True)
    for lived, result in zip(data["exposure"], results, strict=True):
        rows.append(list(result) if lived else ["", "", ""])
    return in_place(rows, data.positions)


@formula(CATEGORY)
def CR_RATE_RATIO(
    faults_a: Cells, exposure_a: Cells, faults_b: Cells, exposure_b: Cells, confidence: Cells = None
) -> Rows:
    """How many times group a's fault rate is group b's, with exact limits and a p-value.

    The groups should be of like age: the ratio does not correct for it.

    Args:
        faults_a: The faults of group a. A range is summed.
        exposure_a: Its km·years or joint·years. A range is summed.
        faults_b: The faults of group b, the one compared against.
        exposure_b: Its exposure, in the same unit.
        confidence: Of the two-sided limits. Default 0.9.

    Example:
        =CR_RATE_RATIO(54, 12000, 75, 30000)
    """
    level = read_confidence(confidence)
    with aligned(faults_a=Column(faults_a), exposure_a=Column(exposure_a)) as a:
        totals_a = group_totals("a", a["faults_a"], a["exposure_a"])
    with aligned(faults_b=Column(faults_b), exposure_b=Column(exposure_b)) as b:
        totals_b = group_totals("b", b["faults_b"], b["exposure_b"])
    result = rate_ratio(*totals_a, *totals_b, level)
    faults, exposure = zip(totals_a, totals_b, strict=True)
    rates = fault_rates(faults, exposure, level)
    labels = ("rate_a_per_100", "rate_b_per_100")
    return block(
        [
            LIMITS_HEADER,
            ("ratio", result.ratio, result.lower, result.upper),
            *zip(labels, rates.rate, rates.lower, rates.upper, strict=True),
            ("p_value", result.p_value),
            ("confidence", level),
        ]
    )


@formula(CATEGORY)
def CR_HOMOGENEITY(ages: Cells, faults: Cells, exposure: Cells, confidence: Cells = None) -> Rows:
    """Tests third-party faults for a trend with age. Diggers do not know a cable's age, so a trend
    shows that the family mixes environments, such as town and country.

    The slope is the rise of the rate's logarithm in a unit of age: 0.02 is about 2% a year.

    Args:
        ages: The middle age of each bin.
        faults: The third-party faults of each bin.
        exposure: The km·years of each bin.
        confidence: Of the slope's limits, and of the verdict. Default 0.9.

    Example:
        =CR_HOMOGENEITY({5; 15; 25; 35}, {21; 30; 33; 38}, {2000; 2100; 1900; 1700})
    """
    level = read_confidence(confidence)
    with aligned(ages=Column(ages), faults=Column(faults), exposure=Column(exposure)) as data:
        test = homogeneity(data["ages"], data["faults"], data["exposure"], level)
    return block(
        [
            LIMITS_HEADER,
            ("slope", test.slope, test.lower, test.upper),
            ("p_value", test.p_value),
            ("dispersion", test.dispersion),
            ("confidence", level),
            ("verdict", test.verdict),
        ]
    )
