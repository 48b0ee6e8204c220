"""The usual headers of each field, in English, German, French, Czech and Chinese."""

import re
from enum import IntEnum
from functools import lru_cache

from cablerel.basics.spelling import plain, tidy
from cablerel.reading.words.vocabulary import UNIT_NAMES


class Rank(IntEnum):
    """How surely a header names a field. From HINTED on, the cells must bear it out."""

    OWN_NAME = 0
    USUAL = 1
    HINTED = 2
    VAGUE = 3


# Patterns for a whole header in lower case, without accents, spaces, brackets or a unit.
_WHEN = "(?:date|year|yr|dt|datetime|time|on|in|at)"
_KEY = "(?:id|no|nr|num|number|ref|reference|key|code|nummer|identifier)"
_ITEM = "(?:asset|cable|section|segment|joint|equipment|kabel|abschnitts?|muffen?|betriebsmittel)"
_ID = (
    f"{_ITEM}{_KEY}|equnr|anlagen{_KEY}|"
    "(?:id|identifiant|numero|no?|code|ref)(?:du|de|del)?(?:cable|troncon|ouvrage|actif|jonction)|"
    "(?:id|cislo|kod|oznaceni)(?:kabelu|useku|zarizeni|spojky|prvku)|"
    "(?:资产|设备|电缆|接头|电缆段)(?:编号|编码|id)"
)
_LAID = "(?:install(?:ed|ation)?|laid|laying|commission(?:ed|ing)?|built|construction|energi[sz]ed)"
_INSTALLED = (
    f"(?:{_WHEN}(?:of)?)?{_LAID}{_WHEN}?|inservice{_WHEN}|{_WHEN}inservice|vintage|"
    "baujahr|verlegt|(?:verlege|einbau|installations|errichtungs)(?:jahr|datum)|"
    "inbetriebnahme(?:jahr|datum)?|"
    "(?:(?:date|annee)(?:de|d)?)?(?:pose|miseenservice|installation)|"
    "(?:rok|datum)(?:pokladky|polozeni|instalace|vystavby|ulozeni|uvedenidoprovozu)|"
    "(?:投运|敷设|安装|投产)(?:日期|年份|时间|年)"
)
_GONE = "(?:remov(?:ed|al)|decommission(?:ed|ing)?|retire(?:d|ment)|abandon(?:ed|ment)|replaced)"
_FAULT = "(?:fault|failure|failed|fail|incident|break|breakdown|outage)"
_PART = (
    "component(?:type)?|bauteil|komponente|betriebsmittel(?:art|typ)|composant|komponenta|"
    "(?:typ|druh)prvku|部件|部件类型|设备类型"
)
_KIND = "(?:asset|equipment|item|object)?(?:type|kind|class)|category|part|typ|art|druh|prvek|类型"
_NODE = "(?:node|bus|knoten|noeud|nœud|uzel|uzlu|节点)"
_FEEDER = "(?:(?:hv|mv)?(?:feeder|circuit)|fdr|ckt|abgang|stromkreis|depart|vyvod|馈线|线路)"
_CUSTOMERS = "(?:(?:number|no|num|total)(?:of)?)?(?:customers?|consumers|kunden|clients)(?:count)?"
_USUAL = {
    "feeder": f"{_FEEDER}(?:{_KEY}|name)?",
    "failed_feeder": f"(?:failed|faulted|fault)?{_FEEDER}(?:{_KEY}|name)?",
    "customers": f"{_CUSTOMERS}(?:served|supplied|connected|fed|downstream)?",
    "customers_off": f"(?:affected)?{_CUSTOMERS}(?:off|out|affected|interrupted|lost)?|ci",
    "minutes_off": f"(?:{_FAULT}|interruption)?(?:duration|dauer|duree|minutes|hours)"
    "(?:off|out)?(?:in)?(?:min|mins|minutes|h|hrs|hours)?",
    "incident_id": f"(?:{_FAULT}|event){_KEY}",
    "x": "(?:fault|point|gps)?(?:x|lon|long|lng|longitude|easting)(?:coord|coordinate)?",
    "y": "(?:fault|point|gps)?(?:y|lat|latitude|northing)(?:coord|coordinate)?",
    "asset_id": _ID,
    "installed": _INSTALLED,
    "removed": (
        f"(?:{_WHEN}(?:of)?)?{_GONE}{_WHEN}?|outofservice{_WHEN}?|stillgelegt|"
        "(?:ausserbetriebnahme|stilllegungs?|ruckbau|ausbau)(?:jahr|datum)?|"
        "(?:(?:date|annee)(?:de)?)?(?:depose|misehorsservice|retrait)|"
        "(?:rok|datum)(?:vyrazeni|demontaze|zruseni)|(?:退运|退役|拆除)(?:日期|年份|时间)"
    ),
    "length_km": (
        "(?:cable|section|route|circuit|total|installed)?(?:length|len)|"
        "(?:kabel|trassen)?(?:lange|laenge)|longueur|lineaire|delka(?:kabelu|useku)?|(?:电缆)?长度"
    ),
    "component": _PART,
    "count": (
        "count|quantity|qty|(?:(?:number|no)of)?joints|jointcount|anzahl|stuckzahl|quantite|"
        "nombre|pocet|pocetkusu|数量"
    ),
    "from_node": f"(?:from|start|von|anfangs?|z|pocatecni|起始|起点){_NODE}{_KEY}?|"
    f"{_NODE}(?:from|a|1|von|amont|(?:de)?depart|origine|od)|起点",
    "to_node": f"(?:to|end|nach|bis|do|koncovy|终止|终点){_NODE}{_KEY}?|"
    f"{_NODE}(?:to|b|2|nach|bis|aval|d?arrivee|extremite|do)|终点",
    "insulation": (
        "(?:cable)?insulation(?:type|material)?|isolierung|isolation|isolierstoff|isolant|"
        "(?:typ)?izolace|绝缘(?:类型|材料)?"
    ),
    "failed": (
        f"failed|{_FAULT}{_WHEN}|{_WHEN}(?:of)?{_FAULT}|"
        "(?:storungs?|stoerungs|ausfall|fehler|schadens?)(?:datum|jahr|beginn|zeitpunkt)|"
        "(?:date|annee)(?:du|de|dela|del|d)?(?:defaut|panne|defaillance|incident|avarie)|"
        "(?:datum|rok|vznik|datumvzniku)poruchy|故障(?:日期|时间|年份|发生时间)"
    ),
    "failed_asset": f"(?:failed|faulted|faulty|故障)?(?:{_ID})|(?:failed|faulted){_ITEM}",
    "failed_installed": f"(?:failed|asset|cable|joint|kabel)?(?:{_INSTALLED})",
    "failed_component": f"(?:failed|faulted|fault)?(?:{_PART})|failedpart|故障部位|故障部件",
    "cause": (
        f"(?:{_FAULT}|root|direct)?cause|causeof{_FAULT}|(?:storungs|fehler|schadens)?ursache|"
        "cause(?:du|dela)(?:defaut|panne)|pricina(?:poruchy)?|(?:故障)?原因"
    ),
    "failed_count": (
        "(?:(?:number|no)of)?(?:faults|failures|breaks)|(?:fault|failure)?count|storungen|"
        "anzahl(?:der)?(?:storungen|fehler)|nombrede(?:defauts|pannes)|pocetporuch|故障次数"
    ),
}
# Stems, sought anywhere in a header.
_LAID_STEMS = "install|(?<!de)commission|laid|verleg|bauj|(?<!de)pose|poklad|投运|敷设"
_HINTS = {
    "installed": _LAID_STEMS,
    "failed_installed": _LAID_STEMS,
    "removed": "remov|decommission|retire|abandon|stillleg|ausserbetrieb|depose|vyrazen|退运",
    "length_km": "length|leng$|lange$|longueur|delka|长度",
    "failed": "fault|fail|incident|break|outage|occur|storung|ausfall|defaut|panne|poruch|故障",
    "cause": "cause|ursache|pricin|原因",
}
_ANY_DATE = "date|year|datetime|timestamp|datum|jahr|annee|rok|日期|时间|年份"
_VAGUE = {
    "asset_id": f"{_KEY}|{_ITEM}|objectid|fid|name|identifiant|cislo|编号",
    "failed_asset": f"{_KEY}|{_ITEM}|objectid|fid",
    "installed": _ANY_DATE,
    "failed": f"{_ANY_DATE}|(?:creat(?:ed|ion)|report(?:ed)?|start(?:ed)?|event|logged){_WHEN}*",
    "component": _KIND,
    "failed_component": f"(?:{_FAULT})?(?:{_KIND}|location)|fehlerort",
    "count": "number|n|units|menge",
    "from_node": "from|von|de|od",
    "to_node": "to|nach|bis|vers|a|do",
    "insulation": "material|(?:cable)?type|kabeltyp|kabelart",
    "cause": f"(?:{_FAULT})?(?:{_KIND}|reason|origin)|grund|origine|duvod",
}
# A date of something that follows the event, or has not yet happened.
NOT_THE_EVENT = re.compile(
    "restor|repair|clos|clear|resolv|updat|modif|edit|status|plann|due|expect|forecast|end$|"
    "enddate|endtime|behob|reparat|retabli|obnov|oprav|修复|恢复"
)

