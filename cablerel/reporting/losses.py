"""What a run lost of its tables, and the likeliest cause."""

import re
from collections.abc import Iterator

import numpy as np

from cablerel.basics.arguments import Flags
from cablerel.reading.cells.identifiers import bare_ids, labels
from cablerel.reading.cells.place import column_flag, quoted
from cablerel.reading.meaning.relevance import STRAY_REASONS
from cablerel.reading.words.headers import Rank, ranks
from cablerel.register import faults as reasons
from cablerel.register.assets import LAID_LATER
from cablerel.register.checked import CheckedRegister
from cablerel.register.exclusions import ASSET_EXCLUDED, EXCLUDED
from cablerel.register.incidents import SAME_INCIDENT
from cablerel.register.ledger import SET_ASIDE, Entry, Ledger
from cablerel.register.shared_ids import MERGED
from cablerel.reporting.wording import percent

GONE = (reasons.UNKNOWN_ASSET, reasons.BEFORE_LAID, reasons.NO_COHORT, reasons.ASSET_RETIRED)
ASKED_FOR = (reasons.OUTSIDE, EXCLUDED, ASSET_EXCLUDED, LAID_LATER)
NO_LOSS = (*ASKED_FOR, *STRAY_REASONS, *MERGED, SAME_INCIDENT)

_MUCH = 0.2  # of a table
_SAMPLE = 500


def losses(checked: CheckedRegister) -> Iterator[str]:
    """A sentence for each table that lost much."""
    for ledger in checked.ledgers:
        aside = [entry for entry in ledger.entries if entry.action == SET_ASIDE]
        whole = len(ledger.table) - sum(len(e.indices) for e in aside if e.reason in NO_LOSS)
        lost = [entry for entry in aside if entry.reason not in (*NO_LOSS, *GONE)]
        if stray_ids(checked):
            lost += [entry for entry in aside if entry.reason == reasons.UNKNOWN_ASSET]
        if (share := sum(len(entry.indices) for entry in lost) / whole) >= _MUCH:
            worst = max(lost, key=lambda entry: len(entry.indices))
            yield (
                f"{percent(share)} of the {ledger.kind} could not be used, so do not lean on these "
                f"numbers yet. {_cause(checked, ledger, worst)}"
            )


def stray_ids(checked: CheckedRegister) -> int:
    """Faults whose id no asset has, where nothing shows that those assets were replaced.

    It shows if other faults come before their asset was laid, or if these die out over the years.
    """
    ledger = checked.fault_ledger
    unknown = ledger.aside_for(reasons.UNKNOWN_ASSET)
    if not (count := int(unknown.sum())) or _other_spelling(checked, unknown):
        return count
    day = checked.failed.day[checked.recorded]
    earlier = (day.mean() - checked.failed.day[unknown].mean()) * np.sqrt(count)
    dies_out = earlier > 2.33 * day.std() * np.sqrt(max(1 - count / len(day), 0))
    return 0 if dies_out or ledger.aside_for(reasons.BEFORE_LAID).sum() >= count / 4 else count


def about_stray_ids(checked: CheckedRegister) -> str:
    ledger = checked.fault_ledger
    table, unknown = ledger.table, ledger.aside_for(reasons.UNKNOWN_ASSET)
    header, first = table.columns["failed_asset"], int(np.argmax(unknown))
    cause = _other_spelling(checked, unknown) or (
        "Nothing shows that those assets were replaced: the ids may be mistyped, be of feeders, or "
        "be missing from the assets' export."
    )
    return (
        f"{table.name}, column {quoted(header)}: {unknown.sum():,} of the ids are not among the "
        f"assets, such as {quoted(table.shown(header, [first])[0])} in row "
        f"{table.row_name(first)}, so rates leave those faults out. {cause} To count them, add "
        "--unknown-ids missing."
    )


def _other_spelling(checked: CheckedRegister, unknown: Flags) -> str | None:
    """How the unknown ids would match, if most would."""
    assets, faults = checked.register.assets, checked.register.faults
    if assets is None or "asset_id" not in assets.values:
        return None
    column = faults.cells("failed_asset").take(np.flatnonzero(unknown)[:_SAMPLE])
    wanted, ids = set(bare_ids(labels(column.cells))), set(bare_ids(assets.values["asset_id"]))
    if len(wanted) < 3:
        return None
    if len(wanted & ids) > len(wanted) / 2:
        return "They differ from the assets' ids only in punctuation, but fit more than one."
    by_digits = {_digits(name): name for name in assets.values["asset_id"]}
    alike = [name for name in labels(column.cells) if _digits(name) and _digits(name) in by_digits]
    if len(alike) > 0.8 * len(column.cells):
        pair = f"{quoted(alike[0])} and {quoted(by_digits[_digits(alike[0])])}"
        return f"They may differ only in their letters, as {pair} do."
    for header in assets.headers:
        is_name = not all(map(str.isdigit, wanted)) or ranks(header).keys() & {"asset_id", "feeder"}
        if is_name and len(wanted & set(bare_ids(labels(assets.cells(header).cells)))) > 0.8 * len(
            wanted
        ):
            return (
                f"Most are in the assets' column {quoted(header)}: if that holds feeders, add "
                f"{column_flag('feeder', header)}."
            )
    return None


def _digits(name: str) -> str:
    return re.sub(r"\D", "", name).lstrip("0")


def _cause(checked: CheckedRegister, ledger: Ledger, worst: Entry) -> str:
    if worst.reason == reasons.UNKNOWN_ASSET:
        return about_stray_ids(checked)
    table, first = ledger.table, int(worst.indices[0])
    column = f", column {quoted(worst.header)}" if worst.header else ""
    shown = table.shown(worst.header, [first])[0] if worst.header else ""
    said = (
        f"The main reason is '{worst.reason}', in {len(worst.indices):,} rows of {table.name}"
        f"{column}, such as {quoted(shown) + ' in ' if shown else ''}row {table.row_name(first)}."
    )
    for field in (field for field, header in table.columns.items() if header == worst.header):
        for other in table.headers:
            is_rival = other != worst.header and ranks(other).get(field, Rank.VAGUE) < Rank.VAGUE
            if is_rival and any(table.shown(other, worst.indices[:_SAMPLE])):
                name = "length_m" if field == "length_km" and table.length_unit != "km" else field
                return (
                    f"{said} If {quoted(other)} holds it instead, add {column_flag(name, other)}."
                )
    return f"{said} {worst.advice}"
