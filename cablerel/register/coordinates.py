"""The faults' positions in the assets' coordinate system, and what is wrong with them."""

from dataclasses import dataclass

import numpy as np

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.errors import CablerelError
from cablerel.reading import Table
from cablerel.reading.cells.place import column_flag
from cablerel.reading.gis import systems
from cablerel.reading.gis.nearby import Nearby
from cablerel.reading.gis.points import are_derived, written_positions
from cablerel.reading.gis.shapes import Shapes

_SAMPLE = 2_000
_MARGIN_METRES = 5_000  # round the network


@dataclass(frozen=True)
class Coordinates:
    """An entry for each row of the fault table."""

    written: Floats  # x and y as the table has them; NaN for none, and for 0/0
    zero: Flags
    source: str | None  # their system; None for the assets' own, where that is not known
    assumed: bool  # neither the settings nor the file say it
    target: str | None

    @classmethod
    def of(cls, table: Table, shapes: Shapes, given: str | None) -> "Coordinates":
        written, own = written_positions(table)
        zero: Flags = (written[:, 0] == 0) & (written[:, 1] == 0)
        written[zero | table.shifted | np.isnan(written).any(axis=1)] = np.nan
        sizes = np.abs(written[~np.isnan(written[:, 0])])
        degrees = systems.could_be_degrees(np.sort(sizes)[:, ::-1])  # in either order
        own = None if systems.in_degrees(own) and not degrees else own
        source = systems.given_system("--fault-crs", given) if given else own
        if source:
            return cls(written, zero, source, False, shapes.crs)
        global_ = degrees and shapes.crs and not systems.in_degrees(shapes.crs)
        source = systems.LONGITUDE_LATITUDE if global_ else shapes.crs
        return cls(written, zero, source, True, shapes.crs)

    def xy(self, rows: Flags | Ints | slice = slice(None), swapped: bool = False) -> Floats:
        xy = self.written[rows][:, :: -1 if swapped else 1]
        if self.source and self.target:
            xy = systems.converted(xy, self.source, self.target)
        return np.where(np.isfinite(xy).all(axis=1, keepdims=True), xy, np.nan)

    def around(self, shapes: Shapes, rows: Flags | Ints) -> Flags:
        """Whether each lies in the network's part of the world."""
        low, high = np.quantile(sample_of(shapes.vertices.xy), (0.001, 0.999), axis=0)
        margin = _MARGIN_METRES / systems.local_scales(np.array([low]), shapes)[0, ::2]
        xy = self.xy(rows)
        return ((xy >= low - margin) & (xy <= high + margin)).all(axis=1)


def sample_of(rows: np.ndarray) -> np.ndarray:
    return rows[:: len(rows) // _SAMPLE + 1]


def are_near(nearby: Nearby, xy: Floats, reach: float) -> Flags:
    return np.bincount(nearby.strokes(xy, reach).point, minlength=len(xy)) > 0


def misfit(
    table: Table, coordinates: Coordinates, nearby: Nearby, reach: float
) -> CablerelError | None:
    """The error to raise if the positions as a whole do not lie on the network."""
    rows = sample_of(np.flatnonzero(~np.isnan(coordinates.written[:, 0])))
    if not len(rows) or (near := are_near(nearby, coordinates.xy(rows), reach).mean()) >= 0.5:
        return None
    x, y = table.columns["x"], table.columns["y"]
    example = "({:.10g}, {:.10g})".format(*coordinates.written[rows[len(rows) // 2]])
    without = f"To go on without positions, add {column_flag('x', 'none')}."
    turned = are_near(nearby, coordinates.xy(rows, swapped=True), reach).mean()
    if turned > max(2 * near, 0.25):
        cure = f"Add {column_flag('x', y)} {column_flag('y', x)}."
        return CablerelError(
            f"{table.name}: the axes are swapped. Positions such as {example} lie on the cables "
            f"only if their second number is east and their first north. "
            f"{'Swap them in the file.' if are_derived(table) else cure} If it is the cables that "
            f"have their latitude first, export those again. {without}"
        )
    if near > 0.1 or coordinates.around(nearby.shapes, rows).mean() > 0.5:
        return None
    if not coordinates.target:
        return CablerelError(
            f"{table.name}: positions such as {example} are nowhere near the cables, whose "
            "coordinate system is not known. Add --asset-crs with its code, as in EPSG:27700, and "
            f"--fault-crs for the faults'. {without}"
        )
    lead = "its coordinate system is not known. Read" if coordinates.assumed else "read"
    return CablerelError(
        f"{table.name}: {lead} in {systems.system_name(coordinates.source or coordinates.target)}, "
        f"positions such as {example} are nowhere near the cables. Add --fault-crs with the right "
        f"system's code, as in EPSG:27700. {without}"
    )
