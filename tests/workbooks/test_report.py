"""The report, read back with openpyxl."""

import zipfile

import openpyxl
import pytest

from cablerel.demo.network import synthetic_network
from cablerel.workbooks.open_workbook import analyse_sheets, check_sheets
from tests.registers import analysed, rows_of

HOSTILE = '=HYPERLINK("x")[a]/b*?\'!A1'


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    assets, faults = synthetic_network(2, 3_200, frailty=1.0)
    assets = assets.assign(
        area=assets.area.replace("rural", HOSTILE), asset_id="+" + assets.asset_id
    )
    faults = faults.assign(failed_asset="+" + faults.failed_asset)
    analysis = analysed(assets, faults, by=["area"], budget=5e5, cost_per_km=9e4)
    path = tmp_path_factory.mktemp("report") / "report.xlsx"
    analysis.write_report(path)
    return analysis, openpyxl.load_workbook(path), path


def text_of(sheet):
    return "\n".join(str(value) for row in sheet.values for value in row if value is not None)


def test_it_holds_values_and_native_charts_and_formulas_only_in_the_plan(made):
    _, book, path = made
    assert book.sheetnames == [
        "Summary", "Data quality", "What drives faults", "Rates by age", "Fits", "Models", "Joints",
        "Trend", "Forecast", "Back-test", "Worst cables", "Worst joints", "Worst feeders", "Plan",
        "Plan list", "Problems", "Settings",
    ]  # fmt: skip
    live = {sheet.title for sheet in book for row in sheet for cell in row if cell.data_type == "f"}
    assert live == {"Plan", "Plan list"}
    assert HOSTILE in text_of(book["Fits"])
    assert len(book["Summary"]._charts) == 2
    assert all(sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in book)
    with zipfile.ZipFile(path) as parts:
        assert not any("externalLink" in name or "vba" in name for name in parts.namelist())


def test_the_forecast_sheet_has_the_analysis_numbers(made):
    analysis, book, _ = made
    first = next(row for row in book["Forecast"].values if row[0] == "2025")
    assert first[1:4] == pytest.approx(tuple(analysis.forecast.iloc[0])[1:])


def test_costs_that_were_not_given_are_marked_wherever_they_count(made):
    for name in ("Summary", "Plan", "Plan list"):
        text = text_of(made[1][name])
        assert "cost per fault 40,000" in text and "cost per km 175,000" not in text


def test_a_cut_list_says_so(made):
    assert "cut to the worst 3,000 of 3,200" in text_of(made[1]["Worst cables"])


def test_an_open_workbook_is_analysed_with_its_settings_sheet(tmp_path):
    sheets = dict(zip(("Assets", "Faults"), map(rows_of, synthetic_network(2, 400)), strict=True))
    sheets["settings"] = [["setting", "value"], ["to", 2019.0]]
    assert "faults in 2020" in analyse_sheets(sheets, tmp_path / "a.xlsx")
    assert "Assets: 400 read" in check_sheets(sheets, tmp_path / "b.xlsx")
    assert openpyxl.load_workbook(tmp_path / "b.xlsx").sheetnames == ["Data quality", "Problems"]
