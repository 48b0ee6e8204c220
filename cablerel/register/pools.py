"""Sets of assets, for faults that are known only to lie on one of them: a feeder, or a trench."""

from dataclasses import dataclass, field

import numpy as np

from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.register.assets import Assets

_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Pools:
    """The assets of pool p are `members[starts[p]:starts[p + 1]]`."""

    starts: Ints = field(default_factory=lambda: np.zeros(1, dtype=np.int64))
    members: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def with_more(self, pool: Ints, member: Ints, assets: Assets) -> "Pools":
        """These pools, followed by new ones, given as pairs and numbered from 0."""
        order = np.lexsort((assets.size[member], assets.laid[member], assets.stratum[member], pool))
        starts = np.append(self.starts, self.starts[-1] + np.cumsum(np.bincount(pool)))
        return Pools(starts, np.append(self.members, member[order]))

    def pairs(self, pool: Ints, day: Floats, assets: Assets) -> tuple[Ints, Ints]:
        """Each fault's position, beside each asset of its pool that was in service on its day."""
        sizes = np.diff(self.starts)[pool]
        fault = np.repeat(np.arange(len(pool)), sizes)
        offset = self.starts[pool] - (np.cumsum(sizes) - sizes)
        asset = self.members[np.arange(len(fault)) + offset[fault]]
        there = ~(assets.laid[asset] > day[fault]) & (assets.until[asset] >= day[fault])
        return fault[there], asset[there]


def pick(fault: Ints, weight: Floats, day: Floats) -> Ints:
    """One pair for each fault that has any, in step with the weights.

    The golden ratio spreads the picks evenly, so that sums come out as the shares would.
    """
    totals = sum_by(fault, weight, len(day))
    held = np.flatnonzero(totals > 0)
    where = np.empty(len(held))
    where[np.argsort(day[held], kind="stable")] = (np.arange(1, len(held) + 1) * _GOLDEN) % 1
    shares = np.cumsum(np.divide(weight, totals[fault], np.zeros(len(fault)), where=weight > 0))
    return np.searchsorted(shares, np.arange(len(held)) + where.clip(1e-6, 1 - 1e-6))
