"""Checks each link from Excel to Python, and names the cure for any that is broken."""

import subprocess
import threading
import uuid
from importlib.metadata import version
from pathlib import Path

from cablerel import __version__
from cablerel.basics.diagnosis import Check
from cablerel.basics.errors import CablerelError
from cablerel.excel import ADDIN_NAME, SERVER_READY, windows
from cablerel.excel.computer import MACOS, WINDOWS, Computer
from cablerel.excel.install import STORE_PYTHON_CURE, holds, installed_files
from cablerel.excel.xlwings_dll import dll_check

INSTALL = "Close Excel, and run cablerel-setup.exe again, or 'cablerel addin install'."
ADVICE = """\
Troubles that lie in a workbook, and their cures:
- Formulas show another person's path, or #NAME?: click Repair links on the cablerel tab.
- The buttons are grey in a downloaded file: click Enable Editing.
- The workbook is on OneDrive or SharePoint: nothing need be set. Reports go to Documents.
- Calculation is slow: give one formula a whole range, as in =CR_HAZARD(E2#, A2:A500), and do \
not copy it down, since each cell is a call to Python."""

_START_SECONDS = 120  # as long as xlwings' DLL waits
_OFFICE_KEYS = [rf"Software\{root}Microsoft\Office\16.0\Excel" for root in ("Policies\\", "")]
_TRUST_CENTER = "In Excel, open File > Options > Trust Center > Trust Center Settings, and"
_MAC_EXCEL = "Applications/Microsoft Excel.app"


def checks(computer: Computer) -> list[Check]:
    versions = f"cablerel {__version__} and xlwings {version('xlwings')}, in {computer.python}"
    python = Check("Python", True, versions)
    if not has_excel(computer):
        return [python, Check("Excel", True, "not on this computer, so there is nothing to check")]
    if computer.system == WINDOWS and windows.is_store_python():
        return [Check("Python", False, "it is the Microsoft Store's", STORE_PYTHON_CURE)]
    try:
        files = installed_files(computer)
    except CablerelError as error:
        return [Check("Python", False, "the add-in cannot be made for it", str(error))]
    found = [python, _addin(computer, files), _python_setting(computer, files)]
    if computer.system == MACOS:
        return [*found, _scripts(computer, files), _macros(computer, "_xlmac", "appscript")]
    found += [_trust(computer), dll_check(computer), _server(computer)]
    return [*found, _macros(computer, "com_server", "pywin32")]


def has_excel(computer: Computer) -> bool:
    if computer.system == WINDOWS:
        known = windows.registry_values("Excel.Application", "HKEY_CLASSES_ROOT")
        return bool(known) or computer.addin.exists()
    places = (Path("/") / _MAC_EXCEL, computer.home / _MAC_EXCEL, computer.addin)
    return computer.system == MACOS and any(place.exists() for place in places)


def _addin(computer: Computer, files: dict[Path, bytes]) -> Check:
    addin, second = computer.addin, computer.office_folder / "AddIns" / ADDIN_NAME
    if not addin.exists():
        return Check("Add-in", False, f"{addin} is missing", INSTALL)
    if not holds(addin, files[addin]):
        return Check("Add-in", False, "it was made by another version of cablerel", INSTALL)
    if windows.is_blocked(addin):
        return Check("Add-in", False, "Windows blocks it as a downloaded file", INSTALL)
    if second.exists():
        return Check("Add-in", False, "there is a second copy", f"Close Excel; delete {second}.")
    return Check("Add-in", True, str(addin))


def _python_setting(computer: Computer, files: dict[Path, bytes]) -> Check:
    name, setting = "Path to Python", computer.python_setting
    if holds(setting, files[setting]):
        return Check(name, True, "Excel starts this Python")
    if (other := computer.chosen_python()) is None:
        return Check(name, False, f"{setting} is missing or damaged", INSTALL)
    state = "another Python" if other.is_file() else "a Python that is not on this computer"
    return Check(name, False, f"Excel starts {state}: {other}", INSTALL)


def _trust(computer: Computer) -> Check:
    def setting(key: str, name: str) -> object:
        """An administrator's policy comes before the user's own choice."""
        found = (windows.registry_values(rf"{root}\{key}").get(name) for root in _OFFICE_KEYS)
        return next((value for value in found if value is not None), None)

    disabled = windows.registry_values(rf"{_OFFICE_KEYS[1]}\Resiliency\DisabledItems").values()
    ours = ADDIN_NAME.encode("utf-16-le")
    if any(isinstance(item, bytes) and ours in item.lower() for item in disabled):
        detail = "Excel disabled the add-in after a crash"
        cure = "In Excel, open File > Options > Add-ins > Manage: Disabled Items, and enable it."
    elif setting("Security", "disablealladdins") or setting("Security", "requireaddinsig"):
        detail = "Excel allows no add-ins, or only signed ones"
        cure = f"{_TRUST_CENTER} clear the boxes under Add-ins, or ask your IT department to."
    elif setting(r"Security\Trusted Locations", "alllocationsdisabled"):
        detail = "Excel's trusted locations are switched off"
        cure = f"{_TRUST_CENTER} trust {computer.addin.parent}, or ask your IT department to."
    else:
        return Check("Excel's security", True, "no setting was found that blocks the add-in")
    return Check("Excel's security", False, detail, cure)


def _server(computer: Computer) -> Check:
    """Start the server as the add-in does, and wait until it says that COM has accepted it."""
    arguments = ["-m", "cablerel.excel.server", f"{{{uuid.uuid4()}}}"]
    problem = _start_problem(computer, arguments, SERVER_READY)
    cure = (
        f"{computer.repair('pywin32')}\n"
        "If that does not help, ask your IT department to let Excel start this Python."
    )
    return Check("COM server", not problem, problem or "it starts, with the formulas", cure)


def _scripts(computer: Computer, files: dict[Path, bytes]) -> Check:
    stale = [str(path) for path in computer.scripts if not holds(path, files[path])]
    detail = f"missing or out of date: {', '.join(stale)}" if stale else "in place"
    return Check("Start scripts", not stale, detail, INSTALL)


def _macros(computer: Computer, link: str, package: str) -> Check:
    """`link` is xlwings' module for this system, which rests on `package`."""
    code = f"import cablerel.excel.macros, xlwings.{link}; print('loaded')"
    problem = _start_problem(computer, ["-c", code], "loaded")
    detail = problem or "xlwings and the macros load"
    return Check("Link to Excel", not problem, detail, computer.repair(package))


def _start_problem(computer: Computer, arguments: list[str], ready: str) -> str:
    """Why a new Python did not get as far as printing `ready`. Empty if it did."""
    try:
        process = subprocess.Popen(
            [computer.python, "-E", "-P", "-u", "-X", "utf8", *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
    except OSError as error:
        return f"Python does not start: {error.strerror}"
    watchdog = threading.Timer(_START_SECONDS, process.kill)
    watchdog.start()
    last_words = "no answer"
    with process:
        try:
            for line in process.stdout or ():
                if line.startswith(ready):
                    return ""
                last_words = line.strip() or last_words
        finally:
            watchdog.cancel()
            process.kill()
    return f"it does not start: {last_words}"
