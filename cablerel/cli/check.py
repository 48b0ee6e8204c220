"""The command `check`."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cablerel.basics.csv_output import write_csv
from cablerel.cli.options import read_inputs, register_parser
from cablerel.cli.terminal import progress, tell
from cablerel.register.ledger import Ledger, problem_table

_ROWS_NAMED = 10


def add_commands(subparsers: Any) -> None:
    parser = register_parser(subparsers, "check", "what is wrong with a register")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="As .xlsx, a copy of the register with the doubtful cells marked and explained. "
        "As .csv, a list of every problem.",
    )
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    from cablerel.register.checked import check_register
    from cablerel.reporting.quality import account, taken_for
    from cablerel.reporting.register_caveats import register_caveats
    from cablerel.reporting.wording import span
    from cablerel.workbooks.marked_copy import write_marked_copy

    output = arguments.output
    as_list = output is not None and output.suffix.lower() == ".csv"
    register, settings = read_inputs(arguments, (output, ".csv" if as_list else ".xlsx"))
    progress("Checking the register")
    checked = check_register(register, settings)
    for ledger in checked.ledgers:
        print(taken_for(ledger), account(ledger), *_problem_lines(ledger), "", sep="\n")
    print(
        f"The window is {span(checked.window)}.",
        *register.notes,
        *(f"Take care: {said}" for said in (*checked.notes, *register_caveats(checked))),
        sep="\n",
        flush=True,
    )
    if output:
        progress("Writing the problems")
        problems = problem_table(checked.ledgers)
        if as_list:
            write_csv(problems, output)
        else:
            write_marked_copy(register, problems, output)
        tell(f"Wrote {output}")
    return 0


def _problem_lines(ledger: Ledger) -> Iterator[str]:
    for entry in ledger.entries:
        rows = entry.indices
        named = ", ".join(map(ledger.table.row_name, rows[:_ROWS_NAMED]))
        more = f" and {len(rows) - _ROWS_NAMED:,} more" if len(rows) > _ROWS_NAMED else ""
        column = f", column {entry.header}" if entry.header else ""
        yield f"  {len(rows):,} {entry.action}: {entry.reason}{column}. {entry.advice}"
        yield f"      row{'s' * (len(rows) > 1)} {named}{more}"
    skipped, name = ledger.table.skipped, ledger.table.layout.sheet.row_name
    yield from (f"  skipped row {name(row)}: {reason}" for row, reason in skipped[:_ROWS_NAMED])
    if len(skipped) > _ROWS_NAMED:
        yield f"  and {len(skipped) - _ROWS_NAMED:,} more rows skipped"
