"""The command `demo`: the bundled registers, and their reports."""

import argparse
import filecmp
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cablerel.basics.csv_output import write_csv
from cablerel.basics.errors import CablerelError
from cablerel.basics.output import free_name
from cablerel.cli.terminal import progress, tell
from cablerel.demo import dirt, geography, network
from cablerel.demo.joint_register import tang_register
from cablerel.reading import read_register
from cablerel.settings import Settings

if TYPE_CHECKING:
    from cablerel.analysis.results import Results

_SEED = 1
_SYNTHETIC_REMARK = "SYNTHETIC data, not a real network."
_TANG_REMARK = (
    "Real joints, early failures only, from Tang et al. (2015): a model-made reading of a damaged "
    "appendix, with 1,076 of the 1,142 joints."
)


def add_commands(subparsers: Any) -> None:
    summary = "write two example registers, their reports and a map"
    parser = subparsers.add_parser("demo", help=summary, description=summary)
    parser.add_argument(
        "folder", nargs="?", type=Path, default="cablerel-demo", metavar="DIR",
        help="default: %(default)s",
    )  # fmt: skip
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    from cablerel.workbooks.map import write_map

    folder = arguments.folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CablerelError(
            f"The folder {folder} cannot be made: {error.strerror}. Choose another."
        ) from None
    files, routes = _synthetic(folder)
    settings = Settings(budget=2_000_000, gis_file=str(routes.absolute()))
    results = _report(files, settings, folder / "synthetic-report.xlsx", _SYNTHETIC_REMARK)
    write_map(results, page := free_name(folder / "synthetic-map.html"), _SYNTHETIC_REMARK)
    tell(f"Wrote {page}, with the lines of {routes.name}.\n")
    files = [_keep(partial(write_csv, tang_register()), folder / "tang-joints.csv")]
    _report(files, Settings(), folder / "tang-report.xlsx", _TANG_REMARK)
    return 0


def _synthetic(folder: Path) -> tuple[list[Path], Path]:
    """The register's two tables, and its GIS file."""
    from cablerel.workbooks.gis_layers import write_layer

    assets, faults = network.synthetic_network(_SEED, frailty=1.0, swing=0.01)
    lines = geography.routes(assets, _SEED)
    faults = faults.join(geography.positions(assets, lines, faults, _SEED))
    tables = [
        _keep(partial(write_csv, table), folder / f"synthetic-{name}.csv")
        for name, table in zip(
            ("assets", "faults"), dirt.with_dirt(assets, faults, _SEED), strict=True
        )
    ]
    routes = partial(write_layer, assets[["asset_id"]], lines, name="synthetic_routes")
    return tables, _keep(routes, folder / "synthetic-routes.geojson")


def _keep(write: Callable[[Path], None], path: Path) -> Path:
    """Write the file, but never over a file that the user has changed."""
    written = free_name(path)
    write(written)
    if written != path and path.is_file() and filecmp.cmp(written, path, shallow=False):
        written.unlink()
        return path
    return written


def _report(files: list[Path], settings: Settings, path: Path, remark: str) -> "Results":
    from cablerel.analysis.results import analyse_register
    from cablerel.reporting.caveats import caveats
    from cablerel.reporting.summary import forecast_answer
    from cablerel.workbooks.report import write_report

    results = analyse_register(read_register(*files, options=settings), settings, progress)
    write_report(results, caveats(results), path := free_name(path), remark)
    print(f"{remark}\n{forecast_answer(results)}\n", flush=True)
    tell(f"Wrote {path}, from {' and '.join(file.name for file in files)}.\n")
    return results
