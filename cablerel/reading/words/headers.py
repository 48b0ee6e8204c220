"""What a header may name. The words are in the language files, and the grammar is here."""

import re
from collections.abc import Callable
from enum import IntEnum
from functools import cache, lru_cache, partial

from cablerel.basics.limits import MAX_COLUMNS
from cablerel.basics.spelling import tidy
from cablerel.reading.words.lexicon import in_header, spelt
from cablerel.reading.words.vocabulary import length_unit_of, minutes_per, years_per


class Rank(IntEnum):
    """How surely a header names a field. From HINTED on, the cells must bear it out."""

    OWN_NAME = 0
    USUAL = 1
    HINTED = 2
    VAGUE = 3


_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
_WORD_BREAK = re.compile(
    r"(?<=[a-z])(?<!Uo)(?=[A-Z])|(?<=[\u4e00-\u9fff])(?=[A-Za-z]|公里|千米|(?<!千)米)"
)
_BEFORE_A_UNIT = ("in", "en", "v", "em", "w", "i", "в")
_LONGEST = 120
_word = partial(in_header, "words")


def _pair(one: str, other: str) -> str:
    """Two words in either order: "fault date", "date of the fault"."""
    link = _word("link") + "{0,2}"
    return f"(?:{one}{link}{other}|{other}{link}{one})"


def _with(word: str, optional: str) -> str:
    return f"(?:{word}|{_pair(word, optional)})"


def _usual() -> dict[str, str]:
    """Patterns for a whole header in lower case, without accents, spaces, brackets or a unit."""
    key, item, fault, kind = map(_word, ("id", "item", "fault", "kind"))
    when, link = _word("date", "when") + "{1,3}", _word("link") + "{0,2}"
    how_many = _word("count", "number") + link
    asset_id = _pair(item, key)
    installed = f"{_word('laid')}|{_pair(_word('laid', 'started'), when)}"
    vintage, counted = (
        in_header("headers", "installed"),
        _pair(_word("fault", "faults"), _word("count")),
    )
    part = _with(_word("part"), kind)
    feeder = _with(_word("feeder"), _word("id", "name"))
    served, off = (_with(_word("customers"), _word(name)) for name in ("served", "off"))
    return {
        "asset_id": asset_id,
        "installed": installed,
        "removed": _with(_word("gone"), when),
        "length_km": _with(_word("length"), _word("item", "whole")),
        "length_unit": _with(_word("unit"), _word("length")),
        "component": part,
        "count": f"{_with(_word('count'), _word('pieces'))}|(?:{how_many})?{_word('joints')}|"
        f"(?:joint|{_word('joints')}){_word('count')}",
        "from_node": f"{_pair(_word('from'), _word('node'))}{key}?|{_word('node')}[a1]",
        "to_node": f"(?!.*nodea$){_pair(_word('to'), _word('node'))}{key}?|{_word('node')}[b2]",
        "insulation": "(?!)",
        "age": f"{_with(_word('age'), item)}(?:{_word('when', 'link')}{{1,3}}{fault})?",
        "feeder": feeder,
        "customers": f"(?:{how_many})?{served}{_word('count')}?",
        "failed": _pair(fault, when),
        "failed_asset": f"{fault}?{asset_id}|(?:failed|faulted){item}",
        "failed_installed": f"(?:failed|{item})?(?:{installed}|{vintage})",
        "failed_component": _with(part, fault),
        "cause": _with(_word("cause"), fault),
        "failed_count": f"(?:{how_many})?{_word('faults')}|{counted}",
        "incident_id": _pair(_word("fault", "event"), key),
        "failed_feeder": _with(feeder, fault),
        "x": f"(?:{fault}|gps|utm|coord\\w*)?{in_header('headers', 'x')}(?:[ck]oord\\w*|wgs84|dd)?",
        "y": f"(?:{fault}|gps|utm|coord\\w*)?{in_header('headers', 'y')}(?:[ck]oord\\w*|wgs84|dd)?",
        "customers_off": f"(?:{how_many})?{off}{_word('count')}?",
        "minutes_off": _with(_word("duration"), _word("fault", "event")),
    }


