"""What a reader must know about the register's own rows."""

from collections.abc import Iterator

import numpy as np
from scipy.special import pdtr

from cablerel.register.assets import LAID_LATER
from cablerel.register.checked import CheckedRegister
from cablerel.register.days import date_of, year_of
from cablerel.register.exclusions import ASSET_EXCLUDED, EXCLUDED
from cablerel.register.faults import OUTSIDE
from cablerel.register.ledger import SET_ASIDE
from cablerel.register.window import ends_by_chance, starts_by_chance
from cablerel.reporting.quality import GONE
from cablerel.reporting.wording import listed

_RARE = 0.001


def register_caveats(checked: CheckedRegister) -> list[str]:
    return [*_gaps(checked), *_bad_rows(checked)]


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
    expected = (OUTSIDE, EXCLUDED, ASSET_EXCLUDED, LAID_LATER, *GONE)
    for ledger in checked.ledgers:
        bad = [e for e in ledger.entries if e.action == SET_ASIDE and e.reason not in expected]
        if bad:
            reasons = (
                f"{entry.reason} (row {ledger.table.rows[entry.indices[0]]}"
                + (f" and {len(entry.indices) - 1:,} more)" if len(entry.indices) > 1 else ")")
                for entry in bad
            )
            yield f"Set aside in {ledger.table.name}: {listed(reasons)}."
