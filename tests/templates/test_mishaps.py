"""What a template says when the paste goes wrong, or the answer is another kind of answer."""

import pytest

from cablerel.basics.errors import CablerelError
from templates.source import examples
from tests.templates.study import Study

BINS = [[5, 400, 24], [15, 420, 47], [25, 380, 58], [35, 220, 41]]


def test_rows_that_the_table_did_not_take_in_are_announced_on_the_first_sheet():
    longer = examples.sikora_bins() + [[46.5, 10, 2]]
    assert "Bins are NOT counted" in Study("fault-rate-by-age", grow=False, Bins=longer).front_page
    assert "NOT counted" not in Study("fault-rate-by-age", Bins=longer).front_page


def test_rows_that_are_cleared_and_not_deleted_change_nothing():
    cleared = Study("fault-rate-by-age", grow=False, Bins=BINS)
    deleted = Study("fault-rate-by-age", Bins=BINS)
    assert cleared.front_page == deleted.front_page
    assert cleared.plotted("Rates", 1, 0) == deleted.plotted("Rates", 1, 0)


def test_an_empty_first_row_that_would_shift_the_rates_is_announced():
    assert "WRONG ages" in Study("fault-rate-by-age", Bins=[[None] * 3, *BINS]).front_page
    assert "WRONG ages" not in Study("fault-rate-by-age", Bins=BINS).front_page


@pytest.mark.parametrize("length", [None, "n/a", -3])
def test_a_bad_length_gives_an_error_and_no_number(length):
    with pytest.raises(CablerelError, match="gives"):
        Study("fault-rate-by-age", Bins=[*BINS, [45, length, 9]])


def test_a_gap_in_a_record_that_is_summed_is_announced_on_the_first_sheet():
    record = examples.spelleman_record()
    record[12][4] = None
    assert "results are NOT valid" in Study("joint-growth", Record=record).front_page


def test_an_exchange_that_never_pays_is_said_in_words():
    study = Study("renewal-and-exchange", ExchangeCost=1e8, Horizon=60)
    assert "Exchange does not pay" in study.front_page


def test_flat_rates_are_not_given_a_final_wear_with_confidence():
    study = Study("insulation-life", Bins=[[age + 0.5, 100, 30] for age in range(20)])
    assert "no better than the Weibull law" in study.front_page
    assert "begins at about" not in study.front_page
