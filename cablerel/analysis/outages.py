"""What one fault on each asset does to supply: the customers who lose it, and for how long."""

from dataclasses import dataclass

import numpy as np

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import MOMENTARY_MINUTES
from cablerel.reading import Table
from cablerel.register.checked import CheckedRegister

OWN, FEEDER, NETWORK = SOURCES = range(3)


@dataclass(frozen=True)
class Outages:
    """By asset; for faults alone, one entry. The `recorded` figures are by fault."""

    customers: Floats  # whose loss of supply is sustained
    minutes: Floats | None  # customer-minutes; None where no duration is known
    source: Ints  # of `customers`
    recorded_customers: Floats
    recorded_minutes: Floats
    from_faults: bool  # some faults say how many customers they cut off
    momentary: int  # faults
    unreadable: dict[str, int]  # cells, by header
    recorded_to_listed: float | None  # the faults' customers, over those of their sections


@dataclass(frozen=True)
class _Places:
    """The section and the feeder of each fault, and the feeder of each asset; -1 if not known."""

    section: Ints
    feeder: Ints
    asset_feeder: Ints

    def figures(self, values: Floats, weights: Floats) -> tuple[Floats, Ints]:
        """Each asset's figure from the faults that have one, and where it comes from."""
        known = ~np.isnan(values) & (weights > 0)
        values, weights = values[known], weights[known]
        usual = np.full(self.asset_feeder.max() + 2, np.average(values, weights=weights))
        by_feeder, on_feeder = _credible(values, weights, self.feeder[known], usual)
        figures, own = _credible(values, weights, self.section[known], by_feeder[self.asset_feeder])
        return figures, np.where(own, OWN, np.where(on_feeder[self.asset_feeder], FEEDER, NETWORK))


def find_outages(checked: CheckedRegister, minutes_per_fault: float | None) -> Outages | None:
    """None for a register that says nothing of customers."""
    history, faults, assets = checked.history, checked.register.faults, checked.register.assets
    used = np.flatnonzero(checked.fault_ledger.used)
    off, lasted = (_amounts(faults, field, used) for field in ("customers_off", "minutes_off"))
    rows = history.assets.row if history else np.array([-1])
    listed = _amounts(assets, "customers", rows)
    if np.isnan(off).all() and np.isnan(listed).all():
        return None
    places = _places(checked, used, rows)
    brief, timed = lasted <= MOMENTARY_MINUTES, ~np.isnan(lasted)
    km = history.assets.size if history else np.ones(1)
    customers, source = _customers(places, listed, km, np.where(brief, np.nan, off))
    sustained = customers * (1 - brief.sum() / max(timed.sum(), 1))
    theirs = np.where(places.section >= 0, customers[places.section], np.mean(customers))
    hit = np.where(np.isnan(off), theirs, off)
    minutes = None
    if (timed & ~brief & (hit > 0)).any():
        minutes = sustained * places.figures(np.where(brief, np.nan, lasted), hit)[0]
    elif timed.any() or minutes_per_fault is not None:
        minutes = sustained * (minutes_per_fault or 0)
    both = ~np.isnan(off) & (places.section >= 0) & (listed[places.section] > 0)
    return Outages(
        sustained,
        minutes,
        source,
        (hit * ~brief)[~np.isnan(off) | (np.isnan(off).all() & (places.section >= 0))],
        (hit * ~brief * lasted)[timed],
        not np.isnan(off).all(),
        int(brief.sum()),
        _unreadable(faults, used, "customers_off", "minutes_off")
        | _unreadable(assets, rows[rows >= 0], "customers"),
        float(off[both].sum() / listed[places.section[both]].sum()) if both.any() else None,
    )


def _customers(places: _Places, listed: Floats, km: Floats, off: Floats) -> tuple[Floats, Ints]:
    """The register's figure; else that of the section's faults, its feeder's or the network's."""
    given, feeder = ~np.isnan(listed), places.asset_feeder
    if not np.isnan(off).all():
        figures, source = places.figures(off, np.ones(len(off)))
    else:
        usual = np.average(listed[given], weights=km[given]) if given.any() else 0.0
        figures, source = np.full(len(km), usual), np.full(len(km), NETWORK)
    lends, feeders = given & (feeder >= 0), feeder.max() + 2
    length = sum_by(feeder[lends], km[lends], feeders)[feeder]
    borrows = (source == NETWORK) & (length > 0)
    totals = sum_by(feeder[lends], (km * listed)[lends], feeders)
    figures[borrows], source[borrows] = totals[feeder[borrows]] / length[borrows], FEEDER
    return np.where(given, listed, figures), np.where(given, OWN, source)


def _credible(values: Floats, weights: Floats, group: Ints, prior: Floats) -> tuple[Floats, Flags]:
    """Each group's mean, drawn towards its prior as far as it may be chance; and which have one.

    With n values it has Bühlmann's credibility n·b / (n·b + w), where b and w are the variances
    between and within groups. One long outage then does not mark a section for good.
    """
    values, weights, group = values[group >= 0], weights[group >= 0], group[group >= 0]
    held, group, counts = np.unique(group, return_inverse=True, return_counts=True)
    figures, has = prior.copy(), np.zeros(len(prior), dtype=bool)
    gaps = sum_by(group, weights * values) / sum_by(group, weights) - prior[held]
    plain = sum_by(group, values) / counts
    within = np.sum((values - plain[group]) ** 2) / max(len(values) - len(held), 1)
    between = max(float(counts @ gaps**2 - len(held) * within), 0) / max(len(values), 1)
    figures[held] += gaps * (counts * between / (counts * between + within) if within else 1)
    has[held] = True
    return figures, has


def _places(checked: CheckedRegister, used: Ints, rows: Ints) -> _Places:
    history, assets, none = checked.history, checked.register.assets, np.full(len(used), -1)
    if history is None or assets is None:
        return _Places(none, none, np.array([-1]))
    section = np.where(history.faults.pool < 0, history.faults.section, -1)
    if "feeder" not in assets.values:
        return _Places(section, none, np.full(len(rows), -1))
    asset_feeder = np.where(rows >= 0, assets.values["feeder"][rows], -1).clip(-1)
    named = checked.register.faults.values.get("failed_feeder")
    feeder = none if named is None else named[used]
    feeder = np.where(section >= 0, asset_feeder[section], feeder)
    return _Places(section, np.where(feeder <= asset_feeder.max(), feeder, -1), asset_feeder)


def _amounts(table: Table | None, field: str, rows: Ints) -> Floats:
    """NaN where there is none, or where it is no amount."""
    if table is None or field not in table.values:
        return np.broadcast_to(np.nan, len(rows))
    values = table.values[field][rows].astype(float)
    return np.where((rows >= 0) & (values >= 0) & np.isfinite(values), values, np.nan)


def _unreadable(table: Table | None, rows: Ints, *fields: str) -> dict[str, int]:
    if table is None:
        return {}
    counts = {
        table.columns[field]: int((table.problems[field] | (table.values[field] < 0))[rows].sum())
        for field in fields
        if field in table.values and field in table.columns
    }
    return {header: count for header, count in counts.items() if count}
