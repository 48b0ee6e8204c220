"""cablerel template: list the templates, or write one."""

import argparse
from pathlib import Path
from typing import Any

from cablerel.basics.output import free_name
from cablerel.cli.terminal import tell
from cablerel.workbooks.templates import TEMPLATES, write_template


def add_commands(subparsers: Any) -> None:
    summary = "list the template workbooks, or write one"
    parser = subparsers.add_parser("template", help=summary, description=summary)
    parser.add_argument("name", nargs="?", metavar="NAME", help=", ".join(TEMPLATES))
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="where to write it (default: NAME.xlsx)"
    )
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    if arguments.name is None:
        for name, template in TEMPLATES.items():
            print(f"{name:22}{template.question}")
        tell("Write one with: cablerel template NAME")
        return 0
    name = arguments.name.lower().removesuffix(".xlsx")
    path = arguments.output or free_name(Path(f"{name}.xlsx"))
    write_template(name, path)
    tell(f"Wrote {path}")
    return 0
