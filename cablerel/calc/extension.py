"""The .oxt file: the sources in addin/calc, and what is generated from the formulas."""

import inspect
import json
import sys
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from string import Template
from xml.sax.saxutils import escape

from cablerel import __version__
from cablerel.basics.bundled import bundled
from cablerel.formulas.catalogue import FORMULAS, Formula
from cablerel.formulas.cells import Cell

# -E: LibreOffice points PYTHONHOME at its own Python. -P: no code comes from a workbook's folder.
WORKER_COMMAND = [sys.executable, "-E", "-P", "-m", "cablerel.calc.worker"]
_RANGE = "sequence< sequence< any > >"
_WHY_METHOD = (
    "  com::sun::star::sheet::XVolatileResult CR_WHY("
    "[in] com::sun::star::table::XCellRange a0, [in] com::sun::star::beans::XPropertySet a1);\n"
)
_WHY_HELP: dict[str, object] = {
    "summary": "Why a CR_ formula shows an error, in plain words. Empty where there is no error.",
    "arguments": [{"name": "cell", "help": "The cell that shows the error."}],
}


def write_extension(path: Path) -> None:
    files = _files()
    files["description.xml"] = Template(files["description.xml"]).substitute(version=version())
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)


def version() -> str:
    """The package's version, and a number that changes with the formulas or the interpreter."""
    return f"{__version__}.{zlib.crc32(json.dumps(_files()).encode())}"


def _files() -> dict[str, str]:
    sources = bundled("addin") / "calc"
    files = {
        path.relative_to(sources).as_posix(): path.read_text(encoding="utf-8")
        for path in sorted(sources.rglob("*"))
        if path.suffix in (".py", ".xml", ".xcu")
    }
    formulas = {
        name: {
            "summary": formula.summary,
            "arguments": [asdict(argument) for argument in formula.arguments],
            "one_value": _gives_one_value(formula),
        }
        for name, formula in FORMULAS.items()
    }
    formulas["CR_WHY"] = _WHY_HELP
    return files | {
        "formulas.idl": _interface(),
        "package.json": json.dumps({"command": WORKER_COMMAND, "formulas": formulas}),
        "menu.xcu": Template(files["menu.xcu"]).substitute(entries=_menu()),
    }


def _gives_one_value(formula: Formula) -> bool:
    """Such a result must not come as an array, whose text Calc finds equal to no other text."""
    return inspect.signature(formula.function).return_annotation == Cell


def _interface() -> str:
    """The formulas in UNO's IDL. Calc takes an argument of type `any` for an optional one."""
    methods = [_WHY_METHOD]
    for name, formula in FORMULAS.items():
        kinds = ["any" if argument.optional else _RANGE for argument in formula.arguments]
        arguments = ", ".join(f"[in] {kind} a{index}" for index, kind in enumerate(kinds))
        result = "any" if _gives_one_value(formula) else _RANGE
        methods.append(f"  {result} {name}({arguments});\n")
    return "module org { module cablerel { interface XFormulas {\n" + "".join(methods) + "};};};\n"


def _menu() -> str:
    from cablerel.workbooks.templates import TEMPLATES

    templates = {template.title: f"template/{name}" for name, template in TEMPLATES.items()}
    return _entries(
        {
            "Check this register": "register/check",
            "Settings for this register": "settings",
            "Analyse this register": "register/analyse",
            "New from template": templates,
            "Show the whole result": "expand",
            "Why this error?": "why",
        }
    )


def _entries(menu: Mapping[str, object]) -> str:
    nodes = []
    for number, (title, command) in enumerate(menu.items()):
        if isinstance(command, dict):
            action = f'<node oor:name="Submenu">{_entries(command)}</node>'
        else:
            action = _property("URL", f"service:org.cablerel.Commands?{command}")
        nodes.append(
            f'<node oor:name="m{number:02}" oor:op="replace">'
            f"{_property('Title', title)}{action}</node>"
        )
    return "".join(nodes)


def _property(name: str, value: str) -> str:
    return f'<prop oor:name="{name}"><value>{escape(value)}</value></prop>'
