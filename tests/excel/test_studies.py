"""The buttons that work on a selection, from the click to the cells of the new sheet."""

import datetime as dt
import io
import math
import re
import zipfile

import pytest

from tests.excel.com import Dispatch

# Failures at 1 to 5, and 100 suspensions at 6: beta 1.21554 and eta 71.832, as lifelines finds.
LIVES = [["age", "status", "count"], *([age, "F", 1] for age in range(1, 6)), [6, "S", 100]]
# A rate of exactly age / 5 per 100: a Weibull law with beta 2.
RATES = [["age", "faults", "km-years"], *([age, 2 * age, 1000] for age in (5, 15, 25, 35))]


def cells(excel, name):
    sheet = excel.sheet(name)
    return excel.read(f"A1:{Dispatch(sheet).UsedRange.Address.split(':')[1]}", sheet)


def value(excel, name, label):
    """The last value beside this label in the first column."""
    return [row[1] for row in cells(excel, name) if row[0] == label][-1]


def column(excel, name, header):
    rows = cells(excel, name)
    r, c = next((r, row.index(header, 5)) for r, row in enumerate(rows) if header in row[5:])
    return [row[c] for row in rows[r + 1 :] if row[c] is not None]


def set_input(excel, name, label, new):
    row = [row[0] for row in cells(excel, name)].index(label) + 1
    excel.fill(f"B{row}", [[new]], excel.sheet(name))


def charted(excel, name):
    """The cells that each series of the last sheet's chart refers to, as (x, y) pairs."""
    chart = zipfile.ZipFile(io.BytesIO(excel.copied[-1])).read("xl/charts/chart1.xml").decode()
    spans = re.findall(rf"<c:f>'?{re.escape(name)}'?!([$A-Z\d:]+)</c:f>", chart)
    spans = [span for span in spans if ":" in span]  # a single cell is a label
    lines = [[c for (c,) in excel.read(span, excel.sheet(name)) if c is not None] for span in spans]
    return list(zip(lines[::2], lines[1::2], strict=True))


def test_weibull_fit_is_live_and_leaves_the_users_cells_alone(excel, pc):
    excel.data.vba_set("Name", "Zoë's data")
    excel.fill("B3", LIVES)
    before = excel.read("A1:H20")
    message = excel.click("weibull", "B3:D9")

    assert "live formulas" in message
    assert "counts: Zoë's data!D3:D9 (count)" in message
    assert excel.read("A1:H20") == before
    assert value(excel, "Weibull fit", "beta") == pytest.approx(1.21554, abs=1e-5)
    assert value(excel, "Weibull fit", "eta") == pytest.approx(71.832, abs=1e-3)
    (ages, seen), (_, fitted), *_ = charted(excel, "Weibull fit")
    assert ages == [1, 2, 3, 4, 5]
    assert seen[0] == pytest.approx(math.log(-math.log(1 - 0.7 / 105.4)))  # Benard's rank
    assert fitted[0] == pytest.approx(1.21554 * math.log(1 / 71.832), abs=1e-3)

    excel.fill("B4", [[2 * age] for age in range(1, 7)])
    assert value(excel, "Weibull fit", "eta") == pytest.approx(2 * 71.832, abs=1e-2)
    assert "cablerel: calculating" in excel.statuses
    assert excel.statuses[-1] is False
    assert excel.excel.workbooks() == [excel.book]
    assert list(pc.scratch_folder.iterdir()) == []


@pytest.mark.parametrize("selection", ["A:C", "B2", "A1:A7,B1:C7", "A1:F500"])
def test_whole_columns_one_cell_and_several_areas_all_select_the_table(excel, selection):
    excel.fill("A1", LIVES)
    excel.click("weibull", selection)
    assert value(excel, "Weibull fit", "beta") == pytest.approx(1.21554, abs=1e-5)


def test_whole_columns_take_in_rows_that_are_added_later(excel):
    excel.fill("A1", LIVES)
    excel.click("weibull", "A:C")
    excel.fill("A8", [[7, "F", 1]])
    assert column(excel, "Weibull fit", "age") == [1, 2, 3, 4, 5, 7]


def test_columns_are_known_by_their_headings_or_else_by_their_order(excel):
    excel.fill("A1", [row[::-1] for row in LIVES])
    excel.fill("E1", LIVES[1:])
    for selection, name in (("A1:C7", "Weibull fit"), ("E1:G6", "Weibull fit (2)")):
        excel.data.Activate()
        excel.click("weibull", selection)
        assert value(excel, name, "beta") == pytest.approx(1.21554, abs=1e-5)


def test_late_entry_is_drawn_by_kaplan_and_meier(excel):
    rows = [[3, "F", 1], [5, "F", 0], [6, "S", 4], [8, "F", 2]]
    excel.fill("A1", [["age", "status", "entry age"], *rows])
    excel.click("weibull", "A1:C5")
    assert charted(excel, "Weibull fit")[0][1][:2] == pytest.approx([2 / 3, 4 / 9])


