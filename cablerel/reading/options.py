"""The fields of a register, and the settings that settle what a file leaves in doubt."""

import codecs
import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cablerel.basics.errors import CablerelError
from cablerel.basics.parsing import DATE_ORDERS, DECIMALS
from cablerel.basics.spelling import fold
from cablerel.reading.words.vocabulary import KM_PER_UNIT, length_unit_of

ASSET_FIELDS = tuple(
    "asset_id installed removed length_km length_m component count "
    "from_node to_node insulation".split()
)
FAULT_FIELDS = ("failed", "failed_asset", "failed_installed", "failed_component", "cause")
_FURTHER_FIELDS = tuple(
    "failed_count age length_unit feeder customers "
    "incident_id failed_feeder x y customers_off minutes_off".split()
)
FIELDS = (*ASSET_FIELDS, *FAULT_FIELDS, *_FURTHER_FIELDS)
DATE_FIELDS = ("installed", "removed", "failed", "failed_installed")
LENGTH_UNITS = tuple(KM_PER_UNIT)
DATE_SYSTEMS = ("1900", "1904")
REPEATED_IDS = ("add", "once")
NO_COLUMN = "none"  # in place of a header: the register has no such field

_CHOICES = {
    "date_order": DATE_ORDERS,
    "date_system": DATE_SYSTEMS,
    "decimal": DECIMALS,
    "length_unit": LENGTH_UNITS,
    "repeated_ids": REPEATED_IDS,
}
_OTHER_SPELLINGS = {
    **dict(zip(("dmy", "mdy", "ymd"), DATE_ORDERS, strict=True)),
    **{order.removesuffix("-first"): order for order in DATE_ORDERS},
    ".": "point",
    "dot": "point",
    ",": "comma",
}


@dataclass(frozen=True)
class ReadOptions:
    """What to do where a file does not say. None leaves a choice to the file itself."""

    columns: Mapping[str, str] = field(default_factory=dict)
    date_order: str | None = None
    date_system: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    length_unit: str | None = None
    asset_sheet: str | None = None
    fault_sheet: str | None = None
    internal_causes: Sequence[str] = ()
    third_party_causes: Sequence[str] = ()
    gis_file: str | None = None
    asset_crs: str | None = None
    no_date: Sequence[str] = ()  # each a year, or a day as 1950-01-01
    as_of: dt.date | None = None
    repeated_ids: str | None = None
    keep: Sequence[str] = ()

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            object.__setattr__(self, name, _choice(name, getattr(self, name), choices))
        for name in ("internal_causes", "third_party_causes", "no_date", "keep"):
            words = getattr(self, name)
            object.__setattr__(self, name, (words,) if isinstance(words, str) else tuple(words))
        object.__setattr__(self, "columns", _checked_columns(self.columns))
        _check_encoding(self.encoding)
        if both := set(map(fold, self.internal_causes)) & set(map(fold, self.third_party_causes)):
            raise CablerelError(
                f"'{min(both)}' is in both --internal-causes and --third-party-causes. "
                "Take it out of one."
            )


def _choice(name: str, value: object, choices: Sequence[str]) -> str | None:
    word = fold(value).replace(" ", "-").replace("_", "-")
    word = _OTHER_SPELLINGS.get(word, word)
    word = length_unit_of(word) or word if name == "length_unit" else word
    if word and word not in choices:
        flag = "--" + name.replace("_", "-")
        raise CablerelError(f"{flag}: '{value}' is not known. Use one of {', '.join(choices)}.")
    return word or None


def _checked_columns(columns: Mapping[str, str]) -> dict[str, str]:
    checked = {fold(name): header for name, header in columns.items() if fold(header)}
    for name in checked:
        if name not in FIELDS:
            raise CablerelError(
                f"--column: '{name}' is not a field. Use one of {', '.join(FIELDS)}."
            )
    if all(fold(checked.get(name, NO_COLUMN)) != NO_COLUMN for name in ("length_km", "length_m")):
        raise CablerelError("--column names both length_km and length_m. Give only one.")
    return checked


def _check_encoding(encoding: str | None) -> None:
    try:
        if encoding:
            "a".encode(codecs.lookup(encoding).name)
    except (LookupError, ValueError):
        raise CablerelError(
            f"--encoding: '{encoding}' is not known. Use utf-8, cp1252 (Western European), "
            "cp1250 (Central European), cp1251 (Cyrillic), gb18030 (Chinese) or another code page."
        ) from None
