"""One finding of `cablerel doctor`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    """One link between a spreadsheet and Python: what was found, and the cure if it is broken."""

    name: str
    ok: bool
    detail: str
    cure: str = ""

    def __str__(self) -> str:
        line = f"{'ok  ' if self.ok else 'FAIL'}  {self.name}: {self.detail}"
        return line if self.ok else f"{line}\n      Cure: {self.cure}"
