"""The search for the most likely law, from fixed starts, so that it ends alike each time.

Two parts have many peaks, and a likelihood with no bound: a part can shrink onto one failure. So
the search starts in many places on a coarse sample, and takes the best few on to the real one.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from cablerel.basics.arguments import Floats
from cablerel.fitting.lives.laws.climb import Summit, box, climb
from cablerel.fitting.lives.laws.sample import Sample
from cablerel.fitting.lives.laws.terms import Form

FINE, _COARSE = 4096, 150  # points
_FINALISTS = 6
_NARROW = math.log(20)  # a part's spread is under a twentieth of the single law's
_FEW_FAILURES = 5
_FEWEST_COUNTED = 30  # with fewer failures, BIC's price of a second part is too low
_SCATTERED = 40
_CUTS = (0.0, 0.01, 0.04, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.96, 0.99, 1.0)


@dataclass(frozen=True)
class TwoParts:
    """The highest proper peak, if any, and how far it and the best runaway rise above one part.

    In a runaway the likelihood levels off while a parameter goes on without end.
    """

    peak: Summit | None
    gain: float
    runaway_gain: float
    narrowing: float  # ln of the single law's spread over the narrower part's

    def worth_it(self, form: Form, faults: float) -> bool:
        """Whether the gain passes BIC's price, and more for a narrow part: there are then more
        places where chance could have made it."""
        price = (form.size - 2) / 2 * math.log(max(faults, _FEWEST_COUNTED))
        return self.gain > price + max(self.narrowing - 1, 0.0)


def one_part(sample: Sample, fine: Sample, form: Form) -> Summit:
    x, weights = fine.placed_failures
    every = np.concatenate([x, fine.survivals.x])
    spread = math.log(max(float(np.ptp(every)), 1e-3))
    starts = [(np.average(x, weights=weights), spread), (every.max(), spread - 1)]
    return _refined(sample, fine, form, climb(fine, form, np.array(starts))[0])


def two_parts(sample: Sample, fine: Sample, form: Form) -> TwoParts:
    single = one_part(sample, fine, replace(form, joined=""))
    spread = single.parameters[1]
    coarse = fine.coarse(_COARSE)
    ends = climb(coarse, form, _starts(fine, form, single.parameters))
    if coarse is not fine:
        kinds = sorted_out(coarse, form, ends, spread)
        finalists = [end for kind in kinds for end in _distinct(kind)[:_FINALISTS]]
        starts = np.array([end.parameters for end in finalists or ends[:1]])
        ends = climb(fine, form, starts, damping=1e-4)
    peaks, runaways = sorted_out(fine, form, ends, spread)
    peaks = [_refined(sample, fine, form, end) for end in _distinct(peaks)[:2]]
    peak = max((end for end in peaks if end.proper), key=_height, default=None)
    base = fine.height(replace(form, joined=""), single.parameters[None]).value[0]
    runaway_gain = _height(runaways[0]) - float(base) if runaways else 0.0
    if peak is None:
        return TwoParts(None, 0.0, runaway_gain, 0.0)
    narrowing = float(spread - peak.parameters[1:4:2].min())
    return TwoParts(peak, _height(peak) - _height(single), runaway_gain, narrowing)


def _height(end: Summit) -> float:
    return end.log_likelihood


def _refined(sample: Sample, fine: Sample, form: Form, end: Summit) -> Summit:
    return end if sample is fine else climb(sample, form, end.parameters[None], damping=0.0)[0]


def _distinct(ends: list[Summit]) -> list[Summit]:
    heights = [math.inf, *map(_height, ends)]
    return [end for end, above in zip(ends, heights, strict=False) if above - _height(end) > 1e-4]


def sorted_out(
    sample: Sample, form: Form, ends: list[Summit], spread: float
) -> tuple[list[Summit], list[Summit]]:
    """The peaks and the runaways. A spike is neither: a narrow part on a few ages, or on a tie."""
    sets = np.array([end.parameters for end in ends])
    x, weights = sample.failures
    one, other = form.causes(sets, x)
    first = 1 / (1 + np.exp(other.value - one.value)) @ weights
    failures = np.column_stack([first, weights.sum() - first])
    spreads = sets[:, 1:4:2]
    thin = (spreads < spread - _NARROW) & (failures < _FEW_FAILURES)
    spikes = ((failures > 0.5) & (thin | (spreads < box(form)[0][1] + 1))).sum(1)
    kept = [
        e for e, spike in zip(ends, spikes, strict=True) if not spike and _height(e) > -math.inf
    ]
    return [end for end in kept if end.proper], [end for end in kept if not end.proper]


def _starts(sample: Sample, form: Form, single: Floats) -> Floats:
    """A part on each stretch of the failures, beside the rest of them or beside the single law."""
    x, weights = sample.placed_failures
    shares = (np.cumsum(weights) - weights / 2) / weights.sum()
    ln_left = replace(form, joined="").ln_survival(single[None], x[[0, -1]]).value[0]
    seen = float(np.clip(np.exp(ln_left[0]) - np.exp(ln_left[1]), 1e-6, 1.0))

    def part_on(rows: Floats) -> list[float]:
        centre = np.average(x, weights=rows)
        deviation = math.sqrt(np.average((x - centre) ** 2, weights=rows))
        return [centre, math.log(max(deviation, math.exp(single[1]) / 20))]

    stretches = [
        *((0.0, cut) for cut in _CUTS[1:]),
        *((cut, 1.0) for cut in _CUTS[1:-1]),
        *zip(_CUTS[2:-1], _CUTS[3:-1], strict=False),
        *zip(_CUTS[2:-1], _CUTS[4:-1], strict=False),
    ]
    starts = []
    for first, last in stretches:
        inside = weights * ((shares >= first) & (shares <= last))
        if inside.any():
            share = min(inside.sum() / weights.sum() * seen, 0.95)
            part, logit = part_on(inside), math.log(share / (1 - share))
            if form.joined == "competing":
                part[0] -= math.exp(part[1]) * math.log(share)
            starts.append([*part, *single, logit])
            if not first and (weights - inside).any():
                starts.append([*part, *part_on(weights - inside), logit])
    # An even scatter besides, by the fractional parts of the multiples of irrational numbers.
    u = np.outer(np.arange(1, _SCATTERED + 1), np.sqrt([2, 3, 5, 7, 11])) % 1
    late = max(x[-1], single[0]) + math.exp(single[1])
    low = np.array([x[0], single[1] - 2, x[0], single[1] - 1.5, -4])
    high = np.array([x[-1], single[1] + 1, late, single[1] + 1, 2])
    return np.unique(np.vstack([starts, low + u * (high - low)])[:, : form.size], axis=0)
