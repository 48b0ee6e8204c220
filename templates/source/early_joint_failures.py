"""Tang et al.: Weibull fits and Crow-AMSAA lines on early joint failures, and their forecasts."""

from cablerel.workbooks.charts import Axis, Series, add_chart
from cablerel.workbooks.style import BLUE, GREY, NAVY, ONE_DECIMAL, WHOLE, YEAR
from cablerel.workbooks.style import THREE_DECIMALS as THREE
from cablerel.workbooks.style import TWO_DECIMALS as TWO
from cablerel.workbooks.templates import Template
from cablerel.workbooks.weibull_paper import PERCENT_FAILED, percent_rules
from templates.source import examples, pages
from templates.source import inputs as ask
from templates.source.book import Area, Book, LiveSheet
from templates.source.early_joint_forecasts import CROW_BLOCKS, crow_sheets, forecasts
from templates.source.pages import Check, note, value

_LIVES = "Joints[Age (days)],Joints[Status],Joints[Joints]"
_FAILURES = ",".join(f'IF(Joints[Status]="F",{column},"")' for column in _LIVES.split(","))
_FITS = {
    "rank regression": ("RankFit", _LIVES, '"","rry"'),
    "maximum likelihood": ("LikelihoodFit", _LIVES, '"","mle"'),
    "left-truncated": ("TruncatedFit", _LIVES, 'Joints[Entry age (days)],"mle"'),
    "failures only": ("FailuresFit", _FAILURES, '"","rry"'),
}
_SOURCE = (
    "Example: the paper's joints, in a model-made reading of its damaged appendix, which holds "
    "1,076 of the 1,142 joints and all 16 failures."
)
_INPUTS = {
    "Weibull": [
        ask.Input("BoundaryAge", "Boundary age", 4250, "days",
                  "No early failure is expected past it. The paper takes its oldest failure.",
                  ask.POSITIVE, WHOLE, assumed=True),
        ask.Input("ForecastFit", "Fit to forecast with", "rank regression", "",
                  "The paper's is rank regression. The sheet Fits compares them.",
                  ask.choice(*list(_FITS)[:3])),
        ask.CONFIDENCE,
        ask.Input("BandLevel", "Confidence of the plot's band", 0.95, "", "As in the paper.",
                  ask.LEVEL, "0%"),
    ],
    "Crow-AMSAA": [
        ask.Input("BreakYear", "Last year of the first segment", 2006, "",
                  "Where the record changes course. Leave at least two years on each side.",
                  ask.CALENDAR_YEAR, assumed=True),
        ask.Input("ForecastLine", "Line to forecast with", "second segment", "",
                  "The paper's is the second segment.", ask.choice("second segment", "all years")),
    ],
    "Forecast": [
        ask.Input("Horizon", "Years to forecast", 4, "years", "Of 365 days, as in the paper.",
                  ask.between(1, 30, whole=True)),
        ask.Input("NewJoints", "New joints", 100, "a year", "Installed at the start of each year.",
                  ask.NOT_NEGATIVE, assumed=True),
    ],
}  # fmt: skip
_JOINTS = (
    ask.Column("Age (days)", "At its failure, or today if it has not failed", ask.NOT_NEGATIVE,
               WHOLE),
    ask.Column("Status", "F: failed early. S: a suspension, which is any other",
               ask.choice("F", "S")),
    ask.Column("Joints", "How many the row stands for", ask.COUNT, WHOLE),
    ask.Column("Entry age (days)", "When the record began. 0 if installed later", ask.NOT_NEGATIVE,
               WHOLE),
    ask.Column("Age today (days)", "Of the joint there now: for a failed one, its replacement",
               ask.NOT_NEGATIVE, WHOLE),
)  # fmt: skip
_YEARS = (
    ask.Column("Year", "Every year of the record, in order", ask.CALENDAR_YEAR, YEAR),
    ask.Column("Failures", "Early failures in that year. 0 where none", ask.COUNT),
    ask.Column("Young joints", "In service, and under the boundary age", ask.POSITIVE, WHOLE),
)
_STEPS = (
    "On the sheet Joints, paste every joint, failed or not. On Years, paste each year's failures.",
    "On Inputs, set the boundary age, the segments' break and the new joints. Name your source.",
    "Check on Ranks that the points follow the line. Then compare the three methods on Forecast.",
)
_LIMITS = (
    "This counts early failures only, not ageing or third-party damage. If your record began after "
    "some joints were laid, their earlier failures are missing: choose the left-truncated fit."
)
_CITATION = (
    "Zeyang Tang and others, “Comparison of the Weibull and the Crow-AMSAA Model in Prediction of "
    "Early Cable Joint Failures”, IEEE Transactions on Power Delivery 30(6), 2410–2418, 2015."
)
_AGE = Axis("Age (days)", WHOLE, log=True)


