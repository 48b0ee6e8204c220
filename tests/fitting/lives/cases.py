"""Life data for tests: Tang's joints, and seeded synthetic ones."""

from importlib.resources import files

import numpy as np
import pandas as pd


def tang_table(name):
    return pd.read_csv(files("cablerel.demo") / "tang" / f"{name}.csv", encoding="utf-8")


def tang_joints():
    """A model-made reading of Tang's appendix: 1,076 of the 1,142 joints, and all 16 failures."""
    table = tang_table("table-a")
    return {"ages": table.age_days, "failed": table.status == "F", "counts": table.joints}


def synthetic(random, rows, beta=2.0, eta=50.0, window=25.0, oldest_entry=0.0):
    """Weibull lives, each watched from its entry age for 0.2 to 1.5 times `window`."""
    entry = random.uniform(0, oldest_entry, rows)
    life = eta * ((entry / eta) ** beta + random.exponential(size=rows)) ** (1 / beta)
    last_seen = entry + window * random.uniform(0.2, 1.5, rows)
    return {"ages": np.minimum(life, last_seen), "failed": life < last_seen, "entry_ages": entry}


def inspected(random, rows, beta=2.0, eta=50.0):
    """Lives seen every 10 years up to 60, so that each failure is known to its interval only."""
    life = eta * random.weibull(beta, rows)
    lower = np.minimum(life // 10 * 10, 60)
    return {"ages": lower, "upper_ages": np.where(life < 60, lower + 10, np.nan)}
