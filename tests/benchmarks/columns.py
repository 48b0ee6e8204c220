"""How the time to read a register grows with its number of columns."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import cablerel
from cablerel.demo.network import synthetic_network
from tests.benchmarks.measure import Row


def seconds_to_read(folder, columns):
    """CPU time. The ids have strange headers, so every column is tried as the link."""
    random, paths = np.random.default_rng(columns), [folder / "a.csv", folder / "f.csv"]
    for table, path in zip(synthetic_network(1, sections=200, mean_km=2), paths, strict=True):
        kinds = (np.arange(10**6), np.array(["a", "b", "c"]), np.arange(100) / 100)
        more = {f"Attr {n}": random.choice(kinds[n % 3], len(table)) for n in range(columns)}
        table = table.rename(columns={"asset_id": "Tag", "failed_asset": "Where"})
        pd.concat([table, pd.DataFrame(more)], axis=1).to_csv(path, index=False)
    start = time.process_time()
    assert cablerel.read_register(*paths).faults.columns["failed_asset"] == "Where"
    return time.process_time() - start


def rows():
    with tempfile.TemporaryDirectory() as folder:
        _, few, many = (seconds_to_read(Path(folder), columns) for columns in (1, 200, 2000))
    yield Row("Reading 2,000 columns", "200 columns", many, few, 1 / 13)
