"""The sheets of the worst cables and the worst joints."""

from cablerel.analysis.results import AssetResults
from cablerel.reporting.wording import rate_unit
from cablerel.workbooks.report.page import FACTOR, RATE, TEXT, Book, Column, Page
from cablerel.workbooks.style import THREE_DECIMALS, WHOLE, YEAR

_MOST = {"cable": 3_000, "joint": 1_000}
_WIDTHS = (20, 7, 22, 8, 10, 8, 11, 12, 9, 9, 9, 22)


def ranking_pages(book: Book, ages: AssetResults) -> None:
    for component, most in _MOST.items():
        joints = component == "joint"
        if count := len(ages.ranking.members(joints)):
            widths = [*_WIDTHS, *[9] * bool(ages.plan and not joints)]
            name = f"Worst {component}s"
            page = Page(book, name, f"The worst {component}s", widths, landscape=True)
            page.say(_explanation(ages, component))
            if count > most:
                page.say(
                    f"This list is cut to the worst {most:,} of {count:,}. The command cablerel "
                    "analyse can write them all to a CSV file.",
                    "note",
                )
            columns = _columns(component, len(ages.future.years))
            page.table(ages.ranking.worst(joints, most), columns[: len(widths)], long=True)


def _explanation(ages: AssetResults, component: str) -> str:
    records, unit = ages.fitted.records, component.replace("cable", "km")
    text = (
        f"In order of the faults expected per {unit}: internal ones, and those of repair joints. "
        "Each rate is the network's mean times three factors: for age; for family, drivers and "
        "year of laying; and for the asset's own faults and repairs. "
    )
    if component == "joint":
        return text + "A failed joint is replaced: its age starts again, with a clean record."
    if not records.frailty:
        return (
            text + "In this register, a section's past faults tell nothing beyond age and family."
        )
    factor = 1 + records.frailty
    return text + f"One past fault makes a short section {factor:.1f} times as likely to fail."


def _columns(component: str, years: int) -> list[Column]:
    size = (
        ("count", "Joints", WHOLE)
        if component == "joint"
        else ("length_km", "Length (km)", THREE_DECIMALS)
    )
    return [
        ("asset_id", "Asset", TEXT),
        ("rank", "Rank", WHOLE),
        ("found_family", "Family", TEXT),
        ("age", "Age (years)", WHOLE),
        size,
        ("past_faults", "Past faults", WHOLE),
        ("expected_faults", f"Faults expected in {years} years", THREE_DECIMALS),
        ("rate", f"Faults {rate_unit(component)}", RATE),
        ("age_factor", "Age factor", FACTOR),
        ("family_factor", "Family factor", FACTOR),
        ("record_factor", "Record factor", FACTOR),
        ("reason", "Reason for its place", TEXT),
        ("replace_in", "Planned for", YEAR),
    ]
