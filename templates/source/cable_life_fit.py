"""The cable's life in the renewal template, fitted to sections' ages at their first faults."""

from cablerel.workbooks.charts import Axis, Series, add_chart
from cablerel.workbooks.style import NAVY, ONE_DECIMAL, TWO_DECIMALS, WHOLE
from templates.source import examples, pages
from templates.source import inputs as ask
from templates.source.book import Book

_LAWS = ("normal_mix", "best", "weibull", "lognormal", "normal", "weibull_mix", "competing_weibull")
INPUTS = [
    ask.Input("LifeSource", "The cable's life is", "typed", "",
              "typed: the sheet CableLife. fitted: from the sheet Lives.",
              ask.choice("typed", "fitted")),
    ask.Input("LifeLaw", "Law to fit", "normal_mix", "",
              "The paper's is normal_mix. best is the one that the sheet LifeFit prefers.",
              ask.choice(*_LAWS)),
]  # fmt: skip
_COLUMNS = (
    ask.Column("Age (years)", "At its first fault, or today if it has had none", ask.NOT_NEGATIVE),
    ask.Column("Status", "F: it had a fault. S: none so far", ask.choice("F", "S")),
    ask.Column(
        "Sections", "How many, each of the length that the life refers to", ask.COUNT, WHOLE
    ),
    ask.Column("Entry age (years)", "When the record began. 0 if laid later", ask.NOT_NEGATIVE),
)
_LIVES = ",".join(f"Lives[{column.header}]" for column in _COLUMNS)
BLOCK = ("FittedLaw", "Cable, as fitted",
         f'=CR_LIFE_FIT({_LIVES},LifeLaw,"","","",LifeLength)', (38, 4))  # fmt: skip
CHOSEN = '=CR_ADJUST(IF(LifeSource="fitted",FittedLaw,TypedLaw))'


def lives_sheet(book: Book) -> None:
    title = "Sections, to their first faults (the example's are SYNTHETIC)"
    ask.table_sheet(book, "Lives", title, _COLUMNS, examples.theil_lives())


def fit_sheet(book: Book) -> None:
    sheet = book.sheet("LifeFit", [19, 11, 12, 10, 10, 10, 10, 10, 50])
    row = sheet.title(
        "The cable's life, fitted",
        "The other sheets use it once Inputs says “fitted”. The example's lives are SYNTHETIC, "
        "drawn from the paper's law.",
    )
    unfitted = "The cable's life could not be fitted: see LifeFit. "
    note = f'IFERROR({pages.note("FittedLaw")[1:]},"{unfitted}")'
    chart = sheet.warn(row, "FitRemark", f'=IF(LifeSource="fitted",{note},"")')
    columns: dict[str, str | None] = {"Law": None, "Parameters": WHOLE}
    columns |= dict.fromkeys(("Log-likelihood", "AIC", "BIC"), "0.0")
    columns |= dict.fromkeys(("B10 life (years)", "Median (years)"), ONE_DECIMAL)
    columns |= {"Preferred": "General", "Remark": None}
    laws = sheet.results(chart + 21, 0, f"=CR_COMPARE_LIVES({_LIVES})", columns, 6, labelled=True)
    row = sheet.text(laws.end + 1, "The share of sections with no fault yet", "heading")
    columns = {"Age (years)": ONE_DECIMAL, "At risk": WHOLE, "Faults": WHOLE}
    columns |= dict.fromkeys(("Seen", "Lower limit", "Upper limit", "Fitted"), TWO_DECIMALS)
    curve = f'=CR_KAPLAN_MEIER({_LIVES},"",FittedLaw)'
    seen = sheet.results(row, 1, curve, columns | {"Remark": None}, labelled=True)
    series = [Series("Seen", seen[0], seen[3], "points", NAVY), Series("Fitted", seen[0], seen[6])]
    share = Axis("Share with no fault yet", "0%", minimum=0, maximum=1)
    add_chart(sheet, chart, "The fitted law beside the record", pages.AGE, share, series, rows=20)
