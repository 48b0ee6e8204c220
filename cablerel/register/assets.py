"""The checks of an asset table, and the assets that pass them."""

from dataclasses import dataclass, fields

import numpy as np

from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import MAX_COUNT
from cablerel.basics.spelling import is_error
from cablerel.reading import CABLE, JOINT, UNKNOWN, Table
from cablerel.reading.words.vocabulary import mentions
from cablerel.register.dates import Dates
from cablerel.register.families import Families, Stratum
from cablerel.register.faults import field_of
from cablerel.register.ledger import Ledger

LAID_LATER = "laid after the end that was given"
_NEITHER = "neither cable nor joint"
_LONGEST_KM = 1e7


@dataclass(frozen=True)
class Assets:
    """Usable assets, then any inferred joints."""

    row: Ints  # position in the asset table; -1 for an inferred joint
    stratum: Ints
    size: Floats  # km, or joints
    laid: Floats  # NaN if undated
    until: Floats  # infinite while in service

    def __len__(self) -> int:
        return len(self.row)

    def __add__(self, other: "Assets") -> "Assets":
        names = (field.name for field in fields(self))
        return Assets(*(np.append(getattr(self, n), getattr(other, n)) for n in names))


def components(table: Table) -> Ints:
    """Where the table does not say, a row is a cable if there are lengths, and a joint if not."""
    usual = CABLE if "length_km" in table.values else JOINT
    given = field_of(table, "component", UNKNOWN)
    return np.where(given == UNKNOWN, usual, given)


def check_assets(ledger: Ledger, blind_from: float) -> None:
    """Set aside the rows that give no exposure, and those laid on `blind_from` or later."""
    table = ledger.table
    laid, removed = Dates.of(table, "installed"), Dates.of(table, "removed")
    for field, dates in (("installed", laid), ("removed", removed)):
        bad = ledger.unreadable(field) | dates.impossible
        ledger.set_aside(bad, "unreadable date", "Write it as 2010-06-08, or as a year.", field)
    ledger.set_aside(laid.day >= blind_from, LAID_LATER, "The run is blind to it.", "installed")
    ledger.set_aside(
        removed.before(laid), "removed before it was laid", "Correct one of the dates.", "removed"
    )
    _check_components(ledger)
    _check_sizes(ledger)
    ledger.flag(
        laid.missing,
        "no installation date",
        "It stands apart with its faults, at a rate of their own.",
        "installed",
    )


def _check_components(ledger: Ledger) -> None:
    """A row with a length is a cable, in whatever words, unless it is a termination."""
    table, unclear = ledger.table, ledger.unreadable("component")
    if unclear.any() and "length_km" in table.values:
        ends = table.cells("component").map(
            lambda cell: mentions(cell, "termination") or is_error(cell)
        )
        long = (table.values["length_km"] > 0) & ~ends
        ledger.flag(
            unclear & long, _NEITHER, "It has a length, so it counts as cable.", "component"
        )
        unclear = unclear & ~long
    ledger.set_aside(unclear, _NEITHER, "Say which it is.", "component")


def _check_sizes(ledger: Ledger) -> None:
    table = ledger.table
    cable = components(table) == CABLE
    if "length_km" in table.values:
        km = table.values["length_km"]
        for bad, reason in (
            (ledger.unreadable("length_km") | (km > _LONGEST_KM), "unreadable length"),
            (np.isnan(km), "no length"),
            (km < 0, "negative length"),
            (km == 0, "zero length"),
        ):
            ledger.set_aside(cable & bad, reason, "Give a length above 0.", "length_km")
    elif (cable & ledger.used).any():
        raise CablerelError(
            f"{table.name} holds cables, and no column of lengths was found. Name it with "
            "--column length_km=HEADER or --column length_m=HEADER."
        )
    if "count" in table.values:
        count = table.values["count"]
        fraction = np.isfinite(count) & (count != np.round(count))
        bad = ledger.unreadable("count") | (count < 1) | (count > MAX_COUNT) | fraction
        ledger.set_aside(bad, "unusable count", "Give a whole number, 1 or more.", "count")
        ledger.flag(np.isnan(count) & ~cable, "no count", "It is taken as one joint.", "count")


def usable_assets(
    ledger: Ledger, families: Families, blind_from: float
) -> tuple[Assets, list[Stratum]]:
    table, rows = ledger.table, np.flatnonzero(ledger.used)
    laid, removed = Dates.of(table, "installed").day[rows], Dates.of(table, "removed").day[rows]
    size = np.ones(len(rows))
    if "count" in table.values:
        size = np.nan_to_num(table.values["count"][rows], nan=1.0)
    if "length_km" in table.values:
        size = size * np.where(families.keys[rows, 0] == CABLE, table.values["length_km"][rows], 1)
    strata, stratum = families.strata(rows, ~np.isnan(laid))
    until = np.where(removed < blind_from, np.fmax(removed, laid), np.inf)
    return Assets(rows, stratum, size, laid, until), strata
