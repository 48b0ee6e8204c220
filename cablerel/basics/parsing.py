"""Numbers and dates as people type them. Text that can be read in two ways gives both."""

import datetime as dt
import math
import re
from typing import NamedTuple

from cablerel.basics.spelling import plain, tidy

EXCEL_EPOCH = dt.date(1899, 12, 30)
DATE_ORDERS = ("day-first", "month-first", "year-first")
DECIMALS = ("point", "comma")

_EXPONENT = r"(?:[eE][+-]?\d{1,3})?"
_NUMBER_FORMS = {
    "point": re.compile(
        r"[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[, '’]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?|\.\d+)"
        + _EXPONENT,
        re.ASCII,
    ),
    "comma": re.compile(
        r"[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,\d*)?|,\d+)" + _EXPONENT, re.ASCII
    ),
}
_AS_PYTHON = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}

_MONTH_NAMES = (
    "january jan januar janner janvier janv leden ledna led "
    "januari enero ene gennaio gen janeiro styczen stycznia sty январь января янв",
    "february feb februar febr fevrier fevr fev unor unora uno "
    "februari febrero febbraio fevereiro luty lutego lut февраль февраля фев февр",
    "march mar marz maerz mrz mars brezen brezna bre "
    "maart mrt marzo marco marzec marca marts март марта мар",
    "april apr avril avr duben dubna dub abril abr aprile kwiecien kwietnia kwi апрель апреля апр",
    "may mai kveten kvetna kve mei mayo maggio mag maio maj maja маи мая",
    "june jun juni juin cerven cervna cvn "
    "junio giugno giu junho czerwiec czerwca cze июнь июня июн",
    "july jul juli juillet juil cervenec cervence cvc "
    "julio luglio lug julho lipiec lipca lip июль июля июл",
    "august aug aout srpen srpna srp augustus agosto ago sierpien sierpnia sie август августа авг",
    "september sep sept septembre zari zar "
    "septiembre settembre set setembro wrzesien wrzesnia wrz "
    "сентябрь сентября сен сент",
    "october oct oktober okt octobre rijen rijna rij "
    "octubre ottobre ott outubro out pazdziernik pazdziernika paz октябрь октября окт",
    "november nov novembre listopad listopadu lis "
    "noviembre novembro listopada ноябрь ноября ноя нояб",
    "december dec dezember dez decembre prosinec prosince pro "
    "diciembre dic dicembre dezembro grudzien grudnia gru декабрь декабря дек",
)
_MONTHS = {name: n for n, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_FILLERS = frozenset(
    "st nd rd th er of the le den de del r г года "
    "monday tuesday wednesday thursday friday saturday sunday "
    "mon tue tues wed thu thur thurs fri sat sun montag dienstag mittwoch donnerstag freitag "
    "samstag sonntag mo di mi do fr sa so lundi mardi mercredi jeudi vendredi samedi dimanche "
    "pondeli utery streda ctvrtek patek sobota nedele".split()
)
_TIME = re.compile(
    r"(?:(?<=\d)t|,? (?:at |um |a |[上下]午 ?)?|(?<=日)|(?<=\d{4}):|(?<=\d{4}-\d\d-\d\d)-)"
    r"(?:[01]?\d|2[0-4])"
    r"(?:[:h][0-5]\d(?::[0-6]\d(?:[.,:]\d+)?)?|\.[0-5]\d\.[0-5]\d(?:[.,]\d+)?|(?= ?[ap]m))"
    r"(?: ?[ap]\.?m\.?| uhr)?(?: ?(?:z|utc|gmt|[a-z]+/[a-z_]+|[a-z]{1,3}[tz]))?"
    r"(?: ?[+-]\d\d?(?::?\d\d)?)?"
    r"(?= \d{4}$|$)"
)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:[t ]?[0-2]\d[0-5]\d(?:[0-5]\d)?z?)?", re.ASCII)
_DATE_TEXT = re.compile(r"[0-9a-zа-я ,./'年月日-]+")
_DATE_PARTS = re.compile(r"[0-9]+|[a-zа-я]+")
_LONGEST = 64  # no number or date is longer, and the patterns stay quick


