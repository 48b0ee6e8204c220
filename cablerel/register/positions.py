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
    end: Ints  # of a joint fault: the end of its section that it lies at, 0 or 1; or -1
    error: float = np.nan  # of a position, as a standard deviation in metres

    @classmethod
    def unplaced(cls, coordinates: Coordinates, snap_distance: float) -> "Positions":
        xy, none = coordinates.xy(), np.zeros(len(coordinates.zero), dtype=np.int64)
        return cls(coordinates, snap_distance, xy, np.full(len(xy), np.nan), none, none - 1)

    @property
    def placed(self) -> Flags:
        return self.sections > 0
