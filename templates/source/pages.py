"""The sheets that every paper's template has: the start, the check and the workings."""

from collections.abc import Sequence
from dataclasses import dataclass

from cablerel.workbooks.charts import Axis, Series, Span
from cablerel.workbooks.style import GENERAL, GREEN, GREY, NAVY
from cablerel.workbooks.templates import Template
from templates.source.book import Area, Book, LiveSheet
from templates.source.inputs import BIN_EXPOSURE

PAGE = [26] + [13] * 8  # the columns of a result sheet
HAZARD_FIT = (23, 4)  # the rows and columns of CR_HAZARD_FIT's block
AGE = Axis("Age (years)", "0", minimum=0)
CABLE_RATE = Axis("Faults per 100 km·year", minimum=0)
RATE_COLUMNS = dict.fromkeys(("Rate per 100 km·year", "Lower limit", "Upper limit"), "0.00")
AGREES = "Agrees to the printed digits."
_CURVE_POINTS = 50
_TALLEST_BLOCK = 70  # a mixture of as many normal laws as one may have


class Start:
    """The first sheet. It is made first and filled last, since it shows the others' results."""

    def __init__(self, book: Book, template: Template) -> None:
        self.sheet = book.sheet("Start", PAGE, NAVY)
        self._template = template

    def answer(self, *sentences: str) -> int:
        """The question and its live answer. Gives the row for the charts."""
        sheet = self.sheet
        row = sheet.text(0, self._template.title, "subtitle")
        row = sheet.text(row, self._template.question, "title")
        for sentence in sentences:
            row = sheet.text(row, sentence, "answer")
        sheet.source(row)
        return sheet.text(row + 1, "=" + "&".join(sheet.book.warnings), "warning")

    def guide(self, row: int, steps: Sequence[str], limits: str, citation: str) -> None:
        sheet = self.sheet
        row = write_steps(sheet, row + 1, steps)
        row = sheet.text(row + 1, "Before you rely on it", "heading")
        row = sheet.text(row, limits)
        row = sheet.text(
            row,
            "Every result is a live formula, and needs the cablerel add-in for Excel or its "
            "extension for LibreOffice Calc. Without them, Excel shows the stored values until "
            "you change an input, and Calc shows name errors. Where a cell shows an error, press "
            "“Why this error?” on the cablerel ribbon or menu.",
        )
        row = sheet.text(row + 1, "The paper", "heading")
        row = sheet.text(row, citation)
        sheet.text(row, "The sheet Check sets its printed values beside ours.", "note")


def write_steps(sheet: LiveSheet, row: int, steps: Sequence[str]) -> int:
    row = sheet.text(row, "Make it your own study, in three steps", "heading")
    for number, step in enumerate(steps, 1):
        row = sheet.text(row, f"{number}.  {step}")
    return row


@dataclass(frozen=True)
class Check:
    quantity: str
    printed: float
    formula: str
    number: str
    reason: str = AGREES


def check_sheet(book: Book, checks: Sequence[Check], remark: str) -> None:
    sheet = book.sheet("Check", [42, 12, 12, 12, 56], GREEN)
    row = sheet.title("Check against the paper", remark, source=False)
    row = sheet.headers(row, ["Quantity", "Printed", "Ours", "Difference"])
    sheet.write(row - 1, 4, "Why they part", "header", indent=2)
    for check in checks:
        sheet.write(row, 0, check.quantity, "label", text_wrap=True)
        sheet.write(row, 1, check.printed, "result", check.number)
        sheet.write(row, 2, check.formula, "key", check.number)
        sheet.write(row, 3, f"=C{row + 1}-B{row + 1}", "result", check.number)
        sheet.write(row, 4, check.reason, "label", text_wrap=True, indent=2)
        sheet.make_room(row, check.quantity, sheet.widths[0])
        sheet.make_room(row, check.reason, sheet.widths[4] - 3)
        row += 1


def model_sheet(book: Book, blocks: Sequence[tuple[str, str, str, tuple[int | None, int]]]) -> None:
    """Each formula's whole block, two abreast: (name, caption, formula, rows and columns)."""
    sheet = book.sheet("Models", [20, 26, 12, 12, 3] + [20, 26, 12, 12], GREY)
    top = sheet.title(
        "Models", "The blocks that the other sheets read. Formulas use the names in brackets."
    )
    page_top, breaks = 0, []
    for first in range(0, len(blocks), 2):
        pair = blocks[first : first + 2]
        bottom = top + 2 + max(rows or _TALLEST_BLOCK for *_, (rows, _) in pair)
        if bottom - page_top > 78:
            breaks.append(page_top := top)
        for left, (name, caption, formula, (rows, columns)) in zip((0, 5), pair, strict=False):
            sheet.text(top, f"{caption} ({name})", "heading", left, left + 3)
            sheet.spill(top + 1, left, formula, [None] + [GENERAL] * (columns - 1), rows)
            sheet.define(name, top + 1, left, rows or _TALLEST_BLOCK, columns)
        top = bottom
    sheet.worksheet.set_h_pagebreaks(breaks)


def curve_sheet(book: Book, axis: str, end: str, curves: dict[str, str]) -> Area:
    """Smooth curves for the charts, up to the age `end`. Their formulas read `CurveAges`."""
    sheet = book.sheet("Curves", [max(14, 132 // (len(curves) + 1))] * (len(curves) + 1), GREY)
    row = sheet.title("Curves", "The points that the charts' smooth lines are drawn through.")
    steps = range(1, _CURVE_POINTS + 1)
    area = sheet.grid(row, {axis: "#,##0.0"}, [[f"={end}*{n}/{_CURVE_POINTS}"] for n in steps])
    area.name_columns("CurveAges")
    for column, (header, formula) in enumerate(curves.items(), 1):
        sheet.results(row, column, formula, {header: "0.0000"}, _CURVE_POINTS)
    return area


def value(block: str, label: str, column: str = "") -> str:
    """The formula that reads one value of a block."""
    return f'=CR_VALUE({block},"{label}"' + (f',"{column}")' if column else ")")


def with_limits(block: str, label: str) -> list[str]:
    return [value(block, label, column) for column in ("", "lower", "upper")]


def limits(x: Span, lower: Span, upper: Span, name: str = "Limits") -> list[Series]:
    return [Series(name, x, lower, "limit"), Series("", x, upper, "limit")]


def note(block: str) -> str:
    """The remark that ends a block. A merged cell can hold no array formula, so no CR_VALUE."""
    return f'=INDEX({block},ROWS({block}),2)&""'


def rates_by_bin(sheet: LiveSheet, row: int, placed_share: str = "1") -> Area:
    """The table Bins again, with each row's rate and limits. Gives those three columns."""
    # CR_RATES starts at the first row with data, so an empty one above would shift its results.
    shifted = "The first row of Bins is empty, so rates stand beside the WRONG ages: delete it. "
    row = sheet.warn(row, "BinsShifted", f'=IF(A{row + 4}="","{shifted}","")')
    for column, (header, number) in enumerate(
        (("Age (years)", "0.0"), ("Length (km)", "#,##0.0"), ("Faults", "#,##0"))
    ):
        sheet.headers(row, [header], column, left=0)
        sheet.spill(row + 2, column, f'=IF(Bins[{header}]="","",Bins[{header}])', [number], None)
    formula = f"=CR_RATES(Bins[Faults],{BIN_EXPOSURE},ConfidenceLevel,{placed_share})"
    return sheet.results(row, 3, formula, RATE_COLUMNS, labelled=True)
