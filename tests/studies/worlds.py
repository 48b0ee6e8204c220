"""Synthetic networks that break the assumptions of one Weibull law, month by month.

Nothing here comes from the package: the rates are written out, and the faults are drawn from them.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

FIRST, LAST, HORIZON = 2010, 2024, 10
PER_KM = 0.01  # the laws below are per 100 km·year


@dataclass(frozen=True)
class World:
    vintage: float = 1.0  # the factor on XLPE laid before 1985
    bathtub: bool = False  # XLPE has early failures, a floor, and then wears out
    joint_life: tuple[float, float] | None = None  # Weibull beta and eta of a repair's two joints
    old_joints: float = 0.0  # faults of the joints that were laid with the cable
    repairs_from: int = 1955  # the first year whose repairs left joints
    heat: float = 1.0  # the factor on all faults in one year of five
    wet: float = 1.0  # the factor on sections in wet soil
    exponent: float = 1.0  # on length
    frailty: float = 0.7
    reporting: float = 1.0  # the share of faults that were recorded before 2017


WORLDS = {
    "as the method assumes": World(),
    "bad vintage": World(vintage=5.0),
    "bathtub": World(bathtub=True),
    "repair joints": World(joint_life=(1.5, 30.0)),
    "repair joints, early and of late": World(joint_life=(0.8, 60.0), repairs_from=FIRST),
    "repair joints beside old ones": World(joint_life=(2.0, 35.0), old_joints=1.5),
    "heat waves": World(heat=1.8),
    "wet soil, and terminations": World(wet=2.5, exponent=0.6),
}


@dataclass(frozen=True)
class Network:
    assets: pd.DataFrame
    faults: pd.DataFrame  # up to LAST
    later: pd.DataFrame  # of the next ten years


def simulate(world, seed, sections=4_000):
    random = np.random.default_rng([seed, 2026])
    feeder = np.arange(sections) // 16
    laid = random.uniform(1955, LAST + 1, feeder[-1] + 1)[feeder]
    laid = np.where(random.random(sections) < 0.35, random.uniform(laid, LAST + 1), laid)
    km = np.round(random.lognormal(-1.3, 0.7, sections) + 0.005, 3)
    xlpe = laid > random.uniform(1970, 1982, sections)
    wet = random.random(sections) < 0.3
    own = random.gamma(1 / world.frailty, world.frailty, sections) if world.frailty else 1.0
    size = PER_KM * own * 0.35 * (km / 0.35) ** world.exponent * np.where(wet, world.wet, 1.0)
    size *= np.where(xlpe & (laid < 1985), world.vintage, 1.0)
    hot = np.where(random.random(LAST + HORIZON + 1) < 0.2, world.heat, 1.0)
    faults = _cable_faults(random, world, laid, km, xlpe, size, hot)
    if world.joint_life:
        faults = _with_repair_joints(random, faults, *world.joint_life)
    faults = faults[faults.time >= FIRST].sort_values("time")
    faults = faults[(faults.time >= 2017) | (random.random(len(faults)) < world.reporting)]
    assets = pd.DataFrame(
        {
            "asset_id": [f"C{n}" for n in range(sections)],
            "installed": _dates(laid),
            "length_km": km,
            "insulation": np.where(xlpe, "XLPE", "PILC"),
            "soil": np.where(wet, "wet", "dry"),
            "size_mm2": random.choice([95, 150, 185, 240, 300], sections),
            "feeder": [f"F{n}" for n in feeder],
        }
    )
    table = pd.DataFrame(
        {
            "failed": _dates(faults.time.to_numpy()),
            "failed_asset": assets.asset_id.to_numpy()[faults.section],
            "failed_component": faults.component.to_numpy(),
            "cause": faults.cause.to_numpy(),
        }
    )
    past = faults.time.to_numpy() < LAST + 1
    return Network(assets, table[past], table[~past])


def _wear(world, age, xlpe):
    """Faults per 100 km since laying."""
    polymer = 2.0 * age * (age / 30) / 2
    if world.bathtub:
        polymer = 8 * (1 - np.exp(-age / 2)) + 1.0 * age + 6.0 * age * (age / 45) ** 4 / 5
    return np.where(xlpe, polymer, 8.0 * age * (age / 50) ** 2 / 3)


def _cable_faults(random, world, laid, km, xlpe, size, hot):
    parts = []
    for start in np.arange(
        world.repairs_from if world.joint_life else FIRST, LAST + HORIZON + 1, 0.25
    ):
        young, old = (start - laid).clip(0), (start + 0.25 - laid).clip(0)
        wear = _wear(world, old, xlpe) - _wear(world, young, xlpe)
        means = {"internal": size * wear * hot[int(start)], "third party": km * (old - young) / 150}
        means["joint"] = PER_KM * world.old_joints * km * (old**2 - young**2) / 70
        for cause, mean in means.items():
            hit = np.repeat(np.arange(len(laid)), random.poisson(mean))
            parts.append(
                (laid[hit] + random.uniform(young[hit], old[hit]), hit, [cause] * len(hit))
            )
    time, section, cause = map(np.concatenate, zip(*parts, strict=True))
    component, cause = np.where(
        cause == "joint", [["joint"], ["internal"]], [["cable"] * len(time), cause]
    )
    return pd.DataFrame({"time": time, "section": section, "cause": cause, "component": component})


def _with_repair_joints(random, faults, beta, eta):
    generations = [faults]
    while len(born := generations[-1].loc[generations[-1].index.repeat(2)]):
        born = born.assign(time=born.time + eta * random.weibull(beta, len(born)))
        failed = born[born.time < LAST + HORIZON + 1].reset_index(drop=True)
        generations.append(failed.assign(component="joint", cause="internal"))
    return pd.concat(generations, ignore_index=True)


def _dates(years):
    starts = (np.floor(years).astype(int) - 1970).astype("datetime64[Y]").astype("datetime64[D]")
    return (starts + (years % 1 * 365).astype(int)).astype(str)


def by_feeder(network, share=1.0, seed=0):
    """The faults, with this share of them known only by their feeder."""
    faults, feeder = network.faults, network.assets.set_index("asset_id").feeder
    faults = faults.assign(failed_feeder=faults.failed_asset.map(feeder))
    if share == 1:
        return faults.drop(columns="failed_asset")
    hidden = np.random.default_rng(seed).random(len(faults)) < share
    return faults.assign(failed_asset=faults.failed_asset.mask(hidden))


def without_old_dates(network):
    """Two in five of the cables from before 1985 have lost their date."""
    assets = network.assets
    lost = (assets.installed < "1985") & (assets.index % 5 < 2)
    return assets.assign(installed=assets.installed.mask(lost)), network.faults


def without_joints_ids(network):
    """No joint fault names its section."""
    faults = network.faults
    named = faults.failed_asset.mask(faults.failed_component == "joint")
    return network.assets, faults.assign(failed_asset=named)
