"""The sheet of the worst feeders."""

from cablerel.analysis.results import AssetResults
from cablerel.workbooks.report.page import AMOUNT, RATE, TEXT, Book, Page
from cablerel.workbooks.style import WHOLE

_MOST = 1_000


def feeders_page(book: Book, ages: AssetResults) -> None:
    feeders, records = ages.ranking.feeders(), ages.fitted.records
    if feeders is None:
        return
    page = Page(book, "Worst feeders", "The worst feeders", [26, 8, *[14] * 5])
    page.say("In order of the faults expected, of every cause.")
    if (ages.history.feeder >= 0).any():
        page.say(
            "A fault that names only its feeder is shared among that feeder's sections, by how "
            "likely each is to fail. "
            + (
                "A feeder with more faults than its sections explain raises the rank of them all."
                if records.feeder_frailty
                else "Here, a feeder's past faults tell nothing beyond what its sections explain."
            ),
            "note",
        )
    if len(feeders) > _MOST:
        page.say(f"This list is cut to the worst {_MOST:,} of {len(feeders):,}.", "note")
    columns = [
        ("feeder", "Feeder", TEXT),
        ("rank", "Rank", WHOLE),
        ("sections", "Sections", WHOLE),
        ("length_km", "Length (km)", AMOUNT),
        ("past_faults", "Past internal faults", WHOLE),
        ("expected_faults", f"Faults expected in {len(ages.future.years)} years", AMOUNT),
        ("rate", "Faults per 100 km·year", RATE),
    ]
    page.table(feeders[:_MOST], columns, long=True)
