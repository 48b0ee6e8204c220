"""The settings of a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import tidy
from cablerel.basics.units import CONFIDENCE
from cablerel.register.scope import Scope
from cablerel.settings.of_analysis import OF_ANALYSIS, OF_PLACING
from cablerel.settings.of_geography import OF_GEOGRAPHY
from cablerel.settings.of_plan import OF_PLAN, PlanSettings
from cablerel.settings.of_reading import OF_READING

SETTINGS = (*OF_ANALYSIS, *OF_PLAN, *OF_PLACING, *OF_GEOGRAPHY, *OF_READING)


@dataclass(frozen=True)
class Settings(PlanSettings, Scope):
    """Each value may be given as a cell or a flag would give it. None means not given."""

    driver: Sequence[str] = ()
    horizon: int = 10
    confidence: float = CONFIDENCE

    def __post_init__(self) -> None:
        defaults = {each.name: each.default for each in fields(self)}
        for setting in SETTINGS:
            given = _as_list(getattr(self, setting.attribute), setting.many)
            taken = [setting.read(setting.label, cell) for cell in given if tidy(cell)]
            value = taken[0] if taken else defaults[setting.attribute]
            many = tuple(dict.fromkeys(taken))
            object.__setattr__(self, setting.attribute, many if setting.many else value)
        super().__post_init__()
        if self.start and self.end and self.start > self.end:
            raise CablerelError(f"from is {self.start}, after to, {self.end}. Correct one of them.")


def _as_list(value: Any, many: bool) -> list[Any]:
    if many and isinstance(value, Mapping):
        return [f"{key}={entry}" for key, entry in value.items()]
    return list(value) if many and isinstance(value, list | tuple | set) else [value]
