"""Each family's law as a model block, ready to pass to the CR_ formulas."""

import pandas as pd
from xlsxwriter.utility import xl_range_abs

from cablerel.basics.units import REFERENCE_KM
from cablerel.formulas.model_blocks import model_block
from cablerel.models.laws import Weibull
from cablerel.workbooks.report.page import Book, Page
from cablerel.workbooks.style import GENERAL

_MEANINGS = {
    "beta": "The shape: above 1, the fault rate rises with age.",
    "eta": "The scale, in years: for the length below, or for one joint.",
}


def model_blocks_page(book: Book, families: pd.DataFrame) -> None:
    """No sheet is made where no family has a law."""
    has_law = (families.beta > 0) & families.eta.between(0, float("inf"), inclusive="neither")
    if not has_law.any():
        return
    page = Page(book, "Models", "The families' laws, for your own formulas", [18, 16, 72])
    page.say(
        "Pass a block to any CR_ formula that takes a model, or copy its two columns to your own "
        "sheet. Each is the Weibull law of a family's internal faults, as on the sheet Fits. This "
        "report's forecast uses more than these laws, so CR_FORECAST will not match it exactly.",
        "note",
    )
    sheet = page.sheet
    for family in families[has_law].itertuples():
        page.heading(str(family.name))
        length = REFERENCE_KM if family.component == "cable" else None
        rows = model_block(Weibull(family.beta, family.eta, reference_km=length, time_unit="years"))
        cells = f"{sheet.name}!{xl_range_abs(page.row, 0, page.row + len(rows) - 1, 1)}"
        whose = f"{length:g} km" if length else "one joint"
        meanings = {
            "law": f"Faults a year in {whose} at age 30: CR_HAZARD({cells}, 30)"
        } | _MEANINGS
        for label, value in rows:
            number = "[>=1000]#,##0;[>=0.01]0.000;0.00E+00" if label in _MEANINGS else GENERAL
            sheet.write(page.row, 0, label, "label")
            sheet.write(page.row, 1, value, "result", number)
            sheet.write(page.row, 2, meanings.get(str(label)), "note", indent=1, text_wrap=False)
            page.row += 1
    if not has_law.all():
        page.heading("With no law")
        names = ", ".join(map(str, families.name[~has_law]))
        page.say(f"The sheet Fits gives the plain rates of: {names}.", "note")
