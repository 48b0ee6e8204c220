"""The sheet of supply: SAIFI and SAIDI, with nothing replaced and with the plan."""

from cablerel.analysis.plan import Plan
from cablerel.analysis.supply import INDICES, LIMITS, Supply
from cablerel.reporting.plan_supply import measures, supply_answer, supply_basis
from cablerel.workbooks.charts import Axis, Series
from cablerel.workbooks.report.page import Book, Column, Grid, Page, limit_columns
from cablerel.workbooks.style import BLUE, GREY, WHOLE, YEAR

_INDEX = "[>=10]#,##0.0;[>=1]0.00;0.0000"
_MEASURES = {
    "saifi": ("SAIFI from cables", "Interruptions a customer a year", _INDEX),
    "saidi": ("SAIDI from cables", "Minutes a customer a year", _INDEX),
    "customers_interrupted": ("Customers interrupted", "Customers a year", WHOLE),
    "customer_minutes": ("Customer-minutes lost", "Minutes a year", WHOLE),
}


def supply_page(book: Book, supply: Supply, plan: Plan | None) -> None:
    page = Page(book, "Supply", "Supply lost to cable faults", [8, *[13] * 6, 20])
    page.say(supply_answer(supply, plan), "answer")
    for sentence in supply_basis(supply):
        page.say(sentence, "note")
    if supply.served:
        page.say(
            f"Both indices divide by {supply.served:,.0f} customers served. CI is 100 times SAIFI, "
            "and CML is SAIDI. The limits include the chance of each year.",
            "note",
        )
    table, choices = supply.table(), {"": "Nothing replaced"}
    if plan and len(plan.sections):
        table, choices = (
            table.join(plan.years.add_prefix("plan_")),
            choices | {"plan_": "This plan"},
        )
    names = measures(supply)
    for name, slot in zip(names, page.slots(len(names)), strict=True):
        title, unit, number = _MEASURES[name]
        columns: list[Column] = [("year", "Year", YEAR)]
        for prefix, choice in choices.items():
            columns.append((prefix + name, choice, number))
            columns += limit_columns(f"{prefix}{name}_", number, supply.confidence)
        if total := INDICES.get(name):
            columns.append((total, f"{_MEASURES[total][0]}, nothing replaced", WHOLE))
        page.heading(f"{title}: {unit.lower()}")
        series = _series(page.table(table, columns), name, choices)
        axis = Axis(unit, minimum=0) if supply.served else Axis(unit, WHOLE, minimum=0)
        slot.draw(title, Axis("Year", YEAR), axis, series, categories=True)


def _series(cells: Grid, name: str, choices: dict[str, str]) -> list[Series]:
    series = []
    for (prefix, choice), colour in zip(choices.items(), (GREY, BLUE), strict=False):
        expected, *limits = (cells[prefix + name + end] for end in LIMITS)
        series.append(Series(choice, cells["year"], expected, "joined", colour))
        series += [Series("", cells["year"], limit, "limit") for limit in limits]
    return series
