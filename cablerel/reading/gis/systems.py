"""Coordinate systems: named, converted, and measured in true metres. x is always east."""

import re
from functools import lru_cache
from typing import Any

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.basics.errors import CablerelError
from cablerel.reading.formats.column import Objects
from cablerel.reading.gis.shapes import Shapes

LONGITUDE_LATITUDE = "EPSG:4326"
# A definition may name grids and other files, which PROJ would open.
NAMES_A_FILE = re.compile(
    r"grids\s*=(?!\s*@null[\s\"])|(?:init|file|model)\s*=|PARAMETERFILE|PROJ4_GRIDS", re.IGNORECASE
)
_ESRI_WEB_MERCATOR = re.compile(r"(?:(?:EPSG|ESRI):)?(?:102100|102113|900913)", re.IGNORECASE)


@lru_cache(maxsize=32)
def _system(text: str) -> Any:
    import pyproj

    return pyproj.CRS.from_user_input(text).to_2d()


def usable(text: str | None) -> str | None:
    """A definition that places coordinates on the Earth, by its code if it has one; or None."""
    from pyproj.exceptions import CRSError

    if not text or NAMES_A_FILE.search(text):
        return None
    text = text.strip().removesuffix(".0")
    # PROJ would take other words for part of a name, and give any system that has them.
    if not re.fullmatch(r"\d+|[\w.:/-]+[:/]\w+|\+?proj=.*|\w+\s*\[.*|WGS ?84", text, re.I | re.S):
        return None
    text = "EPSG:3857" if _ESRI_WEB_MERCATOR.fullmatch(text) else text
    try:
        system = _system(f"EPSG:{text}" if text.isdigit() else text)
    except CRSError:
        return None
    if not (system.is_projected or system.is_geographic) or "undefined" in system.name.lower():
        return None
    code = system.to_authority(min_confidence=90)
    return LONGITUDE_LATITUDE if code == ("OGC", "CRS84") else ":".join(code) if code else text


def given_system(flag: str, text: str) -> str:
    if found := usable(text):
        return found
    raise CablerelError(
        f"{flag}: '{text[:60]}' is not a known coordinate system. Give its code, which a GIS shows "
        f"among a layer's properties: {LONGITUDE_LATITUDE} for longitude and latitude."
    )


def system_name(crs: str) -> str:
    name = str(_system(crs).name)
    return f"{crs} ({name})" if len(crs) < 20 else name


def in_degrees(crs: str | None) -> bool:
    return crs is not None and bool(_system(crs).is_geographic)


def could_be_degrees(xy: Floats) -> bool:
    """Of most points, so that a few strays do not decide."""
    return len(xy) > 0 and bool((np.abs(xy) <= (180, 90)).all(axis=1).mean() > 0.5)


def converted(xy: Floats, source: Any, target: Any) -> Floats:
    """Infinite where a point has no place in `target`."""
    import pyproj

    if source == target:
        return xy
    was_on = pyproj.network.is_network_enabled()
    pyproj.network.set_network_enabled(False)  # or PROJ may fetch a grid
    try:
        systems = (_system(each) if isinstance(each, str) else each for each in (source, target))
        convert = pyproj.Transformer.from_crs(*systems, always_xy=True).transform
        padded = np.vstack([xy, np.zeros((2, 2))])  # pyproj takes a lone point for a scalar
        return np.column_stack(convert(*padded.T))[:-2]
    except pyproj.exceptions.ProjError:
        raise CablerelError(
            f"Coordinates in {system_name(source)} cannot be converted. Export the layer in a "
            f"usual system, such as {LONGITUDE_LATITUDE}."
        ) from None
    finally:
        pyproj.network.set_network_enabled(was_on)


def reprojected(shapes: Shapes, target: str | None) -> Objects:
    import shapely

    if shapes.crs == target:
        return shapes.geometry
    return shapely.transform(shapes.geometry, lambda xy: converted(xy, shapes.crs, target))


def in_metres(xy: Floats, shapes: Shapes) -> Floats:
    """Points of the system of `shapes` in a space whose distances are true metres: about the
    Earth's centre. A chord of 100 km is short of its arc by one part in 100,000."""
    if shapes.crs is None:
        return np.column_stack([xy, np.zeros(len(xy))]) * (shapes.metres_per_unit or 1.0)
    earth = _system(shapes.crs).geodetic_crs
    angles = converted(xy, shapes.crs, earth) * earth.axis_info[0].unit_conversion_factor
    angles[~(np.abs(angles[:, 1]) <= np.pi / 2)] = np.nan
    (longitude, latitude), major = angles.T, earth.ellipsoid.semi_major_metre
    squashed, sine = (earth.ellipsoid.semi_minor_metre / major) ** 2, np.sin(latitude)
    normal = major / np.sqrt(1 - (1 - squashed) * sine**2)
    ring = normal * np.cos(latitude)
    return np.column_stack(
        [ring * np.cos(longitude), ring * np.sin(longitude), normal * squashed * sine]
    )


def local_scales(xy: Floats, shapes: Shapes) -> Floats:
    """Rows (a, b, c): near each point, a step (dx, dy) is (a·dx + b·dy, c·dy) in true metres."""
    step = 1e-5 if in_degrees(shapes.crs) else 1.0
    here, east, north = np.split(
        in_metres(np.vstack([xy, xy + (step, 0), xy + (0, step)]), shapes) / step, 3
    )
    east, north = east - here, north - here
    with np.errstate(invalid="ignore", divide="ignore"):
        a = np.linalg.norm(east, axis=1)
        b = (east * north).sum(axis=1) / a
        return np.column_stack([a, b, np.sqrt((north**2).sum(axis=1) - b**2)])
