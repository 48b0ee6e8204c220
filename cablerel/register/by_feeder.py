"""The stage that shares a fault among the sections of the feeder that it names."""

import numpy as np

from cablerel.basics.arguments import Ints
from cablerel.basics.limits import refuse_above
from cablerel.reading import CABLE, JOINT, NO_ID
from cablerel.register.dates import Dates
from cablerel.register.days import year_of
from cablerel.register.families import ANY, distinct_rows
from cablerel.register.faults import field_of
from cablerel.register.placing import Placing
from cablerel.register.pools import Pools

BY_FEEDER = "known only by its feeder"
_MOST_PAIRS = 30_000_000


def by_feeder(placing: Placing) -> None:
    """What else the fault says of its asset, a family or a year of laying, narrows the choice."""
    ledger, faults, assets = placing.ledger, placing.faults, placing.assets
    named = field_of(ledger.table, "failed_feeder", NO_ID)
    feeder = field_of(placing.asset_ledger.table, "feeder", NO_ID)[assets.row].clip(-1)
    rows = np.flatnonzero(ledger.used & (faults.asset < 0) & (named >= 0))
    if not len(rows) or (feeder < 0).all():
        return
    pool, keys = distinct_rows(np.column_stack([named[rows], _fault_keys(placing, rows)]))
    # One more pool, which is empty, stands for any feeder that has no usable asset.
    on_one = np.flatnonzero(feeder >= 0)
    feeders = Pools().with_more(feeder[on_one], on_one, np.ones(len(on_one)), assets)
    sizes = np.append(np.diff(feeders.starts), 0)[named[rows].clip(None, len(feeders))]
    refuse_above(
        _MOST_PAIRS,
        sizes.sum(),
        "The number of faults known only by feeder, times the sections of their feeders,",
        "Name a column of smaller units, such as the circuit; or give --column failed_feeder=none.",
    )
    known = np.flatnonzero(keys[:, 0] < len(feeders))
    of, entry = feeders.entries(keys[known, 0])
    of, member = known[of], feeders.members[entry]
    laid = np.where(np.isnan(assets.laid), ANY, year_of(np.nan_to_num(assets.laid)))
    own = np.column_stack([placing.families.keys[assets.row], laid])[member]
    fits = ((keys[of, 1:] == ANY) | (keys[of, 1:] == own)).all(axis=1)
    filled, of = np.unique(of[fits], return_inverse=True)
    held = np.isin(pool, filled)
    placing.share(rows[held], np.searchsorted(filled, pool[held]), of, member[fits])
    shared = np.zeros(len(named), dtype=bool)
    shared[rows] = faults.pool[rows] >= 0
    advice = "It is shared among that feeder's sections, by how likely each is to fail."
    ledger.flag(shared, BY_FEEDER, advice, "failed_feeder")
    placing.feeder = feeder if shared.any() else None


def _fault_keys(placing: Placing, rows: Ints) -> Ints:
    """The component, family and year of laying that each row gives, or ANY."""
    table, component = placing.ledger.table, placing.component
    listed = placing.is_joint
    # With no joints on record, a joint fault is logged against a section.
    kind = np.where((component == CABLE) | (component == JOINT), component, ANY)
    kind = kind if listed.any() and not listed.all() else np.full(len(table), ANY)
    made = Dates.of(table, "failed_installed")
    dated = ~made.missing & ~made.impossible & (listed.any() | (component != JOINT))
    year = np.where(dated, year_of(np.where(dated, made.day, 0)), ANY)
    return np.column_stack([placing.families.fault_keys(table, kind), year])[rows]
