"""What the map shows: sections, their reasons, the plan and past faults, within its limits."""

from typing import Any

import numpy as np
import pandas as pd

from cablerel.analysis.results import AssetResults, Results
from cablerel.basics.arguments import Ints
from cablerel.basics.errors import CablerelError
from cablerel.reading.gis.shapes import Shapes
from cablerel.reading.gis.systems import in_metres
from cablerel.register.faults import EXTERNAL
from cablerel.reporting.placement import WAYS, fault_list
from cablerel.reporting.wording import counted, rate_unit, span
from cablerel.workbooks.map import colours
from cablerel.workbooks.map.plane import Plane, packed

MOST_SECTIONS, MOST_VERTICES, MOST_FAULTS = 200_000, 2_000_000, 100_000

_NEAR_METRES = 200  # a fault that names its section is drawn at its position if this near
_PLAN_LABELS = {
    "action": "Planned work",
    "job": "Job",
    "cost": "Cost",
    "faults_avoided": "Faults avoided, all years",
    "npv": "Net present value",
}


def map_content(results: Results, shapes: Shapes, remark: str) -> dict[str, Any]:
    import shapely

    ages, checked = results.ages, results.checked
    assert ages is not None
    ranking, rows, notes = ages.ranking.whole(), ages.ranking.rows, list[str]()
    if (shapes.dimension[rows] < 0).all():
        raise CablerelError("No asset in service has a geometry, so there is nothing to map.")
    plane = Plane.about(shapes[rows])
    flat = Shapes(shapely.transform(shapes.geometry[rows], plane.flat), None)
    lost = np.bincount(flat.vertices.row, np.isnan(flat.vertices.xy).any(axis=1), len(rows)) > 0
    shown = _within_limit(ranking, np.flatnonzero((flat.dimension >= 0) & ~lost), notes)
    vertices = _thinned(flat[shown], plane, notes).vertices
    if absent := checked.asset_ledger and len(checked.asset_ledger.table) - len(ranking):
        notes.append(f"Not drawn: {counted(absent, 'row')} set aside, or no longer in service.")
    years = ages.future.years
    views = {"Expected rate": colours.by_rate(ranking)}
    if ages.plan:
        views["Plan by year"] = colours.by_year(ranking)
    names = " and ".join(dict.fromkeys(ledger.table.name for ledger in checked.ledgers))
    return {
        "remark": remark,
        "source": f"From {names}. Faults of {span(checked.window)}; rates are those expected in "
        f"{years[0]} to {years[-1]}, with nothing replaced.",
        "origin": plane.origin.tolist() if plane.crs else None,
        "metresPerUnit": plane.metres_per_unit,
        "xy": packed(vertices.xy, "f4"),
        "starts": packed(vertices.starts, "u4"),
        "joined": packed(vertices.joined, "u1"),
        "ids": ranking.asset_id.iloc[shown].tolist(),
        "views": [
            {"name": name, "classes": packed(classes[shown], "u1"), "legend": legend}
            for name, (classes, legend) in views.items()
        ],
        "facts": _facts(_details(ages, ranking).iloc[shown]),
        "faults": _faults(results, ages, shapes, plane, notes),
        "notes": notes,
    }


def _within_limit(ranking: pd.DataFrame, drawn: Ints, notes: list[str]) -> Ints:
    if len(drawn) < len(ranking):
        notes.append(f"Not drawn: {counted(len(ranking) - len(drawn), 'asset')} with no geometry.")
    if len(drawn) <= MOST_SECTIONS:
        return drawn
    notes.append(
        f"The map holds {MOST_SECTIONS:,} assets: those in the plan, then the worst. It leaves out "
        f"the other {len(drawn) - MOST_SECTIONS:,}. --ranking FILE.gpkg gives a GIS all of them."
    )
    place = ranking["rank"] / ranking.groupby("component")["rank"].transform("max")
    order = np.lexsort((place.iloc[drawn], ranking.replace_in.isna().iloc[drawn]))
    return np.sort(drawn[order[:MOST_SECTIONS]])


def _thinned(flat: Shapes, plane: Plane, notes: list[str]) -> Shapes:
    import shapely

    geometry, metres = flat.geometry, 0.0
    while shapely.get_num_coordinates(geometry).sum() > MOST_VERTICES and metres < 1000:
        metres = 4 * metres or 0.5
        tolerance = metres / (plane.metres_per_unit or 1)
        geometry = np.where(
            flat.dimension == 1, shapely.simplify(flat.geometry, tolerance, False), geometry
        )
    if metres:
        notes.append(f"Lines are straightened by up to {metres:g} m, to keep the file small.")
    return Shapes(geometry, None)


