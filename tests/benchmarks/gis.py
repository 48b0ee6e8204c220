"""Placing faults by position, beside reading their layers; and the map's frames in Chromium."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pyogrio
import shapely

import cablerel
from cablerel.demo import geography
from cablerel.demo.network import synthetic_network
from cablerel.register.by_position import by_position
from cablerel.register.checked import check_register
from cablerel.register.ledger import Ledger
from cablerel.register.placing import Placing
from cablerel.register.scope import Scope
from tests.benchmarks.measure import Row
from tests.gis import browser
from tests.gis.layers import write_layer

SECTIONS, FAULTS, MAPPED = 1_000_000, 200_000, 100_000
# Sixty frames of dragging, and then those that it takes to paint the new view.
FRAMES = """
const done = arguments[0], spent = [], own = frame;
frame = () => {
  const start = performance.now();
  own();
  screen2d.getImageData(0, 0, 1, 1);
  spent.push(performance.now() - start);
  if (spent.length < 60) pan(3, 1);
  else if (!painting && !movedAt) done(spent);
};
pan(3, 1);
"""


def write_register(folder, sections, faults):
    """The cables in UTM, and the faults in longitude and latitude, 3 m off and with no ids."""
    assets, failed = synthetic_network(1, sections, mean_km=0.33, frailty=1.0)
    failed = failed.sample(min(faults, len(failed)), random_state=1).sort_values("failed")
    lines = geography.routes(assets, 1)
    points = shapely.points(geography.positions(assets, lines, failed, 1).to_numpy())
    fields = assets[["asset_id", "installed", "insulation", "area"]]
    plain = {"layer_options": {"SPATIAL_INDEX": "NO"}}
    files = (
        write_layer(folder / "cables.gpkg", fields, lines.geometry, **plain),
        write_layer(folder / "faults.gpkg", failed[["failed", "cause"]], points, 4326, **plain),
    )
    return files, failed.failed_asset.str[4:].astype(int).to_numpy() - 1


def read_layer(path):
    _, _, wkb, fields = pyogrio.raw.read(path)
    return shapely.from_wkb(wkb), fields


def processor_seconds(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def placing_row(folder):
    files, truth = write_register(folder, SECTIONS, FAULTS)
    register = cablerel.read_register(*files)
    window, best = check_register(register, Scope()).window, np.full(2, np.inf)
    for _ in range(2):
        ledgers = Ledger("assets", register.assets), Ledger("faults", register.faults)
        placing = Placing(register, Scope(), window, np.inf, *ledgers)
        works = (lambda p=placing: by_position(p), lambda: list(map(read_layer, files)))
        best = np.minimum(best, list(map(processor_seconds, works)))
    placed, alone = placing.positions.placed.mean(), placing.positions.sections == 1
    right = (placing.faults.asset == truth)[alone].mean()
    return Row(
        f"Placing {len(truth):,} faults on {SECTIONS:,} sections, in processor time",
        "reading both layers with pyogrio and Shapely",
        *best,
        1 / 2,
        f"{placed:.1%} placed; {alone.mean():.0%} on one section, which is right for {right:.1%}",
        placed == 1,
    )


def map_row(folder):
    files, _ = write_register(folder, MAPPED, FAULTS)
    cablerel.analyse(cablerel.read_register(*files)).write_map(page := folder / "map.html")
    with browser.chromium() as chromium:
        chromium.get(page.as_uri())
        browser.painted(chromium)
        spent = np.array(chromium.execute_async_script(FRAMES)) / 1000
    return Row(
        f"A frame while a map of {MAPPED:,} sections is dragged, with no graphics card",
        "a frame at 30 a second",
        np.median(spent[:60]),
        1 / 30,
        1,
        f"painted anew in {spent[60:].sum():.1f} s, {np.median(spent[60:]) * 1000:.0f} ms a frame; "
        f"{page.stat().st_size / 1e6:.0f} MB",
    )


def rows():
    for row in (placing_row, *[map_row] * bool(browser.programs())):
        with tempfile.TemporaryDirectory() as folder:
            yield row(Path(folder))
