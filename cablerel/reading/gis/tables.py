"""What geometry adds to a register's tables: shapes for the rows, lengths and nodes."""

from dataclasses import replace
from pathlib import Path

from cablerel.reading.gis.gis_file import joined_to_file, layer_of_assets
from cablerel.reading.gis.lengths import length_cautions, with_lengths
from cablerel.reading.gis.location import located
from cablerel.reading.gis.nodes import meeting_points
from cablerel.reading.gis.points import with_positions
from cablerel.reading.gis.shapes import Shapes, merged_by
from cablerel.reading.gis.wkt import with_wkt
from cablerel.reading.layout.finding import Layout
from cablerel.reading.meaning.fields import best_of, candidates, given_header
from cablerel.reading.meaning.values import with_values
from cablerel.reading.options import ReadOptions
from cablerel.reading.table import Register, Table

_ENDS = ("from_node", "to_node")


def shapes_of(table: Table | None) -> Shapes | None:
    """A geometry for each row of the table. One that segments were added to has all their lines."""
    if table is None or not table.layout.sheet.shapes:
        return None
    shapes = table.layout.sheet.shapes[table.rows - 1]
    if "merged_into" not in table.values or table.options.repeated_ids != "add":
        return shapes
    whole = merged_by(shapes.geometry, table.values["merged_into"], len(table))
    return replace(shapes, geometry=whole)


def with_geometry(
    assets: Layout | None, faults: Layout, options: ReadOptions, notes: list[str]
) -> tuple[Layout | None, Layout]:
    """The tables as `find_tables` gave them, with their shapes and the lengths of their lines."""
    faults = with_wkt(faults)
    if assets:
        assets = _drawn(with_wkt(assets), options, notes)
    elif (options.gis_file or faults.sheet.shapes) and _has_survivors(faults, options):
        return None, _drawn(faults, options, notes)
    elif options.gis_file:
        assets = _measured(layer_of_assets(options, notes), options, notes)
    drawn = assets and assets.sheet.shapes
    return assets, with_positions(faults, options, notes) if drawn else faults


def _has_survivors(layout: Layout, options: ReadOptions) -> bool:
    """Whether a lone table lists assets, of which some have failed."""
    failed = best_of(candidates(layout, "failed", options))
    if not failed or not candidates(layout, "installed", options).keys() - set(failed):
        return False
    return bool((layout.column(failed[0], layout.body).map(lambda cell: cell == "")).mean() > 0.05)


def _drawn(layout: Layout, options: ReadOptions, notes: list[str]) -> Layout:
    if options.gis_file and layout.sheet.shapes:
        notes.append(f"{layout.sheet.name} has its own geometry, so gis_file is not read for it.")
    elif options.gis_file:
        layout = joined_to_file(layout, options, notes)
    return _measured(layout, options, notes)


def _measured(layout: Layout, options: ReadOptions, notes: list[str]) -> Layout:
    if not layout.sheet.shapes:
        return layout
    shapes = located(layout.sheet.shapes, layout.sheet.name, options.asset_crs, notes)
    return with_lengths(replace(layout, sheet=replace(layout.sheet, shapes=shapes)), options, notes)


def with_nodes(register: Register) -> Register:
    """Where no columns name the nodes, the ends of lines that meet give them. The register also
    gets its GIS file among its inputs, and a caution if its lengths are not those of its lines."""
    assets = register.assets
    if assets is not None and assets.options.gis_file:
        register = replace(register, paths=(*register.paths, Path(assets.options.gis_file)))
    shapes = shapes_of(assets)
    if assets is None or not shapes or not (shapes.dimension == 1).any():
        return register
    register = replace(register, cautions=(*register.cautions, *length_cautions(assets, shapes)))
    if any(end in assets.columns or given_header(end, assets.options) for end in _ENDS):
        return register
    feeder = assets.values.get("feeder")
    ends, names = meeting_points(shapes, feeder)
    note = (
        f"{assets.name}: no columns name the nodes, so lines whose ends meet give them. A "
        "substation where lines meet cannot be told from a joint; --column from_node=none infers "
        "no joints."
    )
    return replace(
        register,
        assets=with_values(assets, dict(zip(_ENDS, ends.T, strict=True))),
        node_names=names,
        notes=(*register.notes, note),
    )
