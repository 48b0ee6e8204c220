"""Weibull paper: heights are ln(−ln(1 − F)), and are labelled in percent failed.

No spreadsheet has such an axis. So the chart's own numbers are hidden, and each percentage is a
labelled line through two cells. Formulas keep the lines that the data reach, and shrink the rest.
"""

import math
from collections.abc import Sequence

from xlsxwriter.utility import quote_sheetname, xl_range_abs

from cablerel.workbooks.charts import Axis, Series, Span
from cablerel.workbooks.style import GENERAL, TWO_DECIMALS, Sheet

# Its numbers show as spaces, which leave room for the labels.
PERCENT_FAILED = Axis("Percent failed", ";".join(['"' + " " * 12 + '"'] * 3), step=1)
_PERCENTS = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 63.2, 95, 99.9)
_HEIGHTS = (-99.0, *(round(math.log(-math.log1p(-p / 100)), 6) for p in _PERCENTS), 99.0)
_COLUMNS = {"Line of": GENERAL, "Age": GENERAL, "Height": TWO_DECIMALS}
_NO_LABEL = "\u00a0"  # Calc would name a series with no name after its column

Entry = tuple[str, float | str]  # a formula, and its value


def percent_rules(
    sheet: Sheet, row: int, column: int, ages: Span, heights: Sequence[Span], live: bool = True
) -> list[Series]:
    """Write three columns of cells, and give the lines that a chart draws from them.

    The lines run over whole powers of ten around `ages`, and lie around all of `heights`. They
    always reach 63.2%, since a spreadsheet's axis tends to run on to a height of 0.
    """
    (youngest, oldest), (lowest, highest) = _ends(sheet, [ages]), _ends(sheet, heights)
    left = f"10^INT(LOG10({youngest[0]}))", 10.0 ** math.floor(math.log10(youngest[1] or 1))
    right = f"10^(INT(LOG10({oldest[0]}))+1)", 10.0 ** (math.floor(math.log10(oldest[1] or 1)) + 1)
    row = sheet.headers(row, list(_COLUMNS), column, left=0)
    rules = []
    for percent, below, height, above in zip(
        _PERCENTS, _HEIGHTS, _HEIGHTS[1:], _HEIGHTS[2:], strict=False
    ):
        unused = f"{lowest[0]}>={above}", lowest[1] >= above
        if height > 0:
            unused = f"{highest[0]}<={below}", highest[1] <= below
        label = _either(unused, *((f'"{text}"', text) for text in (_NO_LABEL, f"{percent:g}%")))
        level = _either(unused, lowest, (str(height), height))
        end = _either(unused, left, right)
        for down, cells in enumerate([(label, left, level), (None, end, level)]):
            for across, (cell, number) in enumerate(zip(cells, _COLUMNS.values(), strict=True)):
                if cell:
                    _write(sheet, row + down, column + across, cell, number, live)
        x, y = (Span(sheet, column + across, row, row + 1) for across in (1, 2))
        rules.append(Series("", x, y, "rule", label=Span(sheet, column, row, row)))
        row += 2
    return rules


def _ends(sheet: Sheet, spans: Sequence[Span]) -> list[tuple[str, float]]:
    """The least and the greatest number in the spans."""
    places = ",".join(
        ("" if span.sheet is sheet else f"{quote_sheetname(span.sheet.name)}!")
        + xl_range_abs(span.first_row, span.column, span.last_row, span.column)
        for span in spans
    )
    numbers = [v for span in spans for v in span.stored() if isinstance(v, int | float)] or [0.0]
    return [(f"MIN({places})", min(numbers)), (f"MAX({places})", max(numbers))]


def _either(test: tuple[str, bool], then: Entry, otherwise: Entry) -> Entry:
    return f"IF({test[0]},{then[0]},{otherwise[0]})", (then if test[1] else otherwise)[1]


def _write(sheet: Sheet, row: int, column: int, entry: Entry, number: str, live: bool) -> None:
    formula, value = entry
    sheet.write(row, column, value, "note", number, align="right")
    if live:
        look = sheet.style.format("note", number, align="right")
        sheet.worksheet.write_formula(row, column, f"={formula}", look, value)
