"""The first sheet: the answers in sentences, two charts, and what to be careful of."""

from collections.abc import Sequence
from dataclasses import dataclass

from cablerel.analysis.results import Results
from cablerel.reporting.quality import record_sentence
from cablerel.reporting.summary import answers
from cablerel.workbooks.report.drivers import draw_curves
from cablerel.workbooks.report.forecast import draw_forecast
from cablerel.workbooks.report.page import Book, Grid, Page, Slot


@dataclass(frozen=True)
class Front:
    """The summary's charts point at later sheets, so they are drawn last."""

    slots: list[Slot]
    component: str

    def draw(self, yearly_cells: Grid, curves: Grid | None) -> None:
        draw_forecast(self.slots[0], yearly_cells)
        if curves:
            draw_curves(self.slots[1], curves, self.component)


def summary_page(book: Book, results: Results, caveats: Sequence[str]) -> Front:
    page = Page(book, "Summary", "Cable faults: what to expect", [12] * 10)
    page.print_on_one_page()
    page.say(record_sentence(results))
    slots: list[Slot] = []
    for heading, answer in answers(results).items():
        page.heading(heading)
        page.say(answer, "sentence" if slots else "answer")
        if not slots:
            slots = page.slots(2 if results.ages and len(results.ages.curves) else 1)
            page.row -= 1
    if caveats:
        page.heading("Take care")
        for warning in caveats:
            page.say(f"• {warning}")
    return Front(slots, results.ages.component if results.ages else "")