def _hinted() -> dict[str, str]:
    """Patterns that are sought anywhere in a header."""
    stem = partial(in_header, "hints")
    laid = f"(?<!de)(?<!pro)(?<!pur){stem('installed')}"
    return {
        "installed": laid,
        "failed_installed": laid,
        "removed": stem("removed"),
        "length_km": f"(?<!f)(?<!chal){stem('length_km')}",
        "age": f"^{_word('item')}?{_word('age')}(?:in|at|on|as|of|am|en|al)*\\d",
        "failed": stem("failed"),
        "cause": stem("cause"),
        "component": _word("part"),
        "failed_component": _word("part"),
        "failed_count": f"{_word('faults')}|{_pair(_word('fault'), _word('count'))}",
        "incident_id": f"{_word('fault')}(?:id|no|number|ref)$",
    }


def _vague() -> dict[str, str]:
    date, kind, fault = map(_word, ("date", "kind", "fault"))
    of_item, part = _with(kind, _word("item")), in_header("vague", "failed_component")
    reported = _with(_word("reported"), _word("date", "when") + "{1,3}")
    return {
        "asset_id": _word("id", "item", "name"),
        "failed_asset": _word("id", "item"),
        "installed": _with(date, _word("from", "to")),
        "failed": f"{date}{_word('date', 'when')}{{0,2}}|{reported}",
        "component": of_item,
        "failed_component": f"{fault}?(?:{of_item}|{part})|{_word('item')}",
        "count": "(?!)",
        "failed_count": _word("count"),
        "from_node": _word("from"),
        "to_node": _word("to"),
        "insulation": "(?!)",
        "cause": _with(f"(?:{of_item}|{in_header('vague', 'cause')})", fault),
        "incident_id": _word("fault", "event"),
    }


@cache
def _patterns() -> list[tuple[Rank, str, re.Pattern[str]]]:
    whole = [
        (rank, field, f"^(?:{form}|{in_header(section, field)})$")
        for rank, section, forms in (
            (Rank.USUAL, "headers", _usual()),
            (Rank.VAGUE, "vague", _vague()),
        )
        for field, form in forms.items()
    ]
    hints = [(Rank.HINTED, field, form) for field, form in _hinted().items()]
    return [(rank, field, re.compile(form)) for rank, field, form in sorted(whole + hints)]


@lru_cache(maxsize=4 * MAX_COLUMNS)
def ranks(header: str) -> dict[str, Rank]:
    """The fields that `header` may name, and how surely."""
    if len(header) > _LONGEST or not any(c.isalpha() or c in "#№" for c in header):
        return {}
    unit, words = unit_in(header), _words(_BRACKETS.sub(" ", tidy(header)))
    if is_word("".join(words), "count", "number"):  # "Count (customers)" counts customers
        words = [word for word in _words(tidy(header)) if not is_word(word, "pieces")] or words
    bare = _without(words, length_unit_of) if unit else words
    key, timeless = (
        "".join(bare),
        "".join(_without(words, lambda w: minutes_per(w) or years_per(w))),
    )
    later = follows_the_event(header)
    found: dict[str, Rank] = {}
    for rank, field, pattern in _patterns():
        timed = field in ("age", "minutes_off") and pattern.search(timeless)
        if (timed or pattern.search(key)) and not (rank == Rank.HINTED and later):
            found.setdefault(field, rank)
    if unit and (not key or is_word(key, "item", "whole")):
        return {"length_km": Rank.USUAL if key or unit != "m" else Rank.HINTED}
    if timeless != key and minutes_in(header) and is_word(timeless, "fault", "event", "off"):
        found["minutes_off"] = Rank.USUAL  # "Outage hours"
    if found.get("length_km") == Rank.USUAL and unit:
        found["length_km"] = Rank.OWN_NAME
    if _hint("other_count").search("".join(_words(tidy(header)))):
        found.pop("failed_count", None)
    if "x" in found and found.get("length_km") == Rank.HINTED:  # a longitude
        del found["length_km"]
    if (
        Rank.USUAL in map(found.get, ("failed_count", "minutes_off", "age"))
        or "incident_id" in found
    ):
        found = {
            f: rank
            for f, rank in found.items()
            if (f, rank) != ("failed", Rank.HINTED) or is_word(key, "fault")
        }
    own = "_".join(bare)
    if any(own == field for _, field, _ in _patterns()):
        found = {field: rank for field, rank in found.items() if rank == Rank.USUAL}
        found |= dict.fromkeys((own, "failed_count") if own == "count" else (own,), Rank.OWN_NAME)
    return found


