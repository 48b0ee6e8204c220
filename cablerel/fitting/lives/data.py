"""Life data, checked once: the ages at which items failed or were last seen working."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Flags, Floats, column, refuse_rows, same_length
from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import MAX_COUNT

_ROWS_NAMED = 5


@dataclass(frozen=True)
class Lives:
    """Rows of like items. A failure is at `ages`, or after it where `upper_ages` is greater.

    A column that says nothing (counts of 1, entry at 0, exact failures) is None, for speed.
    """

    ages: Floats
    failed: Flags
    counts: Floats | None
    entry_ages: Floats | None
    upper_ages: Floats | None
    notes: tuple[str, ...]

    @property
    def sizes(self) -> Floats:
        return np.ones(len(self.ages)) if self.counts is None else self.counts

    @property
    def faults(self) -> int:
        return self._count(self.failed)

    @property
    def suspensions(self) -> int:
        return self._count(~self.failed)

    def _count(self, rows: Flags) -> int:
        return int(np.count_nonzero(rows) if self.counts is None else self.counts[rows].sum())

    @property
    def first_failure(self) -> float:
        """The least age by which something had surely failed."""
        latest = self.ages if self.upper_ages is None else self.upper_ages
        return float(latest[self.failed].min(initial=np.inf))

    def only(self, rows: Flags) -> Self:
        columns = {name: v[rows] for name, v in vars(self).items() if isinstance(v, np.ndarray)}
        return replace(self, **columns)  # type: ignore[arg-type]

    def after(self, gamma: float) -> Self:
        """The same lives with ages counted from `gamma`, which is before the first failure."""
        if not gamma:
            return self
        shifted = {
            name: np.maximum(values - gamma, 0.0)
            for name in ("ages", "entry_ages", "upper_ages")
            if (values := getattr(self, name)) is not None
        }
        return replace(self, **shifted)


def check_lives(
    ages: ArrayLike,
    failed: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    entry_ages: ArrayLike | None = None,
    upper_ages: ArrayLike | None = None,
    positions: Sequence[int] | None = None,
) -> Lives:
    """Check the columns of a fit. `positions` place the rows in a range, for the notes."""
    t = column("ages", ages)
    upper = None if upper_ages is None else _upper_ages(upper_ages, t)
    is_failure = _failures(failed, upper, len(t))
    sizes = None if counts is None else _counts(counts, len(t))
    if sizes is not None:
        is_failure = is_failure & (sizes > 0)
    entries = None if entry_ages is None else column("entry_ages", entry_ages, len(t))
    if entries is not None:
        if upper is not None:  # what failed before its first inspection was working at its entry
            t = np.where((t == 0) & (entries <= upper) & np.isfinite(upper), entries, t)
        problem = "is above the row's age. Give the age at which observation began."
        refuse_rows("entry_ages", entries > t, entries, problem)
    if upper is not None:
        upper = np.where(is_failure & np.isfinite(upper), upper, t)

    notes = []
    instant = is_failure & (t == (0.0 if entries is None else entries))
    if upper is not None:
        instant &= upper == t
    if instant.any():
        at_zero = instant & (t == 0)
        is_failure = is_failure & ~at_zero
        rules = (
            (at_zero, "at age 0 counts as a suspension"),
            (instant & ~at_zero, "at its entry age counts as a failure"),
        )
        notes = [
            f"{_named(rows, positions)}: a failure {rule}." for rows, rule in rules if rows.any()
        ]
    return Lives(
        t,
        is_failure,
        sizes,
        entries if entries is not None and entries.max() > 0 else None,
        upper if upper is not None and (upper > t).any() else None,
        tuple(notes),
    )


def _upper_ages(values: ArrayLike, ages: Floats) -> Floats:
    """The column with infinity where a row has no upper age."""
    try:
        given = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise CablerelError("upper_ages holds something that is not a number.") from None
    absent = np.isnan(given) | (given == np.inf)
    upper = np.where(absent, np.inf, column("upper_ages", np.where(absent, 0.0, given), len(ages)))
    refuse_rows("upper_ages", upper < ages, upper, "is below the row's age. Correct the row.")
    return upper


def _failures(failed: ArrayLike | None, upper: Floats | None, rows: int) -> Flags:
    if failed is None:
        return np.ones(rows, dtype=bool) if upper is None else np.isfinite(upper)
    if isinstance(failed, np.ndarray) and failed.dtype == bool and failed.ndim == 1:
        same_length("failed", len(failed), rows)
        flags = failed
    else:
        values = column("failed", failed, rows)
        flags = values == 1
        problem = "is not a status. Give 1 for a failure and 0 for a suspension."
        refuse_rows("failed", ~flags & (values != 0), values, problem)
    if upper is not None:
        problem = "stands beside a suspension. Clear it, or mark the row as a failure."
        refuse_rows("upper_ages", ~flags & np.isfinite(upper), upper, problem)
    return flags


def _counts(counts: ArrayLike, rows: int) -> Floats:
    sizes = column("counts", counts, rows)
    problem = "is not a whole number. Give how many items the row stands for."
    refuse_rows("counts", sizes != np.rint(sizes), sizes, problem)
    problem = f"is above the limit of {MAX_COUNT:,}. Check the row."
    refuse_rows("counts", sizes > MAX_COUNT, sizes, problem)
    return sizes


def _named(rows: Flags, positions: Sequence[int] | None) -> str:
    found = np.flatnonzero(rows)
    numbers = [(i if positions is None else positions[i]) + 1 for i in found[:_ROWS_NAMED]]
    more = f" and {len(found) - _ROWS_NAMED:,} more" if len(found) > _ROWS_NAMED else ""
    return f"Row{'s' if len(found) > 1 else ''} {', '.join(map(str, numbers))}{more}"
