"""The faults of many sections in many years, kept small: sections share a few patterns."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.grouping import sum_by


@dataclass(frozen=True)
class YearlyFaults:
    """Faults by section and year are `loads @ patterns`."""

    loads: Any  # a SciPy CSR array, by section and pattern
    patterns: Floats  # by pattern and year

    def __getitem__(self, sections: Ints | slice) -> "YearlyFaults":
        if isinstance(sections, slice) and sections == slice(None):
            return self
        return YearlyFaults(self.loads[sections], self.patterns)

    def scaled(self, factors: Floats) -> "YearlyFaults":
        """With a factor for each section."""
        loads = self.loads.copy()
        loads.data = loads.data * factors.repeat(np.diff(loads.indptr))
        return YearlyFaults(loads, self.patterns)

    def table(self) -> Floats:
        return self.loads @ self.patterns

    def by_section(self, year_weights: Floats) -> Floats:
        return self.loads @ (self.patterns @ year_weights)

    def by_year(self, section_weights: Floats) -> Floats:
        return (section_weights @ self.loads) @ self.patterns

    def by_group(self, group: Ints, groups: int, section_weights: Floats) -> Floats:
        """By group of sections, and by year."""
        loads, entries, kinds = self.loads, np.diff(self.loads.indptr), len(self.patterns)
        cells = (group * kinds).repeat(entries) + loads.indices
        totals = sum_by(cells, loads.data * section_weights.repeat(entries), groups * kinds)
        return totals.reshape(groups, kinds) @ self.patterns
