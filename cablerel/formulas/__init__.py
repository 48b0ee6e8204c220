"""Every CR_ formula, in plain Python. Each takes and returns what cells hold."""

from cablerel.formulas.crow_amsaa import CR_CROW_AMSAA, CR_CROW_POINTS, CR_CROW_SEGMENTS
from cablerel.formulas.crow_forecast import CR_CROW_FORECAST, CR_YOUNG_POPULATION
from cablerel.formulas.exchange import CR_BEST_EXCHANGE, CR_EXCHANGE_COST, CR_SECTION_COST
from cablerel.formulas.fit_limits import CR_B_LIFE, CR_CDF_LIMITS
from cablerel.formulas.fleet import CR_FORECAST, CR_JOINT_GROWTH
from cablerel.formulas.hazard_fits import (
    CR_COMPARE_LAWS,
    CR_HAZARD_FIT,
    CR_OBSERVED_EXPECTED,
    CR_SERVICE_PERIODS,
)
from cablerel.formulas.joints import (
    CR_JOINT_DENSITY,
    CR_JOINT_RATES,
    CR_JOINTS,
    CR_JOINTS_BY_SECTION,
)
from cablerel.formulas.law_values import (
    CR_CDF,
    CR_CUMULATIVE_HAZARD,
    CR_DENSITY,
    CR_HAZARD,
    CR_LIFE,
    CR_QUANTILE,
    CR_SURVIVAL,
    CR_VALUE,
)
from cablerel.formulas.laws import (
    CR_ADJUST,
    CR_COMPETING_WEIBULL,
    CR_LINEAR_HAZARD,
    CR_LOGNORMAL,
    CR_NORMAL_MIX,
    CR_WEAR_SHOCK,
    CR_WEIBULL,
    CR_WEIBULL_MIX,
)
from cablerel.formulas.life_fits import (
    CR_COMPARE_LIVES,
    CR_EFFECTS_MODEL,
    CR_LIFE_FIT,
    CR_WEIBULL_EFFECTS,
)
from cablerel.formulas.rates import CR_HOMOGENEITY, CR_RATE_RATIO, CR_RATES
from cablerel.formulas.registers import CR_EXPOSURE
from cablerel.formulas.renewal import CR_RENEWAL, CR_SECTION
from cablerel.formulas.weibull import (
    CR_KAPLAN_MEIER,
    CR_WEIBULL_FIT,
    CR_WEIBULL_PLOT,
)

__all__ = [
    "CR_ADJUST",
    "CR_BEST_EXCHANGE",
    "CR_B_LIFE",
    "CR_CDF",
    "CR_CDF_LIMITS",
    "CR_COMPARE_LAWS",
    "CR_COMPARE_LIVES",
    "CR_COMPETING_WEIBULL",
    "CR_CROW_AMSAA",
    "CR_CROW_FORECAST",
    "CR_CROW_POINTS",
    "CR_CROW_SEGMENTS",
    "CR_CUMULATIVE_HAZARD",
    "CR_DENSITY",
    "CR_EFFECTS_MODEL",
    "CR_EXCHANGE_COST",
    "CR_EXPOSURE",
    "CR_FORECAST",
    "CR_HAZARD",
    "CR_HAZARD_FIT",
    "CR_HOMOGENEITY",
    "CR_JOINTS",
    "CR_JOINTS_BY_SECTION",
    "CR_JOINT_DENSITY",
    "CR_JOINT_GROWTH",
    "CR_JOINT_RATES",
    "CR_KAPLAN_MEIER",
    "CR_LIFE",
    "CR_LIFE_FIT",
    "CR_LINEAR_HAZARD",
    "CR_LOGNORMAL",
    "CR_NORMAL_MIX",
    "CR_OBSERVED_EXPECTED",
    "CR_QUANTILE",
    "CR_RATES",
    "CR_RATE_RATIO",
    "CR_RENEWAL",
    "CR_SECTION",
    "CR_SECTION_COST",
    "CR_SERVICE_PERIODS",
    "CR_SURVIVAL",
    "CR_VALUE",
    "CR_WEAR_SHOCK",
    "CR_WEIBULL",
    "CR_WEIBULL_EFFECTS",
    "CR_WEIBULL_FIT",
    "CR_WEIBULL_MIX",
    "CR_WEIBULL_PLOT",
    "CR_YOUNG_POPULATION",
]
