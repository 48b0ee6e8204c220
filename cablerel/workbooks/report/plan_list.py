"""The plan's list, whose costs and worth are plain formulas of input cells on the sheet Plan."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from xlsxwriter.utility import xl_col_to_name

from cablerel.analysis.plan import Plan
from cablerel.analysis.plan_list import workings
from cablerel.reporting.plan_summary import assumed_sentence
from cablerel.reporting.wording import figure
from cablerel.workbooks.report.page import AMOUNT, FACTOR, TEXT, Book, Column, Grid, Page
from cablerel.workbooks.style import THREE_DECIMALS, TWO_DECIMALS, WHOLE, YEAR, Formula

_MOST_ROWS, _ROWS_IF_CUT = 3_000, 500
_TOTALS = {
    "cost": "Spent on the listed jobs",
    "present_savings": "Present value of the faults avoided",
    "present_cost": "Present value of the spending",
    "npv": "Net present value of the listed jobs",
}


def worth_by_formulas(book: Book, page: Page, plan: Plan, mark: str) -> None:
    """The inputs and the totals go on `page`, and the list on a sheet of its own."""
    count = len(plan.sections) if len(plan.sections) <= _MOST_ROWS else _ROWS_IF_CUT
    rows, avoided = workings(plan.jobs, plan.works[:count], plan.sections.head(count))
    page.heading("Work it out yourself")
    page.say(
        "Change a cell below, and the totals follow by plain formulas on the sheet Plan list. The "
        "jobs and their years stay as planned, and so does the rest of this report."
    )
    cells = _inputs(page, plan, rows)
    listed = _list_page(book, plan, mark, rows, avoided, cells)
    for key, name in _TOTALS.items():
        total = Formula(f"=SUM({listed[key].address()})", rows[key].sum())
        page.sheet.write(page.row, 0, name, "label")
        page.sheet.write(page.row, 1, total, "key" if key == "npv" else "result", WHOLE)
        page.row += 1
    if count < len(plan.sections):
        page.say(
            f"The list has the first {count:,} of the plan's {len(plan.sections):,} rows. The "
            f"others are worth {figure(plan.best.npv - rows.npv.sum())} at the costs of this run.",
            "warning",
        )


def _inputs(page: Page, plan: Plan, rows: pd.DataFrame) -> dict[str, str]:
    """Writes the inputs that the list uses, and gives the address of each."""
    settings, sheet = plan.jobs.settings, page.sheet
    inputs = {"cost_per_job": ("Cost per job", settings.or_assumed("cost_per_job"), WHOLE)}
    for row in rows.drop_duplicates("price").sort_values("price").itertuples():
        family = f"Cost per km of {row.price.partition('=')[2]}"
        names = {"cost_per_km": "Cost per km", "treatment_cost_per_km": "Treatment's cost per km"}
        inputs[row.price] = (names.get(row.price, family), row.cost_per_km, WHOLE)
    if rows.own_fault_cost.isna().any():
        inputs["cost_per_fault"] = ("Cost per fault", settings.or_assumed("cost_per_fault"), WHOLE)
    if "minutes" in rows:
        per_minute = settings.cost_per_customer_minute or 0.0
        inputs["cost_per_customer_minute"] = ("Cost per customer-minute", per_minute, TWO_DECIMALS)
    inputs["discount_rate"] = ("Discount rate", settings.or_assumed("discount_rate"), "0.00%")
    page.row, cells, assumed = sheet.headers(page.row, ["Input", "Value"]), {}, plan.assumed
    for key, (name, value, number) in inputs.items():
        sheet.write(page.row, 0, name, "label")
        sheet.write(page.row, 1, value, "assumption" if key in assumed else "input", number)
        page.row += 1
        cells[key] = f"{sheet.name}!$B${page.row}"
    return cells


def _list_page(
    book: Book,
    plan: Plan,
    mark: str,
    rows: pd.DataFrame,
    avoided: np.ndarray,
    cells: dict[str, str],
) -> Grid:
    what, first_year = "Cohort" if plan.jobs.by_cohort else "Section", plan.years.year.iloc[0]
    shown, working = _columns(plan, what, mark, rows)
    years: list[Column] = [
        (str(year), f"Faults avoided in {year}", "0.0000")
        for year in first_year + np.arange(avoided.shape[1])
    ]
    widths = [20 if key in ("asset_id", "job", "found_family") else 11 for key, _, _ in shown]
    page = Page(book, "Plan list", f"{what}s in the plan", widths, landscape=True)
    page.say(mark and f"* {assumed_sentence(plan)}", "warning")
    page.say(
        "Cost and net present value follow the inputs on the sheet Plan; the cautious case is of "
        "this run. The workings are to the right, and do not print.",
        "note",
    )
    if len(rows) < len(plan.sections):
        page.say(
            f"This list is cut to the first {len(rows):,} of {len(plan.sections):,}. "
            "The command cablerel analyse can write them all to a CSV file.",
            "warning",
        )
    page.sheet.add_columns([12] * (len(working) + len(years)))
    letter = {key: xl_col_to_name(at) for at, (key, _, _) in enumerate(shown + working + years)}
    rate, first, last = cells["discount_rate"], years[0][0], years[-1][0]

    def formulas(key: str, text: Callable[..., str]) -> list[Formula]:
        """`text` takes a function that gives the address of a column's cell, and the row."""
        return [
            Formula(text(lambda column, n=n: f"{letter[column]}{n}", row), getattr(row, key))
            for n, row in enumerate(rows.itertuples(), page.row + 2)
        ]

    def per_fault(at: Callable[[str], str], own: float) -> str:
        repair = cells["cost_per_fault"] if np.isnan(own) else at("own_fault_cost")
        if "minutes" not in rows:
            return repair
        return f"({repair}+{at('minutes')}*{cells['cost_per_customer_minute']})"

    table = rows.assign(
        cost=formulas(
            "cost",
            lambda at, row: (
                f"={at('job_share')}*{cells['cost_per_job']}+{at('length_km')}*{cells[row.price]}"
            ),
        ),
        present_cost=formulas(
            "present_cost", lambda at, _: f"={at('cost')}/(1+{rate})^({at('year')}-{first_year})"
        ),
        # NPV discounts from the end of each year, and faults fall in its middle.
        present_savings=formulas(
            "present_savings",
            lambda at, row: (
                f"={per_fault(at, row.own_fault_cost)}*NPV({rate},{at(first)}:{at(last)})"
                f"*(1+{rate})^0.5"
            ),
        ),
        npv=formulas("npv", lambda at, _: f"={at('present_savings')}-{at('present_cost')}"),
        pays_in_both=np.where(rows.pays_in_both, "yes", "no"),
        forced=np.where(rows.forced, "yes", ""),
    )
    yearly = pd.DataFrame(avoided, columns=[key for key, _, _ in years])
    return page.table(table.join(yearly), shown + working + years, long=True, printed=len(shown))