def header_words(header: str) -> str:
    """A header as `spelt` gives it, with "ThirdParty" as two words."""
    return " ".join(_words(tidy(header)[:_LONGEST]))


def follows_the_event(header: str) -> bool:
    """Whether a header is of a date that comes after the event, or has not yet come."""
    key = "".join(_words(_BRACKETS.sub(" ", tidy(header))))
    return bool(_hint("later").search(key.replace("unplann", ""))) or key.endswith("end")


def describes_the_row(header: str) -> bool:
    """Whether a header is of a row's status or kind: "Status", "Outage type", "Component"."""
    return bool(_describing().fullmatch("".join(_words(_BRACKETS.sub(" ", tidy(header))))))


def is_word(header: str, *names: str) -> bool:
    """Whether the whole header is on one of these lines of [words]."""
    return bool(_any_of(names).fullmatch("".join(_words(header))))


def has_word(header: str, *names: str) -> bool:
    words = _words(header)
    return any(
        map(_any_of(names).fullmatch, [*words, "".join(words), *map(str.__add__, words, words[1:])])
    )


def unit_in(header: str) -> str | None:
    """The unit of length that a header names: "Length (m)", "LENGTH_KM", "长度/米"."""
    if is_word(header, "unit"):  # "U o M"
        return None
    units = set(filter(None, map(length_unit_of, _words(tidy(header)))))
    scaled = re.search(r"\d{2}|thousand|tsd|万", header, re.IGNORECASE)  # "100 km", "1000 ft"
    return units.pop() if len(units) == 1 and not scaled else None


def minutes_in(header: str) -> float | None:
    """The minutes in the unit of time that a header names."""
    words = [word for word in _words(tidy(header)) if word != "d"]  # as in "durée d'incident"
    return next(filter(None, map(minutes_per, words)), None)


def years_in(header: str) -> float | None:
    return next(
        filter(None, (years_per(word) for word in _words(tidy(header)) if word != "d")), None
    )


def _without(words: list[str], is_unit: Callable[[str], object]) -> list[str]:
    kept = [word for word in words if not is_unit(word)]
    return kept[:-1] if kept and kept != words and kept[-1] in _BEFORE_A_UNIT else kept


@cache
def _hint(name: str) -> re.Pattern[str]:
    return re.compile(in_header("hints", name))


@cache
def _any_of(names: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile(_word(*names))


@cache
def _describing() -> re.Pattern[str]:
    subject = f"(?:{_word('item', 'fault', 'event', 'part')}|line|network|construction|record)"
    return re.compile(_with(_word("status", "kind", "part"), subject) + _word("id", "text") + "?")


@lru_cache(maxsize=64)
def _words(header: str) -> list[str]:
    words = spelt(_WORD_BREAK.sub(" ", header.replace("№", " no ").replace("#", " no "))).split()
    joined = re.fullmatch(r"(length|len|lange|delka|lengte)(km|m|ft)", "".join(words))
    return list(joined.groups()) if joined else words
