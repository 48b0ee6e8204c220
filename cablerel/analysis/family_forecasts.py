"""The headline, family by family."""

import numpy as np

from cablerel.analysis.asset_forecast import AssetForecast, Forecast
from cablerel.analysis.section_faults import SectionFaults


def family_forecasts(
    faults: SectionFaults, of_sample: AssetForecast, doubt: float, confidence: float
) -> dict[str, Forecast]:
    """Each with its undated assets, and all causes. `doubt` is that of the choice of method."""
    history, forecasts = faults.history, {}
    names = np.array([each.family for each in history.strata], dtype=object)
    if len(set(names)) < 2:
        return {names[0]: faults.forecast}
    for name in dict.fromkeys(names):
        chosen = (names == name)[history.assets.stratum]
        mean = faults.by_year(chosen=chosen)
        own = of_sample.forecast(confidence, chosen[of_sample.sample.origin])
        due = own.expected.clip(1e-100)
        relative = (own.covariance - np.diag(own.expected)) / np.outer(due, due) + doubt
        covariance = np.diag(mean) + relative * np.outer(mean, mean)
        forecasts[name] = Forecast.of(own.years, mean, covariance, confidence)
    return forecasts
