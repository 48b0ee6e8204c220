"""A register made ready for fitting: checked, windowed, divided into strata, its faults placed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.errors import CablerelError
from cablerel.reading import Register
from cablerel.reading.meaning.relevance import OTHER_EQUIPMENT
from cablerel.register import faults as checks
from cablerel.register import implausible
from cablerel.register.assets import check_assets
from cablerel.register.dates import Dates
from cablerel.register.days import date_of, day_of
from cablerel.register.exclusions import ASSET_EXCLUDED, exclude_rows, exclude_their_faults
from cablerel.register.history import AssetHistory, asset_history
from cablerel.register.incidents import merge_incidents
from cablerel.register.ledger import Ledger
from cablerel.register.placing import Placing
from cablerel.register.scope import Scope
from cablerel.register.shared_ids import merge_shared_ids
from cablerel.register.strays import (
    doubtful_strays,
    set_strays_aside,
    set_their_faults_aside,
    sheets_without_faults,
)
from cablerel.register.window import Window, find_window


@dataclass(frozen=True)
class CheckedRegister:
    register: Register
    window: Window
    recorded: Flags  # the fault rows in the window, with or without exposure behind them
    last_day: float  # of anything that the run may see
    history: AssetHistory | None  # None for faults alone
    asset_ledger: Ledger | None
    fault_ledger: Ledger
    notes: Sequence[str]

    @property
    def ledgers(self) -> list[Ledger]:
        return [ledger for ledger in (self.asset_ledger, self.fault_ledger) if ledger]

    @cached_property
    def failed(self) -> Dates:
        return Dates.of(self.register.faults, "failed")

    def recorded_counts(self, edges: Ints) -> Floats:
        """The recorded faults in each period between these days."""
        return np.histogram(self.failed.day[self.recorded], edges)[0].astype(float)

    @property
    def bare_years(self) -> bool:
        return bool(self.failed.bare[self.recorded].mean() > 0.5)


def check_register(register: Register, scope: Scope) -> CheckedRegister:
    faults = Ledger("faults", register.faults)
    assets = None if register.assets is None else Ledger("assets", register.assets)
    blind_from = np.inf if scope.end is None else day_of(scope.end) + 1
    notes = [*register.cautions, *exclude_rows(scope.exclude, assets, faults)]
    set_strays_aside(faults)
    if assets:
        notes += _check_assets(assets, faults, scope, blind_from)
    checks.check_dates(faults)
    notes += merge_incidents(faults)
    register = replace(register, assets=assets.table if assets else None, faults=faults.table)
    failed = Dates.of(register.faults, "failed")
    last_day = failed.day[faults.used & (failed.day < blind_from)].max(initial=-np.inf)
    notes += implausible.default_dates(faults, "failed")
    if assets:
        if register.one_table:
            _drop_undatable_failures(assets, faults, failed)
        assets.require_a_row()
        notes += _asset_doubts(assets, faults)
    window = _window(scope, faults, failed, assets)
    checks.check_window(faults, window)
    faults.require_a_row()
    recorded = faults.used.copy()
    notes += doubtful_strays(faults)
    history = None
    if assets:
        history = asset_history(Placing(register, scope, window, blind_from, assets, faults))
        recorded &= ~faults.aside_for(ASSET_EXCLUDED, OTHER_EQUIPMENT)  # as their positions showed
    checks.flag_doubts(faults)
    return CheckedRegister(register, window, recorded, last_day, history, assets, faults, notes)


def _check_assets(assets: Ledger, faults: Ledger, scope: Scope, blind_from: float) -> list[str]:
    """Set aside the assets that cannot be used, and the faults that go with them."""
    set_strays_aside(assets)
    check_assets(assets, blind_from)
    notes = [*implausible.set_long_rows_aside(assets), *merge_shared_ids(assets, faults, scope.by)]
    notes += exclude_their_faults(scope.exclude, assets, faults)
    set_their_faults_aside(assets, faults)
    return notes


def _asset_doubts(assets: Ledger, faults: Ledger) -> Iterator[str]:
    yield from doubtful_strays(assets)
    yield from sheets_without_faults(assets, faults)
    yield from implausible.default_dates(assets, "installed")
    yield from implausible.default_dates(assets, "removed")
    yield from implausible.short_rows(assets, faults)
    yield from implausible.chance_match(assets, faults)


def _drop_undatable_failures(assets: Ledger, faults: Ledger, failed: Dates) -> None:
    """In one table, a row that failed at no usable date must not pass for a survivor."""
    rows = faults.table.values["failed_asset"]
    early = failed.before(Dates.of(assets.table, "installed")[rows])
    bad = np.zeros(len(assets.table), dtype=bool)
    bad[rows[faults.unreadable("failed") | failed.impossible | early]] = True
    column = faults.table.columns["failed"]
    assets.set_aside(bad, "failed at no usable date", "Correct the date.", column)


def _window(scope: Scope, faults: Ledger, failed: Dates, assets: Ledger | None) -> Window:
    start = None if scope.start is None else day_of(scope.start)
    stop = None if scope.end is None else day_of(scope.end) + 1
    faults.require_a_row()
    seen = faults.used & (failed.day >= (-np.inf if start is None else start))
    seen &= failed.day < (np.inf if stop is None else stop)
    if not seen.any():
        days = failed.day[faults.used]
        raise CablerelError(
            f"{faults.table.name} has no fault inside the window that was given: its faults run "
            f"from {date_of(days.min())} to {date_of(days.max())}. Change --from or --to."
        )
    last_asset_day = None
    if assets:
        days = np.fmax(*(Dates.of(assets.table, field).day for field in ("installed", "removed")))
        last_asset_day = float(np.fmax.reduce(days[assets.used]))
    bare_years = bool(failed.bare[seen].mean() > 0.5)
    return find_window(failed.day[seen], bare_years, last_asset_day, start, stop)
