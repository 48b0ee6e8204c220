"""A shipped template, pasted over as a user would, and calculated from scratch by formualizer."""

import io

import openpyxl
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.worksheet.formula import ArrayFormula

from cablerel.basics.bundled import bundled
from cablerel.workbooks.templates import TEMPLATES
from templates.source.engine import Calculated

PAPERS = [name for name in TEMPLATES if name != "register"]


def shipped(name):
    return bundled("templates") / f"{name}.xlsx"


def filled_cells(workbook):
    """(sheet, row, column) -> value, counting from 1."""
    return {
        (sheet.title, cell.row, cell.column): cell.value
        for sheet in workbook
        for row in sheet.iter_rows()
        for cell in row
        if cell.value not in (None, "")
    }


def stored_values(file):
    return filled_cells(openpyxl.load_workbook(file, data_only=True))


class Study:
    """`changes` gives rows for a table or a value for an input, by its name. An error in any cell,
    or a blocked spill, is raised. With `grow` off, a table keeps its size under a longer paste."""

    def __init__(self, name, grow=True, **changes):
        self.workbook = openpyxl.load_workbook(shipped(name), keep_links=False)
        self._forget_results()
        for target, content in changes.items():
            if isinstance(content, list):
                self._paste(target, content, grow)
            else:
                ((sheet, cell),) = self.workbook.defined_names[target].destinations
                self.workbook[sheet][cell.replace("$", "")] = content
        saved = io.BytesIO()
        self.workbook.save(saved)
        calculated = Calculated(saved.getvalue())
        self.values = filled_cells(self.workbook)
        for (sheet, top, left), content in list(self.values.items()):
            if str(content).startswith("="):
                for row, cells in enumerate(calculated.result(sheet, top - 1, left - 1), top):
                    self.values |= {(sheet, row, c): v for c, v in enumerate(cells, left)}
        self.values = {place: v for place, v in self.values.items() if v not in (None, "")}

    def _forget_results(self):
        for (title, row, column), formula in filled_cells(self.workbook).items():
            if isinstance(formula, ArrayFormula):
                sheet = self.workbook[title]
                for place in _places(formula.ref):
                    sheet.cell(*place).value = None
                sheet.cell(row, column).value = formula.text.replace("[1]!", "")

    def _paste(self, name, rows, grow):
        sheet = self.workbook[name]
        left, top, right, bottom = range_boundaries(sheet.tables[name].ref)
        for place in _places(f"A{top + 1}:{get_column_letter(right)}{bottom}"):
            sheet.cell(*place).value = None
        for row, cells in enumerate(rows, top + 1):
            for column, value in enumerate(cells, left):
                sheet.cell(row, column).value = value
        if grow:
            sheet.tables[name].ref = f"A{top}:{get_column_letter(right)}{top + len(rows)}"

    def read(self, reference):
        """The filled cells of Sheet!A1:B2, row by row."""
        sheet, _, area = reference.rpartition("!")
        places = ((sheet.strip("'"), *place) for place in _places(area))
        return [self.values[place] for place in places if place in self.values]

    def __getitem__(self, name):
        """A named cell's value, or a named range's filled cells."""
        reference = self.workbook.defined_names[name].attr_text
        cells = self.read(reference)
        return cells if ":" in reference else next(iter(cells), "")

    def of_block(self, name, label):
        cells = self[name]
        return cells[cells.index(label) + 1]

    def plotted(self, sheet, chart, series):
        """The x and y that a chart's ranges hold now."""
        drawn = self.workbook[sheet]._charts[chart].series[series]
        return self.read(drawn.xVal.numRef.f), self.read(drawn.yVal.numRef.f)

    @property
    def front_page(self):
        return " ".join(str(v) for (sheet, *_), v in self.values.items() if sheet == "Start")


def _places(area):
    left, top, right, bottom = range_boundaries(area)
    return [(r, c) for r in range(top, bottom + 1) for c in range(left, right + 1)]
