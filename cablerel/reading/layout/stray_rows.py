"""Rows in and around a table that are not its data: titles, repeated headers, totals, notes."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from cablerel.basics.arguments import Flags, Ints
from cablerel.basics.parsing import DECIMALS
from cablerel.basics.spelling import fold, plain, tidy
from cablerel.reading.cells.date_cells import Kind, date_cell
from cablerel.reading.cells.dates import without_clock
from cablerel.reading.cells.epochs import from_epoch
from cablerel.reading.cells.numbers import read_lengths, readings_of, split_unit
from cablerel.reading.cells.place import Place
from cablerel.reading.layout.finding import Layout, is_rule_line
from cablerel.reading.options import ReadOptions
from cablerel.reading.words.lexicon import entries, in_cell, spelt

_NOTE = re.compile(
    r"[#*]+ [a-z]|(?:sources?|notes?|nb|remarks?|quelle|stand|hinweis|anmerkung|remarque|zdroj|"
    r"poznamka|注|备注|来源|数据来源|说明) ?:|(?:exported|printed|generated|extracted|created|"
    r"end of|page \d|seite \d)|\(?\d+ (?:rows?|records?)\b"
)
_PROSE = re.compile(r"[^\W\d]{2}[:,.]? [^\W\d]{2}|[^\W\d]:|[\u4e00-\u9fff]{6}")
_TAIL_ROWS = 100


def split_rows(layout: Layout, columns: Mapping[str, str]) -> tuple[Ints, list[tuple[int, str]]]:
    """The indices of the data, and the number and reason of every other row that is not blank."""
    body = layout.body
    titles = np.flatnonzero(layout.filled[: layout.header_rows[0]]).tolist()
    reasons = dict.fromkeys(titles, "title above the header")
    dated, exact = _dated(layout, columns)

    def skip(indices: Ints, reason: str) -> None:
        for index in indices.tolist():
            reasons.setdefault(index, reason)

    undated = body[~dated]
    skip(_copies(layout, layout.header_rows, undated), "repeated header")
    skip(_copies(layout, titles, undated), "repeated title")
    skip(undated[_first_cells(layout, undated, is_rule_line)], "ruled line")
    skip(undated[_first_cells(layout, undated, _names_a_total)], "totals row")
    skip(_yearly_totals(layout, columns, body[dated & ~exact]), "totals row")
    lone = undated[layout.filled[undated] == 1]
    if len(layout.positions) > 1:
        skip(lone[_first_cells(layout, lone, _is_note)], "note")
    skip(_notes_below(layout, columns, dated, exact, reasons), "note under the table")
    data = np.setdiff1d(body, np.fromiter(reasons, int), assume_unique=True)
    skip(_unlabelled_total(layout, columns, data, undated), "totals row")
    data = data[:-1] if len(data) and data[-1] in reasons else data
    return data, sorted((index + 1, reason) for index, reason in reasons.items())


def _dated(layout: Layout, columns: Mapping[str, str]) -> tuple[Flags, Flags]:
    """The rows whose main date is readable, and those where it is more than a number."""
    header = columns.get("installed") or columns["failed"]
    column = without_clock(layout.column(header, layout.body))
    if header == columns.get("age"):
        aged = column.map(lambda cell: tidy(cell)[:1].isdigit())
        return aged, np.zeros_like(aged)
    column = from_epoch(column, Place(layout.sheet, header, layout.body + 1))
    kinds = column.map(lambda cell: date_cell(cell).kind, np.int8)
    return kinds >= Kind.TYPED, np.isin(kinds, (Kind.TYPED, Kind.STORED))


def _copies(layout: Layout, originals: Sequence[int], indices: Ints) -> Ints:
    """Those of `indices` that repeat one of `originals`; a wide one may differ in one cell."""
    found = [indices[:0]]
    for original in originals:
        size = layout.filled[original]
        leeway = int(size > 2)
        same = indices[abs(layout.filled[indices] - size) <= leeway]
        misses = np.zeros(len(same), dtype=np.int64)
        for column in layout.sheet.columns:
            if len(same) and (text := fold(column[original])):
                misses += column.take(same).map(fold, object) != text
                same, misses = same[misses <= leeway], misses[misses <= leeway]
        found.append(same)
    return np.concatenate(found)


def _first_cells(layout: Layout, indices: Ints, test: Callable[[Any], bool]) -> Flags:
    """`test` of the first cell that holds something, in each of these rows."""
    result = np.zeros(len(indices), dtype=bool)
    waiting = np.arange(len(indices))
    for column in layout.sheet.columns:
        cells = column.take(indices[waiting])
        filled = cells.map(lambda cell: bool(tidy(cell)))
        result[waiting] = filled & cells.map(test)
        waiting = waiting[~filled]
    return result


def _names_a_total(cell: Any) -> bool:
    """ "Total", "Total PILC" or "1985 total"."""
    text = plain(cell)[:100]
    found = in_cell("total").finditer(words := spelt(text)) if len(text) <= 60 else ()
    return any(not word.start() or (word.end() == len(words) and " " in text) for word in found)


def _is_total(cell: Any) -> bool:
    return isinstance(cell, str) and spelt(cell[:100]) in entries("cells", "total")


def _is_note(cell: Any) -> bool:
    text = plain(cell)
    return bool(_NOTE.match(text)) or (bool(_PROSE.search(text)) and text.count(" ") >= 3)


def _yearly_totals(layout: Layout, columns: Mapping[str, str], indices: Ints) -> Ints:
    """Totals with a number where the date belongs: a year's subtotal, or a count of rows."""
    if "asset_id" in columns or not columns.keys() & {"length_km", "count", "failed_count"}:
        indices = indices[-_TAIL_ROWS:]
        return indices[_first_cells(layout, indices, _is_total)]
    found = np.zeros(len(indices), dtype=bool)
    for header in layout.positions.keys() - {columns.get("length_km")}:
        found |= layout.column(header, indices).map(_is_total)
    return indices[found]


