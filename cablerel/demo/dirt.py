"""The ordinary dirt of a real export, put into the synthetic register to show the checks."""

import numpy as np
import pandas as pd


def with_dirt(
    assets: pd.DataFrame, faults: pd.DataFrame, seed: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A few rows of each kind: too few to move the answers."""
    random = np.random.default_rng(seed)
    return _assets(assets.assign(status="In service"), random), _faults(faults, random)


def _assets(assets: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    old = assets.index[assets.installed < "1960"]
    decade, undated, unmeasured, misspelt, gone = np.split(
        random.choice(old, 50, False), [20, 28, 30, 38]
    )
    assets.loc[decade, "installed"] = "1950s"
    assets.loc[undated, "installed"] = "pre-1960"
    assets.loc[unmeasured, "length_km"] = 0
    assets.loc[misspelt, "insulation"] = assets.insulation[misspelt].str.lower() + "."
    abandoned = assets.loc[gone].assign(
        asset_id=assets.asset_id[gone] + "-OLD", status="Abandoned", from_node="", to_node=""
    )
    return pd.concat([assets, abandoned], ignore_index=True)


def _faults(faults: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    numbers = [f"INC-{number:05}" for number in range(1, len(faults) + 1)]
    faults = faults.assign(incident_id=numbers, outage_type="Unplanned")
    twice, planned, mistyped, undated = np.split(
        random.choice(faults.index, 52, False), [30, 40, 51]
    )
    faults.loc[mistyped, "failed_asset"] = faults.failed_asset[mistyped].str.replace("-", " ")
    work = faults.loc[planned].assign(
        incident_id=[f"PLN-{number:05}" for number in range(1, len(planned) + 1)],
        outage_type="Planned",
        cause="",
    )
    faults.loc[undated, "failed"] = "see log book"
    return (
        pd.concat([faults, faults.loc[twice], work])
        .sort_index(kind="stable")
        .reset_index(drop=True)
    )
