"""An empty register: assets, faults and settings, with the headers that are read without asking."""

import datetime as dt

from cablerel.settings import Settings
from cablerel.workbooks.settings_sheet import write_settings_sheet
from cablerel.workbooks.style import DATE, NAVY, THREE_DECIMALS
from cablerel.workbooks.templates import Template
from templates.source import inputs as ask
from templates.source import pages
from templates.source.book import Book
from templates.source.inputs import WORDS, Column

_DAYS = {"minimum": dt.date(1900, 3, 1), "maximum": dt.date(2200, 1, 1)}
_DATE = ask.Rule("a date", {"validate": "date", "criteria": "between", **_DAYS})
_DATE_OR_YEAR = ask.Rule("a date or a year", ask.between(1850, 109_575).validation)
_PART = ask.choice("cable", "joint")
_ASSETS = (
    Column("asset_id", "Your id for it, used once. Faults refer to it.", WORDS, None),
    Column("component", "cable or joint.", _PART, None),
    Column("installed", "The date or year when it was laid.", _DATE_OR_YEAR),
    Column("removed", "The date or year when it left service, if it has.", _DATE_OR_YEAR),
    Column("length_km", "For a cable: its length in km.", ask.POSITIVE, THREE_DECIMALS),
    Column("count", "For joints: how many the row stands for.", ask.COUNT),
    Column("insulation", "Such as PILC or XLPE. Any such column can define families.", WORDS, None),
    Column("from_node", "Optional. With to_node and insulation, joints are inferred.", WORDS, None),
    Column("to_node", "Optional. The node at the section's other end.", WORDS, None),
    Column("feeder", "Optional. The feeder or circuit that it belongs to.", WORDS, None),
    Column("customers", "Optional. Those who lose supply if it fails.", ask.COUNT),
)
_FAULTS = (
    Column("failed", "The date of the fault. The only column that is required.", _DATE, DATE),
    Column("failed_asset", "The asset_id of what failed.", WORDS, None),
    Column("failed_installed", "With no id: the date or year when it was laid.", _DATE_OR_YEAR),
    Column("failed_component", "cable or joint.", _PART, None),
    Column("cause", "internal or third party. For your own words, see Settings.", WORDS, None),
    Column("failed_feeder", "With no id: the feeder on which it happened.", WORDS, None),
    Column("incident_id", "Optional. Rows with one number are one fault.", WORDS, None),
    Column("customers_off", "Optional, for SAIFI: the customers who lost supply.", ask.COUNT),
    Column("minutes_off", "Optional, for SAIDI: how long they were without it.", ask.NOT_NEGATIVE),
)
_ASSET_ROWS = [
    ["EXAMPLE-1", "cable", 1968, None, 1.84, None, "PILC", "SS1", "N1", "F1", 420],
    ["EXAMPLE-2", "cable", 1974, None, 2.31, None, "PILC", "N1", "N2", "F1", 420],
    ["EXAMPLE-3", "cable", 1996, None, 0.92, None, "XLPE", "N2", "SS2", "F1", 310],
    ["EXAMPLE-4", "cable", 2009, None, 3.05, None, "XLPE", "SS2", "SS3", "F2", 650],
    ["EXAMPLE-5", "cable", 1961, 2022, 1.27, None, "PILC", "SS3", "SS4", "F3", 180],
    ["EXAMPLE-6", "joint", 2009, None, None, 4, "XLPE", None, None, "F2", 650],
]
_FAULT_ROWS = [
    [dt.date(2019, 1, 14), "EXAMPLE-5", None, "cable", "internal", "F3", "I-101", 180, 95],
    [dt.date(2020, 7, 2), "EXAMPLE-1", None, "cable", "internal", "F1", "I-102", 420, 70],
    [dt.date(2021, 3, 23), "EXAMPLE-4", None, "cable", "third party", "F2", "I-103", 650, 55],
    [dt.date(2021, 8, 9), "EXAMPLE-5", None, "cable", "internal", "F3", "I-104", 180, 120],
    [dt.date(2022, 6, 17), "EXAMPLE-6", None, "joint", "internal", "F2", "I-105", 650, 80],
    [dt.date(2023, 12, 11), "EXAMPLE-2", None, "cable", "internal", "F1", "I-106", 420, 65],
]
_STEPS = (
    "On Assets and Faults, delete the example's rows and paste yours. Leave empty what you lack.",
    "Settings are optional: the families, and what else drives faults, are found without any.",
    "On the cablerel ribbon or menu, check the register and then analyse it. Or save it, and run: "
    "cablerel analyse register.xlsx",
)


def lay_out(book: Book, template: Template) -> None:
    start = book.sheet("Start", [20, 100], NAVY)
    start.text(0, template.title, "subtitle")
    row = start.text(1, template.question, "title")
    row = start.text(row, "SYNTHETIC example: the rows marked EXAMPLE are invented.", "warning")
    row = pages.write_steps(start, row + 1, _STEPS)
    for name, columns, rows in (("Assets", _ASSETS, _ASSET_ROWS), ("Faults", _FAULTS, _FAULT_ROWS)):
        sheet = book.sheet(name, [19 if name == "Faults" else 14] * len(columns), ask.INPUT_TAB)
        ask.input_table(sheet, 0, name, columns, rows)
        row = start.text(row + 1, f"The columns of {name}", "heading")
        meanings = [(column.header, column.meaning) for column in columns]
        row = start.table(row, ("Column", "What it holds"), meanings, (None, None))
    headers = [column.header for column in (*_ASSETS, *_FAULTS)]
    write_settings_sheet(book.style, Settings(), headers).worksheet.set_tab_color(ask.INPUT_TAB)
