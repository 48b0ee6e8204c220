"""The report workbook: values, native charts and plain formulas, so it needs no add-in."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from xlsxwriter.exceptions import FileCreateError

from cablerel.analysis.results import Results
from cablerel.basics.errors import CablerelError
from cablerel.basics.output import whole_file
from cablerel.register.checked import CheckedRegister
from cablerel.workbooks.report import (
    ages,
    back_test,
    drivers,
    feeders,
    forecast,
    joints,
    plan,
    quality,
    ranking,
    summary,
    trend,
)
from cablerel.workbooks.report.model_blocks import model_blocks_page
from cablerel.workbooks.report.page import Book
from cablerel.workbooks.report.placing import placing_page
from cablerel.workbooks.report.settings import settings_page
from cablerel.workbooks.style import Style, new_workbook


def write_report(results: Results, caveats: Sequence[str], path: Path, remark: str = "") -> None:
    """`remark` says on every sheet what the data are."""
    checked, found = results.checked, results.ages
    with _book(checked, path, "Cable fault report", remark) as book:
        front = summary.summary_page(book, results, caveats)
        quality.quality_page(book, checked)
        curves = None
        placing_page(book, checked)
        if found:
            curves = drivers.drivers_page(book, results, found)
            ages.rates_page(book, results, found)
            ages.fits_page(book, results, found)
            model_blocks_page(book, found.families)
            if found.joints:
                joints.joints_page(book, found, found.joints)
        trend.trend_page(book, results)
        yearly_cells = forecast.forecast_page(book, results)
        back_test.back_test_page(book, results)
        if found:
            ranking.ranking_pages(book, found)
            feeders.feeders_page(book, found)
        plan.plan_pages(book, results)
        quality.problems_page(book, checked)
        settings_page(book, results)
        front.draw(yearly_cells, curves)


def write_check_report(checked: CheckedRegister, path: Path) -> None:
    with _book(checked, path, "Register check", "") as book:
        quality.quality_page(book, checked)
        placing_page(book, checked)
        quality.problems_page(book, checked)


@contextmanager
def _book(checked: CheckedRegister, path: Path, title: str, remark: str) -> Iterator[Book]:
    if path.suffix.lower() != ".xlsx":
        raise CablerelError(f"{path} is not the name of a workbook. End it with .xlsx.")
    names = dict.fromkeys(ledger.table.name for ledger in checked.ledgers)
    with whole_file(path, checked.register.paths) as draft:
        workbook = new_workbook(draft, title)
        yield Book(Style(workbook), f"{remark} From {' and '.join(names)}.".strip())
        try:
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError, which whole_file puts into words
