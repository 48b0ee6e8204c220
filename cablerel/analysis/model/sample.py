"""The register as the model sees it: whole, or as a weighted sample where it is very large."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from cablerel.analysis.model.columns import Column
from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.spelling import fold
from cablerel.reading import Table
from cablerel.register.assets import Assets
from cablerel.register.dates import Dates
from cablerel.register.days import year_of
from cablerel.register.exposure import Spells
from cablerel.register.families import distinct_rows
from cablerel.register.faults import JOINTS_PER_KM, Faults
from cablerel.register.history import AssetHistory
from cablerel.register.pools import Pools, evenly

_PAIRS_AN_ASSET = 10


@dataclass(frozen=True)
class Sample:
    """Each asset stands for `weight` like it. Every placed fault has an `asset`, but only one that
    has a `section` and no `pool` is known to be that asset's own."""

    is_joint: Flags  # by stratum
    is_dated: Flags
    assets: Assets
    origin: Ints  # of each asset, among the register's
    weight: Floats
    columns: Sequence[Column]
    feeder: Ints  # by asset; -1 unless faults are known by feeder
    watched: Spells
    standing: Spells
    faults: Faults
    leaves_joints: Flags  # by fault: its repair left joints that the register does not show
    pools: Pools

    @cached_property
    def is_own(self) -> Flags:
        return (self.faults.section >= 0) & (self.faults.pool < 0)

    @cached_property
    def is_joint_fault(self) -> Flags:
        return (self.faults.stream == JOINTS_PER_KM) | self.is_joint[self.faults.stratum]

    @cached_property
    def _pairs(self) -> tuple[Ints, Ints, Floats]:
        """Each fault beside each asset that it may lie on, and the size on which it may."""
        faults = self.faults
        single, shared = np.flatnonzero(faults.pool < 0), np.flatnonzero(faults.pool >= 0)
        fault, asset, size = self.pools.pairs(faults.pool[shared], faults.day[shared], self.assets)
        fault, own = np.append(single, shared[fault]), faults.asset[single]
        return fault, np.append(own, asset), np.append(self.assets.size[own], size)

    def pairs_of(self, chosen: Flags) -> tuple[Ints, Ints, Floats]:
        fault, asset, size = self._pairs
        kept = chosen[fault]
        return fault[kept], asset[kept], size[kept]

    def whole_spells(self, cables: Ints) -> Spells:
        """A cable is never renewed in part, so each has one spell, at its own position."""
        return self.standing[cables]

    @cached_property
    def cluster(self) -> Ints:
        """By asset: the section or feeder whose faults go together."""
        alone = np.arange(len(self.assets))
        return np.where(self.feeder >= 0, len(alone) + self.feeder, alone)

    def with_strata(self, history: AssetHistory) -> "Sample":
        """The same, in the strata of another history of the same assets."""
        stratum = history.assets.stratum[self.origin]
        return replace(
            self,
            is_joint=history.is_joint,
            is_dated=history.is_dated,
            assets=replace(self.assets, stratum=stratum),
            watched=replace(self.watched, stratum=stratum[self.watched.asset]),
            standing=replace(self.standing, stratum=stratum[self.standing.asset]),
            faults=replace(self.faults, stratum=stratum[self.faults.asset]),
        )

    def thinned(self, most: int) -> "Sample":
        """At `most` so many assets that failed, and as many again that did not."""
        faults, assets = self.faults, self.assets
        pairs = len(faults) + np.diff(self.pools.starts)[faults.pool[faults.pool >= 0]].sum()
        if len(assets) <= 2 * most and pairs <= _PAIRS_AN_ASSET * most:
            return self
        failed, order = self._failed_and_order
        of_failed = min(1.0, most / max(failed.sum(), 1), _PAIRS_AN_ASSET * most / max(pairs, 1))
        # Long sections are the likelier picks, and a small stratum gets more than its share.
        sizes = np.bincount(assets.stratum, assets.size * ~failed).clip(1e-300)
        parts = np.sqrt(np.bincount(assets.stratum, ~failed))
        due = most * (parts / parts.sum().clip(1) / sizes)[assets.stratum] * assets.size
        chance = np.where(failed, of_failed, np.minimum(due, 1.0))
        picked = order[np.diff(np.floor(np.cumsum(chance[order]) + 0.5), prepend=0) > 0]
        weight = np.zeros(len(assets))
        weight[picked] = 1 / chance[picked]
        return self._part(weight)

    @cached_property
    def _failed_and_order(self) -> tuple[Flags, Ints]:
        """Even steps through this order give a sample like the whole in family, age and size."""
        faults, assets = self.faults, self.assets
        failed = np.zeros(len(assets), dtype=bool)
        failed[faults.asset] = failed[faults.section[faults.section >= 0]] = True
        laid = np.nan_to_num(assets.laid) / 1e6 + 1e-12 * assets.size.clip(0, 1e3)
        return failed, np.argsort(2 * assets.stratum + failed + laid)

    def _part(self, weight: Floats) -> "Sample":
        """The assets with a weight, and those that their faults refer to."""
        faults, held = self.faults, weight > 0
        rows = np.flatnonzero(held[faults.asset] | (held[faults.section] & (faults.section >= 0)))
        faults, needed = faults[rows], held.copy()
        entries = self.pools.entries(np.unique(faults.pool[faults.pool >= 0]))[1]
        needed[faults.asset] = needed[self.pools.members[entries]] = True
        kept = np.append(np.flatnonzero(held), np.flatnonzero(needed & ~held))
        place = np.full(len(weight) + 1, -1)
        place[kept] = np.arange(len(kept))

        def of(spells: Spells) -> Spells:
            spells = spells[held[spells.asset]]
            return replace(spells, asset=place[spells.asset])

        return replace(
            self,
            assets=Assets(*(getattr(self.assets, f.name)[kept] for f in fields(self.assets))),
            origin=self.origin[kept],
            weight=weight[kept],
            columns=[column[kept] for column in self.columns],
            feeder=self.feeder[kept],
            watched=of(self.watched),
            standing=of(self.standing),
            faults=replace(faults, asset=place[faults.asset], section=place[faults.section]),
            leaves_joints=self.leaves_joints[rows],
            pools=replace(self.pools, members=place[self.pools.members]),
        )


