"""Against the known laws of the synthetic network. `python -m tests.studies` runs more seeds."""

import numpy as np
import pytest

from cablerel.fitting.rates.frailty import frailty_variance
from cablerel.fitting.rates.swing import yearly_swing
from tests.studies.calibration import calibration


@pytest.mark.parametrize(
    "case",
    [{}, {"blanked": 0.6}, {"swing": 0.04, "frailty": 1.0}],
    ids=["whole", "blanked", "swing"],
)
def test_laws_centre_on_the_truth_and_limits_cover_it(case):
    result = calibration(range(40), **case)
    for name in ("beta bias", "eta bias", "forecast bias"):
        assert abs(result[name]) < 0.05, result
    for name in ("beta covered", "eta covered", "years covered"):
        assert 0.85 <= result[name] <= 0.95, result


@pytest.mark.parametrize("variance", [0.0, 0.5, 3.0])
def test_frailty_is_recovered_from_a_simulation(variance):
    random = np.random.default_rng(1)
    expected = random.gamma(1.0, 0.3, 50_000)
    factors = random.gamma(1 / variance, variance, len(expected)) if variance else 1
    found = frailty_variance(random.poisson(expected * factors) * 1.0, expected)
    assert found == pytest.approx(variance, rel=0.1)


def test_swing_is_recovered_from_a_simulation():
    random = np.random.default_rng(1)
    expected = np.linspace(50, 300, 4_000)
    counts = random.poisson(expected * random.gamma(25, 0.04, len(expected)))
    assert yearly_swing(counts * 1.0, expected).variance == pytest.approx(0.04, rel=0.1)
