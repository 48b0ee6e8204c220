"""Numbers and lists as they read in a sentence."""

import math
from collections.abc import Iterable

from cablerel.register.window import Window


def figure(value: float) -> str:
    """Three significant digits from 10 up, and two below."""
    if not value or not math.isfinite(value):
        return f"{value:g}"
    power = math.floor(math.log10(abs(value)))
    decimals = (2 if power >= 1 else 1) - power
    return f"{round(value, decimals):,.{max(decimals, 0)}f}"


def about(count: float) -> str:
    """An expected count, which has no use for decimals from 10 up."""
    return f"{count:.0f}" if 10 <= abs(count) < 100 else figure(count)


def percent(share: float) -> str:
    if 0 < share < 0.001:
        return "under 0.1%"
    return f"{share:.1%}" if 0 < share < 0.0995 or 0.995 <= share < 1 else f"{share:.0%}"


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'' if round(count) == 1 else 's'}"


def listed(words: Iterable[str], most: int = 8) -> str:
    items = list(words)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def span(window: Window) -> str:
    return "{} to {}".format(*window.dates)


def rate_unit(component: str) -> str:
    return "per 100 joint·years" if component == "joint" else "per 100 km·year"
