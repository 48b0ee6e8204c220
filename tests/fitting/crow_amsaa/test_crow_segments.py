import numpy as np
import pytest
from pytest import approx
from scipy import stats

from cablerel.basics.errors import CablerelError, NoEstimateError
from cablerel.fitting.crow_amsaa.segments import fit_crow_segments
from tests.fitting.crow_amsaa.tang_years import TANG_YEARS

YEARS = np.arange(1.0, 13)
BENT = np.where(YEARS <= 5, 20 * YEARS**0.8, 20 * 5**0.8 * (YEARS / 5) ** 1.7)


def test_tangs_break_gives_his_segments_and_is_no_more_than_chance():
    segments = fit_crow_segments(**TANG_YEARS, method="regression", break_time=2006)
    betas = [segments.whole.beta, segments.before.beta, segments.after.beta]
    assert betas == approx([1.181229, 1.172420, 0.999578], abs=5e-7)
    assert segments.p_value > 0.1


def test_the_search_finds_tangs_break_in_model_2():
    segments = fit_crow_segments(**TANG_YEARS, method="regression", clock="population")
    assert segments.break_time == 2006


@pytest.mark.parametrize("method", ["mle", "regression"])
@pytest.mark.parametrize("population", [None, np.linspace(100, 400, 12)])
def test_a_planted_break_and_both_slopes_are_found(method, population):
    counts = np.diff(BENT, prepend=0) * (1 if population is None else population / 100)
    segments = fit_crow_segments(YEARS, counts, method=method, population=population)
    assert segments.break_time == 5
    assert [segments.before.beta, segments.after.beta] == approx([0.8, 1.7])
    assert segments.after.cumulative(YEARS[4:]) == approx(BENT[4:])
    assert segments.p_value < 1e-6


def test_a_planted_break_is_found_among_exact_times():
    rng = np.random.default_rng(1)
    times = np.append(5 * rng.random(200) ** 2, 5 * rng.uniform(1, 8, 1400) ** (1 / 3))
    segments = fit_crow_segments(times, end_time=10)
    assert segments.break_time == approx(5, abs=0.4)
    assert segments.after.beta == approx(3, rel=0.1)


def test_exact_segments_in_closed_form():
    segments = fit_crow_segments([1, 2, 5, 7, 8], end_time=10, break_time=4)
    before, after = 2 / np.log(16 / 2), 3 / np.log(10**5 / (4 * 4 * 5 * 7 * 8))
    assert [segments.before.beta, segments.after.beta] == approx([before, after])
    ratio = 2 * (2 * np.log(before) + 3 * np.log(after) - 5 * np.log(segments.whole.beta))
    assert segments.p_value == approx(stats.chi2.sf(ratio, 1))


@pytest.mark.parametrize(("break_time", "runs", "least"), [(5, 300, 0.05), (None, 120, 0.01)])
def test_a_steady_fleet_shows_a_break_no_more_often_than_the_level(break_time, runs, least):
    draws = np.random.default_rng(2).poisson(20, (runs, 12))
    alarms = [fit_crow_segments(YEARS, row, break_time=break_time).p_value < 0.1 for row in draws]
    assert least <= np.mean(alarms) <= 0.14


def test_a_record_too_short_or_long_to_search_and_a_break_outside_it_are_refused():
    with pytest.raises(CablerelError, match="Give break_time, or counts"):
        fit_crow_segments(np.arange(1, 100_002))
    with pytest.raises(NoEstimateError, match="No break leaves 3 periods"):
        fit_crow_segments([1, 2, 3, 4, 5], [3, 4, 5, 6, 7])
    with pytest.raises(CablerelError, match="break_time is 12, where the record ends"):
        fit_crow_segments(YEARS, np.ones(12), break_time=12)
