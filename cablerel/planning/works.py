"""The faults that work on a section avoids.

Work is done at the start of a year y. In each year t from then on, it avoids

    kept(t) − renewed(t − y)    if the section is replaced
    kept(t) − treated(t)        if it is treated
"""

from dataclasses import dataclass, fields

import numpy as np

from cablerel.basics.arguments import Floats, Ints
from cablerel.planning.yearly_faults import YearlyFaults

REPLACE, TREAT = WAYS = range(2)
_ROWS_AT_ONCE = 50_000


@dataclass(frozen=True)
class Courses:
    """The faults of some sections over the appraisal, on each course that they can take."""

    kept: YearlyFaults
    renewed: YearlyFaults  # by the new cable's age
    treated: YearlyFaults | None = None

    def __getitem__(self, rows: Ints | slice) -> "Courses":
        return Courses(self.kept[rows], self.renewed[rows], self.treated and self.treated[rows])

    @property
    def span(self) -> int:
        return self.kept.patterns.shape[1]

    def avoided(self, year: int, weights: Floats) -> list[Floats]:
        """For each way, by section: the faults that work in `year` avoids, weighted by year."""
        onward = weights * (np.arange(self.span) >= year)
        kept = self.kept.by_section(onward)
        replaced = kept - self.renewed.by_section(np.roll(onward, -year))
        return [replaced, kept - self.treated.by_section(onward)] if self.treated else [replaced]


@dataclass(frozen=True)
class Works:
    """Rows of work. The `courses` that the methods take have an entry for each row."""

    section: Ints
    year: Ints
    way: Ints
    count: Floats  # of such sections; below 1 if the work is only likely
    ended: Floats  # `count`, times the ratio of the faults of those picked to their forecast

    def __len__(self) -> int:
        return len(self.section)

    def __getitem__(self, rows: Ints | slice) -> "Works":
        return Works(*(getattr(self, field.name)[rows] for field in fields(self)))

    def __add__(self, other: "Works") -> "Works":
        names = (field.name for field in fields(self))
        return Works(*(np.append(getattr(self, n), getattr(other, n)) for n in names))

    def avoided(self, courses: Courses, per_fault: Floats | float = 1.0) -> Floats:
        """By year: the faults avoided, each weighted by what a fault of its row brings."""
        starts = int(self.year.max(initial=0)) + 1
        ended = courses.kept.by_group(self.year, starts, self.ended * per_fault)
        done = self.count * per_fault
        if courses.treated:
            ended -= courses.treated.by_group(self.year, starts, done * (self.way == TREAT))
        laid = courses.renewed.by_group(self.year, starts, done * (self.way == REPLACE))
        return _from_start(ended, laid, np.arange(starts)).sum(axis=0)

    def table(self, courses: Courses) -> Floats:
        """The faults avoided, by row and year."""
        ended = courses.kept.table() * self.ended[:, None]
        if courses.treated:
            ended -= courses.treated.table() * (self.count * (self.way == TREAT))[:, None]
        laid = courses.renewed.table() * (self.count * (self.way == REPLACE))[:, None]
        return _from_start(ended, laid, self.year)

    def by_row(self, courses: Courses, weights: Floats) -> Floats:
        """`table @ weights`, in little memory."""
        parts = [slice(at, at + _ROWS_AT_ONCE) for at in range(0, len(self) or 1, _ROWS_AT_ONCE)]
        return np.concatenate([self[part].table(courses[part]) @ weights for part in parts])


def _from_start(ended: Floats, laid: Floats, start: Ints) -> Floats:
    """Each row of `ended` from its start on, less `laid`, which counts its years from there."""
    span = ended.shape[1]
    for year in np.unique(start):
        rows = start == year
        ended[rows, :year] = 0
        ended[rows, year:] -= laid[rows, : span - year]
    return ended
