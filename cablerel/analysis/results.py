"""The whole analysis of a register, step by step."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cablerel.analysis.age_curves import age_curves
from cablerel.analysis.asset_forecast import AssetForecast, Forecast, inherited_swing
from cablerel.analysis.asset_rates import asset_rates, ratio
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
from cablerel.basics.arguments import Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.threads import together
from cablerel.reading import Register
from cablerel.register.checked import CheckedRegister, check_register
from cablerel.register.days import year_of
from cablerel.register.history import AssetHistory
from cablerel.settings import Settings

Progress = Callable[[str], None]
SHORT_RECORD_YEARS = 2 - 0.01  # two calendar years may be a little under two mean ones
_TESTING = "Testing the forecast on past years"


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
    if checked.history:
        return _of_assets(checked, years, settings, progress)
    if settings.wants_plan:
        raise CablerelError("A plan needs an asset register. Add one, or clear the budget.")
    progress(_TESTING)
    trials = Trials(checked, None, settings.horizon, confidence)
    headline = trials.headline(
        years[:1] if checked.window.years < SHORT_RECORD_YEARS else years, None
    )
    supply = forecast_supply(checked, headline.forecast, None, settings)
    trends = register_trends(checked, None, settings.by, confidence)
    weak = weak_points(checked.window.edges(), trials.counts, None)
    return Results(settings, checked, trends, headline, trials.back_test(), weak, None, supply)


def _of_assets(
    checked: CheckedRegister, years: Ints, settings: Settings, progress: Progress
) -> Results:
    progress("Fitting the model")
    fitted, confidence = fit_register(checked, settings.by, settings.driver), settings.confidence
    progress(_TESTING)
    of_sample = fitted.sample_forecast(years)
    trials, of_all = together(
        lambda: Trials(checked, TodaysAssets(fitted), settings.horizon, confidence),
        lambda: _of_every_asset(fitted, of_sample, confidence),
    )
    future, given, shown = of_all
    headline = trials.headline(years, of_sample.forecast(confidence))
    faults = _scaled_to(headline, fitted, future)
    supply = forecast_supply(checked, faults.forecast, faults, settings)
    if settings.wants_plan:
        progress("Planning replacements")
    plan, parts = together(
        lambda: make_plan(checked, faults, settings, supply) if settings.wants_plan else None,
        lambda: (
            family_forecasts(faults, of_sample, headline.doubt, confidence),
            joint_results(faults),
            asset_rates(faults),
        ),
    )
    by_family, joints, rates = parts
    replace_in = plan.replace_in if plan else np.full(len(fitted.found.assets), np.nan)
    ages = AssetResults(
        fitted,
        given,
        shown,
        faults,
        by_family,
        joints,
        Ranking(checked, faults, rates, replace_in),
        plan,
        supply,
        model_effects(fitted, confidence),
        age_curves(fitted),
    )
    trends = register_trends(checked, fitted.given, settings.by, confidence)
    weak = weak_points(checked.window.edges(), fitted.yearly.corrected.sum(axis=(0, 1)), of_sample)
    return Results(settings, checked, trends, headline, trials.back_test(), weak, ages, supply)


def _of_every_asset(
    fitted: FittedRegister, of_sample: AssetForecast, confidence: float
) -> tuple[AssetForecast, FamilyTables, FamilyTables]:
    """The work on every row that need not wait for the headline."""
    future = of_sample if fitted.sample is fitted.whole else fitted.forecast(of_sample.years)
    given = family_tables(fitted, fitted.given, confidence)
    same = fitted.found is fitted.given
    return future, given, given if same else family_tables(fitted, fitted.found, confidence)


def _scaled_to(headline: Headline, fitted: FittedRegister, future: AssetForecast) -> SectionFaults:
    model, scale = fitted.model, ratio(headline.forecast.expected, future.by_year())
    doubt = headline.doubt + model.swing.variance * inherited_swing(model)
    return SectionFaults(
        fitted.found, headline.forecast, future, scale, doubt, model, fitted.records, {}
    )
