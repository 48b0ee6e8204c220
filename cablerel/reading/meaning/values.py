"""A table's cells turned into the arrays that the analysis works on."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cablerel.basics.arguments import Flags, Ints
from cablerel.basics.errors import CablerelError, gathered
from cablerel.basics.spelling import is_missing
from cablerel.reading.cells.ages import read_ages
from cablerel.reading.cells.dates import read_dates
from cablerel.reading.cells.identifiers import labels
from cablerel.reading.cells.numbers import read_lengths, read_numbers
from cablerel.reading.cells.place import Place
from cablerel.reading.layout.side import Side
from cablerel.reading.meaning.extras import AMOUNTS, read_amounts
from cablerel.reading.meaning.fields import length_unit
from cablerel.reading.options import DATE_FIELDS, ReadOptions
from cablerel.reading.table import Table
from cablerel.reading.words.vocabulary import UNKNOWN, component_of

Arrays = tuple[NDArray[Any], ...]  # a field's values, then as far as it has them: problems,
# which dates are only years, and their spans


def read_table(side: Side, options: ReadOptions, notes: list[str], doubts: list[str]) -> Table:
    """Every field that needs no other table. Those in doubt are left out, and added to `doubts`."""
    layout, columns = side.layout, side.columns
    unit = (
        length_unit(layout, columns["length_km"], options, notes)
        if "length_km" in columns
        else None
    )

    def read(field: str, indices: Ints) -> Arrays:
        header = columns[field]
        column, place = (
            layout.data(header, indices),
            Place(layout.sheet, header, indices + 1, notes),
        )
        if field == "installed" and "age" in columns:
            return read_ages(column, place, options)
        if field in DATE_FIELDS:
            return read_dates(column, place, options, rough=field.endswith("installed"))
        if field == "length_km":
            units = (
                layout.data(columns["length_unit"], indices) if "length_unit" in columns else None
            )
            return read_lengths(column, place, options, unit, units)
        if field in ("count", "failed_count"):
            return read_numbers(column, place, options)
        if field in ("component", "failed_component"):
            parts = column.map(component_of, np.int8)
            return parts, (parts == UNKNOWN) & ~column.map(is_missing)
        if field in ("asset_id", "incident_id"):
            return (labels(column.cells)[column.codes],)
        amounts = read_amounts(field, column, place, options) if field in AMOUNTS else None
        return () if amounts is None else (amounts,)

    found: dict[str, Arrays] = {}
    for field in columns:
        with gathered(doubts):
            found[field] = _whole_or_in_parts(side, field, read)
    values, problems, year_only, spans = (
        {field: arrays[at] for field, arrays in found.items() if len(arrays) > at}
        for at in range(4)
    )
    used = {
        field: header
        for field, header in columns.items()
        if field in values or field not in AMOUNTS
    }
    shown = "the unit of each row" if "length_unit" in columns else unit
    rows = side.indices + 1
    table = Table(
        layout, options, rows, used, {}, {}, year_only, side.shifted, side.skipped, shown, spans
    )
    return with_values(table, values, problems)


def _whole_or_in_parts(side: Side, field: str, read: Callable[[str, Ints], Arrays]) -> Arrays:
    """Of several files, each may have its own order of dates, or its own decimal mark."""
    try:
        return read(field, side.indices)
    except CablerelError:
        if (origins := side.layout.sheet.origins) is None:
            raise
    part = origins.part[side.indices]
    parts = [read(field, side.indices[part == each]) for each in np.unique(part)]
    return tuple(map(np.concatenate, zip(*parts, strict=True)))


def with_values(
    table: Table,
    values: Mapping[str, NDArray[Any]],
    problems: Mapping[str, Flags] | None = None,
    columns: Mapping[str, str] | None = None,
) -> Table:
    masks = {field: table.shifted | (problems or {}).get(field, False) for field in values}
    return replace(
        table,
        columns={**table.columns, **(columns or {})},
        values={**table.values, **values},
        problems={**table.problems, **masks},
    )


def rows_of(table: Table, indices: NDArray[np.intp]) -> Table:
    def taken(arrays: Mapping[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
        return {field: array[indices] for field, array in arrays.items()}

    return replace(
        table,
        rows=table.rows[indices],
        values=taken(table.values),
        problems=taken(table.problems),
        year_only=taken(table.year_only),
        spans=taken(table.spans),
        shifted=table.shifted[indices],
        distinct_ids=False,
        strays=[stray._replace(rows=stray.rows[indices]) for stray in table.strays],
    )
