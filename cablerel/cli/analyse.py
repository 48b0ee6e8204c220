"""The command `analyse`."""

import argparse
import json
from pathlib import Path
from typing import Any

from cablerel.basics.csv_output import write_csv
from cablerel.basics.errors import CablerelError
from cablerel.basics.output import free_name
from cablerel.cli.options import read_inputs, register_parser
from cablerel.cli.terminal import progress, tell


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
    parser.add_argument(
        "--ranking", type=Path, metavar="FILE.csv", help="List every asset, the worst first."
    )
    parser.add_argument(
        "--plan", type=Path, metavar="FILE.csv", help="List every section that the plan replaces."
    )
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    from cablerel.analysis.results import analyse_register
    from cablerel.reporting.caveats import caveats
    from cablerel.reporting.json_form import json_form
    from cablerel.reporting.quality import record_sentence
    from cablerel.reporting.summary import answers
    from cablerel.workbooks.report import write_report

    report = arguments.output or (None if arguments.json else free_name(Path("report.xlsx")))
    register, settings = read_inputs(
        arguments, (report, ".xlsx"), (arguments.ranking, ".csv"), (arguments.plan, ".csv")
    )
    if arguments.ranking and register.assets is None:
        raise CablerelError("--ranking needs an asset register. Give it before the faults.")
    if arguments.plan and settings.budget is None:
        raise CablerelError("--plan needs a yearly budget. Add --budget AMOUNT.")
    results = analyse_register(register, settings, progress)
    warnings = caveats(results)
    if report:
        progress("Writing the report")
        write_report(results, warnings, report)
    if (ages := results.ages) and arguments.ranking:
        progress("Writing the ranking")
        write_csv(ages.ranking.whole(), arguments.ranking)
    if ages and ages.plan and arguments.plan:
        write_csv(ages.plan.sections, arguments.plan)
    if arguments.json:
        print(json.dumps(json_form(results, warnings), indent=2), flush=True)
    else:
        print(
            record_sentence(results),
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
    for path in filter(None, (report, arguments.ranking, arguments.plan)):
        tell(f"Wrote {path}")
    return 0
