"""The whole analysis of a register, step by step."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cablerel.analysis import tables
from cablerel.analysis.asset_forecast import AssetForecast, Forecast, look_ahead
from cablerel.analysis.back_test import BackTest, back_test, recent_years
from cablerel.analysis.joints import JointResults, joint_results
from cablerel.analysis.laws import Laws, fit_laws
from cablerel.analysis.plan import Plan, make_plan
from cablerel.analysis.ranking import Ranking
from cablerel.analysis.section_faults import SectionFaults
from cablerel.analysis.supply import Supply, forecast_supply
from cablerel.analysis.trend import Trend, register_trends
from cablerel.basics.arguments import Ints
from cablerel.basics.errors import CablerelError
from cablerel.reading import Register
from cablerel.register.checked import CheckedRegister, check_register
from cablerel.register.days import new_year, year_of
from cablerel.register.history import AssetHistory
from cablerel.register.yearly_counts import YearlyCounts, count_by_year, history_exposure
from cablerel.settings import Settings

Progress = Callable[[str], None]
SHORT_RECORD_YEARS = 2 - 0.01  # two calendar years may be a little under two mean ones


@dataclass(frozen=True)
class AssetResults:
    """What a register with assets adds to the trend."""

    history: AssetHistory
    yearly: YearlyCounts
    laws: Laws
    future: AssetForecast
    families: pd.DataFrame
    rates: pd.DataFrame
    homogeneity: pd.DataFrame
    ratios: pd.DataFrame
    joints: JointResults | None
    ranking: Ranking
    plan: Plan | None
    supply: Supply | None


@dataclass(frozen=True)
class Results:
    settings: Settings
    checked: CheckedRegister
    trends: Sequence[Trend]
    forecast: Forecast
    back_test: BackTest
    ages: AssetResults | None  # None for faults alone
    supply: Supply | None


def quietly(step: str) -> None:
    """Progress that goes nowhere."""


def analyse_register(
    register: Register, settings: Settings, progress: Progress = quietly
) -> Results:
    progress("Checking the register")
    checked = check_register(register, settings)
    first_year = int(year_of(checked.window.stop - 1)) + 1
    years = first_year + np.arange(settings.horizon)
    trends = register_trends(checked, settings.by, settings.confidence)
    if checked.history:
        ages = _asset_results(checked, checked.history, years, settings, progress)
        forecast = ages.future.forecast()
    elif settings.wants_plan:
        raise CablerelError("A plan needs an asset register. Add one, or clear the budget.")
    else:
        ages, forecast = None, _trend_forecast(checked, trends[0], years)
    progress("Testing the forecast on past years")
    tested = back_test(
        checked, ages.yearly if ages else None, settings.horizon, settings.confidence
    )
    supply = ages.supply if ages else forecast_supply(checked, forecast, None, settings)
    return Results(settings, checked, trends, forecast, tested, ages, supply)


def _asset_results(
    checked: CheckedRegister,
    history: AssetHistory,
    years: Ints,
    settings: Settings,
    progress: Progress,
) -> AssetResults:
    progress("Fitting the families")
    confidence = settings.confidence
    counted = count_by_year(history, history_exposure(history, checked.window), checked.window)
    if not counted.lived.any():
        raise CablerelError(
            "No asset was in service while the faults were recorded. Check the assets' dates, "
            "and --from and --to."
        )
    laws = fit_laws(history, counted)
    in_service = history.assets.until > max(float(new_year(years[0])), checked.last_day)
    standing = history.standing[in_service[history.standing.asset]]
    future = look_ahead(history, counted, laws, standing, years, confidence)
    faults = SectionFaults(history, laws, future, laws.multiplier)
    supply = forecast_supply(checked, faults.forecast, faults, settings)
    plan, replace_in = None, np.full(len(history.assets), np.nan)
    if settings.wants_plan:
        progress("Planning replacements")
        plan = make_plan(checked, faults, settings, supply)
        replace_in = plan.replace_in
    families = tables.family_table(history, counted, laws, in_service, confidence)
    return AssetResults(
        history,
        counted,
        laws,
        future,
        families,
        tables.rate_table(history, counted, laws, confidence),
        tables.homogeneity_table(history, counted, confidence),
        tables.ratio_table(history, counted, families, confidence),
        joint_results(history, laws, future, in_service),
        Ranking(checked, history, laws, future, in_service, replace_in),
        plan,
        supply,
    )


def _trend_forecast(checked: CheckedRegister, trend: Trend, years: Ints) -> Forecast:
    """A short record reaches one year ahead. With no trend, the rate so far goes on."""
    years = years[:1] if checked.window.years < SHORT_RECORD_YEARS else years
    if trend.fit:
        return trend.forecast(years)
    return recent_years(
        trend.edges[[0, -1]], trend.counts.sum(keepdims=True), years, trend.confidence
    )
