"""The report's record of its settings."""

from typing import Any

from cablerel import __version__
from cablerel.analysis.results import Results
from cablerel.settings.of_plan import ASSUMED
from cablerel.workbooks.report.page import Book
from cablerel.workbooks.settings_sheet import write_settings_sheet


def settings_page(book: Book, results: Results) -> None:
    checked, plan = results.checked, results.ages.plan if results.ages else None
    start, end = checked.window.dates
    used: dict[str, Any] = {"from": start, "to": end}
    for table in (ledger.table for ledger in checked.ledgers):
        columns = dict(table.columns)
        if "length_km" in columns:
            used["length_unit"] = table.length_unit
            if table.length_unit == "m":
                columns["length_m"] = columns.pop("length_km")
        if "age" in columns:
            del columns["installed"]
        used |= {f"column {field}": header for field, header in columns.items()}
    if plan:
        used |= {name: ASSUMED[name] for name in plan.assumed} | {"new_family": plan.new_family}
    subtitle = (
        f"{book.source} Made by cablerel {__version__}. To repeat the run, copy this sheet into "
        "the register. Orange values are assumptions."
    )
    assumed = plan.assumed if plan else ()
    write_settings_sheet(
        book.style, results.settings, subtitle=subtitle, used=used, assumed=assumed
    )
