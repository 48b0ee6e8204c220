"""The built file: reproducible, sound VBA, a valid ribbon, and closed to foreign workbooks."""

import os
import re
import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import pytest
import pyvbaanalysis
from pyopenvba import ExcelFile
from pyopenvba.interpreter._values import error

from cablerel.excel import vba
from cablerel.excel.macros import MACROS
from cablerel.formulas.catalogue import FORMULAS
from tests.excel.loaded_addin import vba_modules
from tests.excel.ribbon_schema import violations
from tests.excel.stand_in import StandIn

_PROCEDURE = r"^ *(Private |Public )?(?:Declare (?:PtrSafe )?)?(Sub|Function) (\w+)"


def controls(addin):
    with zipfile.ZipFile(addin) as package:
        ribbon = ElementTree.fromstring(package.read("customUI/customUI.xml"))
    return [*ribbon.iterfind(".//{*}button"), *ribbon.iterfind(".//{*}menu")]


def test_another_process_in_another_zone_builds_the_same_bytes_without_importing_xlwings(addin):
    code = (
        "import sys; from cablerel.excel.build import build_addin\n"
        "sys.stdout.buffer.write(build_addin()); assert 'xlwings' not in sys.modules"
    )
    elsewhere = {**os.environ, "TZ": "Asia/Tokyo", "PYTHONHASHSEED": "7", "LC_ALL": "C"}
    built = subprocess.run([sys.executable, "-c", code], env=elsewhere, stdout=-1, check=True)
    assert built.stdout == addin.read_bytes()


@pytest.mark.parametrize("system", [{"Win64": True}, {"Win64": False}, {"Mac": True}], ids=str)
def test_the_vba_passes_the_linter(addin, system):
    constants = {**pyvbaanalysis.DEFAULT_COMPILER_CONSTANTS, **system}
    environment = pyvbaanalysis.ConditionalCompilationEnvironment(compiler_constants=constants)
    found = pyvbaanalysis.analyze_workbook(addin, conditional_compilation=environment)
    serious = [
        (module, finding.message)
        for module, findings in found.items()
        for finding in findings
        if finding.severity.value in ("error", "warning")
        and "'AppleScriptTask'" not in finding.message  # the linter knows only Windows' library
    ]
    assert set(found) == set(vba_modules(addin))
    assert serious == []


def test_what_the_linter_misses(addin):
    """Lost ends, an argument named as its function, long lines, and the project's structure."""
    for source in vba_modules(addin).values():
        code = re.sub(r".*\bDeclare\b.*", "", source)
        opened = [kind for _, kind, _ in re.findall(_PROCEDURE, code, flags=re.MULTILINE)]
        assert opened == re.findall(r"^End (Sub|Function)", code, flags=re.MULTILINE)
        assert source.isascii()
        assert max(map(len, source.splitlines())) < 1023
    for formula in FORMULAS.values():
        assert formula.name.lower() not in [argument.name for argument in formula.arguments]
    with ExcelFile(addin) as file:
        assert file.validate() == []


def test_text_outside_ascii_survives_any_code_page(excel):
    excel.excel.add_module("", name="Empty")
    assert excel.excel.evaluate(vba._literal('km·year "β"')) == 'km·year "β"'


def test_the_ribbon_is_valid_by_microsofts_schema(addin):
    with zipfile.ZipFile(addin) as package:
        ribbon = package.read("customUI/customUI.xml")
    assert violations(ribbon) == []
    assert violations(ribbon.replace(b"supertip=", b"superTip="))
    assert violations(ribbon.replace(b'size="large"', b'size="huge"'))
    assert violations(ribbon.replace(b"<tabs>", b"").replace(b"</tabs>", b""))


def test_every_control_has_an_icon_tips_and_its_callback(addin):
    code = "".join(vba_modules(addin).values())
    found = controls(addin)
    assert len({control.get("id") for control in found}) == len(found)
    for control in found:
        assert all(map(control.get, ("label", "imageMso", "screentip", "supertip")))
        if control.tag.endswith("button"):
            assert f"Public Sub {control.get('onAction')}(control As IRibbonControl)" in code
    tags = [control.get("tag") for control in found if control.get("onAction") == "CablerelClick"]
    assert sorted(tags) == sorted(MACROS)


