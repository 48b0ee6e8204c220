"""Which sheet holds the assets, and which the faults."""

import re
from collections.abc import Sequence

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import fold, plain
from cablerel.reading.cells.place import listed, quoted
from cablerel.reading.formats.sheet import Sheet
from cablerel.reading.layout.finding import Layout, find_layout
from cablerel.reading.meaning.fields import candidates
from cablerel.reading.options import NO_COLUMN, ReadOptions
from cablerel.reading.words.headers import Rank

ASSETS, FAULTS = "asset", "fault"

PROBLEMS_SHEET = "Problems found"  # in a marked copy

_OWN_SHEETS = ("settings", fold(PROBLEMS_SHEET))
_TITLES = {
    FAULTS: re.compile(
        "fault|failure|break|incident|outage|storung|ausfall|fehler|schaden|defaut|panne|"
        "poruch|故障"
    ),
    ASSETS: re.compile(
        "asset|cable|section|joint|kabel|bestand|anlage|betriebsmittel|muffe|actif|troncon|"
        "ouvrage|patrimoine|majetek|useky|资产|台账|电缆"
    ),
}


def find_tables(
    files: Sequence[Sequence[Sheet]], options: ReadOptions, notes: list[str]
) -> tuple[Layout | None, Layout]:
    """The assets, if they have a table of their own, and the table that holds the faults."""
    layouts = [_layouts(sheets, options) for sheets in files]
    roles = {layout: _role(layout, options) for file in layouts for layout in file}
    assets: Layout | None
    if len(files) == 2:
        first, second = ({roles[layout] for layout in file} - {None} for file in layouts)
        if (first, second) == ({FAULTS}, {ASSETS}):
            layouts.reverse()
            notes.append("The faults were given before the assets, and are read in their place.")
        assets = _pick(layouts[0], ASSETS, roles, options) or _sole(layouts[0], ASSETS)
        faults = _pick(layouts[1], FAULTS, roles, options) or _sole(layouts[1], FAULTS)
    else:
        assets, faults = _in_one_file(layouts[0], roles, options)
    if unread := [each.sheet.title for each in roles if each not in (assets, faults)]:
        notes.append(f"Sheets that were not read: {listed(unread)}.")
    return assets, faults


def _in_one_file(
    layouts: list[Layout], roles: dict[Layout, str | None], options: ReadOptions
) -> tuple[Layout | None, Layout]:
    named = _named(layouts, FAULTS, options)
    if fold(options.asset_sheet) == NO_COLUMN:
        return None, named or _pick(layouts, FAULTS, roles, options) or _sole(layouts, FAULTS)
    others = [layout for layout in layouts if layout is not named or options.asset_sheet]
    assets = _pick(others, ASSETS, roles, options)
    rest = [layout for layout in layouts if layout is not assets]
    if named and named is assets:
        return None, named
    faults = named or _pick(rest, FAULTS, roles, options)
    if not faults and assets and (not rest or candidates(assets, "failed", options)):
        return None, assets
    faults = faults or _sole(rest, FAULTS)
    sized = [x.sheet.title for x in rest if x is not faults and candidates(x, "length_km", options)]
    if sized and not assets:
        raise CablerelError(
            f"No sheet is clearly the assets, but {listed(sized)} has lengths. Add "
            f'--asset-sheet "{sized[0]}", or --asset-sheet {NO_COLUMN} to read the faults alone.'
        )
    return assets, faults


def _layouts(sheets: Sequence[Sheet], options: ReadOptions) -> list[Layout]:
    asked = (fold(options.asset_sheet), fold(options.fault_sheet))
    layouts = [
        layout
        for sheet in sheets
        if len(sheets) == 1 or fold(sheet.title) not in _OWN_SHEETS or fold(sheet.title) in asked
        if (layout := find_layout(sheet, options.columns.values()))
    ]
    if not layouts:
        name = sheets[0].path.name if sheets and sheets[0].path else "The workbook"
        raise CablerelError(f"{name} is empty. Give a table with a header and rows under it.")
    return layouts


def _role(layout: Layout, options: ReadOptions) -> str | None:
    failed, installed = _rank(layout, "failed", options), _rank(layout, "installed", options)
    sized = any(_rank(layout, field, options) < Rank.VAGUE for field in ("length_km", "count"))
    title = _title_role(layout)
    if failed < Rank.VAGUE:
        # Assets may carry the date of their last fault, and one table of joints has both dates.
        return ASSETS if title == ASSETS and installed < Rank.VAGUE else FAULTS
    if failed == Rank.VAGUE:  # a bare "date" or "year", which either table may have
        is_assets = sized or (title == ASSETS and installed < Rank.VAGUE)
        return ASSETS if is_assets and title != FAULTS else FAULTS
    return ASSETS if installed < Rank.VAGUE or (sized and title == ASSETS) else None


def _rank(layout: Layout, field: str, options: ReadOptions) -> int:
    return min(candidates(layout, field, options).values(), default=len(Rank))


def _title_role(layout: Layout) -> str | None:
    title = plain(layout.sheet.title)
    return next((role for role, words in _TITLES.items() if words.search(title)), None)


def _named(layouts: Sequence[Layout], role: str, options: ReadOptions) -> Layout | None:
    title = options.asset_sheet if role == ASSETS else options.fault_sheet
    if not title or (len(layouts) == 1 and layouts[0].sheet.delimiter):
        return None
    for layout in layouts:
        if fold(layout.sheet.title) == fold(title):
            return layout
    raise CablerelError(
        f"--{role}-sheet: there is no sheet {quoted(title)} with a table on it. "
        f"Use one of {listed(layout.sheet.title for layout in layouts)}."
    )


def _pick(
    layouts: Sequence[Layout], role: str, roles: dict[Layout, str | None], options: ReadOptions
) -> Layout | None:
    if named := _named(layouts, role, options):
        return named
    found = [layout for layout in layouts if roles[layout] == role]
    found = [layout for layout in found if len(layout.body)] or found
    found = [layout for layout in found if not layout.sheet.hidden] or found
    titled = [layout for layout in layouts if fold(layout.sheet.title) in (role, f"{role}s")]
    # A summary by year looks like a table too, but it has vaguer headers than the list itself.
    field = "installed" if role == ASSETS else "failed"
    clear = [layout for layout in found if _rank(layout, field, options) < Rank.VAGUE]
    found = titled or clear or found
    return _sole(found, role) if found else None


def _sole(layouts: Sequence[Layout], role: str) -> Layout:
    if len(layouts) == 1:
        return layouts[0]
    titles = [layout.sheet.title for layout in layouts]
    raise CablerelError(
        f"It is not clear which sheet holds the {role}s: {listed(titles)}. Add "
        f'--{role}-sheet "{titles[0]}" or the like. If several do, copy their rows onto one sheet.'
    )
