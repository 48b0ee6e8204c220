"""The Python process behind Excel for Windows: the COM server that xlwings' DLL starts.

xlwings has a server of its own, but it loads pandas and much else, which would more than double
the wait for a first formula. So xlwings is loaded only at the first click on a button.
"""

import os
import sys
from typing import Any

from cablerel.excel import SERVER_READY, udfs
from cablerel.excel.xlwings_loader import load_xlwings


class Server:
    """What the add-in's VBA talks to. Add-ins that are already installed rely on this call."""

    _public_methods_ = ["CallUDF"]

    def CallUDF(self, module: str, name: str, arguments: Any, workbook: Any = None) -> Any:
        if module == udfs.__name__:
            return udfs.call(name, arguments)
        return load_xlwings().com_server.XLPython().CallUDF(module, name, arguments, workbook)


def serve(class_id: str) -> None:
    """Answer under the id that the DLL has chosen, until Excel lets go."""
    import pythoncom  # type: ignore[import-untyped]
    import pywintypes  # type: ignore[import-untyped]
    import win32api  # type: ignore[import-untyped]
    from win32com.server import policy, util  # type: ignore[import-untyped]

    # pywin32's factory calls this, which would otherwise look for the class in the registry.
    policy.CreateInstance = lambda _, interface: util.wrap(Server(), interface)
    known_as = pywintypes.IID(class_id)
    factory = pythoncom.MakePyFactory(known_as)
    pythoncom.EnableQuitMessage(win32api.GetCurrentThreadId())
    ticket = pythoncom.CoRegisterClassObject(
        known_as, factory, pythoncom.CLSCTX_LOCAL_SERVER, pythoncom.REGCLS_MULTIPLEUSE
    )
    print(SERVER_READY, flush=True)
    pythoncom.PumpMessages()
    pythoncom.CoRevokeClassObject(ticket)


if __name__ == "__main__":
    os.chdir(sys.prefix)  # Windows cannot rename or delete the folder that a process stands in
    serve(sys.argv[1])
