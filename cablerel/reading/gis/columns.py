"""Columns that geometry adds to a table, or takes the place of."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.reading.formats.column import Column, objects
from cablerel.reading.layout.finding import Layout


def with_column(layout: Layout, header: str, values: Floats) -> Layout:
    known = np.isfinite(values)
    codes = np.where(known, np.arange(len(values)), len(values)).astype(np.int32)
    codes[layout.header_rows[-1]] = len(values) + 1
    column = Column(codes, np.append(values.astype(object), objects(["", header])))
    sheet = replace(layout.sheet, columns=[*layout.sheet.columns, column])
    positions = {**layout.positions, header: len(layout.sheet.columns)}
    filled = layout.filled + (codes != len(values))
    return replace(layout, sheet=sheet, positions=positions, filled=filled)


def without(layout: Layout, headers: Collection[str]) -> Layout:
    kept = {header: index for header, index in layout.positions.items() if header not in headers}
    return replace(layout, positions=kept)
