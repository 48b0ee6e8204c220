"""Synthetic networks in which every section's true future rate is known.

They share no code with the model, and a plan's true worth is worked out here from its list alone.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

END, APPRAISAL, RATE = 2025, 40, 0.04
COSTS = {"cost_per_job": 10_000, "cost_per_km": 175_000, "cost_per_fault": 60_000}
# Laid from and until, the Weibull shape, and faults per km a year at the age of 40.
KINDS = {"PILC": (1950, 1985, 2.5, 0.06), "XLPE": (1975, 2024, 1.6, 0.02)}
BAD_BEFORE, THIRD_PARTY = 1985, 0.008


@dataclass(frozen=True)
class World:
    sections: int = 3_000
    frailty: float = 1.0  # the variance of the hidden factors
    bad_vintage: float = 1.0  # the factor on XLPE laid before 1985
    fade_years: float = np.inf  # the mean time until a section's hidden factor is drawn anew
    years: int = 15
    severity: float = 1.0  # a factor on all internal faults
    budget: float = 600_000


class Network:
    def __init__(self, world, seed):
        random, count = np.random.default_rng(seed), world.sections
        self.world, kind = world, random.choice(list(KINDS), count, p=[0.4, 0.6])
        first, last, self.shape, self.level = np.array([KINDS[each] for each in kind]).T
        self.laid, self.km = random.uniform(first, last), random.gamma(2, 0.22, count) + 0.02
        self.level *= np.where((kind == "XLPE") & (self.laid < BAD_BEFORE), world.bad_vintage, 1)
        self.level *= world.severity
        self.hidden, faults = self._factors(random), []
        for year in range(END - world.years, END):
            internal = self.hidden * self.by_age(year)
            digging = THIRD_PARTY * self.km * (year + 1 - self.laid).clip(0, 1)
            for cause, means in (("internal", internal), ("third party", digging)):
                section = np.repeat(np.arange(count), random.poisson(means))
                when = random.uniform(np.maximum(year, self.laid[section]), year + 1)
                faults.append(pd.DataFrame({"section": section, "when": when, "cause": cause}))
            anew = random.random(count) < -np.expm1(-1 / world.fade_years)
            self.hidden = np.where(anew, self._factors(random), self.hidden)
        faults = pd.concat(faults).sort_values("when")
        self.assets = pd.DataFrame(
            {
                "asset_id": [f"S{each}" for each in range(count)],
                "installed": _dates(self.laid),
                "length_km": self.km,
                "insulation": kind,
            }
        )
        self.faults = pd.DataFrame(
            {
                "failed": _dates(faults.when.to_numpy()),
                "failed_asset": [f"S{each}" for each in faults.section],
                "cause": faults.cause.to_numpy(),
            }
        )

    def _factors(self, random):
        variance, count = self.world.frailty, self.world.sections
        return random.gamma(1 / variance, variance, count) if variance else np.ones(count)

    def by_age(self, year):
        """Each section's internal faults in a calendar year, without its hidden factor."""
        return self.km * _in_year(self.level, self.shape, year - self.laid)

    def true_worth(self, plan):
        """The net present value and the faults avoided in ten years, to be expected from the true
        rates. New cable is XLPE of today."""
        section, start = plan.asset_id.str[1:].astype(int).to_numpy(), plan.year.to_numpy()
        km, (shape, level) = self.km[section], KINDS["XLPE"][2:]
        level *= self.world.severity
        costs = COSTS["cost_per_job"] + COSTS["cost_per_km"] * km
        npv, soon = -np.sum(costs / (1 + RATE) ** (start - END)), 0.0
        for year in range(END, END + APPRAISAL):
            hidden = 1 + (self.hidden[section] - 1) * np.exp((END - year) / self.world.fade_years)
            saved = hidden * self.by_age(year)[section] - km * _in_year(level, shape, year - start)
            saved = saved[start <= year].sum()
            npv += COSTS["cost_per_fault"] * saved / (1 + RATE) ** (year - END + 0.5)
            soon += saved * (year < END + 10)
        return npv, soon


def _in_year(level, shape, age):
    return level * 40 / shape * (((age + 1).clip(0) / 40) ** shape - (age.clip(0) / 40) ** shape)


def _dates(times):
    whole = np.floor(times).astype(int)
    days = ((times - whole) * 365).astype("timedelta64[D]")
    return ((whole - 1970).astype("datetime64[Y]") + days).astype(str)
