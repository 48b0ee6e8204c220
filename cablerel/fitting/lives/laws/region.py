"""Likelihood-ratio limits: the extremes of a quantity over the laws that the data allow.

Those are the laws around the peak whose log-likelihood is within χ²(1) / 2 of it.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from statistics import NormalDist
from typing import TypeAlias

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.fitting.lives.laws.climb import Summit, box
from cablerel.fitting.lives.laws.sample import Sample, on_scale
from cablerel.fitting.lives.laws.terms import Form
from cablerel.fitting.lives.weibull_limits import Pair
from cablerel.fitting.newton import falling_root

Quantity: TypeAlias = Callable[[Floats], tuple[float, Floats]]  # its value, and its slope


class Region:
    """All is in the parameters and on the scale x of `terms.py`."""

    def __init__(self, sample: Sample, form: Form, peak: Summit, confidence: float) -> None:
        self._sample, self._form, self._centre = sample, form, peak.parameters
        self._reach = -NormalDist().inv_cdf((1 - confidence) / 2)
        self._cut = peak.log_likelihood - self._reach**2 / 2
        # Steps are counted in standard errors along independent axes.
        free = ~peak.held
        self._axes = np.eye(form.size)[:, free] @ np.linalg.cholesky(
            np.linalg.inv(-peak.bend[np.ix_(free, free)])
        )

    def parameter(self, index: int) -> Pair:
        """A limit at the edge of the box is infinite."""
        lower, upper = self._limits(lambda at: (at[index], np.eye(len(at))[index]))
        low, high = (edge[index] for edge in box(self._form))
        return (
            lower if lower > low + 1e-4 else -math.inf,
            upper if upper < high - 1e-4 else math.inf,
        )

    def ln_hazard(self, x: float) -> Pair:
        return self._limits(lambda at: self._ln_hazard(at, x)[:2])

    def place(self, ln_hazard: float, near: float) -> Pair:
        """Limits on the x at which ln H has this value. The fitted law's is `near`."""
        span = (-700.0, 700.0) if self._sample.unit is None else (1e-12, 1e6)

        def place(at: Floats) -> tuple[float, Floats]:
            def shortfall(x: float) -> Pair:
                value, _, rise = self._ln_hazard(at, x)
                return ln_hazard - value, -rise

            x = min(max(falling_root(shortfall, near, *span), span[0]), span[1])
            _, slope, rise = self._ln_hazard(at, x)
            return x, -slope / rise

        return self._limits(place)

    def _ln_hazard(self, at: Floats, x: float) -> tuple[float, Floats, float]:
        """ln H, with its slope by the parameters and by x."""
        ends = np.append(x, on_scale(np.zeros(1), self._sample.unit))
        term = self._form.ln_survival(at[None], ends)
        total = np.maximum(term.value[0, 1] - term.value[0, 0], 1e-300)
        ln_rate = self._form.ln_density(at[None], ends[:1]).value[0, 0] - term.value[0, 0]
        slope = (term.slope[0, :, 1] - term.slope[0, :, 0]) / total
        return float(np.log(total)), slope, float(np.exp(ln_rate) / total)

    def _limits(self, quantity: Quantity) -> Pair:
        with np.errstate(all="ignore"):
            return self._extreme(quantity, -1), self._extreme(quantity, 1)

    def _extreme(self, quantity: Quantity, side: int) -> float:
        from scipy.optimize import minimize

        low, high = box(self._form)
        centre, slope = quantity(self._centre)
        error = float(np.linalg.norm(slope @ self._axes))
        if not 0 < error < math.inf:
            return centre
        farthest = 0.0

        @lru_cache(maxsize=4)
        def at(*steps: float) -> tuple[float, Floats, float, Floats]:
            nonlocal farthest
            unbounded = self._centre + self._axes @ np.nan_to_num(steps)
            point = np.clip(unbounded, low, high)
            axes = self._axes * (point == unbounded)[:, None]
            value, slope = quantity(point)
            height = self._sample.height(self._form, point[None])
            distance, room = side * (value - centre) / error, height.value[0] - self._cut
            if room > -1e-6 and distance > farthest:
                farthest = distance
            return -distance, -side * slope @ axes / error, max(room, -1e6), height.slope[0] @ axes

        start = side * self._reach * (slope @ self._axes) / error
        while at(*start)[2] < 0 and np.abs(start).max() > 1e-9:
            start *= 0.7
        inside = {"type": "ineq", "fun": lambda u: at(*u)[2], "jac": lambda u: at(*u)[3]}
        for _ in range(2):  # once more, for a search that lost its way on a ridge
            found = minimize(
                lambda u: at(*u)[:2],
                start,
                jac=True,
                method="SLSQP",
                constraints=inside,
                options={"ftol": 1e-9, "maxiter": 60},
            )
            if found.success:
                break
            start = start / 2
        return centre + side * farthest * error
