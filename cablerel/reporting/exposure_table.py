"""A register reduced to exposure and faults by age, for those who fit their own laws."""

from typing import Any

import numpy as np

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import fold
from cablerel.reading import Register
from cablerel.register.checked import CheckedRegister, check_register
from cablerel.register.faults import EXTERNAL, INTERNAL
from cablerel.register.ledger import SET_ASIDE
from cablerel.register.scope import Scope
from cablerel.register.yearly_counts import count_by_year, history_exposure
from cablerel.reporting.quality import account
from cablerel.reporting.wording import listed, span

_COLUMNS = (
    "family component age_from age_to age exposure faults placed_share third_party_faults"
).split()


def exposure_table(
    register: Register, scope: Scope, width: int, family: Any
) -> dict[str, list[Any]]:
    """Columns with a row for each dated family and age bin that has exposure or faults."""
    checked = check_register(register, scope)
    if (history := checked.history) is None:
        raise CablerelError("No table of assets was found. Give one with a column installed.")
    counted = count_by_year(history, history_exposure(history, checked.window), checked.window)
    edges, rows = counted.age_edges(width), []
    for each in np.flatnonzero(history.is_dated).tolist():
        stratum = history.strata[each]
        if fold(family) in ("", fold(stratum.name)):
            faults, lived, share = counted.by_age(INTERNAL, each, edges)
            external = counted.by_age(EXTERNAL, each, edges)[0]
            bins = np.column_stack(
                [edges[:-1], edges[1:], edges[1:] - width / 2, lived, faults, share, external]
            )
            held = bins[(lived > 0) | (faults + external > 0)].tolist()
            rows += [(stratum.name, stratum.component, *row) for row in held]
    if not rows:
        names = listed(each.name for each in history.strata if each.dated)
        raise CablerelError(
            f"family: '{family}' has no exposure. The families are {names}."
            if names and fold(family)
            else "No asset with an installation date was in service in the window. Check the dates."
        )
    columns = dict(zip(_COLUMNS, map(list, zip(*rows, strict=True)), strict=True))
    return columns | {"note": _in_cells(_notes(checked), len(rows))}


def _in_cells(notes: list[str], cells: int) -> list[str]:
    """With too few cells, the shortest neighbours share one. The window is the last to share."""
    while len(notes) > cells:
        pairs = range(len(notes) > 2, len(notes) - 1)
        at = min(pairs, key=lambda each: len(notes[each]) + len(notes[each + 1]))
        notes[at : at + 2] = [" ".join(notes[at : at + 2])]
    return notes + [""] * (cells - len(notes))


def _notes(checked: CheckedRegister) -> list[str]:
    """What was set aside comes first, since Excel cuts a long text in a formula's result."""
    entries = [(ledger, entry) for ledger in reversed(checked.ledgers) for entry in ledger.entries]
    notes = [
        f"{ledger.kind.capitalize()}, {len(entry.indices):,} {entry.action}: {entry.reason}, "
        f"from row {ledger.table.row_name(entry.indices[0])}."
        for ledger, entry in sorted(entries, key=lambda pair: pair[1].action != SET_ASIDE)
    ]
    window = f"The window is {span(checked.window)}."
    return [window, *notes, *map(account, checked.ledgers), *checked.notes, *checked.register.notes]