def lay_out(book: Book, template: Template) -> None:
    start = pages.Start(book, template)
    ask.inputs_sheet(book, _SOURCE, _INPUTS)
    ask.table_sheet(book, "Joints", "Joints, failed or not", _JOINTS, examples.tang_joints())
    ask.table_sheet(book, "Years", "Failures by year", _YEARS, examples.tang_years())
    sheet = book.sheet("Ranks", [12] * 8 + [13, 26])
    row = sheet.title(
        "Ranks and probability plot", "Suspensions raise the ranks of later failures."
    )
    ranks, plot = _ranks(sheet, row + 21, _LIVES, "TruncatedFit")
    truncated = Series("Left-truncated fit", ranks[0], ranks[8], "dashed")
    both = _fits(book, plot[:2])
    crow_sheets(book)
    forecast = forecasts(book)
    pages.check_sheet(
        book, _checks(), "Unless a row says otherwise, it uses the paper's own figures."
    )
    blocks = [
        (name, fit.capitalize(), f"=CR_WEIBULL_FIT({lives},{how},ConfidenceLevel)", (26, 4))
        for fit, (name, lives, how) in _FITS.items()
    ]
    law = 'CR_WEIBULL(ChosenShape,ChosenScale,0,"","days"),"","",BoundaryAge'
    forecast_law = ("ForecastLaw", "Law of the forecast", f"=CR_ADJUST({law})", (8, 2))
    pages.model_sheet(book, [*blocks, *CROW_BLOCKS, forecast_law])
    paper = book.sheet("Paper", [12, 12, 12, 3] * 2 + [40], GREY)
    top = paper.title("Weibull paper", "The lines of percent failed, for the probability plots.")
    plot += percent_rules(paper, top, 0, ranks[0], [ranks[4], ranks[8]])
    add_chart(sheet, row, "Probability plot", _AGE, PERCENT_FAILED, [*plot, truncated], rows=20)
    fits, chart, series = both
    series += percent_rules(paper, top, 4, ranks[0], [each.y for each in series])
    add_chart(fits, chart, "With and without suspensions", _AGE, PERCENT_FAILED, series, rows=22)
    row = start.answer(
        '="By the Weibull method, expect about "&FIXED(FailuresWithNew,1)&" early failures in the '
        'next "&Horizon&" years with "&NewJoints&" new joints a year, or "&FIXED('
        'FailuresWithoutNew,1)&" with none. Its shape β is "&FIXED(ChosenShape,2)&IF(ChosenShape<1,'
        '": a joint is most at risk when it is new.",": the risk does not fall with age, as that '
        'of early failures would.")'
    )
    add_chart(start.sheet, row, "Probability plot", _AGE, PERCENT_FAILED, plot, last=3, rows=19)
    title, year, failures = (
        "Forecast, with new joints",
        Axis("Year", YEAR, step=1),
        Axis("Failures a year", minimum=0),
    )
    row = add_chart(start.sheet, row, title, year, failures, forecast, first=4, rows=19)
    start.guide(row, _STEPS, _LIMITS, _CITATION)


def _ranks(sheet: LiveSheet, row: int, lives: str, beside: str) -> tuple[Area, list[Series]]:
    columns = {"Age (days)": WHOLE, "Adjusted rank": TWO, "Share failed": "0.00%", "ln age": TWO}
    columns |= dict.fromkeys(("Weibull scale", "Line", "Band, lower", "Band, upper"), TWO)
    formula = f"=CR_WEIBULL_PLOT({lives},BandLevel,{beside})"
    other = "Left-truncated" if beside == "TruncatedFit" else "Suspensions included"
    area = sheet.results(row, 0, formula, {**columns, other: TWO, "Remark": None}, labelled=True)
    points = Series("Failures", area[0], area[4], "points", NAVY)
    line = Series("Rank regression", area[0], area[5], "line", BLUE)
    return area, [points, line, *pages.limits(area[0], area[6], area[7], "Band")]


