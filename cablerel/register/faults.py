"""The checks of a fault table, and the faults as the analysis sees them."""

from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.reading import NO_ID, THIRD_PARTY, UNKNOWN, UNKNOWN_ID, Table
from cablerel.reading.meaning.relevance import RETIRED
from cablerel.register.dates import Dates
from cablerel.register.ledger import Ledger
from cablerel.register.window import Window

# The streams of faults that a stratum has. The last is of joints that the register does not hold.
INTERNAL, EXTERNAL, JOINTS_PER_KM = STREAMS = range(3)

OUTSIDE = "outside the window"
UNKNOWN_ASSET, BEFORE_LAID = "unknown asset id", "before its asset was laid"
ASSET_RETIRED = "its asset is no longer in service"
NO_COHORT = "no asset of its family and year"
UNPLACED, UNKNOWN_CAUSE, REPEATED = "cannot be placed", "unknown cause", "repeated"
_SURVIVORS = "It counts in the trend, and not in rates by age."


@dataclass(frozen=True)
class Faults:
    """An entry for each row of the fault table, until a part is taken."""

    day: Floats
    stream: Ints
    section: Ints  # the asset that the row names, or -1
    asset: Ints  # the asset that failed, which may be a joint at that section; or -1
    stratum: Ints  # -1 if it cannot be placed
    age: Floats  # in days; NaN if there is none
    group: Ints  # of an unplaced fault: the set of strata that it may belong to
    pool: Ints  # of a shared fault, whose `asset` is only a likely one of that pool; or -1
    moved: Flags  # by the expert's share, from conductor to joint

    @classmethod
    def unplaced(cls, day: Floats, stream: Ints) -> "Faults":
        section, asset, stratum, group, pool = np.full((5, len(day)), -1)
        age, moved = np.full(len(day), np.nan), np.zeros(len(day), dtype=bool)
        return cls(day, stream, section, asset, stratum, age, group, pool, moved)

    def __len__(self) -> int:
        return len(self.day)

    def __getitem__(self, rows: Ints | Flags) -> "Faults":
        return Faults(*(getattr(self, field.name)[rows] for field in fields(self)))


def field_of(table: Table, field: str, absent: int) -> Ints:
    return table.values.get(field, np.full(len(table), absent)).astype(np.int64)


def streams(table: Table) -> Ints:
    return np.where(field_of(table, "cause", UNKNOWN) == THIRD_PARTY, EXTERNAL, INTERNAL)


def check_dates(ledger: Ledger) -> None:
    failed = Dates.of(ledger.table, "failed")
    bad = ledger.unreadable("failed") | failed.impossible
    ledger.set_aside(bad, "unreadable date", "Write it as 2010-06-08, or as a year.", "failed")
    ledger.set_aside(failed.missing, "no date", "Give the date of the fault.", "failed")


def check_window(ledger: Ledger, window: Window) -> None:
    outside = ~window.holds(Dates.of(ledger.table, "failed").day)
    ledger.set_aside(outside, OUTSIDE, "Set --from and --to to change the window.", "failed")


def check_links(ledger: Ledger, assets: Ledger, unknown_as_missing: bool) -> Flags:
    """Set aside the faults with no exposure behind them. Gives the rows that name a usable asset
    which was in service on their day, whatever else is wrong with them."""
    links = field_of(ledger.table, "failed_asset", NO_ID)
    named, row, failed = links >= 0, links.clip(0), Dates.of(ledger.table, "failed")
    laid = Dates.of(assets.table, "installed")[row]
    early = named & failed.before(laid) & ~laid.impossible
    late = named & Dates.of(assets.table, "removed")[row].before(failed)
    if not unknown_as_missing:
        advice = f"{_SURVIVORS} If such ids are only mistyped, set --unknown-ids missing."
        ledger.set_aside(links == UNKNOWN_ID, UNKNOWN_ASSET, advice, "failed_asset")
    ledger.set_aside(
        early,
        BEFORE_LAID,
        f"The asset was replaced since, or a date is wrong. {_SURVIVORS}",
        "failed",
    )
    advice = f"Give the asset its date of removal. Until then: {_SURVIVORS}"
    ledger.set_aside(named & assets.aside_for(RETIRED)[row], ASSET_RETIRED, advice, "failed_asset")
    ledger.set_aside(
        named & ~assets.used[row],
        "its asset was set aside",
        "Mend the asset's row.",
        "failed_asset",
    )
    ledger.set_aside(late, "after its asset was removed", "Correct the id or a date.", "failed")
    # A further stage of an incident must not renew a joint a second time.
    named &= ~ledger.void | ledger.aside_for("excluded")
    return named & assets.used[row] & ~early & ~late & ~failed.missing & ~failed.impossible


def check_cohorts(ledger: Ledger, early: Flags, strange: Flags) -> None:
    """For faults with no id: `early` ones precede their own installation date, and the register
    has nothing of the family or the year of `strange` ones."""
    ledger.set_aside(early, BEFORE_LAID, "Correct one of its dates.", "failed_installed")
    ledger.set_aside(strange, NO_COHORT, _SURVIVORS, "failed_installed")


def flag_doubts(ledger: Ledger) -> None:
    table = ledger.table
    if "cause" in table.values:
        unknown = table.values["cause"] == UNKNOWN
        advice = "It counts as internal. --third-party-causes and --internal-causes sort causes."
        ledger.flag(unknown, UNKNOWN_CAUSE, advice, "cause")
    ledger.flag(
        ledger.unreadable("failed_component"),
        "neither cable nor joint",
        "It counts as a fault of its asset.",
        "failed_component",
    )
    links, failed = field_of(table, "failed_asset", NO_ID), Dates.of(table, "failed")
    first_of_row = np.diff(table.rows, prepend=-1) != 0  # one row may stand for several faults
    exact = np.flatnonzero(ledger.used & (links >= 0) & ~failed.bare & first_of_row)
    repeated = np.zeros(len(table), dtype=bool)
    repeated[exact] = pd.DataFrame({"asset": links[exact], "day": failed.day[exact]}).duplicated()
    advice = "An earlier row has the same asset and date. Delete one if they are the same fault."
    ledger.flag(repeated, REPEATED, advice, "failed")
