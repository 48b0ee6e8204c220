"""Rows that are not cables in service, or not cable faults, as their own words show."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from cablerel.basics.arguments import Flags
from cablerel.basics.spelling import fold
from cablerel.reading.meaning.evidence import holds_yes_or_no
from cablerel.reading.table import Stray, Table
from cablerel.reading.words.headers import describes_the_row, has_word, header_words
from cablerel.reading.words.vocabulary import (
    UNKNOWN,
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
        if (own or field == "cause") and size <= _MOST_VALUES:
            yield header, column.of_the_row if own else column.of_the_cause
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

    def of_the_row(self, names: list[str]) -> list[Verdict]:
        is_status = has_word(self.header, "status")
        statuses = dict(self.statuses)
        if is_status:
            statuses |= dict.fromkeys(("cancelled", "voided"), statuses.get("cancelled", UNBUILT))
        verdicts = [self._verdict(name, statuses) for name in names]
        if (
            is_status
            and self.kind == "faults"
            and any(mentions(n, "repair") and len(n.split()) > 1 for n in names)
        ):
            # Beside "Repair completed", it may be only the repair that was cancelled.
            return [verdict and (verdict[0], False) for verdict in verdicts]
        if is_status and self.kind == "assets" and "failed" not in self.table.values:
            sound = [says(name, self.sound) for name in names]
            coded = "status" in header_words(self.header) and 1 < len(names) <= _MOST_CODES
            if coded and not any(sound) and not any(verdicts):  # the usual code is "in service"
                codes = self.table.categories(self.header)[0]
                sound[np.bincount(codes[codes >= 0]).argmax()] = True
            if any(sound):
                doubt = (RETIRED, False)
                return [v or (None if s else doubt) for v, s in zip(verdicts, sound, strict=True)]
        ours = [component_of(name) != UNKNOWN or mentions(name, "termination") for name in names]
        if not is_status and any(ours) and self.header != self.table.columns.get("insulation"):
            codes = self.table.categories(self.header)[0]
            if np.array([*ours, False])[codes].mean() >= 0.5:
                ours = [
                    o or mentions(name, "vague_cause") for o, name in zip(ours, names, strict=True)
                ]
                doubt = (OTHER_EQUIPMENT, False)
                return [v or (None if o else doubt) for v, o in zip(verdicts, ours, strict=True)]
        return verdicts

    def of_the_cause(self, names: list[str]) -> list[Verdict]:
        """A cable may well fail through a transformer's fault, or during planned work."""
        found = [self._verdict(name, self.statuses) for name in names]
        return [v and (v[0], v[1] and v[0] != OTHER_EQUIPMENT) for v in found]

    def of_a_yes_or_no(self, names: list[str]) -> list[Verdict]:
        if not holds_yes_or_no(names):
            return self.of_something(names)
        if verdict := self._verdict(header_words(self.header), self.statuses):
            # An asset that is "planned" may only be planned for replacement.
            verdict = (verdict[0], verdict[0] != UNBUILT)
            return [verdict if yes_or_no(name) else None for name in names]
        reason = RETIRED if self.kind == "assets" else PLANNED
        reason = OTHER_EQUIPMENT if mentions(self.header, "buried") else reason
        return [None if yes_or_no(name) else (reason, False) for name in names]

    def of_something(self, names: list[str]) -> list[Verdict]:
        """Under another header, words count only beside their opposites."""
        verdicts = [self._verdict(name, self.statuses) for name in names]
        others = [name for name, verdict in zip(names, verdicts, strict=True) if not verdict]
        if others and all(component_of(name) != UNKNOWN for name in others):
            lines = all(mentions(name, "overhead", "buried") for name in names)
            is_plain = lines and not has_word(self.header, "feeder")
            return [v and (v[0], is_plain) for v in verdicts]
        if any(says(name, self.sound) for name in others):
            return [(v[0], False) if v and v[0] != OTHER_EQUIPMENT else None for v in verdicts]
        return [None] * len(names)

    def _verdict(self, name: str, statuses: dict[str, str]) -> Verdict:
        for meaning, reason in statuses.items():
            if says(name, meaning):
                return reason, True
        if is_other_equipment(name):
            return OTHER_EQUIPMENT, True
        if says(name, self.sound):
            return None
        return next(((why, False) for word, why in statuses.items() if mentions(name, word)), None)
