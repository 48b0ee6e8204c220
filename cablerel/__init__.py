"""Fault rates, forecasts and replacement plans for underground cables.

The public surface is the names listed here and the formulas in `cablerel.formulas`. Every other
module is private. Names load on first use, so that one formula does not wait for pandas.
"""

from importlib import import_module
from typing import Any

__version__ = "1.1.0"

_NAMES = {
    "api": "Analysis analyse check read_register",
    "basics.errors": "CablerelError NoEstimateError",
    "models.life_model": "LifeModel",
    "models.laws": "LinearHazard Lognormal NormalMix WearShock Weibull",
    "models.weibull_parts": "CompetingWeibull WeibullMix",
    "fitting.lives.weibull": "fit_weibull",
    "fitting.lives.ranks": "weibull_plot",
    "fitting.lives.kaplan_meier": "kaplan_meier",
    "fitting.lives.laws.choice": "compare_lives fit_life",
    "fitting.lives.effects.fit": "fit_weibull_effects",
    "fitting.rates.plain": "fault_rates",
    "fitting.rates.rate_ratio": "rate_ratio",
    "fitting.rates.homogeneity": "homogeneity",
    "fitting.rates.hazard_fit": "compare_laws fit_hazard",
    "fitting.rates.verification": "observed_expected",
    "fitting.rates.service_periods": "service_periods",
    "fitting.rates.joint_rates": "joint_rates",
    "fitting.crow_amsaa.fit": "fit_crow_amsaa",
    "fitting.crow_amsaa.segments": "fit_crow_segments",
    "fitting.crow_amsaa.line": "CrowAmsaa crow_points",
    "forecasting.crow_forecast": "forecast_crow_amsaa young_population",
    "forecasting.fleet": "forecast_fleet",
    "forecasting.renewal": "forecast_renewals",
    "forecasting.section": "CableSection forecast_section",
    "forecasting.joint_growth": "forecast_joint_growth",
    "planning.exchange": "SectionPrices best_exchange exchange_costs yearly_costs",
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names.split()}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name == "formulas":
        return import_module("cablerel.formulas")
    if name not in _HOMES:
        raise AttributeError(f"module 'cablerel' has no attribute '{name}'")
    return getattr(import_module(f"cablerel.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "formulas"]
