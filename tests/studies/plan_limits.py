"""Print the figures of docs/methods/plan.md: python -m tests.studies.plan_limits"""

from unittest.mock import patch

import numpy as np
import pandas as pd

from tests.registers import analysed
from tests.studies.plan_worlds import COSTS, END, Network, World
from tests.studies.plans import excess_budget, shortfall

WORLDS = {
    "as the model assumes": World(),
    "bad vintage": World(bad_vintage=5),
    "small utility": World(sections=300, budget=200_000),
    "very small utility": World(sections=140, years=12, budget=200_000),
    "few jobs truly pay": World(sections=250, years=12, severity=0.45, budget=200_000),
    "records fade in 8 years": World(frailty=2, fade_years=8),
    "small, records fade in 8": World(sections=300, frailty=2, fade_years=8, budget=200_000),
}


def trial(world, seed):
    """What the report says of a plan, made with no `by`, beside the truth."""
    network = Network(world, seed)
    window = {"start": END - world.years, "end": END - 1}
    analysis = analysed(network.assets, network.faults, budget=world.budget, **window, **COSTS)
    npv, avoided = network.true_worth(analysis.plan)
    said = {key: value for key, value in analysis.to_dict()["plan"].items() if np.isscalar(value)}
    return said | {"true": npv, "true_avoided": avoided, "faults": len(network.faults)}


# For speed. Neither the last 1% of a plan's worth nor the holding budget bears on its limits.
@patch("cablerel.planning.schedule._EXACT_CHOICES", 0)
@patch("cablerel.analysis.plan.hold_level", lambda *_: (None, None))
@patch("cablerel.analysis.plan_doubt._MOST_DRAWS", 59)
def study(world, seeds):
    """Of the runs that plan anything: an empty plan's limits cannot miss."""
    runs = pd.DataFrame([trial(world, seed) for seed in seeds])
    runs = runs[runs.cost > 0]
    avoided = runs.true_avoided.between(runs.faults_avoided_lower, runs.faults_avoided_upper)
    fading = runs.get("fade_years", pd.Series(np.nan, runs.index))
    return {
        "plans": len(runs),
        "faults": runs.faults.mean(),
        "promised (k)": runs.npv.mean() / 1e3,
        "true (k)": runs.true.mean() / 1e3,
        "cautious (k)": runs.npv_cautious.mean() / 1e3,
        "worth held": runs.true.between(runs.npv_lower, runs.npv_upper).mean(),
        "worth below": (runs.true < runs.npv_lower).mean(),
        "avoided held": avoided.mean(),
        "above cautious": (runs.true > runs.npv_cautious).mean(),
        "said to pay": runs.chance_of_paying.mean(),
        "paid": (runs.true > 0).mean(),
        "fading found": fading.notna().mean(),
        "fade years": fading.median() if fading.notna().any() else np.nan,
    }


def seeds_of(world):
    return range(30 if np.isfinite(world.fade_years) else 80 if world.sections < 1_000 else 40)


if __name__ == "__main__":
    table = pd.DataFrame({name: study(world, seeds_of(world)) for name, world in WORLDS.items()})
    print(f"Synthetic registers, 90% limits\n{table.T.round(2).to_string()}")
    for name, misses in {
        "Plain plans miss the optimum": [shortfall(seed) for seed in range(60)],
        "Steered plans miss it": [shortfall(seed, by_hand=True) for seed in range(60)],
        "Budgets for a target pass the least": [excess_budget(seed) for seed in range(40)],
    }.items():
        print(f"{name}: by {np.mean(misses):.2%} on average, and {np.max(misses):.2%} at most")