def _details(ages: AssetResults, ranking: pd.DataFrame) -> pd.DataFrame:
    """What a click on a section shows, under the labels that it shows."""
    joint = ranking.component == "joint"
    details = {
        "Reasons": ranking.reason,
        "Rank": ranking["rank"],
        f"Faults {rate_unit('cable')}": ranking.rate.mask(joint),
        f"Faults {rate_unit('joint')}": ranking.rate.where(joint),
        f"Faults expected in {counted(len(ages.future.years), 'year')}": ranking.expected_faults,
        "Family": ranking.found_family,
        "Feeder": ranking.feeder,
        "Age (years)": ranking.age.round(),
        "Length (km)": ranking.length_km,
        "Joints": ranking["count"],
        "Past faults": ranking.past_faults,
    }
    if "shared_faults" in ranking:
        details["Its part of shared faults"] = ranking.shared_faults.replace(0, np.nan)
    for name in ranking.columns[ranking.columns.str.endswith("_factor")]:
        details[name.replace("_", " ").capitalize()] = ranking[name]
    if ages.plan:
        details["Planned for"] = ranking.replace_in.astype("string")
        plan = ages.plan.sections.set_axis(ages.plan.rows)
        for name in [name for name in _PLAN_LABELS if name in plan]:
            by_row = plan[name].groupby(level=0)
            whole = by_row.sum() if plan[name].dtype.kind == "f" else by_row.first()
            details[_PLAN_LABELS[name]] = whole.reindex(ages.ranking.rows).to_numpy()
    return pd.DataFrame(details)


def _facts(frame: pd.DataFrame) -> list[dict[str, Any]]:
    facts = []
    for label, column in frame.dropna(axis=1, how="all").items():
        if column.dtype.kind in "fiu":
            facts.append({"label": label, "numbers": packed(column.to_numpy(float), "f4")})
        else:
            codes, texts = pd.factorize(column)
            texts = ["", *map(str, texts)]
            facts.append({"label": label, "codes": packed(codes + 1, "u4"), "texts": texts})
    return facts


def _faults(
    results: Results, ages: AssetResults, shapes: Shapes, plane: Plane, notes: list[str]
) -> dict[str, Any]:
    """Each at its position; or, if it names a section and no position near it, at its middle."""
    checked, history = results.checked, ages.history
    used, faults = checked.fault_ledger.used, history.faults
    listed = fault_list(checked, history)[used]
    xy = history.positions.xy[used] if history.positions else np.full((len(faults), 2), np.nan)
    named = np.flatnonzero((listed.way == "id").to_numpy())
    sections = shapes[history.assets.row[faults.section[named]]]
    gap = in_metres(xy[named], shapes) - in_metres(sections.nearest_to(xy[named]), shapes)
    centred = np.zeros(len(faults), dtype=bool)
    centred[named] = ~(np.linalg.norm(gap, axis=1) <= _NEAR_METRES) & (sections.dimension >= 0)
    xy[centred] = sections[centred[named]].middles()
    xy = plane.flat(xy)
    drawn = np.flatnonzero(~np.isnan(xy).any(axis=1))
    if len(drawn) < len(faults):
        nowhere = counted(len(faults) - len(drawn), "fault")
        notes.append(f"Not drawn: {nowhere} with neither a position nor a drawn section.")
    if not used.all():
        notes.append(f"Not drawn: {counted((~used).sum(), 'fault')} set aside.")
    if centred.any():
        notes.append(f"Drawn at the middle of their section: {counted(centred.sum(), 'fault')}.")
    if len(drawn) > MOST_FAULTS:
        notes.append(f"Only the latest {MOST_FAULTS:,} of {len(drawn):,} faults are drawn.")
        drawn = drawn[np.argsort(faults.day[drawn], kind="stable")[-MOST_FAULTS:]]
    details = {
        "Date": listed.failed,
        "Cause": np.where(faults.stream == EXTERNAL, "third party", "internal, or not known"),
        "Placed": listed.way.map(WAYS),
        "Section": listed.asset_id,
        "From its cable (m)": listed.distance_m,
        "Drawn": np.where(centred, "at the middle of its section", ""),
        "Row": listed.row.astype(str),
        "Remark": listed.remark,
    }
    return {"xy": packed(xy[drawn], "f4"), "facts": _facts(pd.DataFrame(details).iloc[drawn])}
