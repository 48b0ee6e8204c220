"""The choice among the methods, on counts whose course is known."""

import numpy as np
import pytest

import cablerel
from tests.registers import analysed
from tests.studies.forecasts import calgary


def alone(counts, **settings):
    rows = [[2000 + year, int(count)] for year, count in enumerate(counts)]
    return analysed([["failed", "failed_count"], *rows], start=2000, **settings)


def test_a_count_that_rose_and_fell_gets_no_single_power_law():
    course = np.concatenate([np.linspace(60, 400, 10), 400 * 0.9 ** np.arange(1, 16)])
    analysis = alone(np.random.default_rng(1).poisson(course[:-1]))
    first = analysis.forecast.iloc[0]
    assert first.expected == pytest.approx(course[-1], rel=0.15)
    assert first.lower < course[-1] < first.upper
    assert "since" in analysis.trend.name.iloc[-1]
    assert analysis.trend.direction.iloc[-1] == "falling"


def test_steady_growth_is_followed():
    course = 200 * 1.05 ** np.arange(20)
    result = alone(np.random.default_rng(1).poisson(course[:15]), horizon=5).to_dict()
    assert result["forecast_method"] == "recent trend"
    assert result["forecast_total"]["expected"] == pytest.approx(course[15:].sum(), rel=0.08)


def test_the_choice_in_a_trial_is_that_of_the_run_that_was_blind_at_its_time():
    counts = np.random.default_rng(2).poisson(100 * np.exp(np.sin(np.arange(24) / 4)))
    trial = alone(counts).back_test.query("fitted_to == 2013 and method == 'headline'")
    columns = ["year", "expected", "lower", "upper"]
    assert trial[columns].to_numpy() == pytest.approx(alone(counts, end=2013).forecast.to_numpy())


def test_vintage_that_poses_as_age_loses_the_headline():
    """Old km fail far more than young km, and the count never rises."""
    assets = "installed, length_km\n" + "\n".join(f"{year}, 20" for year in range(1950, 2000))
    random = np.random.default_rng(3)
    laid = random.choice(np.arange(1950, 2000), 8_000, p=(w := 0.93 ** np.arange(50)) / w.sum())
    days = np.datetime64("2000-01-01") + random.integers(0, 7305, len(laid))
    rows = [[str(day), int(year)] for day, year in zip(days, laid, strict=True)]
    analysis = analysed(assets, [["failed", "failed_installed"], *rows])
    assert "age model" not in analysis.to_dict()["forecast_method"]
    assert analysis.forecast.expected.to_numpy() == pytest.approx(400, rel=0.07)
    assert analysis.ranking.expected_faults.sum() == pytest.approx(analysis.forecast.expected.sum())
    assert any("Vintage may be posing as age" in caveat for caveat in analysis.caveats)


def test_with_no_fault_placed_the_limits_rest_on_all_the_faults():
    """A Poisson count of 100 lies between 84 and 117 nine times in ten."""
    assets = "asset_id, installed, length_km\n" + "\n".join(
        f"K{n}, {1960 + n}, 1" for n in range(50)
    )
    days = np.datetime64("2015-01-01") + np.arange(800) * 2922 // 800
    analysis = analysed(assets, [["failed"], *([str(day)] for day in days)])
    first = analysis.forecast.iloc[0]
    assert 80 <= first.lower <= 84 and 117 <= first.upper <= 121
    assert not any("Too few" in caveat for caveat in analysis.caveats)


def test_calgary_is_forecast_from_its_latest_years(shared_data):
    path = shared_data("calgary/breaks-by-year.csv")
    assert 160 < cablerel.analyse(cablerel.read_register(path)).forecast.expected[0] < 230
    result = calgary(path, range(1975, 2020, 4))
    assert result["error"] <= 1.15 * result["error of the last five years again"]
