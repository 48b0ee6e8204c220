"""Registers from Python: read, check and analyse."""

import datetime as dt
import os
from dataclasses import fields
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from cablerel.analysis.results import Results, analyse_register
from cablerel.analysis.tables import FAMILY_COLUMNS, RATE_COLUMNS
from cablerel.analysis.trend import trend_table
from cablerel.basics.errors import CablerelError
from cablerel.reading import ReadOptions, Register
from cablerel.register.checked import check_register
from cablerel.register.ledger import problem_table
from cablerel.reporting.caveats import caveats
from cablerel.reporting.drivers import DRIVER_COLUMNS, driver_table
from cablerel.reporting.json_form import json_form
from cablerel.settings import Settings
from cablerel.settings.register_files import read_with_settings

_OF_READING = tuple(field.name for field in fields(ReadOptions))
_OF_ANALYSIS = tuple(field.name for field in fields(Settings) if field.name not in _OF_READING)


def read_register(*paths: str | os.PathLike[str], **options: Any) -> Register:
    """Read one file or several, the assets first. Each is CSV, a workbook or a GIS file.

    The options settle what a file leaves in doubt: `columns` (a dict of field to header),
    `date_order`, `date_system`, `decimal`, `encoding`, `length_unit`, `asset_sheet`, `fault_sheet`,
    `internal_causes`, `third_party_causes`, `no_date`, `as_of`, `repeated_ids`, `keep`, `gis_file`
    and `asset_crs`. A workbook's Settings sheet counts, here and in
    `analyse`, wherever no keyword overrules it.
    """
    _refuse_others(options, _OF_READING, "read_register")
    return read_with_settings([Path(path) for path in paths], options)[0]


def check(register: Register, **settings: Any) -> pd.DataFrame:
    """A line for each problem: table, row, column, value, action and problem."""
    return problem_table(check_register(register, _settings(register, settings)).ledgers)


def analyse(register: Register, **settings: Any) -> "Analysis":
    """Rates, laws, trend, forecast, back-test and ranking; and a plan, if there is a `budget`.

    The settings are the command line's, with `start` and `end` for --from and --to.
    """
    return Analysis(analyse_register(register, _settings(register, settings)))


def _settings(register: Register, given: dict[str, Any]) -> Settings:
    if not isinstance(register, Register):
        raise CablerelError("register is not a register. Give what read_register returns.")
    _refuse_others(given, _OF_ANALYSIS, "analyse or check")
    options = register.faults.options
    return Settings(**vars(options) | given)


def _refuse_others(given: dict[str, Any], known: tuple[str, ...], function: str) -> None:
    for name in given.keys() - known:
        raise CablerelError(f"'{name}' is not a setting of {function}. Use {', '.join(known)}.")


class Analysis:
    """What `analyse` found. Rates are per 100 km·year or per 100 joint·years."""

    def __init__(self, results: Results) -> None:
        self._results = results

    @property
    def window(self) -> tuple[dt.date, dt.date]:
        """The first and the last day."""
        return self._results.checked.window.dates

    @cached_property
    def problems(self) -> pd.DataFrame:
        """As `check` gives them."""
        return problem_table(self._results.checked.ledgers)

    @property
    def families(self) -> pd.DataFrame:
        """Each family's exposure, rates and Weibull law."""
        ages = self._results.ages
        return ages.given.families.copy() if ages else pd.DataFrame(columns=FAMILY_COLUMNS)

    @property
    def rates(self) -> pd.DataFrame:
        """Each family's exposure and rates by age."""
        ages = self._results.ages
        return ages.given.rates.copy() if ages else pd.DataFrame(columns=RATE_COLUMNS)

    @property
    def drivers(self) -> pd.DataFrame:
        """What the model found beyond age, each as a ratio of fault rates with limits."""
        ages = self._results.ages
        return driver_table(ages.effects) if ages else pd.DataFrame(columns=DRIVER_COLUMNS)

    @property
    def trend(self) -> pd.DataFrame:
        """Crow-AMSAA fits: of all recorded faults, and of each family's."""
        return trend_table(self._results.trends)

    @property
    def forecast(self) -> pd.DataFrame:
        """Faults by year, with prediction limits: all assets, all causes, nothing replaced."""
        return self._results.forecast.table()

    @property
    def back_test(self) -> pd.DataFrame:
        """Each method's forecasts of past years, beside what was observed."""
        return self._results.back_test.forecasts.copy()

    @cached_property
    def ranking(self) -> pd.DataFrame | None:
        """Every asset in service, the worst first: cables, then joints. None for faults alone."""
        ages = self._results.ages
        return ages.ranking.whole() if ages else None

    @property
    def plan(self) -> pd.DataFrame | None:
        """The sections to replace or treat, by year. None with no budget or target."""
        ages = self._results.ages
        return ages.plan.sections.copy() if ages and ages.plan else None

    @property
    def supply(self) -> pd.DataFrame | None:
        """The cables' SAIFI and SAIDI by year, with nothing replaced. None with no customers."""
        return self._results.supply.table() if self._results.supply else None

    @property
    def caveats(self) -> list[str]:
        """What to know before leaning on the numbers."""
        return list(self._caveats)

    @cached_property
    def _caveats(self) -> list[str]:
        return caveats(self._results)

    def to_dict(self) -> dict[str, Any]:
        """What `cablerel analyse --json` prints."""
        return json_form(self._results, self._caveats)

    def write_report(self, path: str | os.PathLike[str]) -> None:
        """Write the report workbook: whole or not at all, and never over the register."""
        from cablerel.workbooks.report import write_report

        write_report(self._results, self._caveats, Path(path))

    def write_map(self, path: str | os.PathLike[str]) -> None:
        """Write the map, as one .html file. The assets need a geometry."""
        from cablerel.workbooks.map import write_map

        write_map(self._results, Path(path))

    def write_list(self, name: str, path: str | os.PathLike[str]) -> None:
        """Write the "ranking", the "plan" or the faults' "placing": .csv, .gpkg or .geojson."""
        from cablerel.workbooks.gis_layers import write_list

        write_list(self._results, name, Path(path))
