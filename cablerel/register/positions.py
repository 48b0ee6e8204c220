"""What came of the faults' positions."""

from dataclasses import dataclass

import numpy as np

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.register.coordinates import Coordinates


@dataclass
class Positions:
    """An entry for each row of the fault table."""

    coordinates: Coordinates
    snap_distance: float
    xy: Floats  # in the assets' coordinate system, or NaN
    distance: Floats  # in metres, to the nearest section that it was placed on; or NaN
    sections: Ints  # among which it is shared: 1 for a section of its own, 0 if not placed here
    error: float = np.nan  # of a position, as a standard deviation in metres

    @classmethod
    def unplaced(cls, coordinates: Coordinates, snap_distance: float) -> "Positions":
        rows = len(coordinates.zero)
        none = np.zeros(rows, dtype=np.int64)
        return cls(coordinates, snap_distance, coordinates.xy(), np.full(rows, np.nan), none)

    @property
    def placed(self) -> Flags:
        return self.sections > 0
