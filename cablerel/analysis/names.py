"""What the lists call assets and their families."""

import numpy as np
import pandas as pd

from cablerel.basics.arguments import Ints
from cablerel.register.checked import CheckedRegister
from cablerel.register.history import AssetHistory


def family_names(history: AssetHistory, stratum: Ints) -> np.ndarray:
    return np.array([each.given_name for each in history.strata], dtype=object)[stratum]


def found_names(history: AssetHistory, stratum: Ints) -> np.ndarray:
    return np.array([each.name for each in history.strata], dtype=object)[stratum]


def asset_names(checked: CheckedRegister, members: Ints) -> np.ndarray:
    """An asset's id; with none, its row in the file; for an inferred joint, its node."""
    history, table = checked.history, checked.register.assets
    assert history is not None and table is not None
    rows = history.assets.row[members]
    names = np.full(len(rows), "", dtype=object)
    if "asset_id" in table.values:
        names[rows >= 0] = table.values["asset_id"][rows[rows >= 0]]
    nameless = np.flatnonzero((rows >= 0) & (pd.isna(names) | (names == "")))
    names[nameless] = [f"row {table.row_name(row)}" for row in rows[nameless]]
    if history.network and (rows < 0).any():
        nodes = history.network.node[members[rows < 0] - len(history.assets)]
        names[rows < 0] = [f"node {checked.register.node_names[node]}" for node in nodes]
    return names
