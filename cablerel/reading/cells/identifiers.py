"""Ids and node names, matched however a spreadsheet has stored them."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
import pandas as pd

from cablerel.basics.arguments import Ints
from cablerel.basics.spelling import ERROR_CELLS, MISSING_WORDS, is_error, is_missing, label
from cablerel.reading.cells.place import Place
from cablerel.reading.formats.column import Column, Objects, objects

NO_ID, UNKNOWN_ID = -1, -2

_NO_VALUE = [
    *ERROR_CELLS,
    *{
        form(word)
        for word in MISSING_WORDS
        for form in (str.lower, str.upper, str.title, str.capitalize)
    },
    *("NaN", "NaT", "k.A."),
]
_UNTIDY = ("  ", "| ", " |", "'", "=")  # in cells joined by bars
_ZERO_DECIMALS = re.compile(r"[.,]0+\|")
_ZEROS_OF_A_NUMBER = re.compile(r"^0+(?=\d+$)", re.MULTILINE)
_LEADING_ZEROS = re.compile(r"0(?<![\d-]0)0*(?=\d)")  # but for those after a mark: 1.01 is not 1.1
_MARKS = re.compile(r"(?:[^\w\n]|_)+")
_BESIDE_A_LETTER = re.compile(r"-(?<!\d-)|-(?!\d)")


def labels(cells: Objects) -> Objects:
    """Each cell as an id, with "" where it is missing."""
    try:
        text = "|".join(["", *cells.tolist(), ""])
    except TypeError:
        text = "="
    is_tidy = text.isprintable() and unicodedata.is_normalized("NFKC", text)
    if is_tidy and not any(mark in text for mark in _UNTIDY) and not _ZERO_DECIMALS.search(text):
        return np.where(id_index(cells).isin(_NO_VALUE), "", cells)
    return objects(["" if is_missing(cell) or is_error(cell) else label(cell) for cell in cells])


def loose(name: str) -> str:
    """An id as it is after Excel has dropped its zeros, or a typist has changed its case."""
    return name.lstrip("0") or "0" if name.isdigit() else name.casefold()


def find_assets(column: Column, index: pd.Index, place: Place) -> Ints:
    """For each fault the index of the first asset with its id, or NO_ID or UNKNOWN_ID."""
    wanted, ids = labels(column.cells), index.to_numpy()
    if not index.is_unique:
        index = id_index(ids := np.where(index.duplicated(), "", ids))
    found = _positions(wanted, index)
    found[wanted == ""] = NO_ID
    for form, difference in (
        (_loose_ids, "case or leading zeros"),
        (_by_parts, "case, punctuation or leading zeros"),
        (bare_ids, "punctuation"),
    ):
        if not (unmatched := found == UNKNOWN_ID).any():
            break
        again = _positions(form(wanted[unmatched]), id_index(form(ids)))
        # 1-23 is not 123, unless that is how the whole column is written.
        if form is bare_ids and (again >= 0).sum() < max(len(again) / 2, 5):
            break
        found[unmatched] = again
        rule = f"an id is matched to the only one that differs just in {difference}"
        place.note(column, unmatched & (found >= 0), rule)
    return found[column.codes]


def bare_ids(ids: Objects) -> Objects:
    """Ids without case, punctuation or leading zeros."""
    return _changed(ids, (_MARKS, ""), (_LEADING_ZEROS, ""))


def number_nodes(columns: Sequence[Column]) -> tuple[list[Ints], list[str]]:
    """One numbering for the nodes in all `columns` (-1 if missing), and the nodes' names."""
    codes, spellings = pd.factorize(np.concatenate([column.cells for column in columns]))
    names = labels(spellings)
    text = "".join(names.tolist())
    known = names != ""
    if (text.isupper() or text == text.casefold()) and (names == spellings)[known].all():
        numbers = np.where(known, np.cumsum(known) - 1, -1)
        names = names[known]
    else:
        numbers, _ = pd.factorize(objects([name.casefold() or None for name in names]))
        names = names[known][np.unique(numbers[known], return_index=True)[1]]
    starts = np.cumsum([0, *(len(column.cells) for column in columns)])
    nodes = numbers[codes].astype(np.int64)
    return [nodes[s:][c.codes] for s, c in zip(starts, columns, strict=False)], names.tolist()


def _loose_ids(ids: Objects) -> Objects:
    return _changed(ids, (_ZEROS_OF_A_NUMBER, ""))


def _by_parts(ids: Objects) -> Objects:
    """S-012 is S12; but a mark between two digits keeps them apart."""
    return _changed(ids, (_MARKS, "-"), (_BESIDE_A_LETTER, ""), (_LEADING_ZEROS, ""))


def _changed(ids: Objects, *changes: tuple[re.Pattern[str], str]) -> Objects:
    """All at once, as lines of one text: an id holds no line break."""
    text = "\n".join(ids.tolist()).casefold()
    for pattern, replacement in changes:
        text = pattern.sub(replacement, text)
    return objects(text.split("\n")[: len(ids)])


def _positions(wanted: Objects, ids: pd.Index) -> Ints:
    """Where each of `wanted` is in `ids`; UNKNOWN_ID unless it is there exactly once."""
    once = np.flatnonzero(~ids.duplicated(keep=False))
    found = (ids if len(once) == len(ids) else ids[once]).get_indexer(id_index(wanted))
    return np.append(once, UNKNOWN_ID)[found]


def id_index(names: Objects) -> pd.Index:
    return pd.Index(names, dtype=object, copy=False)
