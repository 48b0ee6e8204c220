"""The life of an installation on one PC, in order: each step starts from where the last ended."""

import json
import math
import shutil
import subprocess
import sys
import time
import zipfile
from pathlib import Path

from addin.installer import ROOT
from addin.installer.__main__ import SETUP, ZIP, make_setup
from addin.installer.versions import fixed
from cablerel import __version__
from tests.conftest import SHARED_DATA
from tests.registers import KITCHENER_COLUMNS
from tests.windows.wine import SECONDS

HERE = Path(__file__).parent
FIRST_ADDIN = ROOT / "tests" / "release" / "1.0" / "cablerel.xlam"
INSTALLED_APPS = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\cablerel"
IN_USE, NO_ADDIN, UNSUITABLE = 3, 4, 5


class Steps:
    def __init__(self, wine, built):
        self.wine, self.setup, self.zip = wine, built / SETUP, built / ZIP
        self.folder = wine.home / "AppData/Local/Programs/cablerel"
        self.python = self.folder / "python/python.exe"
        self.unpacked = wine.drive / "From the zip" / "cablerel"
        roaming = wine.home / "AppData/Roaming/Microsoft"
        self.addin = roaming / "Excel/XLSTART/cablerel.xlam"
        self.shortcut = roaming / "Windows/Start Menu/Programs/cablerel doctor.lnk"
        self.theirs = [self.addin.with_name("PERSONAL.XLSB"), self.folder / "python/Lib/notes.txt"]
        self.at_first = self._files()

    def the_zip_works_when_unpacked(self):
        with zipfile.ZipFile(self.zip) as archive:
            archive.extractall(self.unpacked.parent)
        self.wine.run("cmd", "/c", "call", self.unpacked / "add-to-excel.cmd", code=None)
        assert self._chosen_python() == self.wine.name(self.unpacked / "python/python.exe")
        self._in_excel("answers", python=self.unpacked / "python/python.exe")

    def setup_says_that_excel_is_open(self):
        self._while_excel_is_open(self.setup, "/S")
        assert "Excel is open" in self._log() and not self.folder.exists()

    def setup_refuses_the_folder_of_another_program(self):
        for name in ("python/python.exe", "uninstall.exe"):
            other = self.wine.drive / "Other" / name
            other.parent.mkdir(parents=True, exist_ok=True)
            other.write_bytes(b"theirs")
            self.wine.run(self.setup, "/S", r"/D=C:\Other", code=UNSUITABLE)
            assert other.read_bytes() == b"theirs" and "another program" in self._log()
            other.unlink()

    def setup_says_that_its_python_may_not_run(self):
        """A small earlier version, whose Python is no program. It is left for the next step."""
        bundle = self.wine.folder / "earlier"
        (bundle / "python").mkdir(parents=True)
        for name in ("cablerel.cmd", "python/python.exe", "python/obsolete.dll"):
            (bundle / name).write_bytes(b"")
        make_setup(bundle, self.wine.folder / "earlier.exe", "0.9.0")
        self.wine.run(self.wine.folder / "earlier.exe", "/S", code=NO_ADDIN)
        assert "IT department" in self._log(), self._log()
        assert self.wine.registry(INSTALLED_APPS)["DisplayVersion"] == "0.9.0"

    def setup_replaces_an_earlier_version_and_another_pythons_add_in(self):
        shutil.copy(FIRST_ADDIN, self.addin)
        self.wine.run(self.setup, "/S")
        assert not (self.folder / "python/obsolete.dll").exists()
        assert self._chosen_python() == self.wine.name(self.python)
        assert self.addin.read_bytes() != FIRST_ADDIN.read_bytes()
        listed = self.wine.registry(INSTALLED_APPS)
        assert (listed["DisplayName"], listed["DisplayVersion"]) == ("cablerel", __version__)
        licensed = {path.stem for path in (self.folder / "licences").iterdir()}
        assert {*fixed("python.txt"), *fixed("wheels.txt")} - licensed == {"libsqlite"}

    def another_copy_does_not_remove_this_ones_add_in(self):
        self.wine.run(self.unpacked / "python/python.exe", "-m", "cablerel.cli.setup", "remove")
        assert self.addin.exists()

    def the_start_menus_doctor_finds_nothing_wrong(self):
        arguments = "-m cablerel.cli.setup doctor"
        assert arguments.encode("utf-16-le") in self.shortcut.read_bytes()
        said = self.wine.run(self.python, *arguments.split())
        assert "ok    COM server" in said and self.wine.name(self.addin) in said, said

    def the_demo_runs(self):
        demo = self.wine.drive / "Démo"
        self.wine.run("cmd", "/c", "call", self.folder / "cablerel.cmd", "demo", demo)
        assert zipfile.is_zipfile(demo / "synthetic-report.xlsx")
        assert "SYNTHETIC" in (demo / "synthetic-map.html").read_text(encoding="utf-8").upper()

    def redirected_output_keeps_its_beta(self):
        said = self.wine.run(self.python, "-m", "cablerel", "check", "β.csv", code=2)
        assert "β.csv" in said, said

    def the_register_template_gives_the_same_numbers_as_on_linux(self):
        return self._same_as_on_linux(ROOT / "templates" / "register.xlsx", "--budget", "2000000")

    def gis_files_are_written_read_and_projected(self):
        self.wine.run(self.python, HERE / "gis_libraries.py")

    def kitchener_gives_the_same_numbers_as_on_linux(self):
        folder = SHARED_DATA / "kitchener"
        if not folder.exists():
            return "skipped, since it is other people's data, and is not in ../shared/data"
        columns = [f"--column={field}={header}" for field, header in KITCHENER_COLUMNS.items()]
        files = folder / "Water_Mains.csv", folder / "Water_Main_Breaks.csv"
        return self._same_as_on_linux(*files, *columns, "--by", "MATERIAL", "--budget", "2000000")

    def every_formula_answers_over_com(self):
        self._in_excel("first_formula", "examples", "ranges", "odd_cells")

    def a_dead_server_is_replaced_and_a_button_shows_its_message(self):
        self._in_excel("restart", "button")

    def the_add_in_of_the_first_release_still_works(self):
        self._in_excel("first_formula", "odd_cells", "button", addin=FIRST_ADDIN)

    def setup_upgrades_in_place(self):
        for path in self.theirs:
            path.write_bytes(b"theirs")
        (self.folder / "python/Lib/site-packages/cablerel/excel/server.py").unlink()
        self.wine.run(self.setup, "/S")
        self._in_excel("answers")

    def removal_says_that_excel_is_open(self):
        here = f"_?={self.wine.name(self.folder)}"  # in place, so that there is an exit code
        self._while_excel_is_open(self.folder / "uninstall.exe", "/S", here)
        assert self.addin.exists() and self.python.exists()

    def removal_deletes_only_what_setup_put_there(self):
        uninstaller = self.folder / "uninstall.exe"
        command = self.wine.registry(INSTALLED_APPS)["QuietUninstallString"]
        assert command == f'"{self.wine.name(uninstaller)}" /S'
        self.wine.run(uninstaller, "/S")  # it ends at once, and a copy of it does the work
        deadline = time.monotonic() + SECONDS
        while self.wine.registry(INSTALLED_APPS):
            assert time.monotonic() < deadline, "the uninstaller did not end"
            time.sleep(1)
        assert self._files() ^ self.at_first == set(self.theirs), self._files() ^ self.at_first
        assert set(self.folder.rglob("*")) == {self.theirs[1], *self.theirs[1].parents[:2]}

    def _files(self):
        """Those of the profile, but for its temporary ones and Windows' own."""
        files = (path for path in self.wine.home.rglob("*") if path.is_file())
        return {path for path in files if not {"Temp", "INetCache"} & set(path.parts)}

    def _chosen_python(self):
        return (self.wine.home / ".cablerel/python-path.txt").read_text(encoding="utf-16")

    def _log(self):
        (log,) = self.wine.home.glob("**/Temp/cablerel-setup.log")
        return log.read_text(encoding="utf-16")

    def _in_excel(self, *checks, python=None, addin=None):
        self.wine.run(python or self.python, HERE / "in_excel.py", addin or self.addin, *checks)

    def _while_excel_is_open(self, *command):
        python = self.unpacked / "python/python.exe"
        self.wine.run(python, HERE / "excel_is_open.py", *command, code=IN_USE)

    def _same_as_on_linux(self, *arguments):
        command = ["-m", "cablerel", "analyse", "--json", *arguments]
        linux = subprocess.run(
            [sys.executable, *command], capture_output=True, check=True, timeout=SECONDS
        )
        said = self.wine.run(self.python, *command)
        windows, _ = json.JSONDecoder().raw_decode(said[said.index("{") :])
        ours, theirs = dict(_leaves(windows)), dict(_leaves(json.loads(linux.stdout)))
        assert ours.keys() == theirs.keys(), ours.keys() ^ theirs.keys()
        numbers = [key for key, value in theirs.items() if isinstance(value, int | float)]
        wrong = {
            key: (ours[key], theirs[key])
            for key in numbers
            if not math.isclose(ours[key], theirs[key], rel_tol=1e-6, abs_tol=1e-9)
        }
        assert len(numbers) > 100 and not wrong, wrong
        gap = max(abs(ours[key] / theirs[key] - 1) for key in numbers if abs(theirs[key]) > 1e-9)
        return f"{len(numbers):,} numbers agree to {gap:.0e}"


def _leaves(value, place=()):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(item, (*place, key))
    else:
        yield place, value
