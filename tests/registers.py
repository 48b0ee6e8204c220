"""Registers for tests, made from tables in memory."""

import pandas as pd

import cablerel
from cablerel.reading import register_from_sheets
from cablerel.settings import Settings

KITCHENER_COLUMNS = {
    "asset_id": "WATMAINID",
    "length_m": "Shape__Length",
    "failed_asset": "ASSETID",
}


def rows_of(table):
    """The cells of a DataFrame, or of text with a comma between cells."""
    if isinstance(table, str):
        return [[cell.strip() for cell in line.split(",")] for line in table.strip().splitlines()]
    if isinstance(table, pd.DataFrame):
        cells = table.astype(object)
        return [list(table.columns), *cells.where(table.notna(), None).to_numpy().tolist()]
    return table


def register(*tables, **options):
    """Assets and faults, or one table."""
    names = ("assets", "faults") if len(tables) == 2 else ("register",)
    sheets = dict(zip(names, map(rows_of, tables), strict=True))
    return register_from_sheets(sheets, Settings(**options))


def analysed(*tables, **settings):
    return cablerel.analyse(register(*tables), **settings)


def family(analysis, name):
    return analysis.families.set_index("name").loc[name]


def kitchener(folder):
    files = folder / "Water_Mains.csv", folder / "Water_Main_Breaks.csv"
    return cablerel.read_register(*files, columns=KITCHENER_COLUMNS)
