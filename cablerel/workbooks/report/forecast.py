"""The sheets of the forecast and of its back-test."""

import numpy as np
import pandas as pd

from cablerel.analysis.back_test import METHODS, WORST_SHARE
from cablerel.analysis.results import AssetResults, Results
from cablerel.register.days import year_of
from cablerel.register.faults import EXTERNAL
from cablerel.reporting.quality import gone_faults
from cablerel.reporting.summary import back_test_answer, forecast_answer
from cablerel.reporting.wording import percent
from cablerel.workbooks.charts import Axis, Series
from cablerel.workbooks.report.page import (
    AMOUNT,
    SHARE,
    TEXT,
    Book,
    Column,
    Grid,
    Page,
    Slot,
    limit_columns,
)
from cablerel.workbooks.style import GREY, ORANGE, PERCENT, RULE, WHOLE, YEAR

_PART_YEAR_DAYS = 365


def forecast_page(book: Book, results: Results) -> Grid:
    """Gives the cells of the past and coming years, for the summary's chart."""
    page = Page(book, "Forecast", "Faults to expect", [26, *[14] * 6])
    ages, level = results.ages, results.settings.confidence
    page.say(forecast_answer(results), "answer")
    if ages:
        swing = np.sqrt(ages.laws.swing.variance)
        size = f"{percent(swing)} (one standard deviation)" if swing else "no more than chance"
        page.say(
            "The forecast is for today's assets and all causes. Its limits allow for chance, for "
            "doubt in the fitted laws, and for the swing from year to year, which in this register "
            f"is {size}.",
            "note",
        )
    (slot,) = page.slots()
    page.heading("By year")
    coming = results.forecast.table()
    coming = coming.assign(label=coming.year.astype(str))
    year: Column = ("label", "Year", TEXT)
    columns = [("expected", "Faults expected", AMOUNT), *limit_columns("", WHOLE, level)]
    if ages:
        third_party = ages.future.expected[EXTERNAL].sum(axis=0)
        part: Column = ("third_party", "Third-party faults in that", AMOUNT)
        page.table(coming.assign(third_party=third_party), [year, *columns, part])
        _by_family(page, ages, level)
    else:
        page.table(coming, [year, *columns])
    page.heading("The chart's numbers")
    gone = gone_faults(results.checked)
    recorded: Column = ("recorded", "On today's assets" if gone else "Recorded", WHOLE)
    grid = page.table(pd.concat([_past(results), coming]), [year, recorded, *columns])
    draw_forecast(slot, grid)
    return grid


def _past(results: Results) -> pd.DataFrame:
    checked, edges = results.checked, results.checked.window.edges()
    if results.ages:
        counts = results.ages.yearly.corrected.sum(axis=(0, 1))
    else:
        counts = checked.recorded_counts(edges)
    parts = np.where(np.diff(edges) < _PART_YEAR_DAYS, " (part)", "")
    labels = [f"{year}{part}" for year, part in zip(year_of(edges[:-1]), parts, strict=True)]
    return pd.DataFrame({"label": labels, "recorded": counts})


def _by_family(page: Page, ages: AssetResults, level: float) -> None:
    forecasts = ages.future.family_forecasts(ages.history)
    if len(forecasts) < 2:
        return
    years = ages.future.years
    page.heading("By family")
    rows = [
        (
            name,
            each.expected[0],
            each.lower[0],
            each.upper[0],
            each.expected.sum(),
            *(each.total_limits or ()),
        )
        for name, each in forecasts.items()
    ]
    keys = ["name", "first", "lower", "upper", "total", "total_lower", "total_upper"]
    page.table(
        pd.DataFrame(rows, columns=keys),
        [
            ("name", "Family", TEXT),
            ("first", f"Faults in {years[0]}", AMOUNT),
            *limit_columns("", WHOLE, level),
            ("total", f"Faults {years[0]} to {years[-1]}", AMOUNT),
            *limit_columns("total_", WHOLE, level),
        ],
    )
    page.heading("By family and year")
    page.table(
        pd.concat([each.table().assign(name=name) for name, each in forecasts.items()]),
        [
            ("name", "Family", TEXT),
            ("year", "Year", YEAR),
            ("expected", "Faults expected", AMOUNT),
            *limit_columns("", WHOLE, level),
        ],
    )


def draw_forecast(slot: Slot, cells: Grid) -> None:
    year = cells["label"]
    lone = sum(value is not None for value in cells["expected"].stored()) == 1
    series = [
        Series(cells.header("recorded"), year, cells["recorded"], "columns"),
        Series("Expected", year, cells["expected"], "points" if lone else "line", ORANGE),
        Series(
            "Limits", year, cells["lower"], "points" if lone else "limit", GREY if lone else None
        ),
        Series("", year, cells["upper"], "points" if lone else "limit", GREY if lone else None),
    ]
    slot.draw("Faults so far, and to come", Axis("Year"), Axis("Faults a year", minimum=0), series)


def back_test_page(book: Book, results: Results) -> None:
    page = Page(book, "Back-test", "The forecast, tested on past years", [18, *[15] * 6])
    test = results.back_test
    page.say(back_test_answer(results), "answer")
    if test.forecasts.empty:
        return
    page.say(
        "Each trial fits the early years alone, and forecasts the later ones"
        + (" for the assets that were in service then and still are." if results.ages else "."),
        "note",
    )
    (slot,) = page.slots()
    scores: list[Column] = [
        ("years", "Years forecast", WHOLE),
        ("observed", "Faults recorded", WHOLE),
        ("expected", "Faults expected", WHOLE),
        ("error", "Mean yearly error", SHARE),
        ("coverage", "Years inside the limits", SHARE),
    ]
    method, fitted_to = ("method", "Method", TEXT), ("fitted_to", "Fitted to the end of", YEAR)
    page.heading("All trials together")
    page.table(test.scores(), [method, *scores])
    page.heading("Each trial")
    page.table(test.scores(("fitted_to", "method")), [method, fitted_to, *scores])
    if len(test.rankings):
        page.heading(f"The share of later faults on the worst {WORST_SHARE:.0%} of km")
        page.table(
            test.rankings,
            [
                fitted_to,
                ("faults", "Later faults", WHOLE),
                ("ranking_share", "By the ranking", PERCENT),
                ("oldest_first_share", "Oldest first", PERCENT),
            ],
        )
    first = test.forecasts[test.forecasts.fitted_to == test.forecasts.fitted_to.min()]
    by_method = first.pivot(index=["year", "observed"], columns="method", values="expected")
    methods = [each for each in METHODS if each in by_method]
    page.heading("The first trial, year by year")
    columns = [(each, f"Expected by {each}", AMOUNT) for each in methods]
    grid = page.table(
        by_method.reset_index(),
        [("year", "Year", YEAR), ("observed", "Faults recorded", WHOLE), *columns],
    )
    series = [Series("recorded", grid["year"], grid["observed"], "columns", RULE)]
    series += [Series(each, grid["year"], grid[each], "joined") for each in methods]
    title = f"Forecasts from the end of {first.fitted_to.iloc[0]}, and what happened"
    slot.draw(title, Axis("Year", YEAR), Axis("Faults a year", minimum=0), series)
