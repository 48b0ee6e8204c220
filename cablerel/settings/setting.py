"""What a setting is: a row of the Settings sheet, a flag and a keyword."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from cablerel.settings import values as read


@dataclass(frozen=True)
class Setting:
    """`label` names its row and, with hyphens, its flag. One that takes `many` values has a row
    for each."""

    label: str
    meaning: str
    read: Callable[[str, Any], Any] = read.text
    value_name: str = "NAME"
    choices: Sequence[str] = ()
    many: bool = False

    @property
    def attribute(self) -> str:
        return {"from": "start", "to": "end"}.get(self.label, self.label)

    @property
    def takes_header(self) -> bool:
        return self.value_name == "COLUMN"
