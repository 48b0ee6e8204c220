"""Seeded synthetic registers with known laws: do estimates centre on them, and limits cover?"""

import numpy as np
import pandas as pd

from cablerel.demo.network import CABLE_LAWS, JOINT_LAWS, LAST_YEAR, synthetic_network
from tests.registers import analysed

TRUTH = {" / ".join(key): law for key, law in CABLE_LAWS.items()}
TRUTH["Junction joints"] = JOINT_LAWS["junction"]
YEARS = np.arange(LAST_YEAR + 1, LAST_YEAR + 11)


def trial(seed, blanked=0.0, **network):
    """The fitted families, and the forecast beside the counts that the next ten years bring."""
    assets, faults = synthetic_network(seed, last_year=YEARS[-1], **network)
    blank = np.random.default_rng([seed, 1]).random(len(faults)) < blanked
    faults.loc[blank, ["failed_asset", "failed_installed"]] = None
    analysis = analysed(assets, faults, by=["insulation", "area"], end=LAST_YEAR)
    observed = faults.failed.str[:4].astype(int).value_counts().reindex(YEARS, fill_value=0)
    return analysis.families, analysis.forecast.assign(observed=observed.to_numpy())


def calibration(seeds, **options):
    """Mean errors and coverages, over all seeds and families."""
    families, forecasts = map(
        pd.concat, zip(*(trial(seed, **options) for seed in seeds), strict=True)
    )
    laws = families[families.name.isin(TRUTH) & families.beta.notna()]
    beta, eta = np.array([TRUTH[name] for name in laws.name]).T
    return {
        "beta bias": np.mean(laws.beta / beta) - 1,
        "eta bias": np.median(laws.eta / eta) - 1,
        "beta covered": np.mean((laws.beta_lower <= beta) & (beta <= laws.beta_upper)),
        "eta covered": np.mean((laws.eta_lower <= eta) & (eta <= laws.eta_upper)),
        "forecast bias": forecasts.expected.sum() / forecasts.observed.sum() - 1,
        "years covered": forecasts.observed.between(forecasts.lower, forecasts.upper).mean(),
    }
