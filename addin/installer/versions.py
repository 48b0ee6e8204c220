"""The fixed versions, and their agreement with what pyproject.toml asks for."""

import tomllib
from collections.abc import Iterable, Mapping

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from addin.installer import ROOT, SOURCES


def fixed(file: str) -> dict[str, str]:
    """Each name in python.txt or wheels.txt, and its version."""
    lines = (SOURCES / file).read_text(encoding="utf-8").splitlines()
    pairs = (line.split("==") for line in lines if line and not line.startswith("#"))
    return {name: version for name, version in pairs}  # noqa: C416 (mypy wants pairs)


def dependencies() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    return project["project"]["dependencies"]


def disagreements(
    wanted: Iterable[str], versions: Mapping[str, str], requires: Mapping[str, Iterable[str]]
) -> list[str]:
    """What is missing from `versions`, too old or new, or needed by nothing.

    `requires` holds each wheel's own requirements. pip cannot be asked, since it judges their
    conditions for the system on which it runs.
    """
    python = fixed("python.txt")["python"]
    windows = {
        "sys_platform": "win32",
        "os_name": "nt",
        "platform_system": "Windows",
        "platform_machine": "AMD64",
        "python_version": python.rpartition(".")[0],
        "python_full_version": python,
    }
    found, reached = [], set()
    waiting = [("pyproject.toml", line, "") for line in wanted]
    while waiting:
        asker, line, extra = waiting.pop()
        need = Requirement(line)
        if need.marker and not need.marker.evaluate({**windows, "extra": extra}):
            continue
        name: str = canonicalize_name(need.name)
        if name not in versions:
            found.append(f"{asker} needs {name}{need.specifier}, which is not listed")
        elif versions[name] not in need.specifier:
            found.append(f"{asker} needs {name}{need.specifier}, not {versions[name]}")
        for extra in {"", *need.extras}:
            if (name, extra) not in reached:
                reached.add((name, extra))
                waiting += [(name, each, extra) for each in requires.get(name, ())]
    unused = [f"nothing needs {name}" for name in versions if (name, "") not in reached]
    return sorted({*found, *unused})
