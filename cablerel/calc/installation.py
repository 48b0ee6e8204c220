"""Installing, removing and checking the extension, through LibreOffice's own unopkg."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from cablerel.basics.diagnosis import Check
from cablerel.basics.errors import CablerelError
from cablerel.calc.extension import WORKER_COMMAND, version, write_extension

_IDENTIFIER = "org.cablerel.calc"
_INSTALL = "cablerel addin install --calc"
_SECONDS = 120
_NO_SCRIPTING = "Install python3-uno (Debian, Ubuntu) or libreoffice-pyuno (Fedora)."
_START_ELSEWHERE = (
    "Start LibreOffice from the desktop's menu, not from this terminal: here it would take up "
    "the Python in {}, and then crash or fail to save."
)


def install() -> str:
    unopkg = _required_unopkg()
    if not _runs_python(unopkg):
        raise CablerelError(f"This LibreOffice cannot run Python extensions. {_NO_SCRIPTING}")
    with tempfile.TemporaryDirectory() as folder:
        extension = Path(folder, "cablerel.oxt")
        write_extension(extension)
        _run(unopkg, "add", "--force", str(extension))
    users = " for every user of this computer" if _is_root() else ""
    other = _python_in_the_way(unopkg)
    return (
        f"The extension is installed{users}. Close LibreOffice and open Calc again: it has a "
        "cablerel menu, and the CR_ formulas in the Function Wizard under Add-in."
    ) + (f"\n{_START_ELSEWHERE.format(other)}" if other else "")


def remove() -> str:
    unopkg = _required_unopkg()
    if _installed_version(unopkg) is None:
        return "The extension is not installed in LibreOffice, so there is nothing to remove."
    _run(unopkg, "remove", _IDENTIFIER)
    return "The extension is removed from LibreOffice."


def checks() -> list[Check]:
    """Each link from Calc to Python. Calc is optional, so its absence is no fault."""
    unopkg = find_unopkg()
    if unopkg is None:
        return []
    try:
        installed = _installed_version(unopkg)
    except CablerelError as error:
        return [Check("LibreOffice", False, str(error), "Run cablerel doctor again.")]
    if installed is None:
        return [Check("Calc extension", True, f"not installed. To use Calc, run: {_INSTALL}")]
    scripting, current, starts = _runs_python(unopkg), installed == version(), _worker_starts()
    stale = "made by another version of cablerel, or for another Python"
    found = [
        Check("LibreOffice's Python", scripting, "found" if scripting else "absent", _NO_SCRIPTING),
        Check("Calc extension", current, "up to date" if current else stale, f"Run: {_INSTALL}"),
        Check(
            "Calc's link to Python",
            starts,
            f"{sys.executable} {'starts' if starts else 'cannot start'} cablerel",
            f"Install cablerel into that Python with pip, then run: {_INSTALL}",
        ),
    ]
    if other := _python_in_the_way(unopkg):
        cure = _START_ELSEWHERE.format(other)
        found.append(Check("This terminal", False, "another Python is first on the PATH", cure))
    return found


def find_unopkg() -> Path | None:
    folders = [
        os.environ.get("PATH", ""),
        Path(os.environ.get("PROGRAMFILES", "/"), "LibreOffice", "program"),
        "/Applications/LibreOffice.app/Contents/MacOS",
        *sorted(Path("/opt").glob("libreoffice*/program"), reverse=True),
    ]
    found = shutil.which("unopkg", path=os.pathsep.join(map(str, folders)))
    return Path(found) if found else None


def _required_unopkg() -> Path:
    if unopkg := find_unopkg():
        return unopkg
    raise CablerelError(
        "LibreOffice was not found. Install it (not as a Flatpak or Snap, which cannot start "
        "another Python), or put its program folder on the PATH."
    )


def _runs_python(unopkg: Path) -> bool:
    """Linux distributions package LibreOffice's Python apart. Elsewhere it is always there."""
    return sys.platform != "linux" or (_program_folder(unopkg) / "pythonloader.py").exists()


def _python_in_the_way(unopkg: Path) -> Path | None:
    """A distribution's LibreOffice takes its libraries from the first python3 on the PATH. In a
    virtual environment or another installation it misses its own, and no Python extension loads."""
    python = shutil.which("python3")
    if sys.platform != "linux" or not python or (_program_folder(unopkg) / "python").exists():
        return None
    home = Path(python).absolute().parents[1]
    own_library = home not in (Path("/usr"), Path("/")) and any(home.glob("lib/python3*/os.py"))
    return home if own_library or (home / "pyvenv.cfg").exists() else None


def _program_folder(unopkg: Path) -> Path:
    return Path(shutil.which("soffice", path=unopkg.parent) or unopkg).resolve().parent


def _is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0


def _installed_version(unopkg: Path) -> str | None:
    found = re.search(rf"{re.escape(_IDENTIFIER)}\s+Version: (\S+)", _run(unopkg, "list"))
    return found[1] if found else None


def _run(unopkg: Path, verb: str, *arguments: str) -> str:
    scope = ["--shared"] if _is_root() else []  # root may install only for all users
    command = [str(unopkg), verb, *scope, *arguments]
    cure = "Close LibreOffice and try again."
    try:
        done = subprocess.run(command, input=b"", capture_output=True, timeout=_SECONDS)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise CablerelError(f"LibreOffice's unopkg did not run: {error}. {cure}") from None
    # On Windows it may write UTF-16.
    output = (done.stdout + done.stderr).replace(b"\0", b"").decode("utf-8", "replace")
    if done.returncode:
        raise CablerelError(f"LibreOffice's unopkg failed: {' '.join(output.split())} {cure}")
    return output


def _worker_starts() -> bool:
    try:
        done = subprocess.run(WORKER_COMMAND, input=b"", capture_output=True, timeout=_SECONDS)
    except (OSError, subprocess.TimeoutExpired):
        return False
    return done.returncode == 0
