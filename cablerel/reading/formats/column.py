"""A column of cells, kept so that each distinct value is read once however often it occurs."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, DTypeLike, NDArray

from cablerel.basics.arguments import Flags, Ints
from cablerel.basics.spelling import category, cell_text, is_error, is_missing, label

Objects: TypeAlias = NDArray[np.object_]


def objects(cells: Sequence[Any]) -> Objects:
    return np.fromiter(cells, dtype=object, count=len(cells))


@dataclass(frozen=True, eq=False)
class Column:
    """Row i holds `cells[codes[i]]`. An empty cell is "", and `cells` may repeat a value."""

    codes: NDArray[np.signedinteger[Any]]
    cells: Objects

    @classmethod
    def of(cls, cells: Sequence[Any]) -> "Column":
        if bool in set(map(type, cells)):  # or True would be merged with 1
            cells = [cell_text(cell) if isinstance(cell, bool) else cell for cell in cells]
        # With text alone, pandas would compare each cell only as far as its first zero byte.
        codes, distinct = pd.factorize(objects([*cells, None]))
        codes[codes < 0] = len(distinct)
        return cls(codes[:-1].astype(np.int32), objects([*distinct, ""]))

    @classmethod
    def stacked(cls, parts: Sequence["Column"]) -> "Column":
        """One under another."""
        codes, cells = pd.factorize(np.concatenate([part.cells for part in parts]))
        starts = np.cumsum([0, *(len(part.cells) for part in parts)])
        stacked = [codes[start:][part.codes] for start, part in zip(starts, parts, strict=False)]
        return cls(np.concatenate(stacked).astype(np.int32), cells)

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, index: int) -> Any:
        return self.cells[self.codes[index]]

    def tolist(self) -> list[Any]:
        return self.cells[self.codes].tolist()

    def take(self, indices: ArrayLike | slice) -> "Column":
        """These rows, with only the cells that they use."""
        codes = self.codes[indices if isinstance(indices, slice) else np.asarray(indices, np.intp)]
        if len(codes) * 8 < len(self.cells):
            kept, codes = np.unique(codes, return_inverse=True)
            return Column(codes, self.cells[kept])
        used = np.zeros(len(self.cells), dtype=bool)
        used[codes] = True
        return Column((np.cumsum(used, dtype=np.int32) - 1)[codes], self.cells[used])

    def map(self, read: Callable[[Any], Any], dtype: DTypeLike = bool) -> NDArray[Any]:
        """`read` of every row's cell."""
        return np.fromiter(map(read, self.cells), dtype, len(self.cells))[self.codes]

    def counts(self) -> Ints:
        """The number of rows that hold each of `cells`."""
        return np.bincount(self.codes, minlength=len(self.cells))

    def first(self, marked: Flags) -> int:
        """The first row whose cell is marked, given one flag for each of `cells`."""
        return int(np.argmax(marked[self.codes]))

    def categories(self) -> tuple[Ints, list[str]]:
        """A code for each row (-1 if missing), and each code's name as it is most often spelt."""
        spellings: dict[str, Counter[str]] = {}
        keys = ["" if is_missing(cell) or is_error(cell) else category(cell) for cell in self.cells]
        for key, cell, count in zip(keys, self.cells, self.counts().tolist(), strict=True):
            if key and count:
                spellings.setdefault(key, Counter())[label(cell)] += count
        order = {key: code for code, key in enumerate(sorted(spellings))}
        names = [min(spellings[key].items(), key=lambda s: (-s[1], s[0]))[0] for key in order]
        return np.array([order.get(key, -1) for key in keys], dtype=np.int64)[self.codes], names
