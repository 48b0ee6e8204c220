import pytest

from cablerel.basics.errors import CablerelError
from cablerel.reading import NO_ID, UNKNOWN, UNKNOWN_ID, ReadOptions
from tests.reading.registers import assert_is_network, changed, network, read_rows


def linked(ids, wanted):
    assets = [["asset_id", "installed", "km"], *([name, 1980, 1] for name in ids)]
    return read_rows(assets, [["failed", "failed_asset"], *([2020, name] for name in wanted)])


def test_ids_match_however_they_are_stored():
    register = linked([123, "00456", "K-7", "8.0"], ["123.0", 123.0, 456, " k-7", 8, "?", "", 9])
    assert register.assets.values["asset_id"].tolist() == ["123", "00456", "K-7", "8"]
    found = register.faults.values["failed_asset"].tolist()
    assert found == [0, 0, 1, 2, 3, NO_ID, NO_ID, UNKNOWN_ID]


def test_ids_that_differ_in_zeros_or_decimals_stay_apart():
    register = linked(["07", "007", "1.1", "1.10"], ["007", "07", "1.10", 7])
    assert register.faults.values["failed_asset"].tolist() == [1, 0, 3, UNKNOWN_ID]


def test_a_repeated_asset_id_is_an_error_but_missing_ones_are_not():
    with pytest.raises(CablerelError, match="'5' is repeated, in rows 2 and 4"):
        linked([5, 6, "5.0"], [5])
    with pytest.raises(CablerelError, match="Excel has rounded"):
        linked(["1.23457E+17", "1.23457E+17"], [5])
    assert len(linked(["", "n/a", "N/A", "n/a", 5], [5]).assets) == 5


def test_values_in_any_case_are_one_family_and_one_node():
    assets, faults = network()
    for row in assets[1::3]:
        row[3:5] = f" {row[3].lower()}\u00a0", row[4].lower()
    register = read_rows(assets, faults)
    assert_is_network(register)
    assert register.assets.categories("insulation")[1] == ["PILC", "XLPE"]
    assert register.assets.matches("Insulation", "xlpe").sum() == sum(
        row[3] == "XLPE" for row in network()[0]
    )


def test_id_columns_are_found_by_what_matches():
    assets, faults = network()
    assets, faults = (
        [[n or "OBJECTID", *row] for n, row in enumerate(r)] for r in (assets, faults)
    )
    assets[0][1] = "MAINKEY"
    register = read_rows(assets, faults)
    assert_is_network(register)
    assert register.assets.columns["asset_id"] == "MAINKEY"


def test_numbers_that_match_under_vague_headers_are_asked():
    assets = [["id", "installed", "km"], *([n, 1980, 1] for n in range(1, 30))]
    faults = [["id", "failed"], *([n, 2020] for n in range(1, 9))]
    with pytest.raises(CablerelError, match="--column asset_id=id --column failed_asset=id"):
        read_rows(assets, faults)
    register = read_rows(assets, faults, columns={"failed_asset": "none"})
    assert "failed_asset" not in register.faults.values


def test_ids_of_which_none_match_are_refused():
    assets, faults = network()
    with pytest.raises(CablerelError, match="none of its ids"):
        read_rows(assets, changed(faults, "failed_asset", lambda name: f"X{name}"))


def test_a_better_id_column_is_offered():
    assets, faults = network()
    assets = [[f"G{n}" if n else "asset_id", *row] for n, row in enumerate(assets)]
    assets[0][1] = "SAP"
    with pytest.raises(CablerelError, match=r"--column asset_id=SAP .* \(100% match\)"):
        read_rows(assets, faults)


def test_two_columns_for_one_field_are_asked():
    assets = [["Year laid", "Commissioned", "km"], [1970, 1971, 2]]
    with pytest.raises(CablerelError, match='"installed=Year laid", --column installed=Commiss'):
        read_rows(assets, [["failed"], [2020]])


def test_a_vague_date_beside_another_is_asked():
    with pytest.raises(CablerelError, match="failed=Date, --column failed=Tripped"):
        read_rows([["Date", "Tripped"], ["2020-03-04", "2020-01-02"]])


def test_a_planned_removal_is_not_a_removal():
    assets = [["installed", "Planned removal", "km"], [1970, 2030, 2]]
    assert "removed" not in read_rows(assets, [["failed"], [2020]]).assets.values


def test_cables_do_not_become_joints_for_want_of_a_known_header():
    assets, faults = network()
    assets[0][2] = "Ausdehnung"
    with pytest.raises(CablerelError, match="--column length_m=Ausdehnung"):
        read_rows(assets, faults)
    assert "length_km" not in read_rows(assets, faults, columns={"length_km": "none"}).assets.values


def test_all_doubts_come_in_one_message():
    with pytest.raises(CablerelError, match=r"(?s)does not say its unit.*--date-order"):
        read_rows([["installed", "length"], [1970, 5]], [["failed"], ["01/02/2020"]])


def test_a_named_column_that_is_absent_lists_those_present():
    with pytest.raises(CablerelError, match="no column 'Laid'.*'asset_id', 'installed'"):
        read_rows(*network(), columns={"installed": "Laid"}, asset_sheet="Sheet1")
    with pytest.raises(CablerelError, match="no column 'Key'"):
        read_rows(network()[1], columns={"asset_id": "Key"})


def test_a_yes_or_no_is_not_taken_for_the_date_beside_it():
    rows = [["installed", "failed", "Failure date"], [2001, 0, ""], [2002, 1, 2009], [2003, 0, ""]]
    assert read_rows(rows).faults.columns["failed"] == "Failure date"
    with pytest.raises(CablerelError, match="holds no date of a fault"):
        read_rows([row[:2] for row in rows])


def test_causes_are_sorted_and_the_rest_listed():
    words = ["Ageing", "Bagger", "dig-in", "外力破坏", "not third party", "Rodent", "rodent ", "?"]
    rows = [["failed", "cause"], *([2020, word] for word in [*words, "corrosion or digger"])]
    register = read_rows(rows)
    assert register.faults.values["cause"].tolist() == [0, 1, 1, 1, *[UNKNOWN] * 5]
    unsorted = "'Rodent', 'not third party', 'corrosion or digger'. Sort them"
    assert unsorted in " ".join(register.notes)
    register = read_rows(rows, third_party_causes=["RODENT"], internal_causes=["Bagger", "frost"])
    assert register.faults.values["cause"].tolist()[:7] == [0, 0, 1, 1, UNKNOWN, 1, 1]
    assert "no fault has 'frost'" in " ".join(register.notes)


def test_components():
    words = ["Cable", "cable joint", "Kabelmuffe", "spojka", "电缆", "", "cable termination"]
    faults = read_rows([["failed", "Component"], *([2020, word] for word in words)]).faults
    assert faults.values["failed_component"].tolist() == [0, 1, 1, 1, 0, UNKNOWN, UNKNOWN]
    assert faults.problems["failed_component"].tolist() == [False] * 6 + [True]


@pytest.mark.parametrize(
    "options",
    [
        {"columns": {"laid": "x"}},
        {"columns": {"length_km": "a", "length_m": "b"}},
        {"date_order": "backwards"},
        {"encoding": "klingon"},
        {"encoding": "hex"},
        {"internal_causes": ["a"], "third_party_causes": ["A"]},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(CablerelError, match="--"):
        ReadOptions(**options)
