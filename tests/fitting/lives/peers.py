"""The other laws and the effects as SurPyval and lifelines fit them: (parameters, log L)."""

import warnings

import lifelines
import numpy as np
import pandas as pd
import surpyval
from autograd import numpy as traced
from lifelines.fitters import ParametricUnivariateFitter


def _xcnt(ages, failed, counts=None, entry_ages=None):
    late = entry_ages is not None and np.any(entry_ages)
    given = {"x": np.asarray(ages, dtype=float), "c": 1 - np.asarray(failed, dtype=int)}
    given |= {} if counts is None else {"n": np.asarray(counts)}
    return given | ({"tl": np.asarray(entry_ages, dtype=float)} if late else {})


def surpyval_lognormal(**data):
    fit = surpyval.LogNormal.fit(**_xcnt(**data))
    return [np.exp(fit.params[0]), fit.params[1]], -fit.neg_ll()


def lifelines_lognormal(ages, failed, counts=None, entry_ages=None):
    fit = lifelines.LogNormalFitter().fit(ages, failed, entry=entry_ages, weights=counts)
    return [np.exp(fit.mu_), fit.sigma_], fit.log_likelihood_


def surpyval_mixture(law, **data):
    part = surpyval.Normal if law == "normal_mix" else surpyval.Weibull
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fit = surpyval.MixtureModel.fit(**_xcnt(**data), dist=part, m=2)
    order = np.argsort(fit.params[:, 0])
    parts = fit.params[order][:, :: 1 if law == "normal_mix" else -1]
    return np.column_stack([parts, fit.w[order]]).ravel().tolist(), fit.log_likelihood


class _Competing(ParametricUnivariateFitter):
    """Neither peer has this law for failures of unknown mode, but lifelines fits any given H."""

    _fitted_parameter_names = ["beta_1_", "eta_1_", "beta_2_", "eta_2_"]

    def _cumulative_hazard(self, params, times):
        logs = traced.log(traced.clip(times, 1e-25, np.inf))
        return sum(traced.exp(b * (logs - traced.log(e))) for b, e in (params[:2], params[2:]))


def lifelines_competing(ages, failed, counts=None, entry_ages=None):
    start = np.array([1.0, 3 * np.max(ages), 4.0, np.max(ages)])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fit = _Competing().fit(ages, failed, entry=entry_ages, weights=counts, initial_point=start)
    return fit._fitted_parameters_.tolist(), fit.log_likelihood_


def dummies(factors):
    return pd.get_dummies(pd.DataFrame(factors), drop_first=True, dtype=float)


def lifelines_effects(ages, failed, columns, entry_ages, counts=None):
    """Beta and the hazard ratios, which a Weibull law's time ratios give: exp(−beta · b)."""
    frame = columns.assign(t=ages, e=failed, entry=entry_ages, n=1 if counts is None else counts)
    fitter = lifelines.WeibullAFTFitter()
    fit = fitter.fit(frame, "t", "e", entry_col="entry", weights_col="n")
    beta = np.exp(fit.params_["rho_"].iloc[0])
    return [beta, *np.exp(-beta * fit.params_["lambda_"][columns.columns])], fit.log_likelihood_


def surpyval_effects(ages, failed, columns, entry_ages, counts=None):
    given = _xcnt(ages, failed, counts)
    given["t"] = np.column_stack([entry_ages, np.full(len(ages), np.inf)])
    fit = surpyval.WeibullPH.fit(Z=columns.to_numpy(), **given)
    return [fit.params[1], *np.exp(fit.params[2:])], -fit.neg_ll()
