"""A fit of lives as a labelled block, and back."""

import math
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from cablerel.basics.arguments import Floats, whole
from cablerel.basics.errors import CablerelError
from cablerel.fitting.doubt import Fit, scales
from cablerel.fitting.lives.data import Lives
from cablerel.fitting.lives.laws.choice import FORMS, fit_law
from cablerel.fitting.lives.laws.life_fit import LifeFit
from cablerel.fitting.lives.weibull import fit_lives
from cablerel.fitting.lives.weibull_fit import WeibullFit
from cablerel.formulas.blocks import block, read_block
from cablerel.formulas.cells import Cell, Cells, Rows, is_blank, number
from cablerel.formulas.model_blocks import fit_block, read_model
from cablerel.models.laws import NormalMix, Weibull
from cablerel.models.life_model import LifeModel
from cablerel.models.parameters import law_name, parameters_of

_B_LIVES = {"b1": 0.01, "b10": 0.1, "median": 0.5}
_LIFE_FIT_ROWS = 38  # a mixture's; every law has as many, so that what lies below stays put
_SELECT_ALL = "Select all of its rows, or put # after its first cell, as in E2#."


class Doubted(NamedTuple):
    model: LifeModel
    covariance: Floats | None


def shown_limit(limit: float | None) -> Cell:
    return "unbounded" if limit == math.inf else limit


def weibull_block(fit: WeibullFit, confidence: float, kind: str) -> Rows:
    has_limits = fit.covariance is not None or not fit.faults
    limits, rows = _limits(fit, confidence, kind if has_limits else None)
    rows += [("r_squared", fit.r_squared), ("adjusted_r_squared", fit.adjusted_r_squared)]
    rows += [*covariance_rows(fit), ("note", " ".join(fit.notes))]
    return fit_block(fit.model, fit.method, limits, rows)


def life_block(fit: LifeFit, confidence: float, kind: str) -> Rows:
    limits, rows = _limits(fit, confidence, kind)
    rows += [("supported", "yes" if fit.supported else "no"), *covariance_rows(fit)]
    cells = fit_block(fit.model, "mle", limits, rows)
    return block([*cells, *[[]] * (_LIFE_FIT_ROWS - len(cells) - 1), ["note", " ".join(fit.notes)]])


def _limits(
    fit: WeibullFit | LifeFit, confidence: float, kind: str | None
) -> tuple[dict[str, tuple[Cell, Cell]], list[tuple[Any, ...]]]:
    """The parameters' limits, and the rows that every fit of lives has."""
    # A lognormal law's median stands among its parameters already.
    shares = {k: share for k, share in _B_LIVES.items() if k not in parameters_of(fit.model)}
    columns: list[Any] = [shares, fit.model.quantile(list(shares.values()))]
    limits = {}
    if kind:
        found = fit.limits(confidence, kind)
        limits = {name: (lower, shown_limit(upper)) for name, (lower, upper) in found.items()}
        lower, upper = fit.quantile_limits(list(shares.values()), confidence, kind)
        columns += [lower, map(shown_limit, upper)]
    return {**limits}, [
        ("limits", kind and (kind if fit.faults else "poisson")),
        ("confidence", confidence),
        ("faults", fit.faults),
        ("suspensions", fit.suspensions),
        *zip(*columns, strict=True),
        ("log_likelihood", fit.log_likelihood),
    ]


def covariance_rows(fit: Fit) -> list[tuple[str, float | None]]:
    found = fit.covariance
    return [(k, None if found is None else found[at]) for k, at in _places(fit.model).items()]


def _places(model: LifeModel) -> dict[str, tuple[int, int]]:
    names = [scale + label for label, scale in scales(model).items()]
    pairs = combinations(range(len(names)), 2)
    return {f"var_{name}": (i, i) for i, name in enumerate(names)} | {
        f"cov_{names[i]}_{names[j]}": (i, j) for i, j in pairs
    }


def read_doubt(cells: Cells) -> Doubted:
    """The model and the covariance in the block of any fit."""
    model, values = read_model("fit", cells), _values(cells)
    places = _places(model)
    if model.boundary_age or not values.keys() >= places.keys():
        raise CablerelError(
            "fit is not the block that CR_WEIBULL_FIT gave, or CR_LIFE_FIT, CR_EFFECTS_MODEL or "
            f"CR_HAZARD_FIT with its covariance. Only those know their uncertainty. {_SELECT_ALL}"
        )
    if all(is_blank(values[label]) for label in places):
        return Doubted(model, None)
    covariance = np.zeros((len(scales(model)),) * 2)
    for label, (row, column) in places.items():
        covariance[row, column] = covariance[column, row] = number(label, values[label])
    return Doubted(model, covariance)


def read_fit(
    cells: Cells, confidence: Cells, lives: Lives | None
) -> tuple[WeibullFit | LifeFit, float, str]:
    """A fit of lives, the confidence asked for or else its own, and the kind of its limits.

    The block holds enough for Wald limits. Likelihood limits need its `lives` again.
    """
    (model, covariance), values = read_doubt(cells), _values(cells)
    wanted = {"method", "confidence", "faults", "suspensions", "log_likelihood"}
    if not values.keys() >= wanted or law_name(model) not in FORMS:
        raise CablerelError(
            f"fit is not the block that CR_WEIBULL_FIT or CR_LIFE_FIT gave. {_SELECT_ALL}"
        )
    faults, suspensions = (whole(k, number(k, values[k]), 0) for k in ("faults", "suspensions"))
    level = number("confidence", confidence, number("confidence", values["confidence"]))
    if lives is not None and faults:
        if covariance is None or is_blank(values["log_likelihood"]):
            raise CablerelError("Likelihood limits need the method mle. Leave the fit's data out.")
        fit = _again(model, covariance, lives)
        peak = number("log_likelihood", values["log_likelihood"])
        if not math.isclose(fit.log_likelihood or 0.0, peak, rel_tol=1e-9, abs_tol=1e-4):
            raise CablerelError(
                "These ages are not the data of fit, or it has factors. Give the ranges that the "
                "fit was given, or leave them out for Wald limits."
            )
        return fit, level, "likelihood"
    if isinstance(model, Weibull):
        method = str(values["method"])
        return WeibullFit(model, method, faults, suspensions, covariance), level, "wald"
    if covariance is None:
        raise CablerelError(f"fit has empty variances. {_SELECT_ALL}")
    return LifeFit(model, faults, suspensions, covariance, math.nan), level, "wald"


def _again(model: LifeModel, covariance: Floats, lives: Lives) -> WeibullFit | LifeFit:
    if isinstance(model, Weibull):
        beta = None if covariance[0, 0] else model.beta
        return fit_lives(lives, "mle", beta, "fit" if covariance[2, 2] else model.gamma)
    one_normal = isinstance(model, NormalMix) and len(model.means) == 1
    return fit_law(lives, "normal" if one_normal else law_name(model))


def _values(cells: Cells) -> dict[str, Any]:
    return {label: row[0] for label, row in read_block("fit", cells).items()}
