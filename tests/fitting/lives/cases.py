"""Life data for tests: Tang's joints, and seeded synthetic ones."""

from importlib.resources import files

import numpy as np
import pandas as pd

from cablerel import CompetingWeibull, Lognormal, NormalMix, WeibullMix

TRUTHS = {
    "lognormal": Lognormal(45, 0.5),
    "normal_mix": NormalMix([33.1, 50], [4.25, 6.42], [0.28, 0.72]),  # Theil's cable
    "weibull_mix": WeibullMix([1.5, 5], [10, 50], [0.25, 0.75]),
    "competing_weibull": CompetingWeibull([0.8, 5], [150, 50]),
}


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


def drawn(random, truth, rows, window=None, oldest_entry=0.0):
    """Lives of any law. With a `window`, each is watched for 0.2 to 1.5 times as long."""
    entry = random.uniform(0, oldest_entry, rows)
    life = truth._age_at(truth.cumulative_hazard(entry) + random.exponential(size=rows))
    last_seen = entry + (window or np.inf) * random.uniform(0.2, 1.5, rows)
    return {"ages": np.minimum(life, last_seen), "failed": life < last_seen, "entry_ages": entry}


def inspected(random, rows, beta=2.0, eta=50.0):
    """Lives seen every 10 years up to 60, so that each failure is known to its interval only."""
    life = eta * random.weibull(beta, rows)
    lower = np.minimum(life // 10 * 10, 60)
    return {"ages": lower, "upper_ages": np.where(life < 60, lower + 10, np.nan)}


def hard_case(seed):
    """A law of two parts, often close or lopsided, and awkward data from it."""
    random = np.random.default_rng(seed)
    law = ("normal_mix", "weibull_mix", "competing_weibull")[seed % 3]
    weight, early = random.choice([0.03, 0.1, 0.3, 0.5, 0.85]), random.uniform(5, 45)
    betas = np.exp(random.uniform(-0.6, 2.3, 2))
    truth = {
        "normal_mix": NormalMix([early, 50], random.uniform(1, 12, 2), [weight, 1 - weight]),
        "weibull_mix": WeibullMix(betas, [early, 50], [weight, 1 - weight]),
        "competing_weibull": CompetingWeibull(betas * [0.5, 2], [early * 6, 50]),
    }[law]
    rows, window = random.choice([40, 150, 600]), random.choice([30, 60, None])
    data = drawn(random, truth, rows, window, random.choice([0, 0, 25]))
    trouble = random.choice(["none", "none", "ties", "counts", "spike", "inspected"])
    if trouble == "ties":
        data |= {"ages": np.ceil(data["ages"]), "entry_ages": np.floor(data["entry_ages"])}
    if trouble == "counts":
        data["counts"] = np.where(data["failed"], 1, random.integers(1, 6, rows))
    if trouble == "spike":
        data["ages"][:3], data["failed"][:3] = 27 + random.normal(0, 1e-3, 3), True
    if trouble == "inspected":
        lower = data["ages"] // 4 * 4
        data["upper_ages"] = np.where(data["failed"], lower + 4, np.nan)
        lower = np.maximum(lower, data["entry_ages"])
        data["ages"] = np.where(data["failed"], lower, data["ages"])
    return law, data


def with_factors(random, rows):
    """Weibull(2, 50) lives, with a rate that is twice as high for maker B, half for C, and three
    times for each unit of load."""
    maker, load = random.choice(3, rows, p=[0.7, 0.15, 0.15]), random.uniform(0, 1, rows)
    ratio, entry = np.array([1, 2, 0.5])[maker] * 3**load, random.uniform(0, 20, rows)
    life = 50 * ((entry / 50) ** 2 + random.exponential(size=rows) / ratio) ** 0.5
    last_seen = entry + random.uniform(5, 30, rows)
    return {
        "ages": np.minimum(life, last_seen),
        "failed": life < last_seen,
        "factors": {"maker": np.array(["A", "B", "C"])[maker], "load": load},
        "entry_ages": entry,
    }
