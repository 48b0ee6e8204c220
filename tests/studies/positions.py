"""Faults known by position beside the same faults known by id: python -m tests.studies.positions

The cables are in UTM, and the faults in longitude and latitude.
"""

import numpy as np
import pandas as pd
import shapely

import cablerel
from cablerel.demo import geography
from cablerel.demo.network import synthetic_network
from tests.registers import register

CASES = {
    "3 m off": {"trench_share": 0},
    "5 m off, sections of 100 m": {"trench_share": 0, "error": 5, "mean_km": 0.1},
    "3 m off, a sixth of circuits in shared trenches": {},
    "3 m off, half in shared trenches": {"trench_share": 0.5},
    "The same, with the feeder named": {"trench_share": 0.5, "keep": ["circuit"]},
}


def both_ways(seed, km=2_400, mean_km=0.4, error=3.0, trench_share=0.1, keep=()):
    """The families by id, and by position. Only the cables' own faults are kept."""
    assets, faults = synthetic_network(seed, int(km / mean_km), mean_km)
    faults = faults[faults.failed_component == "cable"]
    lines = geography.routes(assets, seed, trench_share)
    where = geography.positions(assets, lines, faults, seed, error)
    of_asset = assets.set_index("asset_id").loc[faults.failed_asset, list(keep)]
    located = faults[["failed", "cause"]].join([where, of_asset.set_axis(faults.index)])
    drawn = assets.drop(columns="length_km").assign(wkt=shapely.to_wkt(lines.geometry))
    registers = register(assets, faults), register(drawn, located, asset_crs=geography.CRS)
    return [
        cablerel.analyse(each, by=["insulation"], horizon=1).families.set_index("name")
        for each in registers
    ]


def differences(seeds, **case):
    columns = ["beta", "rate", "exposure"]
    pairs = (both_ways(seed, **case) for seed in seeds)
    return pd.concat([located[columns] / named[columns] - 1 for named, located in pairs])


if __name__ == "__main__":
    for name, case in CASES.items():
        found = differences(range(10), **case)
        bias = found.groupby(level=0).mean().agg(lambda c: c.iloc[np.argmax(c.abs())])
        table = pd.DataFrame({"mean of the worse family": bias, "worst": found.abs().max()})
        print(name, table.T.to_string(float_format="{:.2%}".format), "", sep="\n", flush=True)
