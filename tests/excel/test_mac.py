"""Excel for Mac: the way from a button to Python, and macros that write values."""

import os
import re
import shlex
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from cablerel.excel.host import Excel
from cablerel.excel.install import install
from cablerel.excel.sheet_values import mac_values
from cablerel.excel.values import as_grid
from tests.excel.com import Dispatch
from tests.excel.stand_in import StandIn
from tests.excel.test_studies import LIVES, cells, charted, value

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it needs a POSIX shell")


def _applescript_property(read):
    return property(lambda api: SimpleNamespace(get=lambda: read(api)))


@pytest.fixture
def click(excel, mac, monkeypatch):
    """Run a macro as on a Mac. The stand-in answers the three properties read by AppleScript."""
    from xlwings import mac_dict

    from cablerel.excel import macros

    def shown(api):
        rows = as_grid(excel.read(api.Address))
        texts = [[str(cell or "").replace("#VALUE!", "#ΤΙΜΗ!") for cell in row] for row in rows]
        return texts if ":" in api.Address else texts[0][0]

    def without_errors(cells):
        """A blank is "". An error has no value alone, and in a block it is dropped or crashes Excel
        (xlwings, reports 1924 and 1028)."""
        rows = as_grid(cells.xl.Value)
        if any(type(cell) is int for row in rows for cell in row):
            assert cells.shape == (1, 1), "Excel has crashed"
            return None
        return [["" if cell is None else cell for cell in row] for row in rows]

    reads = {
        "full_name": lambda api: api.FullName,
        "saved": lambda api: api.target.vba_get("Saved"),
        "string_value": shown,
    }
    assert reads.keys() <= dict(mac_dict.properties).keys()
    for name, read in reads.items():
        monkeypatch.setattr(Dispatch, name, _applescript_property(read), raising=False)
    monkeypatch.setattr(excel.xlwings._xlwindows.Range, "raw_value", property(without_errors))

    def run(tag, selection="A1"):
        excel.cells(selection).Select()
        app = excel.xlwings.App(impl=excel.xlwings._xlwindows.App(xl=Dispatch(excel.app)))
        macros.run(tag, Excel(app, mac))
        return excel.alerts[-1]

    return run


def test_a_study_holds_values_and_says_so(excel, click):
    excel.fill("A1", LIVES)
    assert "values only" in click("weibull")
    assert cells(excel, "Weibull fit")[2][0].startswith("Values only")
    assert not any(cell.formula for cell in excel.sheet("Weibull fit").cells_.values())
    assert value(excel, "Weibull fit", "beta") == pytest.approx(1.21554, abs=1e-5)
    assert charted(excel, "Weibull fit")[0][0] == [1, 2, 3, 4, 5]


def test_an_error_cell_is_not_read_as_a_blank(excel, click):
    excel.fill("A1", [[5], [None], ["#DIV/0!"], [7]])
    assert re.search("row 3.*#DIV/0!", click("weibull", "A1:A4"))


def test_cells_keep_their_places_around_errors_in_any_language(excel, click):
    rows = [[1.0, "#N/A", "#12"], ["#VALUE!", None, "#A7"], [3.0, "#N/A", 4.0], [5.0, 6.0, None]]
    excel.fill("A1", rows)
    app = excel.xlwings.App(impl=excel.xlwings._xlwindows.App(xl=Dispatch(excel.app)))
    assert mac_values(app.books[0].sheets[0].range("A1:C4")) == rows


def test_the_self_test_says_that_there_is_nothing_to_test(click):
    assert "nothing to test" in click("self-test")


def test_a_values_copy_is_made_from_the_saved_file(excel, click, tmp_path):
    excel.fill("A1", [["=1+1"]])
    assert "Save this workbook" in click("values-copy")
    excel.excel.save(tmp_path / "study.xlsx")
    assert str(tmp_path / "study values.xlsx") in click("values-copy")
    assert "on Windows" in click("repair-links")


def test_a_click_reaches_python_whatever_its_path_and_the_workbooks_name(mac, addin, monkeypatch):
    """The VBA, then the AppleScript's one shell command, then the installed shell script."""
    heard = mac.home / "heard.txt"
    mac.python.write_text(f'#!/bin/sh\necho "$@" >> {shlex.quote(str(heard))}', encoding="utf-8")
    mac.python.chmod(0o755)
    install(mac)

    def task(script, handler, parameter):
        source = mac.scripts[0].with_name(script).read_text(encoding="ascii")
        pattern = rf'on {handler}\((\w+)\)\s+return do shell script "(.*)" & quoted form of \1'
        command = re.search(pattern, source)[2] + shlex.quote(parameter)
        at_home = {**os.environ, "HOME": str(mac.home)}
        return subprocess.check_output(["/bin/sh", "-c", command], env=at_home, text=True).strip()

    excel = StandIn(addin, mac, monkeypatch, mac=True)
    excel.book.name = "costs (in $) `draft`.xlsx"
    excel.excel.interpreter._intrinsics = {
        **excel.excel.interpreter._intrinsics,
        "applescripttask": lambda vba, arguments, named: task(*arguments),
    }
    assert excel.click("crow-amsaa") == ""
    expected = "-E -P -m cablerel.excel.macros crow-amsaa\n"
    for _ in range(200):  # it runs in the background
        if heard.read_text(encoding="utf-8").endswith(expected):
            break
        time.sleep(0.05)
    assert heard.read_text(encoding="utf-8").endswith(expected)

    mac.python.unlink()
    assert "There is no Python at" in excel.click("crow-amsaa")
