"""The commands `addin` and `doctor`."""

import argparse
from pathlib import Path
from typing import Any

from cablerel.basics.errors import CablerelError
from cablerel.cli.terminal import tell
from cablerel.excel import ADDIN_NAME


def add_commands(subparsers: Any) -> None:
    addin = subparsers.add_parser("addin", help="install, remove or build the add-in")
    actions = addin.add_subparsers(required=True, metavar="ACTION")
    for name, run, purpose in (
        ("install", _install, "add the formulas and the ribbon tab to Excel, for this user"),
        ("remove", _remove, "take them out again"),
    ):
        parser = actions.add_parser(name, help=purpose, description=purpose)
        parser.add_argument("--calc", action="store_true", help="LibreOffice Calc, not Excel")
        parser.set_defaults(run=run)
    build = actions.add_parser("build", help="write the Excel add-in's file without installing it")
    build.add_argument(
        "-o", "--output", type=Path, default=ADDIN_NAME, metavar="FILE", help="default: %(default)s"
    )
    build.set_defaults(run=_build)
    doctor = subparsers.add_parser("doctor", help="check each link from the spreadsheet to Python")
    doctor.set_defaults(run=_doctor)


def _install(arguments: argparse.Namespace) -> int:
    from cablerel import calc
    from cablerel.excel.computer import this_computer
    from cablerel.excel.install import install

    tell(calc.install() if arguments.calc else install(this_computer()))
    return 0


def _remove(arguments: argparse.Namespace) -> int:
    from cablerel import calc
    from cablerel.excel.computer import this_computer
    from cablerel.excel.install import remove

    tell(calc.remove() if arguments.calc else remove(this_computer()))
    return 0


def _build(arguments: argparse.Namespace) -> int:
    from cablerel.basics.output import whole_file
    from cablerel.excel.build import build_addin

    if arguments.output.suffix.lower() != ".xlam":
        raise CablerelError(f"{arguments.output} is not an add-in's name. End it with .xlam.")
    with whole_file(arguments.output) as draft:
        draft.write_bytes(build_addin())
    tell(f"Wrote {arguments.output}.")
    return 0


def _doctor(arguments: argparse.Namespace) -> int:
    from cablerel import calc
    from cablerel.excel import doctor
    from cablerel.excel.computer import this_computer

    computer = this_computer()
    checks = [*doctor.checks(computer), *calc.checks()]
    print(*checks, sep="\n")
    if doctor.has_excel(computer):
        print(f"\n{doctor.ADVICE}")
    return 0 if all(check.ok for check in checks) else 1
