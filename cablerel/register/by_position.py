"""The stage that places a fault by its coordinates, on the nearest section in service."""

from dataclasses import dataclass

import numpy as np

from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.limits import refuse_above
from cablerel.reading import JOINT, NO_ID
from cablerel.reading.gis.nearby import Nearby
from cablerel.reading.gis.shapes import Shapes
from cablerel.reading.gis.tables import shapes_of
from cablerel.reading.meaning.relevance import OTHER_EQUIPMENT, RETIRED
from cablerel.register.assets import components
from cablerel.register.coordinates import Coordinates, are_near, misfit, sample_of
from cablerel.register.dates import Dates
from cablerel.register.days import year_of
from cablerel.register.exclusions import ASSET_EXCLUDED, EXCLUDED
from cablerel.register.families import ANY
from cablerel.register.faults import ASSET_RETIRED, BEFORE_LAID, field_of
from cablerel.register.nearest_end import nearest_end, to_an_end
from cablerel.register.placing import Placing
from cablerel.register.pools import pick
from cablerel.register.positions import Positions
from cablerel.register.snapping import (
    BEYOND_METRES,
    Pairs,
    least,
    position_error,
    preferring,
    weighed,
)

SNAP_METRES = 50.0
SHARED, NEWER_NEARER = "shared by cables that lie together", "a later cable lies nearer"
TOO_FAR, ZERO, SWAPPED = "far from any cable", "position 0/0", "axes swapped"
OFF_FEEDER, NOT_ON_NETWORK = "far from its feeder", "positions do not fit the network"

# Why an asset was set aside, and what then becomes of a fault at its position.
_WITH_ITS_ASSET = (
    (EXCLUDED, ASSET_EXCLUDED, "The settings exclude the cable at its position."),
    (OTHER_EQUIPMENT, OTHER_EQUIPMENT, "What lies at its position is no underground cable."),
    (RETIRED, ASSET_RETIRED, "Give the cable at its position its date of removal."),
    ("", "its asset was set aside", "Mend the row of the cable at its position."),
)
_MOST_SNAP_METRES = 2_000
_FAULTS_AT_ONCE = 20_000  # at the usual reach


@dataclass
class _Found:
    """What lies near each row of the fault table."""

    pairs: list[Pairs]
    any_cable: Flags  # on any day and feeder
    laid_later: Floats  # the distance to the nearest section that was laid after the fault


def by_position(placing: Placing) -> None:
    ledger, shapes = placing.ledger, shapes_of(placing.asset_ledger.table)
    if not shapes or (shapes.dimension < 0).all() or "x" not in ledger.table.values:
        return
    reach = SNAP_METRES if placing.scope.snap_distance is None else placing.scope.snap_distance
    refuse_above(_MOST_SNAP_METRES, reach, "snap_distance", "Give it in metres.")
    coordinates = Coordinates.of(ledger.table, shapes, placing.scope.fault_crs)
    placing.positions = positions = Positions.unplaced(coordinates, reach)
    waiting = ledger.used & (placing.faults.asset < 0)
    ledger.flag(waiting & coordinates.zero, ZERO, "It stands for no position.", "x")
    waiting &= ~np.isnan(coordinates.written[:, 0])
    if not waiting.any():
        return
    nearby = Nearby(shapes)
    if error := misfit(ledger.table, coordinates, nearby, reach):
        if waiting.sum() > ledger.used.sum() / 2:
            raise error
        ledger.flag(waiting, NOT_ON_NETWORK, str(error), "x")
        return
    found = _search(placing, positions, nearby, np.flatnonzero(waiting))
    pairs = _as_described(placing, Pairs._make(map(np.concatenate, zip(*found.pairs, strict=True))))
    _place(
        placing, positions, _of_usable_assets(placing, _at_ends(placing, pairs, shapes, positions))
    )
    joints = np.flatnonzero(positions.placed & (placing.component == JOINT))
    sections = placing.assets.row[placing.faults.section[joints]]
    table = placing.asset_ledger.table
    positions.end[joints] = nearest_end(table, shapes, sections, positions.xy[joints], reach)
    _account(placing, positions, found, nearby, waiting & ~positions.placed)


def _search(placing: Placing, positions: Positions, nearby: Nearby, rows: Ints) -> _Found:
    assets, faults = placing.asset_ledger.table, placing.ledger.table
    laid, removed = (Dates.of(assets, field) for field in ("installed", "removed"))
    since, until = np.where(laid.impossible, np.nan, laid.earliest), removed.latest
    earliest, latest = placing.failed.earliest, placing.failed.latest
    feeder, named = field_of(assets, "feeder", NO_ID), field_of(faults, "failed_feeder", NO_ID)
    is_joint, is_line = components(assets) == JOINT, nearby.shapes.dimension == 1
    reach, xy = positions.snap_distance, positions.xy
    positions.error = position_error(nearby.strokes(xy[sample_of(rows)], reach))
    found = _Found([], np.zeros(len(faults), dtype=bool), np.full(len(faults), np.inf))
    step = max(int(_FAULTS_AT_ONCE * (SNAP_METRES / max(reach, SNAP_METRES)) ** 2), 1)
    for part in np.split(rows, np.arange(step, len(rows), step)):
        near = nearby.strokes(xy[part], reach)
        near = near._replace(point=part[near.point])
        found.any_cable[near.point] = True
        on, of = feeder[near.row], named[near.point]
        near = near.where((of < 0) | (on < 0) | (on == of))
        of_joint = placing.component[near.point] == JOINT
        near = near.where(preferring(near.point, is_joint[near.row] == of_joint))
        early = latest[near.point] < since[near.row]
        np.minimum.at(found.laid_later, near.point[early], near.distance[early])
        near = near.where(~early & ~(until[near.row] < earliest[near.point]))
        found.pairs.append(weighed(near, is_line, positions.error))
    return found


