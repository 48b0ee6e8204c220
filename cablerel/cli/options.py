"""What `analyse` and `check` share: the register's files, the settings as flags, and outputs."""

import argparse
import os
from pathlib import Path
from typing import Any

from cablerel.basics.errors import CablerelError
from cablerel.basics.output import check_destination
from cablerel.cli.terminal import progress
from cablerel.reading import FIELDS, Register
from cablerel.settings import SETTINGS, Settings
from cablerel.settings.register_files import read_with_settings


def register_parser(subparsers: Any, name: str, summary: str) -> argparse.ArgumentParser:
    # An abbreviation that works today would break when a flag is added.
    parser: argparse.ArgumentParser = subparsers.add_parser(
        name,
        help=summary,
        description=summary,
        allow_abbrev=False,
        usage="%(prog)s FILE [FILE ...] [options]",
    )
    parser.add_argument(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="CSV, a workbook or a GIS file; the assets first",
    )
    group = parser.add_argument_group("settings")
    group.add_argument(
        "--settings",
        type=Path,
        metavar="FILE.xlsx",
        help="A workbook with a Settings sheet, such as an earlier report. Default: the register, "
        "if it has that sheet. Flags overrule it.",
    )
    group.add_argument(
        "--column",
        action="append",
        metavar="FIELD=HEADER",
        help=f"The column that holds a field: one of {', '.join(FIELDS)}. May be repeated.",
    )
    for setting in SETTINGS:
        group.add_argument(
            "--" + setting.label.replace("_", "-"),
            dest=setting.attribute,
            action="append" if setting.many else "store",
            metavar="|".join(setting.choices) or setting.value_name,
            help=setting.meaning.replace("%", "%%") + " May be repeated." * setting.many,
        )
    return parser


def read_inputs(
    arguments: argparse.Namespace, *outputs: tuple[Path | None, str]
) -> tuple[Register, Settings]:
    """Each output, given with the ending that it needs, is checked before any long work."""
    inputs = [*arguments.files, *filter(None, [arguments.settings])]
    wanted = [(path, ending) for path, ending in outputs if path]
    for path, ending in wanted:
        check_destination(path, inputs)
        if path.suffix.lower() != ending:
            raise CablerelError(f"{path} will be a {ending} file. End its name with {ending}.")
    if len({os.path.abspath(path).casefold() for path, _ in wanted}) < len(wanted):
        raise CablerelError("Two outputs have the same name. Give each its own.")
    progress("Reading the register")
    return read_with_settings(arguments.files, _flags(arguments), arguments.settings)


def _flags(arguments: argparse.Namespace) -> dict[str, Any]:
    columns = {}
    for pair in arguments.column or ():
        field, _, header = pair.partition("=")
        if not header.strip():
            raise CablerelError(
                f"--column: '{pair}' is not understood. Write FIELD=HEADER, as in asset_id=NO."
            )
        columns[field.strip().lower()] = header
    flags = {each.attribute: getattr(arguments, each.attribute) for each in SETTINGS}
    return {name: value for name, value in flags.items() if value is not None} | {
        "columns": columns
    }
