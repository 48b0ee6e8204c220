"""COM without Windows: stand-ins for pywin32, under which xlwings' own Windows code runs."""

import ctypes
import datetime as dt
import functools
import importlib
import sys
from decimal import Decimal
from unittest.mock import MagicMock, patch

from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import (
    EMPTY,
    MISSING,
    NOTHING,
    VBAArray,
    VBADate,
    VBAErrorValue,
    VBAInt,
    VBAObject,
)

from cablerel.excel.xlwings_loader import load_xlwings

_PYWIN32 = (
    "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone "
    "win32com win32com.client win32com.server win32com.server.dispatcher win32com.server.policy "
    "win32com.server.util"
).split()
_ERROR_BASE, _OMITTED = -2146828288, -2147352572


class ComError(Exception):
    def __init__(self, description):
        super().__init__(description)
        self.excepinfo = (0, "Microsoft Excel", description, None, 0, _ERROR_BASE + 1004)


class Dispatch:
    """An object of the stand-in Excel, as pywin32 shows one to Python."""

    def __init__(self, target):
        vars(self)["target"] = target

    def __getattr__(self, name):
        spec = self.target.vba_member(name)
        if spec is None:
            raise AttributeError(f"{self.target.vba_type_name}.{name}")
        if spec.kind == "method" or name in ("Range", "Item"):
            return functools.partial(self._invoke, name)
        return self._invoke(name)

    def __setattr__(self, name, value):
        try:
            self.target.vba_set(name, to_vba(value))
        except VBARuntimeError as error:
            raise ComError(str(error)) from error

    def __call__(self, *arguments):
        return self._invoke("Item", *arguments)

    def __iter__(self):
        return map(from_vba, self.target.vba_iterate())

    def _invoke(self, member, /, *arguments, **named):
        given = [MISSING if each is None else to_vba(each) for each in arguments]
        while given and given[-1] is MISSING:
            given.pop()
        named = {key: to_vba(each) for key, each in named.items() if each is not None}
        try:
            return from_vba(self.target.vba_get(member, given, named))
        except VBARuntimeError as error:
            raise ComError(str(error)) from error


def from_vba(value):
    """A Variant as pywin32 hands it to Python."""
    if value is EMPTY or value is NOTHING:
        return None
    if value is MISSING:
        return _OMITTED
    if isinstance(value, VBAErrorValue):
        return _ERROR_BASE + value.number
    if isinstance(value, VBADate):
        return value.to_datetime().replace(tzinfo=dt.UTC)
    if isinstance(value, VBAArray):
        items = tuple(map(from_vba, value.items))
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        return items if value.dimensions == 1 else tuple(items[r::height] for r in range(height))
    if isinstance(value, VBAObject):
        return Dispatch(value)
    if isinstance(value, Decimal):
        return Decimal(str(value))
    return int(value) if isinstance(value, VBAInt) else value


def to_vba(value):
    """A Python value as pywin32 hands it to VBA. It fails for what COM could not carry."""
    if isinstance(value, Dispatch):
        return value.target
    if isinstance(value, list | tuple):
        if value and isinstance(value[0], list | tuple):
            items = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
            return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
        return VBAArray([(0, len(value) - 1)], items=list(map(to_vba, value)))
    if isinstance(value, dt.datetime):
        return VBADate.from_datetime(value.replace(tzinfo=None))
    if type(value) is int:
        return VBAInt(value, "Long")
    assert value is None or type(value) in (bool, float, str, Decimal), repr(value)
    return EMPTY if value is None else value


@functools.cache
def windows_xlwings():
    """xlwings, set up as its __init__ sets it up on Windows."""
    import xlwings

    modules = {name: MagicMock(__file__=name) for name in _PYWIN32}
    for name, module in modules.items():
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(modules[parent], child, module)
    modules["pywintypes"].configure_mock(TimeType=dt.datetime, com_error=ComError)
    modules["win32timezone"].TimeZoneInfo.utc.return_value = dt.UTC
    modules["win32com.client"].Dispatch = lambda target: target
    modules["win32com.server.util"].unwrap.side_effect = ValueError
    sys.modules.update(modules)
    stubs = {name: MagicMock() for name in ("oledll", "windll", "PyDLL")}
    try:
        with patch.multiple(ctypes, create=True, **stubs):
            from xlwings import _xlwindows, com_server, udfs
    finally:
        for name in modules:
            del sys.modules[name]
    com_server.loop.close()
    load_xlwings()
    xlwings.engines.add(xlwings.Engine(impl=_xlwindows.engine))
    xlwings.engines.active = xlwings.engines["excel"]
    xlwings.func, xlwings.arg = udfs.xlfunc, udfs.xlarg
    for name in ("cablerel.excel.udfs", "cablerel.excel.macros"):  # with the real decorators
        importlib.reload(importlib.import_module(name))
    return xlwings
