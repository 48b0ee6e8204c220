"""Faults that run across a row: a column for each further date, or for each year's count."""

import re
from dataclasses import replace

import numpy as np

from cablerel.basics.spelling import is_missing
from cablerel.reading.cells.date_cells import date_cell
from cablerel.reading.cells.numbers import readings_of
from cablerel.reading.formats.column import Column, objects
from cablerel.reading.layout.finding import Layout
from cablerel.reading.meaning.evidence import holds_dates, mostly
from cablerel.reading.meaning.fields import best_of, candidates
from cablerel.reading.options import ReadOptions
from cablerel.reading.words.headers import Rank, header_words, is_word, ranks

_COPY_OF_A_HEADER = re.compile(r" \(column [A-Z]+\)$")
_YEAR = re.compile(r"\b(?:19|20)\d\d(?:[/-]\d\d(?:\d\d)?)?\b")
_SAME_EVENT_DAYS = 14
_FEWEST_YEARS = 3


def tables_across(layout: Layout, options: ReadOptions) -> list[Layout]:
    """A table of faults for each such column, with `failed` and perhaps `failed_count`; or none."""
    return _by_date(layout, options) or _by_year(layout, options)


def _by_date(layout: Layout, options: ReadOptions) -> list[Layout]:
    found = candidates(layout, "failed", options)
    dated = [h for h in best_of(found) if found[h] < Rank.VAGUE and layout.sample(h)]
    if not dated:
        return []
    groups: dict[str, list[str]] = {}
    for header in layout.positions:
        groups.setdefault(_stem(header), []).append(header)
    dates = groups[_stem(dated[0])]
    held = [header for header in dates if holds_dates(layout.sample(header), True)]
    if len(held) < 2 or _are_of_one_event(layout, *held[:2]):
        return []
    # "Cause 2" goes with "Fault date 2".
    numbered = [group for group in groups.values() if len(group) > 1 and "cause" in ranks(group[0])]
    tables = []
    for at, header in enumerate(dates):
        gone = {*dates, *(each for group in numbered for each in group)}
        own = {dates[0]: header} | {group[0]: group[at] for group in numbered if at < len(group)}
        positions = {h: index for h, index in layout.positions.items() if h not in gone}
        positions |= {name: layout.positions[source] for name, source in own.items()}
        if layout.sample(header):
            tables.append(replace(layout, positions=positions))
    return tables


def _by_year(layout: Layout, options: ReadOptions) -> list[Layout]:
    years = {}
    for header in layout.positions:
        year, rest = _YEAR.search(header.replace("_", " ")), _YEAR.sub("", header.replace("_", " "))
        is_count = not header_words(rest) or "failed_count" in ranks(rest)
        cells = layout.sample(header) if year and is_count else None
        if year and cells is not None and (not cells or mostly(cells, _is_whole)):
            years[header] = year[0]
    if len(years) < _FEWEST_YEARS or "failed" in options.columns:
        return []
    if any(rank < Rank.VAGUE for rank in candidates(layout, "failed", options).values()):
        return []
    rest_of = {
        header: index
        for header, index in layout.positions.items()
        if header not in years and not {"failed", "failed_count"} & ranks(header).keys()
    }
    tables = []
    for header, named in years.items():
        table = replace(layout, positions={**rest_of, "failed_count": layout.positions[header]})
        counts = layout.sheet.columns[layout.positions[header]]
        some = counts.map(lambda cell: not is_missing(cell) and cell not in (0, "0"))
        tables.append(
            table.with_column("failed", Column(some.astype(np.int32), objects(["", named])))
        )
    return tables


def _stem(header: str) -> str:
    words = header_words(_COPY_OF_A_HEADER.sub("", header)).split()
    return re.sub(r"\d", "", "".join(word for word in words if not is_word(word, "ordinal")))


def _is_whole(cell: object) -> bool:
    return any(number.is_integer() and number >= 0 for number in readings_of(cell).values())


def _are_of_one_event(layout: Layout, first: str, second: str) -> bool:
    """Such as the start and the end of an outage, under one header."""
    rows = layout.body[~layout.column(second, layout.body).map(is_missing)][:200]
    one, other = (
        np.array([date_cell(cell).days for cell in layout.column(header, rows).tolist()])
        for header in (first, second)
    )
    close = (np.abs(one - other) <= _SAME_EVENT_DAYS) & (one > 0)
    return bool(close.any(axis=1).mean() > 0.5)
