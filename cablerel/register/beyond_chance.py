"""Repeats and gaps in the recorded faults that chance does not explain."""

import numpy as np
from scipy.special import pdtr

from cablerel.basics.arguments import Ints
from cablerel.reading import NO_ID
from cablerel.reading.meaning.repeated_ids import copies
from cablerel.register.checked import CheckedRegister
from cablerel.register.days import period_of, period_start, year_of
from cablerel.register.faults import field_of

SOON_DAYS = 3
MANY = 0.05  # of the faults
_RARE = 0.001


def soon_after(checked: CheckedRegister) -> int:
    """Faults that follow another on their asset far sooner than its own rate would have it."""
    ledger, failed = checked.fault_ledger, checked.failed
    links = field_of(ledger.table, "failed_asset", NO_ID)
    rows = np.flatnonzero(ledger.used & (links >= 0) & ~failed.bare)
    rows = rows[np.lexsort((failed.day[rows], links[rows]))]
    again = (np.diff(links[rows]) == 0) & (np.diff(ledger.table.rows[rows]) != 0)
    gaps = np.diff(failed.day[rows])[again]
    soon, later = (
        (gaps <= SOON_DAYS).sum(),
        ((gaps > SOON_DAYS) & (gaps <= 10 * SOON_DAYS)).sum(),
    )
    return int(soon) if soon > later else 0


def copies_beyond_chance(checked: CheckedRegister) -> int:
    ledger, failed = checked.fault_ledger, checked.failed
    table, rows = ledger.table, ledger.used & ~failed.bare
    column, days = table.cells("failed"), failed.day[rows]
    if "failed_count" in table.values or len(column.cells) > (1 - MANY) * len(table):
        return 0
    if len(np.unique(days - period_start(period_of(days, "M"), "M"))) < 10:  # months, not days
        return 0
    timed = len(np.unique(column.codes[rows])) > 1.05 * len(np.unique(days))
    moments = (checked.window.stop - checked.window.start) * (24 if timed else 1)
    by_chance = len(days) + moments * np.expm1(-len(days) / moments)
    count = int((copies(table) & rows).sum())
    return count if count > 4 * by_chance + 3 else 0


def thin_years(checked: CheckedRegister) -> Ints:
    """Those with under a fifth of the usual faults."""
    edges = checked.window.edges()
    counts = checked.recorded_counts(edges)
    daily = np.median(counts / np.diff(edges)) or checked.recorded.sum() / np.ptp(edges)
    usual = daily * np.diff(edges)
    return year_of(edges[:-1])[(counts < usual / 5) & (pdtr(counts, usual) < _RARE)]
