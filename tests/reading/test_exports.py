"""One synthetic register, exported in many ways. The right answers are in exports/README.md."""

import re
from pathlib import Path

import openpyxl
import pytest

import cablerel
from cablerel.basics.errors import CablerelError
from cablerel.reading import read_sheets, register_from_sheets
from cablerel.reporting.exposure_table import exposure_table
from cablerel.settings import Settings
from cablerel.workbooks.open_workbook import analyse_sheets, check_sheets, open_choices

EXPORTS = Path(__file__).with_name("exports")
FAULTS, RATE, BETA = 239, 1.484, 2.92

CLEAN = """clean joints-beside-length quantity-beside-length customers-counted restoration-stages
    overlapping-exports unit-column abandoned-cables planned-outages other-equipment cause-words
    third-party-flag other-language component-words id-punctuation fault-dates-across repeated-row
    system-dates date-beside-its-parts sheet-per-period file-per-period
    web-page-named-xls""".split()
SETTLED = {
    "financial-years": ({}, 0.07),
    "rough-years": ({}, 0.07),
    "ages-not-dates": ({"as_of": "2023-12-31"}, 0.05),
    "row-per-segment": ({"repeated_ids": "add"}, 0.002),
    "row-per-phase": ({"repeated_ids": "once"}, 0.002),
}


def files(case):
    return sorted(EXPORTS.glob(f"{case}*" if "/" in case else f"{case}/*"))


def as_workbook(case):
    """The cells as an open workbook holds them, with numbers as numbers."""

    def typed(cell):
        return float(cell) if re.fullmatch(r"-?\d+(\.\d+)?", str(cell)) else cell

    sheets = {title: rows for path in files(case) for title, rows in read_sheets(path).items()}
    return {title: [list(map(typed, row)) for row in rows] for title, rows in sheets.items()}


@pytest.fixture(params=["files", "open workbook"])
def read(request):
    def read(case, **options):
        if request.param == "files":
            return cablerel.read_register(*files(case), **options)
        return register_from_sheets(as_workbook(case), Settings(**options))

    return read


def assert_is_clean(analysis, tolerance=0.002):
    [cables] = analysis.families.itertuples()
    expected = pytest.approx([FAULTS, RATE, BETA], rel=tolerance)
    assert [cables.faults, cables.rate, cables.beta] == expected


def test_every_export_has_a_test():
    named = ("default-date", "metres-among-km", "feeder-numbers-as-ids", "small", "README.md")
    assert {path.name for path in EXPORTS.iterdir()} == {*CLEAN, *SETTLED, *named}


@pytest.mark.parametrize("case", CLEAN)
def test_an_export_gives_the_clean_answer(read, case):
    analysis = cablerel.analyse(read(case))
    assert_is_clean(analysis)
    assert analysis.families.third_party_faults[0] == (0 if case == "fault-dates-across" else 64)


@pytest.mark.parametrize("case", SETTLED)
def test_an_export_gives_it_once_its_question_is_answered(read, case):
    options, tolerance = SETTLED[case]
    for name in options:
        with pytest.raises(CablerelError, match="--" + name.replace("_", "-")):
            read(case)
    assert_is_clean(cablerel.analyse(read(case, **options)), tolerance)


def test_a_default_date_is_named_and_then_left_undated(read):
    assert "--no-date 1950-01-01" in " ".join(cablerel.analyse(read("default-date")).caveats)
    analysis = cablerel.analyse(read("default-date", no_date="1950-01-01"))
    assert "--no-date" not in " ".join(analysis.caveats)
    assert analysis.families.faults.sum() == FAULTS
    assert analysis.families.beta[0] == pytest.approx(BETA, rel=0.05)


def test_metres_among_km_are_named_and_kept_out_of_the_rate(read):
    analysis = cablerel.analyse(read("metres-among-km"))
    assert "'length_km': 9 of the lengths are far out of scale" in " ".join(analysis.caveats)
    assert_is_clean(analysis, 0.04)


def test_feeder_numbers_are_not_taken_for_cable_ids(read):
    register = read("feeder-numbers-as-ids")
    assert "failed_asset" not in register.faults.values
    named = [register.feeder_names[code] for code in register.faults.values["failed_feeder"]]
    assert named == register.faults.shown("Equipment No", slice(None))


def test_daily_counts_are_summed(read):
    assert len(read("small/daily-counts").faults) == 300


def test_three_chance_matches_are_no_link(read):
    assert "failed_asset" not in read("small/false-link").faults.values


def test_an_empty_column_of_lengths_stops_the_run(read):
    with pytest.raises(CablerelError, match="--column length_m=CABLE_LENG"):
        read("small/empty-length", length_unit="m")
    register = read("small/empty-length", columns={"length_m": "CABLE_LENG"})
    assert register.faults.columns["failed_installed"] == "YR_INST"


def test_a_workbooks_parts_are_where_its_relationships_say(read):
    assert len(read("small/no-xl-folder").faults) == 80


def test_the_formula_reads_an_export_as_the_report_does():
    register = register_from_sheets(as_workbook("restoration-stages"), Settings())
    assert sum(exposure_table(register, Settings(), 100, None)["faults"]) == FAULTS


@pytest.mark.parametrize("case", ["default-date", "restoration-stages", "abandoned-cables"])
def test_a_spreadsheets_report_names_no_flag(case, tmp_path):
    message = analyse_sheets(as_workbook(case), tmp_path / "report.xlsx")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    text = " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)
    assert re.findall(r".{0,60}--[a-z].{0,20}", message + text) == []
    assert "the Settings row" in text


def test_a_spreadsheet_gets_all_questions_at_once_as_rows_with_candidates(tmp_path):
    sheets = as_workbook("row-per-phase")
    sheets["assets"][0][2] = "Length"
    sheets["faults"] = [["Fault date", "Date of failure"], ["01/02/2020", "03/04/2021"]]
    with pytest.raises(CablerelError) as stop:
        check_sheets(sheets, tmp_path / "check.xlsx")
    assert "--" not in str(stop.value)
    for row in ("column failed", "column length_m", "date_order", "repeated_ids"):
        assert f"the Settings row '{row}'" in str(stop.value)
    choices = open_choices(sheets, tmp_path)
    assert choices["column failed"] == ["Fault date", "Date of failure"]
    assert choices["repeated_ids"] == ["add", "once"]


def test_a_problem_names_its_own_file_and_row(tmp_path):
    from cablerel.cli import main

    paths = [tmp_path / path.name for path in files("file-per-period")]
    for path, original in zip(paths, files("file-per-period"), strict=True):
        path.write_bytes(original.read_bytes().replace(b"2010-06-21", b"soon"))
    [problem] = cablerel.check(cablerel.read_register(*paths)).itertuples()
    assert (problem.source, problem.row, problem.value) == ("faults-2010.csv", 3, "soon")
    assert main(["check", *map(str, paths), "-o", str(tmp_path / "marked.xlsx")]) == 0
    cell = openpyxl.load_workbook(tmp_path / "marked.xlsx")["faults-2010"]["A3"]
    assert cell.value == "soon" and "Unreadable date" in cell.comment.text
