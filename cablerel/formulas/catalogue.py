"""The list of formulas, from which the add-ins, their help and the reference are generated."""

import functools
import inspect
import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ParamSpec, TypeVar

import numpy as np

from cablerel import formulas
from cablerel.basics.errors import NoEstimateError

P = ParamSpec("P")
R = TypeVar("R")


@dataclass(frozen=True)
class Argument:
    name: str
    help: str
    optional: bool


@dataclass(frozen=True)
class Formula:
    """A formula and its help, read from the docstring of its function.

    The docstring holds a summary of at most 255 characters, any further paragraphs, `Args:` with
    a line for each argument, and `Example:` with one formula as it is typed in a cell.
    """

    function: Callable[..., Any]
    category: str

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def summary(self) -> str:
        return self._paragraphs()[0]

    @property
    def details(self) -> list[str]:
        return self._paragraphs()[1:]

    @property
    def arguments(self) -> list[Argument]:
        parts = re.split(r"^ {4}(\w+): ", self._section("Args"), flags=re.MULTILINE)
        helps = dict(zip(parts[1::2], parts[2::2], strict=True))
        return [
            Argument(name, _one_line(helps[name]), parameter.default is not parameter.empty)
            for name, parameter in inspect.signature(self.function).parameters.items()
        ]

    @property
    def example(self) -> str:
        return _one_line(self._section("Example"))

    def _section(self, title: str) -> str:
        """The text under a title, or before any title for ""."""
        text = inspect.getdoc(self.function) or ""
        parts = ["", *re.split(r"^(Args|Example):\n", text, flags=re.MULTILINE)]
        return dict(zip(parts[::2], parts[1::2], strict=True))[title]

    def _paragraphs(self) -> list[str]:
        return [_one_line(part) for part in self._section("").split("\n\n") if part.strip()]


_LOADED: dict[str, Formula] = {}


class _Catalogue(Mapping[str, Formula]):
    def __getitem__(self, name: str) -> Formula:
        if name not in _LOADED and name in formulas.__all__:
            getattr(formulas, name)
        return _LOADED[name]

    def __iter__(self) -> Iterator[str]:
        return iter(formulas.__all__)

    def __len__(self) -> int:
        return len(formulas.__all__)


FORMULAS = _Catalogue()


def formula(category: str) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """List a function as a formula, and keep NaN, infinity and overflow out of its cells."""

    def register(function: Callable[P, R]) -> Callable[P, R]:
        @functools.wraps(function)
        def checked(*args: P.args, **kwargs: P.kwargs) -> R:
            try:
                with np.errstate(all="ignore"):
                    result = function(*args, **kwargs)
            except ArithmeticError as error:
                raise _not_finite(function.__name__) from error
            for row in result if isinstance(result, list) else [[result]]:
                for value in row:
                    if isinstance(value, float) and not math.isfinite(value):
                        raise _not_finite(function.__name__)
            return result

        _LOADED[function.__name__] = Formula(checked, category)
        return checked

    return register


def _not_finite(name: str) -> NoEstimateError:
    return NoEstimateError(
        f"{name} has no finite answer for these inputs. Check their sizes and their units."
    )


def _one_line(text: str) -> str:
    return " ".join(text.split())
