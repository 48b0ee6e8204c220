"""The sheet that says how the faults were placed."""

import numpy as np
import pandas as pd

from cablerel.register.checked import CheckedRegister
from cablerel.register.positions import Positions
from cablerel.reporting.placement import placement_sentence, system_sentence, way_table
from cablerel.workbooks.report.page import TEXT, Book, Page
from cablerel.workbooks.style import ONE_DECIMAL, PERCENT, WHOLE

_BANDS = (0, 1, 2, 5, 10, 20, 50, 100, 200, 500)
_COUNTS = [("faults", "Faults", WHOLE), ("share", "Share", PERCENT)]


def placing_page(book: Book, checked: CheckedRegister) -> None:
    """Only where a fault was placed by its position or its feeder."""
    if not (history := checked.history) or not (sentence := placement_sentence(checked)):
        return
    page = Page(book, "Placing", "How the faults were placed", [48, 10, 10, 14, 14, 14])
    page.say(sentence, "answer")
    positions = history.positions if history.positions and history.positions.placed.any() else None
    distances = [
        ("median_m", "Half lie within (m)", ONE_DECIMAL),
        ("p90_m", "Nine in ten lie within (m)", ONE_DECIMAL),
        ("max_m", "The farthest (m)", ONE_DECIMAL),
    ]
    page.heading("Every fault that is used")
    columns = [("meaning", "Way of placing", TEXT), *_COUNTS, *distances * bool(positions)]
    page.table(way_table(checked, history), columns)
    if positions:
        page.heading("From each position to its cable")
        page.table(_bands(positions), [("band", "Distance", TEXT), *_COUNTS])
        page.say(
            "A fault goes to the nearest section that was in service on its date, within "
            f"{positions.snap_distance:g} m. {system_sentence(positions)}",
            "note",
        )
    page.say("--placing FILE.csv lists every fault with its way, section and distance.", "note")


def _bands(positions: Positions) -> pd.DataFrame:
    reach, distance = positions.snap_distance, positions.distance[positions.placed]
    edges = [0, *(edge for edge in _BANDS[1:] if edge < reach), reach]
    faults = np.bincount(np.searchsorted(edges[1:-1], distance), minlength=len(edges) - 1)
    bands = [f"{low:g} to {high:g} m" for low, high in zip(edges, edges[1:], strict=False)]
    return pd.DataFrame({"band": bands, "faults": faults, "share": faults / len(distance)})
