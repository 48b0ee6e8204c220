"""Builds cablerel-setup.exe and cablerel-windows.zip. It needs micromamba and NSIS."""

import argparse
import shutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path, PureWindowsPath

from addin.installer import ROOT, SOURCES, BuildError
from addin.installer.bundle import make_bundle
from addin.installer.tools import require_tools, run
from cablerel import __version__

SETUP, ZIP = "cablerel-setup.exe", "cablerel-windows.zip"


def build(output: Path) -> None:
    require_tools()
    output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor() as pool:
        work = Path(folder)
        bundle = work / "cablerel"
        make_bundle(bundle, work)
        zipped = pool.submit(shutil.make_archive, str(work / "bundle"), "zip", work, bundle.name)
        make_setup(bundle, work / SETUP, __version__)
        shutil.move(zipped.result(), output / ZIP)
        shutil.move(work / SETUP, output / SETUP)


def make_setup(bundle: Path, setup: Path, version: str) -> None:
    paths = sorted(bundle.rglob("*"), reverse=True)  # a folder comes after what it holds
    names = [str(PureWindowsPath(path.relative_to(bundle))).replace("$", "$$") for path in paths]
    removals = "".join(
        f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"\n'
        for path, name in zip(paths, names, strict=True)
    )
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", suffix=".nsh") as listing:
        listing.write(removals)
        listing.flush()
        given = {
            "VERSION": version,
            "BUNDLE": bundle,
            "REMOVALS": listing.name,
            "KILOBYTES": sum(path.stat().st_size for path in paths) // 1024,
            "SETUP": setup,
        }
        definitions = [f"-D{name}={value}" for name, value in given.items()]
        run("makensis", "-V2", "-WX", "-INPUTCHARSET", "UTF8", *definitions, SOURCES / "setup.nsi")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m addin.installer", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "dist", help="default: dist")
    output = parser.parse_args().folder
    try:
        build(output)
    except BuildError as error:
        sys.exit(str(error))
    for name in (SETUP, ZIP):
        print(f"Wrote {output / name}, {(output / name).stat().st_size / 1e6:.0f} MB.")


if __name__ == "__main__":
    main()
