"""Values that can each be read, and together cannot be true."""

from collections.abc import Iterator

import numpy as np

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.spelling import fold
from cablerel.reading import CABLE, NO_ID
from cablerel.reading.cells.place import column_flag, flag, quoted
from cablerel.register.assets import components
from cablerel.register.dates import Dates
from cablerel.register.days import date_of
from cablerel.register.faults import field_of
from cablerel.register.ledger import Ledger

OUT_OF_SCALE = "length far out of scale"

_SPIKE_ROWS, _SPIKE_SHARE, _SPIKE_RATIO = 10, 0.03, 5
_LONG_KM, _IMPOSSIBLE_KM, _SCALE_RATIO = 25, 300, 40
_DEFAULT_ROWS, _DEFAULT_RATIO = 5, 10
_TINY_RATIO = 100
_FEWEST_FAULTS = 30


def default_dates(ledger: Ledger, field: str) -> Iterator[str]:
    """A day that far more rows share than share any other of its kind. New Year's Days and bare
    years are a kind of their own, since many registers know only the year."""
    table = ledger.table
    dates = Dates.of(table, field)
    dated = ledger.used & ~dates.missing & (np.diff(table.rows, prepend=-1) != 0)
    if field not in table.values or "age" in table.columns or dated.sum() < 3 * _SPIKE_ROWS:
        return
    dated &= ~table.spans[field].any(axis=1)  # a decade is a spike, and says so
    days, first, counts = np.unique(dates.day[dated], return_index=True, return_counts=True)
    bare = dates.bare[dated][first]
    yearly = bare | (
        days.astype("datetime64[D]") == days.astype("datetime64[D]").astype("datetime64[Y]")
    )
    for at in np.argsort(-counts, kind="stable")[:3]:
        if counts[at] < max(_SPIKE_ROWS, _SPIKE_SHARE * dated.sum()) or (
            bare[at] and field == "failed"
        ):
            return
        peers = np.sort(np.delete(counts, at)[np.delete(yearly | ~yearly[at], at)])[::-1]
        peers = peers if len(peers) >= 8 else np.sort(np.delete(counts, at))[::-1]
        if len(peers) < 8 or counts[at] < (_SPIKE_RATIO - yearly[at]) * peers[2]:
            return
        day = date_of(days[at])
        shown = str(day.year if bare[at] else day)
        harm = "they distort the trend" if field == "failed" else "the laws of age are wrong"
        yield (
            f"{table.name}, column {quoted(table.columns[field])}: {counts[at]:,} rows "
            f"({counts[at] / dated.sum():.0%}) hold {shown}, far more than hold any usual date. "
            f"If that is a default, or the day of a migration, {harm}: add --no-date {shown}."
        )


def set_long_rows_aside(ledger: Ledger) -> Iterator[str]:
    """Rows in metres among km. They are set aside only if some are beyond any cable section."""
    table = ledger.table
    if (km := _lengths(ledger)) is None:
        return
    rule, where = f"assets.{table.columns['length_km']}=*", _place(ledger)
    typical, are_sections = float(np.nanmedian(km)), "asset_id" in table.values
    if fold(rule) in map(fold, table.options.keep):
        return
    if are_sections and typical > 2 * _LONG_KM:
        yield (
            f"{where}: a typical asset is {typical:,.0f} km long. If the lengths are in metres, "
            "add --length-unit m."
        )
    long = km > max(_LONG_KM, typical * _SCALE_RATIO * (1 if are_sections else 5))
    if are_sections:  # a default such as 99 or 99.9, which no two real routes share
        far, rows = np.unique(km[km > max(_LONG_KM, typical * _DEFAULT_RATIO)], return_counts=True)
        long |= np.isin(km, far[rows >= _DEFAULT_ROWS])
    if km[long].sum() < 0.1 * np.nansum(km):
        return
    cure = f"Correct such lengths, or if they are true add {flag('keep', rule)}."
    said = (
        f"{where}: {long.sum():,} of the lengths are far out of scale, such as "
        f"{_example(ledger, long, km)} where a typical one is {typical:.3g} km. "
        "They may be in another unit"
    )
    if are_sections and np.nanmax(km) > _IMPOSSIBLE_KM:
        ledger.set_aside(long, OUT_OF_SCALE, cure, "length_km")
        yield f"{said}, and are set aside with their faults. {cure}"
    else:
        ledger.flag(long, OUT_OF_SCALE, "It is used as it is. Check its unit.", "length_km")
        yield (
            f"{said}. They are {km[long].sum() / np.nansum(km):.0%} of all km, and rates are that "
            f"much too low if so. {cure}"
        )


