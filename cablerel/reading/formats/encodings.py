"""The encoding of a text file: as it is marked, or the one in which its words make sense."""

import codecs
import re
from contextlib import suppress

from cablerel.basics.errors import CablerelError
from cablerel.reading.words.headers import ranks

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "gb18030": "Chinese",
}
_ALPHABETS = {
    "cp1252": ("äöüßé", "àâçéèêëîïôùûœ", "áéíóúñü", "àèéìòù", "åäöæøé", "ãõáâàçéêíóôú"),
    "cp1250": ("áčďéěíňóřšťúůýž", "áäčďéíľĺňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž"),
}
_SIGNS = frozenset("\u00a0€£°²³µ–—‘’“”„«»·×§…№")
_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][0-9A-Za-z\x80-\xff]*")
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_SAMPLE_BYTES = 200_000


def as_utf8(data: bytes, name: str, given: str | None, notes: list[str]) -> bytes:
    """`data` in UTF-8 with no mark. `given` serves only a file that does not show its own."""
    encoding = next((e for mark, e in _MARKS if data.startswith(mark)), None) or _wide(data)
    if encoding is None:
        if data.isascii():
            return data
        with suppress(UnicodeDecodeError):
            data.decode("utf-8")
            return data.removeprefix(codecs.BOM_UTF8)
        encoding = given or _code_page(data, name, notes)
    try:
        return data.decode(encoding).removeprefix("\ufeff").encode("utf-8")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise CablerelError(
            f"{name}, line {line}, is not {encoding} text as the rest seems to be. Save the file "
            "again as CSV UTF-8, or add --encoding with its code page, such as cp1252."
        ) from None


def _wide(data: bytes) -> str | None:
    """UTF-16 with no mark shows in its zero bytes."""
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > len(data[:4000]) / 8 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(data: bytes, name: str, notes: list[str]) -> str:
    lines = (line for line in data.splitlines() if not line.isascii())
    sample = b""
    while len(sample) < _SAMPLE_BYTES and (line := next(lines, None)):
        sample += line[:2000] + b"\n"
    unexplained = sum(byte > 127 for byte in _UTF8_LETTER.sub(b"", sample))
    if data.startswith(codecs.BOM_UTF8) or unexplained < sum(byte > 127 for byte in sample) / 4:
        return "utf-8"  # with a damaged line, which the caller names
    words = list(dict.fromkeys(_WORD.findall(sample)))
    readings = {}
    for page in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            readings[page] = [word.decode(page) for word in words]
    sense = {page: _sense(page, texts) for page, texts in readings.items()}
    best = max(sense, key=lambda page: (sense[page], _known(readings[page])), default=None)
    if best is None or sense[best] < 0.6:
        pages = ", ".join(f"{page} ({region})" for page, region in _CODE_PAGES.items())
        raise CablerelError(
            f"{name} is not UTF-8, and its code page is not clear. Save it as CSV UTF-8, or add "
            f"--encoding with one of {pages} or another."
        )
    notes.append(
        f"{name} is read as {_CODE_PAGES[best]} text ({best}), as in '{readings[best][0][:40]}'. "
        "If such words look wrong, add --encoding."
    )
    return best


def _known(words: list[str]) -> int:
    return sum(bool(ranks(word)) for word in words[:50])


def _sense(page: str, words: list[str]) -> float:
    """The share of `words` that could be words of one language."""
    words = ["".join(c for c in word if c not in _SIGNS) for word in words]
    if page == "gb18030":
        fits = sum(map(_is_chinese, words))
    elif page == "cp1251":
        fits = sum(w.isascii() or (bool(re.fullmatch("[Ѐ-ӿ0-9]+", w)) and _cased(w)) for w in words)
    else:
        alphabets = (*_ALPHABETS[page], "".join(_ALPHABETS[page]))
        *single, mixed = (sum(_is_latin(word, letters) for word in words) for letters in alphabets)
        return max(*single, 0.8 * mixed) / len(words)
    return fits / len(words)


def _is_latin(word: str, letters: str) -> bool:
    accented = [c for c in word.lower() if not c.isascii()]
    mostly_plain = len(accented) <= max(1, 0.7 * len(word))
    return mostly_plain and all(c in letters for c in accented)


def _is_chinese(word: str) -> bool:
    """Common characters and punctuation, which GB 2312 puts before its rare ones."""
    pairs = [c.encode("gb18030") for c in word if not c.isascii()]
    common = sum(len(p) == 2 and p[1] > 0xA0 and 0xA1 <= p[0] <= 0xD7 for p in pairs)
    return common >= 0.75 * len(pairs)


def _cased(word: str) -> bool:
    return word.isupper() or word[1:] == word[1:].lower()
