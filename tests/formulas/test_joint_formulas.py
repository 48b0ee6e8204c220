import datetime as dt

import pytest
from scipy import stats

from cablerel.basics.errors import CablerelError
from cablerel.formulas import CR_JOINT_DENSITY, CR_JOINT_RATES, CR_JOINTS, CR_JOINTS_BY_SECTION

HEADER = ["From", "To", "Insulation", "Laid", "km"]
BLANK = [None] * 5
SECTIONS = [
    ["SS1", "A", "PILC", 1965.0, 0.4],
    ["A ", 7.0, "pilc", 1972.0, 0.6],
    ["7", "C", "XLPE", 2004.0, 2.0],
    ["C", "ss2", "OHL", 1990.0, None],
    ["SS2", "D", "XLPE", None, 0.3],
    ["D", "E", "?", 2015.0, 0.2],
]
JOINTS = [
    ["node", "kind", "installed", "insulation", "sections"],
    ["A", "junction", 1972, "PILC", 2],
    ["7", "transition", 2004, "PILC / XLPE", 2],
    ["C", "transition", 2004, "OHL / XLPE", 2],
    ["D", "unknown", "", "XLPE / unknown", 2],
]


def ranges(rows, count):
    return [[[row[column]] for row in rows] for column in range(count)]


def changed(row, column, cell):
    rows = [list(cells) for cells in [HEADER, BLANK, *SECTIONS]]
    rows[row - 1][column] = cell
    return rows


@pytest.mark.parametrize("rows", [SECTIONS, [BLANK, HEADER, *SECTIONS[:2], BLANK, *SECTIONS[2:]]])
def test_joints_from_cells_with_or_without_a_header(rows):
    assert CR_JOINTS(*ranges(rows, 4)) == JOINTS


def test_a_first_row_of_text_is_not_taken_for_a_header():
    result = CR_JOINTS(["P", "Q"], ["Q", "R"], ["PILC", "XLPE"], ["March 3 1990", 1980])
    assert result[1:] == [["Q", "transition", 32935, "PILC / XLPE", 2]]


def test_years_and_dates_compare_by_time_and_not_by_size():
    installed = [dt.datetime(1985, 3, 1), 1999.0, 36892.0]  # the last is 1 January 2001
    result = CR_JOINTS([1, 2, 3], [2, 3, 4], ["XLPE"] * 3, installed)
    assert [row[2] for row in result[1:]] == [1999, 36892]


def test_listed_stations_replace_the_usual_names():
    result = CR_JOINTS(*ranges(SECTIONS, 4), [["a"], [None], [7.0]])
    assert [row[0] for row in result[1:]] == ["C", "SS2", "D"]


def test_a_network_with_no_joints_gives_the_header_alone():
    assert CR_JOINTS("A", "B", "XLPE", 1990) == JOINTS[:1]


@pytest.mark.parametrize("header", [[], [HEADER]])
def test_sections_keep_their_places(header):
    rows = [*header, *SECTIONS[:2], BLANK, *SECTIONS[2:], BLANK]
    assert CR_JOINTS_BY_SECTION(*ranges(rows, 3)) == [
        ["from_node", "to_node", "group", "joints"],
        ["SS1", "A", "junction", 0.5],
        ["A", "7", "transition", 1],
        ["", "", "", ""],
        ["7", "C", "transition", 1.5],
        ["C", "SS2", "overhead", 0],
        ["SS2", "D", "unknown", 0.5],
        ["D", "E", "unknown", 0.5],
    ]


def test_density_accounts_for_every_joint_and_every_km_of_cable():
    header, *rows = CR_JOINT_DENSITY(*ranges([HEADER, *SECTIONS], 5), 2024, None, 20)
    assert header[:3] == ["age_from", "age_to", "length_km"]
    assert rows == [
        [0, 20, 0.2, 0, 0, 0.5, 250],
        [20, 40, 2, 0, 1.5, 1.5, 75],
        [40, 60, 1, 1, 0.5, 1.5, 150],
        ["undated", "", 0.3, 0, 0, 0.5, pytest.approx(50 / 0.3)],
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (changed(4, 0, "#N/A"), "from_node, row 4: the cell holds the error #N/A"),
        (changed(4, 2, "x" * 300), "insulation, row 4: .* is not a name of up to 120"),
        (changed(4, 3, "old"), "installed, row 4: 'old'"),
        (changed(4, 3, 35.0), "installed, row 4: '35.0' is not a year or a date"),
        (changed(5, 3, 2030.0), "installed, row 5: the section was laid after at_date"),
        (changed(5, 4, None), "length_km, row 5: the cell is empty"),
        (changed(5, 4, -2.0), "length_km, row 5: -2 is negative"),
        ([BLANK], "holds no data"),
    ],
)
def test_a_bad_cell_is_named_by_its_row_in_the_range(rows, message):
    with pytest.raises(CablerelError, match=message):
        CR_JOINT_DENSITY(*ranges(rows, 5), 2024)


def test_the_experts_share_moves_faults_and_loses_none():
    header, row, gap, empty = CR_JOINT_RATES(
        [16, None, 0], [5, None, 0], [850, None, 0], [400, None, 0], 0.25
    )
    result = dict(zip(header, row, strict=True))
    assert (result["cable_faults"], result["joint_faults"]) == (12, 9)
    cable = [result[f"cable_{name}"] for name in ("rate", "lower", "upper")]
    assert cable == pytest.approx([1.411765, 0.814613, 2.287361], abs=5e-7)  # the check's 12 in 850
    assert result["joint_rate"] == pytest.approx(9 / 4)
    assert result["joint_upper"] == pytest.approx(stats.chi2.ppf(0.95, 20) / 8)
    assert result["joint_rate_per_100_km"] == pytest.approx(9 / 8.5)
    assert (gap, empty) == ([""] * 9, [0, 0, *[""] * 7])


def test_faults_cannot_be_moved_to_joints_that_are_not_there():
    with pytest.raises(CablerelError, match="joint_years, row 3: 0 cannot have had faults"):
        CR_JOINT_RATES(["cable", 4, 4], ["joint", 1, 0], ["km", 9, 9], ["joints", 5, 0], 0.2)
    with pytest.raises(CablerelError, match="joint_share is 20"):
        CR_JOINT_RATES(4, 1, 9, 5, 20)