def short_rows(assets: Ledger, faults: Ledger) -> Iterator[str]:
    """Rows in km among metres: far too short, and with the faults of a usual length."""
    if (km := _lengths(assets)) is None or "asset_id" not in assets.table.values:
        return
    typical, hit = float(np.nanmedian(km)), _links(assets, faults)[1]
    short = km < typical / _TINY_RATIO
    fails = short[hit].sum() >= max(3, 0.3 * short.sum() / np.isfinite(km).sum() * len(hit))
    stands_apart = short.sum() >= 3 and np.nanmin(km[~short]) > 8 * km[short].max()
    if fails or (stands_apart and np.nanmedian(km[short]) < typical / 400):
        assets.flag(short, OUT_OF_SCALE, "It is used as it is. Check its unit.", "length_km")
        yield (
            f"{_place(assets)}: {short.sum():,} of the lengths are far out of scale, such as "
            f"{_example(assets, short, km)} where a typical one is {typical * 1000:,.0f} m. "
            "If they are in km, rates are too high: correct them, or give each row its unit."
        )


def chance_match(assets: Ledger, faults: Ledger) -> Iterator[str]:
    """Whole numbers find an asset whatever they number. True faults favour the long cables, and
    do not come before their cable was laid as often as a random pick would."""
    rows, hit = _links(assets, faults)
    km, table = _lengths(assets), assets.table
    if km is None or len(hit) < _FEWEST_FAULTS or "asset_id" not in table.values:
        return
    ids, sized = table.values["asset_id"], np.isfinite(km)
    if not all(name.isdecimal() and len(name) < 16 for name in ids[hit]):
        return
    size, weight = np.log(km[sized]), km[sized] / km[sized].sum()
    chance = (
        size.std() / np.sqrt(len(distinct := np.unique(hit[sized[hit]]))) if sized[hit].any() else 0
    )
    if not chance or np.log(km[distinct]).mean() - size.mean() > 2 * chance:
        return
    laid, day = Dates.of(table, "installed"), Dates.of(faults.table, "failed")[rows]
    early = int(day.before(laid[hit]).sum())
    by_chance = (
        len(laid.day[sized])
        - np.searchsorted(
            np.sort(np.nan_to_num(laid.earliest[sized], nan=-np.inf)), day.latest, "right"
        )
    ).sum() / sized.sum()
    numbers = np.array([int(name) for name in ids[sized] if name.isdecimal() and len(name) < 16])
    named = np.array([int(name) for name in ids[distinct]])
    block = ((numbers >= named.min()) & (numbers <= named.max())).mean() < 0.25 and len(named) >= 8
    is_random = early >= max(5, 0.6 * by_chance) and weight @ size - size.mean() > 3 * chance
    if is_random or block:
        header = faults.table.columns["failed_asset"]
        sign = (
            "keep to one block of the ids" if block else f"put {early:,} faults before the laying"
        )
        yield (
            f"{faults.table.name}, column {quoted(header)}: its whole numbers may match "
            f"{quoted(table.columns['asset_id'])} only by chance. They {sign}, and do not favour "
            f"long cables. The laws of age are then wrong: add "
            f"{column_flag('failed_feeder', header)} if they are feeders, or "
            f"{column_flag('failed_asset', 'none')}."
        )


def _lengths(ledger: Ledger) -> Floats | None:
    """Those of the cables that are used, and NaN for other rows."""
    cable = ledger.used & (components(ledger.table) == CABLE)
    if "length_km" not in ledger.table.values or cable.sum() < 5:
        return None
    return np.where(cable, ledger.table.values["length_km"], np.nan)


def _links(assets: Ledger, faults: Ledger) -> tuple[Ints, Ints]:
    links = field_of(faults.table, "failed_asset", NO_ID)
    rows = np.flatnonzero(faults.used & (links >= 0) & assets.used[links.clip(0)])
    return rows, links[rows]


def _place(ledger: Ledger) -> str:
    return f"{ledger.table.name}, column {quoted(ledger.table.columns['length_km'])}"


def _example(ledger: Ledger, rows: Flags, km: Floats) -> str:
    index = int(np.flatnonzero(rows)[np.argmax(np.abs(np.log(km[rows] / np.nanmedian(km))))])
    shown = ledger.table.shown(ledger.table.columns["length_km"], [index])[0]
    return f"{quoted(shown)} in row {ledger.table.row_name(index)},"
