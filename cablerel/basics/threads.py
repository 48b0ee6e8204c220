"""Two pieces of work at once."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

_First = TypeVar("_First")
_Second = TypeVar("_Second")


def together(first: Callable[[], _First], second: Callable[[], _Second]) -> tuple[_First, _Second]:
    """NumPy lets another thread run while it works through a large array. Only `first` stays on
    this thread, so only it may call Excel."""
    with ThreadPoolExecutor(1) as aside:
        later = aside.submit(copy_context().run, second)
        return first(), later.result()
