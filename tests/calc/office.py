"""A headless LibreOffice with a profile of its own, driven over a pipe by remote.py."""

import json
import os
import runpy
import shutil
import signal
import subprocess
import threading
import time
import uuid
from pathlib import Path

import pytest

from cablerel.basics.bundled import bundled

SOFFICE = shutil.which("soffice")
PATIENCE = 240  # seconds, after which a test that still waits has failed

_link = runpy.run_path(str(bundled("addin") / "calc/pythonpath/cablerel_calc/link.py"))
Link, Failure = _link["Link"], _link["Failure"]


def uno_python():
    """A Python that can import LibreOffice's bridge: its own, or the system's."""
    for python in (Path(SOFFICE).resolve().with_name("python"), Path("/usr/bin/python3")):
        if python.exists() and subprocess.run([python, "-c", "import uno"]).returncode == 0:
            return python
    return None


def profile_variables(folder):
    """Keep all that LibreOffice and unopkg write, also for all users, inside `folder`."""
    return {
        "UserInstallation": (folder / "profile").as_uri(),
        "UNO_SHARED_PACKAGES_CACHE": (folder / "shared").as_uri(),
        # As on a desktop: in an active virtual environment LibreOffice cannot run Python.
        "PATH": os.pathsep.join(["/usr/bin", os.environ["PATH"]]),
    }


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return outcome


class Office:
    """Has each method of remote.User."""

    def __init__(self, variables):
        pipe = f"cablerel-{uuid.uuid4().hex}"
        self.process = subprocess.Popen(
            [SOFFICE, "--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"],
            env=os.environ | variables,
            start_new_session=True,
        )
        self.remote = subprocess.Popen(
            [uno_python(), Path(__file__).with_name("remote.py"), pipe],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
        )

    def __getattr__(self, action):
        def call(*arguments, **options):
            print(json.dumps([action, arguments, options], default=str), file=self.remote.stdin)
            self.remote.stdin.flush()
            alarm = threading.Timer(PATIENCE, self.remote.kill)
            alarm.start()
            line = self.remote.stdout.readline()
            alarm.cancel()
            assert line, f"Calc did not finish: {action}"
            reply = json.loads(line)
            assert "error" not in reply, reply["error"]
            return reply["result"]

        return call

    def value(self, where):
        return self.read(where)[0][0]

    def processes(self, word):
        """The living processes of this LibreOffice whose command line holds `word`."""
        found = []
        for folder in Path("/proc").glob("[0-9]*"):
            try:
                ours = os.getsid(int(folder.name)) == self.process.pid
                if ours and word.encode() in (folder / "cmdline").read_bytes():
                    found.append(int(folder.name))
            except OSError:
                continue
        return found

    def end(self):
        self.remote.kill()
        self.remote.communicate()
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


def near(rows, rel=1e-9, floor=1e-300):
    """Rows to compare with: numbers to within rounding, and text exactly."""
    return [
        [c if isinstance(c, str) else pytest.approx(float(c), rel=rel, abs=floor) for c in row]
        for row in rows
    ]
