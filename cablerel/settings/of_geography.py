"""The settings for GIS files, and for faults that are known by their position."""

import re
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any, TypeVar

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import cell_text
from cablerel.reading import ReadOptions
from cablerel.settings import values as read
from cablerel.settings.setting import Setting

_Options = TypeVar("_Options", bound=ReadOptions)


def _file(name: str, value: Any) -> str:
    """Windows' "Copy as path" puts quotes round it."""
    return cell_text(value).strip().strip('"')


def beside(settings: _Options, folder: Path) -> _Options:
    """A workbook's gis_file is found from its own folder, and may not lead to another computer."""
    if not (name := settings.gis_file):
        return settings
    share = PureWindowsPath(name).drive.lower()
    if re.match(r"[\\/][\\/?]|\w{2,}://", name) and (not share or share != folder.drive.lower()):
        raise CablerelError(
            f"gis_file: {name} is on another computer, which a workbook may not make cablerel "
            "call. Copy the file beside the workbook, or name it by a drive letter."
        )
    return replace(settings, gis_file=str(folder.absolute() / name))


# fmt: off
OF_GEOGRAPHY = (
    Setting("gis_file", "The assets' GIS file: the assets themselves, or the lines of those in "
            "your table, found by their ids.", _file, "FILE"),
    Setting("asset_crs", "The assets' coordinate system, where their file does not say, as in "
            "EPSG:27700.", value_name="CRS"),
    Setting("fault_crs", "The coordinate system of the faults' x and y, as in EPSG:4326.",
            value_name="CRS"),
    Setting("snap_distance", "The farthest, in metres, that a fault lies from its cable. "
            "Default: 50.", read.amount, "METRES"),
)
# fmt: on
