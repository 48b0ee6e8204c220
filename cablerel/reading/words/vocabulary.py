"""What the words in a cell mean: units, components, causes, statuses, yes and no."""

from functools import cache, lru_cache

from cablerel.basics.spelling import tidy
from cablerel.reading.words.lexicon import entries, in_cell, spelt

CABLE, JOINT = 0, 1
INTERNAL, THIRD_PARTY = 0, 1
UNKNOWN = -1

KM_PER_UNIT = {"km": 1.0, "m": 0.001, "ft": 0.0003048, "yd": 0.0009144, "miles": 1.609344}
MINUTES_PER_UNIT = {"seconds": 1 / 60, "minutes": 1.0, "hours": 60.0, "days": 1440.0}
YEARS_PER_UNIT = {"years": 1.0, "months": 1 / 12, "days": 1 / 365.25}

_LONGEST = 300  # of a text that is searched for words


def length_unit_of(word: object) -> str | None:
    return _units(*KM_PER_UNIT).get(spelt(word))


def minutes_per(word: str) -> float | None:
    return MINUTES_PER_UNIT.get(_units(*MINUTES_PER_UNIT).get(spelt(word), ""))


def years_per(word: str) -> float | None:
    return YEARS_PER_UNIT.get(_units(*YEARS_PER_UNIT).get(spelt(word), ""))


@cache
def _units(*units: str) -> dict[str, str]:
    return {name: unit for unit in units for name in entries("units", unit)}


def mentions(cell: object, *meanings: str) -> bool:
    """Whether the cell holds a phrase from one of these lines of [cells]."""
    return bool(in_cell(*meanings).search(_words(tidy(cell))))


def says(cell: object, *meanings: str) -> bool:
    """Whether it holds such a phrase and nothing else, but for fillers and a code's number."""
    rest, found = in_cell(*meanings).subn(" ", _words(tidy(cell)))
    rest = in_cell("filler").sub(" ", " ".join(rest.split())) if found else rest
    return bool(found) and all(word.isdigit() for word in rest.split())


def yes_or_no(cell: object) -> bool | None:
    word = spelt(cell)
    return (
        True
        if word in entries("cells", "yes")
        else False
        if word in entries("cells", "no")
        else None
    )


def component_of(cell: object) -> int:
    """CABLE, JOINT or UNKNOWN. A "cable joint" is a joint, and "cable/joint" is neither."""
    if mentions(cell, "termination", "denial", "either", "overhead") or is_other_equipment(cell):
        return UNKNOWN
    cable, joint = mentions(cell, "cable", "buried"), mentions(cell, "joint")
    sides = tidy(cell).split("/")
    if cable and joint and any(mentions(s, "cable") and not mentions(s, "joint") for s in sides):
        return UNKNOWN
    return JOINT if joint else CABLE if cable else UNKNOWN


def is_other_equipment(cell: object) -> bool:
    """A "transformer cable" is a cable, but an "overhead cable" is not one of ours."""
    if mentions(cell, "denial", "either"):
        return False
    if mentions(cell, "overhead"):
        mixed = mentions(cell, "cable") and any(
            mark in tidy(cell).replace("O/H", "") for mark in "/&+"
        )
        return not mixed and not mentions(cell, "buried")
    ours = mentions(cell, "cable", "joint", "termination", "cable_run", "tripped")
    return mentions(cell, "equipment") and not ours


def cause_of(cell: object) -> int:
    """INTERNAL, THIRD_PARTY or UNKNOWN. Firm words of both kinds, or a denial, settle nothing."""
    if mentions(cell, "denial") or "?" in tidy(cell):
        return UNKNOWN
    cell = in_cell("dug_to_repair").sub(" ", _words(tidy(cell)))
    third_party, internal = mentions(cell, "third_party"), mentions(cell, "internal")
    if third_party or internal:
        return UNKNOWN if third_party and internal else THIRD_PARTY if third_party else INTERNAL
    outside, breakdown = mentions(cell, "outside"), mentions(cell, "breakdown")
    return UNKNOWN if outside == breakdown else THIRD_PARTY if outside else INTERNAL


@lru_cache(maxsize=1024)
def _words(text: str) -> str:
    return spelt(text[:_LONGEST])