_PATTERNS = [
    (rank, name, re.compile(f".*(?:{form}).*" if rank == Rank.HINTED else form))
    for rank, forms in ((Rank.USUAL, _USUAL), (Rank.HINTED, _HINTS), (Rank.VAGUE, _VAGUE))
    for name, form in forms.items()
]
_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
_WORD_BREAK = re.compile(
    r"(?<=[a-z])(?=[A-Z])|(?<=[\u4e00-\u9fff])(?=[A-Za-z]|公里|千米|(?<!千)米)"
)
_LONGEST = 120


@lru_cache(maxsize=4096)
def ranks(header: str) -> dict[str, Rank]:
    """The fields that `header` may name, and how surely."""
    if len(header) > _LONGEST:
        return {}
    unit = unit_in(header)
    bare = _BRACKETS.sub(" ", tidy(header))
    words = [word for word in _words(bare) if not (unit and word in UNIT_NAMES)]
    if unit and words[-1:] in (["in"], ["en"], ["v"]):
        words.pop()
    key = "".join(words)
    found: dict[str, Rank] = {}
    for rank, name, pattern in _PATTERNS:
        if pattern.fullmatch(key) and not (rank == Rank.HINTED and NOT_THE_EVENT.search(key)):
            found.setdefault(name, rank)
    if unit and key in ("", "cable", "kabel", "circuit", "route", "installed", "laid", "total"):
        return {"length_km": Rank.USUAL if key or unit != "m" else Rank.HINTED}
    if found.get("length_km") == Rank.USUAL and unit:
        found["length_km"] = Rank.OWN_NAME
    if (own := "_".join(words)) in _USUAL:
        found = {name: rank for name, rank in found.items() if rank == Rank.USUAL}
        found[own] = Rank.OWN_NAME
    return found


def unit_in(header: str) -> str | None:
    """The unit of length that a header names: "Length (m)", "LENGTH_KM", "长度/米"."""
    words = _words(tidy(header))
    units = {UNIT_NAMES[word] for word in words if word in UNIT_NAMES}
    scaled = re.search(r"\d{2}|thousand|tsd|万", header, re.IGNORECASE)  # "100 km", "1000 ft"
    return units.pop() if len(units) == 1 and not scaled else None


def minutes_per(word: str) -> float | None:
    units = {
        1.0: "m min mins minutes",
        60.0: "h hr hrs hour hours",
        1440.0: "d day days",
        1 / 60: "s sec seconds",
    }
    return next((minutes for minutes, names in units.items() if word in names.split()), None)


def minutes_in(header: str) -> float | None:
    """The minutes in the unit of time that a header names."""
    return next(filter(None, map(minutes_per, _words(tidy(header)))), None)


def _words(header: str) -> list[str]:
    words = re.findall(r"[^\W_]+", plain(_WORD_BREAK.sub(" ", header)))
    joined = re.fullmatch(r"(length|len|lange|delka)(km|m|ft)", "".join(words))
    return list(joined.groups()) if joined else words
