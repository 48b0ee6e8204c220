"""The assets' columns that the model may use, as levels and as numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cablerel.analysis.model.column_kinds import Kind, kind_of
from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.parsing import parse_number
from cablerel.basics.spelling import fold
from cablerel.reading import Table
from cablerel.register.history import AssetHistory

NO_DRIVERS = "none"
MOST_LEVELS = 60
_MOST_COLUMNS = 16
_PEEK = 400
_CLIPPED = 0.005  # of the assets at each end, so that a mistyped number cannot run away


@dataclass(frozen=True)
class Column:
    """By asset: a `level` (-1 if none), or a `number` (0 if none), or both. A number is measured
    from its mean, as a logarithm where all are above 0."""

    header: str
    kind: Kind
    names: Sequence[str] = ()
    level: Ints | None = None
    number: Floats | None = None
    logarithm: bool = False
    named: bool = False  # by the user

    @property
    def label(self) -> str:
        return "length" if self.kind is Kind.LENGTH else self.header

    def __getitem__(self, assets: Ints) -> "Column":
        level = None if self.level is None else self.level[assets]
        return replace(
            self, level=level, number=None if self.number is None else self.number[assets]
        )


def model_columns(
    table: Table, history: AssetHistory, by: Sequence[str], drivers: Sequence[str]
) -> list[Column]:
    """Those that were named, those that are harmless, and the length."""
    asked = [header for header in drivers if fold(header) != NO_DRIVERS]
    named = {table.find(header) or header for header in asked}
    for header in named:
        table.shown(header, [])  # names the table's columns, if there is no such one
    fields = {header for field, header in table.columns.items() if field != "insulation"}
    taken = fields | {table.find(header) for header in by}
    some = np.unique(np.linspace(0, len(table) - 1, _PEEK).astype(np.int64))
    columns: list[Column] = []
    for header in table.headers:
        if header in taken and header not in named:
            continue
        cells = table.shown(header, some)
        kind = kind_of(header, cells)
        # With no drivers wanted, a material may still give the families.
        wanted = len(asked) == len(drivers) or (kind is Kind.MATERIAL and not by)
        if header in named or (wanted and kind is not Kind.OTHER and len(columns) < _MOST_COLUMNS):
            column = _read(table, history, header, kind, cells)
            if column is None and header in named:
                raise CablerelError(
                    f"driver: {table.name}, column {header} holds neither numbers nor 2 to "
                    f"{MOST_LEVELS} different values. Name another column."
                )
            columns += [replace(column, named=header in named)] if column else []
    if not history.is_joint.all() and len(asked) == len(drivers):
        cable = ~history.is_joint[history.assets.stratum]
        lengths = _numbers(history.assets.size, cable, history.assets.size)
        header = table.columns["length_km"]
        columns += [Column(header, Kind.LENGTH, (), None, *lengths)] if lengths else []
    return columns


def _read(
    table: Table, history: AssetHistory, header: str, kind: Kind, cells: list[str]
) -> Column | None:
    assets = history.assets
    main = history.is_main[assets.stratum] & (assets.row >= 0)
    distinct = set(cells) - {""}
    numeric = sum(parse_number(cell) is not None for cell in distinct) > 0.7 * len(distinct)
    column = Column(header, kind)
    if len(distinct) <= MOST_LEVELS:
        codes, names = table.categories(header)
        level = np.where(main, codes[assets.row], -1)
        if np.count_nonzero(np.bincount(level + 1)[1:]) > 1 and len(names) <= MOST_LEVELS:
            column = replace(column, level=level, names=names)
    # The numbers of areas and makers are only names.
    if numeric and kind in (Kind.SIZE, Kind.VOLTAGE, Kind.LOAD, Kind.GROUND, Kind.OTHER):
        try:
            numbers = _numbers(table.numbers(header)[assets.row], main, assets.size)
        except CablerelError:  # a decimal mark in doubt is no reason to stop the run
            numbers = None
        if numbers and (column.level is None or len(column.names) > 2):
            column = replace(column, number=numbers[0], logarithm=numbers[1])
    return None if column.level is None and column.number is None else column


def _numbers(values: Floats, members: Flags, size: Floats) -> tuple[Floats, bool] | None:
    known = members & np.isfinite(values)
    if not known.any():
        return None
    low, high = np.quantile(values[known], [_CLIPPED, 1 - _CLIPPED])
    if not low < high < 1e100:
        return None
    clipped = values[known].clip(low, high)
    scaled = np.log(clipped) if low > 0 else clipped
    numbers = np.zeros(len(values))
    numbers[known] = scaled - np.average(scaled, weights=size[known])
    return numbers, bool(low > 0)
