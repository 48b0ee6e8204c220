import datetime as dt

import pytest

from cablerel.basics.errors import CablerelError
from tests.reading.registers import (
    as_text,
    assert_is_network,
    changed,
    network,
    read_rows,
    read_texts,
)

GERMAN = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember"
FRENCH = "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc."
CZECH = "ledna února března dubna května června července srpna září října listopadu prosince"
FORMATS = (
    "%d/%m/%Y|%m/%d/%Y|%d.%m.%Y|%d. %m. %Y|%d-%m-%Y|%Y.%m.%d|%Y/%m/%d|%Y%m%d|%d/%m/%y|%m/%d/%y|"
    "%d-%b-%Y|%d-%b-%y|%d%b%Y:00:00:00|%B %d, %Y|%A, %d %B %Y|%Y-%m-%dT23:59:59.5Z|"
    "%Y/%m/%d 15:15:00+00|%Y-%m-%d 23:30:00 -05:00|%m/%d/%Y 3:05 PM|%d.%m.%Y 08:30 Uhr|"
    "%a %b %d 10:00:00 CEST %Y|%Y%m%d143000|%d/%m/%Y 14h30"
).split("|")


def serial(day, epoch=dt.date(1899, 12, 30)):
    return (day - epoch).days


SPELLINGS = {
    **{form: lambda day, form=form: day.strftime(form) for form in FORMATS},
    "german": lambda d: f"{d.day}. {GERMAN.split()[d.month - 1]} {d.year}",
    "french": lambda d: f"{d.day} {FRENCH.split()[d.month - 1]} {d.year}",
    "czech": lambda d: f"{d.day}. {CZECH.split()[d.month - 1]} {d.year}",
    "chinese": lambda d: f"{d.year}年{d.month}月{d.day}日",
    "serial": serial,
    "serial with a time": lambda day: serial(day) + 0.75,
}


def read(*cells, header="failed", **options):
    return read_rows(faults=[[header, "area"], *([cell, "x"] for cell in cells)], **options)


def days(*cells, **options):
    return read(*cells, **options).faults.values["failed"].astype(str).tolist()


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_days(tmp_path, name):
    assets, faults = network()
    rows = changed(assets, "installed", SPELLINGS[name]), changed(faults, "failed", SPELLINGS[name])
    assert_is_network(read_texts(tmp_path, *map(as_text, rows)))
    assert_is_network(read_rows(*rows))


def test_many_time_stamps(tmp_path):
    moments = [dt.datetime(2015, 1, 1) + dt.timedelta(hours=7 * n, seconds=n) for n in range(3000)]
    register = read_texts(tmp_path, "\n".join(["failed", *map(dt.datetime.isoformat, moments)]))
    assert register.faults.values["failed"].tolist() == [moment.date() for moment in moments]


def test_day_numbers_from_1904():
    number = serial(dt.date(2010, 6, 8), dt.date(1904, 1, 1))
    assert days(number, date_system=1904) == ["2010-06-08"]
    assert "--date-system 1904" in " ".join(read(number).notes)


def test_the_order_is_asked_where_no_row_settles_it():
    with pytest.raises(
        CablerelError, match="'01/02/2020' in row 2 can be 2020-02-01 or 2020-01-02"
    ):
        read("01/02/2020", "03/04/2020")
    assert days("01/02/2020", date_order="day-first") == ["2020-02-01"]
    assert days("01/02/2020", date_order="mdy") == ["2020-01-02"]
    assert days("01/02/2020", header="Failed (mm/dd/yyyy)") == ["2020-01-02"]
    assert days("01/01/2020", "2020-03-04") == ["2020-01-01", "2020-03-04"]


def test_one_row_settles_the_column_and_is_named():
    register = read("01/02/2020", "02/13/2020")
    assert str(register.faults.values["failed"][0]) == "2020-01-02"
    assert "month-first, as '02/13/2020' in row 3" in " ".join(register.notes)


