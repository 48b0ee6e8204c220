"""Puts the add-in into the user's own folders, and takes it out. Nothing of xlwings' is touched."""

import shutil
from contextlib import suppress
from pathlib import Path

from cablerel.basics.bundled import bundled
from cablerel.basics.errors import CablerelError
from cablerel.basics.output import whole_file
from cablerel.excel import windows
from cablerel.excel.build import build_addin
from cablerel.excel.computer import MACOS, WINDOWS, Computer
from cablerel.excel.xlwings_dll import dll_check

STORE_PYTHON_CURE = "Install Python from python.org, and install cablerel with that."


def install(computer: Computer) -> str:
    _refuse_other_systems(computer)
    if computer.system == WINDOWS and windows.is_store_python():
        raise CablerelError(
            f"Excel cannot see what the Microsoft Store's Python installs. {STORE_PYTHON_CURE}"
        )
    if computer.system == WINDOWS and not (dll := dll_check(computer)).ok:
        raise CablerelError(f"Excel could not reach this Python: {dll.detail}. {dll.cure}")
    for path, content in installed_files(computer).items():
        if not holds(path, content) or windows.is_blocked(path):
            _write(path, content)
    return f"Installed {computer.addin}.\nStart Excel again, and look for the tab 'cablerel'."


def remove(computer: Computer) -> str:
    _refuse_other_systems(computer)
    found = [p for p in (computer.addin, computer.python_setting, *computer.scripts) if p.exists()]
    for path in found:
        try:
            path.unlink()
        except OSError:
            raise CablerelError(f"{path} cannot be removed. Close Excel, and try again.") from None
    shutil.rmtree(computer.scratch_folder, ignore_errors=True)
    with suppress(OSError):
        for log in ("last-error.txt", "last-macro.log"):
            (computer.own_folder / log).unlink(missing_ok=True)
        computer.own_folder.rmdir()
    return "Removed the add-in from Excel." if found else "The add-in was not installed."


def installed_files(computer: Computer) -> dict[Path, bytes]:
    """All that an installation consists of. The add-in comes first, as Excel may have it locked."""
    python = computer.python
    name = windows.ansi_path(python) if computer.system == WINDOWS else str(python)
    sources = bundled("addin") / "excel"
    return {
        computer.addin: build_addin(),
        computer.python_setting: name.encode(computer.setting_encoding),
        **{script: (sources / script.name).read_bytes() for script in computer.scripts},
    }


def holds(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() == content
    except OSError:
        return False


def _write(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CablerelError(
            f"The folder {path.parent} cannot be made: {error.strerror}. "
            "Ask whoever manages this computer to allow it."
        ) from None
    with whole_file(path) as draft:
        draft.write_bytes(content)


def _refuse_other_systems(computer: Computer) -> None:
    if computer.system not in (WINDOWS, MACOS):
        raise CablerelError(
            "Excel runs only on Windows and macOS. For LibreOffice Calc, add --calc. "
            "'cablerel addin build' makes the Excel add-in's file on any system."
        )
