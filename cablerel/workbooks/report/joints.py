"""The sheet of the network's joints."""

import pandas as pd

from cablerel.analysis.joints import JointResults
from cablerel.analysis.results import AssetResults
from cablerel.register.faults import JOINTS_PER_KM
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
    if either := ages.history.either_end:
        page.say(
            f"{counted(either, 'joint fault')} could have been at either end of the section. Such "
            "faults are split evenly, which blurs the joints' ages and kinds.",
            "note",
        )
    if per_km := ages.fitted.yearly.corrected[JOINTS_PER_KM].sum():
        page.say(
            f"{counted(per_km, 'joint fault')} could not be given a joint of known age. Such "
            "faults are counted per km of cable, apart from the cable's own.",
            "note",
        )
    slots = page.slots(2)
    page.heading("Today")
    today = pd.DataFrame({"kind": map(_KINDS.get, joints.today), "joints": joints.today.values()})
    page.table(today, [("kind", "Kind", TEXT), ("joints", "Joints", WHOLE)])
    page.heading("To come, with nothing replaced")
    growth = page.table(
        joints.growth,
        [
            ("year", "Year", YEAR),
            ("joints", "Joints at its end", WHOLE),
            ("cable_faults", "Cable faults", AMOUNT),
            ("joint_faults", "Joint faults", AMOUNT),
        ],
    )
    series = [Series("Joints", growth["year"], growth["joints"])]
    slots[0].draw(
        "Joints to come", Axis("Year", YEAR), Axis("Joints", WHOLE), series, categories=True
    )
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
