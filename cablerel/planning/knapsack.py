"""One year's money spent on whole jobs."""

import numpy as np

from cablerel.basics.arguments import Floats, Ints

_MARGIN = 30  # jobs on each side of where the money runs out
_STEPS = 4_000


def fill(order: Ints, costs: Floats, money: float) -> Ints:
    """The jobs taken, going down `order` and passing over those that no longer fit."""
    taken = [order[:0]]
    while len(order := order[costs[order] <= money]):
        spent = np.cumsum(costs[order])
        count = int(np.searchsorted(spent, money, "right"))
        taken.append(order[:count])
        money, order = money - spent[count - 1], order[count:]
    return np.concatenate(taken)


def pack(order: Ints, gains: Floats, costs: Floats, money: float) -> Ints:
    """As `fill` on jobs in the order of gain per cost, but with the best mix near the margin."""
    plain = fill(order, costs, money)
    if len(plain) == len(order):
        return plain
    edge = int(np.searchsorted(np.cumsum(costs[order]), money, "right"))
    sure, doubtful = np.split(order[: edge + _MARGIN], [max(edge - _MARGIN, 0)])
    chosen = _best_mix(doubtful, gains, costs, money - costs[sure].sum())
    first = np.concatenate([sure, chosen])
    mixed = fill(np.concatenate([first, order[~np.isin(order, first)]]), costs, money)
    return mixed if gains[mixed].sum() > gains[plain].sum() else plain


def _best_mix(jobs: Ints, gains: Floats, costs: Floats, money: float) -> Ints:
    """By dynamic programming, on costs rounded up to small steps."""
    if money <= 0:
        return jobs[:0]
    sizes = np.ceil(np.minimum(costs[jobs] / money, 2) * _STEPS).astype(int)
    best, better = np.zeros(_STEPS + 1), np.zeros((len(jobs), _STEPS + 1), dtype=bool)
    for index, size in enumerate(sizes):
        with_it = best[: max(len(best) - size, 0)] + gains[jobs[index]]
        better[index, size:] = with_it > best[size:]
        best[size:] = np.maximum(best[size:], with_it)
    room, chosen = _STEPS, np.zeros(len(jobs), dtype=bool)
    for index in reversed(range(len(jobs))):
        if better[index, room]:
            chosen[index], room = True, room - sizes[index]
    return jobs[chosen]
