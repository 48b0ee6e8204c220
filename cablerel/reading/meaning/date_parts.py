"""A date that stands beside its own year, month or copy, and a band of years in two columns."""

import datetime as dt
from typing import Any

import numpy as np

from cablerel.basics.spelling import cell_text
from cablerel.reading.cells.date_cells import Kind, date_cell
from cablerel.reading.cells.place import quoted
from cablerel.reading.formats.column import Column
from cablerel.reading.layout.finding import Layout
from cablerel.reading.words.headers import Rank, has_word, ranks

_SAMPLE_ROWS = 200
_AGREEING = 0.9
_COARSE = {Kind.YEAR: 2, Kind.FINANCIAL_YEAR: 2, Kind.RANGE: 3, Kind.MONTH: 1}


def without_parts(layout: Layout, headers: list[str]) -> list[str]:
    """Those of these date columns that do not merely repeat a finer or an earlier one."""
    kept: list[str] = []
    for header in sorted(headers, key=lambda header: _coarseness(layout, header)):
        if not any(_repeats(layout, header, finer) for finer in kept[:8]):
            kept.append(header)
    return [header for header in headers if header in kept]


def with_parts(layout: Layout, field: str, header: str, notes: list[str]) -> Layout:
    """The date column made whole: from its year where it is empty, or from the band's last year."""
    own = layout.sheet.columns[layout.positions[header]]
    for other, at in layout.positions.items():
        if other == header or field not in ranks(other) or not layout.sample(other):
            continue
        theirs = layout.sheet.columns[at]
        if has_word(header, "from") and _ends_a_band(layout, other):
            pairs = zip(map(cell_text, own.tolist()), map(cell_text, theirs.tolist()), strict=True)
            bands = [f"{a}-{b}" if a and b else f"<{b}" if b else a for a, b in pairs]
            bands[layout.header_rows[-1]] = header
            return layout.with_column(header, Column.of(bands))
        if ranks(other)[field] < Rank.VAGUE and _repeats(layout, other, header):
            gaps = ~own.map(_is_filled) & theirs.map(_is_filled)
            if gaps.any():
                notes.append(
                    f"{layout.sheet.name}: in the {gaps.sum():,} rows where column "
                    f"{quoted(header)} has no date, {quoted(other)} gives it."
                )
                codes = np.where(gaps, theirs.codes + len(own.cells), own.codes)
                return layout.with_column(header, Column(codes, np.append(own.cells, theirs.cells)))
    return layout


def without_band_ends(layout: Layout, headers: list[str]) -> list[str]:
    starts = any(has_word(header, "from") for header in headers)
    return [header for header in headers if not (starts and _ends_a_band(layout, header))]


def _ends_a_band(layout: Layout, header: str) -> bool:
    return (
        has_word(header, "to") and not has_word(header, "from") and _coarseness(layout, header) == 2
    )


def _is_filled(cell: Any) -> bool:
    return date_cell(cell).kind > Kind.PLACEHOLDER


def _coarseness(layout: Layout, header: str) -> float:
    return float(
        np.median([_COARSE.get(date_cell(c).kind, 0) for c in layout.sample(header)] or [9])
    )


def _repeats(layout: Layout, header: str, finer: str) -> bool:
    rows = layout.body[:: len(layout.body) // _SAMPLE_ROWS + 1]
    cells = (map(date_cell, layout.column(each, rows).tolist()) for each in (header, finer))
    agree = []
    for part, whole in zip(*cells, strict=True):
        if min(part.kind, whole.kind) < Kind.TYPED:
            continue
        days = [dt.date.fromordinal(day) for day in whole.days if day]
        own = dt.date.fromordinal(max(part.days))
        if part.years and part.years.first and part.years.last:
            first, last = part.years.first - (part.years.first == part.years.last), part.years.last
            if any(first <= day.year <= last for day in days):
                agree.append(True)
                continue
        if part.kind in (Kind.YEAR, Kind.MONTH):
            month = part.kind == Kind.MONTH
            agree.append(
                any(d.year == own.year and (d.month == own.month or not month) for d in days)
            )
        else:
            agree.append(any(day.toordinal() in part.days for day in days))
    return bool(agree) and sum(agree) >= _AGREEING * len(agree)
