"""Rows that the user asked to leave out."""

from collections.abc import Iterable

from cablerel.basics.arguments import Flags
from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import is_missing
from cablerel.reading import NO_ID, Table
from cablerel.register.faults import field_of
from cablerel.register.ledger import Ledger

EXCLUDED, ASSET_EXCLUDED = "excluded", "its asset was excluded"


def split_rule(rule: str, setting: str = "exclude") -> tuple[str, str, str]:
    """The table, header and value of "faults.STATUS=CANCELLED"."""
    place, equals, value = rule.partition("=")
    table, _, header = place.partition(".")
    table = table.strip().lower()
    if table not in ("assets", "faults") or not (equals and header.strip()):
        raise CablerelError(
            f"{setting}: '{rule}' is not understood. Write assets.HEADER=VALUE or "
            "faults.HEADER=VALUE, as in faults.STATUS=CANCELLED."
        )
    return table, header.strip(), value.strip()


def exclude_rows(rules: Iterable[str], assets: Ledger | None, faults: Ledger) -> list[str]:
    """Set the rows aside. Gives what the user should be told."""
    notes = []
    for rule in rules:
        kind, header, value = split_rule(rule)
        ledger = assets if kind == "assets" else faults
        if ledger is None:
            raise CablerelError(f"exclude: there are no assets. Write faults.{header}={value}.")
        rows = _matching(ledger.table, header, value)
        if not rows.any():
            notes.append(f"No row matches the exclusion {rule}. Check its spelling.")
        ledger.set_aside(rows, EXCLUDED, f"As the settings ask: {rule}.", header, void=True)
    return notes


def exclude_their_faults(rules: Iterable[str], assets: Ledger, faults: Ledger) -> list[str]:
    notes, links = [], field_of(faults.table, "failed_asset", NO_ID)
    for rule in rules:
        kind, header, value = split_rule(rule)
        if kind != "assets" or not (rows := _matching(assets.table, header, value)).any():
            continue
        advice = f"As the settings ask: {rule}."
        faults.set_aside((links >= 0) & rows[links.clip(0)], ASSET_EXCLUDED, advice, "failed_asset")
        if faults.table.find(header):
            alike = (links < 0) & faults.table.matches(header, value) & (not is_missing(value))
            faults.set_aside(alike, ASSET_EXCLUDED, advice, header)
        elif not (links >= 0).any() and not _placed_by_position(assets, faults):
            notes.append(
                f"The faults have no asset id and no column {header}, so those of the assets "
                f"excluded by {rule} cannot be told apart. Exclude them too, or rates are too high."
            )
    return notes


def _placed_by_position(assets: Ledger, faults: Ledger) -> bool:
    return "x" in faults.table.values and bool(assets.table.layout.sheet.shapes)


def _matching(table: Table, header: str, value: str) -> Flags:
    return table.categories(header)[0] < 0 if is_missing(value) else table.matches(header, value)
