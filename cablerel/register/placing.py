"""Each fault given its stratum and age, as far as the register allows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.reading import NO_ID, UNKNOWN, Register
from cablerel.register import faults as checks
from cablerel.register.assets import Assets, components, usable_assets
from cablerel.register.dates import Dates
from cablerel.register.days import year_of
from cablerel.register.end_joints import InferredJoints
from cablerel.register.families import Families, Stratum, distinct_rows
from cablerel.register.faults import INTERNAL, JOINTS_PER_KM, Faults, field_of
from cablerel.register.ledger import Ledger
from cablerel.register.pools import Pools, pick
from cablerel.register.positions import Positions
from cablerel.register.scope import Scope
from cablerel.register.window import Window


@dataclass(frozen=True)
class Groups:
    """For each group of unplaced faults: the strata that it may belong to, and the share of it
    that is not due to assets which were left out."""

    candidates: Flags
    kept_share: Floats


class Placing:
    """The faults on their way through the stages. At first none is placed."""

    def __init__(
        self,
        register: Register,
        scope: Scope,
        window: Window,
        blind_from: float,
        asset_ledger: Ledger,
        ledger: Ledger,
    ) -> None:
        self.register, self.scope, self.window = register, scope, window
        self.blind_from, self.asset_ledger, self.ledger = blind_from, asset_ledger, ledger
        self.families = Families(asset_ledger.table, scope.by, components(asset_ledger.table))
        self.assets, self.strata = usable_assets(asset_ledger, self.families, blind_from)
        self.failed = Dates.of(ledger.table, "failed")
        self.faults = Faults.unplaced(self.failed.day, checks.streams(ledger.table))
        self.component = field_of(ledger.table, "failed_component", UNKNOWN)
        self.pools = Pools()
        self.feeder: Ints | None = None  # of each asset, where faults are shared by feeder
        self.positions: Positions | None = None
        self.network: InferredJoints | None = None
        self.end_joints_laid = np.empty((0, 2))
        self.either_end = 0
        self.group_keys = np.empty((0, 1), dtype=np.int64)

    @property
    def is_joint(self) -> Flags:
        """For each asset."""
        return np.array([stratum.is_joint for stratum in self.strata])[self.assets.stratum]

    def link(self, rows: Ints, asset: Ints) -> None:
        """Place these rows of the fault table, each on its one of `assets`."""
        faults, installed = self.faults, Dates.of(self.asset_ledger.table, "installed")
        faults.section[rows] = faults.asset[rows] = asset
        faults.stratum[rows] = self.assets.stratum[asset]
        faults.age[rows] = self.failed[rows].age_since(installed[self.assets.row[asset]])

    def share(
        self, rows: Ints, pool: Ints, member_pool: Ints, member: Ints, part: Floats | None = None
    ) -> None:
        """Each of these rows lies somewhere in its `pool`. The pools are numbered from 0, and given
        as pairs of `member_pool` and `member`; a fault may lie on `part` of a member's length. A
        row with no member in service stays unplaced."""
        part = np.ones(len(member)) if part is None else part
        pool = pool + len(self.pools)
        self.pools = self.pools.with_more(member_pool, member, part, self.assets)
        day = self.faults.day[rows]
        fault, asset, size = self.pools.pairs(pool, day, self.assets)
        likely = pick(fault, size, day)
        self.link(rows[fault[likely]], asset[likely])
        self.faults.pool[rows[fault[likely]]] = pool[fault[likely]]


def by_id(placing: Placing) -> None:
    """Place each fault that names an asset which was in service on its day."""
    ledger, asset_ledger, assets = placing.ledger, placing.asset_ledger, placing.assets
    unknown_as_missing = placing.scope.unknown_ids == "missing"
    rows = np.flatnonzero(checks.check_links(ledger, asset_ledger, unknown_as_missing))
    position = np.full(len(asset_ledger.table), -1)
    position[assets.row] = np.arange(len(assets))
    placing.link(rows, position[field_of(ledger.table, "failed_asset", NO_ID)[rows]])


def by_year(placing: Placing) -> None:
    """Place the faults with no asset whose family and installation date are known, and put the
    rest in groups."""
    ledger, faults, assets, strata = placing.ledger, placing.faults, placing.assets, placing.strata
    keys = placing.families.fault_keys(ledger.table, placing.component)
    table, rows = ledger.table, np.flatnonzero(ledger.used & (faults.stratum < 0))
    group, group_keys = distinct_rows(keys[rows])
    faults.group[rows] = group
    admitted = admissions(group_keys, strata)
    dated = admitted & np.array([stratum.dated for stratum in strata])
    made, failed = Dates.of(table, "failed_installed")[rows], Dates.of(table, "failed")[rows]
    known = (dated.sum(axis=1) == 1)[group] & ~made.missing & ~made.impossible
    known &= ~faults.moved[rows] | (faults.stream[rows] != INTERNAL)  # the date is the cable's
    stratum = dated.argmax(axis=1)[group]
    held = _is_cohort(assets, stratum, np.where(known, made.day, 0))
    early, strange = np.zeros((2, len(table)), dtype=bool)
    aged = known & (faults.stream[rows] != JOINTS_PER_KM)
    early[rows] = aged & failed.before(made)
    strange[rows] = (admitted.sum(axis=1) == 0)[group] | (aged & ~held)
    checks.check_cohorts(ledger, early, strange)
    faults.stratum[rows[known]] = stratum[known]
    faults.age[rows[aged]] = failed.age_since(made)[aged]
    ledger.flag(
        faults.stratum < 0,
        checks.UNPLACED,
        "With no asset or installation year it has no age. Rates and forecasts are raised for it.",
        "failed_asset" if "failed_asset" in table.values else "failed_installed",
    )
    placing.group_keys = group_keys


def admissions(keys: Ints, strata: Sequence[Stratum]) -> Flags:
    admitted = [[stratum.admits(key) for stratum in strata] for key in keys.tolist()]
    return np.array(admitted, dtype=bool).reshape(len(keys), len(strata))


def _is_cohort(assets: Assets, stratum: Ints, laid: Floats) -> Flags:
    if not len(stratum):
        return np.zeros(0, dtype=bool)
    dated = ~np.isnan(assets.laid)
    cohorts = assets.stratum[dated] * 10_000 + year_of(assets.laid[dated])
    return np.isin(stratum * 10_000 + year_of(laid), cohorts)


def groups_of(
    keys: Ints, strata: Sequence[Stratum], families: Families, placed: Ints, left_out: Ints
) -> Groups:
    """`placed` has the strata of the placed faults, and `left_out` the asset rows of the faults
    that went with their assets."""
    candidates = admissions(keys, strata)
    kept = candidates @ np.bincount(placed, minlength=len(strata))
    code, lost_keys = distinct_rows(families.keys[left_out])
    lost_strata = [Stratum("", tuple(key)) for key in lost_keys.tolist()]
    lost = admissions(keys, lost_strata) @ np.bincount(code, minlength=len(lost_strata))
    return Groups(candidates, np.divide(kept, kept + lost, out=np.ones(len(keys)), where=kept > 0))
