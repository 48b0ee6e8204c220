"""The built add-in in pyopenvba's Excel, which has a VBA interpreter, workbooks and calculation.

A subclass supplies Windows and xlwings' DLL: stand-ins on Linux, and the real ones under Wine.
"""

import re

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.apps.excel._engine_book import ERROR_NUMBERS, scalar
from pyopenvba.formula._calc import registry, values
from pyopenvba.formula._calc.cells import CellError
from pyopenvba.formula._calc.nodes import Missing
from pyopenvba.interpreter import MISSING, VBAArray, VBAErrorValue, VBAObject
from pyopenvba.interpreter._preprocess import strip_directives

from cablerel.excel.values import plain_rows
from cablerel.formulas.cells import as_rows
from tests.excel.com import Dispatch, from_vba, to_vba

_DLL = """
Private Function LoadLibrary(ByVal path As String) As Long
    LoadLibrary = CreateObject("Windows").LoadLibrary(path)
End Function
Private Function XLPyDLLActivateAuto(result As Variant, ByVal line As String, ByVal mode As Long)
    Set result = CreateObject("Windows").Activate(line)
    XLPyDLLActivateAuto = 0
End Function
"""


class Scripted(VBAObject):
    """An object for VBA, whose members are Python functions of Python values."""

    def __init__(self, kind="Object", **members):
        self.vba_type_name = kind
        self.members = members

    def vba_get(self, name, args=(), named=None):
        result = self.members[name](*map(from_vba, args))
        return result if isinstance(result, VBAObject) else to_vba(result)


def vba_modules(addin):
    with ExcelFile(addin) as file:
        return file.vba_modules()


class LoadedAddin:
    def __init__(self, addin, set_item=dict.__setitem__, mac=False):
        self.excel = ExcelApplication()
        self.app = self.excel.application
        self.alerts = []
        self.addin = self.excel.add_workbook()
        self.app.workbooks_.books.remove(self.addin)  # an add-in is not among the workbooks
        self.addin.name = "cablerel.xlam"
        self.book = self.excel.add_workbook()
        self.data = self.book.sheets_[0]
        self.excel.interpreter.host.create = self.create_object
        for name, source in vba_modules(addin).items():
            if name == "Sheet2":
                continue
            source = strip_directives(_with_bitwise_not(source), constants={"Mac": mac})
            if name == "xlwings":
                source = re.sub(r".*\bDeclare\b.*", "", source) + _DLL
            self.excel.add_module(source, name=name)
            for function in re.findall(r"Public Function (CR_\w+)", source):
                entry = registry.Function(function, self._udf(function), (registry.LAZY,), 0, 255)
                set_item(registry.FUNCTIONS, function, entry)

    # What a user does.

    def cells(self, address, sheet=None):
        return Dispatch(sheet or self.data).Range(address)

    def fill(self, address, rows, sheet=None):
        corner = self.cells(address, sheet).target
        area = corner.vba_get("Resize", [len(rows), len(rows[0])])
        area.vba_set("Value", to_vba([[_stored(cell) for cell in row] for row in rows]))

    def read(self, address, sheet=None):
        value = self.cells(address, sheet).Value
        return plain_rows(value) if isinstance(value, tuple) else plain_rows([[value]])[0][0]

    def enter(self, formula, address="Z1"):
        """Type a formula, and give its value or all that it spills."""
        cell = self.cells(address)
        cell.Formula2 = formula
        return self.read(cell.SpillingToRange.Address if cell.HasSpill else address)

    def click(self, tag, selection=None, callback="CablerelClick"):
        """Press a button, and give the message that it ends in."""
        if selection:
            self.cells(selection).Select()
        self.alerts.clear()
        self.excel.dialogs.clear()
        self.excel.interpreter.run(callback, [Scripted("IRibbonControl", Tag=lambda: tag)])
        return "\n".join([*self.alerts, *(dialog[1] for dialog in self.excel.dialogs)])

    def sheet(self, name):
        return self.book.sheet_named(name)

    def sheet_names(self):
        return [sheet.name for sheet in self.book.sheets_]

    # Excel calls a function of the add-in.

    def _udf(self, name):
        def call(context, *nodes):
            arguments = [self._argument(context, node) for node in nodes]
            result = self.excel.interpreter.run(name, arguments)
            if not isinstance(result, VBAArray):
                return scalar(result)
            height = 1 if result.dimensions == 1 else result.bounds[0][1] + 1
            return values.Array([list(map(scalar, result.items[r::height])) for r in range(height)])

        return call

    def _argument(self, context, node):
        if isinstance(node, Missing):
            return MISSING
        value = context.evaluate(node)
        if isinstance(value, values.Reference):
            sheet = Dispatch(context.book.book.sheet_named(value.areas[0].sheet))
            corners = [
                (sheet.Cells(a.top, a.left), sheet.Cells(a.bottom, a.right)) for a in value.areas
            ]
            return sheet.Range(",".join(sheet.Range(*pair).Address for pair in corners)).target
        if isinstance(value, values.Array):  # Excel passes one row with a single dimension
            rows = [[_variant(cell) for cell in row] for row in value.rows]
            return to_vba(rows[0] if len(rows) == 1 else rows)
        return to_vba(_variant(value))


def lay_out(excel, arguments):
    """Put each argument in cells of its own, and give their addresses."""
    addresses, row = [], 1
    for argument in arguments:
        rows = as_rows(argument)
        if argument is not None:
            excel.fill(f"A{row}", rows)
        end = f"{chr(64 + len(rows[0]))}{row + len(rows) - 1}"
        addresses.append("" if argument is None else f"A{row}:{end}")
        row += len(rows)
    return addresses


def _with_bitwise_not(source):
    """On a Mac the constant is 1 and `Not 1` is -2, which is true (Rubberduck, report 3878)."""
    return source.replace("#If Not Mac Then", "#If True Then")


def _stored(cell):
    return float(cell) if type(cell) is int else cell


def _variant(value):
    if isinstance(value, CellError):
        return Dispatch(VBAErrorValue(ERROR_NUMBERS[value.code]))
    return None if isinstance(value, values.Empty) else value
