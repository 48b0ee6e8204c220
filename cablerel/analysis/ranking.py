"""Assets in the order of their expected faults, with the reason for each place."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from cablerel.analysis.asset_rates import AssetRates, ratio, term_factors
from cablerel.analysis.names import asset_names, family_names, found_names
from cablerel.analysis.section_faults import SectionFaults
from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import RATE_BASE
from cablerel.reading import NO_ID
from cablerel.register.checked import CheckedRegister
from cablerel.register.families import distinct_rows
from cablerel.register.faults import field_of

_STANDS_OUT = 1.25
_MOST_REASONS = 3


@dataclass(frozen=True)
class Ranking:
    """rate = the mean of its component × family_factor × age_factor × record_factor.

    The family factor includes the drivers and the year of laying, and the record factor the joints
    of repairs.
    """

    checked: CheckedRegister
    faults: SectionFaults
    rates: AssetRates
    replace_in: Floats  # by asset: the plan's first year for it, or NaN

    def members(self, joints: bool) -> Ints:
        history, members = self.faults.history, self.faults.future.members
        return members[history.is_joint[history.assets.stratum[members]] == joints]

    def worst(self, joints: bool, most: int) -> pd.DataFrame:
        """The top of the cables or of the joints, inferred ones included."""
        members = self.members(joints)
        if len(members) > most:
            rates = self.rates.rate[members]
            members = members[rates >= np.partition(rates, -most)[-most]]
        return self._table(self._in_order(members)[:most])

    @cached_property
    def _listed(self) -> list[Ints]:
        parts = (self.members(joints) for joints in (False, True))
        return [self._in_order(part[self.faults.history.assets.row[part] >= 0]) for part in parts]

    @property
    def rows(self) -> Ints:
        """For each row of `whole`, its position in the register's assets."""
        return self.faults.history.assets.row[np.concatenate(self._listed)]

    def whole(self) -> pd.DataFrame:
        """Every row of the register that is in service: cables, then joints."""
        return pd.concat(map(self._table, self._listed), ignore_index=True)

    def feeders(self) -> pd.DataFrame | None:
        """In the order of their expected faults, of every cause. None with no column of them."""
        history, records, names = self.faults.history, self.faults.records, self._feeder_names
        members = np.concatenate([self.members(joints) for joints in (False, True)])
        members = members[self._feeder[members] >= 0]
        if not len(members):
            return None
        cable = ~history.is_joint[history.assets.stratum]
        amounts = {
            "sections": cable,
            "length_km": history.assets.size * cable,
            "past_faults": records.faults + records.shared,
            "expected_faults": self.rates.all_causes,
        }
        sums = {
            key: sum_by(self._feeder[members], x[members], len(names)) for key, x in amounts.items()
        }
        table = pd.DataFrame({"feeder": names, **sums})
        table = table.iloc[np.flatnonzero(np.bincount(self._feeder[members]))]
        table = table.sort_values(["expected_faults", "feeder"], ascending=[False, True])
        lived = table.length_km.where(table.length_km > 0) * len(self.faults.scale)
        return table.assign(
            rank=np.arange(len(table)) + 1, rate=RATE_BASE * table.expected_faults / lived
        )

    @cached_property
    def _feeder(self) -> Ints:
        assert self.checked.asset_ledger is not None
        rows = self.faults.history.assets.row
        return np.where(
            rows >= 0, field_of(self.checked.asset_ledger.table, "feeder", NO_ID)[rows], -1
        ).clip(-1)

    @cached_property
    def _feeder_names(self) -> np.ndarray:
        return np.array([*self.checked.register.feeder_names, ""], dtype=object)

    def _in_order(self, members: Ints) -> Ints:
        laid = self.faults.history.assets.laid[members]
        return members[np.lexsort((laid, -self.rates.rate[members]))]

    def _table(self, members: Ints) -> pd.DataFrame:
        history, records = self.faults.history, self.faults.records
        stratum, size = history.assets.stratum[members], history.assets.size[members]
        rates, joint = self.rates, history.is_joint[stratum]
        rate, expected = rates.rate[members], rates.expected[members]
        unrecorded, terms = rates.unrecorded[members], term_factors(self.faults, members)
        drivers = np.prod([np.ones(len(members)), *terms.values()], axis=0)
        age = ratio(unrecorded / drivers, rates.of_family[stratum])
        family = ratio(rates.of_family, rates.of_component)[stratum]
        repairs = ratio(expected, expected - rates.repairs[members])
        record = np.where(records.faults + records.shared > 0, records.factor, 0)[members]
        own = records.faults[members] > 0
        causes = {"age": age, "family": family, **terms, "past faults": record * own}
        causes |= {"faults nearby": record * ~own, "repair joints": repairs}
        return pd.DataFrame(
            {
                "asset_id": asset_names(self.checked, members),
                "rank": np.arange(1, len(members) + 1),
                "component": np.where(joint, "joint", "cable"),
                "family": family_names(history, stratum),
                "age": rates.age[members],
                "length_km": np.where(joint, np.nan, size),
                "count": np.where(joint, size, np.nan),
                "past_faults": records.faults[members].astype(np.int64),
                "expected_faults": expected,
                "rate": rate,
                "age_factor": age,
                "family_factor": family * drivers,
                "record_factor": ratio(rate, unrecorded),
                "reason": _reasons(causes),
                "replace_in": pd.array(self.replace_in[members], dtype="Int64"),
                "found_family": found_names(history, stratum),
                "feeder": self._feeder_names[self._feeder[members]],
                "repair_joint_faults": rates.repairs[members],
                "shared_faults": records.shared[members],
                "all_faults": rates.all_causes[members],
            }
        )


def _reasons(factors: dict[str, Floats]) -> np.ndarray:
    """The causes that raise each rate by a quarter or more, the strongest first."""
    table, causes = np.column_stack(list(factors.values())), list(factors)
    order = np.argsort(-table, axis=1, kind="stable")[:, :_MOST_REASONS]
    named = np.where(np.take_along_axis(table, order, axis=1) >= _STANDS_OUT, order, -1)
    code, kinds = distinct_rows(named)
    texts = [", ".join(causes[c] for c in kind if c >= 0) or "nothing stands out" for kind in kinds]
    return np.array(texts, dtype=object)[code]
