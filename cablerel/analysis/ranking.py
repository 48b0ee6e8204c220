"""Assets in the order of their expected faults, with the reason for each place."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from cablerel.analysis.model.sources import REPAIRS
from cablerel.analysis.model.terms import Driver
from cablerel.analysis.names import asset_names, family_names, found_names
from cablerel.analysis.section_faults import SectionFaults
from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import DAYS_PER_YEAR, RATE_BASE
from cablerel.reading import NO_ID
from cablerel.register.checked import CheckedRegister
from cablerel.register.families import distinct_rows
from cablerel.register.faults import EXTERNAL, INTERNAL, JOINTS_PER_KM, field_of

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
    replace_in: Floats  # by asset: the plan's first year for it, or NaN

    def _by_asset(self, *streams: int) -> Floats:
        return self.faults.future.by_asset(*streams, year_weights=self.faults.scale)

    @cached_property
    def _repairs(self) -> Floats:
        return self._by_asset(REPAIRS)

    @cached_property
    def _expected(self) -> Floats:
        return self._by_asset(INTERNAL, JOINTS_PER_KM) + self._repairs

    @cached_property
    def _third_party(self) -> Floats:
        return self._by_asset(EXTERNAL)

    @cached_property
    def _all(self) -> Floats:
        """Of every cause, with those of inferred joints on the sections at their ends."""
        return self.faults.history.onto_rows @ (self._expected + self._third_party)

    @cached_property
    def _rates(self) -> Floats:
        return self._per_size(self._expected)

    def _per_size(self, faults: Floats) -> Floats:
        return RATE_BASE * faults / self.faults.history.assets.size / len(self.faults.scale)

    def members(self, joints: bool) -> Ints:
        history, members = self.faults.history, self.faults.future.members
        return members[history.is_joint[history.assets.stratum[members]] == joints]

    def worst(self, joints: bool, most: int) -> pd.DataFrame:
        """The top of the cables or of the joints, inferred ones included."""
        members = self.members(joints)
        if len(members) > most:
            rates = self._rates[members]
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
            "expected_faults": self._all,
        }
        sums = {
            key: sum_by(self._feeder[members], x[members], len(names)) for key, x in amounts.items()
        }
        table = pd.DataFrame({"feeder": names, **sums}).iloc[np.unique(self._feeder[members])]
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
        return members[np.lexsort((laid, -self._rates[members]))]

    def _table(self, members: Ints) -> pd.DataFrame:
        history, records = self.faults.history, self.faults.records
        stratum, size = history.assets.stratum[members], history.assets.size[members]
        joint, rate, unrecorded = (
            history.is_joint[stratum],
            self._rates[members],
            self._unrecorded[members],
        )
        terms = self._terms(members)
        drivers = np.prod([np.ones(len(members)), *terms.values()], axis=0)
        family_rates, component_rates = self._mean_rates
        age = _ratio(unrecorded / drivers, family_rates[stratum])
        family = _ratio(family_rates, component_rates)[stratum]
        repairs = _ratio(self._expected, self._expected - self._repairs, members)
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
                "age": self._ages[members],
                "length_km": np.where(joint, np.nan, size),
                "count": np.where(joint, size, np.nan),
                "past_faults": records.faults[members].astype(np.int64),
                "expected_faults": self._expected[members],
                "rate": rate,
                "age_factor": age,
                "family_factor": family * drivers,
                "record_factor": _ratio(rate, unrecorded),
                "reason": _reasons(causes),
                "replace_in": pd.array(self.replace_in[members], dtype="Int64"),
                "found_family": found_names(history, stratum),
                "feeder": self._feeder_names[self._feeder[members]],
                "repair_joint_faults": self._repairs[members],
                "shared_faults": records.shared[members],
                "all_faults": self._all[members],
            }
        )

    def _terms(self, members: Ints) -> dict[str, Floats]:
        """The factor of each driver, and of the year of laying."""
        sample, factors = self.faults.future.sample, dict[str, Floats]()
        if rate := self.faults.model.main(sample):
            logs = rate.term_logs(sample, members, sample.assets.laid[members])
            logs[~rate.strata[sample.assets.stratum[members]]] = 0
            for term, own in zip(rate.terms.factor_terms, logs.T, strict=True):
                name = (
                    sample.columns[term.column].label if isinstance(term, Driver) else "year laid"
                )
                factors[name] = factors.get(name, 1.0) * np.exp(own)
        return factors

    @cached_property
    def _unrecorded(self) -> Floats:
        """Each asset's rate, were nothing known of its own past or of repair joints."""
        record = self.faults.records.factor
        faults = self._by_asset(INTERNAL) / record + self._by_asset(JOINTS_PER_KM)
        return self._per_size(faults)

    @cached_property
    def _mean_rates(self) -> tuple[Floats, Floats]:
        """By stratum: its mean rate by age alone, and the mean rate of all of its component."""
        history, members = self.faults.history, self.faults.future.members
        stratum, size = history.assets.stratum[members], history.assets.size[members]
        faults = self._unrecorded[members] * size
        by_age = faults / np.prod([np.ones(len(members)), *self._terms(members).values()], axis=0)
        by_age, faults, size = (
            sum_by(stratum, x, len(history.strata)) for x in (by_age, faults, size)
        )
        joint = history.is_joint.astype(int)
        return _ratio(by_age, size), _ratio(sum_by(joint, faults), sum_by(joint, size))[joint]

    @cached_property
    def _ages(self) -> Floats:
        """As the forecast starts. A replaced joint is as old as its replacement."""
        assets, future = self.faults.history.assets, self.faults.future
        spells = future.spells
        laid = sum_by(spells.asset, spells.size * spells.laid, len(assets)) / assets.size
        return np.where(
            np.isnan(assets.laid), np.nan, ((future.start - laid) / DAYS_PER_YEAR).clip(0)
        )


def _ratio(top: Floats, bottom: Floats, rows: Ints | slice = slice(None)) -> Floats:
    top, bottom = top[rows], bottom[rows]
    return np.divide(top, bottom, out=np.ones(len(top)), where=bottom > 0)


def _reasons(factors: dict[str, Floats]) -> np.ndarray:
    """The causes that raise each rate by a quarter or more, the strongest first."""
    table, causes = np.column_stack(list(factors.values())), list(factors)
    order = np.argsort(-table, axis=1, kind="stable")[:, :_MOST_REASONS]
    named = np.where(np.take_along_axis(table, order, axis=1) >= _STANDS_OUT, order, -1)
    code, kinds = distinct_rows(named)
    texts = [", ".join(causes[c] for c in kind if c >= 0) or "nothing stands out" for kind in kinds]
    return np.array(texts, dtype=object)[code]
