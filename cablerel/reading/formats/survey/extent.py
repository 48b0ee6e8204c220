"""What a survey finds on one sheet."""

from dataclasses import dataclass, field

from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import MAX_EMPTY_CELLS, MAX_SHEET_CELLS, refuse_above
from cablerel.reading.formats.sheet import Refusal, check_size, column_letters

_FEW_CELLS = 50


@dataclass
class Extent:
    """Rows and columns count from 0."""

    name: str  # of the file
    date_system: str = "1900"
    height: int = 0
    width: int = 0
    filled: int = 0
    lost: dict[tuple[int, int], str] = field(default_factory=dict)  # cells that would seem empty
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)

    def reach(self, row: int, column: int, cells: int = 1) -> None:
        """Record `cells` that hold something, up to this one. Stop if there are too many."""
        self.filled += cells
        if row >= self.height or column >= self.width:
            self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        if self.filled > _FEW_CELLS and self.height * self.width < 20 * self.filled:
            self._check_size()

    def _check_size(self) -> None:
        check_size(self.height, self.width, f"a sheet of {self.name}", MAX_SHEET_CELLS)

    def refusal(self, title: str) -> Refusal | None:
        """Why the sheet cannot be read, if a stray cell makes it too large."""
        try:
            self._check_size()
            self._check_sparseness(title)
        except CablerelError as error:
            return Refusal(str(error), self.filled > _FEW_CELLS)
        return None

    def _check_sparseness(self, title: str) -> None:
        """Empty cells cost as much to read as full ones."""
        refuse_above(
            max(MAX_EMPTY_CELLS, 20 * self.filled),
            self.height * self.width - self.filled,
            f"The number of empty cells in {self.name}, sheet '{title}', from A1 to "
            f"{column_letters(max(self.width - 1, 0))}{self.height}",
            "Delete the stray cells that lie far from the table.",
        )
