"""What the names in a network say: which nodes are stations, and which lines are overhead."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Flags, Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import fold
from cablerel.register.joints import MISSING, OVERHEAD

_OVERHEAD = re.compile(r"overhead|aerial|^(ohl?|o/h|bare)\b")
# "Station Road" and "Trent 4" are places, so a short form counts only before a number.
_STATION = (
    r"\n(?:ss|s/s|sub|station|tx|tr|rmu)[ _.#-]*\d",
    *("sub[ -]?station", "tra(?:nsformer|fo)", "switchgear"),
)


def station_nodes(node_names: Sequence[str], stations: Sequence[str] = ()) -> Flags:
    """A flag for each node that is a substation or a transformer, and so holds no joint.

    `stations` lists node names, or the starts of names with a *, as in "SS*". Without it the usual
    names are recognised: "North Substation", "SS12", "TX-7".
    """
    if not stations:
        return _usual_stations(node_names)
    names = {fold(station) for station in stations}
    starts = tuple(name[:-1] for name in names if name.endswith("*"))
    listed = (name in names or name.startswith(starts) for name in map(fold, node_names))
    flags = np.fromiter(listed, bool, len(node_names))
    if not flags.any():
        raise CablerelError(
            f"stations: no node is named '{stations[0][:60]}', or as any other in the list. Give "
            "the names of nodes, or how they start followed by *, as in SS*."
        )
    return flags


def _usual_stations(node_names: Sequence[str]) -> Flags:
    """All at once, as lines of one text: a name holds no line break."""
    text = "\n".join(["", *node_names]).lower().encode(errors="replace")
    starts = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n"))
    found = [match.start() for form in _STATION for match in re.finditer(form.encode(), text)]
    return np.bincount(np.searchsorted(starts, found, "right") - 1, minlength=len(starts)) > 0


def mark_overhead(insulation: ArrayLike, names: Sequence[str]) -> Ints:
    """Codes that index `names`, with OVERHEAD for each name that means an overhead line."""
    codes = [OVERHEAD if _OVERHEAD.search(fold(name)) else c for c, name in enumerate(names)]
    return np.array([*codes, MISSING])[np.asarray(insulation, dtype=np.int64)]
