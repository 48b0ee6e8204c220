"""The layers of docs/architecture.md, and what a first formula may load."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import cablerel

PACKAGE = Path(cablerel.__file__).parent
LAYERS = (
    "__main__ > cli > api > excel calc > workbooks > demo > formulas > reporting > analysis > "
    "settings > register > reading > planning > forecasting > fitting > models > basics"
).split(" > ")
DEPTH = {name: depth for depth, layer in enumerate(LAYERS) for name in layer.split()}
CALCULATIONS = ("planning", "forecasting", "fitting", "models")
FILE_LIBRARIES = {"openpyxl", "xlsxwriter", "xlwings", "python_calamine", "pathlib"}


def imports():
    """Each importing module's first name below cablerel, its path, and a name that it imports."""
    for path in sorted(PACKAGE.rglob("*.py")):
        owner = path.relative_to(PACKAGE).with_suffix("").parts[0]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((owner, path, alias.name.split(".")) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{path} has a relative import"
                for alias in node.names:
                    yield owner, path, [*node.module.split("."), alias.name]


def test_every_folder_and_loose_module_has_its_layer():
    folders = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    assert folders | {path.stem for path in PACKAGE.glob("*.py")} == {*DEPTH, "__init__"}


def test_imports_point_down():
    def depth(name):
        return DEPTH.get(name, len(LAYERS))

    ours = [each for each in imports() if each[2][0] == "cablerel" and len(each[2]) > 1]
    assert len(ours) > 500
    assert [(path, name) for owner, path, name in ours if depth(name[1]) < depth(owner)] == []
    # The package's own names would hide an import from above.
    assert [(path, name) for _, path, name in ours if name[1] in cablerel.__all__] == []


def test_calculations_know_nothing_of_files_or_excel():
    used = {name[0] for owner, _, name in imports() if owner in CALCULATIONS}
    assert "numpy" in used and not used & FILE_LIBRARIES


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        (
            "from cablerel.formulas import *; CR_HAZARD(CR_WEIBULL(2, 10), 5)",
            {"pandas", "scipy.stats", "xlwings", "openpyxl", "xlsxwriter"},
        ),
        ("import cablerel.cli; cablerel.cli.parser()", {"xlwings", "formualizer"}),
    ],
)
def test_slow_libraries_load_only_when_needed(code, unwanted):
    command = [sys.executable, "-c", f"import sys; {code}; print(*sys.modules)"]
    loaded = subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout
    assert "cablerel.basics.errors" in loaded and not unwanted & set(loaded.split())
