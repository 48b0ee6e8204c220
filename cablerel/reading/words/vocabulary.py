"""The words that registers use for units, components and causes. All are without accents."""

import re

from cablerel.basics.spelling import plain

CABLE, JOINT = 0, 1
INTERNAL, THIRD_PARTY = 0, 1
UNKNOWN = -1

KM_PER_UNIT = {"km": 1.0, "m": 0.001, "ft": 0.0003048, "yd": 0.0009144, "miles": 1.609344}
UNIT_NAMES = {
    name: unit
    for unit, names in {
        "km": "km kms kilometre kilometres kilometer kilometers kilometru 公里 千米 км",
        "m": "m metre metres meter meters metern metru metry metrech mtr mtrs lfm 米 м",
        "ft": "ft feet foot",
        "yd": "yd yds yard yards",
        "miles": "mi mile miles",
    }.items()
    for name in names.split()
}

_COMPONENTS = {
    CABLE: re.compile(r"\bcables?\b|kabel\b|\bsections?\b|\btroncon|电缆|本体|кабел"),
    JOINT: re.compile(r"\bjoints?\b|\bsplices?\b|muffe|jonction|spojk|接头|муфт"),
}
_OTHER_COMPONENTS = re.compile(r"terminat|sealing end|endverschl|extremite|koncovk|终端|\bor\b|/")
_CAUSES = {
    INTERNAL: re.compile(
        r"\bintern|intrinsic|\bage(d|ing)?\b|\baging|\bwear|deteriorat|degrad|insulation|corrosion|"
        r"quality|manufactur|workmanship|installation (issue|defect|error|fault)|faulty install|"
        r"water tree|partial discharge|moisture|water ingress|dielectric|material (defect|fault)|"
        r"\binnere|alterung|isolation|korrosion|materialfehler|montagefehler|verschleiss|"
        r"vieillissement|\busure|vetuste|vnitrni|starnuti|izolace|vada materialu|koroze|"
        r"内部|老化|绝缘|质量|工艺|старени|внутренн"
    ),
    THIRD_PARTY: re.compile(
        r"(third|3rd|3) ?party|\bextern(al|e)?\b|\bdig(ging|ger|s| ?ins?| ?ups?)?\b|\bdug\b|"
        r"excavat|cable strike|road ?works|vandal|theft|"
        r"fremd|bagger|tiefbau|erdarbeit|\bdritte|\btiers\b|terrassement|"
        r"\bcizi|treti (stran|osob)|vykop|prekop|zemni prace|vnejsi|"
        r"外力|外破|第三方|开挖|挖断|сторонн|внешн"
    ),
}
_DOUBT = re.compile(r"\b(no|not|non|nicht|keine?|ohne|pas|sans|bez|ne|не)\b|[非无?]")


def component_of(cell: object) -> int:
    """CABLE, JOINT or UNKNOWN. A "cable joint" is a joint."""
    word = plain(cell).replace("_", " ")
    if _OTHER_COMPONENTS.search(word) or _DOUBT.search(word):
        return UNKNOWN
    return next((kind for kind in (JOINT, CABLE) if _COMPONENTS[kind].search(word)), UNKNOWN)


def cause_of(cell: object) -> int:
    """INTERNAL, THIRD_PARTY or UNKNOWN. Words of both kinds, or a denial, settle nothing."""
    word = re.sub(r"[_\-–]", " ", plain(cell))
    kinds = [kind for kind, words in _CAUSES.items() if words.search(word)]
    return kinds[0] if len(kinds) == 1 and not _DOUBT.search(word) else UNKNOWN
