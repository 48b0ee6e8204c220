"""The planner's hand: the budget of each year, and the jobs that a column forces or keeps out."""

from dataclasses import dataclass

import numpy as np

from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.parsing import parse_date
from cablerel.basics.spelling import fold, is_missing
from cablerel.planning.schedule import NOTHING, Schedule
from cablerel.reading import Table
from cablerel.settings.of_plan import PlanSettings, split_yearly_budget

_OUT, _FREE, _UNCLEAR = 0, -1, -2
_OUT_WORDS = frozenset(("no", "never", "out", "keep", "keep out", "exclude", "excluded"))


@dataclass(frozen=True)
class Hand:
    forced: Schedule
    kept_out: Ints  # jobs
    later: int = 0  # of those kept out: the jobs that are set for a year after the plan
    unheeded: int = 0  # rows with an entry that are no cable in service


def yearly_budgets(settings: PlanSettings, years: Ints) -> Floats:
    """NaN for a year whose budget is for a target to settle."""
    rest = np.nan if settings.has_target else 0.0
    budgets = np.full(len(years), rest if settings.budget is None else settings.budget)
    given = [split_yearly_budget("yearly_budget", entry) for entry in settings.yearly_budget]
    for year, amount in given:
        if dict(given)[year] != amount:
            raise CablerelError(f"yearly_budget has two amounts for {year}. Clear one of them.")
        budgets[plan_year("yearly_budget", year, years)] = amount
    return budgets


def plan_year(setting: str, year: int, years: Ints) -> int:
    if not years[0] <= year <= years[-1]:
        raise CablerelError(
            f"{setting}: {year} is not a year of the plan, which runs from {years[0]} to "
            f"{years[-1]}. Correct the year, or the horizon."
        )
    return int(year - years[0])


def read_hand(table: Table, header: str | None, row: Ints, job: Ints, years: Ints) -> Hand:
    """`row` and `job` are by section. An entry on one section stands for its whole job."""
    if header is None:
        return Hand(NOTHING, NOTHING.job)
    entries = table.cells(header).map(_entry, np.int64)
    marked = np.flatnonzero(entries[row] != _FREE)
    rows, jobs, entry = row[marked], job[marked], entries[row[marked]]

    def refuse(bad: np.ndarray, cure: str) -> None:
        if bad.any():
            at = rows[bad.argmax()]
            place = f"{table.name}, column {header}, row {table.row_name(at)}"
            raise CablerelError(f"{place}: '{table.shown(header, [at])[0]}' {cure}")

    refuse(entry == _UNCLEAR, "is not understood. Give a year, or 'no' to keep the job out.")
    refuse(
        (entry != _OUT) & (entry < years[0]),
        f"is before the plan's first year, {years[0]}. Give a later year, or clear the cell.",
    )
    jobs, first, inverse = np.unique(jobs, return_index=True, return_inverse=True)
    refuse(
        entry != entry[first][inverse], "differs from an earlier row of its job. Make them agree."
    )
    entry = entry[first]
    inside = (entry != _OUT) & (entry <= years[-1])
    return Hand(
        Schedule.of(jobs[inside], entry[inside] - years[0]),
        jobs[~inside],
        int((entry > years[-1]).sum()),
        int((entries != _FREE).sum()) - len(np.unique(rows)),
    )


def _entry(cell: object) -> int:
    text = fold(cell)
    if text in _OUT_WORDS:
        return _OUT
    if is_missing(cell):
        return _FREE
    if len(text) == 4 and text.isascii() and text.isdigit() and int(text):
        return int(text)
    date = parse_date(text)
    return date.year if date else _UNCLEAR
