"""How spreadsheets and people spell what a cell holds, and the one form that is compared."""

import datetime as dt
import re
import unicodedata
from typing import Any

ERROR_CELLS = frozenset(
    "#NULL! #DIV/0! #VALUE! #REF! #NAME? #NUM! #N/A #GETTING_DATA #SPILL! #CONNECT! #BLOCKED! "
    "#UNKNOWN! #FIELD! #CALC! #BUSY! #PYTHON! "
    "#NV #WERT! #BEZUG! #ZAHL! #VALEUR! #NOM? #NOMBRE! #HODNOTA! #ODKAZ! #NENÍ_K_DISPOZICI".split()
)
MISSING_WORDS = frozenset(
    "|n/a|na|n.a.|n.a|n/k|nan|nat|?|??|???|-|--|---|–|—|.|null|<null>|(null)|\\n|(blank)|<na>|"
    "unknown|unk|not known|not available|not recorded|no data|missing|tbc|tbd|"
    "unbekannt|k.a.|k. a.|keine angabe|inconnu|inconnue|n/d|n.d.|non renseigné|"
    "neznámý|neznámá|neznámé|neznámo|nezjištěno|neuvedeno|未知|不详|不明|неизвестно|"
    "н/д|нет данных|onbekend|n.v.t.|nvt|desconocido|desconocida|sin datos|s/d|sconosciuto|"
    "sconosciuta|non noto|desconhecido|desconhecida|nieznany|nieznana|brak|brak danych|b/d|"
    "ukendt|ikke oplyst".split("|")
)

_INVISIBLE = dict.fromkeys(map(ord, "\x00\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))
_ZERO_DECIMALS = re.compile(r"(-?\d+)[.,]0{1,2}|(-?\d+)\.0{4,}")


def cell_text(cell: Any) -> str:
    """A cell as its user sees it: 123.0 is "123", and a date at midnight has no time."""
    if isinstance(cell, str):
        return cell
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"
    if isinstance(cell, dt.datetime):
        return str(cell).removesuffix(" 00:00:00")
    return str(cell)


def tidy(cell: Any) -> str:
    """A cell's text without stray spaces, invisible marks or Excel's guards for text."""
    text = cell_text(cell)
    if not text.isascii() or "\x00" in text:
        text = unicodedata.normalize("NFKC", text.translate(_INVISIBLE))
    text = " ".join(text.split())
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1].strip()
    return text.removeprefix("'") if text.count("'") == 1 else text


def label(cell: Any) -> str:
    """A name or an id, the same whether it was stored as 123, "123.0" or " 123"."""
    text = tidy(cell)
    whole = _ZERO_DECIMALS.fullmatch(text)
    return whole[1] or whole[2] if whole else text


def fold(cell: Any) -> str:
    """The form in which two values are compared: "XLPE" and "xlpe " are one."""
    return label(cell).casefold()


def category(cell: Any) -> str:
    """The folded form without a stray mark at its end: "XLPE." is "XLPE"."""
    text = fold(cell)
    return text.rstrip(" .,;:") or text


def plain(cell: Any) -> str:
    """The folded form without accents, in which words are looked up."""
    text = tidy(cell).casefold()
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))


def is_missing(cell: Any) -> bool:
    """Whether a cell is empty, or says that its value is not known."""
    return tidy(cell).casefold() in MISSING_WORDS


def is_error(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip() in ERROR_CELLS