def whole_register(
    history: AssetHistory, columns: Sequence[Column], table: Table, rows: Ints
) -> Sample:
    """`rows` are the positions of the history's faults in their `table`."""
    faults = history.faults
    nameless = np.flatnonzero((faults.asset < 0) & (faults.stratum >= 0))
    asset = faults.asset.copy()
    if len(nameless):
        shared = [each for each in columns if each.names and table.find(each.header)]
        given = [_levels(table, each)[rows[nameless]] for each in shared]
        # The date of a fault that was recorded on a joint is the joint's, and not its cable's.
        made = np.where(faults.moved, Dates.of(table, "failed_installed").day[rows], np.nan)
        laid = np.where(np.isnan(faults.age), made, faults.day - faults.age)[nameless]
        asset[nameless] = _stand_ins(history.assets, faults[nameless], laid, shared, given)
        if len(nameless) > (faults.stratum >= 0).sum() / 2:  # stand-ins know no more than that
            columns = shared
    placed = asset >= 0
    return Sample(
        history.is_joint,
        history.is_dated,
        history.assets,
        np.arange(len(history.assets)),
        np.ones(len(history.assets)),
        columns,
        history.feeder,
        history.watched,
        history.standing,
        replace(faults, asset=asset)[placed],
        history.leaves_joints[placed],
        history.pools,
    )


def _levels(table: Table, column: Column) -> Ints:
    codes, names = table.categories(column.header)
    known = {fold(name): level for level, name in enumerate(column.names)}
    return np.array([*(known.get(fold(name), -1) for name in names), -1])[codes]


def _stand_ins(
    assets: Assets, faults: Faults, laid: Floats, columns: Sequence[Column], given: Sequence[Ints]
) -> Ints:
    """For each fault that names no asset, one of the same family and year of laying, where `laid`
    has that. It shares the fault's own levels too, as far as there is such an asset."""
    levels = [each.level for each in columns if each.level is not None]
    keys = [(assets.stratum, faults.stratum), *zip(levels, given, strict=True)]
    years = year_of(np.nan_to_num(assets.laid)), year_of(np.nan_to_num(laid))
    found, dated = np.full(len(faults), -1), ~np.isnan(laid)
    for rows, pairs in ((dated, [keys[0], years, *keys[1:]]), (~dated, keys)):
        if rows.any():
            joined = [np.append(of_assets, of_faults[rows]) for of_assets, of_faults in pairs]
            found[rows] = _most_alike(assets, faults[rows], joined)
    return found


def _most_alike(assets: Assets, faults: Faults, keys: Sequence[Ints]) -> Ints:
    """Picked by size, among the assets that share most of a fault's first `keys`. Each key is by
    asset, and then by fault. A fault with no age gets an asset that was laid by its day."""
    found, where = np.full(len(faults), -1), evenly(faults.day)
    for depth in range(len(keys), 0, -1):
        code = distinct_rows(np.column_stack(keys[:depth]))[0]
        of_asset, of_fault = code[: len(assets)], code[len(assets) :]
        order = np.lexsort((assets.size, assets.laid, of_asset))
        running = np.append(0.0, np.cumsum(assets.size[order]))
        first, last = (np.searchsorted(of_asset[order], of_fault, s) for s in ("left", "right"))
        moments = (of_asset * 1e6 + np.nan_to_num(assets.laid))[order]
        there = np.searchsorted(moments, of_fault * 1e6 + faults.day, "right")
        last = np.where(np.isnan(faults.age) & (there > first), there, last)
        point = running[first] + where * (running[last] - running[first])
        open_ = (found < 0) & (last > first)
        at = (np.searchsorted(running, point) - 1).clip(first, last - 1)
        found[open_] = order[at[open_]]
        if (found >= 0).all():
            break
    return found