def _columns(
    plan: Plan, what: str, mark: str, rows: pd.DataFrame
) -> tuple[list[Column], list[Column]]:
    """Those that print, and the workings."""
    settings = plan.jobs.settings
    treats = bool(settings.treatment_years)
    shown: list[Column] = [
        ("asset_id", what, TEXT),
        *[("job", "Job", TEXT)] * bool(settings.job_column),
        ("found_family", "Family", TEXT),
        ("year", f"{'Year' if treats else 'Replace in'}{mark}", YEAR),
        ("installed", "Laid in", YEAR),
        ("length_km", "Length (km)", THREE_DECIMALS),
        ("cost", f"Cost{mark}", WHOLE),
        ("faults_avoided", f"Faults avoided in {plan.jobs.span} years", AMOUNT),
        ("npv", f"Net present value{mark}", WHOLE),
        ("npv_cautious", f"In the cautious case{mark}", WHOLE),
        ("pays_in_both", "Its job pays in both", TEXT),
        *[("action", "Action", TEXT)] * treats,
        *[("forced", "Forced", TEXT)] * bool(settings.force_column),
    ]
    working: list[Column] = [
        ("present_savings", "Present value of faults avoided", WHOLE),
        ("present_cost", "Present value of the cost", WHOLE),
        ("job_share", "Jobs whose fixed cost it bears", FACTOR),
        *[("own_fault_cost", "Its own cost per fault", WHOLE)] * bool(settings.fault_cost_column),
        *[("minutes", "Customer- minutes a fault", WHOLE)] * ("minutes" in rows),
    ]
    return shown, working
