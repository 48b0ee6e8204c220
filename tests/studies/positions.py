"""Faults known by position beside the same faults known by id: python -m tests.studies.positions

The cables are in UTM, and the faults in longitude and latitude.
"""

import pandas as pd
import shapely

import cablerel
from cablerel.demo import geography
from cablerel.demo.network import synthetic_network
from tests.gis.layers import moved
from tests.registers import register

CASES = {
    "3 m off": {"trench_share": 0},
    "5 m off, sections of 100 m": {"trench_share": 0, "error": 5, "mean_km": 0.1},
    "3 m off, a sixth of circuits in shared trenches": {},
    "3 m off, half in shared trenches": {"trench_share": 0.5},
    "The same, with the feeder named": {"trench_share": 0.5, "keep": ["circuit"]},
}


def nearest_ids(assets, lines, faults, where):
    """The simple rival: each fault on the nearest line that had been laid, by Shapely alone."""
    points = moved(shapely.points(where.to_numpy()), geography.CRS, 4326)
    fault, row = shapely.STRtree(lines.geometry).query(points, "dwithin", 50)
    pairs = pd.DataFrame({"fault": fault, "id": assets.asset_id.to_numpy()[row]})
    pairs["distance"] = shapely.distance(points[fault], lines.geometry[row])
    pairs = pairs[assets.installed.to_numpy()[row] <= faults.failed.to_numpy()[fault]]
    return pairs.sort_values("distance").groupby("fault").id.first().to_numpy()


def three_ways(seed, km=2_400, mean_km=0.4, error=3.0, trench_share=0.1, keep=()):
    """The families by id, by position and by the rival. Only the cables' own faults are kept."""
    assets, faults = synthetic_network(seed, int(km / mean_km), mean_km)
    faults = faults[faults.failed_component == "cable"]
    lines = geography.routes(assets, seed, trench_share)
    where = geography.positions(assets, lines, faults, seed, error)
    bare = faults[["failed", "cause"]]
    of_asset = assets.set_index("asset_id").loc[faults.failed_asset, list(keep)]
    located = bare.join([where, of_asset.set_axis(faults.index)])
    drawn = assets.drop(columns="length_km").assign(wkt=shapely.to_wkt(lines.geometry))
    registers = (
        register(assets, faults),
        register(drawn, located, asset_crs=geography.CRS),
        register(assets, bare.assign(failed_asset=nearest_ids(assets, lines, faults, where))),
    )
    analyses = (cablerel.analyse(each, by=["insulation"], horizon=1) for each in registers)
    return [each.families.set_index("name")[["beta", "rate", "exposure"]] for each in analyses]


def differences(seeds, **case):
    """From the results by id, as shares of them."""
    runs = (three_ways(seed, **case) for seed in seeds)
    return pd.concat(
        pd.concat({"by position": located / named - 1, "nearest alone": nearest / named - 1})
        for named, located, nearest in runs
    )


if __name__ == "__main__":
    for name, case in CASES.items():
        found = differences(range(10), **case)
        bias = found.groupby(level=[0, 1]).mean().abs().groupby(level=0).max()
        table = pd.concat({"mean": bias, "worst": found.abs().groupby(level=0).max()}, axis=1)
        print(name, table.to_string(float_format="{:.2%}".format), "", sep="\n", flush=True)
