"""What install and doctor must ask Windows itself."""

import ctypes
import importlib
import os
import sys
from pathlib import Path
from typing import Any

from cablerel.basics.errors import CablerelError

ANSI = "mbcs"  # the code page of the system's language


def ansi_path(python: Path) -> str:
    """A name for the interpreter that xlwings' DLL can pass on: it knows no Unicode."""
    for name in (str(python), short_path(python)):
        if name.encode(ANSI, "replace").decode(ANSI) == name:
            return name
    raise CablerelError(
        f"Excel cannot start {python}, since its path has letters from outside this PC's "
        "language. Install cablerel in a folder with a plain name, such as C:\\cablerel."
    )


def short_path(path: Path) -> str:
    """The path in old 8.3 names, where the disk keeps them."""
    if sys.platform == "win32":
        buffer = ctypes.create_unicode_buffer(32_768)
        if ctypes.windll.kernel32.GetShortPathNameW(str(path), buffer, len(buffer)):
            return buffer.value
    return str(path)


def is_store_python() -> bool:
    """The Microsoft Store's Python writes AppData to a private copy, which Excel cannot see."""
    return "\\windowsapps\\" in sys.base_prefix.lower()


def is_blocked(path: Path) -> bool:
    """Whether the file bears the mark of a download, which makes Excel refuse its macros."""
    return os.path.exists(f"{path}:Zone.Identifier")


def registry_values(key: str, root: str = "HKEY_CURRENT_USER") -> dict[str, Any]:
    """The values under a key, by lower-case name. Empty where there is no such key."""
    winreg = importlib.import_module("winreg")
    try:
        with winreg.OpenKey(getattr(winreg, root), key) as opened:
            found = [winreg.EnumValue(opened, i) for i in range(winreg.QueryInfoKey(opened)[1])]
    except OSError:
        return {}
    return {name.lower(): value for name, value, _ in found}
