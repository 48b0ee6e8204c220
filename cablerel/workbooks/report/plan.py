"""The sheet of the replacement plan."""

import pandas as pd

from cablerel.analysis.plan import Plan
from cablerel.analysis.results import Results
from cablerel.reporting import plan_summary as words
from cablerel.reporting.plan_caveats import plan_notes
from cablerel.reporting.wording import figure
from cablerel.workbooks.charts import Axis, Series, add_tornado
from cablerel.workbooks.report.page import AMOUNT, TEXT, Book, Column, Page, Slot, limit_columns
from cablerel.workbooks.report.plan_list import worth_by_formulas
from cablerel.workbooks.report.plan_supply import supply_page
from cablerel.workbooks.style import BLUE, GREY, ORANGE, WHOLE, YEAR

_SHORT_MONEY = '[>=1000000]#,##0.0,,"M";[>=1000]0,"k";0'
_FAULTS = Axis("Faults a year", minimum=0)
_ASSUMPTIONS = {
    "cost_per_fault": "Cost per fault, {:.0%} to {:.0%}",
    "cost_per_customer_minute": "Cost per minute, {:.0%} to {:.0%}",
    "cost_per_km": "Cost per km, {:.0%} to {:.0%}",
    "cost_per_job": "Cost per job, {:.0%} to {:.0%}",
    "discount_rate": "Discount rate, {:.1%} to {:.1%}",
    "appraisal_years": "Appraisal, {:.0f} to {:.0f} years",
    "fault_rates": "Fault rates, at their limits",
    "cautious": "The cautious case",
}


def plan_pages(book: Book, results: Results) -> None:
    """Those of supply and of the plan that the results have."""
    plan = results.ages.plan if results.ages else None
    if plan:
        _plan_page(book, plan, results.settings.confidence)
    if results.supply:
        supply_page(book, results.supply, plan)


def _plan_page(book: Book, plan: Plan, confidence: float) -> None:
    page = Page(book, "Plan", "The replacement plan", [38, *[13] * 7])
    page.say(words.plan_answer(plan, confidence), "answer")
    for note in plan_notes(plan):
        page.say(note, "note")
    by_year, by_budget = page.slots(2)
    mark = " *" if plan.assumed else ""
    _choices(page, plan, mark)
    if len(plan.sections):
        _how_sure(page, plan, mark, confidence)
        page.new_page()
        _what_if(page, plan, mark)
        worth_by_formulas(book, page, plan, mark)
    _year_by_year(page, plan, mark, by_year)
    _budget_curve(page, plan, mark, by_budget)


def _choices(page: Page, plan: Plan, mark: str) -> None:
    choices, rivals = {"This plan": plan.best}, plan.rivals
    for name, rule in rivals.rules.items() if len(plan.sections) else ():
        title, waiting = words.RULE_NAMES[name].capitalize(), rivals.waiting.get(name, rule)
        choices[title] = rule
        if waiting.npv != rule.npv:
            choices[f"{title}, later ones too"] = waiting
    choices["Oldest first, with the whole budget"] = rivals.oldest_first
    rows = [
        (name, each.yearly_cost.sum(), each.yearly_avoided.sum(), each.avoided.sum(), each.npv)
        for name, each in choices.items()
    ]
    columns: list[Column] = [
        ("name", "Choice", TEXT),
        ("cost", f"Spent{mark}", WHOLE),
        ("avoided", f"Faults avoided by {plan.years.year.iloc[-1]}{mark}", AMOUNT),
        ("later", f"Faults avoided in {plan.jobs.span} years{mark}", AMOUNT),
        ("npv", f"Net present value{mark}", WHOLE),
    ]
    page.heading("The choices compared")
    page.table(pd.DataFrame(rows, columns=[key for key, _, _ in columns]), columns)
    page.say(
        "Each rule is given what the plan spends, and may carry it over. With money left, one that "
        "counts faults goes on to sections that fail later. The plan cannot know of those yet, so "
        "make it anew each year.",
        "note",
    )
    if plan.bound is not None:
        bound = f"No plan made today within this budget can be worth over {figure(plan.bound)}."
        page.say(bound, "note")
    page.say(mark and f"* {words.assumed_sentence(plan)}", "warning")


