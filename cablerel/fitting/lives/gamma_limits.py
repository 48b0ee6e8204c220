"""Likelihood-ratio limits of a Weibull fit whose gamma was fitted too.

Each gamma that the data allow has limits of its own, drawn at the same depth below the highest
peak. The fit's limits are the widest of them.
"""

import math
from collections.abc import Callable
from statistics import NormalDist

import numpy as np

from cablerel.basics.errors import NoEstimateError
from cablerel.fitting.lives.data import Lives
from cablerel.fitting.lives.likelihood import life_likelihood
from cablerel.fitting.lives.location import SHARES
from cablerel.fitting.lives.weibull_limits import LikelihoodLimits, Pair, WaldLimits
from cablerel.models.laws import Weibull


class GammaLimits:
    """`beta` is the shape where it was given. Gamma is sought by ln(1 − gamma / first failure)."""

    def __init__(
        self, lives: Lives, gamma: float, beta: float | None, peak: float, confidence: float
    ) -> None:
        self._lives, self._beta, self._peak, self._confidence = lives, beta, peak, confidence
        self._first = lives.first_failure
        self._cut = peak - NormalDist().inv_cdf((1 - confidence) / 2) ** 2 / 2
        self._centre = math.log1p(-gamma / self._first)
        gaps = np.log1p(-SHARES)
        self._widest, _ = self._edge(gaps[gaps > self._centre][::-1].tolist())
        self._narrowest, self._closed = self._edge(gaps[gaps < self._centre].tolist())

    def gamma(self) -> Pair:
        return self._gamma(self._widest), self._gamma(
            self._narrowest
        ) if self._closed else self._first

    def beta(self) -> Pair:
        return self._envelope(lambda limits: limits.beta())

    def eta(self) -> Pair:
        return self._envelope(lambda limits: limits.eta())

    def age(self, ln_hazard: float) -> Pair:
        return self._envelope(lambda limits: limits.age(ln_hazard))

    def ln_hazard(self, age: float) -> Pair:
        none = (-math.inf, -math.inf)
        return self._envelope(lambda at: at.ln_hazard(age) if age > at.wald.model.gamma else none)

    def _gamma(self, gap: float) -> float:
        return abs(math.expm1(gap)) * self._first

    def _at(self, gap: float) -> tuple[float, LikelihoodLimits]:
        """How far this gamma's likelihood is above the cut, and its limits."""
        likelihood = life_likelihood(self._lives.after(self._gamma(gap)))
        law = likelihood.maximise(self._beta)
        model = Weibull(law.beta, law.eta, self._gamma(gap))
        wald = WaldLimits(model, np.pad(law.covariance, (0, 1)), self._confidence)
        return law.log_likelihood - self._cut, LikelihoodLimits(wald, likelihood, self._peak)

    def _edge(self, gaps: list[float]) -> tuple[float, bool]:
        """Where the likelihood falls to the cut, and whether it does. If not, where it is least
        before it turns to its endless rise at the first failure."""
        from scipy.optimize import brentq

        last, last_room = self._centre, math.inf
        for gap in gaps:
            try:
                room = self._at(gap)[0]
            except NoEstimateError:
                break
            if room < 0:
                return brentq(lambda at: self._at(at)[0], last, gap), True
            if room > last_room and gap < last:
                break
            last, last_room = gap, room
        return last, False

    def _envelope(self, limits_of: Callable[[LikelihoodLimits], Pair]) -> Pair:
        from scipy.optimize import minimize_scalar

        span = self._narrowest, self._widest
        found = [limits_of(self._at(gap)[1]) for gap in (*span, self._centre)]

        def outwards(gap: float, side: int) -> float:
            found.append(limits_of(self._at(gap)[1]))
            return float(np.clip(found[-1][side] * (1 - 2 * side), -1e100, 1e100))

        for side in (0, 1):
            options = {"xatol": 1e-3 * (span[1] - span[0])}
            minimize_scalar(outwards, bounds=span, args=(side,), method="bounded", options=options)
        return min(lower for lower, _ in found), max(upper for _, upper in found)
