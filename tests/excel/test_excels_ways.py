"""Where Excel, Windows or xlwings do what one would not expect. Each stand-in names its source."""

import atexit
import datetime as dt
import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path
from types import SimpleNamespace

import pytest
import xlsxwriter
from pyopenvba.apps.excel import Range
from pyopenvba.interpreter._values import error

from cablerel.basics.errors import CablerelError
from cablerel.excel import doctor
from cablerel.excel.install import install
from cablerel.excel.sheet_values import windows_values
from cablerel.excel.xlwings_loader import load_xlwings
from cablerel.reading import read_sheets
from tests.excel.com import Dispatch
from tests.excel.stand_in import StandIn
from tests.excel.test_studies import LIVES, RATES, value

ONE = "=CR_HAZARD(CR_WEIBULL(2,10),50)"


def refuse(*given):
    raise error(1004, "Application-defined or object-defined error")


@pytest.fixture
def excel_2019(excel):
    """The names are there, and raise 0x800A03EC (sbroenne/mcp-server-excel, reports 750, 753)."""
    excel.add_member(Range, "Formula2", refuse, setter=refuse)
    excel.add_member(Range, "HasSpill", refuse)
    return excel


@pytest.fixture
def reads(excel):
    """`Value` fails for a block with no possible date in a date cell (xlwings, report 2003)."""
    whole, addresses = Range._vba_members["value"], []

    def read(cells, *given):
        addresses.append(Dispatch(cells).Address)
        for cell in map(Dispatch, cells.vba_iterate()):
            is_dated = isinstance(cell.Value2, float) and "yy" in cell.NumberFormat
            if is_dated and not -657_434 <= cell.Value2 < 2_958_466:
                raise error(6, "Overflow")
        return cells.Value()

    excel.add_member(Range, "Value", read, setter=whole.setter)
    return addresses


def block(excel, address):
    app = excel.xlwings.App(impl=excel.xlwings._xlwindows.App(xl=Dispatch(excel.app)))
    return windows_values(app.books[0].sheets[0].range(address))


@pytest.mark.parametrize("tag", ["weibull", "rates", "crow-amsaa", "renewal", "joint-growth"])
def test_excel_2019_gets_each_study_as_array_formulas(excel_2019, tag):
    excel = excel_2019
    excel.data.vba_set("Name", "The longest name that is allowed"[:31])
    excel.fill("AA1001", RATES)
    assert "live formulas" in excel.click(
        tag, "AA1001:AC1005" if tag == "rates" else "AA1002:AA1005"
    )
    sheet = excel.book.sheets_[-1]
    live = [cell for cell in Dispatch(sheet).UsedRange if "CR_" in str(cell.Formula)]
    assert live and all(cell.HasArray and type(cell.Value2) is not int for cell in live)
    assert max(len(cell.Formula) for cell in live) <= 255  # FormulaArray takes no more


def test_a_study_in_excel_2019_follows_its_data(excel_2019):
    excel_2019.fill("A1", LIVES)
    excel_2019.click("weibull", "A1:C7")
    excel_2019.fill("A2", [[2 * age] for age in range(1, 7)])
    assert value(excel_2019, "Weibull fit", "eta") == pytest.approx(2 * 71.832, abs=1e-2)


def test_a_study_whose_formula_is_refused_leaves_no_sheet(excel_2019):
    excel_2019.add_member(Range, "FormulaArray", refuse, setter=refuse)
    excel_2019.fill("A1", LIVES)
    assert "Excel says" in excel_2019.click("weibull", "A1:C7")
    assert excel_2019.sheet_names() == ["Sheet1"]


def test_excel_2019_repairs_links(excel_2019):
    excel = excel_2019
    excel.cells("A1").Formula = "=_xludf.CR_HAZARD(_xludf.CR_WEIBULL(2,10),50)"
    excel.cells("C1:C2").FormulaArray = "=_xludf.CR_HAZARD(_xludf.CR_WEIBULL(2,10),{5;50})"
    assert excel.click("repair-links").endswith("entered again: 2.")
    assert [excel.read("A1"), excel.read("C2")] == pytest.approx([1, 1])


def test_excel_2019_passes_the_self_test(excel_2019):
    assert excel_2019.click("self-test").startswith("Passed.")


@pytest.mark.parametrize("impossible", [20190312.0, -693555.0])
def test_an_impossible_date_is_read_as_its_number_and_spoils_no_other(excel, reads, impossible):
    days = [dt.datetime(2020, 1, day) for day in (1, 2, 5, 9)]
    rows = [[f"c{n}", day, 0.5] for n, day in enumerate(days)] + [["odd", impossible, None]]
    excel.fill("A1", rows)
    excel.cells("B1:B5").NumberFormat = "yyyy-mm-dd"
    assert block(excel, "A1:C5") == rows
    assert block(excel, "B5") == [[impossible]]
    assert excel.click("repair-links") == "Nothing needed repair."

    for address, passed in (("B1:B5", [*days, impossible]), ("B5", [impossible])):
        excel.enter(f"=CR_HAZARD(CR_WEIBULL(2,10),{address})")
        cells = excel.calls[-1][2][1]
        cells = [cell for (cell,) in cells] if len(passed) > 1 else [cells]
        assert [
            c.replace(tzinfo=None) if isinstance(c, dt.datetime) else c for c in cells
        ] == passed


def test_a_whole_column_of_impossible_dates_takes_few_reads(excel, reads):
    rows = [[float(n), 20190101.0 + n] for n in range(200)]
    excel.fill("A1", rows)
    excel.cells("B1:B200").NumberFormat = "yyyy-mm-dd"
    assert block(excel, "A1:B200") == rows
    assert len(reads) == 2