def test_both_orders_in_one_column_are_refused_but_one_slip_is_set_aside():
    with pytest.raises(CablerelError, match="day first .* row 2.*month first .* row 3"):
        read("13/02/2020", "02/13/2020", "01/02/2020")
    usual = [f"{day}/02/2020" for day in range(13, 28)]
    assert read(*usual, "02/13/2020").faults.problems["failed"].tolist() == [False] * 15 + [True]


def test_the_option_does_not_override_a_column_that_settles_itself():
    cells = "02/13/2020", "02/14/2020", "02/15/2020", "02/01/2020"
    assert days(*cells, date_order="day-first")[-1] == "2020-02-01"


@pytest.mark.parametrize("header", ["installed", "failed"])
def test_short_years_that_may_come_first_are_asked(header):
    rows = [
        changed(r, header, lambda d: f"{d:%y-%m-%d}") if header in r[0] else r for r in network()
    ]
    with pytest.raises(CablerelError, match="--date-order year-first"):
        read_rows(*rows)
    assert_is_network(read_rows(*rows, date_order="year-first"))


def test_dates_that_excel_half_converted_are_noticed():
    def opened_in_the_usa(day):
        return dt.date(day.year, day.day, day.month) if day.day <= 12 else f"{day:%d/%m/%Y}"

    assets, faults = network()
    faults = changed(faults, "failed", opened_in_the_usa)
    with pytest.raises(CablerelError, match="swapped day and month"):
        read_rows(assets, faults)
    assert_is_network(read_rows(assets, faults, date_order="day-first"))


def test_bare_years_and_months():
    register = read(1985, "1986", 1987.0, "ca. 1960", "1,988", "2010-06", "Mar 2011", 1990.25)
    assert register.faults.values["failed"].astype(str).tolist() == [
        *("1985-07-01", "1986-07-01", "1987-07-01", "1960-07-01", "1988-07-01"),
        *("2010-06-15", "2011-03-15", "1990-04-02"),
    ]
    assert register.faults.year_only["failed"].tolist() == [True] * 5 + [False] * 3


def test_years_with_months_after_a_point():
    assert days("2010.06", "2011.11", 2012.1) == ["2010-06-15", "2011-11-15", "2012-10-15"]


@pytest.mark.parametrize(
    "cell",
    [
        *(0, "0", "1900-01-01", "9999-12-31", "31.12.9999", "00.00.0000", "00000000", 9999, 1900),
        *(dt.date(1899, 12, 30), dt.time(0, 0), "1/0/1900", "0001-01-01", "99991231", 2958465),
        *("n/a", "?", " Unknown ", "NULL", "", None, "01/01/1900 00:00:00", "1899-12-30"),
    ],
)
def test_placeholders_are_no_dates_and_no_problems(cell):
    faults = read("2010-06-08", cell, "2010-06-09").faults
    assert faults.values["failed"].astype(str).tolist() == ["2010-06-08", "NaT", "2010-06-09"]
    assert not faults.problems["failed"].any()


@pytest.mark.parametrize(
    "cell",
    ["2010-02-30", "31/04/2010", "spring", "#REF!", 85, True, "1985-1990", 19855, "0210-06-08", -4],
)
def test_unreadable_dates_are_problems(cell):
    faults = read(1984, cell, 1986).faults
    assert faults.problems["failed"].tolist() == [False, True, False]
    assert str(faults.values["failed"][1]) == "NaT"


def test_years_typed_into_date_cells_are_not_days_in_1905():
    shown = [dt.date(1899, 12, 30) + dt.timedelta(year) for year in (1985, 1990)]
    assert days(*shown) == ["1985-07-01", "1990-07-01"]
    assert days(shown[0], dt.date(1990, 5, 5)) == ["NaT", "1990-05-05"]
    assert days(shown[0], dt.date(1911, 5, 5)) == ["1905-06-07", "1911-05-05"]
