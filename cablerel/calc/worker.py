"""The process that Calc starts. It answers each line of JSON on its input with a line of JSON."""

import faulthandler
import json
import os
import queue
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO

from cablerel.basics.errors import CablerelError, NoEstimateError
from cablerel.basics.output import free_name
from cablerel.basics.spelling import fold
from cablerel.formulas.catalogue import FORMULAS
from cablerel.formulas.cells import as_rows, cell_number

_GRACE_SECONDS = 5


def _formula(name: str, *arguments: Any) -> list[list[float | str]]:
    if name not in FORMULAS:
        raise CablerelError(f"cablerel has no {name}. Run: cablerel addin install --calc")
    result = FORMULAS[name].function(*arguments)
    return [[_for_calc(cell) for cell in row] for row in as_rows(result)]


def _for_calc(cell: Any) -> float | str:
    """Calc holds truth values and dates as numbers."""
    if cell is None or isinstance(cell, str):
        return cell or ""
    return float(cell) if isinstance(cell, bool) else cell_number(cell)


def _template(name: str, path: str) -> None:
    from cablerel.workbooks.templates import write_template

    write_template(name, Path(path))


def _register(action: str, copy: str, source: str) -> tuple[str | None, str]:
    from cablerel.reading import read_sheets
    from cablerel.workbooks.open_workbook import analyse_sheets, check_sheets

    run, label = (analyse_sheets, "report") if action == "analyse" else (check_sheets, "check")
    original = Path(source)
    report = free_name(original.with_name(f"{original.stem} {label}.xlsx"))
    message = run(read_sheets(Path(copy)), report, original.name, lambda step: _send(progress=step))
    return str(report) if report.exists() else None, message


def _settings(
    copy: str, source: str, blank: str
) -> tuple[list[list[str]], dict[str, Any], list[str]]:
    """Write an empty Settings sheet to `blank`. Gives the rows that the workbook's own lacks, the
    values to offer in each row, and the rows that settle a doubt."""
    from cablerel.reading import read_sheets, sheet_headers
    from cablerel.settings import Settings
    from cablerel.settings.stored import SHEET_NAME, settings_rows
    from cablerel.workbooks.open_workbook import open_choices
    from cablerel.workbooks.settings_sheet import choices_by_row, missing_rows, write_empty_settings

    write_empty_settings(Path(blank))
    sheets, usual = read_sheets(Path(copy)), settings_rows(Settings())
    choices = open_choices(sheets, Path(source).parent)
    own = sheets.pop(next((n for n in sheets if fold(n) == fold(SHEET_NAME)), ""), usual)
    if not any("format_version" in row for row in own):
        raise CablerelError(
            "The sheet Settings is not one of cablerel's. Rename it, and try again."
        )
    headers = dict.fromkeys(header for each in sheet_headers(sheets).values() for header in each)
    offered = {usual[at][0]: each for at, each in choices_by_row(usual, [*headers, "none"]).items()}
    offered |= {
        label: values
        for label, values in choices.items()
        if label.startswith("column") or label not in offered
    }
    more = [[cell or "" for cell in row] for row in missing_rows(own, choices)]
    return more, offered, list(choices)


_TASKS: dict[str, Callable[..., Any]] = {
    "formula": _formula,
    "template": _template,
    "register": _register,
    "settings": _settings,
}


def _send(**reply: Any) -> None:
    print(json.dumps(reply), file=sys.__stdout__, flush=True)


def _listen(pipe: BinaryIO, requests: queue.Queue[bytes]) -> None:
    for line in pipe:
        requests.put(line)
    os._exit(0)  # Calc has gone, however it ended, and nobody waits for the answer


def main() -> None:
    sys.stdout = sys.stderr  # a library's stray print must not enter the pipe
    # On Windows, loading a library can stall while a thread waits on the standard input itself.
    pipe = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    requests: queue.Queue[bytes] = queue.Queue()
    threading.Thread(target=_listen, args=(pipe, requests), daemon=True).start()
    while request := json.loads(requests.get()):
        # Ends even a calculation that lets no other thread run, should Calc not be there to.
        faulthandler.dump_traceback_later(request["seconds"] + _GRACE_SECONDS, exit=True)
        try:
            _send(result=_TASKS[request["task"]](*request["arguments"]))
        except CablerelError as error:
            shown = "#NUM!" if isinstance(error, NoEstimateError) else "#VALUE!"
            _send(error=str(error), shown=shown)
        except Exception as error:
            _send(error=f"A fault in cablerel, not in your data: {error!r}", shown="#VALUE!")
        faulthandler.cancel_dump_traceback_later()


if __name__ == "__main__":
    main()