@pytest.mark.parametrize(
    ("tag", "rows", "reason"),
    [
        ("weibull", [[None]], "Select 1 to 4 columns"),
        ("weibull", [["age", "status", "laid"], [5, "F", 1990]], "column 'laid'"),
        ("weibull", [["age", "censored"], [5, 0], [6, 0], [7, 1]], "1 and TRUE mean failed"),
        ("weibull", [["age"], [5], ["#N/A"], [7]], "row 3.*#N/A"),
        ("rates", [[5, 1], [15, 2]], "Select 3 columns"),
        ("rates", [*RATES[:3], [None] * 3, *RATES[3:]], "Row 4 is empty"),
        ("crow-amsaa", [["year", "km"], [2001, 5], [2002, 6]], "column 'km'"),
        ("renewal", [["law", "weibull"], ["beta", -1], ["eta", 5]], "The selection: beta"),
    ],
)
def test_a_bad_selection_ends_in_a_plain_message_and_no_sheet(excel, tag, rows, reason):
    excel.fill("A1", rows)
    assert re.search(reason, excel.click(tag, "A1:C9"))
    assert excel.sheet_names() == ["Sheet1"]
    assert excel.statuses[-1] is False


def test_a_protected_workbook_gets_a_plain_message(excel):
    Dispatch(excel.book).Protect(Structure=True)
    assert "unprotect" in excel.click("renewal")
    assert excel.excel.workbooks() == [excel.book]


@pytest.mark.parametrize("exposure", ["km-years", "joint-years"])
def test_rates_by_age_and_their_fit_are_both_per_100(excel, exposure):
    excel.fill("A1", [["age", "faults", exposure], *RATES[1:]])
    assert exposure.replace("-", "·") in excel.click("rates", "A:C")
    (ages, rates), lower, upper, (_, fitted) = charted(excel, "Rates by age")
    assert ages == [5, 15, 25, 35]
    assert rates == pytest.approx([1, 3, 5, 7])
    assert fitted == pytest.approx(rates, rel=0.02)
    assert lower[1][0] == pytest.approx(0.54254, abs=1e-5)  # chi-squared(0.05, 20) / 2 / 10


def test_a_bin_without_exposure_is_a_gap_in_the_chart_and_not_a_zero(excel):
    excel.fill("A1", [*RATES, [45, 0, 0]])
    excel.click("rates", "A1:C6")
    assert charted(excel, "Rates by age")[0][1][-2:] == [pytest.approx(7), "#N/A"]


def test_crow_amsaa_on_times_follows_the_end_time(excel):
    times = [1, 3, 6, 8, 10]
    excel.fill("A1", [[time] for time in times])
    excel.click("crow-amsaa", "A1:A5")
    for end in (10, 20):
        beta = 5 / sum(math.log(end / time) for time in times)  # Crow's closed form
        assert value(excel, "Crow-AMSAA", "beta") == pytest.approx(beta)
        set_input(excel, "Crow-AMSAA", "end_time", 20)
    assert charted(excel, "Crow-AMSAA")[0] == (times, [1, 2, 3, 4, 5])


def test_crow_amsaa_on_years_says_which_start_it_assumed(excel):
    excel.fill("A1", [["year", "faults"], *([year, 7] for year in range(2004, 2012))])
    assert "begins at 2003." in excel.click("crow-amsaa", "A1")
    assert value(excel, "Crow-AMSAA", "beta") == pytest.approx(1)
    assert column(excel, "Crow-AMSAA", "expected") == pytest.approx([7] * 5)


def test_crow_amsaa_on_dates_counts_days(excel):
    days = [100, 300, 600, 800, 1000]
    excel.fill("A1", [[dt.datetime(2009, 12, 31) + dt.timedelta(days=day)] for day in days])
    assert "begins at 2009-12-31" in excel.click("crow-amsaa", "A1")
    beta = 5 / sum(math.log(1000 / day) for day in days)
    assert value(excel, "Crow-AMSAA", "beta") == pytest.approx(beta)


def test_renewal_starts_from_an_example_and_follows_its_inputs(excel):
    assert "examples" in excel.click("renewal")
    set_input(excel, "Renewal", "joint_beta", 1)
    assert column(excel, "Renewal", "cumulative")[-1] == pytest.approx(200 / 50, rel=1e-4)


def test_renewal_takes_a_selected_model_block(excel):
    excel.enter("=CR_WEIBULL(1,20)", "A1")
    assert "examples" not in excel.click("renewal", "A1")
    assert charted(excel, "Renewal")[0][1][-1] == pytest.approx(1 / 20, rel=1e-4)


def test_a_click_in_one_studys_fit_starts_the_next_study_from_it(excel):
    excel.fill("A1", LIVES)
    excel.click("weibull", "A1")
    row = [row[0] for row in cells(excel, "Weibull fit")].index("beta") + 1
    excel.cells(f"B{row}", excel.sheet("Weibull fit")).Select()
    assert "joint_model: Weibull fit!" in excel.click("renewal")
    mean_life = 71.832 * math.gamma(1 + 1 / 1.21554)
    assert column(excel, "Renewal", "limit")[0] == pytest.approx(1 / mean_life, rel=1e-4)


def test_a_selected_chart_counts_as_no_selection(excel):
    excel.add_member(type(excel.app), "Selection", lambda app: excel.book)  # it has no address
    assert "The selection has 0" in excel.click("weibull")


def test_joint_growth_takes_listed_inputs_and_a_block_for_the_cable(excel):
    excel.fill("A1", [["joint_beta", 1], ["joint_eta", 100], ["horizon", 20]])
    excel.enter("=CR_WEIBULL(1,2,0,100)", "D1")
    excel.click("joint-growth", "A1:B3,D1:E8")
    steady = 2 * (0.5 + 1.0) / 0.01  # the closed form for constant rates
    expected = (50 + steady) * math.exp(0.01 * 20) - steady
    years, joints = charted(excel, "Joint growth")[0]
    assert (years[-1], joints[-1]) == (20, pytest.approx(expected, rel=1e-4))
