"""The command `analyse`."""

import argparse
import json
import os
from pathlib import Path
from typing import Any

from cablerel.basics.errors import CablerelError
from cablerel.basics.output import free_name
from cablerel.cli.options import read_inputs, register_parser
from cablerel.cli.terminal import progress, tell

_LISTS = {
    "ranking": "List every asset, the worst first.",
    "plan": "List every section that the plan replaces.",
    "placing": "List every fault, with the way that it was placed.",
}


def add_commands(subparsers: Any) -> None:
    parser = register_parser(subparsers, "analyse", "rates, laws, forecast and plan for a register")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE.xlsx",
        help="The report. Default: a new report.xlsx in this folder, or none with --json.",
    )
    parser.add_argument("--json", action="store_true", help="Print the results as JSON.")
    for name, meaning in _LISTS.items():
        formats = " FILE.gpkg or FILE.geojson gives a layer for a GIS."
        parser.add_argument(f"--{name}", type=Path, metavar="FILE.csv", help=meaning + formats)
    parser.add_argument(
        "--map", type=Path, metavar="FILE.html", help="A map that opens in a browser, offline."
    )
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    from cablerel.analysis.results import analyse_register
    from cablerel.reporting.caveats import caveats
    from cablerel.reporting.json_form import json_form
    from cablerel.reporting.placement import placement_sentence
    from cablerel.reporting.quality import record_sentence
    from cablerel.reporting.summary import answers
    from cablerel.workbooks.gis_layers import check_list, list_ending, need_geometry, write_list
    from cablerel.workbooks.map import write_map
    from cablerel.workbooks.report import write_report

    report = arguments.output or (None if arguments.json else free_name(Path("report.xlsx")))
    lists = {name: path for name in _LISTS if (path := getattr(arguments, name))}
    if arguments.gis_file:  # the report stores it, and may lie in another folder
        arguments.gis_file = os.path.abspath(arguments.gis_file)
    endings = ((path, list_ending(path)) for path in lists.values())
    register, settings = read_inputs(
        arguments, (report, ".xlsx"), *endings, (arguments.map, ".html")
    )
    for name, path in lists.items():
        if name == "plan" and not settings.wants_plan:
            raise CablerelError("--plan needs a yearly budget. Add --budget AMOUNT.")
        if register.assets is None:
            raise CablerelError(f"--{name} needs an asset register. Give it before the faults.")
        check_list(register, path)
    if arguments.map:
        need_geometry(register, arguments.map)
    results = analyse_register(register, settings, progress)
    warnings = caveats(results)
    if report:
        progress("Writing the report")
        write_report(results, warnings, report)
    for name, path in lists.items():
        progress(f"Writing the {name}")
        write_list(results, name, path)
    if arguments.map:
        progress("Writing the map")
        write_map(results, arguments.map)
    if arguments.json:
        print(json.dumps(json_form(results, warnings), indent=2), flush=True)
    else:
        print(
            f"{record_sentence(results)} {placement_sentence(results.checked)}".strip(),
            *answers(results).values(),
            "",
            sep="\n\n",
            end="",
            flush=True,
        )
    for note in register.notes:
        tell(f"Note: {note}")
    for warning in warnings:
        tell(f"Take care: {warning}")
    for path in filter(None, (report, *lists.values(), arguments.map)):
        tell(f"Wrote {path}")
    return 0
