"""xlwings, without what it does to Excel when Python ends."""

import atexit
import sys
from typing import Any


def load_xlwings() -> Any:
    """On Windows its exit hook would end every Excel that shows no workbook, and on a Mac run any
    macro named CleanUp in any open workbook."""
    import xlwings

    for system in ("xlwings._xlwindows", "xlwings._xlmac"):
        if system in sys.modules:
            atexit.unregister(sys.modules[system].cleanup)
    return xlwings
