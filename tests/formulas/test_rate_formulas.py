import datetime as dt

import pytest
from pytest import approx

from cablerel import formulas as cr
from cablerel.basics.errors import CablerelError
from cablerel.fitting.crow_amsaa.fit import fit_crow_amsaa
from cablerel.forecasting.crow_forecast import forecast_crow_amsaa
from tests.fitting.crow_amsaa.tang_years import TANG_YEARS

AGES = [5.0, 15.0, 25.0, 35.0, 45.0]
FAULTS = [24.0, 47.0, 58.0, 41.0, 19.0]
EXPOSURE = [2000.0, 2100.0, 1900.0, 1100.0, 400.0]
TANG = {
    name: value.tolist() if name != "start_time" else value for name, value in TANG_YEARS.items()
}


def labels(rows):
    return [row[0] for row in rows]


def test_rates_stay_beside_their_rows_in_whole_columns():
    rows = cr.CR_RATES(["faults", 12, None, 0, 0, None], ["km years", 850, None, 0, 850, None])
    assert rows == [
        ["rate_per_100", "lower", "upper"],
        approx([1.411765, 0.814613, 2.287361], abs=5e-7),
        ["", "", ""],
        ["", "", ""],
        approx([0, 0, 0.352439], abs=5e-7),
    ]


def test_a_rate_ratio_sums_its_ranges():
    rows = cr.CR_RATE_RATIO([50, 4], [11000, 1000], 75, 30000)
    assert [row[1] for row in rows[1:4]] == approx([1.8, 0.45, 0.25])
    assert cr.CR_VALUE(rows, "ratio", "lower") > 1 > 100 * cr.CR_VALUE(rows, "p_value")


def test_homogeneity_gives_its_verdict_in_words():
    level = cr.CR_HOMOGENEITY(AGES, [e / 100 for e in EXPOSURE], EXPOSURE)
    assert cr.CR_VALUE(level, "verdict").startswith("No trend")
    assert "rises with age" in cr.CR_VALUE(cr.CR_HOMOGENEITY(AGES, FAULTS, EXPOSURE), "verdict")


@pytest.mark.parametrize("law", ["weibull", "linear", "wear_shock", "constant"])
@pytest.mark.parametrize("method", ["mle", "regression"])
def test_every_hazard_fit_has_one_shape_and_is_a_model(law, method):
    fit = cr.CR_HAZARD_FIT(AGES, FAULTS, EXPOSURE, "Cable", law, method)
    assert (len(fit), {len(row) for row in fit}) == (23, {4})
    assert labels(fit)[9:] == labels(cr.CR_HAZARD_FIT(AGES, FAULTS, EXPOSURE, "joint"))[9:]
    total = cr.CR_VALUE(cr.CR_OBSERVED_EXPECTED(fit, AGES, FAULTS, EXPOSURE), "all", "expected")
    assert total == approx(sum(FAULTS), rel=1e-9 if method == "mle" else 0.02)


def test_a_joints_model_is_per_joint_and_a_cables_per_100_km():
    rate = sum(FAULTS) / sum(EXPOSURE)
    for component, expected in (("joint", rate), ("cable", 100 * rate)):
        fit = cr.CR_HAZARD_FIT(AGES, FAULTS, EXPOSURE, component, "constant")
        assert cr.CR_HAZARD(fit, 10) == approx(expected)


def test_the_comparison_repeats_each_fits_aic():
    table = cr.CR_COMPARE_LAWS(AGES, FAULTS, EXPOSURE, "cable", from_age=10)
    assert labels(table) == ["law", "constant", "weibull", "linear", "wear_shock"]
    for law in labels(table)[1:]:
        fit = cr.CR_HAZARD_FIT(AGES, FAULTS, EXPOSURE, "cable", law, from_age=10)
        assert cr.CR_VALUE(table, law, "aic") == cr.CR_VALUE(fit, "aic")


def test_service_periods_leave_empty_what_never_ends():
    assert cr.CR_SERVICE_PERIODS(cr.CR_LINEAR_HAZARD(1, 0.1))[2:] == [
        ["normal_service", 0, approx(20), approx(2)],
        ["final_wear", approx(20), "", ""],
    ]


def test_errors_name_the_row_of_the_range_with_its_header():
    with pytest.raises(CablerelError, match="ages, row 3: 0 is an age"):
        cr.CR_HAZARD_FIT(["age", None, 0, 1], ["n", None, 2, 3], ["km", None, 9, 9], "cable")
    fit = cr.CR_CROW_AMSAA(**TANG, clock="population")
    with pytest.raises(CablerelError, match="population, row 3: 990 is not above"):
        cr.CR_CROW_FORECAST(fit, 1, 2, ["joints", 1000, 990])


def test_every_crow_amsaa_fit_has_one_shape():
    fits = [
        cr.CR_CROW_AMSAA([1, 3, 6, 8, 10]),
        cr.CR_CROW_AMSAA([4], end_time=10),
        cr.CR_CROW_AMSAA(**TANG),
        cr.CR_CROW_AMSAA(**TANG, method="regression", clock="population", from_time=2006),
    ]
    assert {(*labels(fit), *map(len, fit)) for fit in fits} == {(*labels(fits[0]), *[4] * 25)}
    assert cr.CR_VALUE(fits[1], "mtbf", "upper") == "unbounded"  # by a single fault
    assert cr.CR_VALUE(fits[3], "beta") == approx(1.693299, abs=5e-7)


def test_dates_count_in_days_from_the_start_time():
    start = dt.date(2020, 1, 1)
    dates = [start + dt.timedelta(days) for days in (100, 300, 600, 800, 1000)]
    assert cr.CR_VALUE(cr.CR_CROW_AMSAA(dates, start_time=start), "beta") == approx(1.18, abs=0.005)
    with pytest.raises(CablerelError, match="look like dates"):
        cr.CR_CROW_AMSAA(dates)


def test_the_block_carries_all_that_the_forecast_needs():
    record = {**TANG, "counts": [30, 10, 60, 20, 90, 30, 120, 40]}
    direct = forecast_crow_amsaa(fit_crow_amsaa(**record), 1, 3, 1200)
    _, *rows = cr.CR_CROW_FORECAST(cr.CR_CROW_AMSAA(**record), 1, 3, 1200)
    columns = direct.times, direct.expected, direct.lower, direct.upper, direct.expected.cumsum()
    assert rows == [approx(list(row)) for row in zip(*columns, strict=True)]


def test_a_typed_line_forecasts_without_limits_and_a_mistyped_row_is_caught():
    typed = [["beta", 2], ["lambda", 0.5], ["end_time", 10]]
    assert cr.CR_CROW_FORECAST(typed, 2, 1)[1] == [12, approx(22), "", "", approx(22)]
    with pytest.raises(CablerelError, match="no row 'start_tme'"):
        cr.CR_CROW_FORECAST([*typed, ["start_tme", 5]], 2, 1)


def test_segments_and_points_agree_with_the_fit():
    fit = cr.CR_CROW_AMSAA(**TANG, from_time=2006)
    table = cr.CR_CROW_SEGMENTS(**TANG, break_time=2006)
    assert cr.CR_VALUE(table, "after", "upper") == cr.CR_VALUE(fit, "beta", "upper")
    points = cr.CR_CROW_POINTS(fit, TANG["times"], TANG["counts"], TANG["population"])
    assert points[-1][:3] == approx([2011, 8, 2.645], abs=5e-4)
    with pytest.raises(CablerelError, match="the fit had one"):
        cr.CR_CROW_POINTS(fit, TANG["times"], TANG["counts"])
