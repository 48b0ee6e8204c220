"""Spells of service, from assets and the faults that renewed their joints."""

import numpy as np

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.register.assets import Assets
from cablerel.register.dates import YOUNGEST_AGE
from cablerel.register.exposure import Spells
from cablerel.register.faults import Faults
from cablerel.register.window import Window


def service(
    assets: Assets, joint: Flags, faults: Faults, rows: Ints, window: Window, first_only: bool
) -> tuple[Spells, Spells]:
    """What was watched, and what is there to fail in future. Sets the ages of repeated failures.

    `rows` are the faults on known assets. A failed joint is replaced, and a cable stays. A register
    that records the `first_only` fault of each asset stops watching it there.
    """
    laid = np.nan_to_num(assets.laid, nan=window.start)  # undated assets have no use for an age
    whole = _spells(assets, np.arange(len(assets)), laid, laid, assets.size)
    rows = rows[first_only | (joint & ~np.isnan(assets.laid))[faults.asset[rows]]]
    rows = rows[np.lexsort((faults.day[rows], faults.asset[rows]))]
    asset = faults.asset[rows]
    day = np.maximum(faults.day[rows], laid[asset])
    # The original joints of a row fail first, and then their replacements in turn.
    earlier = np.arange(len(rows)) - np.searchsorted(asset, asset)
    size = assets.size[asset]
    again = np.flatnonzero(joint[asset] & (earlier >= size))
    born = laid[asset]
    born[again] = day[again - size[again].astype(int)]
    faults.age[rows[again]] = np.maximum(day[again] - born[again], YOUNGEST_AGE)
    part = np.where(joint[asset], 1.0, size / np.bincount(asset, minlength=1)[asset])
    ended = _spells(assets, asset, born, day, -part)
    renewed = _spells(assets, asset, day, day, part)
    future = whole + (ended[joint[asset]] + renewed[joint[asset]])
    return whole + ended if first_only else future, future


def _spells(assets: Assets, asset: Ints, laid: Floats, since: Floats, size: Floats) -> Spells:
    until = np.maximum(assets.until[asset], since)
    return Spells(asset, assets.stratum[asset], laid, since, until, size)
