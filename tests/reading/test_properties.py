"""Whatever a file holds: a message or a register, and every row accounted for."""

import datetime as dt
import random
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cablerel.basics.errors import CablerelError
from cablerel.reading import FIELDS, read_register
from tests.reading.registers import as_text, network, read_rows, read_texts, write_xlsx

WORDS = [
    *FIELDS,
    *"Total|Source: GIS|n/a|#N/A|1,234|0,5|01/02/03|13.01.2020|km|(m)|year|id|-----|=A1".split("|"),
    *("", " ", '"', "a\nb", "²", "١٢", "1e999", "9" * 400, "\ud800", "\x00", "0", "2010.06"),
]
CELLS = st.one_of(
    st.sampled_from(WORDS),
    st.text(max_size=8),
    st.floats(),
    st.integers(-5, 50_000),
    st.sampled_from([None, True, dt.time(3), dt.timedelta(2), 10**400]),
    st.dates(),
    st.datetimes(),
)
EDITS = st.lists(
    st.tuples(st.integers(0, 1), st.integers(0, 12), st.integers(0, 6), CELLS), max_size=12
)


def assert_accounted_for(table, rows):
    filled = {
        number
        for number, row in enumerate(rows, 1)
        if any(cell is not None and cell == cell and str(cell).strip() for cell in row)
    }
    header = [index + 1 for index in table.layout.header_rows]
    listed = [*set(table.rows.tolist()), *(number for number, _ in table.skipped), *header]
    assert sorted(listed) == sorted(filled)
    assert all(
        len(array) == len(table) for array in (*table.values.values(), *table.problems.values())
    )
    for name in table.headers:
        assert len(table.categories(name)[0]) == len(table)


def edited(edits):
    assets, faults = network()
    faults = [faults[0], *([row[0], assets[n][0], row[2]] for n, row in enumerate(faults[1:13], 1))]
    tables = [[[*row, *[""] * (7 - len(row))] for row in rows[:13]] for rows in (assets, faults)]
    for table, row, column, cell in edits:
        tables[table][row][column] = cell
    return tables


@settings(max_examples=150)
@given(EDITS)
def test_a_register_with_stray_cells(edits):
    tables = dict(zip(("Sheet1", "Sheet2"), edited(edits), strict=True))
    with suppress(CablerelError):
        register = read_rows(*tables.values())
        for table in (register.assets or register.faults, register.faults)[
            : 2 - register.one_table
        ]:
            assert_accounted_for(table, tables[table.name])


@settings(max_examples=150)
@given(
    st.lists(st.sampled_from(FIELDS), max_size=4), st.lists(st.lists(CELLS, max_size=4), max_size=6)
)
def test_any_cells_under_any_headers(headers, body):
    rows = [["failed", *headers], *body]
    with suppress(CablerelError):
        register = read_rows(rows)
        assert_accounted_for(register.assets or register.faults, rows)


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_damaged_bytes(tmp_path, kind):
    """Most single changes to a text file leave it readable, so both outcomes must occur."""
    _, faults = network()
    whole = as_text(faults[:20]).encode()
    if kind == "xlsx":
        whole = write_xlsx(tmp_path / "whole.xlsx", {"Faults": faults[:20]}).read_bytes()
    chance, outcomes = random.Random(8), set()
    for _ in range(120):
        data = bytearray(whole)
        for _ in range(chance.randint(1, 4)):
            data[chance.randrange(len(data))] = chance.choice(b'\x00\r\n",;\t\xff\xc3 9a')
        (tmp_path / "damaged").write_bytes(data)
        try:
            outcomes.add(len(read_register(tmp_path / "damaged").faults) > 0)
        except CablerelError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


@given(EDITS, st.sampled_from(",;\t|"))
def test_a_text_file_with_stray_cells(tmp_path_factory, edits, delimiter):
    rows = edited(edits)[1]
    with suppress(CablerelError, UnicodeEncodeError):
        register = read_texts(tmp_path_factory.mktemp("text"), as_text(rows, delimiter))
        rows = [[str(c).replace("\x00", "") if c is not None else "" for c in row] for row in rows]
        assert_accounted_for(register.assets or register.faults, rows)
