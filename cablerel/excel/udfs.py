"""Every formula as an xlwings UDF. The VBA in addin/excel/CablerelCalls.bas calls these."""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings as xw

from cablerel.basics.errors import NoEstimateError
from cablerel.excel import LONGEST_TEXT
from cablerel.excel.failures import plain_reason
from cablerel.excel.values import plain_rows
from cablerel.formulas.catalogue import FORMULAS, Formula
from cablerel.formulas.cells import as_rows

_REFUSAL = "\x01"  # xlwings cannot return an error value, so the VBA makes one from this text
_VALUE_ERROR, _NUM_ERROR = 2015, 2036


def _udf(formula: Formula) -> Callable[..., Any]:
    def udf(*arguments):  # type: ignore[no-untyped-def]  # xlwings takes hints for converters
        try:
            result = formula.function(*(a and plain_rows(a) for a in arguments))
        except Exception as error:
            value = _NUM_ERROR if isinstance(error, NoEstimateError) else _VALUE_ERROR
            return f"{_REFUSAL}{value}{plain_reason(error)}"
        return [list(map(_for_excel, row)) for row in as_rows(result)]

    udf.__name__ = formula.name
    udf.__signature__ = inspect.signature(formula.function)  # type: ignore[attr-defined]
    xw.func(udf)
    for argument in formula.arguments:
        xw.arg(argument.name, ndim=2, err_to_str=True)(udf)
    return udf


def _for_excel(cell: Any) -> Any:
    if type(cell) is int:  # 32-bit Excel cannot take a large one
        return float(cell)
    too_long = isinstance(cell, str) and len(cell) > LONGEST_TEXT
    return cell[: LONGEST_TEXT - 3] + "..." if too_long else cell


globals().update({name: _udf(formula) for name, formula in FORMULAS.items()})
