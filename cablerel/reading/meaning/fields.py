"""Which column is which field: as the user says, or by its header and what its cells hold."""

from collections.abc import Callable, Sequence
from typing import Any

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import fold, plain
from cablerel.reading.cells.date_cells import Kind, date_cell
from cablerel.reading.cells.numbers import readings_of, split_unit
from cablerel.reading.cells.place import column_flag, listed, quoted
from cablerel.reading.formats.sheet import NOT_CALCULATED
from cablerel.reading.layout.finding import Layout
from cablerel.reading.options import DATE_FIELDS, NO_COLUMN, ReadOptions
from cablerel.reading.words.headers import NOT_THE_EVENT, Rank, ranks, unit_in
from cablerel.reading.words.vocabulary import UNKNOWN, cause_of, component_of

_MEANINGS = {
    "installed": "the date or year of installation",
    "removed": "the date of removal",
    "length_km": "the length",
    "failed": "the date of the fault",
    "failed_installed": "the failed part's date of installation",
    "failed_count": "the number of faults",
}


def given_header(field: str, options: ReadOptions) -> str | None:
    """The header that the user gave for `field`, which may be NO_COLUMN."""
    names = ("length_km", "length_m") if field == "length_km" else (field,)
    given = [options.columns[name] for name in names if name in options.columns]
    return min(given, key=lambda header: fold(header) == NO_COLUMN, default=None)


def candidates(layout: Layout, field: str, options: ReadOptions) -> dict[str, Rank]:
    """The columns that may be `field`, in the sheet's order."""
    if (given := given_header(field, options)) is not None:
        own = layout.find(given)
        return {own: Rank.OWN_NAME} if own else {}
    claimed = {layout.find(header) for header in options.columns.values()}
    found = {
        header: rank
        for header in layout.positions
        if (rank := ranks(header).get(field)) is not None
        and header not in claimed
        and _bears_out(layout, header, field, rank)
    }
    if field in DATE_FIELDS and len(found) > 1:  # "failed" may be a yes or no beside the date
        dated = [h for h in found if _holds_dates(layout.sample(h), serials=True)]
        flags = [h for h in found if h not in dated and 0 < len(set(layout.sample(h))) <= 2]
        return {h: rank for h, rank in found.items() if h not in flags} if dated else found
    return found


def best_of(found: dict[str, Rank]) -> list[str]:
    return [header for header, rank in found.items() if rank == min(found.values())]


def check_given(layout: Layout, field: str, options: ReadOptions) -> None:
    given = given_header(field, options)
    if given is not None and fold(given) != NO_COLUMN and layout.find(given) is None:
        name = "length_m" if options.columns.get("length_m") == given else field
        raise CablerelError(
            f"{layout.sheet.name} has no column {quoted(given)}, which {column_flag(name, given)} "
            f"names. Use one of {listed(layout.positions, 60)}."
        )


def choose_columns(
    layout: Layout, fields: Sequence[str], options: ReadOptions, notes: list[str]
) -> dict[str, str]:
    """A header for each of `fields` that the table has. The first field is required."""
    for field in fields:
        check_given(layout, field, options)
    found = {field: candidates(layout, field, options) for field in fields}
    columns: dict[str, str] = {}
    doubts = []
    for rank in Rank:
        for field in fields:
            headers = [h for h, r in found[field].items() if r == rank]
            headers = [h for h in headers if h not in columns.values() or rank == Rank.OWN_NAME]
            if field in columns or not headers or _needs_nodes(field, rank, found):
                continue
            if field == fields[0] and rank == Rank.VAGUE:
                headers += [h for h in _spare_dates(layout, columns, found) if h not in headers]
            columns[field] = headers[0]
            if len(headers) > 1:
                doubts.append(_several(layout, field, headers, field == fields[0]))
            elif rank >= Rank.HINTED:
                notes.append(_taken(layout, field, headers[0], field == fields[0]))
    if fields[0] not in columns:
        columns[fields[0]] = _only_date(layout, fields[0], _spare_dates(layout, columns, found))
        notes.append(_taken(layout, fields[0], columns[fields[0]], True))
    if doubts:
        raise CablerelError("\n".join(doubts))
    return {field: columns[field] for field in fields if field in columns}


def length_unit(layout: Layout, header: str, options: ReadOptions, notes: list[str]) -> str | None:
    """The unit of the length column: as the user says, or else as its header does."""
    named = [name for name in ("length_km", "length_m") if options.columns.get(name)]
    by_field = next((n[7:] for n in named if layout.find(options.columns[n]) == header), None)
    given, own = options.length_unit or by_field, unit_in(header)
    if given and own and given != own:
        notes.append(
            f"{layout.sheet.name}, column {quoted(header)}: lengths are read in {given} as the "
            f"settings say, though the header says {own}."
        )
    return given or own


