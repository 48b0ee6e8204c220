import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cablerel.basics.parsing import date_readings, number_readings, parse_date, parse_number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *[("1,5", 1.5), (" 1\u00a0234,5", 1234.5), ("1,234.5", 1234.5), ("1.234.567", 1234567)],
        *[("0,125", 0.125), ("−2", -2), ("１２", 12), ("1,5E+3", 1500), ("12,34,567", 1234567)],
        *[(text, None) for text in ("1,234", "1.234", "1,2,3", "12 34", "nan", "1e999", "1_0", "")],
    ],
)
def test_a_number_is_read_only_where_it_has_one_meaning(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize("text", ["2010-06-28", "28/06/2010", "6/28/2010 3 pm", "28th June 2010"])
def test_a_date_with_one_meaning(text):
    assert parse_date(text) == dt.date(2010, 6, 28)


@pytest.mark.parametrize(
    "text", ["01/02/2010", "28/06/10", "June 2010", "2010", "2010-02-30", "May"]
)
def test_a_date_in_doubt_is_not_guessed(text):
    assert parse_date(text) is None


@given(st.integers(-(10**12), 10**12))
def test_grouped_numbers_read_back(cents):
    english = f"{cents / 100:,.2f}"
    assert number_readings(english) == {"point": cents / 100}
    assert number_readings(english.translate(str.maketrans(",.", ".,"))) == {"comma": cents / 100}


@given(st.dates(dt.date(1850, 1, 1), dt.date(2098, 1, 1)))
def test_dates_read_back_in_their_own_order(day):
    assert date_readings(f"{day:%d.%m.%Y}").readings["day-first"] == day
    assert date_readings(f"{day.month}/{day.day}/{day.year}").readings["month-first"] == day
