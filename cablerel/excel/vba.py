"""The add-in's VBA modules: ours, those generated from the formulas, and a part of xlwings'."""

import re
from collections.abc import Iterable, Sequence

from cablerel.basics.bundled import bundled
from cablerel.basics.errors import CablerelError
from cablerel.excel import LONGEST_TEXT
from cablerel.formulas.catalogue import FORMULAS, Argument, Formula

WHY_SUMMARY = (
    "Why a CR_ formula shows an error, in plain words. Empty where the cell holds no error."
)
WHY_ARGUMENT = Argument("cell", "The cell that shows the error.", optional=False)

# Any workbook's cells can call any public function of an add-in. So the rest of xlwings' module,
# RunPython and the search for settings in workbooks included, is left out.
_KEPT_FROM_XLWINGS = ("XLPyLoadDLL", "XLPy", "ParentFolder")


def modules(xlwings_source: str) -> dict[str, str]:
    """Each module's name and code, given the text of xlwings' module for custom add-ins."""
    folder = bundled("addin") / "excel"
    sources = sorted([*folder.glob("*.bas"), *folder.glob("*.cls")], key=lambda path: path.name)
    code = {path.stem: path.read_text(encoding="ascii") for path in sources}
    formulas = [FORMULAS[name] for name in sorted(FORMULAS)]
    code["CablerelFormulas"] = "Option Explicit\n" + "".join(map(_wrapper, formulas))
    code["CablerelHelp"] += _descriptions(formulas)
    code["xlwings"] = _xlwings_module(xlwings_source)
    return code


def _wrapper(formula: Formula) -> str:
    # All are optional to VBA, or Excel would refuse a missing one itself, and give no reason.
    parameters = ", ".join(f"Optional {argument.name}" for argument in formula.arguments)
    names = ", ".join(argument.name for argument in formula.arguments)
    return (
        f"\nPublic Function {formula.name}({parameters}) As Variant\n"
        f'    {formula.name} = CablerelCall("{formula.name}", Array({names}))\n'
        "End Function\n"
    )


def _descriptions(formulas: Iterable[Formula]) -> str:
    calls = [_description(f.name, f.category, f.summary, f.arguments) for f in formulas]
    calls.append(_description("CR_WHY", "Support", WHY_SUMMARY, [WHY_ARGUMENT]))
    return f"\nPrivate Sub DescribeFormulas()\n    Dim helps() As String\n{''.join(calls)}End Sub\n"


def _description(name: str, category: str, summary: str, arguments: Sequence[Argument]) -> str:
    lines = [
        f"ReDim helps(1 To {len(arguments)})",
        *(f"helps({n}) = {_literal(_help(a))}" for n, a in enumerate(arguments, start=1)),
        f'Describe "{name}", {_literal(f"cablerel: {category}")}, {_literal(summary)}, helps',
    ]
    return "".join(f"    {line}\n" for line in lines)


def _help(argument: Argument) -> str:
    marked = f"Optional. {argument.help}"
    return marked if argument.optional and len(marked) <= LONGEST_TEXT else argument.help


def _literal(text: str) -> str:
    """Text as a VBA expression in ASCII, which reads the same under every code page."""
    quoted = '"' + text.replace('"', '""') + '"'
    return re.sub(r"[^ -~]", lambda match: f'" & ChrW({ord(match[0])}) & "', quoted)


def _xlwings_module(source: str) -> str:
    """The licence, the DLL's declarations made private, and the procedures that load it."""
    head = _find(r"^'Version.*?^Public Const XLWINGS_VERSION[^\n]*\n", source)
    head = re.sub(r"^( *)Declare ", r"\1Private Declare ", head, flags=re.MULTILINE)
    procedures = [
        _find(rf"^(?:Private )?(Sub|Function) {name}\(.*?^End \1\n", source)
        for name in _KEPT_FROM_XLWINGS
    ]
    return "\n".join(["Option Explicit", "Option Private Module", head, *procedures])


def _find(pattern: str, source: str) -> str:
    match = re.search(pattern, source, flags=re.MULTILINE | re.DOTALL)
    if match is None:
        raise CablerelError(
            "The installed xlwings is not the version that cablerel needs. Install cablerel again."
        )
    return match[0]