def refuse_unnamed_length(layout: Layout, columns: dict[str, str], options: ReadOptions) -> None:
    """Assets with no length are joints, so a length under an unusual header must not be missed."""
    if columns.keys() & {"length_km", "count", "component"} or given_header("length_km", options):
        return
    spare = []
    for header in layout.positions.keys() - columns.values():
        cells = layout.sample(header)
        varied = len(set(cells)) > min(10, len(cells) / 2)
        if varied and _mostly(cells, _is_amount) and "asset_id" not in ranks(header):
            spare.append(header)
    if spare:
        spare.sort(key=list(layout.positions).index)
        raise CablerelError(
            f"{layout.sheet.name}: no header is known as a length. Columns of numbers: "
            f"{listed(spare)}. Add {column_flag('length_m', spare[0])} or the like (length_km "
            f"for km), or {column_flag('length_km', NO_COLUMN)} if the rows are joints."
        )


def _bears_out(layout: Layout, header: str, field: str, rank: Rank) -> bool:
    if rank == Rank.OWN_NAME or (rank == Rank.USUAL and field != "failed_count"):
        return True
    if rank == Rank.HINTED and NOT_CALCULATED in layout.sample(header):
        return True  # so that the user is told, and the column is not passed over
    if field in DATE_FIELDS:
        return _holds_dates(layout.sample(header), serials=True)
    if field in ("length_km", "count", "failed_count"):
        return _mostly(layout.sample(header), _is_amount) and (
            field != "count" or rank < Rank.VAGUE
        )
    if field in ("component", "failed_component"):
        cells = layout.sample(header)
        kinds = [component_of(cell) for cell in cells]
        return bool(cells) and kinds.count(UNKNOWN) <= 0.2 * len(cells)
    if field == "cause" and rank == Rank.VAGUE:
        return _mostly(layout.sample(header), lambda cell: cause_of(cell) != UNKNOWN)
    return True


def _needs_nodes(field: str, rank: Rank, found: dict[str, dict[str, Rank]]) -> bool:
    """Vague headers such as "from" or "type" count only where the table describes a network."""
    if rank < Rank.VAGUE or field not in ("from_node", "to_node", "insulation"):
        return False
    several = field == "insulation" and len(found[field]) > 1
    return several or not (found["from_node"] and found["to_node"])


def _mostly(cells: list[Any], test: Callable[[Any], bool]) -> bool:
    return sum(map(test, cells)) > len(cells) / 2


def _is_amount(cell: Any) -> bool:
    return bool(readings_of(split_unit(cell)[0]))


def _holds_dates(cells: list[Any], serials: bool) -> bool:
    kinds = [kind for cell in cells if (kind := date_cell(cell).kind) > Kind.PLACEHOLDER]
    refused = (Kind.UNREADABLE,) if serials else (Kind.UNREADABLE, Kind.SERIAL, Kind.DECIMAL_YEAR)
    return _mostly(kinds, lambda kind: kind not in refused)


def _spare_dates(
    layout: Layout, columns: dict[str, str], found: dict[str, dict[str, Rank]]
) -> list[str]:
    named = {h for headers in found.values() for h, rank in headers.items() if rank < Rank.VAGUE}
    return [
        header
        for header in layout.positions
        if header not in {*columns.values(), *named}
        and not NOT_THE_EVENT.search(plain(header))
        and not ranks(header).keys() & {"asset_id", "failed_asset"}
        and _holds_dates(layout.sample(header), serials=False)
    ]


def _only_date(layout: Layout, field: str, spare: list[str]) -> str:
    """A list of faults with one date can mean nothing else by it; a list of assets can."""
    name = layout.sheet.name
    if any(date_cell(header).kind >= Kind.TYPED for header in list(layout.positions)[:8]) and (
        not any(ranks(header).keys() - {"x", "y"} for header in layout.positions)
    ):
        raise CablerelError(
            f"{name} has no header: row {layout.header_rows[0] + 1} already holds data. Add a "
            f"row above it that names the columns, with '{field}' over {_MEANINGS[field]}."
        )
    if len(spare) == 1 and field == "failed":
        return spare[0]
    raise CablerelError(
        f"{name}: no header is known as '{field}', {_MEANINGS[field]}. "
        + (f"Columns of dates: {listed(spare)}. " if spare else "")
        + ("" if spare else f"Its columns are {listed(layout.positions, 60)}. ")
        + f"Add {column_flag(field, spare[0] if spare else 'HEADER')}"
        + (", if that is the one." if spare else ".")
    )


def _several(layout: Layout, field: str, headers: list[str], required: bool) -> str:
    units = {header: "length_km" if unit_in(header) == "km" else "length_m" for header in headers}
    flags = [column_flag(units[h] if field == "length_km" else field, h) for h in headers]
    flags += [] if required else [column_flag(field, NO_COLUMN)]
    return (
        f"{layout.sheet.name}: {len(headers)} columns may be {_MEANINGS.get(field, repr(field))}. "
        f"Add one of: {', '.join(flags)}."
    )


def _taken(layout: Layout, field: str, header: str, required: bool) -> str:
    other = column_flag(field, "HEADER") + ("" if required else f" or {field}={NO_COLUMN}")
    return (
        f"{layout.sheet.name}: column {quoted(header)} is taken as "
        f"{_MEANINGS.get(field, repr(field))}; {other} says otherwise."
    )
