"""Dates as whole days since 1970, held in floats so that NaN and infinity can mark gaps."""

import datetime as dt
from typing import Any

import numpy as np

from cablerel.basics.arguments import Floats, Ints

_EPOCH = dt.date(1970, 1, 1)


def day_of(date: dt.date) -> int:
    return date.toordinal() - _EPOCH.toordinal()


def date_of(day: float) -> dt.date:
    return _EPOCH + dt.timedelta(days=int(day))


def days_from(dates: Any) -> Floats:
    """NumPy dates as days, with NaN for a missing one."""
    return np.where(np.isnat(dates), np.nan, dates.astype("datetime64[D]").astype(np.int64))


def period_of(days: Any, unit: str) -> Ints:
    """The year ("Y") or month ("M") of each day, counted from 1970."""
    dates = np.asarray(days).astype(np.int64).astype("datetime64[D]")
    return dates.astype(f"datetime64[{unit}]").astype(np.int64)


def period_start(periods: Any, unit: str) -> Ints:
    """The first day of each year ("Y") or month ("M"), counted from 1970."""
    starts = np.asarray(periods, dtype=np.int64).astype(f"datetime64[{unit}]")
    return starts.astype("datetime64[D]").astype(np.int64)


def year_of(days: Any) -> Ints:
    return period_of(days, "Y") + _EPOCH.year


def new_year(years: Any) -> Ints:
    """The day of 1 January in each calendar year."""
    return period_start(np.asarray(years) - _EPOCH.year, "Y")
