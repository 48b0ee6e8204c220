"""How the text of a workbook is worded: for the command line, unless a spreadsheet asked for it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_REWORD: ContextVar[Callable[[str], str]] = ContextVar("reword", default=str)


def worded(text: str) -> str:
    return _REWORD.get()(text)


@contextmanager
def speaking(reword: Callable[[str], str]) -> Iterator[None]:
    token = _REWORD.set(reword)
    try:
        yield
    finally:
        _REWORD.reset(token)
