"""A Crow-AMSAA fit as a labelled block, and back."""

import numpy as np

from cablerel.basics.errors import CablerelError
from cablerel.fitting.crow_amsaa.line import CrowAmsaa, CrowAmsaaFit
from cablerel.formulas.blocks import block, read_block
from cablerel.formulas.cells import Cell, Cells, Rows, number, optional_number, text
from cablerel.formulas.fit_blocks import shown_limit
from cablerel.formulas.rates import LIMITS_HEADER

_SETTING = "clock start_time from_time end_time population method".split()
_STATISTICS = (
    "faults ended_by unbiased_beta trend_p_value fit_p_value cramer_von_mises dispersion "
    "r_squared widening"
).split()
_COVARIANCE = {"var_ln_beta": (0, 0), "var_ln_lambda": (1, 1), "cov_ln_beta_ln_lambda": (0, 1)}
_ESTIMATES = {"beta": "beta", "lambda": "lambda_", "rate": "rate", "mtbf": "mtbf"}
_LABELS = {"quantity", "confidence", "note", *_ESTIMATES, *_SETTING, *_STATISTICS, *_COVARIANCE}


def crow_block(fit: CrowAmsaaFit, confidence: float) -> Rows:
    covariance = fit.covariance
    return block(
        [
            LIMITS_HEADER,
            *(_estimate_row(fit, label) for label in _ESTIMATES),
            *((name, getattr(fit, name)) for name in _SETTING),
            ("confidence", confidence),
            *((name, getattr(fit, name)) for name in _STATISTICS),
            *((a, None if covariance is None else covariance[at]) for a, at in _COVARIANCE.items()),
            ("note", fit.note),
        ]
    )


def _estimate_row(fit: CrowAmsaaFit, label: str) -> list[Cell]:
    limits = (limit and shown_limit(limit) for limit in fit.limits.get(label, ()))
    return [label, getattr(fit, _ESTIMATES[label]), *limits]


def read_crow(name: str, cells: Cells) -> CrowAmsaa:
    """The line in a block that CR_CROW_AMSAA gave, or typed as beta, lambda and end_time."""
    values = {label: row[0] for label, row in read_block(name, cells).items()}
    try:
        for label in ("beta", "lambda", "end_time"):
            if label not in values:
                raise CablerelError(f"no row '{label}'. Select all of a CR_CROW_AMSAA block.")
        if strange := min(values.keys() - _LABELS, default=None):
            raise CablerelError(f"a Crow-AMSAA block has no row '{strange}'. Correct or remove it.")
        entries = [optional_number(label, values.get(label)) for label in _COVARIANCE]
        of_beta, of_lambda, cross = entries
        return CrowAmsaa(
            beta=number("beta", values["beta"]),
            lambda_=number("lambda", values["lambda"]),
            end_time=number("end_time", values["end_time"]),
            start_time=number("start_time", values.get("start_time"), 0.0),
            clock=text("clock", values.get("clock"), "time"),
            population=optional_number("population", values.get("population")),
            covariance=None
            if None in entries
            else np.array([[of_beta, cross], [cross, of_lambda]]),
            widening=number("widening", values.get("widening"), 1.0),
        )
    except CablerelError as error:
        raise CablerelError(f"{name}: {error}") from None
