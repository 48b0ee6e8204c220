"""Routes for the synthetic network, and positions for its faults. No such place exists: it is
drawn in the open North Sea."""

import numpy as np
import pandas as pd

from cablerel.basics.arguments import Floats, Ints
from cablerel.reading.gis.shapes import Shapes
from cablerel.reading.gis.systems import LONGITUDE_LATITUDE, converted

CRS = "EPSG:32631"  # UTM zone 31 north, which is true to 0.04% here

_CENTRE = (500_000.0, 6_200_000.0)
_STROKES = 4
_STATIONS_APART = 4.0  # in mean sections
_TRENCH_METRES = 1.0
_GOLDEN_ANGLE = np.pi * (3 - 5**0.5)


def routes(assets: pd.DataFrame, seed: int, trench_share: float = 0.1) -> Shapes:
    """A line as long as each section. Circuits wander out from their stations, the urban ones
    towards the middle; `trench_share` of them follow the circuit before, a metre to its side."""
    import shapely

    random = np.random.default_rng(seed)
    metres = 1000 * assets.length_km.to_numpy()
    circuit = pd.factorize(assets.circuit)[0]
    first = np.flatnonzero(np.diff(circuit, prepend=-1))
    station = pd.factorize(assets.from_node.to_numpy()[first])[0]
    urban = pd.Series(assets.area.to_numpy()[first] == "urban").groupby(station).mean()
    order = np.argsort(np.argsort(-urban.to_numpy(), kind="stable"))
    sites = _STATIONS_APART * metres.mean() * np.sqrt(order) * np.exp(1j * _GOLDEN_ANGLE * order)

    of_stroke = circuit.repeat(_STROKES)
    steps = metres.repeat(_STROKES) / _STROKES
    turns = random.normal(0, 0.012, len(steps)) * np.sqrt(steps)
    turns[first * _STROKES] = _GOLDEN_ANGLE * np.arange(len(first))
    headings = _running_sum(turns, of_stroke)
    follows = (random.random(len(first)) < trench_share) & (np.diff(station, prepend=-1) == 0)
    follows[1:] &= ~follows[:-1].copy()
    moves = steps * np.exp(1j * headings)
    ends, along = _running_sum(moves, of_stroke), _running_sum(steps, of_stroke)
    bounds = np.append(first, len(metres)) * _STROKES
    for each in np.flatnonzero(follows):
        leader, own = slice(*bounds[each - 1 : each + 1]), slice(*bounds[each : each + 2])
        ends[own] = _beside(along[own], along[leader], ends[leader], headings[leader])
    starts = np.roll(ends, 1)
    starts[first * _STROKES] = 0
    points = np.column_stack([starts[::_STROKES], ends.reshape(-1, _STROKES)])
    points += sites[station][circuit][:, None]
    xy = np.stack([points.real, points.imag], axis=-1) + _CENTRE
    return Shapes(shapely.linestrings(xy.round(2)), CRS)


def _running_sum(values: np.ndarray, group: Ints) -> np.ndarray:
    total = np.cumsum(values)
    return total - (total - values)[np.searchsorted(group, group)]


def _beside(along: Floats, marks: Floats, points: np.ndarray, headings: Floats) -> np.ndarray:
    """Points so far `along` another route, and to its left. Past its end they go straight on."""
    heading = np.exp(1j * headings[np.searchsorted(marks, along).clip(max=len(marks) - 1)])
    on_route = np.interp(along, np.append(0, marks), np.append(0, points))
    return on_route + heading * ((along - marks[-1]).clip(0) + 1j * _TRENCH_METRES)


def positions(
    assets: pd.DataFrame, lines: Shapes, faults: pd.DataFrame, seed: int, error: float = 3.0
) -> pd.DataFrame:
    """Each fault's longitude and latitude, as a crew's receiver would give them: `error` metres
    off each way, as a standard deviation. A joint's fault lies at an end of its section."""
    import shapely

    random = np.random.default_rng(seed)
    section = pd.Index(assets.asset_id).get_indexer(faults.failed_asset)
    circuit, laid = assets.circuit.to_numpy(), assets.installed.to_numpy()
    at_start = (circuit == np.roll(circuit, 1)) & (laid >= np.roll(laid, 1))
    along = np.where(
        faults.failed_component == "joint", ~at_start[section], random.random(len(section))
    )
    points = shapely.line_interpolate_point(lines.geometry[section], along, normalized=True)
    xy = shapely.get_coordinates(points) + random.normal(0, error, (len(section), 2))
    degrees = converted(xy, lines.crs, LONGITUDE_LATITUDE).round(7)
    return pd.DataFrame(degrees, faults.index, ["longitude", "latitude"])
