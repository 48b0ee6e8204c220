"""The units and defaults that every part shares."""

from cablerel.basics.errors import CablerelError

DAYS_PER_YEAR = 365.25
REFERENCE_KM = 100.0
RATE_BASE = 100.0  # rates are per 100 km·years or per 100 joint·years
CONFIDENCE = 0.9

_YEARS_PER_UNIT = {
    "years": 1.0,
    "months": 1 / 12,
    "weeks": 7 / DAYS_PER_YEAR,
    "days": 1 / DAYS_PER_YEAR,
    "hours": 1 / (24 * DAYS_PER_YEAR),
}


def time_unit_name(unit: str) -> str:
    """The one spelling of a time unit: "Day" becomes "days"."""
    name = unit.strip().lower().removesuffix("s") + "s"
    if name not in _YEARS_PER_UNIT:
        raise CablerelError(
            f"time_unit: '{unit}' is not known. Use one of {', '.join(_YEARS_PER_UNIT)}."
        )
    return name


def years_per(unit: str) -> float:
    return _YEARS_PER_UNIT[time_unit_name(unit)]


MOMENTARY_MINUTES = 5  # IEEE 1366 counts an interruption in SAIFI and SAIDI only if it is longer
