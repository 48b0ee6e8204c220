"""Where the later faults fell: along the ranking, and along the rules that utilities go by."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cablerel.analysis.asset_forecast import AssetForecast
from cablerel.analysis.model.sources import REPAIRS
from cablerel.basics.arguments import Flags, Floats
from cablerel.basics.grouping import sum_by
from cablerel.register.days import year_of
from cablerel.register.faults import EXTERNAL, INTERNAL, JOINTS_PER_KM
from cablerel.register.window import Window

WORST_SHARE, WIDER_SHARE = 0.05, 0.2
RULES = ("ranking", "oldest_first", "most_faults_first")
_KM_SHARES = np.append(np.arange(20) / 100, np.arange(20, 101, 5) / 100)


@dataclass(frozen=True)
class RankingTrial:
    fitted_to: int
    faults: float
    shares: Floats  # of those faults, by rule and share of the km


def try_ranking(future: AssetForecast, later: Window) -> RankingTrial | None:
    """A shared fault cannot test it. One with only a year of laying counts on its stand-in."""
    sample, faults, assets = future.sample, future.sample.faults, future.sample.assets
    cables = future.members[(sample.is_dated & ~sample.is_joint)[assets.stratum[future.members]]]
    counted = (faults.stream != EXTERNAL) & ~sample.is_joint[faults.stratum] & (faults.pool < 0)

    def counts(rows: Flags) -> Floats:
        return np.bincount(faults.asset[rows], minlength=len(assets))[cables].astype(float)

    weight, km, laid = sample.weight[cables], assets.size[cables], assets.laid[cables]
    came = counts(counted & later.holds(faults.day)) * weight
    if not came.any():
        return None
    past = counts(counted & sample.is_own & (faults.day < later.start))
    rate = future.by_asset(INTERNAL, JOINTS_PER_KM, REPAIRS)[cables] / km
    age = (laid.max() - laid) / (np.ptp(laid) + 1)
    # Of sections with as many faults, a planner takes the shorter first; with none, the older.
    by_faults = np.where(past > 0, past + 1 / (2 + km), age / 2)
    scores = (np.log(rate + 1e-12).round(9).astype(float), age, by_faults)
    shares = np.array([_gains(each, km * weight, came) for each in scores])
    return RankingTrial(int(year_of(later.start)) - 1, float(came.sum()), shares)


def _gains(scores: Floats, km: Floats, faults: Floats) -> Floats:
    """The share of `faults` on each share of the km with the highest scores. Ties share evenly."""
    place = np.unique(-scores, return_inverse=True)[1]
    lengths, counts = (np.append(0, np.cumsum(sum_by(place, each))) for each in (km, faults))
    return np.interp(_KM_SHARES * lengths[-1], lengths, counts) / counts[-1]


def ranking_tables(trials: Sequence[RankingTrial]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each trial on the worst twentieth and fifth of the km; and the whole curve of all."""
    worst, wider = np.searchsorted(_KM_SHARES, np.array([WORST_SHARE, WIDER_SHARE]) - 1e-9)
    rows = [
        (t.fitted_to, round(t.faults), *t.shares[:, worst], *t.shares[:, wider]) for t in trials
    ]
    names = [f"{rule}_{end}" for end in ("share", "share_of_fifth") for rule in RULES]
    curve = pd.DataFrame(columns=["km_share", *RULES])
    if trials:
        mean = np.average([t.shares for t in trials], axis=0, weights=[t.faults for t in trials])
        curve = pd.DataFrame(dict(zip(curve.columns, (_KM_SHARES, *mean), strict=True)))
    return pd.DataFrame(rows, columns=["fitted_to", "faults", *names]), curve
