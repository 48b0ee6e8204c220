"""The installer and the add-in under Wine: python -m tests.windows [FOLDER]

It builds the installer, unless it is given a folder that holds one. `.ci/windows` sets up for it.
"""

import signal
import sys
import time
import traceback
from pathlib import Path

from addin.installer.__main__ import build
from tests.windows.steps import Steps
from tests.windows.wine import new_pc


def passes(name, work, *arguments):
    print(f"{name} ...", end=" ", flush=True)
    start = time.monotonic()
    try:
        passed, remark = True, work(*arguments) or "ok"
    except Exception:
        passed, remark = False, f"FAILED\n{traceback.format_exc()}"
    print(f"{remark} ({time.monotonic() - start:.0f} s)", flush=True)
    return passed


def main(built=None):
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("Stopped."))  # so that Wine is shut down
    with new_pc() as wine:
        folder = Path(built or wine.folder / "dist").resolve()
        if not built and not passes("the installer is built", build, folder):
            sys.exit(1)
        steps = Steps(wine, folder)
        names = [name for name in vars(Steps) if not name.startswith("_")]
        failed = [n for n in names if not passes(n.replace("_", " "), getattr(steps, n))]
    if failed:
        sys.exit(f"Failed under Wine: {', '.join(failed)}")
    print("All passed under Wine.")


if __name__ == "__main__":
    main(*sys.argv[1:])
