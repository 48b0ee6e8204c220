"""The sheet of the model's terms, and of each family's rate by age under it."""

import pandas as pd

from cablerel.analysis.results import AssetResults, Results
from cablerel.reporting.drivers import driver_table, main_sentences, tried_sentence
from cablerel.reporting.wording import rate_unit
from cablerel.workbooks.charts import Axis, Series, add_ratios
from cablerel.workbooks.report.page import FACTOR, RATE, TEXT, Book, Grid, Page, Slot, limit_columns
from cablerel.workbooks.style import YEAR

_FRAME_ROWS = 7  # of a chart's title and axis


def drivers_page(book: Book, results: Results, ages: AssetResults) -> Grid | None:
    """Gives the cells of the rates by age, for the summary's chart."""
    page = Page(book, "What drives faults", "What drives faults", [36, 30, *[13] * 5])
    table, records = driver_table(ages.effects), ages.fitted.records
    sentences = main_sentences(ages.effects, 8) or list(table.sentence[:3])
    page.say("\n".join(sentences) or "Nothing beyond age stands out in this register.", "answer")
    page.say(tried_sentence(ages.effects))
    if records.frailty:
        page.say(
            "Sections also differ for reasons that no column shows: one past fault makes a short "
            f"section {1 + records.frailty:.1f} times as likely to fail again."
        )
    page.say(
        "Unasked, only columns that say what was laid and where are tried. Condition scores and "
        "the like may hold the future, and count only when named with --driver.",
        "note",
    )
    if len(table):
        _ratios(page, table, results.settings.confidence)
    return _curves(page, ages.curves, ages.component) if len(ages.curves) else None


def _ratios(page: Page, table: pd.DataFrame, confidence: float) -> None:
    top, rows = page.row, len(table) + _FRAME_ROWS
    page.row += rows
    page.heading("Ratios of fault rates, with all else the same")
    grid = page.table(
        table.assign(below=table.ratio - table.lower, above=table.upper - table.ratio),
        [
            ("group", "These", TEXT),
            ("against", "Against", TEXT),
            ("ratio", "Times as often", FACTOR),
            *limit_columns("", FACTOR, confidence),
            ("below", "Whisker down", FACTOR),
            ("above", "Whisker up", FACTOR),
        ],
    )
    title = f"Ratios, with {confidence * 100:g}% limits: 1 means no difference"
    ratios = Series("Times as often", grid["group"], grid["ratio"])
    add_ratios(page.sheet, top, title, ratios, grid["below"], grid["above"], rows)


def _curves(page: Page, curves: pd.DataFrame, component: str) -> Grid:
    page.heading(f"Internal faults {rate_unit(component)}, by age")
    page.say(
        "By the model, for the assets that have each age today: with their year of laying, and "
        "with the family's usual drivers.",
        "note",
    )
    names = list(curves.columns)
    frame = curves.set_axis([f"rate {n}" for n in range(len(names))], axis=1).reset_index()
    columns = [(f"rate {n}", name, RATE) for n, name in enumerate(names)]
    return page.table(frame, [("age", "Age", YEAR), *columns])


def draw_curves(slot: Slot, cells: Grid, component: str) -> None:
    series = [Series(cells.header(key), cells["age"], cells[key]) for key in cells.keys[1:]]
    y = Axis(f"Internal faults {rate_unit(component)}", minimum=0)
    slot.draw(
        "Fault rate of today's assets, by age", Axis("Age (years)", YEAR, minimum=0), y, series
    )
