"""Run by LibreOffice's Python, which can speak to Calc: does what a user would, on request."""

import json
import sys
import time
import traceback
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.sheet.CellDeleteMode import UP
from com.sun.star.sheet.FormulaResult import ERROR


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(600):
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.2)
    raise TimeoutError("LibreOffice did not start")


class User:
    def __init__(self, pipe):
        self.services = connect(pipe).ServiceManager
        self.desktop = self.services.createInstance("com.sun.star.frame.Desktop")
        self.document = None

    def open(self, path=None):
        for document in list(self.desktop.Components):
            document.close(True)
        url = Path(path).as_uri() if path else "private:factory/scalc"
        self.document = self.desktop.loadComponentFromURL(url, "_blank", 0, ())
        self.settle()

    def settle(self):
        """Wait for what Calc does when it is idle."""
        self.services.createInstance("com.sun.star.awt.Toolkit").processEventsToIdle()

    def save(self, path):
        kind = "calc8" if path.endswith(".ods") else "Calc MS Excel 2007 XML"
        options = (PropertyValue(Name="FilterName", Value=kind),)
        self.document.storeToURL(Path(path).as_uri(), options)

    def cells(self, where):
        """A range by its name, or by its address on the first sheet or on a named one."""
        if self.document.NamedRanges.hasByName(where):
            return self.document.NamedRanges[where].ReferredCells
        sheet, _, address = where.rpartition("!")
        return self.document.Sheets[sheet or 0][address]

    def type(self, where, formula, array=False):
        if array:
            self.cells(where).setArrayFormula(formula)
        else:
            self.cells(where).getCellByPosition(0, 0).Formula = formula
        self.settle()

    def paste(self, where, rows):
        corner = self.cells(where)
        cursor = corner.Spreadsheet.createCursorByRange(corner)
        cursor.collapseToSize(len(rows[0]), len(rows))
        cursor.DataArray = [["" if cell is None else cell for cell in row] for row in rows]
        self.settle()

    def clear(self, where):
        self.cells(where).clearContents(1 | 2 | 4 | 16)
        self.settle()

    def delete_cells(self, where):
        cells = self.cells(where)
        cells.Spreadsheet.removeRange(cells.RangeAddress, UP)
        self.settle()

    def read(self, where):
        """Rows of numbers and text. An error comes as the text that Calc shows for it."""
        cells = self.cells(where)
        cells.getDataArray()  # as showing them would, this calculates cells that were out of sight
        self.settle()
        rows = [list(row) for row in cells.DataArray]
        corner = cells.RangeAddress
        for cell in cells.queryFormulaCells(ERROR).Cells:
            place = cell.CellAddress
            rows[place.Row - corner.StartRow][place.Column - corner.StartColumn] = cell.String
        return rows

    def read_all(self):
        sheets = {}
        for sheet in self.document.Sheets:
            used = sheet.createCursor()
            used.gotoEndOfUsedArea(False)
            sheets[sheet.Name] = self.read(f"{sheet.Name}!A1:{used.AbsoluteName.split('.')[-1]}")
        return sheets

    def formula(self, where):
        return self.cells(where).Formula

    def is_modified(self):
        return self.document.isModified()

    def recalculate(self):
        self.document.calculateAll()
        self.settle()

    def dispatch(self, url, where=None):
        controller = self.document.CurrentController
        controller.Frame.activate()
        if where:
            controller.select(self.cells(where))
        helper = self.services.createInstance("com.sun.star.frame.DispatchHelper")
        helper.executeDispatch(controller.Frame, url, "", 0, ())
        self.settle()

    def choose(self, titles, where=None):
        """Choose an entry of the cablerel menu by its titles, with `where` selected."""
        provider = self.services.createInstance("com.sun.star.configuration.ConfigurationProvider")
        path = PropertyValue(Name="nodepath", Value="/org.openoffice.Office.Addons/AddonUI")
        settings = provider.createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationAccess", (path,)
        )
        entry = settings["OfficeMenuBar"]["org.cablerel.calc"]
        for title in titles:
            entries = [entry.Submenu[name] for name in entry.Submenu.ElementNames]
            (entry,) = (candidate for candidate in entries if candidate.Title == title)
        self.dispatch(entry.URL, where)

    def turn_to_new_window(self):
        """The file of the other open document, "" where it has none, None until there is one."""
        self.settle()
        for document in self.desktop.Components:
            if document != self.document:
                self.document = document
                return document.URL and uno.fileUrlToSystemPath(document.URL)
        return None

    def turn_to_opened_file(self):
        """The same for a file that Calc opens in its own time. This must not settle: the opening
        would then run on our thread, where it can hang."""
        for document in self.desktop.Components:
            if document != self.document and document.URL and document.CurrentController:
                self.document = document
                return uno.fileUrlToSystemPath(document.URL)
        return None

    def wizard(self):
        """What the Function Wizard shows of each CR_ formula."""
        listed = self.services.createInstance("com.sun.star.sheet.FunctionDescriptions")
        entries = ({field.Name: field.Value for field in entry} for entry in listed)
        return {
            entry["Name"]: [
                entry["Description"],
                [[a.Name, a.Description, a.IsOptional] for a in entry["Arguments"]],
            ]
            for entry in entries
            if entry["Name"].startswith("CR_")
        }

    def quit(self):
        for document in list(self.desktop.Components):
            document.close(True)
        self.desktop.terminate()


if __name__ == "__main__":
    user = User(sys.argv[1])
    for line in sys.stdin:
        action, arguments, options = json.loads(line)
        try:
            reply = {"result": getattr(user, action)(*arguments, **options)}
        except Exception:
            reply = {"error": traceback.format_exc()}
        print(json.dumps(reply), flush=True)
