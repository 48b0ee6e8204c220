"""The commands of the cablerel menu."""

import tempfile
import threading
from contextlib import closing
from pathlib import Path

import uno
from com.sun.star.awt.MessageBoxButtons import BUTTONS_OK
from com.sun.star.awt.MessageBoxType import INFOBOX

from . import settings_sheet, spills
from .link import Failure, Link
from .office import later, properties, service
from .reasons import reason

_ANALYSIS_SECONDS = 3600


class Menu:
    def __init__(self, context, link):
        self.context, self.link = context, link
        self.desktop = service(context, "frame.Desktop")
        self.document = self.desktop.CurrentComponent

    def run(self, command, *arguments):
        try:
            getattr(self, command)(*arguments)
        except Failure as failure:
            self._say(str(failure))
        except Exception as error:  # Calc would drop it without a word
            self._say(f"That could not be done: {error}")

    def template(self, name):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"{name}.xlsx")
            self.link.ask("template", name, str(path))
            self._open(path, AsTemplate=True)

    def register(self, action):
        """Check or analyse a copy of the sheets as they are now, while Calc stays in use."""
        scratch = tempfile.TemporaryDirectory()
        copy, source = self._copy(scratch.name)
        status = self.document.CurrentController.Frame.createStatusIndicator()
        status.start("cablerel: starting", 0)

        def progress(text):
            later(self.context, lambda: status.setText(f"cablerel: {text}"))

        def finish(report, message):
            status.end()
            if report:
                self._open(Path(report))
            self._say(message)

        def work():
            link = Link(self.link.command, _ANALYSIS_SECONDS)
            try:
                outcome = link.ask("register", action, str(copy), source, progress=progress)
            except Failure as failure:
                outcome = None, str(failure)
            link.close()
            scratch.cleanup()
            later(self.context, lambda: finish(*outcome))

        threading.Thread(target=work, daemon=True).start()

    def settings(self):
        """Add the Settings sheet, or bring its drop-downs up to date. No value on it changes."""
        link = Link(self.link.command, _ANALYSIS_SECONDS)
        with tempfile.TemporaryDirectory() as folder, closing(link):
            copy, source = self._copy(folder)
            blank = Path(folder, "settings.xlsx")
            more, offered, asked = link.ask("settings", str(copy), source, str(blank))
            sheet = settings_sheet.find_or_add(self.desktop, self.document, blank)
        settings_sheet.offer(sheet, more, offered)
        self.document.CurrentController.setActiveSheet(sheet)
        if asked:
            self._say(f"These rows offer what settles a doubt: {', '.join(asked)}.")

    def expand(self):
        cell = self._selected_formula()
        if "CR_" not in cell.Formula:
            raise Failure("Select a cell that holds a CR_ formula, then choose this command again.")
        if not cell.ArrayFormula:
            cell.setArrayFormula(cell.Formula)
        spills.follow(self.context, self.document)
        if cell.getError():
            self.why()

    def why(self):
        self._say(reason(self.document, self.link, self._selected_formula()) or "No error here.")

    def _copy(self, folder):
        """The sheets as they are now, saved in `folder`; and where the workbook itself is."""
        copy = Path(folder, "register.xlsx")
        self.document.storeToURL(copy.as_uri(), properties(FilterName="Calc MS Excel 2007 XML"))
        if self.document.URL.startswith("file:"):
            return copy, uno.fileUrlToSystemPath(self.document.URL)
        home = service(self.context, "util.PathSettings").Work
        return copy, str(Path(uno.fileUrlToSystemPath(home), self.document.Title))

    def _selected_formula(self):
        selection = self.document.CurrentSelection
        if selection.supportsService("com.sun.star.sheet.SheetCellRange"):
            cell = selection.getCellByPosition(0, 0)
            if cell.Type.value == "FORMULA":
                return cell
        raise Failure("Select a cell that holds a formula, then choose this command again.")

    def _open(self, path, **options):
        self.desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, properties(**options))

    def _say(self, message):
        window = self.desktop.CurrentFrame.ContainerWindow
        window.Toolkit.createMessageBox(window, INFOBOX, BUTTONS_OK, "cablerel", message).execute()
