"""Ids and node names, matched however a spreadsheet has stored them."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
import pandas as pd

from cablerel.basics.arguments import Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import ERROR_CELLS, MISSING_WORDS, is_error, is_missing, label
from cablerel.reading.cells.place import Place, column_flag, quoted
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
_ROUNDED = re.compile(r"\d(?:[.,]\d+)?E\+\d\d", re.IGNORECASE)


def labels(cells: Objects) -> Objects:
    """Each cell as an id, with "" where it is missing."""
    try:
        text = "|".join(["", *cells.tolist(), ""])
    except TypeError:
        text = "="
    is_tidy = text.isprintable() and unicodedata.is_normalized("NFKC", text)
    if is_tidy and not any(mark in text for mark in _UNTIDY) and not _ZERO_DECIMALS.search(text):
        return np.where(_index(cells).isin(_NO_VALUE), "", cells)
    return objects(["" if is_missing(cell) or is_error(cell) else label(cell) for cell in cells])


def loose(name: str) -> str:
    """An id as it is after Excel has dropped its zeros, or a typist has changed its case."""
    return name.lstrip("0") or "0" if name.isdigit() else name.casefold()


def read_ids(column: Column, place: Place) -> Objects:
    """The assets' ids, none of which may be repeated."""
    ids: Objects = labels(column.cells)[column.codes]
    named = np.flatnonzero(ids != "")
    if len(set(ids[named].tolist())) < len(named):
        repeats = _index(ids[named]).duplicated()
        name = ids[named[np.argmax(repeats)]]
        first, second = place.rows[ids == name][:2]
        more = f", and {repeats.sum() - 1:,} more rows repeat an id" if repeats.sum() > 1 else ""
        cure = (
            "Excel has rounded these long ids: export them again, as text."
            if _ROUNDED.fullmatch(name)
            else "Give each asset one row and its own id, or name the right column with "
            f"{column_flag('asset_id', 'HEADER')}."
        )
        raise CablerelError(
            f"{place}: the asset id {quoted(name)} is repeated, in rows {first} and {second}"
            f"{more}. {cure}"
        )
    return ids


def find_assets(column: Column, ids: Objects, place: Place) -> Ints:
    """For each fault the index of its asset, or NO_ID or UNKNOWN_ID."""
    wanted = labels(column.cells)
    found = _positions(wanted, ids)
    unmatched = (found == UNKNOWN_ID) & (wanted != "")
    if unmatched.any():
        keys = objects([loose(name) for name in wanted[unmatched]])
        loose_ids = _loose_ids(ids)
        if loose_ids is not ids or (keys != wanted[unmatched]).any():
            found[unmatched] = _positions(keys, loose_ids)
        rule = "an id is matched to the one asset that differs only in case or leading zeros"
        place.note(column, unmatched & (found >= 0), rule)
    found[wanted == ""] = NO_ID
    return found[column.codes]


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
    text = "\n" + "\n".join(ids.tolist())
    if "\n0" in text:
        return objects([loose(name) for name in ids])
    return ids if text == text.casefold() else objects(text.casefold().split("\n")[1:])


def _positions(wanted: Objects, ids: Objects) -> Ints:
    """Where each of `wanted` is in `ids`; UNKNOWN_ID unless it is there exactly once."""
    codes, distinct = pd.factorize(np.concatenate([ids, wanted]))
    found = np.full(len(distinct), UNKNOWN_ID, dtype=np.int64)
    found[codes[: len(ids)]] = np.arange(len(ids))
    found[np.bincount(codes[: len(ids)], minlength=len(distinct)) > 1] = UNKNOWN_ID
    return found[codes[len(ids) :]]


def _index(names: Objects) -> pd.Index:
    return pd.Index(names, dtype=object, copy=False)
