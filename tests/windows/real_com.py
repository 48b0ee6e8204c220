"""Runs under Wine: the built VBA, on xlwings' real DLL, Windows' real objects and real COM."""

import ctypes
import struct

import pythoncom
from pyopenvba.interpreter._values import error
from win32com import client

from tests.excel.loaded_addin import LoadedAddin, Scripted

_OMITTED = -2147352572
_VARIANT = struct.Struct("H6xQ8x")  # its type, and a pointer


class RealCom(LoadedAddin):
    """Only Excel is a stand-in. `server` is the last one that the DLL has handed out."""

    def __init__(self, addin):
        super().__init__(addin)
        self.dll = self.server = self.workbook = None
        self.commands = []

    def create_object(self, name):
        if name == "Windows":  # the VBA's Declare statements, which pyopenvba cannot follow
            return Scripted(LoadLibrary=self._load, Activate=self._activate)
        real = client.Dispatch(name)
        return Scripted(
            # Wine leaves the closing NUL on it.
            ExpandEnvironmentStrings=lambda text: real.ExpandEnvironmentStrings(text).rstrip("\0"),
            FileExists=lambda path: real.FileExists(path),
            OpenTextFile=lambda *given: _stream(real.OpenTextFile(*given)),
        )

    def call(self, module, name, arguments, *workbook):
        given = [module, name, _variant([_argument(each) for each in arguments])]
        given += [self.workbook for _ in workbook]
        member = self.server.GetIDsOfNames("CallUDF")
        return self.server.Invoke(member, 0, pythoncom.DISPATCH_METHOD, True, *given)

    def _load(self, path):
        load = ctypes.WinDLL("kernel32").LoadLibraryA
        load.restype = ctypes.c_void_p
        if handle := load(path.encode("mbcs")):  # VBA passes text in the system's code page
            self.dll = ctypes.WinDLL(path, handle=handle)
        return int(bool(handle))

    def _activate(self, command):
        self.commands.append(command)
        result = ctypes.create_string_buffer(_VARIANT.size)
        failed = self.dll.XLPyDLLActivateAuto(result, command.encode("mbcs"), 1)
        _, pointer = _VARIANT.unpack(result)
        if failed:
            raise error(1000, ctypes.wstring_at(pointer))
        self.server = pythoncom.ObjectFromAddress(pointer, pythoncom.IID_IDispatch)
        ctypes.windll.oleaut32.VariantClear(result)
        return Scripted(CallUDF=self._call_from_vba)

    def _call_from_vba(self, *given):
        try:
            return self.call(*given)
        except pythoncom.com_error as failure:
            raise error(1000, str(failure)) from failure


def _stream(real):
    return Scripted(ReadLine=lambda: real.ReadLine(), Close=lambda: real.Close())


def _variant(items):
    return client.VARIANT(pythoncom.VT_ARRAY | pythoncom.VT_VARIANT, items)


def _argument(value):
    """As VBA sends it: an array inside the array, or COM's mark for one that is omitted.

    pywin32 can send no other error value, so those go as the integers that it makes of them.
    """
    if isinstance(value, tuple | list):
        return _variant(value)
    return client.VARIANT(pythoncom.VT_ERROR, value) if value == _OMITTED else value
