"""A Weibull fit with its limits, beside the fastest of SurPyval, ReLife and lifelines."""

from statistics import NormalDist

import lifelines
import numpy as np
import relife.lifetime_models
import surpyval

from cablerel.fitting.lives.weibull import fit_weibull
from cablerel.formulas import CR_VALUE, CR_WEIBULL_FIT
from tests.benchmarks.measure import Row, agreement, side_by_side, timed


def lives(rows):
    """Synthetic joints, aged 0 to 40 when a window of nine years opens. A tenth fail in it."""
    random = np.random.default_rng(9)
    entry = random.uniform(0, 40, rows)
    life = 60 * ((entry / 60) ** 2.5 + random.exponential(size=rows)) ** (1 / 2.5)
    return np.minimum(life, entry + 9), life < entry + 9, entry


def _with_limits(beta, eta, error_of_beta):
    factor = np.exp(NormalDist().inv_cdf(0.95) * error_of_beta / beta)
    return beta, eta, beta / factor, beta * factor


def _relife(ages, failed, entry):
    results = relife.lifetime_models.Weibull().fit(ages, failed, entry).fitting_results
    beta, rate = results.optimal_params
    return _with_limits(beta, 1 / rate, np.sqrt(results.covariance_matrix[0, 0]))


def _surpyval(ages, failed, entry):
    fit = surpyval.Weibull.fit(ages, c=(~failed).astype(int), tl=entry)
    return fit.beta, fit.alpha, *fit.param_cb("beta", alpha_ci=0.1)


def _lifelines(ages, failed, entry):
    fit = lifelines.WeibullFitter().fit(ages, failed, entry=entry)
    return _with_limits(fit.rho_, fit.lambda_, np.sqrt(fit.variance_matrix_.loc["rho_", "rho_"]))


PEERS = {"ReLife": _relife, "SurPyval": _surpyval, "lifelines": _lifelines}


def _beside_fastest(work, ours, data, target, rounds):
    """Every peer must give our beta, eta and limits on beta. The fastest is then timed again."""
    answer, seconds, remarks = ours(), {}, {}
    for name, peer in PEERS.items():
        tries = [timed(lambda peer=peer: peer(*data)) for _ in range(max(rounds // 2, 1))]
        seconds[name] = min(taken for taken, _ in tries)
        remarks[name] = agreement(answer, tries[0][1], relative=1e-4)
    name = min(seconds, key=seconds.get)
    mine, theirs = side_by_side(ours, lambda: PEERS[name](*data), rounds)
    return Row(work, name, mine, min(theirs, seconds[name]), target, remarks[name])


def _from_arrays(size, target, rounds):
    ages, failed, entry = data = lives(size)

    def ours():
        fit = fit_weibull(ages, failed, entry_ages=entry)
        return fit.model.beta, fit.model.eta, *fit.limits()["beta"]

    return _beside_fastest(f"Weibull fit with limits, {size:,} rows", ours, data, target, rounds)


def _from_cells(size, target, rounds):
    ages, failed, entry = data = lives(size)
    columns = {"age": ages, "status": np.where(failed, "F", "S"), "entry age": entry}
    ranges = [[[header], *values[:, None].tolist()] for header, values in columns.items()]

    def ours():
        fit = CR_WEIBULL_FIT(ranges[0], ranges[1], entry_ages=ranges[2])
        wanted = ("beta", None), ("eta", None), ("beta", "lower"), ("beta", "upper")
        return [CR_VALUE(fit, *place) for place in wanted]

    return _beside_fastest(f"`CR_WEIBULL_FIT`, {size:,} rows of cells", ours, data, target, rounds)


def rows():
    for peer in PEERS.values():
        peer(*lives(1_000))  # a first call pays for imports
    yield _from_arrays(1_000_000, target=15, rounds=2)
    yield _from_arrays(1_000, target=8, rounds=20)
    yield _from_cells(100_000, target=3, rounds=5)
