"""Families, from the columns that the user chose, and the strata that assets fall into."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cablerel.basics.arguments import Flags, Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import MAX_FAMILIES, refuse_above
from cablerel.basics.spelling import fold
from cablerel.reading import JOINT, Table

ANY = -1  # in a fault's key: not given
_STRANGE = -2  # in a fault's key: a value that no asset has
NOT_GIVEN = "(not given)"


@dataclass(frozen=True)
class Stratum:
    """The dated or the undated assets of one family. `key` is its component, then a code for each
    column that defines families; inferred joints have no such codes."""

    family: str
    key: tuple[int, ...]
    dated: bool = True
    given: str = ""  # the family of `by` that it is part of, where the model has divided that

    @property
    def is_joint(self) -> bool:
        return self.key[0] == JOINT

    @property
    def component(self) -> str:
        return "joint" if self.is_joint else "cable"

    @property
    def name(self) -> str:
        return self._with_date(self.family)

    @property
    def given_name(self) -> str:
        return self._with_date(self.given or self.family)

    def divided(self, name: str) -> "Stratum":
        return replace(self, family=name, given=self.family)

    def _with_date(self, family: str) -> str:
        return family if self.dated else f"{family}, undated"

    def admits(self, key: Sequence[int]) -> bool:
        """Whether a fault with this key may be one of this stratum's."""
        return all(given in (ANY, own) for own, given in zip(self.key, key, strict=False))


class Families:
    """The key of every row of a table."""

    def __init__(self, table: Table, by: Sequence[str], component: Ints) -> None:
        columns = [table.categories(header) for header in by]
        self.headers = [table.find(header) or header for header in by]
        self.keys = np.column_stack([component, *(codes for codes, _ in columns)])
        self._names = [names for _, names in columns]

    def strata(self, rows: Ints, dated: Flags) -> tuple[list[Stratum], Ints]:
        """The strata of these rows, cables first and then by name; and each row's stratum."""
        stratum, keys = distinct_rows(np.column_stack([self.keys[rows], ~dated]))
        refuse_above(
            MAX_FAMILIES,
            len(distinct_rows(keys[:, :-1])[1]),
            f"The number of families by {' and '.join(self.headers)}",
            "Choose a column with fewer values, such as the insulation.",
        )
        mixed = len(set(keys[:, 0])) > 1
        strata = [
            Stratum(self._name(key[:-1], mixed), tuple(key[:-1]), not key[-1])
            for key in keys.tolist()
        ]
        return strata, stratum

    def _name(self, key: Sequence[int], mixed: bool) -> str:
        joint = key[0] == JOINT
        parts = [
            names[code] if code >= 0 else NOT_GIVEN
            for names, code in zip(self._names, key[1:], strict=True)
        ]
        if not parts:
            return "Joints" if joint else "Cables"
        return " / ".join(parts) + (" joints" if joint and mixed else "")

    def fault_keys(self, faults: Table, component: Ints) -> Ints:
        """The keys that the faults' own columns give."""
        columns = [component]
        for header, names in zip(self.headers, self._names, strict=True):
            if faults.find(header):
                codes, own_names = faults.categories(header)
                known = {fold(name): code for code, name in enumerate(names)}
                recoded = [known.get(fold(name), _STRANGE) for name in own_names]
                columns.append(np.array([*recoded, ANY])[codes])
            elif faults.values.keys() & {"failed_asset", "failed_feeder", "x"}:
                columns.append(np.full(len(faults), ANY))
            else:
                raise CablerelError(
                    f"{faults.name} has no asset ids and no column '{header}', so its faults "
                    "cannot be given a family. Add that column, or leave it out of --by."
                )
        return np.column_stack(columns)


def distinct_rows(keys: Ints) -> tuple[Ints, Ints]:
    """For each row its place among the distinct rows, and those rows in order."""
    code = np.zeros(len(keys), dtype=np.int64)
    for column in keys.T:
        shifted = column - column.min(initial=0)
        code = pd.factorize(code * (shifted.max(initial=0) + 1) + shifted, sort=True)[0]
    member = np.empty(code.max(initial=-1) + 1, dtype=np.int64)
    member[code] = np.arange(len(code))
    return code, keys[member]
