"""What add-ins that are already installed ask of the package, and what a first formula loads."""

import datetime as dt
import json
import subprocess
import sys
from pathlib import Path

import pytest

from cablerel.excel.server import Server
from cablerel.formulas.catalogue import FORMULAS
from tests.excel.loaded_addin import lay_out
from tests.excel.stand_in import StandIn
from tests.formulas.examples import example_call

FIRST_ADDIN = Path(__file__).parents[1] / "release" / "1.0" / "cablerel.xlam"
ONE = "=CR_HAZARD(CR_WEIBULL(2,10),50)"


def test_a_first_formula_loads_neither_pandas_nor_xlwings():
    code = (
        "import sys; from cablerel.excel.server import Server\n"
        "call = lambda name, *given: Server().CallUDF('cablerel.excel.udfs', name, given)\n"
        "print(round(call('CR_HAZARD', call('CR_WEIBULL', 2.0, 10.0), 50.0), 9), *sys.modules)"
    )
    answer, *loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert answer == "1.0" and not {"pandas", "xlwings", "scipy.stats"} & set(loaded)


def test_cells_are_converted_as_xlwings_own_server_converts_them(excel):
    for formula in FORMULAS.values():
        excel.data = excel.book.add_sheet(formula.name)
        excel.enter(f"={formula.name}({','.join(lay_out(excel, example_call(formula)))})")
    excel.fill("A1", [[5], [None], [dt.datetime(1900, 3, 5, 12)], ['=""'], ["#N/A"]])
    for cells in ("A1:A4", "A1:A5", "{5,6}"):
        excel.enter(f"=CR_HAZARD(CR_WEIBULL(2,10),{cells})")
    theirs = excel.xlwings.com_server.XLPython()
    for call in excel.calls:
        assert Server().CallUDF(*call) == theirs.CallUDF(*call)


def test_the_excel_add_in_of_the_first_release_still_works(excel, pc, monkeypatch):
    first = StandIn(FIRST_ADDIN, pc, monkeypatch)
    assert first.enter(ONE) == pytest.approx(1)
    assert first.enter("=CR_WEIBULL(-1,10)") == "#VALUE!"
    assert first.click("repair-links") == "Nothing needed repair."
    assert first.commands[0].endswith(f" -m {Server.__module__} $(CLSID)")


def test_the_calc_extension_of_the_first_release_still_works(tmp_path):
    """Its command and its requests."""
    command = [sys.executable, "-E", "-P", "-m", "cablerel.calc.worker"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as worker:

        def ask(task, *arguments):
            request = {"task": task, "arguments": arguments, "seconds": 300}
            worker.stdin.write(json.dumps(request).encode() + b"\n")
            worker.stdin.flush()
            replies = map(json.loads, worker.stdout)
            return next(reply for reply in replies if "progress" not in reply)

        model = ask("formula", "CR_WEIBULL", 2.0, 10.0)["result"]
        assert ask("formula", "CR_HAZARD", model, 50.0) == {"result": [[pytest.approx(1)]]}
        assert ask("formula", "CR_WEIBULL", -1.0, 10.0)["shown"] == "#VALUE!"
        register = str(tmp_path / "register.xlsx")
        assert ask("template", "register", register) == {"result": None}
        report, _ = ask("register", "check", register, register)["result"]
        assert Path(report).exists()
