"""One table of assets, in which those that failed have the date of their fault."""

from dataclasses import replace

import numpy as np

from cablerel.basics.arguments import Flags
from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import MAX_ROWS, refuse_above
from cablerel.basics.spelling import is_missing, tidy
from cablerel.reading.cells.place import Place, column_flag, quoted
from cablerel.reading.forms.reading import ASSETS, Reading
from cablerel.reading.layout.finding import Layout
from cablerel.reading.layout.side import Side
from cablerel.reading.meaning.counts import with_counts_of_joints
from cablerel.reading.meaning.extras import OF_FAULTS
from cablerel.reading.meaning.fields import candidates, given_header
from cablerel.reading.meaning.links import own_id
from cablerel.reading.meaning.values import rows_of, with_values
from cablerel.reading.options import ReadOptions
from cablerel.reading.table import Table
from cablerel.reading.words.headers import Rank

_MOST_FAILED = 0.95  # above this share, rows with no fault date are gaps in a list of faults
_OF_A_FAULT = {"failed": "failed", "cause": "cause", "component": "failed_component"}
_OF_A_FAULT |= {field: field for field in OF_FAULTS[2:]}


def lists_assets(layout: Layout, options: ReadOptions) -> bool:
    if given_header("installed", options) and layout.find(options.columns["installed"]):
        return True
    installed = min(candidates(layout, "installed", options).values(), default=None)
    sized = bool(candidates(layout, "length_km", options))
    if installed in (None, Rank.VAGUE):
        return sized and (installed is not None or bool(candidates(layout, "age", options)))
    return not given_header("failed_installed", options)


def one_table(reading: Reading, layouts: list[Layout]) -> tuple[Table, Table] | None:
    """Assets of which some failed; None if hardly a survivor is on record."""
    side = reading.side(layouts, (*ASSETS, "failed", "cause"))
    if "failed" not in side.columns:
        raise CablerelError(
            f"{side.layout.sheet.name} lists assets, but no faults. Give the faults too, as a "
            f"second file or sheet, or add {column_flag('failed', 'HEADER')}."
        )
    judged = {name: side.columns[name] for name in side.columns.keys() & {"failed", "count"}}
    brief = reading.table(side._replace(columns=judged))
    if "failed" not in brief.values:
        reading.table(side)  # for its other doubts
        reading.settle()
    has_failed = ~np.isnat(brief.values["failed"]) | brief.problems["failed"]
    if not has_failed.any():
        raise CablerelError(
            f"{brief.name}, column {quoted(side.columns['failed'])}, holds no date of a fault. "
            f"Name the column that does with {column_flag('failed', 'HEADER')}."
        )
    if not given_header("installed", reading.options):
        _refuse_side_by_side(side, has_failed)
        if _counts(brief)[has_failed].sum() > _MOST_FAILED * _counts(brief).sum():
            return None
    if header := own_id(side, reading.options):
        side.columns["asset_id"] = header
    assets = with_counts_of_joints(reading.table(side), reading.notes, reading.cautions)
    _note_words_for_no_fault(assets, reading.notes)
    # A row that stands for several assets, and has failed, stands for as many faults.
    counts = _counts(assets)[has_failed]
    what = f"{assets.name}: the count of the assets that failed"
    refuse_above(MAX_ROWS, counts.sum(), what, "Check the column of counts.")
    failed = np.repeat(np.flatnonzero(has_failed), counts.round().astype(np.int64))
    return assets, _faults_among(assets, failed)


def _counts(assets: Table) -> np.ndarray:
    return np.fmax(assets.values.get("count", np.ones(len(assets))), 1)


def _refuse_side_by_side(side: Side, has_failed: Flags) -> None:
    """A list of faults beside a list of assets would seem to say that the first assets failed."""
    left, right = sorted(side.layout.positions[side.columns[f]] for f in ("installed", "failed"))
    gap = set(range(left, right)) - set(side.layout.positions.values())
    if gap and not has_failed[-1] and has_failed[: has_failed.sum()].all():
        raise CablerelError(
            f"{side.layout.sheet.name} seems to hold two tables side by side. Move the faults to "
            "a sheet of their own, or, if each row is one asset, add "
            f"{column_flag('installed', side.columns['installed'])}."
        )


def _note_words_for_no_fault(assets: Table, notes: list[str]) -> None:
    """In one table, "unknown" could also mean that the asset failed on a day not known."""
    header = assets.columns["failed"]
    column = assets.layout.column(header, assets.rows - 1)
    words = np.array([is_missing(cell) and bool(tidy(cell)) for cell in column.cells])
    place = Place(assets.layout.sheet, header, assets.rows, notes)
    place.note(column, words, "an asset with no date here is taken not to have failed")


def _faults_among(assets: Table, failed: np.ndarray) -> Table:
    rows = rows_of(assets, failed)
    names = {**_OF_A_FAULT, "asset_id": "failed_asset"}
    faults = replace(
        rows,
        columns={names[f]: header for f, header in rows.columns.items() if f in names},
        values={_OF_A_FAULT[f]: array for f, array in rows.values.items() if f in _OF_A_FAULT},
        problems={_OF_A_FAULT[f]: mask for f, mask in rows.problems.items() if f in _OF_A_FAULT},
        year_only={"failed": rows.year_only["failed"]},
        spans={"failed": rows.spans["failed"]},
        skipped=(),
        length_unit=None,
    )
    return with_values(faults, {"failed_asset": failed.astype(np.int64)})
