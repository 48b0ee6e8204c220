"""The installer and the add-in under Wine: python -m tests.windows [FOLDER]

It builds the installer, unless it is given a folder that holds one. `.ci/windows` sets up for it.
"""

import signal
import sys
import time
from pathlib import Path

from addin.installer.__main__ import build
from tests.windows.steps import Steps
from tests.windows.wine import new_pc


def report(name, work, *arguments):
    print(f"{name} ...", end=" ", flush=True)
    start = time.monotonic()
    remark = work(*arguments)
    print(f"{remark or 'ok'} ({time.monotonic() - start:.0f} s)", flush=True)


def main(built=None):
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("Stopped."))  # so that Wine is shut down
    with new_pc() as wine:
        if built is None:
            report("the installer is built", build, built := wine.folder / "dist")
        steps = Steps(wine, Path(built).resolve())
        for name in vars(Steps):
            if not name.startswith("_"):
                report(name.replace("_", " "), getattr(steps, name))
    print("All passed under Wine.")


if __name__ == "__main__":
    main(*sys.argv[1:])
