"""Any failure as a sentence: a planner in Excel is never shown a traceback."""

import traceback
from contextlib import suppress

from cablerel.basics.errors import CablerelError
from cablerel.excel.computer import this_computer


def plain_reason(error: Exception) -> str:
    """The reason for a refusal. The details of anything else go to a file that the text names."""
    if isinstance(error, CablerelError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for this. Close other programs, or use less data."
    reason = f"cablerel could not finish: {_excel_says(error) or type(error).__name__}."
    log = this_computer().own_folder / "last-error.txt"
    with suppress(OSError):
        log.write_text("".join(traceback.format_exception(error)), encoding="utf-8")
        return f"{reason} If this happens again, report it with the file {log}."
    return reason


def _excel_says(error: Exception) -> str:
    """Excel's own words, which pywin32 and appscript each keep in an attribute."""
    details = getattr(error, "excepinfo", None)
    words = details[2] if details else getattr(error, "errormessage", None)
    return f'Excel says "{words.strip()}"' if words else ""
