"""The most likely effects of checked factors, or the names of those that have none."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.errors import NoEstimateError
from cablerel.fitting.lives.data import Lives
from cablerel.fitting.lives.effects.factors import Categories, Numbers, collinear, listed
from cablerel.fitting.lives.effects.likelihood import EffectsLikelihood
from cablerel.fitting.lives.likelihood import life_likelihood

_ENDLESS_VARIANCE = 1e4  # of a term's effect over its whole range, or of ln beta


class Term(NamedTuple):
    """A number, or whether a row is of the category `code`; less `centre`, and over `spread`."""

    factor: str
    code: int | None
    centre: float = 0.0
    spread: float = 1.0


@dataclass(frozen=True)
class Regression:
    """`estimate` and `covariance` are of the level, the terms and beta, as in `likelihood.py`.

    `entangled` names the factors that are nearly collinear.
    """

    factors: list[Numbers | Categories]
    terms: list[Term]
    origin: float
    estimate: Floats
    covariance: Floats
    log_likelihood: float
    entangled: list[str]
    lives: Lives

    def terms_at(self, columns: Mapping[str, NDArray[Any]]) -> Floats:
        return _matrix(self.terms, columns)

    def ln_ratio(self, factor: str, code: int | None) -> tuple[float, float]:
        """A term's effect on ln h for one unit, and its standard error."""
        index = [term[:2] for term in self.terms].index((factor, code))
        spread, at = self.terms[index].spread, index + 1
        return float(self.estimate[at]) / spread, math.sqrt(self.covariance[at, at]) / spread

    def faults_due(self, factor: str, code: int) -> float:
        """What a category with no failures would have had at the baseline's rate.

        Rows of a second such category are left out, since that one may explain their quiet.
        """
        columns = _columns(self.factors)
        rows = (columns[factor] == code) & (_quiet(self.factors, len(self.lives.ages)) == 1)
        terms = self.terms_at(columns)
        rises = EffectsLikelihood(self.lives, terms, self.origin).exposures(self.estimate[-1])[0]
        return float(rises[rows] @ np.exp(self.estimate[:-1] @ terms[:, rows]))


def regress(lives: Lives, factors: list[Numbers | Categories]) -> Regression:
    # The likelihood is highest where a category with no failures has none to expect.
    used = (_quiet(factors, len(lives.ages)) == 0) & (lives.sizes > 0)
    columns = _columns(factors)
    kept = lives
    if not used.all():
        kept, columns = lives.only(used), {name: each[used] for name, each in columns.items()}
    terms = [term for factor in factors for term in _terms(factor, columns[factor.name])]
    matrix = _matrix(terms, columns)
    owners = [term.factor for term in terms]
    entangled = collinear(owners, matrix[1:] @ matrix[1:].T / matrix.shape[1])
    pooled = life_likelihood(kept)
    try:
        beta = pooled.maximise().beta
    except NoEstimateError:
        beta = 1.0
    start = np.array([pooled.best_level(beta), *np.zeros(len(terms)), beta])
    estimate, value, covariance = EffectsLikelihood(kept, matrix, pooled.origin).maximise(start)
    variances = np.diag(covariance) * np.array([1, *np.ptp(matrix[1:], axis=1) ** 2, 1])
    endless = [n for n, v in zip(owners, variances[1:], strict=False) if v > _ENDLESS_VARIANCE]
    if not variances[-1] < _ENDLESS_VARIANCE * estimate[-1] ** 2:
        raise NoEstimateError(
            "With these factors beta has no finite estimate. Add data, or leave a factor out."
        )
    if endless or not variances[0] < _ENDLESS_VARIANCE:
        raise NoEstimateError(
            f"The effect of {listed(list(dict.fromkeys(endless or owners)))} has no finite "
            "estimate: a group of its values has no failures, or it all but follows from other "
            "factors. Leave it out, or give it a baseline to make it categories."
        )
    return Regression(factors, terms, pooled.origin, estimate, covariance, value, entangled, lives)


def _columns(factors: list[Numbers | Categories]) -> dict[str, NDArray[Any]]:
    return {f.name: f.values if isinstance(f, Numbers) else f.codes for f in factors}


def _quiet(factors: list[Numbers | Categories], rows: int) -> Ints:
    """For each row, how many of its categories have no failures."""
    found = np.zeros(rows, dtype=np.int64)
    for factor in factors:
        if isinstance(factor, Categories) and not factor.faults.all():
            found += (factor.faults == 0)[factor.codes]
    return found


def _terms(factor: Numbers | Categories, column: NDArray[Any]) -> list[Term]:
    if len(factor.names) == 1 if isinstance(factor, Categories) else not np.ptp(column):
        raise NoEstimateError(
            f"The factor '{factor.name}' is the same in every row that counts, so it has no "
            "effect to measure. Leave it out."
        )
    if isinstance(factor, Numbers):
        size = np.abs(column).max()  # so that no square overflows
        scaled = column / size
        return [Term(factor.name, None, float(scaled.mean() * size), float(scaled.std() * size))]
    shares = (np.bincount(column) / len(column)).tolist()
    return [
        Term(factor.name, code, share, math.sqrt(share * (1 - share)))
        for code, share in enumerate(shares)
        if code and share
    ]


def _matrix(terms: list[Term], columns: Mapping[str, NDArray[Any]]) -> Floats:
    """A row of ones, and a row for each term."""
    matrix = np.ones((len(terms) + 1, len(next(iter(columns.values())))))
    for row, (name, code, centre, spread) in zip(matrix[1:], terms, strict=True):
        row[:] = ((columns[name] if code is None else columns[name] == code) - centre) / spread
    return matrix
