"""The whole analysis of a register, step by step."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cablerel.analysis.age_curves import age_curves
from cablerel.analysis.asset_forecast import AssetForecast, Forecast, inherited_swing
from cablerel.analysis.back_test import BackTest, Trials
from cablerel.analysis.effects import Effects, model_effects
from cablerel.analysis.family_forecasts import family_forecasts
from cablerel.analysis.fitted_register import FittedRegister, fit_register
from cablerel.analysis.headline import Headline
from cablerel.analysis.joints import JointResults, joint_results
from cablerel.analysis.plan import Plan, make_plan
from cablerel.analysis.ranking import Ranking
from cablerel.analysis.section_faults import SectionFaults
from cablerel.analysis.supply import Supply, forecast_supply
from cablerel.analysis.tables import FamilyTables, family_tables
from cablerel.analysis.todays_assets import TodaysAssets
from cablerel.analysis.trend import Trend, register_trends
from cablerel.analysis.weak_points import WeakPoints, weak_points
from cablerel.basics.errors import CablerelError
from cablerel.reading import Register
from cablerel.register.checked import CheckedRegister, check_register
from cablerel.register.days import year_of
from cablerel.register.history import AssetHistory
from cablerel.settings import Settings

Progress = Callable[[str], None]
SHORT_RECORD_YEARS = 2 - 0.01  # two calendar years may be a little under two mean ones


@dataclass(frozen=True)
class AssetResults:
    """What a register with assets adds to the trend."""

    fitted: FittedRegister
    given: FamilyTables  # by the families of `by`
    shown: FamilyTables  # by the model's families, which are the same where it found none
    faults: SectionFaults
    family_forecasts: dict[str, Forecast]
    joints: JointResults | None
    ranking: Ranking
    plan: Plan | None
    supply: Supply | None
    effects: Effects
    curves: pd.DataFrame

    @property
    def history(self) -> AssetHistory:
        return self.shown.history

    @property
    def families(self) -> pd.DataFrame:
        return self.shown.families

    @property
    def component(self) -> str:
        """That the network's size is measured in."""
        return "joint" if self.history.is_joint.all() else "cable"

    @property
    def future(self) -> AssetForecast:
        return self.faults.future


@dataclass(frozen=True)
class Results:
    settings: Settings
    checked: CheckedRegister
    trends: Sequence[Trend]
    headline: Headline
    back_test: BackTest
    weak_points: WeakPoints
    ages: AssetResults | None  # None for faults alone
    supply: Supply | None

    @property
    def forecast(self) -> Forecast:
        return self.headline.forecast


def quietly(step: str) -> None:
    """Progress that goes nowhere."""


def analyse_register(
    register: Register, settings: Settings, progress: Progress = quietly
) -> Results:
    progress("Checking the register")
    checked, confidence = check_register(register, settings), settings.confidence
    years = int(year_of(checked.window.stop - 1)) + 1 + np.arange(settings.horizon)
    fitted = None
    if checked.history:
        progress("Fitting the model")
        fitted = fit_register(checked, settings.by, settings.driver)
    elif settings.wants_plan:
        raise CablerelError("A plan needs an asset register. Add one, or clear the budget.")
    elif checked.window.years < SHORT_RECORD_YEARS:
        years = years[:1]
    progress("Testing the forecast on past years")
    trials = Trials(checked, TodaysAssets(fitted) if fitted else None, settings.horizon, confidence)
    future = fitted.sample_forecast(years) if fitted else None
    headline = trials.headline(years, future.forecast(confidence) if future else None)
    if fitted and future:
        ages = _asset_results(checked, fitted, future, headline, settings, progress)
        supply, counts = ages.supply, fitted.yearly.corrected.sum(axis=(0, 1))
    else:
        ages, counts = None, trials.counts
        supply = forecast_supply(checked, headline.forecast, None, settings)
    trends = register_trends(checked, fitted.given if fitted else None, settings.by, confidence)
    weak = weak_points(checked.window.edges(), counts, future)
    return Results(settings, checked, trends, headline, trials.back_test(), weak, ages, supply)


def _asset_results(
    checked: CheckedRegister,
    fitted: FittedRegister,
    of_sample: AssetForecast,
    headline: Headline,
    settings: Settings,
    progress: Progress,
) -> AssetResults:
    model, history, confidence = fitted.model, fitted.found, settings.confidence
    future = of_sample if fitted.sample is fitted.whole else fitted.forecast(of_sample.years)
    own = future.by_year()
    scale = np.divide(headline.forecast.expected, own, np.ones(len(own)), where=own > 0)
    doubt = headline.doubt + model.swing.variance * inherited_swing(model)
    faults = SectionFaults(
        history, headline.forecast, future, scale, doubt, model, fitted.records, {}
    )
    supply = forecast_supply(checked, faults.forecast, faults, settings)
    plan, replace_in = None, np.full(len(history.assets), np.nan)
    if settings.wants_plan:
        progress("Planning replacements")
        plan = make_plan(checked, faults, settings, supply)
        replace_in = plan.replace_in
    given = family_tables(fitted, fitted.given, confidence)
    return AssetResults(
        fitted,
        given,
        given if history is fitted.given else family_tables(fitted, history, confidence),
        faults,
        family_forecasts(faults, of_sample, headline.doubt, confidence),
        joint_results(faults),
        Ranking(checked, faults, replace_in),
        plan,
        supply,
        model_effects(fitted, confidence),
        age_curves(fitted),
    )
