"""The sheets that account for every row."""

from dataclasses import asdict

import pandas as pd

from cablerel.register.checked import CheckedRegister
from cablerel.register.ledger import SET_ASIDE, Ledger, problem_table
from cablerel.reporting.quality import account, taken_for, weaknesses
from cablerel.reporting.register_caveats import register_caveats
from cablerel.reporting.wording import span
from cablerel.workbooks.report.page import TEXT, Book, Page
from cablerel.workbooks.style import PERCENT, WHOLE, YEAR

_MOST_OF_A_KIND = 2_000


def quality_page(book: Book, checked: CheckedRegister) -> None:
    doubts = [*checked.notes, *register_caveats(checked)]
    page = Page(book, "Data quality", "Data quality", [36, 11, 11, 64])
    accounts = " ".join(map(account, checked.ledgers))
    page.say(f"The window is {span(checked.window)}. {accounts}", "answer")
    for doubt in doubts:
        page.say(doubt, "warning")
    page.heading("Weak points, and what they do to the answer")
    page.table(
        pd.DataFrame(map(asdict, weaknesses(checked))),
        [
            ("what", "Faults in the window", TEXT),
            ("faults", "Faults", WHOLE),
            ("share", "Share", PERCENT),
            ("effect", "Effect", TEXT),
        ],
    )
    for ledger in reversed(checked.ledgers):
        page.heading(f"Every row of the {ledger.kind}")
        columns = [("rows", "Rows", WHOLE), ("share", "Share", PERCENT), ("advice", "Note", TEXT)]
        page.table(_fates(ledger), [("fate", "What became of it", TEXT), *columns])
    page.heading("What was taken for what")
    for ledger in checked.ledgers:
        page.say(taken_for(ledger))
    for note in checked.register.notes:
        page.say(note, "note")


def _fates(ledger: Ledger) -> pd.DataFrame:
    rows = [("Used", int(ledger.used.sum()), "")]
    entries = sorted(ledger.entries, key=lambda entry: entry.action == SET_ASIDE)
    for entry in entries:
        lead = "Set aside" if entry.action == SET_ASIDE else "   of which flagged"
        rows.append((f"{lead}: {entry.reason}", len(entry.indices), entry.advice))
    frame = pd.DataFrame(
        [*rows, ("Read", len(ledger.table), "")], columns=["fate", "rows", "advice"]
    )
    return frame.assign(share=frame.rows / len(ledger.table))


def problems_page(book: Book, checked: CheckedRegister) -> None:
    problems = problem_table(checked.ledgers, _MOST_OF_A_KIND)
    widths = [8, 9, 24, 24, 10, 100, 36][: len(problems.columns)]
    page = Page(book, "Problems", "Rows to look at", widths, landscape=True)
    if problems.empty:
        page.say("No row has a problem.")
        return
    sizes = [len(entry.indices) for ledger in checked.ledgers for entry in ledger.entries]
    if max(sizes + [len(ledger.table.skipped) for ledger in checked.ledgers]) > _MOST_OF_A_KIND:
        page.say(
            f"This list is cut to the first {_MOST_OF_A_KIND:,} rows of each kind. The command "
            "cablerel check can write them all to a CSV file.",
            "warning",
        )
    columns = [(key, key.capitalize(), YEAR if key == "row" else TEXT) for key in problems]
    page.table(problems, columns, long=True)
