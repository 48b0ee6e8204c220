"""The files of words, one for each language or system, pooled and turned into patterns."""

import configparser
import os
import re
from collections.abc import Iterator
from functools import cache
from itertools import product
from pathlib import Path

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import plain

FOLDER_VARIABLE = "CABLEREL_WORDS"

_BUNDLED = Path(__file__).with_name("languages")
_LETTERS = str.maketrans({"ł": "l", "ø": "o", "æ": "ae", "œ": "oe", "đ": "d"})
_CHOICE = re.compile(r"\(([^()]*)\)")
_UNSPACED = re.compile(r"[\u3040-\u9fff]")  # scripts that put no space between words
_NOTHING = "(?!)"


def spelt(cell: object) -> str:
    """Lower case without accents or punctuation, and one space between words."""
    return " ".join(re.findall(r"[^\W_]+", plain(cell).translate(_LETTERS)))


@cache
def entries(section: str, name: str) -> frozenset[str]:
    """Every phrase of one line, from all files, as `spelt` gives it but with its stars."""
    lines = (file.get(section, name, fallback="") for file in _files())
    phrases = (phrase for line in lines for entry in line.split(",") for phrase in _forms(entry))
    starred = (re.findall(r"(?:[^\W_]|\*)+", plain(each).translate(_LETTERS)) for each in phrases)
    return frozenset(" ".join(words) for words in starred if "".join(words).strip("*"))


def in_header(section: str, *names: str) -> str:
    """A pattern for any of these lines' phrases in a header whose spaces were taken out."""
    phrases = {re.sub("[ *]", "", each) for name in names for each in entries(section, name)}
    return f"(?:{'|'.join(sorted(phrases)) or _NOTHING})"


@cache
def in_cell(*names: str) -> re.Pattern[str]:
    """A pattern for any of these lines' phrases, as whole words of a cell that was `spelt`."""
    phrases = {each for name in names for each in entries("cells", name)}
    longest_first = sorted(phrases, key=lambda phrase: (-len(phrase), phrase))
    spaced = [each.replace("*", r"\w*") for each in longest_first if not _UNSPACED.search(each)]
    unspaced = [each.replace("*", "") for each in longest_first if _UNSPACED.search(each)]
    return re.compile("|".join([rf"\b(?:{'|'.join(spaced) or _NOTHING})\b", *unspaced]))


def _forms(entry: str) -> Iterator[str]:
    parts = _CHOICE.split(entry)
    return map("".join, product(*(part.split("|") for part in parts)))


@cache
def _files() -> list[configparser.ConfigParser]:
    bundled = [_read(path) for path in sorted(_BUNDLED.glob("*.ini"))]
    folder = os.environ.get(FOLDER_VARIABLE) or os.path.expanduser("~/.cablerel/words")
    own = {path: _read(path) for path in sorted(Path(folder).glob("*.ini"))}
    known = {(section, name) for file in bundled for section in file for name in file[section]}
    for path, file in own.items():
        for section, name in ((part, name) for part in file for name in file[part]):
            if section != "headers" and (section, name) not in known:
                raise CablerelError(
                    f"{path}: '{name}' under [{section}] is not known. Use the names in "
                    f"{_BUNDLED / 'english.ini'}."
                )
    return [*bundled, *own.values()]


def _read(path: Path) -> configparser.ConfigParser:
    file = configparser.ConfigParser(interpolation=None, delimiters=("=",))
    try:
        file.read_string(path.read_text(encoding="utf-8-sig"), path.name)
    except (OSError, UnicodeError, configparser.Error) as error:
        raise CablerelError(
            f"{path} is not a file of words: {' '.join(str(error).split())}. Save it in UTF-8, "
            f"laid out like {_BUNDLED / 'english.ini'}."
        ) from None
    return file
