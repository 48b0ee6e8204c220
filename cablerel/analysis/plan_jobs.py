"""A register's cables made into jobs, with their costs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from cablerel.analysis.model.new_cable import laid_of_late
from cablerel.analysis.plan_hand import Hand, read_hand
from cablerel.analysis.section_faults import SectionFaults
from cablerel.analysis.supply import Supply
from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.grouping import sum_by
from cablerel.basics.spelling import fold
from cablerel.planning.replacement import Replacement, Sections
from cablerel.planning.works import Courses
from cablerel.reading import Table
from cablerel.register.history import AssetHistory
from cablerel.settings.of_plan import ASSUMED, PlanSettings
from cablerel.settings.values import split_family_cost

_PIECE_KM = 1.0  # a cohort is replaced in jobs of at most this length
_MOST_PIECES = 2_000_000
NO_MINUTES = (
    "{} needs the customer-minutes of a fault. Give the faults customers_off and minutes_off; or "
    "give the sections customers, and set minutes_per_fault."
)


@dataclass(frozen=True)
class Jobs:
    """A section here is a cable in service, or one of the equal pieces of a cohort."""

    table: Table
    faults: SectionFaults
    supply: Supply | None
    settings: PlanSettings
    budgets: Floats

    @property
    def history(self) -> AssetHistory:
        return self.faults.history

    @property
    def by_cohort(self) -> bool:
        return "asset_id" not in self.table.values and self.settings.job_column is None

    @property
    def budget_is_open(self) -> bool:
        """Whether some year's budget is for a target to settle."""
        return bool(np.isnan(self.budgets).any())

    @cached_property
    def problem(self) -> Replacement:
        settings, asset, years = self.settings, self.asset, len(self.budgets)
        km = self.history.assets.size[asset] * self._share
        ways = [(km, self._per_km[self.history.assets.stratum[asset]])]
        if (treatable := self._treatable) is not None:
            ways.append((km * treatable, np.full(len(km), settings.treatment_cost_per_km)))
        per_fault = self.fault_costs
        if settings.cost_per_customer_minute:
            minutes = self.minutes("cost_per_customer_minute")
            per_fault = per_fault + settings.cost_per_customer_minute * minutes
        lengths, prices = map(np.array, zip(*ways, strict=True))
        return Replacement(
            Sections(self._job, lengths, prices, per_fault),
            self.courses(self.faults, slice(None), self.span),
            settings.or_assumed("cost_per_job"),
            settings.or_assumed("discount_rate"),
            years,
            self.hand.forced,
            self.hand.kept_out,
        )

    @property
    def span(self) -> int:
        return max(int(self.settings.or_assumed("appraisal_years")), len(self.budgets))

    def courses(self, faults: SectionFaults, sections: Ints | slice, span: int) -> Courses:
        """Of these sections, by this model of the register."""
        asset, younger = self.asset[sections], self.settings.treatment_years
        courses = [faults.kept(asset, span), faults.renewed(asset, span, self.new_family)]
        courses += [faults.kept(asset, span, younger)] if younger else []
        if self.by_cohort:
            courses = [each.scaled(self._share[sections]) for each in courses]
        return Courses(*courses)

    @cached_property
    def asset(self) -> Ints:
        """Each section's position in the history's assets."""
        cables = self.faults.cables
        if not len(cables):
            raise CablerelError(
                "A plan replaces cables, and this register has none. Clear the budget."
            )
        if not self.by_cohort:
            return cables
        assets, given = self.history.assets, self.budgets[self.budgets > 0]
        km, longest = assets.size[cables], np.full(len(cables), _PIECE_KM)
        if len(given):
            per_job = self.settings.or_assumed("cost_per_job")
            longest = _piece_km(self._per_km[assets.stratum[cables]], per_job, np.median(given))
        return cables.repeat(np.ceil(km / longest.clip(km.sum() / _MOST_PIECES)).astype(np.int64))

    @cached_property
    def row(self) -> Ints:
        return self.history.assets.row[self.asset]

    @cached_property
    def hand(self) -> Hand:
        header, years = self.settings.force_column, self.faults.forecast.years
        return read_hand(self.table, header, self.row, self._job, years)

    @cached_property
    def new_family(self) -> int:
        """The stratum whose law new cable follows."""
        history, assets = self.history, self.history.assets
        name = self.settings.new_family
        strata = ~history.is_joint if name is None else _cable_family(history, "new_family", name)
        counted = laid_of_late(assets, strata[assets.stratum])
        return int(sum_by(assets.stratum[counted], assets.size[counted]).argmax())

    @cached_property
    def prices(self) -> list[tuple[str, float]]:
        """By stratum: the family whose cost per km it takes, if any, and that cost. A family
        within another keeps its own."""
        prices = [("", self.settings.or_assumed("cost_per_km"))] * len(self.history.strata)
        given = [
            split_family_cost("family_cost_per_km", e) for e in self.settings.family_cost_per_km
        ]
        named = [_cable_family(self.history, "family_cost_per_km", name) for name, _ in given]
        for at in np.argsort([-each.sum() for each in named], kind="stable"):
            prices = [given[at] if own else old for own, old in zip(named[at], prices, strict=True)]
        return prices

    @cached_property
    def own_fault_costs(self) -> Floats:
        """By section: its own cost per fault, or NaN."""
        header = self.settings.fault_cost_column
        if header is None:
            return np.broadcast_to(np.nan, len(self.asset))
        costs = self.table.numbers(header)[self.row]
        usable = (costs >= 0) & np.isfinite(costs)
        if not usable.any():
            raise CablerelError(
                f"{self.table.name}, column {header} holds no costs. Name a column of numbers."
            )
        return np.where(usable, costs, np.nan)

    @cached_property
    def fault_costs(self) -> Floats:
        """By section, without the cost of its customers' minutes."""
        own = self.own_fault_costs
        return np.where(np.isnan(own), self.settings.or_assumed("cost_per_fault"), own)

    def minutes(self, needed_by: str) -> Floats:
        """By section: the customer-minutes of one fault."""
        if self.supply is None or self.supply.outages.minutes is None:
            raise CablerelError(NO_MINUTES.format(needed_by))
        return self.supply.outages.minutes[self.asset]

    @property
    def assumed(self) -> list[str]:
        """The settings that affect the plan, and were not given."""
        idle = {
            "cost_per_km": all(self.prices[at][0] for at in np.flatnonzero(~self.history.is_joint)),
            "cost_per_fault": not np.isnan(self.own_fault_costs).any(),
        }
        return [n for n in ASSUMED if getattr(self.settings, n) is None and not idle.get(n)]

    @property
    def _per_km(self) -> Floats:
        return np.array([cost for _, cost in self.prices])

    @cached_property
    def _share(self) -> Floats:
        """Each section's share of its asset."""
        if not self.by_cohort:
            return np.broadcast_to(1.0, len(self.asset))
        return 1 / np.bincount(self.asset)[self.asset]

    @cached_property
    def _job(self) -> Ints:
        """A section with an empty cell in the job column is a job of its own."""
        alone, header = np.arange(len(self.asset)), self.settings.job_column
        if header is None:
            return alone
        codes = self.table.categories(header)[0][self.row]
        return pd.factorize(np.where(codes < 0, -1 - alone, codes))[0]

    @property
    def _treatable(self) -> Flags | None:
        """By section; None with no treatment. An undated section has no age to take years off."""
        settings, history = self.settings, self.history
        given = settings.treatment_cost_per_km is not None, settings.treatment_years is not None
        if not any(given) and not settings.treatment_family:
            return None
        if not all(given):
            raise CablerelError(
                "A treatment needs both treatment_cost_per_km and treatment_years. Give both, or "
                "clear the treatment's settings."
            )
        named = [_cable_family(history, "treatment_family", n) for n in settings.treatment_family]
        strata = history.is_dated & (np.any(named, axis=0) if named else True)
        return strata[history.assets.stratum[self.asset]]


def _cable_family(history: AssetHistory, setting: str, name: str) -> Flags:
    """The strata of a family of `by`, or of one that the model has found."""
    names = [() if s.is_joint else (s.given or s.family, s.family) for s in history.strata]
    named = np.array([fold(name) in map(fold, each) for each in names])
    if not named.any():
        known = ", ".join(dict.fromkeys(name for each in names for name in each))
        raise CablerelError(
            f"{setting}: there is no family of cables '{name}'. Use one of {known}, or set by to "
            "the column that holds it."
        )
    return named


def _piece_km(per_km: Floats, per_job: float, budget: float) -> Floats:
    """1 km; or a little less, where one more job a year then buys more cable."""
    per_km = per_km.clip(1e-9)
    jobs = budget // (per_job + per_km * _PIECE_KM)
    shorter = (budget / (jobs + 1) - per_job) / per_km
    return np.where(shorter * (jobs + 1) > jobs * _PIECE_KM, shorter, _PIECE_KM)
