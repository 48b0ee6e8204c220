"""The stretch of time in which a fault register is complete."""

import datetime as dt
import math
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtr, pdtr, xlogy

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.register.days import date_of, period_of, period_start

_STRAY_RATE = 1 / 5  # strays come at under this share of the rate that follows them
_STRAY_P = 0.001
_GAP_P = 0.005  # a gap with no faults is put down to chance above this probability
_HOLIDAY_DAYS = 10  # even a large register may be this quiet around New Year
_NEARBY_YEARS = 3


@dataclass(frozen=True)
class Window:
    """From the day `start` up to, and without, the day `stop`."""

    start: int
    stop: int

    def edges(self, unit: str = "Y") -> Ints:
        """The window cut at each new year ("Y") or month ("M")."""
        first, last = period_of([self.start, self.stop - 1], unit)
        return np.clip(period_start(np.arange(first, last + 2), unit), self.start, self.stop)

    @property
    def years(self) -> float:
        return (self.stop - self.start) / DAYS_PER_YEAR

    @property
    def dates(self) -> tuple[dt.date, dt.date]:
        """The first and the last day."""
        return date_of(self.start), date_of(self.stop - 1)

    def holds(self, days: Floats) -> Flags:
        return (days >= self.start) & (days < self.stop)


def find_window(
    fault_days: Floats,
    bare_years: bool,
    last_asset_day: float | None = None,
    start: int | None = None,
    stop: int | None = None,
) -> Window:
    """The window of these faults, which lie inside any edge that is given. Strays and
    part-years at the open edges are left out; a quiet year that chance explains is kept."""
    days = _without_strays(np.sort(fault_days), bare_years, start is None, stop is None)
    first_year, last_year = period_of(days[[0, -1]], "Y")
    opens, closes = period_start([first_year, last_year + 1], "Y").tolist()
    whole_first, whole_last = _whole_edge_years(days, bare_years, opens, closes)
    whole_years = last_year - first_year - 1 + whole_first + whole_last
    if whole_years >= _NEARBY_YEARS or bare_years:
        found_start = opens if whole_first else int(period_start(first_year + 1, "Y"))
        found_stop = closes if whole_last else int(period_start(last_year, "Y"))
    else:  # a short record cannot spare a part-year
        opens_month, closes_month = period_start(period_of(days[[0, -1]], "M") + [0, 1], "M")
        found_start = opens if whole_first else _start_in_month(days, opens_month)
        found_stop = closes if whole_last else 1 - _start_in_month(-days[::-1], 1 - closes_month)
    if whole_last and last_asset_day is not None:
        while found_stop <= last_asset_day:
            later = int(period_start(period_of(found_stop, "Y") + 1, "Y"))
            if not ends_by_chance(days, later):
                break
            found_stop = later
    return Window(found_start if start is None else start, found_stop if stop is None else stop)


def starts_by_chance(days: Floats, start: float) -> bool:
    """Whether chance explains the gap from `start` to the first of these sorted days."""
    gap = days[0] - start
    span = min(max(days[-1] + 1 - days[0], 1), _NEARBY_YEARS * 365)
    rate = (np.searchsorted(days, days[0] + span) - 1) / span
    return bool(gap <= _HOLIDAY_DAYS or rate * gap < -math.log(_GAP_P))


def ends_by_chance(days: Floats, stop: float) -> bool:
    return starts_by_chance(-days[::-1], 1 - stop)


def _start_in_month(days: Floats, month_start: int) -> int:
    rate = (len(days) - 1) / (days[-1] + 1 - days[0])
    quiet = rate * (days[0] - month_start) < -math.log(_GAP_P)
    return int(month_start if quiet else days[0])


def _whole_edge_years(days: Floats, bare_years: bool, opens: int, closes: int) -> tuple[bool, bool]:
    if not bare_years:
        return starts_by_chance(days, opens), ends_by_chance(days, closes)
    years = period_of(days, "Y")
    counts = np.bincount(years - years[0])
    return _full_first_year(counts), _full_first_year(counts[::-1])


def _full_first_year(counts: Ints) -> bool:
    """Bare years show no gaps, so a part-year is told by its count alone."""
    if len(counts) <= _NEARBY_YEARS:
        return True
    usual = counts[1 : 1 + _NEARBY_YEARS].mean()
    return not (counts[0] < usual * 2 / 3 and pdtr(counts[0], usual) < _STRAY_P)


def _without_strays(days: Floats, bare_years: bool, early: bool, late: bool) -> Floats:
    unit, per_year = ("Y", 1) if bare_years else ("M", 12)
    while True:
        periods = period_of(days, unit)
        counts = np.bincount(periods - periods[0])
        if early and (strays := _leading_strays(counts, per_year)):
            days = days[strays:]
        elif late and (strays := _leading_strays(counts[::-1], per_year)):
            days = days[:-strays]
        else:
            return days


def _leading_strays(counts: Ints, per_year: int) -> int:
    """How many faults come before the likeliest sharp rise in the rate; 0 with no such rise."""
    periods, total = len(counts), int(counts.sum())
    running = np.concatenate([[0], np.cumsum(counts)])
    cuts = np.flatnonzero(counts)[1:]
    before, after = running[cuts], total - running[cuts]
    back, ahead = np.minimum(cuts, per_year), np.minimum(periods - cuts, _NEARBY_YEARS * per_year)
    rate_next = (running[cuts + ahead] - before) / ahead
    rate_before = np.maximum(before / cuts, (before - running[cuts - back]) / back)
    sharp = (rate_before < _STRAY_RATE * rate_next) & (before < after)
    sharp &= bdtr(before, total, cuts / periods) < _STRAY_P
    if not sharp.any():
        return 0
    likelihood = xlogy(before, before / cuts) + xlogy(after, after / (periods - cuts))
    return int(before[sharp][np.argmax(likelihood[sharp])])
