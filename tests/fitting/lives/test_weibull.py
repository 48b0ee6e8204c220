"""The cases that break peer libraries, and what must hold for any data."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from cablerel import CablerelError, NoEstimateError, Weibull
from cablerel.fitting.lives.kaplan_meier import kaplan_meier
from cablerel.fitting.lives.ranks import weibull_plot
from cablerel.fitting.lives.weibull import fit_weibull
from tests.fitting.lives.cases import inspected, synthetic

every_method = pytest.mark.parametrize("method", ["mle", "rry", "rrx"])


def law(fit):
    return fit.model.beta, fit.model.eta


@every_method
@pytest.mark.parametrize(
    ("ages", "failed"),
    [([3, 4, 5], [0, 0, 0]), ([5, 5, 5], [1, 1, 1]), ([3, 4, 5], [0, 0, 1])],
    ids=["no failures", "all tied", "one failure, at the greatest age"],
)
def test_no_finite_estimate_is_said_and_weibayes_offered(ages, failed, method):
    with pytest.raises(NoEstimateError, match="fixed beta .Weibayes"):
        fit_weibull(ages, failed, method=method)
    abernethys = (sum(age**2 for age in ages) / max(sum(failed), 1)) ** 0.5
    assert law(fit_weibull(ages, failed, beta=2)) == approx((2, abernethys))


def test_weibayes_without_failures_is_a_bound_and_says_so():
    fit = fit_weibull([30, 40], [0, 0], beta=2)
    assert "bound and not an estimate" in fit.notes[0]
    assert fit.limits() == {"eta": approx((50 / (stats.chi2.ppf(0.95, 2) / 2) ** 0.5, math.inf))}
    assert fit.cdf_limits(50) == approx((0, 0.95))
    assert fit.quantile_limits(0.95) == approx((50, math.inf))


def test_weibayes_limits_are_those_of_a_poisson_count():
    fit = fit_weibull([3, 4, 5, 9], [1, 1, 1, 0], beta=2)
    factor = math.exp(stats.norm.ppf(0.95) / math.sqrt(3) / 2)
    assert fit.limits() == {"eta": approx((fit.model.eta / factor, fit.model.eta * factor))}
    expected = 131 / np.array(fit.limits(kind="likelihood")["eta"]) ** 2
    assert 2 * (expected - 3 - 3 * np.log(expected / 3)) == approx([stats.chi2.ppf(0.9, 1)] * 2)


def test_heavy_suspension_just_after_the_failures():
    fit = fit_weibull([1, 2, 3, 4, 5, 6], [1, 1, 1, 1, 1, 0], counts=[1, 1, 1, 1, 1, 100])
    assert law(fit) == approx((1.21554, 71.832), rel=5e-6)  # by an independent computation


@every_method
def test_a_suspension_at_age_0_is_accepted_and_a_failure_there_is_named(method):
    suspended = fit_weibull([4, 0, 7, 9], [1, 0, 1, 1], method=method)
    failed = fit_weibull([4, 0, 7, 9], method=method)
    assert law(failed) == law(suspended)
    assert law(suspended) == approx(law(fit_weibull([4, 1e-9, 7, 9], [1, 0, 1, 1], method=method)))
    assert suspended.notes == ()
    assert failed.notes == ("Row 2: a failure at age 0 counts as a suspension.",)


def test_a_failure_at_its_entry_age_is_named_and_counts_as_one_a_moment_later():
    ages, failed = [4, 7, 9, 12], [1, 1, 1, 0]
    fit = fit_weibull(ages, failed, entry_ages=[0, 7, 2, 0])
    assert law(fit) == approx(law(fit_weibull(ages, failed, entry_ages=[0, 7 - 1e-9, 2, 0])))
    assert fit.notes == ("Row 2: a failure at its entry age counts as a failure.",)


@pytest.mark.parametrize("kind", ["wald", "likelihood"])
def test_limits_on_a_probability_stay_inside_0_and_1(kind):
    fit, ages = fit_weibull([5, 9]), [0, 1e-6, 1, 7, 20, 1e6]
    lower, upper = fit.cdf_limits(ages, 0.99, kind)
    assert (
        np.diff([np.zeros(6), lower, fit.model.cdf(ages), upper, np.ones(6)], axis=0) >= 0
    ).all()


def test_late_entry_can_leave_beta_with_no_lower_limit():
    fit = fit_weibull([44, 49, 52, 55], [1, 1, 1, 0], entry_ages=[40, 40, 45, 48])
    assert fit.limits(kind="likelihood")["beta"][0] == 0
    assert "do not rely on this fit" in fit.notes[0]


@pytest.mark.parametrize(
    ("ages", "trend"), [([500, 600, 700, 800], "keeps rising"), ([20, 70, 85, 92, 96, 99], "at 0")]
)
def test_three_parameters_with_no_inner_maximum_say_so(ages, trend):
    with pytest.raises(NoEstimateError, match=f"no inner maximum.*{trend}"):
        fit_weibull(ages, gamma="fit")


@pytest.mark.parametrize("method", ["rry", "rrx"])
def test_regression_recovers_a_law_from_points_that_lie_on_it(method):
    ages = Weibull(1.7, 30, 12).quantile((np.arange(1, 11) - 0.3) / 10.4)
    for options in ({"gamma": "fit"}, {"gamma": 12}, {"gamma": 12, "beta": 1.7}):
        fit = fit_weibull(ages, method=method, **options)
        assert (*law(fit), fit.model.gamma) == approx((1.7, 30, 12), rel=1e-5)


def test_a_fixed_gamma_shifts_every_age_and_limit():
    shifted = fit_weibull(
        [14, 17, 19, 22, 8], [1, 1, 1, 0, 0], entry_ages=[0, 12, 5, 15, 0], gamma=10
    )
    plain = fit_weibull([4, 7, 9, 12], [1, 1, 1, 0], entry_ages=[0, 2, 0, 5])
    assert law(shifted) == approx(law(plain))
    for kind in ("wald", "likelihood"):
        lower, upper = plain.quantile_limits(0.1, kind=kind)
        assert shifted.quantile_limits(0.1, kind=kind) == approx((lower + 10, upper + 10))
        assert shifted.cdf_limits(15, kind=kind) == approx(plain.cdf_limits(5, kind=kind))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ages": [4, -7, 9]}, "ages, row 2: -7 is negative"),
        ({"ages": [4, 7, math.nan]}, "ages, row 3: nan"),
        ({"failed": [1, 2, 0]}, "failed, row 2: 2 is not a status"),
        ({"failed": np.array([True, False])}, "row 3 has no partner"),
        ({"counts": [1, 1, 0.5]}, "counts, row 3: 0.5 is not a whole number"),
        ({"counts": [1, 1e13, 1]}, "counts, row 2: .* above the limit"),
        ({"counts": [1, 1e9, 1], "method": "rry"}, "failures to rank is 1,000,000,002"),
        ({"entry_ages": [0, 8, 0]}, "entry_ages, row 2: 8 is above the row's age"),
        ({"upper_ages": [5, 6, None]}, "upper_ages, row 2: 6 is below"),
        ({"upper_ages": [5, 8, None], "failed": [1, 0, 0]}, "row 2: 8 stands beside a suspension"),
        ({"upper_ages": [10, 11, 12]}, "may all be at one age"),
        ({"ages": [0, 0, 0], "upper_ages": [10, 11, 12]}, "No time in service"),
        ({"entry_ages": [0, 2, 0], "method": "rrx"}, "use the method mle"),
        ({"gamma": 4}, "below the first failure"),
        ({"gamma": "fit", "failed": [1, 1, 0]}, "three failures or more"),
        ({"method": "moments"}, "Use one of mle, rry, rrx"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(CablerelError, match=message):
        fit_weibull(**{"ages": [4, 7, 9], **options})


def test_too_many_different_intervals_are_refused():
    ages = np.arange(100_001.0)
    with pytest.raises(CablerelError, match="different intervals is 100,001"):
        fit_weibull(ages, upper_ages=ages + 1)


def test_likelihood_limits_are_refused_for_a_regression():
    with pytest.raises(CablerelError, match="need the method mle"):
        fit_weibull([4, 7, 9], method="rry").limits(kind="likelihood")


@st.composite
def cases(draw):
    """Data with ties and counts, and a way of fitting that suits them."""
    random = np.random.default_rng(draw(st.integers(0, 10_000)))
    way = draw(st.sampled_from(["mle", "rry", "rrx", "truncated", "inspected"]))
    data = synthetic(random, 40, window=60, oldest_entry=30 * (way == "truncated"))
    data = inspected(random, 40) if way == "inspected" else {**data, "ages": np.ceil(data["ages"])}
    return {**data, "counts": random.integers(0, 4, 40)}, way if len(way) == 3 else "mle", random


def answers(data, method, unit=1.0):
    fit = fit_weibull(**data, method=method)
    limits = fit.limits(kind="likelihood" if method == "mle" else "wald")
    ages = np.array([fit.model.eta, *limits["eta"], *fit.quantile_limits(0.1)]) / unit
    return [fit.model.beta, *limits["beta"], *ages, *fit.cdf_limits(20 * unit), fit.faults]


@given(cases(), st.sampled_from([365.25, 1e-6, 1e12]))
def test_a_change_of_time_unit_changes_nothing_else(case, unit):
    data, method, _ = case
    scaled = {name: values * unit if "ages" in name else values for name, values in data.items()}
    assert answers(scaled, method, unit) == approx(answers(data, method), rel=1e-7)


@given(cases())
def test_counts_equal_repeated_rows(case):
    data, method, _ = case
    repeated = {k: np.repeat(values, data["counts"]) for k, values in data.items() if k != "counts"}
    assert answers(repeated, method) == approx(answers(data, method), rel=1e-7)


@given(cases())
def test_row_order_does_not_matter(case):
    data, method, random = case
    order = random.permutation(40)
    shuffled = {name: values[order] for name, values in data.items()}
    assert answers(shuffled, method) == approx(answers(data, method), rel=1e-7)


def test_ranks_follow_tangs_eq_10_with_failures_first_at_a_tie():
    plot = weibull_plot([5, 5, 2, 9], [0, 1, 0, 1], counts=[2, 2, 1, 1])
    ranks = [0.0]
    for reverse_rank in (5, 4, 1):
        ranks.append((reverse_rank * ranks[-1] + 7) / (reverse_rank + 1))
    assert plot.ages.tolist() == [5, 5, 9]
    assert plot.adjusted_ranks == approx(np.array(ranks[1:]))
    assert plot.probabilities == approx((np.array(ranks[1:]) - 0.3) / 6.4)


def test_the_band_is_the_confidence_band_of_scipys_regression():
    plot = weibull_plot([5, 43, 65, 194, 259, 620], confidence=0.95)
    for x, *ours in zip(plot.x, plot.y_lower, plot.y_line, plot.y_upper, strict=True):
        line = stats.linregress(plot.x - x, plot.y)
        margin = stats.t.ppf(0.975, 4) * line.intercept_stderr
        assert ours == approx([line.intercept - margin, line.intercept, line.intercept + margin])


def test_kaplan_meier_by_hand_and_its_model_from_the_same_start():
    curve = kaplan_meier([12, 15, 15, 20, 30], [1, 1, 1, 1, 0], entry_ages=[10, 10, 15, 12, 10])
    assert curve.at_risk.tolist() == [3, 4, 2]
    assert curve.survival == approx(np.cumprod([2 / 3, 2 / 4, 1 / 2]))
    assert curve.model_survival(Weibull(1, 10)) == approx(np.exp([-0.2, -0.5, -1]))
    assert "reached age 10" in curve.notes[1]


@pytest.mark.parametrize(
    ("failed", "caution"),
    [([0, 1, 0], "Nothing was watched from age 5 to 8"), ([1, 1, 0], "say nothing")],
)
def test_kaplan_meier_warns_where_nothing_was_at_risk(failed, caution):
    assert caution in " ".join(kaplan_meier([5, 12, 14], failed, entry_ages=[0, 8, 9]).notes)
