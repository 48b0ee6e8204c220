"""The Self-test button: each formula's example in the user's own Excel, against stored results."""

import json
import math
import platform
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from cablerel import __version__
from cablerel.basics.bundled import bundled
from cablerel.basics.errors import CablerelError
from cablerel.basics.output import whole_file
from cablerel.excel.failures import plain_reason
from cablerel.excel.host import Excel
from cablerel.excel.sheet_values import windows_values
from cablerel.formulas.cells import Cell, Rows
from cablerel.workbooks.style import Sheet, Style, new_workbook

STORED = bundled("addin") / "excel" / "self-test.json"
_RELATIVE, _ABSOLUTE = 1e-3, 1e-10  # a fit's covariances differ between systems by about 1e-4


class Difference(NamedTuple):
    formula: str
    place: str
    stored: Cell
    found: Cell
    reason: str = ""


def stored_results() -> dict[str, Rows]:
    """Each example as it is typed, and the cells that it gave when this version was made."""
    return json.loads(STORED.read_text(encoding="utf-8"))


def self_test(excel: Excel) -> str:
    if not excel.has_formulas:
        raise CablerelError("CR_ formulas do not calculate on a Mac, so there is nothing to test.")
    examples = stored_results()
    path = excel.free_path("cablerel self-test.xlsx")
    book = excel.app.books.add()
    try:
        found = list(_differences(excel, book.sheets[0], examples))
    finally:
        book.close()
    if not found:
        return f"Passed. The examples of all {len(examples)} formulas give the stored results here."
    failed = len({difference.formula for difference in found})
    verdict = f"{failed} of {len(examples)} formulas did not give the stored results."
    api = excel.app.api
    versions = (
        f"cablerel {__version__}; Excel {api.Version}, build {api.Build}; {api.OperatingSystem}; "
        f"Python {platform.python_version()}"
    )
    _write_table(path, f"{verdict} {versions}.", found)
    excel.open(path)
    return (
        f"Failed. {verdict} Do not rely on those on this PC.\n\nPlease send {path} to whoever "
        "gave you cablerel. It holds none of your data."
    )


def differing_cells(stored: Rows, found: Rows) -> Iterator[tuple[int, int, Cell, Cell]]:
    for r, rows in enumerate(zip_longest(stored, found, fillvalue=())):
        for c, (wanted, cell) in enumerate(zip_longest(*rows)):
            if not _agree(wanted, cell):
                yield r, c, wanted, cell


def _agree(wanted: Cell, cell: Cell) -> bool:
    if isinstance(wanted, float) and isinstance(cell, float):
        return math.isclose(wanted, cell, rel_tol=_RELATIVE, abs_tol=_ABSOLUTE)
    if wanted in (None, ""):
        return cell in (None, "")
    return type(wanted) is type(cell) and wanted == cell


def _differences(excel: Excel, sheet: Any, examples: dict[str, Rows]) -> Iterator[Difference]:
    top = 0
    for example, stored in examples.items():
        name = example[1 : example.index("(")]
        excel.progress(f"testing {name}")
        bottom, right = top + len(stored) - 1, len(stored[0]) - 1
        try:
            excel.enter(sheet, xl_range(top, 0, bottom, right), example)
            # With a row and a column to spare, in case it spills further than it should.
            cells = windows_values(sheet.range(xl_range(top, 0, bottom + 1, right + 1)))
            if str(cells[0][0]).startswith("#"):
                reason = _why(sheet, top, right + 2)
                yield Difference(name, "all", stored[0][0], cells[0][0], reason)
            else:
                for r, c, wanted, cell in differing_cells(stored, cells):
                    yield Difference(name, f"row {r + 1}, column {c + 1}", wanted, cell)
        except Exception as error:
            yield Difference(name, "all", stored[0][0], None, plain_reason(error))
        top = bottom + 3


def _why(sheet: Any, row: int, free_column: int) -> str:
    cell = sheet.range(xl_rowcol_to_cell(row, free_column))
    cell.formula = f"=CR_WHY({xl_rowcol_to_cell(row, 0)})"
    return str(windows_values(cell)[0][0])


def _write_table(path: Path, summary: str, found: list[Difference]) -> None:
    with whole_file(path) as draft:
        workbook = new_workbook(draft, "cablerel self-test")
        sheet = Sheet(Style(workbook), "Self-test", [26, 18, 24, 24, 60])
        row = sheet.title("The self-test failed", summary)
        headers = ["Formula", "Cell of the result", "Stored", "In this Excel", "Reason"]
        sheet.table(row, headers, found, [None] * len(headers))
        workbook.close()
