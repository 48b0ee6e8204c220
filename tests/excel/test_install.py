"""Install, remove and doctor, on a PC and a Mac that are made of temporary folders."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from cablerel.basics.errors import CablerelError
from cablerel.cli.addin import add_commands
from cablerel.excel import doctor, windows
from cablerel.excel.install import install, remove

EXCEL_KEY = r"Software\Microsoft\Office\16.0\Excel"
POLICY_KEY = r"Software\Policies\Microsoft\Office\16.0\Excel"


def files(computer):
    return {path: path.read_bytes() for path in computer.home.rglob("*") if path.is_file()}


def failures(computer):
    return [check for check in doctor.checks(computer) if not check.ok]


@pytest.fixture
def starts(monkeypatch):
    monkeypatch.setattr(doctor, "_start_problem", lambda *arguments: "")


@pytest.fixture(params=["pc", "mac"])
def computer(request):
    return request.getfixturevalue(request.param)


def test_install_and_remove_can_be_repeated_and_leave_xlwings_alone(computer, addin, starts):
    theirs = [computer.addin.with_name("xlwings.xlam"), computer.home / ".xlwings/xlwings.conf"]
    for path in theirs:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"theirs")
    before = files(computer)

    install(computer)
    installed = files(computer)
    install(computer)
    assert files(computer) == installed
    assert before.items() <= installed.items()
    assert computer.addin.read_bytes() == addin.read_bytes()
    assert computer.python_setting.read_text(computer.setting_encoding) == str(computer.python)
    assert failures(computer) == []

    assert remove(computer).startswith("Removed")
    assert remove(computer) == "The add-in was not installed."
    assert files(computer) == before
    assert not computer.own_folder.exists()


def test_the_add_in_goes_where_excel_looks_at_startup(pc):
    install(pc)
    assert (pc.home / "AppData/Roaming/Microsoft/Excel/XLSTART/cablerel.xlam").is_file()


def test_a_path_outside_the_code_page_takes_its_short_name_or_is_refused(pc, monkeypatch):
    czech = replace(pc, python=pc.python.parents[1] / "Jiří" / "python.exe")
    with pytest.raises(CablerelError, match="folder with a plain name"):
        install(czech)
    assert not pc.addin.exists()
    monkeypatch.setattr(windows, "short_path", lambda path: r"C:\JIRI~1\python.exe")
    install(czech)
    assert pc.python_setting.read_text("utf-16") == r"C:\JIRI~1\python.exe"


def test_an_add_in_that_excel_holds_open_gets_a_plain_message(pc, monkeypatch):
    def locked(*arguments):
        raise PermissionError

    install(pc)
    monkeypatch.setattr("os.replace", locked)
    install(pc)  # nothing needs writing
    pc.addin.write_bytes(b"an older version")
    with pytest.raises(CablerelError, match="open in Excel"):
        install(pc)
    monkeypatch.setattr(Path, "unlink", locked)
    with pytest.raises(CablerelError, match="Close Excel"):
        remove(pc)


def test_the_stores_python_is_refused(pc, monkeypatch):
    monkeypatch.setattr(sys, "base_prefix", r"C:\Program Files\WindowsApps\Python.3.12")
    with pytest.raises(CablerelError, match="python.org"):
        install(pc)
    assert "python.org" in failures(pc)[0].cure


def test_linux_is_pointed_to_calc(pc):
    linux = replace(pc, system="linux")
    with pytest.raises(CablerelError, match="--calc"):
        install(linux)
    assert failures(linux) == []


def _other_dll(pc, registry):
    dll = next(pc.python.parents[1].glob("xlwings64*"))
    dll.rename(dll.with_name("xlwings64-0.30.0.dll"))


def _second_copy(pc, registry):
    (pc.office_folder / "AddIns").mkdir()
    (pc.office_folder / "AddIns" / "cablerel.xlam").touch()


def _setting(key, **values):
    return lambda pc, registry: registry.update({key: values})


TROUBLES = {
    "is missing": (lambda pc, _: pc.addin.unlink(), "addin install"),
    "another version": (lambda pc, _: pc.addin.write_bytes(b"old"), "addin install"),
    "downloaded": (lambda pc, _: Path(f"{pc.addin}:Zone.Identifier").touch(), "addin install"),
    "second copy": (_second_copy, "delete"),
    "missing or damaged": (lambda pc, _: pc.python_setting.write_bytes(b"?"), "addin install"),
    "not on this computer": (
        lambda pc, _: pc.python_setting.write_text(r"C:\gone\python.exe", "utf-16"),
        "addin install",
    ),
    "xlwings64-0.30.0.dll": (_other_dll, "--force-reinstall xlwings=="),
    "signed": (_setting(rf"{POLICY_KEY}\Security", requireaddinsig=1), "Trust Center"),
    "trusted locations": (
        _setting(rf"{EXCEL_KEY}\Security\Trusted Locations", alllocationsdisabled=1),
        "XLSTART",
    ),
    "after a crash": (
        _setting(rf"{EXCEL_KEY}\Resiliency\DisabledItems", a="c:\\cablerel.xlam".encode("utf-16")),
        "Disabled Items",
    ),
}


@pytest.mark.parametrize("symptom", TROUBLES)
def test_doctor_finds_each_trouble_and_names_its_cure(pc, registry, starts, symptom):
    install(pc)
    cause, cure = TROUBLES[symptom]
    cause(pc, registry)
    (failure,) = failures(pc)
    assert symptom in failure.detail
    assert cure in failure.cure


def test_doctor_finds_a_macs_missing_script(mac, starts):
    install(mac)
    mac.scripts[0].unlink()
    assert [check.name for check in failures(mac)] == ["Start scripts"]


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a Python without pywin32")
def test_doctor_really_starts_the_server_and_reports_its_last_words(pc):
    check = doctor._server(replace(pc, python=Path(sys.executable)))
    assert not check.ok
    assert "pywin32" in check.cure
    assert check.detail.startswith("it does not start: ")
    assert "Traceback" not in check.detail


def test_a_server_that_answers_passes_and_one_that_hangs_is_given_up(pc, monkeypatch):
    here = replace(pc, python=Path(sys.executable))
    serve = ["-c", "import time; print('ready'); time.sleep(600)"]
    assert doctor._start_problem(here, serve, "ready") == ""
    monkeypatch.setattr(doctor, "_START_SECONDS", 0.5)
    assert doctor._start_problem(here, serve, "never") != ""


def run(*words):
    parser = argparse.ArgumentParser()
    add_commands(parser.add_subparsers())
    arguments = parser.parse_args(words)
    return arguments.run(arguments)


def test_the_commands(pc, addin, starts, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("cablerel.excel.computer.this_computer", lambda: pc)
    monkeypatch.setattr("cablerel.calc.checks", list)
    monkeypatch.chdir(tmp_path)
    assert run("addin", "build") == 0
    assert Path("cablerel.xlam").read_bytes() == addin.read_bytes()
    with pytest.raises(CablerelError, match=r"\.xlam"):
        run("addin", "build", "-o", "register.xlsx")

    assert run("doctor") == 1
    assert "Cure: Close Excel" in capsys.readouterr().out
    assert (run("addin", "install"), run("doctor"), run("addin", "remove")) == (0, 0, 0)
    assert not pc.addin.exists()
