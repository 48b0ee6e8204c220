"""Which sheets hold the assets, and which the faults."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import fold
from cablerel.reading.cells.place import listed, quoted
from cablerel.reading.formats.sheet import Sheet
from cablerel.reading.forms.stacking import one_repeats_another
from cablerel.reading.layout.finding import Layout, find_layout
from cablerel.reading.meaning.fields import best_of, candidates
from cablerel.reading.options import NO_COLUMN, ReadOptions
from cablerel.reading.words.headers import Rank
from cablerel.reading.words.lexicon import in_header, spelt
from cablerel.reading.words.vocabulary import JOINT, component_of, is_other_equipment

ASSETS, FAULTS = "asset", "fault"

PROBLEMS_SHEET = "Problems found"  # in a marked copy

_OWN_SHEETS = ("settings", fold(PROBLEMS_SHEET))


def find_tables(
    files: Sequence[Sequence[Sheet]], options: ReadOptions, notes: list[str]
) -> tuple[list[Layout], list[Layout]]:
    """The tables of assets, if they have their own, and the tables that hold the faults."""
    unread = [sheet for sheets in files for sheet in sheets if sheet.refusal]
    try:
        assets, faults = _Roles([_layouts(sheets, options) for sheets in files], options).of(notes)
    except CablerelError:
        if not unread:
            raise
        assets, faults = [], []
    # A sheet that could not be read may be the one that is missing, or a part of the register.
    roles = {ASSETS: options.asset_sheet, FAULTS: options.fault_sheet}
    for sheet in unread:
        assert sheet.refusal
        role = _title_role(sheet)
        needed = not faults or (
            not roles[role] if role else not assets and sheet.refusal.may_hold_a_table
        )
        if needed:
            raise CablerelError(sheet.refusal.message)
        notes.append(f"The sheet {quoted(sheet.title)} was not read. {sheet.refusal.message}")
    return assets, faults


class _Roles:
    def __init__(self, files: list[list[Layout]], options: ReadOptions) -> None:
        self.files, self.options = files, options
        self.roles = {layout: self._role(layout) for file in files for layout in file}

    def of(self, notes: list[str]) -> tuple[list[Layout], list[Layout]]:
        files = self.files
        held = [{self.roles[layout] for layout in file} - {None} for file in files]
        if len(files) == 1:
            assets, faults = self._in_one_file(files[0])
        elif len(files) == 2 and not _alike(files[0][0], files[1][0]):
            if held == [{FAULTS}, {ASSETS}]:
                files = files[::-1]
                notes.append(
                    "The faults were given before the assets, and are read in their place."
                )
            assets = self._pick(files[0], ASSETS) or _sole(files[0], ASSETS)
            faults = self._pick(files[1], FAULTS) or _sole(files[1], FAULTS)
            if held[0] == {FAULTS} and not self._could_be_assets(assets[0]):
                assets, faults = [], self._pick(files[0], FAULTS) + faults
        else:
            assets, faults = self._in_many_files()
        read = {*assets, *faults}
        if unread := [layout.sheet.title for layout in self.roles if layout not in read]:
            notes.append(f"Sheets that were not read: {listed(unread)}.")
        return assets, faults

    def _in_many_files(self) -> tuple[list[Layout], list[Layout]]:
        """Every file that was given is read."""
        assets: list[Layout] = []
        faults: list[Layout] = []
        for file in self.files:
            own = self._in_one_file(file) if len(file) > 1 else ([], file)
            if not own[0] and self.roles[own[1][0]] == ASSETS:
                own = (own[1], [])
            assets, faults = assets + own[0], faults + own[1]
        return (assets, faults) if faults else ([], assets)

    def _in_one_file(self, layouts: list[Layout]) -> tuple[list[Layout], list[Layout]]:
        options, named = self.options, self._named(layouts, FAULTS)
        if fold(options.asset_sheet) == NO_COLUMN:
            return [], named or self._pick(layouts, FAULTS) or _sole(layouts, FAULTS)
        assets = self._pick([x for x in layouts if x not in named or options.asset_sheet], ASSETS)
        rest = [layout for layout in layouts if layout not in assets]
        if named and named == assets:
            return [], named
        faults = [layout for layout in named if layout not in assets] or self._pick(rest, FAULTS)
        if not faults and assets and (not rest or candidates(assets[0], "failed", options)):
            return [], assets
        faults = faults or _sole(rest, FAULTS)
        sized = [
            x.sheet.title for x in rest if x not in faults and candidates(x, "length_km", options)
        ]
        if sized and not assets:
            raise CablerelError(
                f"No sheet is clearly the assets, but {listed(sized)} has lengths. Add "
                f'--asset-sheet "{sized[0]}", or --asset-sheet {NO_COLUMN} for the faults alone.'
            )
        return assets, faults

    def _role(self, layout: Layout) -> str | None:
        failed, installed = self._rank(layout, "failed"), self._rank(layout, "installed", "age")
        sized = self._rank(layout, "length_km", "count") < Rank.VAGUE
        title = _title_role(layout.sheet)
        if failed < Rank.VAGUE:
            # Assets may carry the date of their last fault, and one table of joints has both dates.
            return ASSETS if title == ASSETS and installed < Rank.VAGUE else FAULTS
        if failed == Rank.VAGUE:  # a bare "date" or "year", which either table may have
            is_assets = sized or (title == ASSETS and installed < Rank.VAGUE)
            return ASSETS if is_assets and title != FAULTS else FAULTS
        return ASSETS if installed < Rank.VAGUE or (sized and title == ASSETS) else None

    def _rank(self, layout: Layout, *fields: str) -> int:
        found = (candidates(layout, field, self.options).values() for field in fields)
        return min((rank for each in found for rank in each), default=len(Rank))

    def _is_clear(self, layout: Layout, role: str) -> bool:
        fields = ("failed",) if role == FAULTS else ("installed", "age")
        return self._rank(layout, *fields) < Rank.VAGUE

    def _could_be_assets(self, layout: Layout) -> bool:
        sized = self._rank(layout, "length_km", "count") < len(Rank)
        return sized or self._is_clear(layout, ASSETS) or not self._is_clear(layout, FAULTS)

    def _named(self, layouts: Sequence[Layout], role: str) -> list[Layout]:
        """No sheet's name can hold a / or a *, so these part several and stand for any letters."""
        given = self.options.asset_sheet if role == ASSETS else self.options.fault_sheet
        if not given or (len(layouts) == 1 and layouts[0].sheet.delimiter):
            return []
        named: list[Layout] = []
        for title in given.split("/"):
            pattern = fold(title).replace("[", "[[]")
            fits = [x for x in layouts if fnmatchcase(fold(x.sheet.title), pattern)]
            fits = [x for x in fits if "*" not in title or self.roles[x] == role]
            if not fits:
                raise CablerelError(
                    f"--{role}-sheet: there is no sheet {quoted(title)} with a table on it. "
                    f"Use one of {listed(layout.sheet.title for layout in layouts)}."
                )
            named += fits
        return list(dict.fromkeys(named))

    def _pick(self, layouts: Sequence[Layout], role: str) -> list[Layout]:
        if named := self._named(layouts, role):
            return named
        found = [layout for layout in layouts if self.roles[layout] == role]
        for is_likelier in (
            lambda layout: len(layout.body),
            lambda layout: not layout.sheet.hidden,
            lambda layout: not is_other_equipment(layout.sheet.title),
        ):
            found = list(filter(is_likelier, found)) or found
        titled = [layout for layout in layouts if fold(layout.sheet.title) in (role, f"{role}s")]
        # A summary by year looks like a table too, but it has vaguer headers than the list itself.
        clear = [layout for layout in found if self._is_clear(layout, role)]
        best = titled or clear or found
        if not best:
            return []
        parts = [x for x in found if x in best or self._goes_with(x, best[0], role)]
        parts = list(dict.fromkeys([*titled, *parts]))
        are_parts = len(parts) > 1 and all(self._goes_with(x, parts[0], role) for x in parts)
        return parts if are_parts and not self._overlap(parts, role) else _sole(best, role)

    def _goes_with(self, layout: Layout, first: Layout, role: str) -> bool:
        """Whether two tables are parts of one, and neither is a summary of the other."""
        if _alike(layout, first):
            return True
        totals = len({bool(candidates(x, "failed_count", self.options)) for x in (layout, first)})
        keyed = {bool(candidates(x, "asset_id", self.options)) for x in (layout, first)}
        clear = self._is_clear(layout, role) and self._is_clear(first, role)
        return clear and totals == 1 and (len(keyed) == 1 or self._are_joints(layout, first) == 1)

    def _are_joints(self, *layouts: Layout) -> int:
        return sum(component_of(x.sheet.title) == JOINT for x in layouts)

    def _overlap(self, parts: list[Layout], role: str) -> bool:
        if role == FAULTS:  # with incident numbers, what is there twice counts once
            numbered = all(candidates(x, "incident_id", self.options) for x in parts)
            return not numbered and one_repeats_another(parts, {})
        keys = {x: h for x in parts for h in best_of(candidates(x, "asset_id", self.options))[:1]}
        kinds = ([x for x in parts if self._are_joints(x) == kind] for kind in (0, 1))
        return any(one_repeats_another(kind, keys) for kind in kinds)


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


def _alike(one: Layout, other: Layout) -> bool:
    return set(map(fold, one.positions)) == set(map(fold, other.positions))


def _title_role(sheet: Sheet) -> str | None:
    title = spelt(sheet.title).replace(" ", "")
    return next(
        (r for r in (FAULTS, ASSETS) if re.search(in_header("sheets", f"{r}s"), title)), None
    )


def _sole(layouts: Sequence[Layout], role: str) -> list[Layout]:
    if len(layouts) == 1:
        return [layouts[0]]
    titles = [layout.sheet.title for layout in layouts]
    offers = ", ".join(f'--{role}-sheet "{title}"' for title in titles[:8])
    raise CablerelError(
        f"It is not clear which sheet holds the {role}s: {listed(titles)}. Add one of: {offers}; "
        f'or --{role}-sheet "{"/".join(titles)}" if they all do.'
    )
