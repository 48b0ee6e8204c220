"""The sheets of the replacement plan."""

import pandas as pd

from cablerel.analysis.plan import Plan
from cablerel.analysis.results import Results
from cablerel.reporting.plan_summary import assumed_sentence, holding_sentence, plan_answer
from cablerel.reporting.wording import figure
from cablerel.workbooks.charts import Axis, Series
from cablerel.workbooks.report.page import AMOUNT, TEXT, Book, Column, Page
from cablerel.workbooks.style import BLUE, GREY, ORANGE, THREE_DECIMALS, WHOLE, YEAR

_MOST_SECTIONS = 3_000
_SHORT_MONEY = '[>=1000000]#,##0.0,,"M";[>=1000]0,"k";0'


def plan_pages(book: Book, results: Results, plan: Plan) -> None:
    page = Page(book, "Plan", "The replacement plan", [24, *[16] * 6])
    page.say(plan_answer(plan, results.settings), "answer")
    page.say(
        f"New cable follows the law of {plan.new_family}. Replacement removes a section's internal "
        "faults and repair joints, and leaves its third-party faults. Money is in the unit of the "
        "budget, and what a year leaves unspent is not carried over.",
        "note",
    )
    for note in plan.notes:
        page.say(note, "warning")
    by_year, by_budget = page.slots(2)
    mark = " *" if plan.assumed else ""
    page.heading("The choices compared")
    page.table(
        _choices(plan),
        [
            ("name", "Choice", TEXT),
            ("cost", f"Spent{mark}", WHOLE),
            ("avoided", f"Faults avoided by {plan.years.year.iloc[-1]}{mark}", AMOUNT),
            ("later", f"Faults avoided in {plan.appraisal_years} years{mark}", AMOUNT),
            ("npv", f"Net present value{mark}", WHOLE),
        ],
    )
    page.say(f"No plan within this budget can be worth more than {figure(plan.bound)}.", "note")
    page.say(mark and f"* {assumed_sentence(plan)}", "warning")
    page.heading("Year by year")
    years = page.table(
        plan.years,
        [
            ("year", "Year", YEAR),
            ("jobs", f"Jobs{mark}", WHOLE),
            ("length_km", f"Replaced (km){mark}", AMOUNT),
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
    faults, costs = Axis("Faults a year", minimum=0), " (assumed costs)" if mark else ""
    by_year.draw(
        f"Faults under each choice{costs}", Axis("Year", YEAR), faults, series, categories=True
    )
    first, last = plan.years.year.iloc[[0, -1]]
    page.heading("What a budget can buy")
    page.say(
        f"Here all of a budget goes to the jobs that avoid most faults in {last} for their cost, "
        f"whether or not they pay. {holding_sentence(plan)}"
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
    by_budget.draw(
        f"Faults against budget{costs}",
        Axis("Yearly budget", _SHORT_MONEY, minimum=0),
        faults,
        series,
    )
    if len(plan.sections):
        _sections_page(book, plan, mark, results.settings.job_column is not None)


def _choices(plan: Plan) -> pd.DataFrame:
    rows = [
        (name, each.yearly_cost.sum(), each.yearly_avoided.sum(), each.avoided.sum(), each.npv)
        for name, each in (("This plan", plan.best), ("Oldest first", plan.oldest_first))
    ]
    columns = ["name", "cost", "avoided", "later", "npv"]
    return pd.DataFrame([*rows, ("Doing nothing", 0, 0, 0, 0)], columns=columns)


def _sections_page(book: Book, plan: Plan, mark: str, jobs: bool) -> None:
    what = "Cohort" if plan.by_cohort else "Section"
    columns: list[Column] = [
        ("asset_id", what, TEXT),
        *[("job", "Job", TEXT)] * jobs,
        ("family", "Family", TEXT),
        ("year", f"Replace in{mark}", YEAR),
        ("installed", "Laid in", YEAR),
        ("length_km", "Length (km)", THREE_DECIMALS),
        ("cost", f"Cost{mark}", WHOLE),
        ("faults_avoided", f"Faults avoided in {plan.appraisal_years} years", AMOUNT),
        ("npv", f"Net present value{mark}", WHOLE),
    ]
    widths = [22 if number is TEXT else 13 for _, _, number in columns]
    page = Page(book, "Plan list", f"{what}s to replace", widths)
    page.say(mark and f"* {assumed_sentence(plan)}", "warning")
    if len(plan.sections) > _MOST_SECTIONS:
        page.say(
            f"This list is cut to the first {_MOST_SECTIONS:,} of {len(plan.sections):,}. "
            "--plan FILE.csv lists them all.",
            "warning",
        )
    page.table(plan.sections.head(_MOST_SECTIONS), columns, long=True)
