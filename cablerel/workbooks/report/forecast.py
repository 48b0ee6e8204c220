"""The sheet of the forecast."""

import numpy as np
import pandas as pd

from cablerel.analysis.model.sources import REPAIRS
from cablerel.analysis.results import AssetResults, Results
from cablerel.register.days import year_of
from cablerel.register.faults import EXTERNAL
from cablerel.reporting.quality import gone_faults
from cablerel.reporting.summary import forecast_answer, method_sentence
from cablerel.reporting.wording import percent
from cablerel.workbooks.charts import Axis, Series
from cablerel.workbooks.report.page import (
    AMOUNT,
    TEXT,
    Book,
    Column,
    Grid,
    Page,
    Slot,
    limit_columns,
)
from cablerel.workbooks.style import GREY, ORANGE, WHOLE, YEAR

_PART_YEAR_DAYS = 365


def forecast_page(book: Book, results: Results) -> Grid:
    """Gives the cells of the past and coming years, for the summary's chart."""
    page = Page(book, "Forecast", "Faults to expect", [26, *[14] * 6])
    ages, level = results.ages, results.settings.confidence
    page.say(forecast_answer(results), "answer")
    page.say(method_sentence(results))
    if ages:
        swing = np.sqrt(ages.fitted.model.swing.variance)
        size = f"{percent(swing)} (one standard deviation)" if swing else "no more than chance"
        page.say(
            "The forecast is for today's assets and all causes. Its limits allow for chance, for "
            "doubt in the model and the method, and for the swing from year to year, which in "
            f"this register is {size}.",
            "note",
        )
    (slot,) = page.slots()
    page.heading("By year")
    coming = results.forecast.table()
    coming = coming.assign(label=coming.year.astype(str))
    year: Column = ("label", "Year", TEXT)
    columns = [("expected", "Faults expected", AMOUNT), *limit_columns("", WHOLE, level)]
    if ages:
        parts = {"third_party": EXTERNAL, "repairs": REPAIRS}
        amounts = {key: ages.faults.by_year(each) for key, each in parts.items()}
        columns_of_parts: list[Column] = [
            ("third_party", "Of them, by third parties", AMOUNT),
            ("repairs", "Of them, on repair joints", AMOUNT),
        ]
        held = [each for each in columns_of_parts if amounts[each[0]].any()]
        page.table(coming.assign(**amounts), [year, *columns, *held])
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
        counts = results.ages.fitted.yearly.corrected.sum(axis=(0, 1))
    else:
        counts = checked.recorded_counts(edges)
    parts = np.where(np.diff(edges) < _PART_YEAR_DAYS, " (part)", "")
    labels = [f"{year}{part}" for year, part in zip(year_of(edges[:-1]), parts, strict=True)]
    return pd.DataFrame({"label": labels, "recorded": counts})


def _by_family(page: Page, ages: AssetResults, level: float) -> None:
    forecasts = ages.family_forecasts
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
            *each.total_limits,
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