def _place(placing: Placing, positions: Positions, pairs: Pairs) -> None:
    faults, assets, ledger = placing.faults, placing.assets, placing.ledger
    positions.distance[pairs.point] = least(pairs.point, pairs.distance)
    position = np.full(len(placing.asset_ledger.table), -1)
    position[assets.row] = np.arange(len(assets))
    asset, day = position[pairs.row], faults.day[pairs.point]
    # A bare year can leave it open whether a section was there; only one that was gets a share.
    there = ~(assets.laid[asset] > day) & (assets.until[asset] >= day)
    of_joint = (placing.component[pairs.point] == JOINT) | placing.is_joint[asset]
    rivals = there & ~of_joint
    shared = rivals & (np.bincount(pairs.point, rivals) > 1)[pairs.point]
    nearest = np.lexsort((pairs.distance, ~there, pairs.point))
    nearest = nearest[np.diff(pairs.point[nearest], prepend=-1) > 0]
    placing.link(pairs.point[nearest], asset[nearest])
    rows, pool = np.unique(pairs.point[shared], return_inverse=True)
    part = pairs.weight[shared] / 1000 / assets.size[asset[shared]]
    placing.share(rows, np.arange(len(rows)), pool, asset[shared], part)
    positions.sections[pairs.point] = 1
    positions.sections[rows] = np.bincount(pool)
    advice = "Its position cannot tell them apart. Each gets a share, by how likely it is to fail."
    ledger.flag(positions.sections > 1, SHARED, advice, "x")


def _as_described(placing: Placing, pairs: Pairs) -> Pairs:
    """A family or a year of laying that the fault gives tells the cables of a trench apart."""
    table = placing.ledger.table
    said = placing.families.fault_keys(table, np.full(len(table), ANY))[pairs.point]
    fits = ((said == ANY) | (said == placing.families.keys[pairs.row])).all(axis=1)
    pairs = pairs.where(preferring(pairs.point, fits))
    made = Dates.of(table, "failed_installed").day[pairs.point]
    laid = Dates.of(placing.asset_ledger.table, "installed").day[pairs.row]
    fits = (year_of(np.nan_to_num(made)) == year_of(np.nan_to_num(laid))) & ~np.isnan(made + laid)
    return pairs.where(preferring(pairs.point, fits))


def _at_ends(placing: Placing, pairs: Pairs, shapes: Shapes, positions: Positions) -> Pairs:
    """A joint fault belongs to a cable that ends there, before one that only runs past."""
    of_joint, ends_there = placing.component[pairs.point] == JOINT, np.zeros(len(pairs.row), bool)
    own = pairs.where(of_joint)
    gap = to_an_end(shapes, own.row, positions.xy[own.point])
    ends_there[of_joint] = gap <= own.distance + BEYOND_METRES
    return pairs.where(preferring(pairs.point, ends_there))


def _of_usable_assets(placing: Placing, pairs: Pairs) -> Pairs:
    """A fault goes with an asset that is left out, as it would if it named it. In a trench with
    others, that share of the faults does."""
    ledger, asset_ledger = placing.ledger, placing.asset_ledger
    stray = asset_ledger.aside_for(RETIRED, OTHER_EQUIPMENT)  # these give way to a live cable
    pairs = pairs.where(preferring(pairs.point, ~stray[pairs.row]))
    likely = pairs.where(pick(pairs.point, pairs.weight, placing.faults.day))
    for own, reason, advice in _WITH_ITS_ASSET:
        lost = asset_ledger.aside_for(own) if own else ~asset_ledger.used
        rows = np.zeros(len(ledger.table), dtype=bool)
        rows[likely.point] = lost[likely.row]
        ledger.set_aside(rows, reason, advice, "x")
    return pairs.where(ledger.used[pairs.point] & asset_ledger.used[pairs.row])


def _account(
    placing: Placing, positions: Positions, found: _Found, nearby: Nearby, left: Flags
) -> None:
    """Say why each of the rows that are `left` has no section."""
    ledger, reach = placing.ledger, positions.snap_distance
    ledger.flag(
        found.laid_later + BEYOND_METRES < positions.distance,
        NEWER_NEARER,
        "It may have been on a cable that this one replaced. A smaller --snap-distance sets it "
        "aside.",
        "x",
    )
    ledger.set_aside(
        left & np.isfinite(found.laid_later),
        BEFORE_LAID,
        "The cable there was laid later. It counts in the trend, and not in rates by age.",
        "failed",
    )
    far, swapped = left & ~found.any_cable, np.zeros(len(left), dtype=bool)
    xy = positions.coordinates.xy(far, swapped=True)
    swapped[far] = are_near(nearby, xy, reach) & ~positions.coordinates.around(nearby.shapes, far)
    ledger.flag(swapped, SWAPPED, "With x and y exchanged it lies on a cable. Correct it.", "x")
    astray = left & found.any_cable & (field_of(ledger.table, "failed_feeder", NO_ID) >= 0)
    advice = f"No cable of its feeder was within {reach:g} m, so its position is not used."
    ledger.flag(astray, OFF_FEEDER, advice, "x")
    advice = f"No cable in service was within {reach:g} m. --snap-distance sets that."
    ledger.flag(left & ~swapped & ~astray, TOO_FAR, advice, "x")
