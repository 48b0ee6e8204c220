"""Analysis and checks of a workbook that is open in a spreadsheet, from its cells."""

from pathlib import Path

from cablerel.analysis.results import Progress, analyse_register, quietly
from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import fold
from cablerel.reading import Register, Sheets, register_from_sheets
from cablerel.register.checked import check_register
from cablerel.reporting.caveats import caveats
from cablerel.reporting.losses import losses
from cablerel.reporting.quality import account, record_sentence
from cablerel.reporting.register_caveats import register_caveats
from cablerel.reporting.summary import forecast_answer
from cablerel.settings import Settings
from cablerel.settings.as_rows import as_rows, in_a_spreadsheet, offers
from cablerel.settings.of_geography import beside
from cablerel.settings.stored import SHEET_NAME, settings_in
from cablerel.workbooks.map import map_beside
from cablerel.workbooks.report import write_check_report, write_report

_WHERE = (
    "Click Settings: it adds these rows if they are missing, and offers the candidates in them."
)


@in_a_spreadsheet(_WHERE)
def analyse_sheets(
    sheets: Sheets, report_path: Path, source: str = "", progress: Progress = quietly
) -> str:
    """Write the report, and give a message for the user."""
    register, settings = _read(sheets, source, Path(report_path).parent, progress)
    results = analyse_register(register, settings, progress)
    progress("Writing the report")
    write_report(results, caveats(results), Path(report_path))
    mapped = map_beside(results, Path(report_path))
    return as_rows(f"{record_sentence(results)} {forecast_answer(results)}{mapped}")


@in_a_spreadsheet(_WHERE)
def check_sheets(
    sheets: Sheets, report_path: Path, source: str = "", progress: Progress = quietly
) -> str:
    """Write the list of problems, and give a message for the user."""
    register, settings = _read(sheets, source, Path(report_path).parent, progress)
    progress("Checking the register")
    checked = check_register(register, settings)
    write_check_report(checked, Path(report_path))
    return as_rows(" ".join([*losses(checked), *map(account, checked.ledgers)]))


def open_choices(sheets: Sheets, folder: Path) -> dict[str, list[str]]:
    """For each row of Settings that would settle a question or a doubt, its candidates."""
    try:
        checked = check_register(*_read(sheets, "", folder, quietly))
        return offers("\n".join([*checked.notes, *register_caveats(checked)]))
    except CablerelError as error:
        return offers(str(error))


def _read(
    sheets: Sheets, source: str, folder: Path, progress: Progress
) -> tuple[Register, Settings]:
    progress("Reading the register")
    settings = beside(settings_in(sheets, source) or Settings(), folder)
    tables = {name: rows for name, rows in sheets.items() if fold(name) != fold(SHEET_NAME)}
    if not tables:
        raise CablerelError("This workbook holds no register. Open the one that does.")
    return register_from_sheets(tables, settings, source), settings
