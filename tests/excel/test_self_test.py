"""The Self-test button, and the results that it expects."""

import pytest

from cablerel.excel import self_test
from cablerel.excel.self_test import differing_cells, stored_results
from tests.excel.store_examples import example_results
from tests.excel.test_macros import values

HAZARDS = "=CR_HAZARD(CR_WEIBULL(2,10),{5;50})"  # age / 50


def test_the_stored_results_are_those_of_todays_examples():
    stored, fresh = stored_results(), example_results()
    stale = [key for key in stored | fresh if key not in stored or key not in fresh] or [
        key for key in fresh if any(differing_cells(stored[key], fresh[key]))
    ]
    assert stale == [], "If this is meant, run: python -m tests.excel.store_examples"


def test_it_passes_and_leaves_nothing_behind(excel, pc):
    excel.fill("A1", [["mine"]])
    assert excel.click("self-test").startswith("Passed.")
    assert len(excel.calls) > len(stored_results())
    assert excel.excel.workbooks() == [excel.book]
    assert excel.read("A1:H9") == [["mine"]]
    assert list((pc.home / "Documents").iterdir()) == []


def failures(excel, pc, monkeypatch, stored):
    monkeypatch.setattr(self_test, "stored_results", lambda: stored)
    message = excel.click("self-test")
    table = pc.home / "Documents" / "cablerel self-test.xlsx"
    assert message.startswith("Failed. 1 of ") and str(table) in message
    assert excel.excel.workbook.name == table.name
    rows = values(table)["Self-test"]
    assert "Excel 16.0, build 10417" in rows[1][0]
    return rows[4:]


@pytest.mark.parametrize(
    ("stored", "listed"),
    [([[0.1], [1.01]], (1.01, 1)), ([[0.1]], (None, 1)), ([[0.1], [True]], (True, 1))],
    ids=["another number", "spills too far", "another type"],
)
def test_a_difference_is_listed_in_a_table(excel, pc, monkeypatch, stored, listed):
    examples = {HAZARDS: stored, "=CR_HAZARD(CR_WEIBULL(2,10),25)": [[0.5]]}
    (row,) = failures(excel, pc, monkeypatch, examples)
    assert row[:2] == ("CR_HAZARD", "row 2, column 1")
    assert row[2:4] == pytest.approx(listed)


def test_an_error_is_listed_once_with_its_reason(excel, pc, monkeypatch):
    (row,) = failures(excel, pc, monkeypatch, {"=CR_WEIBULL(-1,10)": [["law", "weibull"]] * 3})
    assert row[3] == "#VALUE!" and row[4].startswith("beta")
