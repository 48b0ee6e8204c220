"""Assets in the order of their expected faults, with the reason for each place."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from cablerel.analysis.asset_forecast import AssetForecast
from cablerel.analysis.laws import Laws
from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import DAYS_PER_YEAR, RATE_BASE
from cablerel.register.checked import CheckedRegister
from cablerel.register.days import new_year
from cablerel.register.families import distinct_rows
from cablerel.register.history import AssetHistory

_CAUSES = ("age", "family", "past faults")
_STANDS_OUT = 1.25


@dataclass(frozen=True)
class Ranking:
    """rate = the mean of its component × family_factor × age_factor × record_factor."""

    checked: CheckedRegister
    history: AssetHistory
    laws: Laws
    future: AssetForecast
    in_service: Flags
    replace_in: Floats  # by asset: the plan's first year for it, or NaN

    @cached_property
    def _expected(self) -> Floats:
        return self.future.by_asset(len(self.history.assets))

    @cached_property
    def _rates(self) -> Floats:
        return RATE_BASE * self._expected / self.history.assets.size / len(self.future.years)

    def members(self, joints: bool) -> Ints:
        return np.flatnonzero(
            self.in_service & (self.history.is_joint == joints)[self.history.assets.stratum]
        )

    def worst(self, joints: bool, most: int) -> pd.DataFrame:
        """The top of the cables or of the joints, inferred ones included."""
        members = self.members(joints)
        if len(members) > most:
            rates = self._rates[members]
            members = members[rates >= np.partition(rates, -most)[-most]]
        return self._table(self._in_order(members)[:most])

    def whole(self) -> pd.DataFrame:
        """Every row of the register that is in service: cables, then joints."""
        parts = (self.members(joints) for joints in (False, True))
        own = (part[self.history.assets.row[part] >= 0] for part in parts)
        return pd.concat([self._table(self._in_order(part)) for part in own], ignore_index=True)

    def _in_order(self, members: Ints) -> Ints:
        return members[np.lexsort((self.history.assets.laid[members], -self._rates[members]))]

    def _table(self, members: Ints) -> pd.DataFrame:
        history, assets = self.history, self.history.assets
        stratum, size = assets.stratum[members], assets.size[members]
        joint = history.is_joint[stratum]
        record = self.laws.multiplier[members]
        family_rates, component_rates = self._mean_rates
        age = _ratio(self._rates[members] / record, family_rates[stratum])
        family = _ratio(family_rates, component_rates)[stratum]
        return pd.DataFrame(
            {
                "asset_id": asset_names(self.checked, members),
                "rank": np.arange(1, len(members) + 1),
                "component": np.where(joint, "joint", "cable"),
                "family": family_names(history, stratum),
                "age": self._ages[members],
                "length_km": np.where(joint, np.nan, size),
                "count": np.where(joint, size, np.nan),
                "past_faults": self.laws.past_faults[members].astype(np.int64),
                "expected_faults": self._expected[members],
                "rate": self._rates[members],
                "age_factor": age,
                "family_factor": family,
                "record_factor": record,
                "reason": _reasons(
                    age, family, np.where(self.laws.past_faults[members], record, 0)
                ),
                "replace_in": pd.array(self.replace_in[members], dtype="Int64"),
            }
        )

    @cached_property
    def _mean_rates(self) -> tuple[Floats, Floats]:
        """By stratum: its mean rate by age alone, and that of all of its component."""
        history, sizes = self.history, self.history.assets.size * self.in_service
        faults = sum_by(history.assets.stratum, self._rates / self.laws.multiplier * sizes)
        size, joint = sum_by(history.assets.stratum, sizes), history.is_joint.astype(int)
        return _ratio(faults, size), _ratio(sum_by(joint, faults), sum_by(joint, size))[joint]

    @cached_property
    def _ages(self) -> Floats:
        """As the forecast starts. A replaced joint is as old as its replacement."""
        assets, spells = self.history.assets, self.future.age_groups.spells
        laid = sum_by(spells.asset, spells.size * spells.laid, len(assets)) / assets.size
        ages = (new_year(self.future.years[0]) - laid) / DAYS_PER_YEAR
        return np.where(np.isnan(assets.laid), np.nan, ages.clip(0))


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.ones(len(top)), where=bottom > 0)


def _reasons(*factors: Floats) -> np.ndarray:
    """The causes that raise each rate by a quarter or more, the strongest first."""
    table = np.column_stack(factors)
    order = np.argsort(-table, axis=1, kind="stable")
    named = np.where(np.take_along_axis(table, order, axis=1) >= _STANDS_OUT, order, -1)
    code, kinds = distinct_rows(named)
    texts = [
        ", ".join(_CAUSES[c] for c in kind if c >= 0) or "nothing stands out" for kind in kinds
    ]
    return np.array(texts, dtype=object)[code]


def family_names(history: AssetHistory, stratum: Ints) -> np.ndarray:
    return np.array([each.name for each in history.strata], dtype=object)[stratum]


def asset_names(checked: CheckedRegister, members: Ints) -> np.ndarray:
    """An asset's id; with none, its row in the file; for an inferred joint, its node."""
    history, table = checked.history, checked.register.assets
    assert history is not None and table is not None
    rows = history.assets.row[members]
    names = np.full(len(rows), "", dtype=object)
    if "asset_id" in table.values:
        names[rows >= 0] = table.values["asset_id"][rows[rows >= 0]]
    nameless = np.flatnonzero((rows >= 0) & (pd.isna(names) | (names == "")))
    names[nameless] = [f"row {row}" for row in table.rows[rows[nameless]]]
    if history.network and (rows < 0).any():
        nodes = history.network.node[members[rows < 0] - len(history.assets)]
        names[rows < 0] = [f"node {checked.register.node_names[node]}" for node in nodes]
    return names