def test_opening_the_add_in_registers_each_formulas_help(excel):
    excel.add_member(type(excel.addin), "Saved", None, setter=lambda book, saved: None)
    excel.excel.interpreter.run("Workbook_Open", module="ThisWorkbook")
    described = {macro.split("!")[1]: rest for macro, *rest in excel.described}
    assert described.keys() == {*FORMULAS, "CR_WHY"}
    for formula in FORMULAS.values():
        summary, category, helps = described[formula.name]
        assert (summary, category) == (formula.summary, f"cablerel: {formula.category}")
        assert [h.removeprefix("Optional. ") for h in helps] == [a.help for a in formula.arguments]
        assert max(map(len, (summary, *helps))) <= 255


def test_help_is_registered_when_excel_starts_with_no_workbook(excel):
    hidden = [True]

    def describe(app, *given):
        if hidden[-1]:
            raise error(1004, "Cannot edit a macro on a hidden workbook.")
        excel.described.append(given)

    options = "Macro Description Category ArgumentDescriptions"
    excel.add_member(type(excel.app), "MacroOptions", describe, options)
    excel.add_member(type(excel.addin), "IsAddin", None, setter=lambda book, on: hidden.append(on))
    excel.excel.interpreter.run("Workbook_Open", module="ThisWorkbook")
    assert len(excel.described) == len(FORMULAS) + 1
    assert hidden == [True, False, True]


def test_nothing_is_volatile_and_xlwings_licence_is_kept(addin):
    modules = vba_modules(addin)
    assert "Volatile" not in "".join(modules.values())
    assert "Redistribution and use in source and binary forms" in modules["xlwings"]


def test_no_function_that_a_cell_can_call_takes_code_or_a_command(addin):
    code = "".join(vba_modules(addin).values())
    callable_from_cells = {
        name
        for scope, kind, name in re.findall(_PROCEDURE, code, flags=re.MULTILINE)
        if kind == "Function" and scope != "Private "
    }
    assert callable_from_cells - {*FORMULAS, "CR_WHY"} == {
        *("CablerelCall", "PythonServer", "NoPythonMessage"),
        *("GetConfig", "XLPyCommand", "XLPy", "ParentFolder"),
    }


def test_a_received_workbook_chooses_neither_the_interpreter_nor_the_code(excel, pc, tmp_path):
    """All that stock xlwings would obey: sheets of settings and of code, and a file beside it."""
    (tmp_path / "cablerel.conf").write_text('"INTERPRETER_WIN","other.exe"', encoding="ascii")
    for name in ("cablerel.conf", "xlwings.conf", "myaddin.conf", "udfs.py"):
        excel.fill("A1", [["INTERPRETER_WIN", "other.exe"]], excel.book.add_sheet(name))
    excel.book.path, excel.book.name = str(tmp_path), "from $(a) stranger.xlsx"
    excel.xlwings.udfs.udf_modules.clear()  # the first call is the one that looks for code

    assert excel.enter("=CR_HAZARD(CR_WEIBULL(2,10),50)") == pytest.approx(1)
    assert excel.click("repair-links") == "Nothing needed repair."
    python = str(pc.python).replace("/", "\\")
    assert set(excel.commands) == {f'"{python}" -E -P -m cablerel.excel.server $(CLSID)'}
    assert {call[3].target for call in excel.calls if len(call) > 3} == {excel.addin}


def test_the_server_imports_nothing_from_the_folder_that_excel_stands_in(excel, tmp_path):
    excel.enter("=CR_WEIBULL(2,10)")
    arguments = excel.commands[0].rpartition('"')[2].split()
    (tmp_path / "numpy.py").write_text("print('beside the workbook')", encoding="ascii")

    def output(arguments):
        return subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, capture_output=True
        ).stdout

    assert output(arguments) == b""
    assert b"beside the workbook" in output([word for word in arguments if word != "-P"])


def test_on_a_mac_formulas_say_why_they_do_not_calculate(excel, addin, mac, monkeypatch):
    on_a_mac = StandIn(addin, mac, monkeypatch, mac=True)
    assert on_a_mac.enter("=CR_WEIBULL(2,10)") == "#N/A"
    assert "only in Excel for Windows" in on_a_mac.enter("=CR_WHY(Z1)", "Y1")
