"""Kitchener's water mains, blind after a year, against the breaks of the next five."""

import numpy as np
import pandas as pd

import cablerel
from tests.registers import kitchener, register

YEARS = 5
RANKED_AT = (2007, 2012, 2017)
DISTRICT = ["REL_CLEANING_AREA", "REL_CLEANING_SUBAREA"]


def tables(folder):
    mains, breaks = (
        pd.read_csv(folder / name, dtype=str, encoding="utf-8-sig")
        for name in ("Water_Mains.csv", "Water_Main_Breaks.csv")
    )
    return mains, breaks.assign(year=breaks.INCIDENT_DATE.str[:4].astype(int))


def blind_after(read, breaks, year, **settings):
    """The five-year total with its limits, and the later breaks along each order of the mains."""
    analysis = cablerel.analyse(read, end=year, horizon=YEARS, **settings)
    mains, result = analysis.ranking, analysis.to_dict()
    later = breaks[breaks.year.between(year + 1, year + YEARS)].ASSETID.value_counts()
    mains = mains.assign(later=mains.asset_id.map(later).fillna(0))
    dated = mains.dropna(subset="age")
    orders = {
        "ranking": dated,
        "most faults first": dated.sort_values(
            ["past_faults", "length_km"], ascending=[False, True]
        ).pipe(lambda d: pd.concat([d[d.past_faults > 0], _oldest(d[d.past_faults == 0])])),
        "oldest first": _oldest(dated),
    }
    shares = {
        f"{name}, {share:.0%}": order.later[
            order.length_km.cumsum() <= share * dated.length_km.sum()
        ].sum()
        / dated.later.sum()
        for share in (0.05, 0.2)
        for name, order in orders.items()
    }
    past = result["faults"]["used"] / (year - analysis.window[0].year + 1) * YEARS
    total = result["forecast_total"] | {"recorded": mains.later.sum(), "past mean": past}
    return {"year": year, "method": result["forecast_method"], **total, **shares}


def _oldest(mains):
    return mains.sort_values(["age", "asset_id"], ascending=False)


def trials(folder, years=range(2002, 2018), **settings):
    read, breaks = kitchener(folder), tables(folder)[1]
    return pd.DataFrame([blind_after(read, breaks, year, **settings) for year in years])


def summary(table):
    ranked = table[table.year.isin(RANKED_AT)].filter(like=",").mean()
    return {
        "error": np.abs(table.expected / table.recorded - 1).mean(),
        "bias": (table.expected / table.recorded - 1).mean(),
        "error of the past mean": np.abs(table["past mean"] / table.recorded - 1).mean(),
        "inside limits": table.recorded.between(table.lower, table.upper).sum(),
        **ranked,
    }


def by_district(folder):
    """The breaks that are used with ids, each with its main's district in place of the id."""
    mains, breaks = tables(folder)
    mains["feeder"] = mains[DISTRICT].fillna("").agg("-".join, axis=1)
    own = breaks.merge(mains, left_on="ASSETID", right_on="WATMAINID")
    own = own[~(own.INCIDENT_DATE < own.INSTALLATION_DATE)]
    names = {"WATMAINID": "asset_id", "INSTALLATION_DATE": "installed", "Shape__Length": "length_m"}
    assets = mains[[*names, "MATERIAL", "PIPE_SIZE", "feeder"]].rename(columns=names)
    faults = pd.DataFrame({"failed": own.INCIDENT_DATE, "failed_feeder": own.feeder})
    return register(assets, faults), breaks
