"""The flat sheet that the map is drawn on, and arrays as the page's script reads them."""

import base64
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats
from cablerel.reading.gis.shapes import Shapes
from cablerel.reading.gis.systems import converted, local_scales

_WEB_MERCATOR = "EPSG:3857"  # as the street background's tiles are


def packed(values: ArrayLike, kind: str) -> str:
    """Little-endian, in base 64. `kind` is NumPy's code: f4, u4 or u1."""
    return base64.b64encode(np.asarray(values).astype(f"<{kind}").tobytes()).decode()


@dataclass(frozen=True)
class Plane:
    """Coordinates count from the network's middle, so that single precision is enough."""

    crs: str | None
    origin: Floats
    metres_per_unit: float

    @classmethod
    def about(cls, shapes: Shapes) -> "Plane":
        middle = np.median(shapes.vertices.xy, axis=0, keepdims=True)
        if not shapes.crs:
            return cls(None, middle[0], shapes.metres_per_unit or 0.0)
        origin = converted(middle, shapes.crs, _WEB_MERCATOR)
        scale = local_scales(origin, Shapes(shapes.geometry, _WEB_MERCATOR))[0, 0]
        return cls(shapes.crs, origin[0], float(scale))

    def flat(self, xy: Floats) -> Floats:
        """NaN for a point that has no place on it."""
        xy = (converted(xy, self.crs, _WEB_MERCATOR) if self.crs else xy) - self.origin
        return np.where(np.isfinite(xy), xy, np.nan)
