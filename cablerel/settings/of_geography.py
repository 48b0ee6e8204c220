"""The settings for faults that are known by their position."""

from cablerel.settings import values as read
from cablerel.settings.setting import Setting

# fmt: off
OF_GEOGRAPHY = (
    Setting("fault_crs", "The coordinate system of the faults' x and y, as in EPSG:4326.",
            value_name="CRS"),
    Setting("snap_distance", "The farthest, in metres, that a fault lies from its cable.",
            read.amount, "METRES"),
)
# fmt: on
