"""How often limits at 90% hold the truth, in seeded simulations. Run with -s to see the shares."""

import numpy as np
import pytest

from cablerel import NoEstimateError, Weibull
from cablerel.fitting.lives.kaplan_meier import kaplan_meier
from cablerel.fitting.lives.ranks import weibull_plot
from cablerel.fitting.lives.weibull import fit_weibull
from tests.fitting.lives.cases import inspected, synthetic

RUNS = 500  # a share of 0.9 then has a standard error of 0.013
TRUTH = Weibull(2, 50)
DATA = {
    "censored": lambda random: synthetic(random, 200),
    "few failures": lambda random: synthetic(random, 100, window=15),
    "truncated": lambda random: synthetic(random, 400, window=8, oldest_entry=40),
    "inspected": lambda random: inspected(random, 100),
}


def shares(label, trial):
    """The share of runs in which each (truth, limits) of `trial` holds, of those with a fit."""
    random, held = np.random.default_rng(1), []
    while len(held) < RUNS:
        try:
            held.append([lower <= truth <= upper for truth, (lower, upper) in trial(random)])
        except NoEstimateError:
            continue
    print(f"\n{label}: {np.mean(held, axis=0)}")
    return np.mean(held, axis=0)


def claims(fit, truth, kind="wald"):
    parameters = [(getattr(truth, name), pair) for name, pair in fit.limits(kind=kind).items()]
    life = truth.quantile(0.1), fit.quantile_limits(0.1, kind=kind)
    return [*parameters, life, (truth.cdf(40), fit.cdf_limits(40, kind=kind))]


@pytest.mark.parametrize(
    ("data", "options", "kind"),
    [
        ("censored", {}, "wald"),
        ("censored", {"method": "rry"}, "wald"),
        ("censored", {"method": "rrx"}, "wald"),
        ("truncated", {}, "wald"),
        ("truncated", {}, "likelihood"),
        ("inspected", {}, "wald"),
        ("few failures", {}, "likelihood"),
        ("few failures", {"beta": 2}, "wald"),
    ],
)
def test_limits_on_beta_eta_b10_and_a_probability(data, options, kind):
    def trial(random):
        return claims(fit_weibull(**DATA[data](random), **options), TRUTH, kind)

    assert shares(f"{data} {options} {kind}", trial) == pytest.approx(0.9, abs=0.045)


def test_limits_of_three_parameters():
    truth = Weibull(2.5, 30, 20)

    def trial(random):
        return claims(fit_weibull(truth.quantile(random.random(300)), gamma="fit"), truth)

    assert shares("three parameters", trial) == pytest.approx(0.9, abs=0.045)


def test_kaplan_meiers_limits():
    def trial(random):
        curve = kaplan_meier(**synthetic(random, 300, window=60))
        at = np.searchsorted(curve.ages, 40) - 1
        return [(TRUTH.survival(40), (curve.lower[at], curve.upper[at]))]

    assert shares("Kaplan-Meier", trial) == pytest.approx(0.9, abs=0.045)


def test_tangs_band_is_far_too_narrow_to_serve_as_limits():
    def trial(random):
        plot = weibull_plot(TRUTH.quantile(random.random(16)))
        return [(plot.y_model(TRUTH)[8], (plot.y_lower[8], plot.y_upper[8]))]

    assert shares("Tang's band", trial) < 0.5
