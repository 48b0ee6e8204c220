"""Registers read as people save them, with every row accounted for."""

from cablerel.basics.parsing import DATE_ORDERS, DECIMALS
from cablerel.reading.cells.identifiers import NO_ID, UNKNOWN_ID
from cablerel.reading.options import DATE_SYSTEMS, FIELDS, LENGTH_UNITS, REPEATED_IDS, ReadOptions
from cablerel.reading.sources import (
    Sheets,
    Unread,
    read_register,
    read_sheets,
    register_from_sheets,
    sheet_headers,
)
from cablerel.reading.table import Register, Table
from cablerel.reading.words.vocabulary import CABLE, INTERNAL, JOINT, THIRD_PARTY, UNKNOWN

__all__ = [
    "CABLE",
    "DATE_ORDERS",
    "DATE_SYSTEMS",
    "DECIMALS",
    "FIELDS",
    "INTERNAL",
    "JOINT",
    "LENGTH_UNITS",
    "NO_ID",
    "REPEATED_IDS",
    "THIRD_PARTY",
    "UNKNOWN",
    "UNKNOWN_ID",
    "ReadOptions",
    "Register",
    "Sheets",
    "Table",
    "Unread",
    "read_register",
    "read_sheets",
    "register_from_sheets",
    "sheet_headers",
]
