"""A Weibull fit as a labelled block, and back."""

import math

import numpy as np

from cablerel.basics.arguments import whole
from cablerel.basics.errors import CablerelError
from cablerel.fitting.lives.weibull_fit import WeibullFit
from cablerel.formulas.blocks import read_block
from cablerel.formulas.cells import Cell, Cells, Rows, is_blank, number
from cablerel.formulas.model_blocks import fit_block, read_model
from cablerel.models.laws import Weibull

_B_LIVES = {"b1": 0.01, "b10": 0.1, "median": 0.5}
_COVARIANCES = {
    "var_ln_beta": (0, 0),
    "var_ln_eta": (1, 1),
    "var_gamma": (2, 2),
    "cov_ln_beta_ln_eta": (0, 1),
    "cov_ln_beta_gamma": (0, 2),
    "cov_ln_eta_gamma": (1, 2),
}


def shown_limit(limit: float) -> Cell:
    return "unbounded" if limit == math.inf else limit


def weibull_block(fit: WeibullFit, confidence: float, kind: str) -> Rows:
    shares = list(_B_LIVES.values())
    lives = [[label, age] for label, age in zip(_B_LIVES, fit.model.quantile(shares), strict=True)]
    limits = {}
    has_limits = fit.covariance is not None or not fit.faults
    if has_limits:
        limits = {
            name: (lower, shown_limit(upper))
            for name, (lower, upper) in fit.limits(confidence, kind).items()
        }
        sides = fit.quantile_limits(shares, confidence, kind)
        for row, lower, upper in zip(lives, *sides, strict=True):
            row += [lower, shown_limit(upper)]
    covariance = fit.covariance
    return fit_block(
        fit.model,
        fit.method,
        limits,
        [
            ("limits", (kind if fit.faults else "poisson") if has_limits else None),
            ("confidence", confidence),
            ("faults", fit.faults),
            ("suspensions", fit.suspensions),
            *lives,
            ("log_likelihood", fit.log_likelihood),
            ("r_squared", fit.r_squared),
            ("adjusted_r_squared", fit.adjusted_r_squared),
            *(
                (k, None if covariance is None else covariance[at])
                for k, at in _COVARIANCES.items()
            ),
            ("note", " ".join(fit.notes)),
        ],
    )


def read_fit(cells: Cells, confidence: Cells) -> tuple[WeibullFit, float]:
    """What a fit's block holds for Wald limits, and the confidence asked for or else its own."""
    model = read_model("fit", cells)
    values = {label: row[0] for label, row in read_block("fit", cells).items()}
    wanted = ("method", "confidence", "faults", "suspensions", *_COVARIANCES)
    if not isinstance(model, Weibull) or model.boundary_age or not values.keys() >= set(wanted):
        raise CablerelError(
            "fit is not the block that CR_WEIBULL_FIT gave, and only that knows its uncertainty. "
            "Select all of its rows, or put # after its first cell, as in E2#."
        )
    covariance = None
    if not all(is_blank(values[label]) for label in _COVARIANCES):
        covariance = np.zeros((3, 3))
        for label, (row, column) in _COVARIANCES.items():
            covariance[row, column] = covariance[column, row] = number(label, values[label])
    faults, suspensions = (whole(k, number(k, values[k]), 0) for k in ("faults", "suspensions"))
    level = number("confidence", confidence, number("confidence", values["confidence"]))
    return WeibullFit(model, str(values["method"]), faults, suspensions, covariance), level
