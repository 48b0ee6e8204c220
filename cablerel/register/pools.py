"""Sets of assets, for faults that are known only to lie on one of them: a feeder, or a trench."""

from dataclasses import dataclass, field

import numpy as np

from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.register.assets import Assets

_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Pools:
    """The assets of pool p are `members[starts[p]:starts[p + 1]]`. A fault may lie on that share
    of each one's length which `parts` gives."""

    starts: Ints = field(default_factory=lambda: np.zeros(1, dtype=np.int64))
    members: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    parts: Floats = field(default_factory=lambda: np.zeros(0))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def with_more(self, pool: Ints, member: Ints, part: Floats, assets: Assets) -> "Pools":
        """These pools, followed by new ones, given as pairs and numbered from 0."""
        order = np.lexsort((assets.size[member], assets.laid[member], assets.stratum[member], pool))
        starts = np.append(self.starts, self.starts[-1] + np.cumsum(np.bincount(pool)))
        members, parts = np.append(self.members, member[order]), np.append(self.parts, part[order])
        return Pools(starts, members, parts)

    def entries(self, pool: Ints) -> tuple[Ints, Ints]:
        """Each position in `pool`, beside the place in `members` of each of that pool's assets."""
        sizes = np.diff(self.starts)[pool]
        of = np.repeat(np.arange(len(pool)), sizes)
        return of, np.arange(len(of)) + (self.starts[pool] - (np.cumsum(sizes) - sizes))[of]

    def pairs(self, pool: Ints, day: Floats, assets: Assets) -> tuple[Ints, Ints, Floats]:
        """Each fault's position, beside each asset of its pool that was in service on its day, and
        the km or joints of that asset on which it may lie."""
        fault, entry = self.entries(pool)
        asset = self.members[entry]
        there = ~(assets.laid[asset] > day[fault]) & (assets.until[asset] >= day[fault])
        fault, asset, entry = fault[there], asset[there], entry[there]
        return fault, asset, assets.size[asset] * self.parts[entry]


def evenly(day: Floats) -> Floats:
    """A number between 0 and 1 for each fault, spread evenly over any stretch of days. Picks that
    follow it add up as the shares would, and are the same on every run."""
    where = np.empty(len(day))
    where[np.argsort(day, kind="stable")] = (np.arange(1, len(day) + 1) * _GOLDEN) % 1
    return where.clip(1e-6, 1 - 1e-6)


def pick(fault: Ints, weight: Floats, day: Floats) -> Ints:
    """One pair for each fault that has any, in step with the weights."""
    totals = sum_by(fault, weight, len(day))
    held = np.flatnonzero(totals > 0)
    shares = np.cumsum(np.divide(weight, totals[fault], np.zeros(len(fault)), where=weight > 0))
    return np.searchsorted(shares, np.arange(len(held)) + evenly(day[held]))
