"""Each fault's cause: from a column of causes, or from a yes or no for third-party damage."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from cablerel.basics.spelling import fold, is_error, is_missing
from cablerel.reading.cells.place import Place, column_flag, flag, listed, quoted
from cablerel.reading.meaning.evidence import holds_causes, holds_yes_or_no
from cablerel.reading.meaning.fields import given_header
from cablerel.reading.meaning.values import with_values
from cablerel.reading.table import Table
from cablerel.reading.words.headers import header_words
from cablerel.reading.words.vocabulary import (
    INTERNAL,
    THIRD_PARTY,
    UNKNOWN,
    cause_of,
    mentions,
    says,
    yes_or_no,
)

_CAUSES_LISTED = 50
_MOST_CAUSES = 100  # distinct ones, in a column that is known only by its cells
_WORTH_SAYING, _NEARLY_ALL = 0.2, 0.8  # of the faults


def with_causes(faults: Table, notes: list[str], cautions: list[str]) -> Table:
    """The notes say how the words were sorted, and which were not."""
    header, marks = faults.columns.get("cause"), None
    if given_header("cause", faults.options) is None:
        taken = set(faults.columns.values()) - {header}
        spare = [each for each in faults.headers if each not in taken]
        marks = next((each for each in spare if _marks_third_parties(faults, each)), None)
        header = header or next((each for each in spare if _lists_causes(faults, each)), None)
        if header and "cause" not in faults.columns:
            notes.append(
                f"{faults.name}: column {quoted(header)} is taken as the cause, by its words; "
                f"{column_flag('cause', 'none')} says otherwise."
            )
        if not header and not marks:
            cautions.append(
                f"No column of causes was found in {faults.name}, so damage by third parties "
                f"counts as internal faults. If there is one, add {column_flag('cause', 'HEADER')}."
            )
    elif (
        header
        and mentions(header_words(header), "third_party", "outside")
        and holds_yes_or_no(faults.layout.sample(header))
    ):
        marks = header
    if not (header := header or marks):
        return faults
    causes = np.full(len(faults), UNKNOWN, dtype=np.int8)
    if header != marks:
        causes = _sorted_words(faults, header, notes, [] if marks else cautions)
    if marks:
        column = faults.cells(marks)
        answers = column.map(yes_or_no, object)
        yes, no = np.equal(answers, True), np.equal(answers, False)
        no |= column.map(is_missing) & (not no.any())  # only the third parties are ticked
        causes[no & (causes == UNKNOWN)], causes[yes] = INTERNAL, THIRD_PARTY
        notes.append(f"{faults.name}, column {quoted(marks)}: a yes is counted as third party.")
    errors = faults.cells(header).map(is_error)
    return with_values(faults, {"cause": causes}, {"cause": errors}, {"cause": header})


def _marks_third_parties(faults: Table, header: str) -> bool:
    words = header_words(header)
    named = mentions(words, "outsider") and says(words, "outsider", "harm")
    return named and holds_yes_or_no(faults.layout.sample(header))


def _lists_causes(faults: Table, header: str) -> bool:
    if len(faults.layout.sheet.columns[faults.layout.positions[header]].cells) > _MOST_CAUSES:
        return False
    cells = faults.layout.sample(header)
    return {INTERNAL, THIRD_PARTY} <= set(map(cause_of, set(cells))) and (
        holds_causes(cells) and any(mentions(cell, "third_party") for cell in set(cells))
    )


def _sorted_words(
    faults: Table, header: str, notes: list[str], cautions: list[str]
) -> NDArray[np.int8]:
    given = dict.fromkeys(map(fold, faults.options.internal_causes), INTERNAL)
    given |= dict.fromkeys(map(fold, faults.options.third_party_causes), THIRD_PARTY)
    column = faults.cells(header)
    causes = column.map(lambda cell: given.get(fold(cell), cause_of(cell)), np.int8)
    codes, names = column.categories()

    def words(kind: int) -> Counter[str]:
        counts = Counter(codes[(causes == kind) & (codes >= 0)].tolist())
        return Counter({names[code]: count for code, count in counts.most_common()})

    place = Place(faults.layout.sheet, header, faults.rows)
    for kind, meaning in ((INTERNAL, "internal"), (THIRD_PARTY, "third party")):
        if own := [word for word in words(kind) if fold(word).replace("-", " ") != meaning]:
            notes.append(f"{place}: counted as {meaning}: {listed(own)}.")
    if unsorted := words(UNKNOWN):
        notes.append(
            f"{place}: not recognised, so counted as internal: {listed(unsorted, _CAUSES_LISTED)}. "
            "Sort them with --third-party-causes and --internal-causes."
        )
    strange = {
        word: n for word, n in unsorted.items() if not mentions(word, "vague_cause", "planned")
    }
    if (share := sum(strange.values()) / len(faults)) >= _WORTH_SAYING and not given:
        cautions.append(
            f"{place}: {share:.0%} of the faults have a cause that is not recognised, and count as "
            f"internal: {listed(strange, 6)}. If one is a third party's doing, add "
            f"{flag('third-party-causes', next(iter(strange)))} or the like."
        )
    if (share := (causes == THIRD_PARTY).mean()) > _NEARLY_ALL and len(faults) >= 30 and not given:
        cautions.append(
            f"{place}: {share:.0%} of the faults are read as a third party's doing: "
            f"{listed(words(THIRD_PARTY), 6)}. If one is not, add "
            f"{flag('internal-causes', next(iter(words(THIRD_PARTY))))} or the like."
        )
    if absent := given.keys() - set(map(fold, column.cells)):
        notes.append(f"{place}: no fault has {listed(sorted(absent))}, which the settings name.")
    return causes
