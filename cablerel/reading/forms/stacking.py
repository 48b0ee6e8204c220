"""Several sheets or files of one kind, put one under another as a single table."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from cablerel.basics.arguments import Ints
from cablerel.basics.spelling import fold
from cablerel.reading.formats.column import Column, objects
from cablerel.reading.formats.sheet import ORIGIN, Origins, Sheet, check_size
from cablerel.reading.gis.shapes import stacked_shapes
from cablerel.reading.layout.finding import Layout
from cablerel.reading.layout.side import Side

_SAMPLE_COLUMNS = 12


def stack(sides: Sequence[Side], implied: Sequence[Mapping[str, str]]) -> Side:
    """Columns are lined up by their field, and else by their header. `implied` has for each side
    the cells of fields that it may have no column for."""
    columns: dict[str, str] = {}
    for side in sides:
        columns = side.columns | columns
    fields = [*columns, *(field for each in implied for field in each)]
    columns = {field: columns.get(field, f"({field})") for field in fields}
    places = [_places(side, columns) for side in sides]
    rows = [np.union1d(s.indices, np.array([n - 1 for n, _ in s.skipped], int)) for s in sides]
    starts = np.cumsum([1, *map(len, rows)])
    headers = list(dict.fromkeys([*(h for own in places for h in own), *columns.values()]))
    fills = [{columns[field]: cell for field, cell in each.items()} for each in implied]
    sheets = [side.layout.sheet for side in sides]
    if len({sheet.name for sheet in sheets}) > 1 and ORIGIN not in headers:
        headers.append(ORIGIN)
        fills = [fill | {ORIGIN: sheet.title} for fill, sheet in zip(fills, sheets, strict=True)]
    name = _name(sheets)
    check_size(starts[-1], len(headers), name)

    def stacked(header: str) -> Column:
        parts = [
            sheet.columns[own[header]].take(taken)
            if header in own
            else Column(np.zeros(len(taken), dtype=np.int32), objects([fill.get(header, "")]))
            for sheet, own, taken, fill in zip(sheets, places, rows, fills, strict=True)
        ]
        return Column.stacked([Column.of([header]), *parts])

    def moved(part: int, indices: Ints) -> Ints:
        return starts[part] + np.searchsorted(rows[part], indices)

    tops = [side.layout.header_rows[-1] for side in sides]
    part = np.repeat([0, *range(len(sides))], [1, *map(len, rows)])
    taken = [np.append(tops[0], rows[0]), *rows[1:]]
    sheet = Sheet(
        sheets[0].title,
        name,
        [stacked(header) for header in headers],
        delimiter=_shared([sheet.delimiter for sheet in sheets]),
        date_system=_shared([sheet.date_system for sheet in sheets]),
        notes=[note for sheet in sheets for note in sheet.notes],
        shapes=stacked_shapes([(s.shapes, each) for s, each in zip(sheets, taken, strict=True)]),
        origins=Origins(sheets, tops, places, part, np.concatenate(taken)),
    )
    indices = np.concatenate([moved(at, side.indices) for at, side in enumerate(sides)])
    filled = np.zeros(sheet.height, dtype=np.int64)
    filled[indices] = len(headers)
    skipped = [
        (int(moved(at, np.array(number - 1))) + 1, reason)
        for at, side in enumerate(sides)
        for number, reason in side.skipped
    ]
    layout = Layout(sheet, [0], {header: at for at, header in enumerate(headers)}, filled)
    return Side(layout, indices, columns, skipped, np.concatenate([s.shifted for s in sides]))


def one_repeats_another(layouts: Sequence[Layout], key: Mapping[Layout, str]) -> bool:
    """Whether most of some table is in another too, as a copy or an extract would be. Tables are
    compared by their `key`, or without one by the columns that they share."""
    for one, other in combinations(layouts, 2):
        shared = [(h, own) for h in one.positions if (own := other.find(h))][:_SAMPLE_COLUMNS]
        pairs = [(key[one], key[other])] if one in key and other in key else shared
        if pairs:
            ours, theirs = (_rows(t, [p[at] for p in pairs]) for at, t in enumerate((one, other)))
            if len(ours & theirs) > 0.9 * min(len(ours), len(theirs)) > 0:
                return True
    return False


def _rows(layout: Layout, headers: list[str]) -> set[tuple[str, ...]]:
    columns = (layout.column(header, layout.body).map(fold, object) for header in headers)
    return set(zip(*columns, strict=True))


def _places(side: Side, columns: Mapping[str, str]) -> dict[str, int]:
    """The side's columns, under the headers that they have in the stack."""
    renamed = {header: columns[field] for field, header in side.columns.items()}
    places = {}
    for header, at in side.layout.positions.items():
        clashes = header not in renamed and header in renamed.values()
        places[
            f"{header} ({side.layout.sheet.title})" if clashes else renamed.get(header, header)
        ] = at
    return places


def _shared(values: Sequence[str | None]) -> str | None:
    return values[0] if len(set(values)) == 1 else None


def _name(sheets: Sequence[Sheet]) -> str:
    first, *others = pd.unique(objects([sheet.name for sheet in sheets]))
    more = (
        others[0].removeprefix(first.partition("sheet '")[0])
        if len(others) == 1
        else f"{len(others)} more"
    )
    return f"{first} and {more}" if others else first
