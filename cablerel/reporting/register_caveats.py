"""What a reader must know about the register's own rows."""

from collections.abc import Iterator

import numpy as np
from scipy.special import pdtr

from cablerel.reading import NO_ID
from cablerel.reading.cells.place import quoted
from cablerel.reading.meaning.relevance import STRAY_REASONS
from cablerel.reading.meaning.repeated_ids import copies
from cablerel.register.checked import CheckedRegister
from cablerel.register.days import date_of, period_of, period_start, year_of
from cablerel.register.faults import REPEATED, field_of
from cablerel.register.incidents import SAME_INCIDENT
from cablerel.register.ledger import KEPT, SET_ASIDE, Entry, Ledger
from cablerel.register.shared_ids import PHASE, SEGMENT
from cablerel.register.window import ends_by_chance, starts_by_chance
from cablerel.reporting.losses import ASKED_FOR, GONE, about_stray_ids, losses, stray_ids
from cablerel.reporting.wording import counted, listed, percent

_RARE = 0.001
_SOON_DAYS = 3
_MANY = 0.05  # of the faults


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
    if count < _MANY * used and (soon := _soon_after(checked)) > count:
        count, same = soon, f"the asset of an earlier one within {_SOON_DAYS} days"
    if count < _MANY * used and (alike := _copies_beyond_chance(checked)):
        count, same = alike, "every cell of an earlier row"
    if count >= max(_MANY * used, 3):
        yield (
            f"{counted(count, 'fault')} ({percent(count / used)}) repeat {same}, and all are "
            "counted. If they are stages of one incident, or exports that overlap, the true rates "
            f"and forecasts are {percent(count / used)} lower. Delete the repeats, or name the "
            "incidents' numbers with --column incident_id=HEADER."
        )


def _soon_after(checked: CheckedRegister) -> int:
    """Faults that follow another on their asset far sooner than its own rate would have it."""
    ledger, failed = checked.fault_ledger, checked.failed
    links = field_of(ledger.table, "failed_asset", NO_ID)
    rows = np.flatnonzero(ledger.used & (links >= 0) & ~failed.bare)
    rows = rows[np.lexsort((failed.day[rows], links[rows]))]
    again = (np.diff(links[rows]) == 0) & (np.diff(ledger.table.rows[rows]) != 0)
    gaps = np.diff(failed.day[rows])[again]
    soon, later = (
        (gaps <= _SOON_DAYS).sum(),
        ((gaps > _SOON_DAYS) & (gaps <= 10 * _SOON_DAYS)).sum(),
    )
    return int(soon) if soon > later else 0


def _copies_beyond_chance(checked: CheckedRegister) -> int:
    ledger, failed = checked.fault_ledger, checked.failed
    table, rows = ledger.table, ledger.used & ~failed.bare
    column, days = table.cells("failed"), failed.day[rows]
    if "failed_count" in table.values or len(column.cells) > (1 - _MANY) * len(table):
        return 0
    if len(np.unique(days - period_start(period_of(days, "M"), "M"))) < 10:  # months, not days
        return 0
    timed = len(np.unique(column.codes[rows])) > 1.05 * len(np.unique(days))
    moments = (checked.window.stop - checked.window.start) * (24 if timed else 1)
    by_chance = len(days) + moments * np.expm1(-len(days) / moments)
    count = int((copies(table) & rows).sum())
    return count if count > 4 * by_chance + 3 else 0


def _gaps(checked: CheckedRegister) -> Iterator[str]:
    window, days = checked.window, np.sort(checked.failed.day[checked.recorded])
    edges = window.edges()
    counts = checked.recorded_counts(edges)
    daily = np.median(counts / np.diff(edges)) or len(days) / (window.stop - window.start)
    usual = daily * np.diff(edges)
    thin = year_of(edges[:-1])[(counts < usual / 5) & (pdtr(counts, usual) < _RARE)]
    cure = "If the register is incomplete there, rates are too low: set --from and --to."
    if len(thin):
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
