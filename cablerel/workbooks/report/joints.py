"""The sheet of the network's joints."""

import pandas as pd

from cablerel.analysis.joints import JointResults
from cablerel.analysis.results import AssetResults
from cablerel.reporting.wording import counted
from cablerel.workbooks.charts import Axis, Series
from cablerel.workbooks.report.page import AMOUNT, TEXT, Book, Page
from cablerel.workbooks.style import WHOLE, YEAR

_KINDS = {
    "junction": "Junction: like insulations meet",
    "transition": "Transition: unlike ones meet",
    "unknown": "An insulation is not given",
    "listed": "Listed in the register",
    "repair": "Left by recorded repairs",
}


def joints_page(book: Book, ages: AssetResults, joints: JointResults) -> None:
    page = Page(book, "Joints", "Joints in the network", [30, *[15] * 6])
    if network := ages.history.network:
        page.say(
            "A joint is inferred at each node where sections meet, with the date of the younger "
            f"one. {counted(network.stations, 'node')} at substations or transformers hold none; "
            "--stations names them. The rate per joint is on the sheet Fits."
        )
    page.say("A cable fault adds two joints, and a failed joint is replaced by two.")
    slots = page.slots(2)
    page.heading("Today")
    today = pd.DataFrame({"kind": map(_KINDS.get, joints.today), "joints": joints.today.values()})
    page.table(today, [("kind", "Kind", TEXT), ("joints", "Joints", WHOLE)])
    page.heading("To come, with nothing replaced")
    if len(joints.growth):
        growth = page.table(
            joints.growth,
            [
                ("year", "Year", YEAR),
                ("joints", "Joints at its end", WHOLE),
                ("cable_faults", "Cable faults", AMOUNT),
                ("joint_faults", "Joint faults, with those of new joints", AMOUNT),
            ],
        )
        series = [Series("Joints", growth["year"], growth["joints"])]
        slots[0].draw(
            "Joints to come", Axis("Year", YEAR), Axis("Joints", WHOLE), series, categories=True
        )
    else:
        page.say("By their law the joints multiply too fast for a count to mean anything.")
    page.heading("By age, without repair joints")
    bands = joints.density
    names = [f"{a} to {b}" for a, b in zip(bands.age_from, bands.age_to, strict=True)]
    density = page.table(
        bands.assign(band=names),
        [
            ("band", "Age (years)", TEXT),
            ("length_km", "Cable (km)", AMOUNT),
            ("joints", "Joints", WHOLE),
            ("density", "Joints per 100 km", AMOUNT),
        ],
    )
    if len(bands):
        series = [Series("Joints per 100 km", density["band"], density["density"], "columns")]
        slots[1].draw(
            "Joint density by age", Axis("Age (years)"), Axis("Joints per 100 km", WHOLE), series
        )