def _fits(book: Book, with_suspensions: list[Series]) -> tuple[LiveSheet, int, list[Series]]:
    """Gives the sheet, the row that it keeps for its chart, and the series to draw there."""
    sheet = book.sheet("Fits", [20, 12, 12, 12, 12, 12, 12, 13, 13, 20])
    row = sheet.title(
        "Four fits of the same joints",
        "Left without its suspensions, a fit is far too gloomy. The left-truncated fit allows for "
        "the ages at which a joint was not watched.",
    )
    columns = {"Fit": None, "Shape β": THREE, "β, lower": THREE, "β, upper": THREE}
    columns |= dict.fromkeys(("Scale η (days)", "η, lower", "η, upper"), WHOLE)
    columns |= {"Failed in the first year": "0.00%", "Failed by the boundary": "0.00%"}
    cells = [
        [fit, *pages.with_limits(name, "beta"), *pages.with_limits(name, "eta")]
        + [f"=CR_CDF({name},{age})" for age in ("365", "BoundaryAge")]
        for fit, (name, *_) in _FITS.items()
    ]
    fits = sheet.grid(row, columns, cells)
    fits.name_columns("FitNames", "Shapes", "", "", "Scales")
    row = sheet.text(fits.end, note("TruncatedFit"), "note")
    chosen = "=INDEX({},MATCH(ForecastFit,FitNames,0))"
    figures = [
        ("ChosenShape", "Shape β of the forecast", chosen.format("Shapes"), THREE),
        ("ChosenScale", "Scale η of the forecast (days)", chosen.format("Scales"), WHOLE),
    ]
    chart = sheet.figures(row, figures, last=1) + 1
    row = sheet.text(chart + 23, "Ranks of the failures alone", "heading")
    alone, _ = _ranks(sheet, row, _FAILURES, "RankFit")
    points, line = with_suspensions
    series = [
        Series("Failures alone", alone[0], alone[4], "points", GREY),
        Series("", alone[0], alone[5], "line", GREY),
        Series("With suspensions", points.x, points.y, "points", BLUE),
        Series("", line.x, line.y, "line", BLUE),
    ]
    return sheet, chart, series


def _checks() -> list[Check]:
    ages = ";".join(map(str, examples.tang_failure_ages()))
    alone, law = f'CR_WEIBULL_FIT({{{ages}}},"","","","rry")', "CR_WEIBULL(0.561,3658889)"
    lacking = "Reads the sheet Joints, whose example lacks the 66 joints that our copy has lost."
    first_year = '=CR_VALUE(CR_FORECAST({},5,100,365,1),1,"first_faults")'
    gloomy = "CR_WEIBULL(0.587,1384)"
    checks = [
        Check("All joints: shape β", 0.561, value("RankFit", "beta"), THREE, lacking),
        Check("All joints: scale η (days)", 3658889, value("RankFit", "eta"), WHOLE, lacking),
        Check("All joints: adjusted R²", 0.961, value("RankFit", "adjusted_r_squared"), THREE,
              "Reads the sheet Joints. The printed value is that of the failures alone, below."),
        Check("Failures alone: adjusted R²", 0.961, value(alone, "adjusted_r_squared"), THREE),
        Check("Failures alone: shape β", 0.587, value(alone, "beta"), THREE),
        Check("Failures alone: scale η (days)", 1384, value(alone, "eta"), ONE_DECIMAL,
              "The paper drops the decimals."),
        Check("Failures in a year among 100 joints aged 5 days", 0.52,
              first_year.format(law), TWO),
        Check("The same, from the failures alone", 36.9, first_year.format(gloomy), ONE_DECIMAL,
              "The paper prints 100 × F(370), the next row, in place of its equation 17."),
        Check("100 × F(370 days), from the failures alone", 36.9, f"=100*CR_CDF({gloomy},370)",
              ONE_DECIMAL),
    ]  # fmt: skip
    for age, share in ((97, 0.002704), (536, 0.007039), (1430, 0.012174), (4250, 0.022315)):
        formula = f"=CR_CDF({law},{age})"
        checks.append(Check(f"Table 2: share failed by {age:,} days", share, formula, "0.000000"))
    years = zip(*examples.tang_years(), strict=True)
    times, counts, young = ("{" + ";".join(map(str, column)) + "}" for column in years)
    line = f'CR_CROW_AMSAA({times},{counts},"","regression",2003,{young})'
    points = f"CR_CROW_POINTS({line},{times},{counts},{young})"
    for year, printed in ((2006, 0.982), (2011, 2.645)):
        quantity = f"Table 3: failures per 100 joints to {year}"
        checks.append(Check(quantity, printed, f'=CR_VALUE({points},{year},"cumulative")', THREE))
    return checks
