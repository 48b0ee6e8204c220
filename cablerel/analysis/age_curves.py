"""The model's rate of each main family, at the ages that its assets have today."""

import numpy as np
import pandas as pd

from cablerel.analysis.effects import family_labels
from cablerel.analysis.fitted_register import FittedRegister
from cablerel.analysis.model.terms import Step
from cablerel.basics.units import DAYS_PER_YEAR, RATE_BASE
from cablerel.fitting.rates.age_law import FEWEST_FAULTS

_MOST_FAMILIES = 5
_THIN = 0.005  # of a family's length at each end


def age_curves(fitted: FittedRegister) -> pd.DataFrame:
    """A column for each family, most faults first. A step by year of laying shows at its age."""
    sample, today = fitted.sample, fitted.model.window.stop
    rate, curves = fitted.model.main(sample), dict[str, pd.Series]()
    if rate is None:
        return pd.DataFrame()
    assets, names = sample.assets, family_labels(fitted, rate)
    family = rate.terms.family_of(sample, np.arange(len(assets)))
    steps = np.array([isinstance(term, Step) for term in rate.terms.factor_terms], dtype=bool)
    for each in np.argsort(-rate.faults, kind="stable"):
        own = np.flatnonzero((family == each) & (assets.laid < today) & (sample.weight > 0))
        if rate.faults[each] < FEWEST_FAULTS or not len(own) or len(curves) == _MOST_FAMILIES:
            continue
        size, age = (assets.size * sample.weight)[own], (today - assets.laid[own]) / DAYS_PER_YEAR
        young, old = np.quantile(age, [_THIN, 1 - _THIN], weights=size, method="inverted_cdf")
        ages = np.arange(max(np.floor(young), 1), np.ceil(old) + 1)
        newest = np.average(rate.factor(sample, own, np.full(len(own), np.inf)), weights=size)
        logs = rate.term_logs(sample, np.full(len(ages), own[0]), today - ages * DAYS_PER_YEAR)
        vintage = np.exp(logs @ steps)
        rates = RATE_BASE * newest * vintage * rate.hazard(np.array(each), ages)
        curves[names[each]] = pd.Series(rates, index=ages.astype(int))
    return pd.DataFrame(curves).rename_axis("age")
