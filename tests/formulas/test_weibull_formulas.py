import math

import numpy as np
import pytest
from pytest import approx

from cablerel import CablerelError
from cablerel import formulas as cr
from cablerel.fitting.lives.weibull import fit_weibull
from tests.fitting.lives.cases import tang_joints

AGES = [22.0, 28, 31, 34, 36, 38, 40, 42, 45, 48, 52, 55]
STATUS = [1] * 11 + [0]
OPTIONS = [
    {},
    {"method": "rry"},
    {"method": "rrx", "gamma": 10},
    {"beta": 2},
    {"gamma": "fit"},
    {"entry_ages": [0] * 6 + [20] * 6, "reference_km": 0.5, "time_unit": "years"},
    {"upper_ages": [33] * 3 + [None] * 9},
]


def with_limits(block, label):
    return [cr.CR_VALUE(block, label, column) for column in ("value", "lower", "upper")]


def columns(table):
    return {name: list(values) for name, *values in zip(*table, strict=True)}


@pytest.mark.parametrize("options", OPTIONS)
def test_the_block_holds_the_fit_and_all_that_its_limits_need(options):
    block = cr.CR_WEIBULL_FIT(AGES, STATUS, confidence=0.8, **options)
    fit = fit_weibull(AGES, STATUS, **options)
    for name, pair in fit.limits(0.8).items():
        assert with_limits(block, name) == [getattr(fit.model, name), *pair]
    assert cr.CR_HAZARD(block, 40) == approx(fit.model.hazard(40))
    assert cr.CR_B_LIFE(block, 0.1)[1] == approx([0.1, *with_limits(block, "b10")])
    expected = [40, fit.model.cdf(40), *fit.cdf_limits(40, 0.95)]
    assert cr.CR_CDF_LIMITS(block, 40, 0.95)[1] == approx(expected)


@pytest.mark.parametrize(
    "options", [*OPTIONS, {"limits": "likelihood"}, {"method": "rry", "gamma": "Fit"}]
)
def test_no_option_changes_the_blocks_shape(options):
    block, plain = cr.CR_WEIBULL_FIT(AGES, STATUS, **options), cr.CR_WEIBULL_FIT(AGES)
    assert [(row[0], len(row)) for row in block] == [(row[0], 4) for row in plain]


def test_inspections_that_found_nothing_are_not_taken_for_failures():
    with pytest.raises(CablerelError, match="either all failed or none did"):
        cr.CR_WEIBULL_FIT([10, 20], upper_ages=[None, None])


@pytest.mark.parametrize("method", ["mle", "rry"])
def test_dates_given_as_ages_get_a_warning(method):
    block = cr.CR_WEIBULL_FIT(
        ["2001-03-01", "2008-01-20", "2012-09-29", "2019-05-09"], method=method
    )
    assert "not dates or calendar years" in cr.CR_VALUE(block, "note")


def test_likelihood_limits_reach_the_block():
    block = cr.CR_WEIBULL_FIT(AGES, STATUS, limits="Likelihood")
    expected = fit_weibull(AGES, STATUS).quantile_limits(0.1, kind="likelihood")
    assert with_limits(block, "b10")[1:] == approx(expected)


def test_with_no_failures_the_upper_limits_say_unbounded():
    block = cr.CR_WEIBULL_FIT([30, 40], ["S", "S"], beta=2)
    assert with_limits(block, "eta") == approx([50, 50 / math.log(20) ** 0.5, "unbounded"])
    assert cr.CR_B_LIFE(block, 0.95)[1][2:] == approx([50, "unbounded"])


def test_tangs_joints_from_cells_give_his_line_and_plot():
    ranges = [values.tolist() for values in tang_joints().values()]
    block = cr.CR_WEIBULL_FIT(*ranges, method="rry")
    assert cr.CR_VALUE(block, "beta") == approx(0.559606, abs=5e-7)  # computed independently
    plot = columns(cr.CR_WEIBULL_PLOT(*ranges, 0.95, block))
    assert len(plot["age"]) == 16
    assert plot["y_model"] == approx(plot["y_line"])
    assert plot["y"] == approx(np.log(-np.log1p(-np.array(plot["probability"]))).tolist())


def test_a_plot_of_two_failures_has_no_band_and_says_why():
    plot = columns(cr.CR_WEIBULL_PLOT([4, 9]))
    assert (plot["y_line"], plot["y_lower"]) == (approx(plot["y"]), ["", ""])
    assert "band needs three failures" in plot["note"][0]


def test_kaplan_meier_of_complete_data_is_the_share_still_working():
    curve = columns(cr.CR_KAPLAN_MEIER([9, 4, 4, 7], model=cr.CR_WEIBULL(1, 10)))
    assert curve["survival"] == approx([0.5, 0.25, 0])
    assert curve["model_survival"] == approx(np.exp([-0.4, -0.7, -0.9]).tolist())
    assert curve["upper"][-1] == ""


def test_limits_stay_beside_their_rows():
    table = cr.CR_CDF_LIMITS(cr.CR_WEIBULL_FIT(AGES), ["age", 10, None, 30])
    assert columns(table)["age"] == [10, "", 30]


def test_limits_are_refused_for_a_block_that_does_not_know_its_uncertainty():
    block = cr.CR_WEIBULL_FIT(AGES)
    for other in (cr.CR_WEIBULL(2, 50), cr.CR_ADJUST(block, life_factor=2), block[:12]):
        with pytest.raises(CablerelError, match="not the block that CR_WEIBULL_FIT gave"):
            cr.CR_B_LIFE(other, 0.1)
    with pytest.raises(CablerelError, match="fitted gamma has no limits"):
        cr.CR_B_LIFE(cr.CR_WEIBULL_FIT(AGES, method="rry", gamma="fit"), 0.1)
    with pytest.raises(CablerelError, match="row 2: 10 is not between 0 and 1"):
        cr.CR_B_LIFE(block, [0.1, 10])
