"""The folder that both the installer and the zip hold: Python, the wheels, and their licences."""

import json
import shutil
from importlib.metadata import Distribution, distributions
from pathlib import Path

from packaging.utils import canonicalize_name

from addin.installer import ROOT, SOURCES, BuildError
from addin.installer.tools import conda_packages, run
from addin.installer.versions import dependencies, disagreements, fixed

_UNUSED_IN_PYTHON = (
    "DLLs/_test* DLLs/_tkinter.pyd DLLs/*.ico Lib/test Lib/idlelib Lib/tkinter Lib/turtledemo "
    "Lib/ensurepip Lib/lib2to3 Lib/venv Lib/site-packages **/__pycache__"
).split()
_UNUSED_IN_WHEELS = (
    "bin numpy/**/tests scipy/**/tests pandas/tests pyogrio/tests shapely/tests pythonwin "
    "adodbapi isapi win32/test win32/Demos win32com/test win32com/demos *.chm *.pth "
    "*/direct_url.json"
).split()
_NOT_OPEN_SOURCE = ["xlwings/pro", "xlwings/xlwingslib*"]  # xlwings works without them
# With this list beside it, Python ignores PYTHONHOME, the registry and the user's own packages.
_SEARCH_PATH = r". DLLs Lib Lib\site-packages Lib\site-packages\win32 Lib\site-packages\win32\lib"
_LICENCE_WORDS = ("licen", "copying", "notice")


def make_bundle(bundle: Path, work: Path) -> None:
    python, licences = bundle / "python", bundle / "licences"
    packages = python / "Lib" / "site-packages"
    # The same Python for Linux makes the same bytecode, so that no first start has to.
    conda_packages(work / "linux", [f"python=={fixed('python.txt')['python']}", "pip"])
    twin = work / "linux" / "bin" / "python"

    listed = _add_python(python, licences, work / "windows")
    listed += _add_wheels(packages, licences, twin)
    for dll in [*packages.glob("*.dll"), *packages.glob("pywin32_system32/*.dll")]:
        dll.rename(python / dll.name)
    run(twin, "-I", "-m", "compileall", "-q", "-j0", "--invalidation-mode", "unchecked-hash",
        "-s", bundle, python / "Lib")  # fmt: skip

    (library,) = python.glob("python3?*.dll")
    write_text(library.with_suffix("._pth"), "\n".join(_SEARCH_PATH.split()))
    write_text(licences / "versions.txt", "\n".join(listed))
    for source in (SOURCES / "files").iterdir():
        write_text(bundle / source.name, source.read_text(encoding="ascii"))


def write_text(path: Path, text: str) -> None:
    path.write_text(text.rstrip() + "\n", encoding="utf-8", newline="\r\n")


def _add_python(python: Path, licences: Path, source: Path) -> list[str]:
    versions = [f"{name}=={version}" for name, version in fixed("python.txt").items()]
    conda_packages(source, versions, "--platform", "win-64", "--no-deps")
    for part in ("DLLs", "Lib"):
        shutil.copytree(source / part, python / part)
    for file in [source / "python.exe", *source.glob("*.dll"), *source.glob("Library/bin/*.dll")]:
        shutil.copy(file, python)
    _delete(python, _UNUSED_IN_PYTHON)
    for name, version in fixed("python.txt").items():
        (record,) = source.glob(f"conda-meta/{name}-{version}-*.json")
        package = json.loads(record.read_text(encoding="utf-8"))
        folder = Path(package["extracted_package_dir"], "info", "licenses")
        if package["license"] != "blessing":  # SQLite is in the public domain, and brings no text
            _add_licences(licences / name, folder, list(folder.rglob("*")))
    return versions


def _add_wheels(packages: Path, licences: Path, twin: Path) -> list[str]:
    for_windows = ["--platform", "win_amd64", "--only-binary", ":all:", "--no-compile"]
    run(twin, "-I", "-m", "pip", "install", *for_windows, "--no-deps", "--target", packages,
        "--requirement", SOURCES / "wheels.txt", ROOT)  # fmt: skip
    wheels: dict[str, Distribution] = {
        canonicalize_name(wheel.name): wheel for wheel in distributions(path=[str(packages)])
    }
    requires = {name: wheel.requires or [] for name, wheel in wheels.items()}
    if found := disagreements(dependencies(), fixed("wheels.txt"), requires):
        lines = "".join(f"\n  {line}" for line in found)
        raise BuildError(f"Mend addin/installer/wheels.txt, since{lines}")
    _delete(packages, _UNUSED_IN_WHEELS + _NOT_OPEN_SOURCE)
    for name, wheel in wheels.items():
        named = [f for f in wheel.files or () if any(w in str(f).lower() for w in _LICENCE_WORDS)]
        _add_licences(licences / name, packages, [packages / file for file in named])
    return [f"{name}=={wheels[name].version}" for name in sorted(wheels)]


def _add_licences(destination: Path, folder: Path, files: list[Path]) -> None:
    """All of one package's licences go into one text, each under the name of its file."""
    texts = [
        f"==== {file.relative_to(folder)} ====\n\n{file.read_text('utf-8', 'replace')}"
        for file in sorted(files)
        if file.is_file() and file.suffix not in (".py", ".RTF", ".DOCX")
    ]
    if not texts:
        raise BuildError(f"{destination.name} brings no licence, so it cannot be passed on.")
    destination.parent.mkdir(exist_ok=True)
    write_text(destination.with_suffix(".txt"), "\n\n".join(texts))


def _delete(folder: Path, patterns: list[str]) -> None:
    for pattern in patterns:
        for path in sorted(folder.glob(pattern), reverse=True):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
