"""One incident is one fault, however many stages or exports list it."""

import re

import numpy as np
import pandas as pd

from cablerel.basics.arguments import Ints
from cablerel.basics.units import MOMENTARY_MINUTES
from cablerel.reading import NO_ID, Table
from cablerel.reading.cells.identifiers import loose
from cablerel.reading.cells.place import column_flag, quoted
from cablerel.reading.meaning.values import with_values
from cablerel.reading.words.headers import has_word
from cablerel.register.dates import Dates
from cablerel.register.days import year_of
from cablerel.register.faults import field_of
from cablerel.register.ledger import Ledger

SAME_INCIDENT = "same incident as another row"

# Numbers may start again each year, so rows far apart are different incidents.
_APART_DAYS, _APART_DAYS_ON_ONE_ASSET = 31, 183
_USUAL_DAYS = 7
_NO_NUMBER = re.compile(r"\D*|0+|9{5,}")  # "pending", "TBC", 9999999
_WORTH_SAYING = 0.02  # of the incidents
_CODES = ("failed_asset", "failed_feeder", "failed_component", "cause")


def merge_incidents(ledger: Ledger) -> list[str]:
    """Keep each incident's first row, with what its other rows add. Gives what to warn of."""
    table = ledger.table
    if "incident_id" not in table.values:
        return []
    rows, incident = _incidents(table, np.flatnonzero(ledger.used))
    if not len(rows):
        return []
    kept = rows[np.unique(incident, return_index=True)[1]]
    later = np.zeros(len(table), dtype=bool)
    later[np.setdiff1d(rows, kept)] = True
    off = column_flag("incident_id", "none")
    advice = f"The incident counts once. If each row is a fault of its own, add {off}."
    ledger.set_aside(later, SAME_INCIDENT, advice, "incident_id", void=True)
    changed = {}
    for field, totals in _totals(table, rows, incident).items():
        changed[field] = table.values[field].copy()
        changed[field][kept] = totals
    ledger.table = with_values(table, changed, table.problems)
    links = pd.Series(field_of(table, "failed_asset", NO_ID)[rows])
    several = int((links.where(links >= 0).groupby(incident).nunique() > 1).sum())
    if several < _WORTH_SAYING * ledger.used.sum():
        return []
    return [
        f"{table.name}, column {quoted(table.columns['incident_id'])}: {several:,} incidents name "
        f"more than one asset, and each counts as one fault, on the first. If not, add {off}."
    ]


def _incidents(table: Table, rows: Ints) -> tuple[Ints, Ints]:
    """The rows that share an incident, by date within it; and their incidents, numbered from 0."""
    names = np.array([loose(name) for name in table.values["incident_id"][rows]], dtype=object)
    numbered = np.array([not _NO_NUMBER.fullmatch(name) for name in names], dtype=bool)
    rows, names = rows[numbered], names[numbered]
    copy = rows - np.searchsorted(table.rows, table.rows[rows])  # of a row that counts several
    number = pd.factorize(names)[0] * (copy.max(initial=0) + 1) + copy
    day, link = Dates.of(table, "failed").day[rows], field_of(table, "failed_asset", NO_ID)[rows]
    order = np.lexsort((day, number))
    rows, number, day, link = rows[order], number[order], day[order], link[order]
    one_asset = (np.diff(link) == 0) & (link[1:] >= 0)
    apart = np.diff(day) > np.where(one_asset, _APART_DAYS_ON_ONE_ASSET, _APART_DAYS)
    starts = np.append(True, (np.diff(number) != 0) | apart)[: len(rows)]
    incident = np.cumsum(starts) - 1
    shared = np.bincount(incident)[incident] > 1
    if not shared.any():
        return rows[:0], rows[:0]
    # A code for the kind of fault comes back all year; the stages of an incident end in days.
    days = pd.Series(day[shared]).groupby(incident[shared])
    recurs = pd.DataFrame({"number": number, "year": year_of(day)})[starts].duplicated().mean()
    is_sparse = len(set(number.tolist())) > 0.9 * starts.sum()
    if recurs > 0.1 or ((days.max() - days.min()).median() > _USUAL_DAYS and not is_sparse):
        return rows[:0], rows[:0]
    return rows[shared], np.unique(incident[shared], return_inverse=True)[1]


def _totals(table: Table, rows: Ints, incident: Ints) -> dict[str, np.ndarray]:
    """For each incident: the first that is known of each field, and the sums of its stages."""
    totals = {}
    for field in table.values.keys() & {*_CODES, "x", "y"}:
        values = table.values[field][rows]
        unknown = values < 0 if field in _CODES else np.isnan(table.values["x"][rows])
        order = np.lexsort((values == NO_ID, unknown, incident))
        totals[field] = values[order[np.unique(incident[order], return_index=True)[1]]]
    amounts = [field for field in ("customers_off", "minutes_off") if field in table.values]
    if not amounts:
        return totals
    stages = pd.DataFrame({field: table.values[field][rows] for field in amounts})
    telling = [h for h in table.headers if has_word(h, "stage")] + [table.columns["failed"]]
    marks = {at: table.cells(header).categories()[0][rows] for at, header in enumerate(telling)}
    stages = stages.assign(incident=incident).join(pd.DataFrame(marks)).drop_duplicates()
    if len(amounts) == 2:  # customers who were switched back at once had no sustained interruption
        lasting = stages.groupby("incident").minutes_off.transform("max") > MOMENTARY_MINUTES
        stages = stages[~(lasting & (stages.minutes_off <= MOMENTARY_MINUTES))]
    by_incident = stages.groupby("incident")
    if "minutes_off" in amounts:
        totals["minutes_off"] = by_incident.minutes_off.max().to_numpy()
    if "customers_off" in amounts:
        totals["customers_off"] = by_incident.customers_off.sum(min_count=1).to_numpy()
    if len(amounts) == 2:
        lost = (stages.customers_off * stages.minutes_off).groupby(stages.incident).sum(min_count=1)
        mean = (lost / totals["customers_off"]).to_numpy()
        totals["minutes_off"] = np.where(np.isfinite(mean), mean, totals["minutes_off"])
    return totals
