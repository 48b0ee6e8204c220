import numpy as np
import pandas as pd
import pytest

from cablerel.basics.errors import CablerelError
from cablerel.demo.joint_register import TANG, tang_register
from cablerel.reading import UNKNOWN_ID, ReadOptions, read_register
from tests.reading.registers import network, read_rows, read_texts

KITCHENER = {"asset_id": "WATMAINID", "length_m": "Shape__Length", "failed_asset": "ASSETID"}


def test_km_by_year_with_the_failed_cables_year():
    register = read_rows(
        [["Year", "km"], [1970, 12.5], [1971, 8]], [["Date", "Year laid"], ["2020-03-04", 1971]]
    )
    assert register.assets.columns == {"installed": "Year", "length_km": "km"}
    assert register.faults.columns == {"failed": "Date", "failed_installed": "Year laid"}


def test_one_table_of_joints():
    rows = [
        ["installed", "failed", "count", "cause"],
        [2001, "?", 40, ""],
        [2002, "2009-05-04", 2, "dig-in"],
        [2003, "9999-12-31", 7, ""],
        [2004, "soon", 1, ""],
    ]
    register = read_rows(rows)
    assert register.one_table
    assert "not to have failed ('?' in row 2)" in " ".join(register.notes)
    assert register.assets.values["count"].tolist() == [40, 2, 7, 1]
    assert register.faults.rows.tolist() == [3, 3, 5]
    assert register.faults.values["failed_asset"].tolist() == [1, 1, 3]
    assert register.faults.values["cause"].tolist() == [1, 1, -1]
    assert register.faults.problems["failed"].tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("spelling", "delimiter", "encoding", "blank"),
    [
        ("%Y-%m-%d", ",", "utf-8", ""),
        ("%d.%m.%Y", ";", "cp1252", "-"),
        ("%Y%m%d", "\t", "utf-16", "0"),
    ],
)
def test_tangs_joints_in_one_table(tmp_path, spelling, delimiter, encoding, blank):
    joints = tang_register()
    saved = joints.assign(
        **{c: pd.to_datetime(joints[c]).dt.strftime(spelling) for c in ("installed", "failed")}
    ).fillna({"failed": blank})
    register = read_texts(tmp_path, saved.to_csv(sep=delimiter, index=False), saved_as=encoding)
    assert register.assets.values["count"].sum() == 1_076
    assert register.assets.values["installed"].astype(str).tolist() == joints.installed.tolist()
    assert register.faults.values["failed"].astype(str).tolist() == joints.failed.dropna().tolist()


def test_a_table_in_which_all_failed_is_a_list_of_faults():
    register = read_register(TANG / "table-1.csv")
    assert register.assets is None
    ages = register.faults.values["failed"] - register.faults.values["failed_installed"]
    assert ages.astype(int).tolist() == register.faults.numbers("age_days").tolist()


def test_a_list_of_faults_with_a_date_missing_is_not_a_fleet():
    rows = [
        ["installed", "failed"],
        *([1970 + n, 2015] for n in range(40)),
        [1990, ""],
        [1991, 2016],
    ]
    assert read_rows(rows).assets is None
    assert read_rows(rows, columns={"installed": "installed"}).one_table


def test_yearly_counts_are_that_many_faults():
    faults = read_register(TANG / "table-3.csv").faults
    assert len(faults) == 16  # the paper's early failures
    assert faults.skipped == [(9, "a count of no faults")]


def test_assets_alone_are_refused():
    with pytest.raises(CablerelError, match="lists assets, but no faults"):
        read_rows(network()[0])


def test_kitchener(shared_data):
    """The figures are those of the data's README."""
    paths = [shared_data(f"kitchener/Water_{name}.csv") for name in ("Mains", "Main_Breaks")]
    with pytest.raises(CablerelError, match="--column length_m=Shape__Length"):
        read_register(*paths)
    for columns in (KITCHENER, {"length_m": "Shape__Length"}):
        register = read_register(*paths, options=ReadOptions(columns))
        assert (len(register.assets), len(register.faults)) == (15_903, 2_766)
        assert register.assets.values["length_km"].sum() == pytest.approx(929, abs=0.5)
        assert np.isnat(register.assets.values["installed"]).sum() == 135 + 1  # and 1900-01-01
        assert np.sum(register.faults.values["failed_asset"] == UNKNOWN_ID) == 427


def test_ukpn(shared_data):
    register = read_register(shared_data("ukpn/hv_cable_faults.csv"))
    assert register.faults.columns == {
        "failed": "CreationDateTime",
        "incident_id": "IncidentReference",
    }
    assert (~np.isnat(register.faults.values["failed"])).sum() == 1_487
