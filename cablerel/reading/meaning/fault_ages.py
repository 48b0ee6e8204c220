"""Faults that give the age of what failed, in place of its id or its date of installation."""

from dataclasses import replace

from cablerel.basics.errors import gathered
from cablerel.reading.cells.ages import dates_before
from cablerel.reading.cells.place import Place
from cablerel.reading.meaning.fields import best_of, candidates, given_header
from cablerel.reading.meaning.values import with_values
from cablerel.reading.table import Table
from cablerel.reading.words.headers import has_word


def with_ages_at_failure(
    assets: Table, faults: Table, notes: list[str], doubts: list[str]
) -> Table:
    """A bare "Age" counts only where the assets have ages too, as it may be today's."""
    options = faults.options
    if (
        faults.columns.keys() & {"failed_asset", "failed_installed"}
        or "failed" not in faults.values
    ):
        return faults
    found = best_of(candidates(faults.layout, "age", options))
    headers = [each for each in found if has_word(each, "fault") or "age" in assets.columns]
    if not headers or given_header("failed_installed", options) is not None:
        return faults
    place = Place(faults.layout.sheet, headers[0], faults.rows, notes)
    with gathered(doubts):
        made = dates_before(faults.values["failed"], faults.cells(headers[0]), place, options)
        notes.append(
            f"{place} is taken as the age on the day of the fault; --column failed_installed=none "
            "says otherwise."
        )
        field = "failed_installed"
        return replace(
            with_values(
                faults, {field: made.values}, {field: made.unreadable}, {field: headers[0]}
            ),
            year_only={**faults.year_only, field: made.year_only},
            spans={**faults.spans, field: made.spans},
        )
    return faults
