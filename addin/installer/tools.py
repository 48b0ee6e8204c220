"""The programs that the build calls."""

import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path

from addin.installer import BuildError

_SECONDS = 1800
_HOMES = {
    "micromamba": "Install it from conda-forge, and put it on the PATH.",
    "makensis": "Install NSIS 3.08 or later; in Debian it is the package nsis.",
}


def require_tools() -> None:
    for tool, cure in _HOMES.items():
        if shutil.which(tool) is None:
            raise BuildError(f"{tool} was not found. {cure}")


def run(*command: str | Path) -> None:
    """Run a program, whose output is shown only if it fails."""
    try:
        done = subprocess.run(
            command, input="", capture_output=True, text=True, errors="replace", timeout=_SECONDS
        )
    except subprocess.TimeoutExpired as error:
        raise BuildError(str(error)) from None
    if done.returncode:
        raise BuildError(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")


def conda_packages(folder: Path, packages: Iterable[str], *options: str) -> None:
    """Put packages of conda-forge into a new folder, as copies that may be changed."""
    quietly = ["--yes", "--quiet", "--no-rc", "--always-copy"]
    source = ["--override-channels", "--channel", "conda-forge"]
    run("micromamba", "create", *quietly, *source, "--prefix", folder, *options, *packages)
