"""What cablerel-setup.exe and its Start-menu entry run: python -m cablerel.cli.setup STEP"""

import sys
from contextlib import suppress

from cablerel.basics.errors import CablerelError
from cablerel.cli import BAD_INPUT, main
from cablerel.excel import windows
from cablerel.excel.computer import this_computer
from cablerel.excel.install import install, remove


def _install() -> int:
    try:
        install(this_computer())
    except CablerelError as error:
        sys.stdout.buffer.write(str(error).encode(windows.ANSI, "replace"))  # as NSIS reads it
        return BAD_INPUT
    return 0


def _remove() -> int:
    """An add-in that another copy of cablerel has installed since is that copy's, and stays."""
    computer = this_computer()
    python = computer.chosen_python()
    if python is None or (python.exists() and python.samefile(computer.python)):
        remove(computer)
    return 0


def _doctor() -> int:
    print("Checking cablerel...\n", flush=True)
    code = main(["doctor"])
    with suppress(EOFError):
        input("\nPress Enter to close this window.")
    return code


STEPS = {"install": _install, "remove": _remove, "doctor": _doctor}

if __name__ == "__main__":
    sys.exit(STEPS[sys.argv[1]]())
