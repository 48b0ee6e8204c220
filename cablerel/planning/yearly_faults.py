"""The faults of many sections in many years, kept small: sections share a few patterns."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cablerel.basics.arguments import Floats, Ints


@dataclass(frozen=True)
class YearlyFaults:
    """Faults by section and year are `loads @ patterns`."""

    loads: Any  # a SciPy CSR array, by section and pattern
    patterns: Floats  # by pattern and year

    def __getitem__(self, sections: Ints) -> "YearlyFaults":
        return YearlyFaults(self.loads[sections], self.patterns)

    def scaled(self, factors: Floats) -> "YearlyFaults":
        """With a factor for each section."""
        loads = self.loads.copy()
        loads.data = loads.data * factors.repeat(np.diff(loads.indptr))
        return YearlyFaults(loads, self.patterns)

    def by_section(self, year_weights: Floats) -> Floats:
        return self.loads @ (self.patterns @ year_weights)

    def by_year(self, section_weights: Floats) -> Floats:
        return (section_weights @ self.loads) @ self.patterns
