"""Rows that are not cables in service, or not their faults: set aside if plain, and else named."""

from collections.abc import Iterator

import numpy as np

from cablerel.reading import CABLE, NO_ID
from cablerel.reading.cells.place import flag, listed, quoted
from cablerel.reading.formats.sheet import ORIGIN
from cablerel.reading.meaning.relevance import OTHER_EQUIPMENT, RETIRED
from cablerel.reading.table import Stray
from cablerel.register.assets import components
from cablerel.register.faults import field_of
from cablerel.register.ledger import Ledger

_VALUES_OFFERED = 4
_EXPECTED_FAULTS = 8
_WORTH_SAYING = 0.005  # of the rows


def set_strays_aside(ledger: Ledger) -> None:
    for stray in ledger.table.strays:
        if stray.is_plain and (stray.rows & ledger.used).any():
            rule = flag("keep", f"{ledger.kind}.{stray.header}={_values(ledger, stray)[0]}")
            dated = " With its date of removal it would count up to then." * (
                stray.reason == RETIRED
            )
            advice = f"Its own words say so.{dated} To use such rows, add {rule}."
            ledger.set_aside(stray.rows, stray.reason, advice, stray.header, void=True)


def set_their_faults_aside(assets: Ledger, faults: Ledger) -> None:
    """A fault on an overhead line is no cable fault, and does not count in the trend either."""
    links = field_of(faults.table, "failed_asset", NO_ID)
    theirs = (links >= 0) & assets.aside_for(OTHER_EQUIPMENT)[links.clip(0)]
    faults.set_aside(theirs, OTHER_EQUIPMENT, "Its asset is not.", "failed_asset", void=True)


def doubtful_strays(ledger: Ledger) -> Iterator[str]:
    for stray in ledger.table.strays:
        count = int((stray.rows & ledger.used).sum())
        if not stray.is_plain and count > _WORTH_SAYING * ledger.used.sum():
            values = _values(ledger, stray)
            rules = (f"{ledger.kind}.{stray.header}={value}" for value in values[:_VALUES_OFFERED])
            what = "cables in service" if ledger.kind == "assets" else "cable faults"
            yield (
                f"{ledger.table.name}, column {quoted(stray.header)}: {count:,} of the rows that "
                f"are used hold {listed(values, 8)}, and may not be {what}. To leave them out, add "
                f"{' and '.join(flag('exclude', rule) for rule in rules)}"
                f"{' and so on' * (len(values) > _VALUES_OFFERED)}."
            )


def _values(ledger: Ledger, stray: Stray) -> list[str]:
    """Of the rows that are still used, the most frequent first."""
    codes, names = ledger.table.categories(stray.header)
    counts = np.bincount(codes[stray.rows & ledger.used])
    return [names[code] for code in np.argsort(-counts, kind="stable") if counts[code]]


def sheets_without_faults(assets: Ledger, faults: Ledger) -> Iterator[str]:
    """A sheet of cables that no fault names may be of another network, and thins the rates."""
    table, links = assets.table, field_of(faults.table, "failed_asset", NO_ID)
    if (origins := table.layout.sheet.origins) is None:
        return
    part, cables = origins.part[table.rows - 1], assets.used & (components(table) == CABLE)
    hits = np.bincount(part[links[links >= 0]], minlength=len(origins.sheets))
    shares = np.bincount(part[cables], minlength=len(hits)) / max(cables.sum(), 1)
    for at in np.flatnonzero((hits == 0) & (shares * hits.sum() >= _EXPECTED_FAULTS)).tolist():
        rule = flag("exclude", f"assets.{ORIGIN}={origins.sheets[at].title}")
        yield (
            f"No fault names a cable of {origins.sheets[at].name}, which holds {shares[at]:.0%} of "
            f"them. If the faults do not cover those cables, rates are too low: add {rule}."
        )
