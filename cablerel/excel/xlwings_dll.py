"""Whether xlwings' DLL, through which Excel starts Python, lies where the add-in looks for it."""

import sysconfig
from importlib.metadata import version

from cablerel.basics.diagnosis import Check
from cablerel.excel.computer import Computer

_NAME = "xlwings' DLL"
_WITHOUT_DLL = ("win32", "win-arm64")  # of xlwings' wheels, only win_amd64 brings it


def dll_check(computer: Computer) -> Check:
    """Excel needs the DLL of its own bitness, beside Python or one folder up."""
    folders = computer.python.parents[:2]
    present = sorted({dll.name for folder in folders for dll in folder.glob("xlwings*.dll")})
    needed = [f"xlwings{bits}-{version('xlwings')}.dll" for bits in (32, 64)]
    missing = [name for name in needed if name not in present]
    if not missing:
        return Check(_NAME, True, " and ".join(needed))
    if (platform := sysconfig.get_platform()) in _WITHOUT_DLL:
        cure = "Run cablerel-setup.exe, or install cablerel in a Python for 64-bit Intel and AMD."
        return Check(_NAME, False, f"xlwings has no DLL for a Python for {platform}", cure)
    detail = f"{missing[-1]} is not in {folders[0]} or the folder above"
    cure = (
        f"{computer.repair('xlwings==' + version('xlwings'))}\n"
        "If that does not help, install cablerel in an environment of its own, not with --user."
    )
    return Check(_NAME, False, f"{detail}; found: {', '.join(present) or 'none'}", cure)
