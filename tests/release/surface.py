"""The public surface as lines of text. To record an addition: python -m tests.release.surface"""

import argparse
import dataclasses
import inspect
import re
import sys
import typing
from pathlib import Path

import pandas as pd

import cablerel
from cablerel.cli import parser
from cablerel.demo.network import synthetic_network
from cablerel.formulas.catalogue import FORMULAS
from cablerel.reading import Register
from cablerel.settings import Settings
from cablerel.settings.stored import settings_rows
from cablerel.workbooks.templates import TEMPLATES
from tests.formulas.examples import example_call
from tests.registers import register

RECORD = Path(__file__).with_name("surface.txt")
_OPTIONAL = re.compile(r"(, (\*|\w+=[^,]+))+\)")
_BY_REASON = ("set_aside", "flagged")  # their keys are wording


def surface():
    return [*_python(), *_formulas(), *_commands(parser()), *_analysis(), *_stored()]


def _call(function):
    """The arguments and their defaults, without annotations."""
    signature = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    return str(inspect.Signature([p for p in bare if p.name != "self"]))


def _python():
    pending = [getattr(cablerel, name) for name in sorted(cablerel.__all__)]
    seen = {Register}  # only to be passed on
    for thing in pending:
        if thing in seen:
            continue
        seen.add(thing)
        name = thing.__name__
        if inspect.isfunction(thing):
            yield f"python {name}{_call(thing)}"
            pending += _returned(thing)
        elif issubclass(thing, Exception):
            yield f"python {name}({thing.__base__.__name__})"
        else:
            if name in cablerel.__all__ and name != "Analysis":
                yield f"python {name}{_call(thing)}"
            yield from _members(thing, pending)


def _members(kind, pending):
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    hints = typing.get_type_hints(kind)
    for name in sorted({*dir(kind), *(field.name for field in fields)}):
        member = inspect.getattr_static(kind, name, None)
        if not name.startswith("_"):
            is_method = inspect.isfunction(member)
            yield f"python {kind.__name__}.{name}{_call(member) if is_method else ''}"
            pending += _returned(member) if is_method else _classes(hints.get(name))


def _returned(function):
    return _classes(typing.get_type_hints(function).get("return"))


def _classes(hint):
    if typing.get_args(hint):
        return [kind for part in typing.get_args(hint) for kind in _classes(part)]
    return [hint] if inspect.isclass(hint) and hint.__module__.startswith("cablerel") else []


def _formulas():
    for name, formula in sorted(FORMULAS.items()):
        yield f"formula {name}{_call(formula.function)}"
        result = formula.function(*example_call(formula))
        if not isinstance(result, list):
            yield f"result {name}: one value"
            continue
        top, left = _words(result[0]), _words(row[0] for row in result)
        yield f"result {name}: {len(result)} by {len(result[0])}; across {top}; down {left}"


def _words(cells):
    return ", ".join(cell for cell in cells if isinstance(cell, str) and cell) or "-"


def _commands(command):
    for action in command._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, part in action.choices.items():
                yield f"command {command.prog} {name}"
                yield from _commands(part)
        elif action.dest != "help":
            many = " ..." * isinstance(action, argparse._AppendAction)
            given = " ".join(action.option_strings) or f"{action.metavar} {action.nargs}"
            yield f"command {command.prog} {given}{many}"


def _analysis():
    assets, faults = synthetic_network(1, 1_500)
    assets.loc[:40, "installed"] = None
    faults = faults.assign(customers_off=100, minutes_off=60)
    analysis = cablerel.analyse(register(assets, faults), budget=1e6, customers_served=50_000)
    for name in sorted(name for name in dir(analysis) if not name.startswith("_")):
        if isinstance(table := getattr(analysis, name), pd.DataFrame):
            yield f"columns {name}: {', '.join(table.columns)}"
    yield from (f"json {key}" for key in dict.fromkeys(_keys(analysis.to_dict(), "")))


def _keys(value, path):
    if isinstance(value, list):
        for each in value:
            yield from _keys(each, f"{path}[]")
    elif isinstance(value, dict) and not path.endswith(_BY_REASON):
        for key, each in value.items():
            yield f"{path}.{key}"
            yield from _keys(each, f"{path}.{key}")


def _stored():
    yield from (f"keyword {field.name}" for field in dataclasses.fields(Settings))
    yield from (f"setting {row[0]}" for row in settings_rows(Settings())[1:])
    yield from (f"template {name}" for name in TEMPLATES)


def lost(recorded, now):
    """The recorded lines that no longer hold. A call may gain optional arguments at its end, and a
    table columns at its end."""

    def still_holds(line):
        start = line.removesuffix(")")
        gained = [each[len(start) :] for each in now if each.startswith(start)]
        if line.startswith("columns "):
            return any(each.startswith(", ") for each in gained)
        return line.endswith(")") and any(map(_OPTIONAL.fullmatch, gained))

    return sorted(line for line in set(recorded) - set(now) if not still_holds(line))


if __name__ == "__main__":
    lines = surface()
    if broken := lost(RECORD.read_text(encoding="utf-8").splitlines(), lines):
        sys.exit("Users rely on these:\n" + "\n".join(broken))
    RECORD.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
