"""One reading of a register: tables made from layouts, and the doubts that are met on the way."""

from collections.abc import Sequence
from dataclasses import replace

from cablerel.basics.errors import CablerelError, gathered
from cablerel.basics.spelling import is_missing
from cablerel.reading.forms.stacking import stack
from cablerel.reading.layout.finding import Layout
from cablerel.reading.layout.side import Side, side_of
from cablerel.reading.meaning.counts import fault_count, may_count_assets
from cablerel.reading.meaning.date_parts import with_parts
from cablerel.reading.meaning.extras import OF_ASSETS, OF_FAULTS, choose_extras
from cablerel.reading.meaning.fields import best_of, candidates, choose_columns, length_unit
from cablerel.reading.meaning.links import own_id
from cablerel.reading.meaning.values import read_table
from cablerel.reading.options import DATE_FIELDS, ReadOptions
from cablerel.reading.table import Table
from cablerel.reading.words.headers import Rank
from cablerel.reading.words.vocabulary import JOINT, UNKNOWN, component_of

# The first of each is the field that the table must have.
ASSETS = tuple("installed removed length_km component count from_node to_node insulation".split())
FAULTS = ("failed", "failed_installed", "failed_component", "cause")


class Reading:
    """A doubt does not end it, so that one message can list all that the user has to settle."""

    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.notes: list[str] = []
        self.cautions: list[str] = []
        self.doubts: list[str] = []

    def side(self, layouts: Sequence[Layout], fields: Sequence[str], across: bool = False) -> Side:
        """Tables that lie `across` one sheet have only the rows that hold their date."""
        sides = [self._part(layout, fields, self._options(layout, layouts)) for layout in layouts]
        if across:
            sides = [_dated_rows(side, side is sides[0]) for side in sides]
        if not any(len(side.indices) for side in sides):
            raise CablerelError(
                f"{layouts[0].sheet.name} has no rows of data under its header, in row "
                f"{layouts[0].header_rows[-1] + 1}. Give a table that has some."
            )
        if len(sides) == 1:
            return sides[0]
        key = "asset_id" if fields[0] == "installed" else "failed_asset"
        keys = [self._key(side, key) for side in sides]
        for side, header in zip(sides, keys, strict=True):
            side.columns.update({key: header} if header else {})
        whole = stack(sides, self._implied(sides, fields))
        whole.columns.pop(key, None)  # lined up now, and chosen like any other table's
        if not across:
            sizes = (f"{side.layout.sheet.name} ({len(side.indices):,} rows)" for side in sides)
            self.notes.append(f"Read as one table: {'; '.join(sizes)}.")
        return whole

    def table(self, side: Side) -> Table:
        self.notes += side.layout.sheet.notes
        return read_table(side, self.options, self.notes, self.doubts)

    def settle(self) -> None:
        if self.doubts:
            lines = (line for doubt in self.doubts for line in doubt.split("\n"))
            raise CablerelError("\n".join(dict.fromkeys(lines)))

    def _options(self, layout: Layout, layouts: Sequence[Layout]) -> ReadOptions:
        """A column that the user names need be in only one of several tables."""
        columns = {
            field: header
            for field, header in self.options.columns.items()
            if layout.find(header) or not any(other.find(header) for other in layouts)
        }
        return replace(self.options, columns=columns) if len(layouts) > 1 else self.options

    def _part(self, layout: Layout, fields: Sequence[str], options: ReadOptions) -> Side:
        of_assets = fields[0] == "installed"
        if of_assets and not may_count_assets(layout, options):
            fields = [field for field in fields if field != "count"]
        columns = choose_columns(layout, fields, options, self.notes, self.doubts)
        extras = OF_ASSETS + OF_FAULTS[2:] * ("failed" in fields) if of_assets else OF_FAULTS
        columns |= choose_extras(layout, extras, columns, options, self.notes)
        for field in DATE_FIELDS:
            if field in columns and field not in options.columns:
                layout = with_parts(layout, field, columns[field], self.notes)
        ids = best_of(candidates(layout, "asset_id", options)) if of_assets else []
        side = side_of(layout, columns, next(iter(ids), None), self.notes)
        if not of_assets and len(side.indices):
            with gathered(self.doubts):
                if count := fault_count(side, options, self.cautions):
                    # With a count, a row of totals can be told by its sum.
                    side = side_of(layout, columns | {"failed_count": count}, None, self.notes)
        return side

    def _key(self, side: Side, field: str) -> str | None:
        options = (
            self.options if side.layout.find(self.options.columns.get(field, "")) else ReadOptions()
        )
        if field == "asset_id":
            return own_id(side, options)
        found = candidates(side.layout, field, options)
        best = best_of(found)
        return best[0] if len(best) == 1 and found[best[0]] <= Rank.USUAL else None

    def _implied(self, sides: Sequence[Side], fields: Sequence[str]) -> list[dict[str, str]]:
        """What sets the tables apart, and would be lost in one: component, unit and count."""
        of_assets, held = fields[0] == "installed", {f for side in sides for f in side.columns}
        by_field: dict[str, list[str]] = {
            count: ["1"] * len(sides) for count in ("count", "failed_count") if count in held
        }
        parts = [_component(side, of_assets, "length_km" in held) for side in sides]
        if len(set(parts)) > 1:
            by_field["component" if of_assets else "failed_component"] = parts
        sized = [side for side in sides if "length_km" in side.columns]
        units = {
            id(side): length_unit(side.layout, side.columns["length_km"], self.options, []) or ""
            for side in sized
        }
        if len(set(units.values())) > 1:
            by_field["length_unit"] = [units.get(id(side), "") for side in sides]
        return [{field: cells[at] for field, cells in by_field.items()} for at in range(len(sides))]


def _component(side: Side, of_assets: bool, some_have_lengths: bool) -> str:
    titled = component_of(side.layout.sheet.title)
    if of_assets:
        is_joint = titled == JOINT or (some_have_lengths and "length_km" not in side.columns)
        return "joint" if is_joint else "cable"
    return "" if titled == UNKNOWN else "joint" if titled == JOINT else "cable"


def _dated_rows(side: Side, is_first: bool) -> Side:
    dated = ~side.cells(side.columns["failed"]).map(is_missing)
    return side._replace(
        indices=side.indices[dated],
        shifted=side.shifted[dated],
        skipped=side.skipped if is_first else (),
    )
