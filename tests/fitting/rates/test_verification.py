import numpy as np
import pytest
from pytest import approx
from scipy import stats

from cablerel.basics.errors import CablerelError
from cablerel.fitting.rates.verification import observed_expected
from cablerel.models.laws import LinearHazard, WearShock, Weibull


@pytest.mark.parametrize(
    ("model", "expected", "percentages"),
    [
        (Weibull(1.573, 2.138, reference_km=100), [315.3, 192.6], [-3.07, -2.08, -4.66]),
        (LinearHazard(0, 0.184661, reference_km=100), [324.7, 212.0], [2.42, 0.83, 4.95]),
        (LinearHazard(4.85, 0, reference_km=100), [413.7, 151.6], [7.88, 28.49, -24.97]),
    ],
)
def test_sikoras_table_3_percentages_follow_from_its_counts(model, expected, percentages):
    # His exposure is unpublished, so each half gets what makes the law expect the printed count.
    ages = np.array([11.5, 34.5])
    exposure = 100 * np.array(expected) / model.hazard(ages)
    parts = observed_expected(model, ages, [322, 202], exposure)
    assert [part.observed for part in parts] == [524, 322, 202]
    assert [100 * part.relative_difference for part in parts] == approx(percentages, abs=0.02)


def test_halves_expected_counts_and_p_values_by_hand():
    model = LinearHazard(0, 0.002, reference_km=1)
    parts = observed_expected(model, [40, 10, 20, 30], [3, 0, 0, 20], [100] * 4, placed_share=0.5)
    assert [(part.from_age, part.to_age) for part in parts] == [(10, 40), (10, 20), (30, 40)]
    assert [part.expected for part in parts] == approx([10, 3, 7])
    assert parts[1].relative_difference is None
    assert parts[1].p_value == approx(2 * np.exp(-3))
    assert parts[2].p_value == approx(2 * stats.poisson.sf(22, 7))


def test_a_split_age_and_a_bin_width_are_used():
    parts = observed_expected(Weibull(3, 10), [5, 15, 25], [1, 1, 1], [10] * 3, 5, bin_width=10)
    assert [part.expected for part in parts] == approx([27, 1, 26])  # H(30), H(10) and the rest


def test_ages_past_the_end_of_life_and_an_empty_half_are_refused():
    with pytest.raises(CablerelError, match="ages, row 2: 45 is an age"):
        observed_expected(WearShock(0.89, 10, 39), [5, 45], [1, 1], [10, 10])
    with pytest.raises(CablerelError, match="leaves one part empty"):
        observed_expected(Weibull(3, 50), [5, 45], [1, 1], [10, 10], split_age=50)
