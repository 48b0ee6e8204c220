"""Rows that are not cables in service, or not cable faults, as their own words show."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from cablerel.basics.arguments import Flags, Floats
from cablerel.basics.spelling import fold
from cablerel.reading.meaning.evidence import holds_yes_or_no
from cablerel.reading.table import Stray, Table
from cablerel.reading.words.headers import describes_the_row, has_word, header_words
from cablerel.reading.words.vocabulary import (
    UNKNOWN,
    cause_of,
    component_of,
    is_other_equipment,
    mentions,
    says,
    yes_or_no,
)

RETIRED, UNBUILT = "no longer in service", "not built"
CANCELLED, PLANNED = "cancelled", "a planned outage"
OTHER_EQUIPMENT = "not an underground cable or joint"
STRAY_REASONS = (RETIRED, UNBUILT, CANCELLED, PLANNED, OTHER_EQUIPMENT)

_STATUSES = {
    "assets": {"retired": RETIRED, "unbuilt": UNBUILT},
    "faults": {"cancelled": CANCELLED, "planned": PLANNED},
}
_SOUND = {"assets": "in_service", "faults": "unplanned"}
_MOST_VALUES, _MOST_UNDER_ANY_HEADER, _MOST_CODES = 1000, 20, 6

Verdict = tuple[str, bool] | None  # a reason, and whether it is plain


def with_strays(table: Table, kind: str) -> Table:
    """`kind` is "assets" or "faults"."""
    kept = set(map(fold, table.options.keep))
    ended = np.zeros(len(table), dtype=bool)  # such an asset is history, and has its exposure
    for field in {"removed", "failed"} & table.values.keys() if kind == "assets" else ():
        ended |= ~np.isnat(table.values[field])
    strays = []
    for header, judge in _telling_columns(table, kind):
        codes, names = table.categories(header)
        verdicts = [
            None if kept & {fold(f"{kind}.{header}={value}") for value in (name, "*")} else verdict
            for name, verdict in zip(names, judge(names), strict=True)
        ]
        for verdict in dict.fromkeys(filter(None, verdicts)):
            rows: Flags = np.array([each == verdict for each in verdicts] + [False])[codes]
            rows &= ~ended | (verdict[0] == OTHER_EQUIPMENT)
            strays.append(Stray(header, rows, *verdict))
    if np.any([stray.rows for stray in strays if stray.is_plain], axis=0).all():
        strays = [stray._replace(is_plain=False) for stray in strays]  # then they are the subject
    return replace(table, strays=[stray for stray in strays if stray.rows.any()])


def _telling_columns(
    table: Table, kind: str
) -> Iterator[tuple[str, Callable[[list[str]], list[Verdict]]]]:
    fields = {header: field for field, header in table.columns.items()}
    for header, at in table.layout.positions.items():
        field, size = fields.get(header), len(table.layout.sheet.columns[at].cells)
        own = field in ("component", "failed_component", "insulation") or describes_the_row(header)
        column = _Words(table, kind, header)
        if own and size <= _MOST_VALUES:
            yield header, column.of_a_status if has_word(header, "status") else column.of_a_kind
        elif field == "cause" and size <= _MOST_VALUES:
            yield header, column.of_the_cause
        elif field is None and size <= _MOST_UNDER_ANY_HEADER:
            if says(header_words(header), *_STATUSES[kind], _SOUND[kind], "overhead", "buried"):
                yield header, column.of_a_yes_or_no
            else:
                yield header, column.of_something


class _Words:
    """The verdict on each of a column's values, by what the column is about."""

    def __init__(self, table: Table, kind: str, header: str) -> None:
        self.table, self.kind, self.header = table, kind, header
        self.statuses, self.sound = _STATUSES[kind], _SOUND[kind]

    def of_a_status(self, names: list[str]) -> list[Verdict]:
        gone = self.statuses.get("cancelled", UNBUILT)
        statuses = self.statuses | {"cancelled": gone, "voided": gone}
        # As a "State", OH and TX are places.
        verdicts = [None if is_other_equipment(n) else self._verdict(n, statuses) for n in names]
        if self.kind == "faults":
            # Beside "Repair completed", it may be only the repair that was cancelled.
            is_plain = not any(mentions(name, "repair") and " " in name for name in names)
            return [verdict and (verdict[0], verdict[1] and is_plain) for verdict in verdicts]
        sound = [says(name, self.sound) for name in names]
        coded = "status" in header_words(self.header) and 1 < len(names) <= _MOST_CODES
        if coded and not any(sound) and not any(verdicts):
            sound[self._shares().argmax()] = True  # the usual code is "in service"
        if "failed" in self.table.values or not any(sound):
            return verdicts
        return self._doubting_the_rest(verdicts, sound, RETIRED)

    def of_a_kind(self, names: list[str]) -> list[Verdict]:
        verdicts = [self._verdict(name, self.statuses) for name in names]
        ours = [component_of(name) != UNKNOWN or mentions(name, "termination") for name in names]
        if has_word(self.header, "part", "plant") and self._shares() @ ours >= 0.5:
            ours = [o or mentions(name, "vague_cause") for o, name in zip(ours, names, strict=True)]
            return self._doubting_the_rest(verdicts, ours, OTHER_EQUIPMENT)
        if self.kind == "faults" and self._shares() @ [says(n, self.sound) for n in names] >= 0.5:
            sound = [mentions(name, self.sound) or cause_of(name) != UNKNOWN for name in names]
            return self._doubting_the_rest(verdicts, sound, PLANNED)
        return verdicts

    def of_the_cause(self, names: list[str]) -> list[Verdict]:
        """A cable may well fail through a transformer's fault, or during planned work."""
        found = [self._verdict(name, self.statuses) for name in names]
        return [v and (v[0], v[1] and v[0] != OTHER_EQUIPMENT) for v in found]

    def of_a_yes_or_no(self, names: list[str]) -> list[Verdict]:
        if not holds_yes_or_no(names):
            if len(names) != 2 or any(verdicts := self.of_something(names)):
                return self.of_something(names)
            return self._doubting_the_rest(
                verdicts, list(self._shares() >= 0.5), PLANNED
            )  # "P", "U"
        if verdict := self._verdict(header_words(self.header), self.statuses):
            # An asset that is "planned" may only be planned for replacement.
            verdict = (verdict[0], verdict[0] != UNBUILT)
            return [verdict if yes_or_no(name) else None for name in names]
        reason = RETIRED if self.kind == "assets" else PLANNED
        reason = OTHER_EQUIPMENT if mentions(self.header, "buried") else reason
        return [None if yes_or_no(name) else (reason, False) for name in names]

    def of_something(self, names: list[str]) -> list[Verdict]:
        """Under another header, words are at most named, and most only beside their opposites."""
        if has_word(self.header, "plant") and any(component_of(name) != UNKNOWN for name in names):
            return self.of_a_kind(names)
        verdicts = [self._verdict(name, self.statuses) for name in names]
        others = [name for name, verdict in zip(names, verdicts, strict=True) if not verdict]
        if others and all(component_of(name) != UNKNOWN for name in others):
            lines = all(mentions(name, "overhead", "buried") for name in names)
            is_plain = lines and not has_word(self.header, "feeder")
            return [v and (v[0], is_plain) for v in verdicts]
        opposed = any(says(name, self.sound) for name in others)
        telling = (RETIRED, UNBUILT, CANCELLED, PLANNED) if opposed else (RETIRED, CANCELLED)
        return [
            (v[0], False) if v and v[0] in telling and (opposed or v[1]) else None for v in verdicts
        ]

    def _shares(self) -> Floats:
        codes, names = self.table.categories(self.header)
        return np.bincount(codes[codes >= 0], minlength=len(names)) / len(codes)

    @staticmethod
    def _doubting_the_rest(verdicts: list[Verdict], sound: list[bool], why: str) -> list[Verdict]:
        return [v or (None if s else (why, False)) for v, s in zip(verdicts, sound, strict=True)]

    def _verdict(self, name: str, statuses: dict[str, str]) -> Verdict:
        for meaning, reason in statuses.items():
            if says(name, meaning):
                return reason, True
        if is_other_equipment(name):
            return OTHER_EQUIPMENT, True
        if says(name, self.sound):
            return None
        return next(((why, False) for word, why in statuses.items() if mentions(name, word)), None)
