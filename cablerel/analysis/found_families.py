"""A register's history redrawn by what the model found: its families and likeliest sections."""

from dataclasses import replace

import numpy as np

from cablerel.analysis.model.rate import Rate
from cablerel.analysis.model.register_model import RegisterModel
from cablerel.analysis.model.sample import Sample
from cablerel.basics.arguments import Floats
from cablerel.register.dates import YOUNGEST_AGE
from cablerel.register.families import NOT_GIVEN
from cablerel.register.history import AssetHistory
from cablerel.register.pools import pick


def with_likely_assets(
    history: AssetHistory, whole: Sample, model: RegisterModel, record: Floats
) -> AssetHistory:
    """Each shared fault on one of its pool's assets, in step with their rates. Counts by family
    and by age then come out as the model shares them."""
    faults, assets = history.faults, history.assets
    likely = faults.asset.copy()
    for rate in filter(None, (model.cables, *model.of_joints)):
        rows = np.flatnonzero((faults.pool >= 0) & (faults.stream == rate.stream))
        rows = rows[rate.strata[faults.stratum[rows]]]
        day = faults.day[rows]
        fault, asset, size = history.pools.pairs(faults.pool[rows], day, assets)
        rates = rate.at(whole, asset, day[fault]) * record[asset] * size / assets.size[asset]
        picked = pick(fault, rates, day)
        likely[rows[fault[picked]]] = asset[picked]
    moved = likely != faults.asset
    ages = np.maximum(faults.day - assets.laid[likely], YOUNGEST_AGE)
    faults = replace(
        faults,
        asset=likely,
        section=np.where(moved, likely, faults.section),
        stratum=np.where(moved, assets.stratum[likely], faults.stratum),
        age=np.where(moved, ages, faults.age),
    )
    return replace(history, faults=faults)


def with_found_families(history: AssetHistory, whole: Sample, rate: Rate | None) -> AssetHistory:
    """A stratum for each of the model's families."""
    if rate is None or rate.terms.split is None:
        return history
    terms, names = rate.terms, [NOT_GIVEN, *whole.columns[rate.terms.split].names]
    family = terms.family_of(whole, np.arange(len(history.assets)))
    held = np.flatnonzero(np.bincount(family))
    parent, level = np.divmod(held, terms.levels)
    order = np.lexsort(
        (parent, level, history.is_joint[parent] * (parent + 1) * ~rate.strata[parent])
    )
    parent, level = parent[order], level[order]
    place = np.zeros(terms.families, dtype=np.int64)
    place[held[order]] = np.arange(len(held))
    strata = [
        history.strata[p].divided(names[each]) if rate.strata[p] else history.strata[p]
        for p, each in zip(parent, level, strict=True)
    ]
    stratum, faults = place[family], history.faults
    asset = faults.asset.copy()  # a fault with only a year of laying has its stand-in's family
    placed = faults.stratum >= 0
    asset[placed] = np.where(asset[placed] >= 0, asset[placed], whole.faults.asset)
    return replace(
        history,
        strata=strata,
        assets=replace(history.assets, stratum=stratum),
        faults=replace(faults, stratum=np.where(asset >= 0, stratum[asset], -1)),
        groups=replace(history.groups, candidates=history.groups.candidates[:, parent]),
        watched=replace(history.watched, stratum=stratum[history.watched.asset]),
        standing=replace(history.standing, stratum=stratum[history.standing.asset]),
    )
