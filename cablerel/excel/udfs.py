"""Every formula as Excel calls it over COM, from addin/excel/CablerelCalls.bas."""

import datetime as dt
import inspect
import sys
from collections.abc import Callable, Sequence
from typing import Any

from cablerel.basics.errors import NoEstimateError
from cablerel.excel.failures import plain_reason
from cablerel.excel.values import as_grid, plain_rows, shown_text
from cablerel.formulas.catalogue import FORMULAS, Formula
from cablerel.formulas.cells import Rows, as_rows, to_cell

_OMITTED = -2147352572  # COM's value for an argument that was left out
_REFUSAL = "\x01"  # pywin32 cannot return an error value, so the VBA makes one from this text
_VALUE_ERROR, _NUM_ERROR = 2015, 2036


def call(name: str, arguments: Sequence[Any]) -> Any:
    """One value, one flat row or rows; or a refusal."""
    try:
        result = FORMULAS[name].function(*map(_from_excel, arguments))
        rows = [[c if type(c) is float else _for_excel(c) for c in row] for row in as_rows(result)]
    except Exception as error:
        value = _NUM_ERROR if isinstance(error, NoEstimateError) else _VALUE_ERROR
        return f"{_REFUSAL}{value}{plain_reason(error)}"
    if len(rows) > 1:
        return rows
    return rows[0] if len(rows[0]) > 1 else rows[0][0]


def _from_excel(argument: Any) -> Rows | None:
    if type(argument) is int and argument == _OMITTED:
        return None
    return plain_rows([None if c == "" else c for c in row] for row in as_grid(argument))


def _for_excel(value: Any) -> Any:
    cell = to_cell(value)
    if isinstance(cell, str):
        return shown_text(cell)
    if isinstance(cell, dt.date):  # pywin32 would shift a time of any other zone
        time = cell.time() if isinstance(cell, dt.datetime) else dt.time()
        return dt.datetime.combine(cell, time, dt.UTC)
    return cell if isinstance(cell, bool) else float(cell or 0)  # 32-bit Excel has no large integer


def _for_xlwings(formula: Formula, xlwings: Any) -> Callable[..., Any]:
    def udf(*arguments):  # type: ignore[no-untyped-def]  # xlwings takes hints for converters
        return call(formula.name, [_OMITTED if each is None else each for each in arguments])

    udf.__name__ = formula.name
    udf.__signature__ = inspect.signature(formula.function)  # type: ignore[attr-defined]
    xlwings.func(udf)
    for argument in formula.arguments:
        xlwings.arg(argument.name, ndim=2, err_to_str=True)(udf)
    return udf


if "xlwings" in sys.modules:  # its own server looks for a function under each formula's name
    globals().update({n: _for_xlwings(f, sys.modules["xlwings"]) for n, f in FORMULAS.items()})
