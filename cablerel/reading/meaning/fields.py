"""Which column is which field: as the user says, or by its header and what its cells hold."""

from collections.abc import Sequence

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import fold
from cablerel.reading.cells.date_cells import Kind, date_cell
from cablerel.reading.cells.place import column_flag, listed, quoted
from cablerel.reading.layout.finding import Layout
from cablerel.reading.meaning.date_parts import without_band_ends, without_parts
from cablerel.reading.meaning.evidence import bears_out, holds_causes, holds_dates
from cablerel.reading.options import DATE_FIELDS, NO_COLUMN, ReadOptions
from cablerel.reading.words.headers import Rank, follows_the_event, ranks, unit_in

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
        and bears_out(layout, header, field, rank)
    }
    if field in DATE_FIELDS and len(found) > 1:
        return _distinct_dates(layout, found)
    if field == "cause" and not (options.internal_causes or options.third_party_causes):
        # Of a code and its text, only the text can be sorted.
        worded = {h: rank for h, rank in found.items() if holds_causes(layout.sample(h))}
        return worded if worded and min(worded.values()) < Rank.VAGUE else found
    if field == "length_km" and any(map(unit_in, found)):
        # A GIS's own length is in its projection's unit, and yields to one that says its unit.
        return {
            h: r if unit_in(h) or "shape" not in fold(h) else Rank.VAGUE for h, r in found.items()
        }
    if field == "length_km" and not found and candidates(layout, "length_unit", options):
        # SAP holds a length as a quantity, beside its unit.
        return {
            h: Rank.HINTED for h in layout.positions if "count" in ranks(h) and h not in claimed
        }
    return found


def _distinct_dates(layout: Layout, found: dict[str, Rank]) -> dict[str, Rank]:
    """Not a yes or no beside the date, nor its own year. The date then takes the year's rank."""
    dated = sorted((h for h in found if holds_dates(layout.sample(h), True)), key=found.__getitem__)
    if not dated:
        return found
    wordy = [h for h in found if h not in dated and len(set(layout.sample(h))) > 2]
    kept = without_parts(layout, without_band_ends(layout, dated))
    ranked = {h: rank for h, rank in found.items() if h in kept or h in wordy}
    if len(kept) == 1 and found[dated[0]] < Rank.VAGUE:
        ranked[kept[0]] = found[dated[0]]
    return ranked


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
    layout: Layout, fields: Sequence[str], options: ReadOptions, notes: list[str], doubts: list[str]
) -> dict[str, str]:
    """A header for each of `fields` that the table has. The first field is required. One that is
    in doubt gets its first candidate, so that the reading can go on to further doubts."""
    for field in fields:
        check_given(layout, field, options)
    found = {field: candidates(layout, field, options) for field in fields}
    columns: dict[str, str] = {}
    if fields[0] == "installed" and (age := _age(layout, found["installed"], options)):
        columns = {"installed": age, "age": age}
    if "count" in found:
        found["count"] = {h: r for h, r in found["count"].items() if h not in found["length_km"]}
    for rank in Rank:
        for field in fields:
            headers = [h for h, r in found[field].items() if r == rank]
            headers = [h for h in headers if h not in columns.values() or rank == Rank.OWN_NAME]
            if field in columns or not headers or _needs_nodes(field, rank, found):
                continue
            if field == fields[0] and rank == Rank.VAGUE:
                headers += [h for h in _spare_dates(layout, columns, found) if h not in headers]
                headers = without_parts(layout, without_band_ends(layout, headers))
            columns[field] = headers[0]
            if len(headers) > 1:
                doubts.append(_several(layout, field, headers, field == fields[0]))
            elif rank >= Rank.HINTED:
                notes.append(_taken(layout, field, headers[0], field == fields[0]))
    if fields[0] not in columns:
        columns[fields[0]] = _only_date(layout, fields[0], _spare_dates(layout, columns, found))
        notes.append(_taken(layout, fields[0], columns[fields[0]], True))
    return {field: columns[field] for field in (*fields, "age") if field in columns}


def _age(layout: Layout, dates: dict[str, Rank], options: ReadOptions) -> str | None:
    """The column of ages, if the user names it or no column of dates says as much."""
    check_given(layout, "age", options)
    ages = best_of(candidates(layout, "age", options))
    dated = any(rank < Rank.VAGUE and layout.sample(header) for header, rank in dates.items())
    return ages[0] if ages and (not dated or given_header("age", options)) else None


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


def length_flag(header: str, options: ReadOptions) -> str:
    in_km = (unit_in(header) or options.length_unit) == "km"
    return column_flag("length_km" if in_km else "length_m", header)


def _needs_nodes(field: str, rank: Rank, found: dict[str, dict[str, Rank]]) -> bool:
    """Vague headers such as "from" or "type" count only where the table describes a network."""
    if rank < Rank.VAGUE or field not in ("from_node", "to_node", "insulation"):
        return False
    several = field == "insulation" and len(found[field]) > 1
    return several or not (found["from_node"] and found["to_node"])


def _spare_dates(
    layout: Layout, columns: dict[str, str], found: dict[str, dict[str, Rank]]
) -> list[str]:
    named = {h for headers in found.values() for h, rank in headers.items() if rank < Rank.VAGUE}
    return [
        header
        for header in layout.positions
        if header not in {*columns.values(), *named}
        and not follows_the_event(header)
        and not ranks(header).keys() & {"asset_id", "failed_asset"}
        and holds_dates(layout.sample(header), False)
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
    if len(spare := without_parts(layout, spare)) == 1 and field == "failed":
        return spare[0]
    raise CablerelError(
        f"{name}: no header is known as '{field}', {_MEANINGS[field]}. "
        + (f"Columns of dates: {listed(spare)}. " if spare else "")
        + ("" if spare else f"Its columns are {listed(layout.positions, 60)}. ")
        + f"Add {column_flag(field, spare[0] if spare else 'HEADER')}"
        + (", if that is the one." if spare else ".")
    )


def _several(layout: Layout, field: str, headers: list[str], required: bool) -> str:
    flags = [
        length_flag(header, ReadOptions()) if field == "length_km" else column_flag(field, header)
        for header in headers
    ]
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
