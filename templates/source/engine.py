"""A workbook calculated from scratch by formualizer, with the CR_ formulas registered.

This gives the templates their stored values. Only building and testing them needs it.
"""

import io
from collections.abc import Callable
from typing import Any

import formualizer
import openpyxl
from openpyxl.utils import range_boundaries
from xlsxwriter.utility import xl_rowcol_to_cell

from cablerel.basics.errors import CablerelError
from cablerel.formulas.catalogue import FORMULAS


class Calculated:
    """The results of a workbook that stores none. Rows and columns count from 0."""

    def __init__(self, workbook: bytes) -> None:
        self.complaints: list[str] = []
        self._engine = formualizer.Workbook.from_bytes(workbook)
        for sheet in openpyxl.load_workbook(io.BytesIO(workbook)):
            for table in sheet.tables.values():  # the engine does not read these itself
                left, top, right, bottom = range_boundaries(table.ref)
                area = (top, left, bottom, right)
                self._engine.add_table(table.name, sheet.title, area, table.column_names)
        for name, formula in FORMULAS.items():
            self._engine.register_function(name, self._recording(formula.function))
        self._engine.evaluate_all()

    def _recording(self, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            try:
                return function(*arguments)
            except CablerelError as error:
                self.complaints.append(f"{function.__name__}: {error}")
                raise

        return call

    def result(self, sheet: str, row: int, column: int) -> list[list[Any]]:
        """All that the formula in this cell gives. An error, or a blocked spill, is raised."""
        cell = self._engine.inspect_cell(f"'{sheet}'!{xl_rowcol_to_cell(row, column)}").cell
        extent = (cell.spill and cell.spill.extent) or xl_rowcol_to_cell(row, column)
        *_, right, bottom = range_boundaries(extent.rpartition("!")[2])
        rows = [
            [self._engine.get_value(sheet, r, c) for c in range(column + 1, right + 1)]
            for r in range(row + 1, bottom + 1)
        ]
        for value in (value for cells in rows for value in cells):
            if isinstance(value, dict):
                place = f"{sheet}!{xl_rowcol_to_cell(row, column)}"
                raise CablerelError(f"{place} gives {value}. {' '.join(self.complaints[:3])}")
        return rows
