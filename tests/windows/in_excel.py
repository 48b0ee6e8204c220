"""Runs under Wine, in the installed Python, and plays Excel: in_excel.py CHECK..."""

import datetime as dt
import json
import math
import sys
import threading
import time
import timeit
from pathlib import Path

ROOT = Path(__file__).parents[2]
sys.path.append(str(ROOT))  # last, so that cablerel is the installed one

import pythoncom  # noqa: E402
import win32api  # noqa: E402
import win32con  # noqa: E402
import win32gui  # noqa: E402
import win32process  # noqa: E402
from win32com.server import util  # noqa: E402

from cablerel.excel.computer import this_computer  # noqa: E402
from cablerel.excel.host import Excel  # noqa: E402
from cablerel.excel.self_test import differing_cells, self_test, stored_results  # noqa: E402
from cablerel.excel.values import as_grid  # noqa: E402
from cablerel.excel.xlwings_loader import load_xlwings  # noqa: E402
from cablerel.formulas.catalogue import FORMULAS  # noqa: E402
from cablerel.reading import read_sheets  # noqa: E402
from tests.excel.com import Dispatch  # noqa: E402
from tests.excel.loaded_addin import lay_out  # noqa: E402
from tests.formulas.examples import example_call  # noqa: E402
from tests.windows.real_com import RealCom  # noqa: E402

ONE = "=CR_HAZARD(CR_WEIBULL(2,10),50)"  # the hazard is age / 50
_FORMULAS = "cablerel.excel.udfs"


def answers(excel):
    found = excel.enter(ONE)
    assert found != "#N/A" and math.isclose(found, 1), excel.enter("=CR_WHY(Z1)", "Y1")


def servers():
    """Each other process of this Python on this PC, and the files that it has loaded."""
    found = []
    for number in set(win32process.EnumProcesses()) - {0, win32api.GetCurrentProcessId()}:
        try:
            process = win32api.OpenProcess(win32con.PROCESS_ALL_ACCESS, False, number)
            modules = win32process.EnumProcessModules(process)
            files = [win32process.GetModuleFileNameEx(process, module) for module in modules]
        except win32api.error:
            continue
        if files and Path(files[0]) == Path(sys.executable):
            found.append((process, " ".join(files)))
    return found


def first_formula(excel):
    answers(excel)
    ((_, loaded),) = servers()
    assert "\\numpy\\" in loaded and "\\pandas\\" not in loaded, loaded


def examples(excel):
    """The Self-test button's own work: every example as typed, against the results from Linux."""
    xlwings = load_xlwings()
    Dispatch.Hwnd, Dispatch.OperatingSystem = 0, "Wine"  # which pyopenvba lacks
    app = xlwings.App(impl=xlwings._xlwindows.App(xl=Dispatch(excel.app)))
    host = Excel(app, this_computer())
    host.open = lambda table: print(ascii(read_sheets(table)))  # of the differences, if any
    message = self_test(host)
    assert message.startswith(f"Passed. The examples of all {len(FORMULAS)} "), message


def ranges(excel):
    stored = stored_results()
    for formula in FORMULAS.values():
        excel.data = excel.book.add_sheet(formula.name)
        typed = f"={formula.name}({','.join(lay_out(excel, example_call(formula)))})"
        wrong = list(differing_cells(stored[formula.example], as_grid(excel.enter(typed))))
        assert not wrong, (typed, wrong)


def odd_cells(excel):
    excel.data = excel.book.add_sheet("odd cells")
    excel.fill("A1", [[dt.datetime(2020, 7, day)] for day in (1, 2, 5, 9)])
    beta = excel.enter('=CR_VALUE(CR_CROW_AMSAA(A2:A4,,,,A1),"beta")')
    assert math.isclose(beta, 3 / math.log(8 * 2)), beta  # Crow's closed form
    excel.fill("B1", [[5], [None], ["#N/A"], ["βé"]])
    for cells, reason in (("B1:B3", "#N/A"), ("B4", "βé")):
        assert excel.enter(f"=CR_HAZARD(CR_WEIBULL(2,10),{cells})") == "#VALUE!"
        assert reason in (why := excel.enter("=CR_WHY(Z1)", "Y1")), why
    excel.cells("Y1:Z1").ClearContents()


def restart(excel):
    for _ in range(2):
        answers(excel)
        ((process, _),) = servers()
        win32api.TerminateProcess(process, 1)
        while win32process.GetExitCodeProcess(process) == win32con.STILL_ACTIVE:
            time.sleep(0.1)
    answers(excel)


class _NoWorkbooks:
    """As little of Excel, the add-in and its lists as the Doctor button asks for over COM."""

    _public_methods_ = ["_NewEnum"]
    _public_attrs_ = ["Application", "Worksheets", "Workbooks", "Count", "Hwnd", "StatusBar"]
    Count, Hwnd, StatusBar = 0, 0, ""
    Application = Worksheets = Workbooks = property(lambda self: util.wrap(self))

    def _NewEnum(self):
        return util.NewEnum([])


def button(excel):
    """A click loads xlwings in the running server, which calls back and shows a message."""
    said = []

    def read_and_close():
        while not (box := win32gui.FindWindow("#32770", "cablerel")):
            time.sleep(0.2)
        while not win32gui.IsWindowVisible(box):
            time.sleep(0.2)
        win32gui.EnumChildWindows(box, lambda part, _: said.append(win32gui.GetWindowText(part)), 0)
        win32gui.PostMessage(box, win32con.WM_COMMAND, win32con.IDOK, 0)

    threading.Thread(target=read_and_close, daemon=True).start()
    excel.workbook = util.wrap(_NoWorkbooks())
    failure = excel.click("doctor")
    assert not failure and "ok    COM server" in "".join(said), (failure, said)
    answers(excel)


def timings(excel):
    """Seconds for the first formula from its cell, and for later calls from where VBA ends."""
    first = timeit.timeit(lambda: answers(excel), number=1)
    model = excel.call(_FORMULAS, "CR_WEIBULL", (2.0, 10.0))
    ages = tuple((float(row % 100),) for row in range(100_000))

    def one():
        assert math.isclose(excel.call(_FORMULAS, "CR_HAZARD", (model, 50.0)), 1)

    def many():
        assert math.isclose(excel.call(_FORMULAS, "CR_HAZARD", (model, ages))[-1][0], 99 / 50)

    later = [min(timeit.repeat(work, number=1, repeat=n)) for work, n in ((one, 50), (many, 2))]
    print(json.dumps([first, *later]))


def main(addin, *checks):
    assert Path(sys.modules["cablerel"].__file__).is_relative_to(sys.prefix)
    pythoncom.CoInitialize()
    excel = RealCom(Path(addin))
    for check in checks:
        globals()[check](excel)


if __name__ == "__main__":
    main(*sys.argv[1:])
