"""The sheets of rates by age and of fitted laws."""

import numpy as np
import pandas as pd

from cablerel.analysis.results import AssetResults, Results
from cablerel.fitting.rates.age_law import FEWEST_FAULTS
from cablerel.reporting.wording import rate_unit
from cablerel.workbooks.charts import Axis, Series
from cablerel.workbooks.report.page import (
    AMOUNT,
    FACTOR,
    P_VALUE,
    RATE,
    TEXT,
    Book,
    Grid,
    Page,
    Slot,
    limit_columns,
)
from cablerel.workbooks.style import BLUE, GENERAL, GREEN, GREY, ORANGE, WHOLE, YEAR

_MOST_CHARTS = 8
_THIN = 0.005  # the charts leave out this share of the exposure at each end
_AGE = Axis("Age (years)", YEAR, minimum=0)
_ETA = "[>=100000]0.0E+00;[>=0.01]#,##0.00;0.0E+00"


def rates_page(book: Book, results: Results, ages: AssetResults) -> None:
    page = Page(book, "Rates by age", "Fault rates by age", [24, 11, 9, *[11] * 10])
    level = results.settings.confidence
    page.say(
        "Rates are per 100 km·year for cables and per 100 joint·years for joints, raised for any "
        "faults that could not be placed. Limits are χ² limits on the faults counted. The charts "
        "show the ages that hold 99% of the exposure, and the table shows all."
    )
    fitted = ages.families[ages.families.beta.notna()].sort_values("faults", ascending=False)
    slots = page.slots(min(len(fitted), _MOST_CHARTS))
    page.row += 1
    rates = ages.shown.rates.assign(
        age=(ages.shown.rates.age_from + ages.shown.rates.age_to) / 2,
        band=[
            f"{a:g} to {b:g}"
            for a, b in zip(ages.shown.rates.age_from, ages.shown.rates.age_to, strict=True)
        ],
    )
    grid = page.table(
        rates,
        [
            ("family", "Family", TEXT),
            ("band", "Ages (years)", TEXT),
            ("age", "Middle (years)", GENERAL),
            ("exposure", "Exposure (km·years, joint·years)", AMOUNT),
            ("faults", "Internal faults", WHOLE),
            ("rate", "Internal rate", RATE),
            *limit_columns("", RATE, level),
            ("fitted", "Weibull rate", RATE),
            ("third_party_faults", "Third-party faults", WHOLE),
            ("third_party_rate", "Third-party rate", RATE),
            *limit_columns("third_party_", RATE, level),
        ],
    )
    page.sheet.worksheet.repeat_rows(grid.top - 1)
    for index, family in enumerate(fitted.itertuples()):
        rows = np.flatnonzero(rates.family == family.name)
        lived = rates.exposure.to_numpy()[rows].cumsum()
        first, last = np.searchsorted(lived, lived[-1] * np.array([_THIN, 1 - _THIN]))
        rows = rows[first : last + 1]
        cells = grid.part(rows[0], rows[-1] + 1)
        if index < len(slots):
            _draw_rates(slots[index], family.name, family.component, cells, rates.iloc[rows], level)


def _draw_rates(
    slot: Slot, name: str, component: str, cells: Grid, rates: pd.DataFrame, level: float
) -> None:
    age = cells["age"]
    series = [
        Series("Internal", age, cells["rate"], "points", BLUE),
        Series(f"{level * 100:g}% limits", age, cells["lower"], "limit", GREY),
        Series("", age, cells["upper"], "limit", GREY),
        Series("Weibull", age, cells["fitted"], "line", ORANGE),
    ]
    if rates.third_party_faults.any():
        series.append(Series("Third party", age, cells["third_party_rate"], "points", GREEN))
    # A band with next to no exposure has limits that would flatten all the rest.
    solid = rates[rates.exposure >= 0.01 * rates.exposure.sum()]
    top = 1.5 * np.nanmax(solid[["rate", "fitted", "third_party_rate"]].to_numpy())
    step = 10 ** np.floor(np.log10(top)) / 2 if top > 0 else 1
    y = Axis(
        f"Faults {rate_unit(component)}",
        minimum=0,
        maximum=float(np.ceil(top / step) * step) or None,
    )
    slot.draw(name, _AGE, y, series)


def fits_page(book: Book, results: Results, ages: AssetResults) -> None:
    page = Page(book, "Fits", "Families and their laws", [28, 24, *[12] * 8])
    level, families = results.settings.confidence, ages.families
    units = families.exposure_unit.str.replace("-", "·")
    page.heading("Plain rates")
    page.table(
        families.assign(unit="per 100 " + units),
        [
            ("name", "Family", TEXT),
            ("unit", "Unit of the rates", TEXT),
            ("in_service", "In service (km, joints)", AMOUNT),
            ("exposure", "Exposure (km·years, joint·years)", AMOUNT),
            ("faults", "Internal faults counted", WHOLE),
            ("rate", "Internal rate", RATE),
            *limit_columns("rate_", RATE, level),
            ("third_party_faults", "Third-party faults", WHOLE),
            ("third_party_rate", "Third-party rate", RATE),
        ],
    )
    page.heading("Weibull laws, by maximum likelihood")
    page.say(
        "β above 1 means that the rate rises with age. η is for 100 km of cable, or for one joint. "
        "The limits allow for faults that cluster by section or by year. A family with under "
        f"{FEWEST_FAULTS} placed faults has no law, only its plain rate. "
        "The forecast may add terms to these laws: see What drives faults.",
        "note",
    )
    own = families.iloc[: len(ages.history.strata)]
    page.table(
        own[own.dated],
        [
            ("name", "Family", TEXT),
            ("forecast_basis", "The forecast uses", TEXT),
            ("faults", "Internal faults counted", WHOLE),
            ("corrected_faults", "With those not placed", WHOLE),
            ("beta", "Shape β", FACTOR),
            *limit_columns("beta_", FACTOR, level),
            ("eta", "Scale η (years)", _ETA),
            *limit_columns("eta_", _ETA, level),
        ],
    )
    if len(ages.shown.ratios):
        page.heading("Internal rates compared")
        page.say("Plain rates, so a ratio includes any difference in age.", "note")
        columns = [
            ("group", "Group", TEXT),
            ("against", "Against", TEXT),
            ("ratio", "Rate ratio", FACTOR),
        ]
        page.table(
            ages.shown.ratios,
            [*columns, *limit_columns("", FACTOR, level), ("p_value", "p", P_VALUE)],
        )
    if len(tests := ages.shown.homogeneity):
        page.heading("Is each family of one kind?")
        page.say(
            "Third-party faults do not depend on age. A trend in them shows that a family mixes "
            "surroundings (Spelleman and Gauthier).",
            "note",
        )
        page.table(
            tests.assign(verdict=np.where(tests.mixed, "changes with age", "no clear trend")),
            [
                ("family", "Family", TEXT),
                ("verdict", "Third-party rate", TEXT),
                ("faults", "Faults", WHOLE),
                ("slope", "Change per year of age", "0.0%"),
                ("p_value", "p", P_VALUE),
            ],
        )
