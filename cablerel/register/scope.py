"""The settings that say which part of a register is studied, and how it is divided."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from cablerel.reading import ReadOptions

UNKNOWN_IDS = ("replaced", "missing")


@dataclass(frozen=True)
class Scope(ReadOptions):
    start: dt.date | None = None
    end: dt.date | None = None
    by: Sequence[str] = ()
    exclude: Sequence[str] = ()
    unknown_ids: str = UNKNOWN_IDS[0]
    joint_share: float = 0.0
    stations: Sequence[str] = ()
    fault_crs: str | None = None
    snap_distance: float | None = None
