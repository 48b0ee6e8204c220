"""Every CR_ formula, in plain Python. Each takes and returns what cells hold.

A formula's module loads at its first use, so that a workbook waits only for those that it needs.
"""

from importlib import import_module
from typing import Any

_NAMES = {
    "rates": "CR_RATES CR_RATE_RATIO CR_HOMOGENEITY",
    "crow_amsaa": "CR_CROW_AMSAA CR_CROW_SEGMENTS CR_CROW_POINTS",
    "crow_forecast": "CR_CROW_FORECAST CR_YOUNG_POPULATION",
    "renewal": "CR_RENEWAL CR_SECTION",
    "exchange": "CR_SECTION_COST CR_EXCHANGE_COST CR_BEST_EXCHANGE",
    "fit_limits": "CR_B_LIFE CR_CDF_LIMITS",
    "fleet": "CR_FORECAST CR_JOINT_GROWTH",
    "hazard_fits": "CR_HAZARD_FIT CR_COMPARE_LAWS CR_OBSERVED_EXPECTED CR_SERVICE_PERIODS",
    "joints": "CR_JOINTS CR_JOINTS_BY_SECTION CR_JOINT_DENSITY CR_JOINT_RATES",
    "law_values": "CR_HAZARD CR_CUMULATIVE_HAZARD CR_CDF CR_SURVIVAL CR_DENSITY CR_QUANTILE "
    "CR_LIFE CR_VALUE",
    "laws": "CR_WEIBULL CR_LINEAR_HAZARD CR_LOGNORMAL CR_NORMAL_MIX CR_WEIBULL_MIX "
    "CR_COMPETING_WEIBULL CR_WEAR_SHOCK CR_ADJUST",
    "life_fits": "CR_LIFE_FIT CR_COMPARE_LIVES CR_WEIBULL_EFFECTS CR_EFFECTS_MODEL",
    "registers": "CR_EXPOSURE",
    "weibull": "CR_WEIBULL_FIT CR_WEIBULL_PLOT CR_KAPLAN_MEIER",
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names.split()}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cablerel.formulas' has no attribute '{name}'")
    globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
