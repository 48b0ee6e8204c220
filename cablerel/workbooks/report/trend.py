"""The sheet of trends over calendar time."""

import numpy as np
import pandas as pd

from cablerel.analysis.results import Results
from cablerel.analysis.trend import Trend, by_year, trend_table
from cablerel.basics.units import DAYS_PER_YEAR, RATE_BASE
from cablerel.register.days import date_of
from cablerel.reporting.summary import trend_answer
from cablerel.reporting.wording import rate_unit
from cablerel.workbooks.charts import Axis, Series
from cablerel.workbooks.report.page import (
    AMOUNT,
    FACTOR,
    P_VALUE,
    RATE,
    TEXT,
    Book,
    Column,
    Page,
    limit_columns,
)
from cablerel.workbooks.style import WHOLE


def trend_page(book: Book, results: Results) -> None:
    page = Page(book, "Trend", "The trend over the years", [26, 12, 12, 13, 13, 13, 13, 17])
    page.say(trend_answer(results), "answer")
    count = results.trends[0]
    rate = results.trends[1] if results.ages else None
    slots = page.slots(2 if rate else 1)
    page.heading("Crow-AMSAA")
    page.say(
        "β above 1 means that faults come faster as time goes on. Time counts from the start of "
        "the window. The first lines take all recorded faults, also those on assets since "
        "replaced. A family's line takes its placed internal faults.",
        "note",
    )
    page.table(
        trend_table(results.trends),
        [
            ("name", "Faults", TEXT),
            ("basis", "Taken as", TEXT),
            ("faults", "Number", WHOLE),
            ("beta", "β", FACTOR),
            *limit_columns("beta_", FACTOR, results.settings.confidence),
            ("p_value", "p, against no trend", P_VALUE),
            ("direction", "Verdict", TEXT),
        ],
    )
    period = "Year" if by_year(results.checked) else "Month"
    page.heading(f"All recorded faults by {period.lower()}")
    frame = _periods(count, period).assign(faults=count.counts, fitted=_fitted(count))
    columns: list[Column] = [
        ("period", period, TEXT),
        ("faults", "Faults", WHOLE),
        ("fitted", "Trend", AMOUNT),
    ]
    if rate and rate.exposure is not None:
        unit = rate_unit(rate.component or "")
        lived = np.where(rate.exposure > 0, rate.exposure, np.nan)
        rates = {"exposure": lived, "rate": RATE_BASE * rate.counts / lived}
        rates["fitted_rate"] = RATE_BASE * _fitted(rate) / lived
        frame = frame.join(pd.DataFrame(rates, index=rate.edges[:-1]), on="start")
        columns += [
            (
                "exposure",
                f"Exposure ({'joint' if rate.component == 'joint' else 'km'}·years)",
                AMOUNT,
            ),
            ("rate", f"Faults {unit}", RATE),
            ("fitted_rate", f"Trend {unit}", RATE),
        ]
    grid = page.table(frame, columns)
    charts = [("Recorded faults", f"Faults a {period.lower()}", "faults", "fitted")]
    charts += (
        [("Recorded faults per exposure", f"Faults {unit}", "rate", "fitted_rate")] if rate else []
    )
    for slot, (title, axis, seen, fitted) in zip(slots, charts, strict=True):
        series = [
            Series("Recorded", grid["period"], grid[seen], "columns"),
            Series("Crow-AMSAA trend", grid["period"], grid[fitted]),
        ]
        slot.draw(title, Axis(period), Axis(axis, minimum=0), series)


def _periods(trend: Trend, period: str) -> pd.DataFrame:
    shortest = DAYS_PER_YEAR - 1 if period == "Year" else 0
    names = []
    for start, stop in zip(trend.edges, trend.edges[1:], strict=False):
        whole = date_of(start).day == date_of(stop).day == 1 and stop - start > shortest
        name = date_of(start).isoformat()[: 4 if period == "Year" else 7]
        names.append(name if whole else f"{name} (part)")
    return pd.DataFrame({"period": names, "start": trend.edges[:-1]})


def _fitted(trend: Trend) -> np.ndarray:
    """Of the latest stretch alone, where one law does not fit all the years."""
    fitted, fit = np.full(len(trend.counts), np.nan), (trend.latest or trend).fit
    if fit and fit.fitted is not None:
        fitted[-len(fit.fitted) :] = fit.fitted
    return fitted
