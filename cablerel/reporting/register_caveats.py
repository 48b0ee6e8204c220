"""What a reader must know about the register's own rows."""

from collections.abc import Iterator

import numpy as np

from cablerel.reading.cells.place import quoted
from cablerel.reading.meaning.relevance import STRAY_REASONS
from cablerel.register.beyond_chance import (
    MANY,
    SOON_DAYS,
    copies_beyond_chance,
    soon_after,
    thin_years,
)
from cablerel.register.checked import CheckedRegister
from cablerel.register.days import date_of
from cablerel.register.faults import REPEATED
from cablerel.register.incidents import SAME_INCIDENT
from cablerel.register.ledger import KEPT, SET_ASIDE, Entry, Ledger
from cablerel.register.shared_ids import PHASE, SEGMENT
from cablerel.register.window import ends_by_chance, starts_by_chance
from cablerel.reporting.losses import ASKED_FOR, GONE, about_stray_ids, losses, stray_ids
from cablerel.reporting.wording import counted, listed, percent


def register_caveats(checked: CheckedRegister) -> list[str]:
    lost = list(losses(checked))
    ids = [about_stray_ids(checked)] if stray_ids(checked) else []
    ids = [said for said in ids if not any(said in loss for loss in lost)]
    return [*lost, *ids, *_repeats(checked), *_gaps(checked), *_bad_rows(checked)]


def _repeats(checked: CheckedRegister) -> Iterator[str]:
    """Without incident numbers, double entries cannot be told from a second fault."""
    ledger = checked.fault_ledger
    used, same = ledger.used.sum(), "the asset and the date of an earlier one"
    count = ledger.counts(KEPT).get(REPEATED, 0)
    if count < MANY * used and (soon := soon_after(checked)) > count:
        count, same = soon, f"the asset of an earlier one within {SOON_DAYS} days"
    if count < MANY * used and (alike := copies_beyond_chance(checked)):
        count, same = alike, "every cell of an earlier row"
    if count >= max(MANY * used, 3):
        yield (
            f"{counted(count, 'fault')} ({percent(count / used)}) repeat {same}, and all are "
            "counted. If they are stages of one incident, or exports that overlap, the true rates "
            f"and forecasts are {percent(count / used)} lower. Delete the repeats, or name the "
            "incidents' numbers with --column incident_id=HEADER."
        )


def _gaps(checked: CheckedRegister) -> Iterator[str]:
    window, days = checked.window, np.sort(checked.failed.day[checked.recorded])
    cure = "If the register is incomplete there, rates are too low: set --from and --to."
    if len(thin := thin_years(checked)):
        yield f"Almost no faults are recorded in {listed(map(str, thin))}. {cure}"
    elif not checked.bare_years and not starts_by_chance(days, window.start):
        yield f"The window opens long before the first fault, on {date_of(days[0])}. {cure}"
    elif not checked.bare_years and not ends_by_chance(days, window.stop):
        yield f"The window runs on long after the last fault, on {date_of(days[-1])}. {cure}"


def _bad_rows(checked: CheckedRegister) -> Iterator[str]:
    expected = (*ASKED_FOR, *GONE, PHASE, SEGMENT, SAME_INCIDENT)
    for ledger in checked.ledgers:
        bad = [e for e in ledger.entries if e.action == SET_ASIDE and e.reason not in expected]
        if bad:
            reasons = (
                f"{entry.reason}{_words_of(ledger, entry)} "
                f"(row {ledger.table.row_name(entry.indices[0])}"
                + (f" and {len(entry.indices) - 1:,} more)" if len(entry.indices) > 1 else ")")
                for entry in bad
            )
            yield f"Set aside in {ledger.table.name}: {listed(reasons)}."


def _words_of(ledger: Ledger, entry: Entry) -> str:
    if entry.reason not in STRAY_REASONS or entry.header == ledger.table.columns.get(
        "failed_asset"
    ):
        return ""
    words = dict.fromkeys(map(quoted, ledger.table.shown(entry.header, entry.indices)))
    return f", by {listed(words, 4)} in column {quoted(entry.header)}"
