"""Km by band of years, such as 1960-1969, spread over the years of each band."""

import numpy as np

from cablerel.basics.spelling import fold
from cablerel.reading.cells.date_cells import Kind, date_cell
from cablerel.reading.cells.identifiers import NO_ID
from cablerel.reading.meaning.values import rows_of, with_values
from cablerel.reading.table import Table


def spread_bands(assets: Table, faults: Table, notes: list[str]) -> tuple[Table, Table]:
    """Only where the rows are totals: a fault then names its cable by the year of laying."""
    is_totals = "length_km" in assets.values and "failed_asset" not in faults.values
    if not is_totals or assets.values.keys() & {"asset_id", "count", "from_node"}:
        return assets, faults
    kinds = assets.cells("installed").map(lambda cell: date_cell(cell).kind, np.int8)
    spans, year = assets.spans["installed"], assets.values["installed"].astype("datetime64[Y]")
    band = spans.sum(axis=1) > 1
    if band.any():
        latest = np.fmax.reduce(faults.values["failed"]).astype("datetime64[Y]")
        first = year - np.where(band, spans[:, 0], 0)
        last = np.fmax(np.fmin(year + spans[:, 1], latest), first)
        years = np.where(band, (last - first).astype(np.int64) + 1, 1)
        rows = np.repeat(np.arange(len(assets)), years)
        step = np.arange(len(rows)) - np.repeat(np.cumsum(years) - years, years)
        july = ((first[rows] + step).astype("datetime64[M]") + 6).astype("datetime64[D]")
        assets = rows_of(assets, rows)
        assets.spans["installed"][band[rows]] = 0
        spread = {
            "installed": np.where(band[rows], july, assets.values["installed"]),
            "length_km": assets.values["length_km"] / years[rows],
        }
        assets, kinds = with_values(assets, spread, assets.problems), kinds[rows]
        notes.append(
            f"{assets.name}: the km of a band of years are spread evenly over its years, each of "
            "which counts as a row."
        )
    if (kinds == Kind.OPEN_ENDED).any() and "failed_installed" in faults.values:
        faults = _onto_open_bands(assets, faults, np.flatnonzero(kinds == Kind.OPEN_ENDED))
    return assets, faults


def _onto_open_bands(assets: Table, faults: Table, bands: np.ndarray) -> Table:
    """A fault on a cable of 1955 belongs to "pre-1960", which has no year to be found by."""
    laid, made = (
        table.values[field].astype("datetime64[Y]")
        for table, field in ((assets, "installed"), (faults, "failed_installed"))
    )
    is_open = faults.cells("failed_installed").map(lambda c: date_cell(c).kind == Kind.OPEN_ENDED)
    outside = is_open | (made < np.fmin.reduce(laid))
    shared = [h for h in assets.headers if h not in assets.columns.values() and faults.find(h)]
    shared += [h for h in (assets.columns.get("insulation"),) if h and faults.find(h)]
    fits = np.tile(outside, (len(bands), 1))
    for header in shared:
        theirs = faults.cells(header).map(fold, object)
        fits &= assets.cells(header).map(fold, object)[bands, None] == theirs
    links = np.where(fits.sum(axis=0) == 1, bands[fits.argmax(axis=0)], NO_ID)
    return with_values(faults, {"failed_asset": links})
