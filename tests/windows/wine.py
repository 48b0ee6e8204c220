"""A new Windows PC under Wine, whose user has a space and accents in their name."""

import os
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from addin.installer.tools import conda_packages, run

USER = "Zoë Müller"
SECONDS = 600  # for any one program; on an idle machine none takes a tenth of this
_UCRT = "ucrt==10.0.26100.0"


class Wine:
    def __init__(self, folder):
        self.folder = folder
        self.drive = folder / "prefix" / "drive_c"
        self.home = self.drive / "users" / USER
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(folder),
            "USER": USER,
            "LC_ALL": "C.UTF-8",
            "WINEPREFIX": str(self.drive.parent),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml,wbemprox,winedbg.exe,winemenubuilder.exe=;"
            "ucrtbase=n,b",
            "OPENBLAS_NUM_THREADS": "1",
            "PYTHONHOME": r"C:\Python27\ArcGIS10.8",  # as ArcGIS leaves it
        }

    def name(self, path):
        """A path as Windows' programs know it."""
        inside = path.is_relative_to(self.drive)
        name = f"C:/{path.relative_to(self.drive)}" if inside else f"Z:{path}"
        return name.replace("/", "\\")

    def run(self, *command, code=0):
        """What a Windows program prints. It must end, with this exit code."""
        words = [self.name(word) if isinstance(word, Path) else word for word in command]
        return self._run("wine", *words, code=code)

    def registry(self, key):
        """The text values under a key. Empty where there is no such key."""
        export = self.folder / "key.reg"
        export.unlink(missing_ok=True)
        self.run("reg", "export", key, export, code=None)
        lines = export.read_text(encoding="utf-16").splitlines() if export.exists() else []
        pairs = [line[1:-1].split('"="') for line in lines if '"="' in line]
        return {name: text.replace('\\"', '"').replace("\\\\", "\\") for name, text in pairs}

    def start(self):
        self.drive.parent.mkdir(parents=True)
        self._run("wineserver", "--persistent")
        self.run("wineboot", "--init")
        self.run("winecfg", "-v", "win10")
        self.run("reg", "add", r"HKCU\Software\Wine\Drivers", "/v", "Graphics", "/d", "null", "/f")
        self._stop()
        self._add_windows_libraries()
        self._run("wineserver", "--persistent")
        self.run("wineboot")

    def _stop(self):
        """Ends the programs of this prefix, and of no other."""
        self._run("wineserver", "--kill", code=None)
        self._run("wineserver", "--wait", code=None)

    def _add_windows_libraries(self):
        """Two that every Windows 10 has. Wine 8 has a part of the first, and lacks the second."""
        system = self.drive / "windows" / "system32"
        conda_packages(self.folder / "ucrt", [_UCRT], "--platform", "win-64", "--no-deps")
        (system / "ucrtbase.dll").unlink()
        shutil.copy(self.folder / "ucrt" / "ucrtbase.dll", system)
        exports = self.folder / "bcryptprimitives.def"
        exports.write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n", encoding="ascii")
        library = system / "bcryptprimitives.dll"
        if not library.exists():
            run("ld", "-m", "i386pep", "--shared", "-e", "0", "-o", library, exports)

    def _run(self, *command, code=0):
        deadline, written = time.monotonic() + SECONDS, b""
        with subprocess.Popen(
            command,
            env=self.environment,
            cwd=self.home if self.home.exists() else self.folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        ) as program:
            program.stdin.close()
            # Wine's services hold the pipe open for ever, so its end is not waited for.
            os.set_blocking(program.stdout.fileno(), False)
            while program.returncode is None and time.monotonic() < deadline:
                with suppress(subprocess.TimeoutExpired):
                    program.wait(0.05)
                written += program.stdout.read() or b""
            ended = f"no end in {SECONDS} s" if program.returncode is None else program.returncode
            program.kill()
        output = written.decode("utf-8", "replace").replace("\r\n", "\n")
        if isinstance(ended, str) or code not in (None, ended):
            raise AssertionError(f"{' '.join(command)} gave {ended}, not {code}:\n{output}")
        return output


@contextmanager
def new_pc():
    with tempfile.TemporaryDirectory(prefix="cablerel-", ignore_cleanup_errors=True) as folder:
        wine = Wine(Path(folder))
        try:
            wine.start()
            yield wine
        finally:
            with suppress(AssertionError):
                wine._stop()
