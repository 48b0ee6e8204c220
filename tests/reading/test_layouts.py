import datetime as dt

import pytest

from cablerel.basics.errors import CablerelError
from cablerel.reading import ReadOptions, register_from_sheets, sheet_headers
from tests.reading.registers import (
    as_text,
    assert_is_network,
    network,
    read_rows,
    read_texts,
)


def total_km(rows):
    return round(sum(row[2] for row in rows[1:]), 3) if len(rows[0]) > 3 else ""


# Each gives the rows as they are saved, and the reasons for those that are not data.
LAYOUTS = {
    "titles": lambda r: (
        [["Cable faults and assets"], ["Date:", dt.date(2024, 3, 1)], [], *r],
        ["title above the header"] * 2,
    ),
    "blank rows and columns": lambda r: (
        [[], *(line for row in r for line in (["", row[0], " ", *row[1:]], ["", " "]))],
        [],
    ),
    "group headers": lambda r: ([["Identity", "", "Details"], *r], ["title above the header"]),
    "totals": lambda r: ([*r, ["Total", len(r) - 1, total_km(r)]], ["totals row"]),
    "subtotals": lambda r: (
        [*r[:9], ["PILC Total", "", total_km(r[:9])], *r[9:], ["Gesamt:", 2000, total_km(r)]],
        ["totals row"] * 2,
    ),
    "notes": lambda r: (
        [*r, [], ["Source: GIS", "2024"], ["Checked by the planning office"], ["JB"]],
        ["note under the table", "note", "note under the table"],
    ),
    "pages": lambda r: (
        [["Register"], *r[:30], ["Register"], [h.upper() for h in r[0]], *r[30:]],
        ["title above the header", "repeated title", "repeated header"],
    ),
}
HEADERS = {
    "english": (
        "Cable ID|Date Installed|Length (km)|Insulation|From|To",
        "Fault date|Cable ID|Cause",
    ),
    "spaces": (
        " ASSET_ID| Installed |LENGTH KM|insulation\u00a0|FromNode|to-node",
        "Failed |failed asset|CAUSE",
    ),
    "german": (
        "Kabel-Nr.|Verlegedatum|Länge in km|Isolierung|Von Knoten|Nach Knoten",
        "Störungsdatum|Kabel-Nr.|Ursache",
    ),
    "french": (
        "N° tronçon|Date de pose|Longueur (km)|Isolant|Nœud amont|Nœud aval",
        "Date du défaut|N° tronçon|Cause",
    ),
    "czech": (
        "Číslo kabelu|Datum pokládky|Délka [km]|Izolace|Počáteční uzel|Koncový uzel",
        "Datum poruchy|Číslo kabelu|Příčina",
    ),
    "chinese": ("电缆编号|投运日期|长度（公里）|绝缘类型|起点|终点", "故障日期|电缆编号|故障原因"),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_what_surrounds_a_table_is_skipped_and_listed(tmp_path, name):
    (assets, reasons), (faults, _) = map(LAYOUTS[name], network())
    for register in (
        read_rows(assets, faults),
        read_texts(tmp_path, as_text(assets), as_text(faults)),
    ):
        assert_is_network(register)
        for table, rows in ((register.assets, assets), (register.faults, faults)):
            assert [reason for _, reason in table.skipped] == reasons
            assert network()[0][1][0] in assets[register.assets.rows[0] - 1]
            filled = [n for n, row in enumerate(rows, 1) if any(str(c).strip() for c in row)]
            assert len(table) + len(table.skipped) + 1 == len(filled)


@pytest.mark.parametrize("language", HEADERS)
def test_usual_headers(language):
    assets, faults = network()
    assets[0], faults[0] = (headers.split("|") for headers in HEADERS[language])
    assert_is_network(read_rows(assets, faults))


@pytest.mark.parametrize(
    "header",
    [
        [["asset_id", "installed", "Length", "insulation", "from_node", "to_node"], ["", "", "km"]],
        [
            ["asset_id", "Installation", "Length", "insulation", "Node", ""],
            ["", "date", "(km)", "", "from", "to"],
        ],
    ],
)
def test_a_header_on_two_rows(header):
    assets, faults = network()
    assert_is_network(read_rows([*header, *assets[1:]], faults))


def test_a_total_with_no_label_is_not_an_undated_asset():
    assets, faults = network()
    register = read_rows([*assets, ["", "", total_km(assets)]], faults)
    assert_is_network(register)
    assert register.assets.skipped == [(len(assets) + 1, "totals row")]


def test_yearly_subtotals_are_not_counted_twice():
    rows = [["year", "type", "km"], [1970, "PILC", 2], [1970, "XLPE", 3], [1970, "Total", 5]]
    register = read_rows([*rows, [1971, "XLPE", 4]], [["failed"], [2020]])
    assert register.assets.values["length_km"].tolist() == [2, 3, 4]


@pytest.mark.parametrize("gap", [[], [[]]])
def test_a_last_row_with_a_bad_date_is_data_and_not_a_note(gap):
    assets, faults = network()
    register = read_rows(
        [*assets, *gap, ["9999", "", 0.4]], [*faults, *gap, ["last winter", "1001", "internal"]]
    )
    assert (len(register.assets), len(register.faults)) == (len(assets), len(faults))
    assert register.faults.problems["failed"][-1]


def test_other_sheets_are_passed_over_and_named():
    assets, faults = network()
    sheets = {
        "Read me": [["Kept by the planning office"]],
        "Settings": [["setting", "value"], ["failed", "Fault date"]],
        "By year": [["Year", "Faults"], [2019, 4], [2020, 6]],
        "Log": faults,
        "Empty": [],
        "GIS": assets,
    }
    register = register_from_sheets(sheets, source="book.xlsx")
    assert_is_network(register)
    assert register.faults.name == "book.xlsx, sheet 'Log'"
    assert "Sheets that were not read: 'Read me', 'By year'." in register.notes
    assert sheet_headers(sheets)["Log"] == faults[0]


def test_two_sheets_of_faults_are_asked():
    assets, faults = network()
    sheets = {"Assets": assets, "Faults 2019": faults[:9], "Faults 2020": faults}
    with pytest.raises(CablerelError, match='--fault-sheet "Faults 2019"'):
        register_from_sheets(sheets)
    assert_is_network(register_from_sheets(sheets, ReadOptions(fault_sheet="faults 2020")))
    with pytest.raises(CablerelError, match="no sheet 'Log'"):
        register_from_sheets(sheets, ReadOptions(fault_sheet="Log"))


def test_a_sheet_of_assets_is_not_passed_over_for_its_headers():
    assets, faults = network()
    assets[0][1:3] = ["Y", "L"]
    with pytest.raises(CablerelError, match="--column installed=Y"):
        register_from_sheets({"Assets": assets, "Faults": faults})
    assets[0][2] = "km"
    with pytest.raises(CablerelError, match='--asset-sheet "Sheet1", or --asset-sheet none'):
        read_rows(assets, faults)
    assert read_rows(assets, faults, asset_sheet="none").assets is None


def test_two_tables_side_by_side_are_not_one():
    assets, faults = network()
    rows = [[*row, "", *(faults[n] if n < len(faults) else [])] for n, row in enumerate(assets)]
    with pytest.raises(CablerelError, match="side by side"):
        read_rows(rows)


def test_files_in_the_wrong_order(tmp_path):
    assert_is_network(read_texts(tmp_path, *map(as_text, reversed(network()))))
