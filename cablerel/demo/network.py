"""A synthetic cable network with known laws: circuits of sections, their joints and faults."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.units import DAYS_PER_YEAR, REFERENCE_KM
from cablerel.register.days import new_year

# Weibull beta, and eta in years: for 100 km of cable, or for one joint.
CABLE_LAWS = {
    ("PILC", "rural"): (2.5, 9.0),
    ("PILC", "urban"): (3.0, 11.0),
    ("XLPE", "rural"): (1.6, 4.0),
    ("XLPE", "urban"): (2.0, 5.0),
}
JOINT_LAWS = {"junction": (2.0, 200.0), "transition": (2.0, 100.0)}
THIRD_PARTY_RATES = {"rural": 0.5, "urban": 1.5}  # per 100 km·year
FIRST_YEAR, LAST_YEAR = 2005, 2024

_SECTIONS_A_CIRCUIT, _CIRCUITS_A_STATION = 8, 6
_LAID_FROM, _XLPE_FROM = 1950, 1980
_RELAID_SHARE, _URBAN_SHARE = 0.2, 0.55


@dataclass(frozen=True)
class _Network:
    laid: Ints
    km: Floats
    xlpe: Flags
    urban: Flags


def synthetic_network(
    seed: int,
    sections: int = 6_000,
    mean_km: float = 0.4,
    frailty: float = 0.0,
    swing: float = 0.0,
    last_year: int = LAST_YEAR,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Assets and faults. `frailty` and `swing` are the variances of the factors, with mean 1, of
    each section and each year. Faults run on to `last_year`; laying stops in LAST_YEAR."""
    random = np.random.default_rng(seed)
    network = _lay(random, sections, mean_km)
    years = new_year(np.arange(FIRST_YEAR, last_year + 2))
    factors = _factors(random, swing, len(years) - 1)
    weights = network.km / REFERENCE_KM
    laws = np.array(list(CABLE_LAWS.values()))[2 * network.xlpe + network.urban].T
    rates = np.array(list(THIRD_PARTY_RATES.values()))[network.urban.astype(int)]
    own = weights * _factors(random, frailty, sections)
    internal = _cable_faults(random, network.laid, own, laws, years, factors)
    constant = np.stack([np.ones(sections), 1 / rates])
    external = _cable_faults(random, network.laid, weights, constant, years, factors)
    faults = pd.concat(
        [
            internal.assign(failed_component="cable", cause="internal"),
            external.assign(failed_component="cable", cause="third party"),
            _joint_faults(random, network, years, factors).assign(
                failed_component="joint", cause="internal"
            ),
        ]
    ).sort_values("failed", kind="stable", ignore_index=True)
    assets = _asset_table(network)
    return assets, faults.assign(
        failed=_dates(faults.failed),
        failed_asset=assets.asset_id.to_numpy()[faults.failed_asset],
        failed_installed=_dates(faults.failed_installed),
    )


def _factors(random: np.random.Generator, variance: float, count: int) -> Floats:
    return random.gamma(1 / variance, variance, count) if variance else np.ones(count)


def _lay(random: np.random.Generator, sections: int, mean_km: float) -> _Network:
    circuit, end = np.arange(sections) // _SECTIONS_A_CIRCUIT, new_year(LAST_YEAR + 1)
    laid = random.integers(new_year(_LAID_FROM), end, circuit[-1] + 1)[circuit]
    laid = np.where(random.random(sections) < _RELAID_SHARE, random.integers(laid, end), laid)
    km = np.round(random.gamma(2.0, mean_km / 2, sections) + 0.001, 3)
    urban = (random.random(circuit[-1] + 1) < _URBAN_SHARE)[circuit]
    return _Network(laid, km, laid >= new_year(_XLPE_FROM), urban)


def _cable_faults(
    random: np.random.Generator,
    laid: Ints,
    weights: Floats,
    laws: Floats,
    years: Ints,
    factors: Floats,
) -> pd.DataFrame:
    (beta, eta), parts = laws, []
    for start, stop, factor in zip(years, years[1:], factors, strict=False):
        before, after = (_wear(day - laid, beta, eta) for day in (start, stop))
        hit = np.repeat(np.arange(len(laid)), random.poisson(factor * weights * (after - before)))
        ages = eta[hit] * random.uniform(before[hit], after[hit]) ** (1 / beta[hit])
        parts.append(_fault_rows(laid[hit] + ages * DAYS_PER_YEAR, hit, laid[hit]))
    return pd.concat(parts)


def _joint_faults(
    random: np.random.Generator, network: _Network, years: Ints, factors: Floats
) -> pd.DataFrame:
    """A failed joint is renewed, and its fault is logged against the younger of its sections."""
    second = np.flatnonzero(np.arange(len(network.laid)) % _SECTIONS_A_CIRCUIT)
    section = np.where(network.laid[second] >= network.laid[second - 1], second, second - 1)
    transition = network.xlpe[second] != network.xlpe[second - 1]
    beta, eta = np.array(list(JOINT_LAWS.values()))[transition.astype(int)].T
    born, parts = network.laid[section], []
    for start, stop, factor in zip(years, years[1:], factors, strict=False):
        fails_at = _wear(start - born, beta, eta) + random.exponential(1 / factor, len(born))
        hit = np.flatnonzero(fails_at < _wear(stop - born, beta, eta))
        days = born[hit] + eta[hit] * fails_at[hit] ** (1 / beta[hit]) * DAYS_PER_YEAR
        parts.append(_fault_rows(days, section[hit], born[hit]))
        born[hit] = np.floor(days)
    return pd.concat(parts)


def _wear(days: Ints, beta: Floats, eta: Floats) -> Floats:
    """The cumulative hazard, written out so that the demo checks the package and not itself."""
    return (np.maximum(days, 0) / DAYS_PER_YEAR / eta) ** beta


def _fault_rows(days: Floats, sections: Ints, laid: Ints) -> pd.DataFrame:
    failed = np.floor(days).astype(np.int64)
    return pd.DataFrame({"failed": failed, "failed_asset": sections, "failed_installed": laid})


def _asset_table(network: _Network) -> pd.DataFrame:
    index = np.arange(len(network.laid))
    circuit, place = np.divmod(index, _SECTIONS_A_CIRCUIT)
    stations = _names("SS", circuit // _CIRCUITS_A_STATION + 1)
    return pd.DataFrame(
        {
            "asset_id": _names("SYN-", index + 1),
            "installed": _dates(network.laid),
            "length_km": network.km,
            "insulation": np.where(network.xlpe, "XLPE", "PILC"),
            "area": np.where(network.urban, "urban", "rural"),
            "circuit": _names("F", circuit + 1),
            "from_node": np.where(place == 0, stations, _names("N", index)),
            "to_node": _names("N", index + 1),
        }
    )


def _names(prefix: str, numbers: Ints) -> np.ndarray:
    return np.char.add(prefix, numbers.astype(str))


def _dates(days: Ints) -> np.ndarray:
    return np.asarray(days).astype("datetime64[D]").astype(str)