def test_a_button_reads_money_with_all_its_digits(excel):
    """pyopenvba's `Value` rounds it to four decimals, as Microsoft's KB 213719 says."""
    rows = [[0.123456789, dt.datetime(2020, 1, 1), "#N/A"]]
    excel.fill("A1", rows)
    excel.cells("A1").NumberFormat = "$#,##0.00"
    assert excel.read("A1") == 0.1235
    assert block(excel, "A1:C1") == rows


def test_files_go_to_documents_from_a_read_only_share(excel, pc, tmp_path, monkeypatch):
    """On Windows `os.access` is true of every folder (CPython's os_access_impl)."""
    share, create = tmp_path / "share", os.open
    share.mkdir()
    excel.excel.save(share / "study.xlsx")
    assert str(share / "study values.xlsx") in excel.click("values-copy")
    assert len(list(share.iterdir())) == 2

    def read_only(path, flags, *rest, **named):
        if Path(path).parent == share and flags & os.O_CREAT:
            raise PermissionError
        return create(path, flags, *rest, **named)

    monkeypatch.setattr(os, "access", lambda *given: True)
    monkeypatch.setattr(os, "open", read_only)
    assert str(pc.home / "Documents" / "study values.xlsx") in excel.click("values-copy")


@pytest.mark.parametrize("platform", ["win32", "win-arm64", "win-amd64"])
def test_install_refuses_a_python_without_xlwings_dll(pc, monkeypatch, platform):
    """Of the wheels of xlwings 0.37.8, only win_amd64 has it; --user puts it out of reach."""
    for dll in pc.home.rglob("*.dll"):
        dll.unlink()
    monkeypatch.setattr(sysconfig, "get_platform", lambda: platform)
    monkeypatch.setattr(doctor, "_start_problem", lambda *given: "")
    cure = "--user" if platform == "win-amd64" else "cablerel-setup.exe"
    with pytest.raises(CablerelError, match=cure):
        install(pc)
    assert not pc.addin.exists()
    assert [cure in check.cure for check in doctor.checks(pc) if "DLL" in check.name] == [True]


@pytest.mark.parametrize("system", ["_xlwindows", "_xlmac"])
def test_xlwings_does_nothing_to_excel_when_python_ends(system, monkeypatch):
    """The hook's name is checked against xlwings' source, which cannot be loaded here."""
    source = Path(load_xlwings().__file__).with_name(f"{system}.py").read_text(encoding="utf-8")
    assert re.findall(r"atexit\.register\s+def (\w+)", source) == ["cleanup"]
    dropped = []
    monkeypatch.setitem(sys.modules, f"xlwings.{system}", SimpleNamespace(cleanup="the hook"))
    monkeypatch.setattr(atexit, "unregister", dropped.append)
    load_xlwings()
    assert "the hook" in dropped


def test_the_macros_end_without_xlwings_exit_hook():
    code = (
        "import atexit, sys, types\n"
        "hook = atexit.register(lambda: print('CleanUp'))\n"
        "sys.modules['xlwings._xlmac'] = types.SimpleNamespace(cleanup=hook)\n"
        "import cablerel.excel.macros"
    )
    assert subprocess.check_output([sys.executable, "-c", code]) == b""


def test_a_stray_pythonhome_does_not_stop_the_server(excel, tmp_path):
    excel.enter(ONE)
    flags = excel.commands[0].rpartition('"')[2].partition("-m")[0].split()
    arcgis = {**os.environ, "PYTHONHOME": str(tmp_path)}

    def starts(flags):
        command = [sys.executable, *flags, "-c", "import cablerel.excel.server"]
        return subprocess.run(command, env=arcgis, capture_output=True).returncode == 0

    assert starts(flags) and not starts([])


def test_a_mac_registers_no_help(excel, addin, mac, monkeypatch):
    on_a_mac = StandIn(addin, mac, monkeypatch, mac=True)
    on_a_mac.excel.interpreter.run("Workbook_Open", module="ThisWorkbook")
    assert on_a_mac.described == []


def test_the_next_formula_replaces_a_server_that_has_died(excel):
    for _ in range(3):
        assert excel.enter(ONE) == pytest.approx(1)
        excel.dead.add(excel.commands[-1])
    excel.start_failure = "Python process exited."
    assert excel.enter(ONE) == "#N/A"
    assert "Restart Excel" in excel.enter("=CR_WHY(Z1)", "Y1")


def test_a_stray_cell_stops_a_button_only_on_a_sheet_that_it_needs(excel):
    excel.fill("A1", [["asset_id", "installed", "length_km"], ["C1", 1980, 1.5], ["C2", 1990, 2]])
    faults = [["failed", "failed_asset"], [dt.datetime(2015, 3, 1), "C1"]]
    excel.fill("A1", faults, excel.book.add_sheet("Faults"))
    excel.fill("XFD1000000", [["x"]], excel.book.add_sheet("Notes"))
    assert "Saved as" in excel.click("check")
    excel.book.Activate()
    excel.fill("XFD1000000", [["x"]])
    assert "Delete the empty rows" in excel.click("check")


def test_a_saved_workbook_with_an_impossible_date_is_read(tmp_path):
    """python-calamine before 0.6.1 panics on it (its report 139)."""
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        dated = book.add_format({"num_format": "yyyy-mm-dd"})
        book.add_worksheet("Faults").write_column("A1", [20190312, 43831], dated)
    (odd,), (day,) = read_sheets(tmp_path / "a.xlsx")["Faults"]
    assert (odd, str(day)[:10]) == (20190312, "2020-01-01")
