"""Renewal equations on a grid of equal steps, solved as power series.

Events are counted by step and taken as spread evenly through it. That is exact for a constant
rate, and keeps the long-run rate right however coarse the grid.
"""

from collections.abc import Callable

import numpy as np

from cablerel.basics.arguments import Floats, whole
from cablerel.basics.errors import NoEstimateError
from cablerel.basics.limits import MAX_HORIZON_YEARS, MAX_TIME_STEPS, refuse_above
from cablerel.models.life_model import LifeModel

_FIRST_STEPS = 2048
_MOST_STEPS = 4 * MAX_TIME_STEPS
_TOLERANCE = 1e-4
_DIRECT_TERMS = 400  # below this a plain convolution is quicker than an FFT
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


def grid(horizon: float, steps: int) -> Floats:
    return np.linspace(0.0, horizon, steps + 1)


def whole_years(horizon: float) -> int:
    years = whole("horizon", horizon)
    refuse_above(MAX_HORIZON_YEARS, years, "horizon", "Give the number of years to look ahead.")
    return years


def by_period(totals: Floats) -> Floats:
    """Running totals, as the count in the period that ends at each; the first is 0."""
    return np.maximum(np.diff(totals, prepend=totals[..., :1]), 0.0)


def running_total(counts: Floats) -> Floats:
    """Counts by step, as totals at the edges of the steps."""
    return np.concatenate([[0.0], np.cumsum(counts)])


def life_kernel(model: LifeModel, edges: Floats) -> Floats:
    """The chance that a part fitted during one step fails 0, 1, 2, ... steps later."""
    step = edges[1]
    failed = model.cdf(edges)
    mean_failed = (failed[:-1] + 4 * model.cdf(edges[:-1] + step / 2) + failed[1:]) / 6
    # With beta below 1, F is too steep at 0 for Simpson's rule; age = step · u⁴ smooths it.
    u = (_NODES + 1) / 2
    mean_failed[0] = model.cdf(step * u**4) @ (2 * u**3 * _WEIGHTS)
    return np.maximum(np.diff(mean_failed, prepend=0.0), 0.0)


def convolve(first: Floats, second: Floats) -> Floats:
    """The product of two series of counts, to the length of the first."""
    terms = len(first)
    if terms <= _DIRECT_TERMS:
        return np.convolve(first, second[:terms])[:terms]
    size = _fft_size(2 * terms - 1)
    product = np.fft.irfft(np.fft.rfft(first, size) * np.fft.rfft(second[:terms], size), size)
    # The FFT leaves rounding noise of either sign where the answer is nil.
    noise = 1e-15 * first.max() * second[:terms].sum()
    return np.where(product[:terms] < noise, 0.0, product[:terms])


def with_renewals(first_faults: Floats, kernel: Floats) -> Floats:
    """All faults by step: the solution of faults = first_faults + kernel ∗ faults."""
    later = _geometric_sum(kernel[: len(first_faults)])
    later[0] = kernel[0] / (1 - kernel[0])
    return first_faults + convolve(first_faults, later)


def _geometric_sum(kernel: Floats) -> Floats:
    """1 / (1 − kernel), by Newton's iteration, which doubles the known terms at each pass."""
    terms = len(kernel)
    if terms == 1:
        return 1 / (1 - kernel)
    known = _geometric_sum(kernel[: (terms + 1) // 2])
    half = len(known)
    if terms <= _DIRECT_TERMS:
        residual = np.convolve(kernel, known)[half:terms]
        return np.concatenate([known, np.convolve(known, residual)[: terms - half]])
    # The circular product wraps only onto the terms that are known already.
    size = _fft_size(terms)
    spectrum = np.fft.rfft(known, size)
    residual = np.fft.irfft(np.fft.rfft(kernel, size) * spectrum, size)[half:terms]
    rest = np.fft.irfft(np.fft.rfft(residual, size) * spectrum, size)[: terms - half]
    return np.concatenate([known, rest])


def _fft_size(terms: int) -> int:
    """The least quick FFT length that holds `terms`."""
    return min(odd << (-(-terms // odd) - 1).bit_length() for odd in (1, 3, 5, 9, 15))


def settle(
    totals_on: Callable[[int], Floats],
    periods: int,
    first_steps: int = _FIRST_STEPS,
    compared: Callable[[Floats], Floats] = lambda totals: totals,
) -> Floats:
    """`totals_on(steps)` for the first grid that agrees with one half as fine at the periods' ends.

    `totals_on` gives rows of running totals at the edges of that many steps, which is always a
    multiple of `periods`. What must agree is `compared(totals)`.
    """
    per_period = 1
    while periods * per_period < first_steps or periods * per_period % 2:
        per_period *= 2
    with np.errstate(all="ignore"):
        coarse = totals_on(periods * per_period // 2)
        while periods * per_period <= _MOST_STEPS:
            fine = totals_on(periods * per_period)
            stride = max(per_period, 2)
            if agree(compared(coarse)[..., :: stride // 2], compared(fine)[..., ::stride]):
                return fine
            coarse, per_period = fine, 2 * per_period
    raise too_fine()


def agree(coarse: Floats, fine: Floats) -> bool:
    """Whether rows of running totals match, leaving aside what is tiny beside a row's greatest."""
    sizes = np.abs(fine) + 1e-3 * np.abs(fine).max(axis=-1, keepdims=True)
    close = np.abs(fine - coarse) <= _TOLERANCE * sizes + 1e-13
    return bool(close.all() and np.isfinite(fine).all())


def too_fine() -> NoEstimateError:
    return NoEstimateError(
        "The life is too short, or too sharply set, to be followed accurately over this horizon. "
        "Check that the model and the horizon are in the same unit, or shorten the horizon."
    )
