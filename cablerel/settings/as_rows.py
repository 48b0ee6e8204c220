"""For those who have a spreadsheet and no command line: a text's flags as rows of Settings."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from cablerel.basics.errors import CablerelError
from cablerel.basics.voice import speaking
from cablerel.settings import SETTINGS

_CHOICES = {setting.label: setting.choices for setting in SETTINGS}
_NAMES = "|".join(sorted((name.replace("_", "-") for name in (*_CHOICES, "column")), reverse=True))
_FLAG = re.compile(
    rf"(?P<verb>\b[Aa]dd (?:one of: )?)?(?<![\w-])--(?P<name>{_NAMES})(?![\w-])"
    r'(?: (?P<value>"[^"\n]*"|[^\s,;]*[^\s,;.)]))?'
)
_IS_VALUE = re.compile(r'".*|none|[A-Z][\w.:=]*|.*[=\d].*')
_PLACEHOLDER = re.compile(r"HEADER|AMOUNT|DATE|NAME|SHEET|COLUMN|YEARS|FILE|SHARE|METRES")


def as_rows(text: str) -> str:
    """ "Add --decimal comma" becomes "Set the Settings row 'decimal' = comma"."""
    if "--" not in text:
        return text
    last_row, last_end = "", 0

    def reworded(flag: re.Match[str]) -> str:
        nonlocal last_row, last_end
        row, value, rest = _parts(flag)
        again = row == last_row and re.fullmatch(
            ",| or|, or", text[last_end : flag.start()].rstrip()
        )
        last_row, last_end = row, flag.end()
        verb = {"A": "Set ", "a": "set "}.get((flag["verb"] or " ")[0], "")
        shown = value if re.fullmatch(r"[\w-]*", value) else f'"{value}"'
        if again and value:
            return f"or {shown}" if text[flag.start() - 2] == "," else shown
        named = "the Settings rows of columns" if row == "column" else f"the Settings row '{row}'"
        return f"{verb}{named}{f' = {shown}' if value else ''}{rest}"

    return _FLAG.sub(reworded, text)


def offers(text: str) -> dict[str, list[str]]:
    """The values that a text proposes, for each row of Settings."""
    found: dict[str, list[str]] = {}
    for row, value, _ in map(_parts, _FLAG.finditer(text)):
        if value and value not in found.setdefault(row, []):
            found[row].append(value)
    return found


@contextmanager
def in_a_spreadsheet(hint: str = "") -> Iterator[None]:
    """Reword the errors that are raised, and the text that is written to a workbook, meanwhile.
    `hint` follows an error that names a row."""
    try:
        with speaking(as_rows):
            yield
    except CablerelError as error:
        if (text := as_rows(str(error))) == str(error):
            raise
        text = text[0].upper() + text[1:] if str(error)[0] == "-" else text
        raise CablerelError(f"{text}\n\n{hint}".strip()) from None


def _parts(flag: re.Match[str]) -> tuple[str, str, str]:
    """The row, its value if one is given, and any word of the sentence that was matched too."""
    row, value = flag["name"].replace("-", "_"), flag["value"] or ""
    if not (value in _CHOICES.get(row, ()) or _IS_VALUE.fullmatch(value)):
        return row, "", f" {value}" if value else ""
    value = value.strip('"')
    if row == "column":
        field, _, value = value.partition("=")
        row = f"column {field}"
    return row, "" if _PLACEHOLDER.fullmatch(value) else value, ""
