"""The errors that bad input raises. Each message names the cause, the place and the cure."""

from collections.abc import Iterator
from contextlib import contextmanager


class CablerelError(ValueError):
    """The input cannot give an answer. The message is written for the planner."""


class NoEstimateError(CablerelError):
    """The input is valid, but the method has no finite answer for it."""


class RowError(CablerelError):
    """One row of an argument is at fault. A caller that skipped rows can renumber it."""

    def __init__(self, argument: str, row: int, problem: str) -> None:
        super().__init__(argument, row, problem)
        self.argument = argument
        self.row = row
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.argument}, row {self.row}: {self.problem}"


@contextmanager
def gathered(doubts: list[str]) -> Iterator[None]:
    """Keep a doubt for later, so that one message lists all that the user has to settle."""
    try:
        yield
    except CablerelError as error:
        doubts.append(str(error))
