"""A stand-in for Excel on Windows, with the built add-in loaded.

The server's own code answers the VBA, and xlwings' real classes drive the workbooks. This file
adds xlwings' DLL, two Windows objects, and the members of Excel that pyopenvba lacks.
"""

from pathlib import Path

from pyopenvba.apps.excel import Application, Range, Workbook, Worksheet
from pyopenvba.apps.excel._io import save_workbook
from pyopenvba.apps.excel._sheet_copy import copy_sheet
from pyopenvba.apps.excel._validation import Validation
from pyopenvba.interpreter import EMPTY
from pyopenvba.interpreter._inventory import member_exists
from pyopenvba.interpreter._objects import MemberSpec
from pyopenvba.interpreter._values import error

from cablerel.excel.server import Server
from tests.excel.com import from_vba, to_vba, windows_xlwings
from tests.excel.loaded_addin import LoadedAddin, Scripted


class StandIn(LoadedAddin):
    def __init__(self, addin, computer, monkeypatch, mac=False):
        self.xlwings = windows_xlwings()
        self.computer = computer
        self.monkeypatch = monkeypatch
        self.commands, self.calls, self.described, self.statuses = [], [], [], []
        self.copied, self.links, self.dead, self.start_failure = [], [], set(), None
        self._add_members()
        box = self.xlwings._xlwindows.win32api.MessageBox
        box.side_effect = lambda window, text, *_: self.alerts.append(text) or 1
        super().__init__(addin, monkeypatch.setitem, mac)

    # Windows, and xlwings' DLL.

    def create_object(self, name):
        home = str(self.computer.home)
        return Scripted(
            ExpandEnvironmentStrings=lambda text: text.replace("%USERPROFILE%", home),
            FileExists=lambda path: _local(path).is_file(),
            OpenTextFile=lambda path, *_: Scripted(
                ReadLine=lambda: _local(path).read_text("utf-16"), Close=lambda: None
            ),
            LoadLibrary=lambda path: int(_local(path).is_file()),
            Activate=self._activate,
        )

    def _activate(self, command):
        self.commands.append(command)
        if command in self.dead:  # as the DLL does under Wine
            raise error(1000, "Could not activate Python COM server, hr = -2147023174")
        if self.start_failure:
            raise error(1000, self.start_failure)
        return Scripted(CallUDF=self._call_udf)

    def _call_udf(self, *arguments):
        self.calls.append(arguments)
        return Server().CallUDF(*arguments)

    # What pyopenvba's Excel lacks.

    def add_member(self, kind, name, getter, parameters=None, setter=None):
        assert member_exists(kind.vba_type_name, name, "excel"), "not in Excel's type library"
        use = "property" if parameters is None else "method"
        spec = MemberSpec(name, use, getter, setter, parameters=tuple((parameters or "").split()))
        self.monkeypatch.setitem(kind._vba_members, name.lower(), spec)

    def _add_members(self):
        add = self.add_member
        for name, text in (("Version", "16.0"), ("Build", "10417"), ("OperatingSystem", "Windows")):
            add(Application, name, lambda app, text=text: text)
        add(Application, "Hwnd", lambda app: 1)
        add(Application, "ThisWorkbook", lambda app: self.addin)
        add(Application, "StatusBar", None, setter=lambda app, text: self.statuses.append(text))
        options = "Macro Description Category ArgumentDescriptions"
        add(Application, "MacroOptions", lambda app, *given: self._describe(*given), options)
        add(Workbook, "LinkSources", lambda book, kind: to_vba(self.links or None), "Type")
        add(Workbook, "ChangeLink", self._change_link, "Name NewName Type")
        add(Workbook, "SaveCopyAs", self._save_copy, "Filename")
        add(Range, "SpecialCells", _no_cells, "Type")  # asked only of a cell with no drop-down
        add(Validation, "InCellDropdown", None, setter=lambda rule, shown: None)
        add(Worksheet, "Copy", self._copy_sheet, "Before After")

    def _describe(self, *given):
        self.described.append(tuple(map(from_vba, given)))
        return EMPTY

    def _change_link(self, book, old, new, kind):
        self.links[self.links.index(old)] = new
        return EMPTY

    def _save_copy(self, book, path):
        save_workbook(book, Path(path))
        return EMPTY

    def _copy_sheet(self, sheet, before, after):
        """pyopenvba copies cells only, so the file is kept for a look at charts and drop-downs."""
        if after.book.vba_get("ProtectStructure"):
            raise error(1004, "Copy method of Worksheet class failed")
        self.copied.append((Path(sheet.book.path) / sheet.book.name).read_bytes())
        sheet.shapes_, sheet.validations, sheet.part_name = [], [], ""
        return copy_sheet(sheet, before, after)


def _no_cells(cells, kind):
    raise error(1004, "No cells were found.")


def _local(windows_path):
    return Path(windows_path.replace("\\", "/"))
