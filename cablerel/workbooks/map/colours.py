"""The classes that the map colours by, and their legends. Later classes are drawn on top."""

from typing import Any

import numpy as np
import pandas as pd

from cablerel.basics.arguments import Floats
from cablerel.reporting.wording import figure, rate_unit

# Each ramp darkens steadily, so that it reads without colour vision and in grey print.
_RATE_COLOURS = ("#b4c0cb", "#eebf4d", "#ec862c", "#cc3425", "#650a24")
_WORST_SHARES = (0.5, 0.2, 0.05, 0.01)  # of the km, or of the joints, above each class's floor
_YEAR_COLOURS = ("#440154", "#3b528b", "#21918c", "#5ec962", "#d9c81e")
_UNPLANNED = "#cfd6dd"

Legend = list[dict[str, Any]]


def by_rate(ranking: pd.DataFrame) -> tuple[np.ndarray, Legend]:
    classes, legend = np.zeros(len(ranking), dtype=int), Legend()
    for component, size, whole in (("cable", "length_km", "km"), ("joint", "count", "joints")):
        rows = (ranking.component == component).to_numpy()
        if not rows.any():
            continue
        rates, sizes = ranking.rate.to_numpy()[rows], ranking[size].to_numpy()[rows]
        floors = _floors(rates, sizes)
        own = np.searchsorted(floors, rates, side="right")
        classes[rows] = own + len(legend)
        steps = np.linspace(0, len(_RATE_COLOURS) - 1, len(floors) + 1).round().astype(int)
        for index, step in enumerate(steps):
            share = sizes[own == index].sum() / sizes.sum()
            legend.append(
                {
                    "heading": f"Faults {rate_unit(component)}",
                    "label": _band(floors, index) or f"about {figure(np.median(rates))}",
                    "amount": f"{share:.{0 if share >= 0.0095 else 1}%} of {whole}",
                    "colour": _RATE_COLOURS[step],
                    "weight": int(step) / (len(_RATE_COLOURS) - 1),
                }
            )
    return classes, legend


def _floors(rates: Floats, sizes: Floats) -> Floats:
    """Rounded as the legend shows them, and with no class left empty."""
    order = np.argsort(-rates)
    at = np.searchsorted(np.cumsum(sizes[order]), np.multiply(_WORST_SHARES, sizes.sum()))
    floors = np.unique([float(figure(rate).replace(",", "")) for rate in rates[order][at]])
    held = np.unique(np.searchsorted(floors, rates, side="right"))
    return floors[held[1:] - 1]


def _band(floors: Floats, index: int) -> str:
    low, high = ["", *(figure(floor).removesuffix(".0") for floor in floors), ""][index : index + 2]
    return (
        f"{low} to {high}"
        if low and high
        else f"{low} or more"
        if low
        else high and f"under {high}"
    )


def by_year(ranking: pd.DataFrame) -> tuple[np.ndarray, Legend]:
    """A long plan's years go several to a class."""
    planned = ranking.replace_in.to_numpy(float, na_value=np.nan)
    km = ranking.length_km.fillna(0).to_numpy()
    years = np.unique(planned[~np.isnan(planned)]).astype(int)
    groups = np.array_split(years, min(len(years), 10)) if len(years) else []
    classes = np.zeros(len(ranking), dtype=int)
    legend: Legend = [{"label": "not planned", "colour": _UNPLANNED, "weight": 0.0}]
    for index, group in reversed(list(enumerate(groups))):
        classes[np.isin(planned, group)] = len(legend)
        label = f"{group[0]} to {group[-1]}" if len(group) > 1 else str(group[0])
        colour = _ramp(index / max(len(groups) - 1, 1))
        legend.append({"label": label, "colour": colour, "weight": 1.0})
    for index, entry in enumerate(legend):
        entry |= {"heading": "Planned for", "amount": f"{figure(km[classes == index].sum())} km"}
    return classes, legend


def _ramp(where: float) -> str:
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in _YEAR_COLOURS])
    mixed = (np.interp(where, np.linspace(0, 1, len(stops)), channel) for channel in stops.T)
    return "#" + bytes(map(round, mixed)).hex()
