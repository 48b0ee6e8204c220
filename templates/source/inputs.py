"""What a user fills in: single named values, and tables that grow. Each has a unit and a rule."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xlsxwriter.utility import xl_range_abs

from cablerel.workbooks.style import GENERAL
from templates.source.book import ROOM, Area, Book, LiveSheet

INPUT_TAB = "#F2C94C"
_LAST_ROW = 99_999


@dataclass(frozen=True)
class Rule:
    """What a cell accepts: in words, and as XlsxWriter's validation."""

    wanted: str
    validation: dict[str, Any]

    def apply(self, sheet: LiveSheet, area: Sequence[int], prompt: str = "") -> None:
        messages = {"error_title": "Not accepted", "error_message": f"Give {self.wanted}."}
        hint = {"input_message": prompt} if prompt else {}
        sheet.worksheet.data_validation(*area, {**self.validation, **messages, **hint})


def between(low: float, high: float, *, whole: bool = False) -> Rule:
    kind, words = ("integer", "a whole number") if whole else ("decimal", "a number")
    limits = {"validate": kind, "criteria": "between", "minimum": low, "maximum": high}
    return Rule(f"{words} from {low:g} to {high:g}", limits)


def choice(*options: str) -> Rule:
    return Rule(" or ".join(options), {"validate": "list", "source": list(options)})


POSITIVE = Rule("a number above 0", {"validate": "decimal", "criteria": ">", "value": 0})
NOT_NEGATIVE = Rule("a number, 0 or more", {"validate": "decimal", "criteria": ">=", "value": 0})
COUNT = Rule("a whole number, 0 or more", {"validate": "integer", "criteria": ">=", "value": 0})
LEVEL = between(0.5, 0.999)
CALENDAR_YEAR = between(1850, 2200, whole=True)
WORDS, _SOURCE = (
    Rule(f"at most {most} characters", {"validate": "length", "criteria": "<=", "value": most})
    for most in (100, 160)
)


@dataclass(frozen=True)
class Input:
    name: str  # as formulas refer to it
    label: str
    value: float | str
    unit: str
    meaning: str
    rule: Rule
    number: str = GENERAL
    assumed: bool = False  # a judgement, which no record supports


@dataclass(frozen=True)
class Column:
    header: str
    meaning: str
    rule: Rule
    number: str | None = GENERAL  # None for text


CONFIDENCE = Input(
    "ConfidenceLevel", "Confidence", 0.9, "", "Of the two-sided limits.", LEVEL, "0%"
)


def inputs_sheet(book: Book, source: str, groups: Mapping[str, Sequence[Input]]) -> None:
    """The sheet of single values. `source` labels the example, until the user writes over it."""
    sheet = book.sheet("Inputs", [34, 20, 20, 58], INPUT_TAB)
    row = sheet.title(
        "Inputs", "Yellow cells are yours to change. Orange ones are assumptions.", source=False
    )
    row = sheet.text(row, "Source of the data (shown on every sheet)", "heading")
    sheet.worksheet.merge_range(row, 0, row, 3, "", book.style.format("input"))
    sheet.write(row, 0, source, "input", text_wrap=True)
    sheet.make_room(row, source, sum(sheet.widths))
    sheet.define("DataSource", row, 0)
    _SOURCE.apply(sheet, (row, 0, row, 3))
    row += 1
    for heading, entries in groups.items():
        row = sheet.text(row + 1, heading, "heading")
        for entry in entries:
            kind: Any = "assumption" if entry.assumed else "input"
            sheet.write(row, 0, entry.label, "label")
            sheet.write(row, 1, entry.value, kind, entry.number, align="right")
            sheet.write(row, 2, entry.unit, "label", indent=1)
            sheet.write(row, 3, entry.meaning, "label", text_wrap=True)
            sheet.make_room(row, entry.meaning, sheet.widths[3])
            entry.rule.apply(sheet, (row, 1, row, 1))
            sheet.define(entry.name, row, 1)
            row += 1


def table_sheet(
    book: Book, name: str, title: str, columns: Sequence[Column], rows: Iterable[Sequence[Any]]
) -> Area:
    """A sheet that holds one table, which formulas refer to as `name[header]`."""
    width = max(15, min(24, 132 // len(columns)))
    spare = 120 - width * len(columns)
    sheet = book.sheet(name, [width] * len(columns) + [spare] * (spare > 5), INPUT_TAB)
    advice = "Delete all the example's rows but one, then paste yours as values. The table grows."
    warning = sheet.title(title, advice)
    row = warning + 1
    for index, column in enumerate(columns):
        align = "right" if column.number else "left"
        sheet.write(
            row, index, column.meaning, "note", align=align, indent=1, valign="bottom", font_size=9
        )
        sheet.make_room(row, column.meaning, width - 2, "note")
    area = input_table(sheet, row + 1, name, columns, rows)
    below = xl_range_abs(row + 1, 0, _LAST_ROW, len(columns) - 1)
    inside = f"{name}[[{columns[0].header}]:[{columns[-1].header}]]"
    sheet.warn(
        warning,
        f"{name}Warning",
        f"=IF(COUNTA({below})>COUNTA({inside})+{len(columns)},"
        f'"Rows below the table on the sheet {name} are '
        f'NOT counted: drag its corner down over them. ",IF(ROWS({name}[{columns[0].header}])>'
        f'{ROOM},"Charts show only the first {ROOM:,} rows of {name}. ",""))',
    )
    return area


def input_table(
    sheet: LiveSheet, top: int, name: str, columns: Sequence[Column], rows: Iterable[Sequence[Any]]
) -> Area:
    """An Excel table with its header in row `top`, and validation for rows yet to come.

    With no room above the header, a column's meaning is shown when one of its cells is selected.
    """
    lines = list(rows)
    described = []
    for index, column in enumerate(columns):
        align, number = ("right", column.number) if column.number else ("left", "@")
        for row, cells in enumerate(lines, top + 1):
            sheet.write(row, index, cells[index], "input", number, align=align, indent=1)
        described.append(
            {
                "header": column.header,
                "header_format": sheet.style.format("header", align=align, indent=1),
                "format": sheet.style.format("input", number, align=align, indent=1),
            }
        )
        column.rule.apply(sheet, (top + 1, index, _LAST_ROW, index), "" if top else column.meaning)
        sheet.make_room(top, column.header, sheet.widths[index] - 2, "header")
    options = {"name": name, "columns": described, "style": None, "autofilter": False}
    sheet.worksheet.add_table(top, 0, top + len(lines), len(columns) - 1, options)
    sheet.worksheet.freeze_panes(top + 1, 0)
    sheet.worksheet.repeat_rows(top)
    return Area(sheet, top + 1, 0, ROOM)


BIN_EXPOSURE = 'IF(Bins[Length (km)]="","",Bins[Length (km)]*YearsObserved)'
BIN_AGE = Column("Age (years)", "The middle of the bin: 0.5 for the first year", POSITIVE, "0.0")
BIN_LENGTH = Column(
    "Length (km)", "In service at that age, in a mean year", NOT_NEGATIVE, "#,##0.0"
)


def years_observed(years: float) -> Input:
    meaning = "The length of the fault record."
    return Input("YearsObserved", "Years observed", years, "years", meaning, POSITIVE)


def bins_sheet(book: Book, rows: Iterable[Sequence[Any]]) -> Area:
    faults = Column("Faults", "At that age, in all the years. 0 where none", COUNT)
    return table_sheet(book, "Bins", "Cable and faults by age", [BIN_AGE, BIN_LENGTH, faults], rows)
