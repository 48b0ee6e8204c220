"""A column of dates, and the rule by which a bare year is compared with a day."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.reading import Table
from cablerel.register.days import days_from, new_year, year_of

YOUNGEST_AGE = 0.5  # days: the age of a fault on the day of laying
_POSSIBLE = new_year([1800, 2200])


@dataclass(frozen=True)
class Dates:
    """`day` is NaN where missing. A bare year stands at 1 July."""

    day: Floats
    bare: Flags
    spans: NDArray[np.int8]  # the years by which a rough date may be earlier, and later

    @classmethod
    def of(cls, table: Table, field: str) -> "Dates":
        if field not in table.values:
            none = np.zeros((len(table), 2), dtype=np.int8)
            return cls(np.full(len(table), np.nan), np.zeros(len(table), dtype=bool), none)
        return cls(days_from(table.values[field]), table.year_only[field], table.spans[field])

    def __getitem__(self, rows: Ints | Flags) -> "Dates":
        return Dates(self.day[rows], self.bare[rows], self.spans[rows])

    @property
    def missing(self) -> Flags:
        return np.isnan(self.day)

    @property
    def impossible(self) -> Flags:
        return (self.day < _POSSIBLE[0]) | (self.day >= _POSSIBLE[1])

    def _year_edge(self, years_on: int) -> Floats:
        edge = self.day.copy()
        bare = self.bare & ~self.missing
        further = self.spans[bare, years_on] * (1 if years_on else -1)
        edge[bare] = new_year(year_of(edge[bare]) + further + years_on) - years_on
        return edge

    @property
    def earliest(self) -> Floats:
        return self._year_edge(0)

    @property
    def latest(self) -> Floats:
        return self._year_edge(1)

    def before(self, other: "Dates") -> Flags:
        """Certainly earlier, whichever days the bare years stand for."""
        return self.latest < other.earliest

    def age_since(self, laid: "Dates") -> Floats:
        """In days. Where a bare year leaves the order open, half the longest possible age."""
        open_order = (self.bare | laid.bare) & (self.earliest <= laid.latest)
        longest = np.where(self.bare & laid.bare, self.day, self.latest) - laid.earliest
        open_order &= ~(self.spans.any(axis=1) | laid.spans.any(axis=1)) | (self.day <= laid.day)
        return np.maximum(np.where(open_order, longest / 2, self.day - laid.day), YOUNGEST_AGE)
