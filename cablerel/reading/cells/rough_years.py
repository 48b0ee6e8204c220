"""Dates that name only a stretch of years: decades, ranges, financial years and "pre-1960"."""

import re
from typing import NamedTuple

from cablerel.basics.parsing import full_year
from cablerel.basics.spelling import plain
from cablerel.reading.words.lexicon import in_cell, spelt

_PARTS = re.compile(r"[0-9]+|[^\W0-9_]+")
_LONGEST = 40
_WIDEST = 50  # years


class Years(NamedTuple):
    first: int | None  # None where the stretch has no known edge
    last: int | None
    financial: bool = False
    sure: bool = True  # "2003/04" may be April, and "03/04" anything


def rough_years(text: str) -> Years | None:
    parts = _PARTS.findall(text := plain(text)) if len(text) <= _LONGEST else []
    numbers = [part for part in parts if part.isdigit() and part.isascii()]
    words = spelt(" ".join(part for part in parts if part not in numbers))
    if not numbers or any(len(number) not in (2, 4) for number in numbers):
        return None
    if len(numbers) == 1:
        return _one_year(numbers[0], words, text)
    spaced_by_a_mark = not words and not re.fullmatch(r"[0-9]+ ?[-/–—] ?[0-9]+", text)
    if (
        len(numbers) > 2
        or spaced_by_a_mark
        or not _only(words, "range", "financial_year", "decade")
    ):
        return None
    start, end = numbers
    first = _year(start)
    last = int(end) if len(end) == 4 else first + (int(end) - first) % 100
    if last == first + 1:
        return Years(first, last, True, bool(words) or (len(start) == 4 and int(end) > 12))
    is_band = len(start) == 4 and (len(end) == 4 or first % 5 < 2) and 0 <= last - first < _WIDEST
    return Years(first, last, sure=bool(words) or int(end) > 12) if is_band else None


def _one_year(number: str, words: str, text: str) -> Years | None:
    year = _year(number)
    if words and _only(words, "financial_year"):
        return Years(year, year, True)
    if year % 10 == 0 and in_cell("decade").search(words) and _only(words, "decade"):
        return Years(year, year + 9)
    if len(number) != 4:
        return None
    is_open = in_cell("open_ended").search(words) or re.search(r"^[<>≤≥]|\+$", text)
    if is_open and _only(words, "open_ended", "decade"):
        return Years(None, None)
    return Years(year, year) if words and _only(words) else None


def _year(number: str) -> int:
    return int(number) if len(number) == 4 else full_year(int(number))


def _only(words: str, *meanings: str) -> bool:
    return not in_cell(*meanings, "circa").sub("", words).strip()
