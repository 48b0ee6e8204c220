"""A whole run of `cablerel analyse` on a large register, beside a process that only reads it."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from cablerel.demo.network import synthetic_network
from tests.benchmarks.measure import Row, new_python, side_by_side

SECTIONS, FAULTS = 1_000_000, 200_000
MOST_BYTES = 2 * 1024**3
# The peak memory is asked for from inside, where Windows has no way to give it.
ANALYSE = """
import sys
from cablerel.cli import main
code = main(sys.argv[1:])
if sys.platform != "win32":
    import resource
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(peak * (1 if sys.platform == "darwin" else 1024), file=sys.stderr)
sys.exit(code)
"""
WRITE = """
from tests.benchmarks.analyse import write_register
write_register({folder!r}, {scale})
"""


def write_register(folder, scale):
    assets, faults = synthetic_network(1, SECTIONS // scale, mean_km=0.33, frailty=1.0)
    assets.to_csv(Path(folder, "assets.csv"), index=False)
    faults = faults.sample(FAULTS // scale, random_state=1).sort_values("failed")
    faults.to_csv(Path(folder, "faults.csv"), index=False)


class Run:
    """Nodes, joint faults and causes are all there, so every step of the analysis runs."""

    def __init__(self, folder, scale):
        # In a process of its own: a child starts with its parent's peak memory.
        new_python(WRITE.format(folder=folder, scale=scale))()
        self.files = [str(Path(folder, name)) for name in ("assets.csv", "faults.csv")]
        self.options = ["--by", "insulation", "--by", "area", "--budget", str(2e8 / scale)]
        self.options += ["--json", "-o", str(Path(folder, "report.xlsx"))]

    def __call__(self):
        command = [sys.executable, "-c", ANALYSE, "analyse", *self.files, *self.options]
        done = subprocess.run(command, check=True, capture_output=True, encoding="utf-8")
        self.result, last = json.loads(done.stdout), done.stderr.split()[-1]
        self.peak = int(last) if last.isdigit() else None


def rows():
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        large, small = Run(first, 1), Run(second, 10)
        read = new_python(
            f"import pandas; print(*(len(pandas.read_csv(f)) for f in {large.files}))"
        )
        seconds, reading = side_by_side(large, read, rounds=3)
        counted = [large.result[table]["used"] for table in ("assets", "faults")]
        assert counted == [int(count) for count in read().split()], "rows were lost"
        assert large.result["plan"]["npv"] > 0, "no plan was made"
        memory = f"{large.peak / 1024**3:.2f} GB" if large.peak else "memory not measured"
        yield Row(
            "`analyse` with a plan and the report, 1 million sections and 200,000 faults",
            "reading both files with pandas",
            seconds,
            reading,
            1 / 6,
            f"same rows; {memory}",
            (large.peak or 0) <= MOST_BYTES,
        )
        yield Row("The same run", "a tenth of its size", *side_by_side(large, small, 2), 1 / 12)
