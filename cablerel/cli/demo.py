"""The command `demo`: the bundled registers, and their reports."""

import argparse
import filecmp
from pathlib import Path
from typing import Any

import pandas as pd

from cablerel.basics.csv_output import write_csv
from cablerel.basics.errors import CablerelError
from cablerel.basics.output import free_name
from cablerel.cli.terminal import progress, tell
from cablerel.demo import network
from cablerel.demo.joint_register import tang_register
from cablerel.reading import read_register
from cablerel.settings import Settings

_SEED = 1
_TANG_REMARK = (
    "Real joints, early failures only, from Tang et al. (2015): a model-made reading of a damaged "
    "appendix, with 1,076 of the 1,142 joints."
)


def add_commands(subparsers: Any) -> None:
    summary = "write two example registers and their reports"
    parser = subparsers.add_parser("demo", help=summary, description=summary)
    parser.add_argument(
        "folder", nargs="?", type=Path, default="cablerel-demo", metavar="DIR",
        help="default: %(default)s",
    )  # fmt: skip
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    folder = arguments.folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CablerelError(
            f"The folder {folder} cannot be made: {error.strerror}. Choose another."
        ) from None
    assets, faults = network.synthetic_network(_SEED, frailty=1.0, swing=0.01)
    files = [
        _keep(assets, folder / "synthetic-assets.csv"),
        _keep(faults, folder / "synthetic-faults.csv"),
    ]
    settings = Settings(by=["insulation", "area"], budget=2_000_000)
    _report(
        files, settings, folder / "synthetic-report.xlsx", "SYNTHETIC data, not a real network."
    )
    files = [_keep(tang_register(), folder / "tang-joints.csv")]
    _report(files, Settings(), folder / "tang-report.xlsx", _TANG_REMARK)
    return 0


def _keep(table: pd.DataFrame, path: Path) -> Path:
    """Write the table, but never over a file that the user has changed."""
    written = free_name(path)
    write_csv(table, written)
    if written != path and path.is_file() and filecmp.cmp(written, path, shallow=False):
        written.unlink()
        return path
    return written


def _report(files: list[Path], settings: Settings, path: Path, remark: str) -> None:
    from cablerel.analysis.results import analyse_register
    from cablerel.reporting.caveats import caveats
    from cablerel.reporting.summary import forecast_answer
    from cablerel.workbooks.report import write_report

    results = analyse_register(read_register(*files, options=settings), settings, progress)
    write_report(results, caveats(results), path := free_name(path), remark)
    print(f"{remark}\n{forecast_answer(results)}\n", flush=True)
    tell(f"Wrote {path}, from {' and '.join(file.name for file in files)}.\n")
