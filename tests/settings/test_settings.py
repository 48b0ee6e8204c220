import datetime as dt
from dataclasses import fields

import pytest

from cablerel import CablerelError
from cablerel.settings import SETTINGS, Settings
from cablerel.settings.stored import read_settings, settings_rows


def sheet(*rows):
    return [["My settings"], [], ["Setting", "Value"], *rows]


def test_every_setting_has_a_row():
    assert {s.attribute for s in SETTINGS} | {"columns"} == {f.name for f in fields(Settings)}


def test_settings_come_back_from_their_rows():
    settings = Settings(
        start="2001-02-03",
        by=["insulation", "=area"],
        exclude=["faults.STATUS=a=b", "assets.OWNER="],
        family_cost_per_km={"PILC / urban": 1234.5, "XLPE": 2e5},
        columns={"asset_id": "No.", "cause": "none"},
        budget=0,
        date_system=1904,
    )
    assert read_settings(settings_rows(settings)) == settings
    assert settings.budget == 0


@pytest.mark.parametrize(
    "cell", [2012, 2012.0, "2012-12-31", "31.12.2012", 41274.0, dt.datetime(2012, 12, 31)]
)
def test_a_date_is_read_as_any_cell_holds_it(cell):
    assert read_settings(sheet(["To", cell])).end == dt.date(2012, 12, 31)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["budgte", 5]], "row 4: 'budgte' is not a setting"),
        ([["budget", 5], ["budget", 6]], "row 5: budget has a value twice"),
        ([["budget", "#REF!"]], "row 4: budget holds the error"),
        ([["budget", "1,234"]], "can be read in two ways"),
        ([["discount rate", 4]], "such as 0.04"),
        ([["horizon", 1e9]], "above the limit"),
        ([["from", "01/02/2010"]], "can be read in two ways"),
        ([["from", 2015], ["to", 2010]], "after to"),
        ([["format_version", 2]], "later cablerel"),
    ],
)
def test_a_bad_setting_is_named(rows, message):
    with pytest.raises(CablerelError, match=message):
        read_settings(sheet(*rows))
