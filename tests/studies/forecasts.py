"""The first click on each synthetic world, and on Calgary's counts, against what came."""

import numpy as np
import pandas as pd

from tests.registers import analysed
from tests.studies.worlds import World, by_feeder, simulate

TRUE_BETA = {"PILC": 3.0, "XLPE": 2.0}


def on_world(world, seeds, spoilt=lambda network: (network.assets, network.faults)):
    """The ten-year total, with no settings."""
    rows = []
    for seed in seeds:
        network = simulate(world, seed)
        result = analysed(*spoilt(network)).to_dict()
        terms = {each["term"] for each in result["drivers"]} - {"family"}
        counts = {
            "came": len(network.later),
            "caveats": len(result["caveats"]),
            "terms": len(terms),
        }
        rows.append(result["forecast_total"] | counts)
    runs = pd.DataFrame(rows)
    return {
        "bias": runs.expected.sum() / runs.came.sum() - 1,
        "mean error": np.abs(runs.expected / runs.came - 1).mean(),
        "inside limits": runs.came.between(runs.lower, runs.upper).mean(),
        "with a term": (runs.terms > 0).mean(),
        "no caveat": (runs.caveats == 0).mean(),
    }


def known_by_feeder(seeds, share=1.0):
    """Each family's beta, where this share of the faults names only a feeder."""
    tables = []
    for seed in seeds:
        network = simulate(World(), seed)
        faults = by_feeder(network, share, seed)
        tables.append(analysed(network.assets, faults, by="insulation").families)
    laws = pd.concat(tables)
    truth = laws.name.map(TRUE_BETA)
    return {
        "beta bias": (laws.beta / truth).mean() - 1,
        "beta covered": truth.between(laws.beta_lower, laws.beta_upper).mean(),
    }


def calgary(path, years=range(1975, 2020)):
    """Five-year totals, blind after each year."""
    table = pd.read_csv(path)
    counts, rows = table.set_index("Fault year").Faults, []
    for year in years:
        total = analysed(table, start=1956, end=year, horizon=5).to_dict()["forecast_total"]
        again, came = counts.loc[year - 4 : year].sum(), counts.loc[year + 1 : year + 5].sum()
        rows.append(total | {"again": again, "came": came})
    runs = pd.DataFrame(rows)
    return {
        "error": np.abs(runs.expected / runs.came - 1).mean(),
        "error of the last five years again": np.abs(runs.again / runs.came - 1).mean(),
        "inside limits": runs.came.between(runs.lower, runs.upper).mean(),
    }
