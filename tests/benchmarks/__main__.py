"""Time cablerel beside its peers: python -m tests.benchmarks [PART]...

Prints a Markdown table, and exits with 1 if a target is missed or the answers disagree.
"""

import argparse
import os
import platform
import sys
from importlib import import_module
from importlib.metadata import version

PARTS = ("weibull", "renewal", "hazard", "life_fits", "columns", "analyse", "gis")
PACKAGES = ("numpy", "scipy", "pandas", "relife", "surpyval", "lifelines")


def shown_time(seconds):
    for unit, size in (("s", 1.0), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e6:.3g} us"


def shown_ratio(speed_up):
    if speed_up == 1:
        return "no slower"
    return f"{speed_up:.3g} times faster" if speed_up > 1 else f"{1 / speed_up:.3g} times as long"


def line(row):
    target = shown_ratio(row.target) + ("" if row.holds else ": MISSED")
    times = shown_time(row.seconds), shown_time(row.peer_seconds)
    cells = row.work, row.beside, *times, shown_ratio(row.speed_up), target, row.remark
    return f"| {' | '.join(cells)} |"


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; default: all")
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    print(f"{machine}; Python {platform.python_version()}, {versions}\n")
    print("| Work | Beside | cablerel | Peer | Ratio | Target | Check |\n" + "|---" * 7 + "|")
    all_hold = True
    for part in parts:
        for row in import_module(f"tests.benchmarks.{part}").rows():
            print(line(row), flush=True)
            all_hold &= row.holds
    return 0 if all_hold else 1


if __name__ == "__main__":
    sys.exit(main())