def _notes_below(
    layout: Layout, columns: Mapping[str, str], dated: Flags, exact: Flags, known: Mapping[int, str]
) -> Ints:
    """The last rows, as far up as they read as words and not as a row of the table."""
    body, notes, waiting = layout.body, [], []
    amounts = [layout.positions[columns[f]] for f in ("length_km", "count") if f in columns]
    usual = np.median(layout.filled[body]) if len(body) else 0
    for at in range(len(body) - 1, max(len(body) - _TAIL_ROWS, 0), -1):
        index = int(body[at])
        row = layout.sheet.row(index)
        first = next(filter(None, map(plain, row)), "")
        has_values = dated[at] or any(readings_of(split_unit(row[c])[0]) for c in amounts)
        short = layout.filled[index] < usual
        labelled = _NOTE.match(first) and (short or (":" in first and not exact[at]))
        if has_values and not labelled and index not in known:
            break
        waiting.append(index)
        sparse = layout.filled[index] <= max(usual / 2, 1)
        if labelled or (sparse and (_PROSE.search(first) or body[at - 1] < index - 1)):
            notes += [i for i in waiting if i == index or layout.filled[i] < usual]
            waiting = []
    return np.array(notes, dtype=np.int64)


def _unlabelled_total(
    layout: Layout, columns: Mapping[str, str], data: Ints, undated: Ints
) -> Ints:
    """A last row with no date, whose amount is the sum of all the others."""
    header = columns.get("length_km") or columns.get("count") or columns.get("failed_count")
    if not header or len(data) < 3 or data[-1] not in undated:
        return data[:0]
    if "asset_id" in columns and len(data) < 20 and layout.filled[data[-1]] > 2:
        return data[:0]  # among so few, a real asset may equal the sum by chance
    column, place = layout.column(header, data), Place(layout.sheet, header, data + 1)
    for decimal in DECIMALS:
        amounts = read_lengths(column, place, ReadOptions(decimal=decimal), "km").values
        if abs(np.nansum(amounts[:-1]) - amounts[-1]) < 0.005 * amounts[-1]:
            return data[-1:]
    return data[:0]