def _how_sure(page: Page, plan: Plan, mark: str, confidence: float) -> None:
    limits, last = plan.limits, plan.years.year.iloc[-1]
    rows = [
        (f"Net present value{mark}", plan.best.npv, *limits.npv, plan.npv_cautious),
        (
            f"Faults avoided by {last}{mark}",
            plan.best.yearly_avoided.sum(),
            *limits.avoided,
            plan.cautious.avoided_soon.sum(),
        ),
    ]
    number = "[>=100]#,##0;[<=-100]-#,##0;0.0"
    page.heading("How sure it is")
    page.table(
        pd.DataFrame(rows, columns=["name", "expected", "lower", "upper", "cautious"]),
        [
            ("name", "Figure", TEXT),
            ("expected", "Expected", number),
            *limit_columns("", number, confidence),
            ("cautious", "Cautious case", number),
        ],
    )
    both = plan.sections.cost[plan.sections.pays_in_both].sum() / plan.sections.cost.sum().clip(
        1e-9
    )
    page.say(
        "The limits come from the doubt in the model, with the costs as given. The chance that "
        f"the plan pays is {words.chance_of_paying(plan)}. {words.cautious_sentence(plan)} Jobs "
        f"that pay in both cases take {both:.0%} of the spending."
    )


def _what_if(page: Page, plan: Plan, mark: str) -> None:
    table = plan.what_if
    table = table.assign(
        name=[_ASSUMPTIONS[row.assumption].format(row.low, row.high) for row in table.itertuples()],
        less=table.npv_low - plan.best.npv,
        more=table.npv_high - plan.best.npv,
    )
    page.heading("What if")
    page.say(
        "The same jobs, with one assumption changed at a time. The first moves the worth most."
    )
    slot = page.slots()[0]
    cells = page.table(
        table,
        [
            ("name", "Assumption", TEXT),
            ("npv_low", f"Worth if it is low{mark}", WHOLE),
            ("npv_high", f"Worth if it is high{mark}", WHOLE),
            ("less", "Change if it is low", WHOLE),
            ("more", "Change if it is high", WHOLE),
        ],
    )
    add_tornado(
        slot.sheet,
        slot.row,
        f"What moves the worth of {figure(plan.best.npv)}. {words.break_even_sentence(plan)}",
        Axis("Change in net present value", WHOLE),
        [
            Series("Assumption low", cells["name"], cells["less"], colour=ORANGE),
            Series("Assumption high", cells["name"], cells["more"], colour=BLUE),
        ],
    )


def _year_by_year(page: Page, plan: Plan, mark: str, slot: Slot) -> None:
    treats = plan.years.treated_km.any()
    page.heading("Year by year")
    years = page.table(
        plan.years,
        [
            ("year", "Year", YEAR),
            ("jobs", f"Jobs{mark}", WHOLE),
            ("length_km", f"Replaced (km){mark}", AMOUNT),
            ("treated_km", f"Treated (km){mark}", AMOUNT)
            if treats
            else ("budget", "Budget", WHOLE),
            ("cost", f"Spent{mark}", WHOLE),
            ("faults", f"Faults with the plan{mark}", AMOUNT),
            ("faults_oldest_first", f"Faults, oldest first{mark}", AMOUNT),
            ("faults_doing_nothing", "Faults, doing nothing", AMOUNT),
        ],
    )
    series = [
        Series("Doing nothing", years["year"], years["faults_doing_nothing"], colour=GREY),
        Series("Oldest first", years["year"], years["faults_oldest_first"], "dashed", ORANGE),
        Series("This plan", years["year"], years["faults"], "joined", BLUE),
    ]
    title = f"Faults under each choice{mark and ' (assumed costs)'}"
    slot.draw(title, Axis("Year", YEAR), _FAULTS, series, categories=True)


def _budget_curve(page: Page, plan: Plan, mark: str, slot: Slot) -> None:
    first, last = plan.years.year.iloc[[0, -1]]
    page.heading("What a budget can buy")
    page.say(
        f"Here all of a budget goes to the jobs that avoid most faults in {last} for their cost, "
        f"whether or not they pay. {words.holding_sentence(plan)}"
    )
    curve = page.table(
        plan.curve.assign(today=plan.years.faults_doing_nothing.iloc[0]),
        [
            ("budget", "Yearly budget", WHOLE),
            ("faults", f"Faults in {last}{mark}", AMOUNT),
            ("today", f"Faults in {first}", AMOUNT),
        ],
    )
    series = [
        Series(f"Faults in {last}", curve["budget"], curve["faults"]),
        Series(f"Level of {first}", curve["budget"], curve["today"], "dashed", GREY),
    ]
    title = f"Faults against budget{mark and ' (assumed costs)'}"
    slot.draw(title, Axis("Yearly budget", _SHORT_MONEY, minimum=0), _FAULTS, series)