class TypedDate(NamedTuple):
    """The dates that a text can mean, by the order of its parts."""

    readings: dict[str, dt.date]
    short_year: bool = False  # the century was supplied
    month_only: bool = False  # the day was supplied: the 15th


def number_readings(text: str) -> dict[str, float]:
    """The number that `text` means with each decimal mark that fits it."""
    text = tidy(text).replace("\u2212", "-")
    if len(text) > _LONGEST:
        return {}
    readings = {
        decimal: float(text.translate(_AS_PYTHON[decimal]))
        for decimal, form in _NUMBER_FORMS.items()
        if form.fullmatch(text)
    }
    return {decimal: value for decimal, value in readings.items() if math.isfinite(value)}


def parse_number(text: str) -> float | None:
    """The number in `text`, or None if there is none or it is in doubt, as "1,234" is."""
    values = set(number_readings(text).values())
    return values.pop() if len(values) == 1 else None


def parse_date(text: str) -> dt.date | None:
    """The day that `text` names, or None if there is none or it is in doubt, as 01/02/2020 is."""
    typed = date_readings(text)
    days = set(typed.readings.values())
    return days.pop() if len(days) == 1 and not typed.month_only else None


def without_time(text: str) -> str:
    """The date part of `text`. A zone is not applied: the day stays as it was written."""
    return _TIME.sub("", plain(text)) if len(text) <= _LONGEST else tidy(text)


def date_readings(text: str) -> TypedDate:
    """Every date that `text` can mean. Bare years and Excel's day numbers are not read here."""
    text = without_time(text)
    if compact := _COMPACT.fullmatch(text):
        return _in_any_order(*compact.groups())
    if len(text) > _LONGEST or not _DATE_TEXT.fullmatch(text):
        return TypedDate({})
    parts = [part for part in _DATE_PARTS.findall(text) if part not in _FILLERS]
    digits = [part for part in parts if part.isdigit()]
    names = [part for part in parts if not part.isdigit()]
    if len(names) == 1 and names[0] in _MONTHS:
        return _with_month_name(digits, str(_MONTHS[names[0]]))
    if names:
        return TypedDate({})
    if len(digits) == 2 and "," not in text:
        month, year = sorted(digits, key=len)
        return _mid_month(year, month)
    if len(digits) != 3 or "," in text:
        return TypedDate({})
    first, second, third = digits
    if len(first) == 4 or "年" in text:
        return _in_any_order(first, second, third)
    days = (_day(third, second, first), _day(third, first, second), _day(first, second, third))
    readings = {order: day for order, day in zip(DATE_ORDERS, days, strict=True) if day}
    return TypedDate(readings, short_year=len(third) <= 2)


def full_year(short: int) -> int:
    """The latest year, not in the future, that ends in these two digits."""
    this_year = dt.date.today().year
    return this_year - (this_year - short) % 100


def _with_month_name(digits: list[str], month: str) -> TypedDate:
    if len(digits) == 1:
        return _mid_month(digits[0], month)
    if len(digits) != 2:
        return TypedDate({})
    day, year = reversed(digits) if len(digits[0]) == 4 else digits
    return _in_any_order(year, month, day)


def _mid_month(year: str, month: str) -> TypedDate:
    if len(year) != 4:
        return TypedDate({})
    return _in_any_order(year, month, "15")._replace(month_only=True)


def _in_any_order(year: str, month: str, day: str) -> TypedDate:
    date = _day(year, month, day)
    return TypedDate(dict.fromkeys(DATE_ORDERS, date) if date else {}, len(year) == 2)


def _day(year: str, month: str, day: str) -> dt.date | None:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    try:
        return dt.date(int(year) if len(year) == 4 else full_year(int(year)), int(month), int(day))
    except ValueError:
        return None
