"""The other laws and the hazard ratios, with their limits, beside the fastest peer."""

from functools import partial

import numpy as np
import relife.lifetime_models

from cablerel import fit_life, fit_weibull_effects
from cablerel.models.parameters import parameters_of
from tests.benchmarks.measure import Row, side_by_side, timed
from tests.fitting.lives import peers
from tests.fitting.lives.cases import TRUTHS, drawn, with_factors

ROWS, TARGET = 100_000, 5
PEERS = {
    "lognormal": {"SurPyval": peers.surpyval_lognormal, "lifelines": peers.lifelines_lognormal},
    "normal_mix": {"SurPyval": partial(peers.surpyval_mixture, "normal_mix")},
    "weibull_mix": {"SurPyval": partial(peers.surpyval_mixture, "weibull_mix")},
    "competing_weibull": {"lifelines": peers.lifelines_competing},
}


def _relife_effects(ages, failed, columns, entry_ages):
    models = relife.lifetime_models
    law = models.ParametricProportionalHazard(models.Weibull())
    results = law.fit(ages, tuple(columns.to_numpy().T), failed, entry_ages).fitting_results
    *effects, beta, _ = results.optimal_params
    return [beta, *np.exp(effects)], -results.neg_log_likelihood


def _beside_fastest(work, ours, rivals):
    """Each peer must give our parameters, or a lower likelihood. The fastest is timed again."""
    (answer, height), seconds, remarks = ours(), {}, {}
    for name, peer in rivals.items():
        seconds[name], (theirs, their_height) = timed(peer)
        gap = np.abs(np.divide(answer, theirs) - 1).max()
        assert gap < 1e-4 or height > their_height, (work, name, answer, theirs)
        higher = f"log L higher by {height - their_height:.1e}"
        remarks[name] = f"agree to {gap:.0e}" if gap < 1e-4 else higher
    name = min(seconds, key=seconds.get)
    mine, theirs = side_by_side(ours, rivals[name], rounds=5 if seconds[name] < 3 else 2)
    label = f"{work} with limits, {ROWS:,} rows"
    return Row(label, name, mine, min(theirs, seconds[name]), TARGET, remarks[name])


def _law(law):
    data = drawn(np.random.default_rng(9), TRUTHS[law], ROWS, 40, 20)

    def ours():
        fit = fit_life(**data, law=law)
        return [parameters_of(fit.model)[label] for label in _in_order(fit)], fit.log_likelihood

    rivals = {name: partial(peer, **data) for name, peer in PEERS[law].items()}
    return _beside_fastest(f"`{law}` fit", ours, rivals)


def _in_order(fit):
    limits = fit.limits()
    return [label for label in parameters_of(fit.model) if label in limits]


def _effects():
    """The peers get their categories as ready columns of 0 and 1."""
    data = with_factors(np.random.default_rng(9), ROWS)
    ready = data["ages"], data["failed"], peers.dummies(data["factors"]), data["entry_ages"]

    def ours():
        fit = fit_weibull_effects(**data, baselines={"maker": "A"})
        _, b, c, load = (effect.hazard_ratio for effect in fit.effects)
        return [fit.beta, load, b, c], fit.log_likelihood

    rivals = {
        "ReLife": _relife_effects,
        "SurPyval": peers.surpyval_effects,
        "lifelines": peers.lifelines_effects,
    }
    return _beside_fastest(
        "Hazard ratios", ours, {k: partial(f, *ready) for k, f in rivals.items()}
    )


def rows():
    yield from map(_law, PEERS)
    yield _effects()
