"""A table's cells turned into the arrays that the analysis works on."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cablerel.basics.arguments import Flags
from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import fold, is_error, is_missing
from cablerel.reading.cells.dates import read_dates
from cablerel.reading.cells.identifiers import labels, read_ids
from cablerel.reading.cells.numbers import read_lengths, read_numbers
from cablerel.reading.cells.place import Place, listed
from cablerel.reading.formats.column import Column
from cablerel.reading.layout.finding import Layout
from cablerel.reading.meaning.extras import AMOUNTS, read_amounts
from cablerel.reading.meaning.fields import length_unit
from cablerel.reading.meaning.links import Side
from cablerel.reading.options import DATE_FIELDS, ReadOptions
from cablerel.reading.table import Table
from cablerel.reading.words.vocabulary import (
    INTERNAL,
    THIRD_PARTY,
    UNKNOWN,
    cause_of,
    component_of,
)

_CAUSES_LISTED = 50
_NOT_SHARED = ("asset_id", "length_km", "count", "failed_count", "customers", "customers_off")
_LONGEST_SECTION_KM = 50


@contextmanager
def gathered(doubts: list[str]) -> Iterator[None]:
    """Keep a doubt for later, so that one message lists all that the user has to settle."""
    try:
        yield
    except CablerelError as error:
        doubts.append(str(error))


def read_table(
    side: Side,
    skipped: Sequence[tuple[int, str]],
    options: ReadOptions,
    notes: list[str],
    doubts: list[str],
) -> Table:
    """Every field that needs no other table. Those in doubt are left out, and added to `doubts`."""
    layout, indices, columns = side
    values: dict[str, NDArray[Any]] = {}
    problems: dict[str, Flags] = {}
    year_only: dict[str, Flags] = {}
    unit = None
    for field, header in columns.items():
        column, place = (
            layout.data(header, indices),
            Place(layout.sheet, header, indices + 1, notes),
        )
        with gathered(doubts):
            if field in DATE_FIELDS:
                dates = read_dates(column, place, options)
                values[field], problems[field], year_only[field] = dates
            elif field == "length_km":
                unit = length_unit(layout, header, options, notes)
                values[field], problems[field] = read_lengths(column, place, options, unit)
                if "asset_id" in columns:
                    _note_long_sections(values[field], place)
            elif field in ("count", "failed_count"):
                values[field], problems[field] = read_numbers(column, place, options)
            elif field in ("component", "failed_component"):
                values[field] = column.map(component_of, np.int8)
                problems[field] = (values[field] == UNKNOWN) & ~column.map(is_missing)
            elif field == "asset_id":
                values[field] = read_ids(column, place)
            elif field == "incident_id":
                values[field] = labels(column.cells)[column.codes]
            elif field in AMOUNTS:
                amounts = read_amounts(field, column, place, options)
                values |= {} if amounts is None else {field: amounts}
    unused = set(AMOUNTS) - values.keys()
    columns = {field: header for field, header in columns.items() if field not in unused}
    shifted = _shifted(side, notes)
    table = Table(layout, options, indices + 1, columns, {}, {}, year_only, shifted, skipped, unit)
    return with_values(table, values, problems)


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
        shifted=table.shifted[indices],
    )


def read_causes(faults: Table, notes: list[str]) -> NDArray[np.int8]:
    """Each fault's cause. The notes say how the words were sorted, and which were not."""
    given = dict.fromkeys(map(fold, faults.options.internal_causes), INTERNAL)
    given |= dict.fromkeys(map(fold, faults.options.third_party_causes), THIRD_PARTY)
    column = faults.layout.column(faults.columns["cause"], faults.rows - 1)
    causes = column.map(lambda cell: given.get(fold(cell), cause_of(cell)), np.int8)
    codes, names = column.categories()

    def words(kind: int) -> list[str]:
        counts = Counter(codes[(causes == kind) & (codes >= 0)].tolist())
        return [names[code] for code, _ in counts.most_common()]

    place = Place(faults.layout.sheet, faults.columns["cause"], faults.rows)
    for kind, meaning in ((INTERNAL, "internal"), (THIRD_PARTY, "third party")):
        if own := [word for word in words(kind) if fold(word).replace("-", " ") != meaning]:
            notes.append(f"{place}: counted as {meaning}: {listed(own)}.")
    if unsorted := words(UNKNOWN):
        notes.append(
            f"{place}: not recognised, so counted as internal: {listed(unsorted, _CAUSES_LISTED)}. "
            "Sort them with --third-party-causes and --internal-causes."
        )
    if absent := given.keys() - set(map(fold, column.cells)):
        notes.append(f"{place}: no fault has {listed(sorted(absent))}, which the settings name.")
    return causes


def error_cells(table: Table, field: str) -> Flags:
    return table.layout.column(table.columns[field], table.rows - 1).map(is_error)


def with_merged_cells(layout: Layout, columns: Mapping[str, str], notes: list[str]) -> Layout:
    """A cell merged down several rows belongs to each of them, unless it is an amount or an id."""
    sheet = layout.sheet
    single = {layout.positions[columns[field]] for field in _NOT_SHARED if field in columns}
    cells, changed = list(sheet.columns), set()
    for (top, left), (bottom, _) in sheet.merged:
        if layout.header_rows[-1] < top < min(bottom, sheet.height) and left < len(cells):
            if left in single:
                continue
            if left not in changed:
                cells[left] = Column(cells[left].codes.copy(), cells[left].cells)
                changed.add(left)
            cells[left].codes[top : bottom + 1] = cells[left].codes[top]
    if not changed:
        return layout
    headers = [header for header, index in layout.positions.items() if index in changed]
    notes.append(f"{sheet.name}: merged cells in {listed(headers)} count for each of their rows.")
    return replace(layout, sheet=replace(sheet, columns=cells))


def _shifted(side: Side, notes: list[str]) -> Flags:
    """Lines of a text file whose cells cannot be under their headers, as there are too many."""
    layout, indices, _ = side
    widths = layout.sheet.widths
    if widths is None:
        return np.zeros(len(indices), dtype=bool)
    allowed = widths[layout.header_rows].max()
    beyond = np.zeros(len(indices), dtype=bool)
    for column in layout.sheet.columns[allowed:]:
        beyond |= column.take(indices).map(lambda cell: bool(cell.strip()))
    shifted: Flags = beyond | (widths[indices] > max(allowed, np.median(widths[indices])))
    rows = ", ".join(map(str, indices[shifted][:5] + 1)) + (" and more" * (int(shifted.sum()) > 5))
    problem = f"{layout.sheet.name}: there are more cells than headers in row {rows}"
    if shifted.sum() > max(len(indices) / 5, 1):
        raise CablerelError(
            f"{problem}. A number or a text may hold the separator '{layout.sheet.delimiter}' "
            "without quotes. Save the file again as .xlsx, or give every column a header."
        )
    if shifted.any():
        notes.append(f"{problem}, so no cell there can be trusted. Put quotes round such text.")
    return shifted


def _note_long_sections(km: NDArray[np.float64], place: Place) -> None:
    known = km[km > 0]
    if len(known) and (typical := np.median(known)) > _LONGEST_SECTION_KM:
        place.notes.append(
            f"{place}: a typical asset is {typical:,.0f} km long. If the lengths are in metres, "
            "add --length-unit m."
        )
