"""The assets with their faults placed on them, and their spells of service."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.reading import NO_ID
from cablerel.register.assets import Assets
from cablerel.register.by_feeder import by_feeder
from cablerel.register.by_position import by_position
from cablerel.register.dates import Dates
from cablerel.register.end_joints import InferredJoints
from cablerel.register.exposure import Spells
from cablerel.register.families import Stratum
from cablerel.register.faults import Faults, field_of
from cablerel.register.joint_faults import by_expert_share, onto_joints
from cablerel.register.ledger import Ledger
from cablerel.register.placing import Groups, Placing, by_id, by_year, groups_of
from cablerel.register.pools import Pools
from cablerel.register.positions import Positions
from cablerel.register.service import service

# Each stage takes up the faults that those before it left.
STAGES = (by_id, by_position, by_feeder, by_expert_share, onto_joints, by_year)
_SPLIT_DAYS = (-31, 366)  # a joint laid this near a fault is taken to be its repair


@dataclass(frozen=True)
class AssetHistory:
    """The assets, and the faults that are used."""

    strata: Sequence[Stratum]
    assets: Assets
    faults: Faults
    groups: Groups
    pools: Pools
    feeder: Ints  # of each asset; -1 unless faults are shared by feeder
    watched: Spells
    standing: Spells
    network: InferredJoints | None
    end_joints_laid: Floats  # for each section, the dates of the joints at its two ends, or NaN
    either_end: int  # joint faults that could have been at either end of their section
    positions: Positions | None  # None unless the faults have them and the assets have geometry

    @cached_property
    def cohorts(self) -> tuple[Spells, Ints]:
        """The watched spells added up, and the cohort of each."""
        return self.watched.cohorts()

    @cached_property
    def leaves_joints(self) -> Flags:
        """For each fault: whether its repair left joints on its section that the register does not
        show. It shows them where a joint of that date ends the section, which the repair split."""
        faults = self.faults
        gaps = self.end_joints_laid[faults.section] - faults.day[:, None]
        split = ((gaps >= _SPLIT_DAYS[0]) & (gaps <= _SPLIT_DAYS[1])).any(axis=1)
        return (faults.section >= 0) & ~self.is_joint[self.assets.stratum[faults.section]] & ~split

    @cached_property
    def onto_rows(self) -> Any:
        """A sparse matrix that moves an amount by asset from each inferred joint, in equal parts,
        to the sections in service that meet in it."""
        from scipy.sparse import csr_array

        count, listed = len(self.assets), np.flatnonzero(self.assets.row >= 0)
        section, joint = np.zeros((2, 0), dtype=np.int64)
        if self.network and len(listed) < count:
            section, side = np.nonzero(self.network.ends >= 0)
            joint = self.network.ends[section, side] + len(listed)
        parts = np.append(np.ones(len(listed)), 1 / np.bincount(joint)[joint])
        places = np.append(listed, section), np.append(listed, joint)
        return csr_array((parts, places), shape=(count, count))

    @cached_property
    def is_joint(self) -> Flags:
        """For each stratum."""
        return np.array([stratum.is_joint for stratum in self.strata])

    @cached_property
    def is_main(self) -> Flags:
        """The strata that measure the network's size: its cables, or with none its joints."""
        return self.is_joint == self.is_joint.all()

    @cached_property
    def is_dated(self) -> Flags:
        return np.array([stratum.dated for stratum in self.strata])


def asset_history(placing: Placing) -> AssetHistory:
    for stage in STAGES:
        stage(placing)
    ledger, faults, assets, window = placing.ledger, placing.faults, placing.assets, placing.window
    ledger.require_a_row()
    placed = faults.stratum[ledger.used & (faults.stratum >= 0)]
    left_out = _left_out(placing.asset_ledger, ledger, window.holds(faults.day), placing.blind_from)
    groups = groups_of(placing.group_keys, placing.strata, placing.families, placed, left_out)
    # An excluded fault may never have happened; but in one table it still ends a life.
    one_table = placing.register.one_table
    happened = one_table | ~ledger.void
    renewing = np.flatnonzero((faults.asset >= 0) & (faults.day < window.stop) & happened)
    watched, standing = service(assets, placing.is_joint, faults, renewing, window, one_table)
    feeder = np.full(len(assets), -1)
    if placing.feeder is not None:
        feeder[: len(placing.feeder)] = placing.feeder
    return AssetHistory(
        placing.strata,
        assets,
        faults[ledger.used],
        groups,
        placing.pools,
        feeder,
        watched,
        standing,
        placing.network,
        placing.end_joints_laid,
        placing.either_end,
        placing.positions,
    )


def _left_out(assets: Ledger, faults: Ledger, in_window: Flags, blind_from: float) -> Ints:
    """The asset rows of the faults that went with an excluded or unusable asset."""
    links = field_of(faults.table, "failed_asset", NO_ID)
    rows = links[(links >= 0) & in_window & ~faults.void]
    later: Floats = Dates.of(assets.table, "installed").day[rows]
    return rows[~assets.used[rows] & ~(later >= blind_from)]
