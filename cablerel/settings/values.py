"""One setting's value, read alike from a cell, a flag or a Python argument."""

import datetime as dt
from typing import Any

from cablerel.basics import arguments
from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import MAX_FORECAST_YEARS, refuse_above
from cablerel.basics.parsing import EXCEL_EPOCH, parse_date, parse_number
from cablerel.basics.spelling import label, tidy
from cablerel.register.exclusions import split_rule
from cablerel.register.scope import UNKNOWN_IDS

_YEARS = range(1800, 2200)
_DAY_NUMBERS = range(10_000, 100_000)  # 1927 to 2173
_MOST_MONEY = 1e18


def text(name: str, value: Any) -> str:
    return label(value)


def first_day(name: str, value: Any) -> dt.date:
    return _day(name, value, 1, 1)


def last_day(name: str, value: Any) -> dt.date:
    return _day(name, value, 12, 31)


def day_or_year(name: str, value: Any) -> str:
    day = _day(name, value, 1, 1)
    return str(day.year) if label(value) == str(day.year) else day.isoformat()


def _day(name: str, value: Any, month: int, day: int) -> dt.date:
    """A bare year means the given month and day."""
    typed = label(value)
    whole = int(typed) if typed.isascii() and typed.isdigit() and len(typed) < 6 else 0
    if isinstance(value, dt.date):
        date: dt.date | None = dt.date(value.year, value.month, value.day)
    elif whole in _YEARS:
        date = dt.date(whole, month, day)
    elif whole in _DAY_NUMBERS:
        date = EXCEL_EPOCH + dt.timedelta(days=whole)
    else:
        date = parse_date(typed)
    if date is None or date.year not in _YEARS:
        raise CablerelError(
            f"{name}: '{typed}' is not a date, or can be read in two ways. "
            "Write it as 2012-12-31, or as a year."
        )
    return date


def _number(name: str, value: Any) -> float:
    if not isinstance(value, str | bool):
        return arguments.finite(name, value)
    typed = tidy(value)
    number = parse_number(typed.removesuffix("%"))
    if number is None:
        raise CablerelError(
            f"{name}: '{typed}' is not a number, or can be read in two ways. "
            "Write it plainly, as 250000 or 0.04."
        )
    return number / 100 if typed.endswith("%") else number


def amount(name: str, value: Any) -> float:
    number = arguments.not_negative(name, _number(name, value))
    refuse_above(_MOST_MONEY, number, name, "Use a larger unit of money.")
    return number


def share(name: str, value: Any) -> float:
    return arguments.share(name, _number(name, value))


def rate(name: str, value: Any) -> float:
    number = _number(name, value)
    if not 0 <= number < 1:
        raise CablerelError(f"{name} is {number:g}. Give a share below 1, such as 0.04 or 4%.")
    return number


def confidence(name: str, value: Any) -> float:
    return arguments.confidence_level(_number(name, value))


def years(name: str, value: Any) -> int:
    count = arguments.whole(name, _number(name, value))
    refuse_above(MAX_FORECAST_YEARS, count, name, "Give fewer years.")
    return count


def unknown_ids(name: str, value: Any) -> str:
    return arguments.one_of(name, value, UNKNOWN_IDS)


def exclusion(name: str, value: Any) -> str:
    return "{}.{}={}".format(*split_rule(tidy(value), name))


def family_cost(name: str, value: Any) -> str:
    family, cost = split_family_cost(name, value)
    return f"{family}={cost:.15g}" if cost.is_integer() else f"{family}={cost:.6f}"


def split_family_cost(name: str, value: Any) -> tuple[str, float]:
    family, _, cost = tidy(value).rpartition("=")
    if not family.strip():
        raise CablerelError(f"{name}: '{value}' is not understood. Write it as PILC=250000.")
    return family.strip(), amount(name, cost)
