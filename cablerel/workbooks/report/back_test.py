"""The sheet of the back-test."""

from cablerel.analysis.back_test import BackTest
from cablerel.analysis.headline import AGE_MODEL, CROW_AMSAA, HEADLINE, RECENT
from cablerel.analysis.ranking_test import RULES, WIDER_SHARE, WORST_SHARE
from cablerel.analysis.results import Results
from cablerel.reporting.summary import back_test_answer
from cablerel.workbooks.charts import Axis, Series
from cablerel.workbooks.report.page import (
    AMOUNT,
    SHARE,
    TEXT,
    Book,
    Column,
    Page,
    Slot,
)
from cablerel.workbooks.style import PERCENT, RULE, WHOLE, YEAR

_RULES = dict(zip(RULES, ("By the ranking", "Oldest first", "Most faults first"), strict=True))


def back_test_page(book: Book, results: Results) -> None:
    page = Page(book, "Back-test", "The forecast, tested on past years", [18, *[13] * 7])
    test = results.back_test
    page.say(back_test_answer(results), "answer")
    if test.forecasts.empty:
        return
    page.say(
        "Each trial fits the early years alone, and chooses its headline by the trials before it. "
        "It forecasts the later years"
        + (" for the assets that were in service then and still are." if results.ages else "."),
        "note",
    )
    slot, *second = page.slots(1 + bool(len(test.curve)))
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
    if second:
        _rankings(page, second[0], test)
    first = test.forecasts[test.forecasts.fitted_to == test.forecasts.fitted_to.min()]
    by_method = first.pivot(index=["year", "observed"], columns="method", values="expected")
    methods = [each for each in (HEADLINE, AGE_MODEL, CROW_AMSAA, RECENT) if each in by_method]
    page.heading("The first trial, year by year")
    columns = [(each, f"Expected by {each}", AMOUNT) for each in methods]
    grid = page.table(
        by_method.reset_index(),
        [("year", "Year", YEAR), ("observed", "Faults recorded", WHOLE), *columns],
    )
    series = [Series("recorded", grid["year"], grid["observed"], "columns", RULE)]
    series += [Series(each, grid["year"], grid[each], "joined") for each in methods]
    title = f"Forecasts from the end of {first.fitted_to.iloc[0]}"
    slot.draw(title, Axis("Year", YEAR), Axis("Faults a year", minimum=0), series)


def _rankings(page: Page, slot: Slot, test: BackTest) -> None:
    page.heading("The share of later faults on the worst km")
    shares = {"share": WORST_SHARE, "share_of_fifth": WIDER_SHARE}
    columns: list[Column] = [
        (f"{rule}_{end}", f"{name}, {share:.0%} of km", PERCENT)
        for end, share in shares.items()
        for rule, name in _RULES.items()
    ]
    first: list[Column] = [
        ("fitted_to", "Fitted to the end of", YEAR),
        ("faults", "Later faults", WHOLE),
    ]
    page.table(test.rankings, first + columns)
    page.heading("The same for every share of the km, over all trials")
    columns = [(rule, name, PERCENT) for rule, name in _RULES.items()]
    grid = page.table(test.curve, [("km_share", "Share of the km", SHARE), *columns])
    series = [Series(name, grid["km_share"], grid[rule]) for rule, name in _RULES.items()]
    x, y = (
        Axis(f"Share of {what}", SHARE, minimum=0, maximum=1) for what in ("km", "later faults")
    )
    slot.draw("Where the later faults fell", x, y, series)
