"""What the ribbon's buttons do. Each macro gives the message that the user is shown."""

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from cablerel import __version__
from cablerel.basics.diagnosis import Check
from cablerel.basics.errors import CablerelError
from cablerel.excel import doctor, registers
from cablerel.excel.computer import this_computer
from cablerel.excel.failures import plain_reason
from cablerel.excel.help_book import write_help
from cablerel.excel.host import Excel
from cablerel.excel.links import foreign_links, repair_links
from cablerel.excel.ribbon import TEMPLATE_TAG
from cablerel.excel.self_test import self_test
from cablerel.excel.studies import fits, starters
from cablerel.excel.studies.selection import Area
from cablerel.excel.studies.study import Study
from cablerel.excel.values_copy import write_values_copy
from cablerel.excel.xlwings_loader import load_xlwings
from cablerel.workbooks.style import Style, new_workbook
from cablerel.workbooks.templates import TEMPLATES, write_template

xw = load_xlwings()


def add_study(build: Callable[[Study, Sequence[Area]], None], excel: Excel) -> str:
    """The sheet is calculated before Excel sees it, so a refusal leaves the workbook as it was."""
    areas = excel.selection()
    excel.progress("calculating")
    with excel.scratch_file() as path:
        workbook = new_workbook(path, "cablerel")
        study = Study(Style(workbook), excel.sheet_names(), live=excel.has_formulas)
        build(study, areas)
        workbook.close()
        excel.progress("adding the sheet")
        sheet = excel.add_sheet(path)
    if study.live:
        try:
            for result in study.results:
                excel.enter(sheet, result.address, result.formula)
        except Exception:
            sheet.delete()  # half of it would be live, and half not
            raise
    holds = "live formulas" if study.live else "values only, as formulas do not work on a Mac"
    return "\n".join([f"Added the sheet '{sheet.name}', with {holds}.", "", *study.remarks])


def new_from_template(name: str, excel: Excel) -> str:
    path = excel.free_path(f"{TEMPLATES[name].title}.xlsx")
    write_template(name, path)
    excel.open(path)
    caution = " On a Mac any CR_ formulas in it show stored values, and cannot calculate new ones."
    return f"Your copy of the template is saved as {path}.{'' if excel.has_formulas else caution}"


def save_values_copy(excel: Excel) -> str:
    name = Path(excel.book.name)
    suffix = ".xlsm" if name.suffix.lower() == ".xlsm" else ".xlsx"
    path = excel.new_file("values", suffix)
    excel.progress("saving a copy")
    with excel.scratch_file(name.suffix or suffix) as saved:
        excel.save_copy(saved)
        errors = write_values_copy(saved, path)
    warning = f"\n\nCells that show an error, here and in the copy: {errors:,}." if errors else ""
    return f"Saved {path}. It has values in place of formulas, and needs no add-in.{warning}"


def run_doctor(excel: Excel) -> str:
    excel.progress("checking the installation")
    checks = doctor.checks(excel.computer)
    with suppress(CablerelError):  # no workbook is open
        for link in foreign_links(excel) if excel.has_formulas else ():
            checks.append(Check("This workbook", False, f"links to {link}", "Click Repair links."))
    return "\n".join([*map(str, checks), "", doctor.ADVICE])


def open_help(excel: Excel) -> str:
    path = excel.computer.scratch_folder / f"cablerel {__version__} help.xlsx"
    if path.name not in [book.name for book in excel.app.books]:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_help(path)
    excel.open(path)
    return ""


MACROS: dict[str, Callable[[Excel], str]] = {
    "check": registers.check,
    "settings": registers.show_settings,
    "analyse": registers.analyse,
    "weibull": partial(add_study, fits.weibull),
    "rates": partial(add_study, fits.rates_by_age),
    "crow-amsaa": partial(add_study, fits.crow_amsaa),
    "renewal": partial(add_study, starters.renewal),
    "joint-growth": partial(add_study, starters.joint_growth),
    **{f"{TEMPLATE_TAG}{name}": partial(new_from_template, name) for name in TEMPLATES},
    "repair-links": repair_links,
    "values-copy": save_values_copy,
    "doctor": run_doctor,
    "self-test": self_test,
    "help": open_help,
}


def run(tag: str, excel: Excel) -> None:
    try:
        if tag not in MACROS:
            raise CablerelError(f"This button is from another version. {doctor.INSTALL}")
        message, failed = MACROS[tag](excel), False
    except Exception as error:
        message, failed = plain_reason(error), True
    excel.finish(message, failed)


@xw.func  # type: ignore[untyped-decorator]
def run_on_windows(tag: str) -> str:
    """Called through the COM server, with the add-in as the calling workbook."""
    run(tag, Excel(xw.Book.caller().app, this_computer()))
    return ""  # xlwings has no converter for a result of None


if __name__ == "__main__":  # on a Mac, from addin/excel/run-macro.sh
    run(sys.argv[1], Excel(xw.apps.active, this_computer()))
