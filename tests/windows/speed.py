"""Formulas through real COM under Wine, beside release 1.0: python -m tests.windows.speed FOLDER

FOLDER holds the built zip. Both sides run on its Python and libraries, and take turns. It prints
rows for docs/speed.md, and exits with 1 if the first formula misses its target.
"""

import io
import json
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from addin.installer import ROOT
from addin.installer.__main__ import ZIP
from tests.benchmarks.__main__ import shown_ratio, shown_time
from tests.windows.steps import FIRST_ADDIN, HERE
from tests.windows.wine import new_pc

FIRST_RELEASE, ROUNDS, TARGET = "1b6cbc6", 5, 2
WORK = ("The first formula, with Python's start", "One `CR_HAZARD`", "`CR_HAZARD` of 100,000 rows")


def unpack(wine, built):
    """Each side's Python and add-in."""
    pythons = [wine.drive / side / "cablerel/python/python.exe" for side in ("new", "old")]
    for python in pythons:
        shutil.unpack_archive(built / ZIP, python.parents[2])
    packages = pythons[1].parent / "Lib/site-packages"
    shutil.rmtree(packages / "cablerel")
    archive = subprocess.check_output(
        ["git", "archive", "--format=zip", FIRST_RELEASE, "cablerel"], cwd=ROOT
    )
    zipfile.ZipFile(io.BytesIO(archive)).extractall(packages)
    wine.run(pythons[1], "-m", "compileall", "-q", packages / "cablerel")
    addin = wine.drive / "cablerel.xlam"
    wine.run(pythons[0], "-m", "cablerel", "addin", "build", "-o", addin)
    return list(zip(pythons, (addin, FIRST_ADDIN), strict=True))


def main(built):
    with new_pc() as wine:
        sides = unpack(wine, Path(built))
        setting = wine.home / ".cablerel" / "python-path.txt"
        setting.parent.mkdir()
        times = [[], []]
        for _ in range(ROUNDS):
            for (python, addin), taken in zip(sides, times, strict=True):
                setting.write_text(wine.name(python), encoding="utf-16")
                said = wine.run(sides[0][0], HERE / "in_excel.py", addin, "timings")
                taken.append(json.loads(said.splitlines()[-1]))
    new, old = ([min(each) for each in zip(*taken, strict=True)] for taken in times)
    print("| Work | cablerel | Release 1.0 | Ratio |\n" + "|---" * 4 + "|")
    for work, ours, theirs in zip(WORK, new, old, strict=True):
        cells = work, shown_time(ours), shown_time(theirs), shown_ratio(theirs / ours)
        print(f"| {' | '.join(cells)} |")
    return 0 if old[0] / new[0] >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
