"""The Crow-AMSAA and forecast sheets of the template for early joint failures."""

from cablerel.workbooks.charts import Axis, Series, add_chart
from cablerel.workbooks.style import GREY, WHOLE, YEAR
from cablerel.workbooks.style import THREE_DECIMALS as THREE
from cablerel.workbooks.style import TWO_DECIMALS as TWO
from templates.source.book import Book, LiveSheet

_COUNTS, _YOUNG = "Years[Year],Years[Failures]", "Years[Young joints]"
_FIRST, _LAST = "MIN(Years[Year])", "MAX(Years[Year])"
_TODAY = "Joints[Age today (days)],Joints[Joints],365,Horizon"
_LONGEST_HORIZON = 30
_MODELS = {
    "Model I": ("time", "Years on record", "Failures per 100 young joints, cumulative"),
    "Model II": ("population", "Young joints", "Failures, cumulative"),
}
# The years that each line is fitted after and up to, and the two that it is drawn between.
_SEGMENTS = {
    "All years": ('"",""', _FIRST, _LAST),
    "First segment": ('"",BreakYear', _FIRST, "BreakYear"),
    "Second segment": ('BreakYear,""', "BreakYear+1", _LAST),
}
_YEAR = Axis("Year", YEAR, step=1)
_FAILURES = Axis("Failures a year", minimum=0)


def _record(model: str) -> str:
    return f'{_COUNTS},"","regression",{_FIRST}-1,{_YOUNG},"{_MODELS[model][0]}"'


def _points(model: str, segment: str) -> str:
    fit = f"CR_CROW_AMSAA({_record(model)},{_SEGMENTS[segment][0]})"
    return f"CR_CROW_POINTS({fit},{_COUNTS},{_YOUNG})"


CROW_BLOCKS = [
    (
        model.replace(" ", ""),
        model,
        f'=CR_CROW_AMSAA({_record(model)},IF(ForecastLine="all years","",BreakYear))',
        (25, 4),
    )
    for model in _MODELS
]


def crow_sheets(book: Book) -> None:
    for model, (_, x, y) in _MODELS.items():
        sheet = book.sheet(model, [17] + [14] * 8)
        chart = sheet.title(
            f"Crow-AMSAA, {model}", f"{y}, against {x.lower()}. Fitted on logarithms."
        )
        row = sheet.text(chart + 18, "Lines: above 1, β says that failures come faster", "heading")
        columns = {"Segment": None, "After": YEAR, "Up to": YEAR, "Failures": WHOLE, "β": THREE}
        columns |= {
            "β, lower": THREE,
            "β, upper": THREE,
            "λ": "0.000E+00",
            "p-value of the break": THREE,
        }
        formula = f"=CR_CROW_SEGMENTS({_record(model)},BreakYear,ConfidenceLevel)"
        row = sheet.results(row, 0, formula, columns, 3, labelled=True).end
        row = sheet.text(row, "A regression on cumulative counts has no valid limits.", "note")
        row, lines = _lines(sheet, sheet.text(row + 1, "Ends of the lines", "heading"), model)
        row = sheet.text(row + 1, "Points", "heading")
        columns = {"Year": YEAR, x: WHOLE, y: THREE, "Line of all years": THREE}
        points = sheet.results(row, 0, "=" + _points(model, "All years"), columns, labelled=True)
        series = [Series("Recorded", points[1], points[2], "points", GREY), *lines]
        add_chart(
            sheet,
            chart,
            model,
            Axis(x, log=True, log_base=2),
            Axis(y, log=True, log_base=2),
            series,
        )


def _lines(sheet: LiveSheet, row: int, model: str) -> tuple[int, list[Series]]:
    cells = [
        [
            segment,
            *(f'=CR_VALUE({_points(model, segment)},{year},"{n}")' for n in ("clock", "fitted")),
        ]
        for segment, (_, *ends) in _SEGMENTS.items()
        for year in ends
    ]
    area = sheet.grid(row, {"Segment": None, _MODELS[model][1]: WHOLE, "Line": THREE}, cells)
    pairs = [area.part(2 * index, 2) for index in range(len(_SEGMENTS))]
    return area.end, [Series(s, pair[1], pair[2]) for s, pair in zip(_SEGMENTS, pairs, strict=True)]


def forecasts(book: Book) -> list[Series]:
    """The three forecasts, without and with new joints. Gives the series of the second."""
    sheet = book.sheet("Forecast", [8] + [11, 11, 11, 13, 13] + [13] * 5)
    chart = sheet.title(
        "Three forecasts, side by side",
        "Failures expected in each year. Model II is defined only while the young joints grow in "
        "number, every year. The upper limit allows for chance, and takes the law as known.",
    )
    latest = f"=SUMIF(Years[Year],{_LAST},{_YOUNG})"
    figures = [
        ("FailuresWithoutNew", "Weibull: all these years, with no new joints",
         "=SUM(WeibullWithout)", TWO),
        ("FailuresWithNew", "Weibull: all these years, with new joints", "=SUM(WeibullWith)", TWO),
        ("YoungToday", "Young joints today", latest, WHOLE),
    ]  # fmt: skip
    row = sheet.figures(chart + 18, figures, last=3) + 1
    years = "=INDEX(CR_CROW_FORECAST(ModelI,1,Horizon),0,1)"
    year = sheet.results(row + 1, 0, years, {"Year": YEAR}, labelled=True)[0]
    for left, case, new, title in (
        (1, "Without", "0", "No new joints"),
        (6, "With", "NewJoints", "With new joints"),
    ):
        sheet.text(row, title, "heading", left, left + 4)
        weibull = f"=INDEX(CR_FORECAST(ForecastLaw,{_TODAY},{new},ConfidenceLevel),0,{{}})"
        young = f'IF(Change{case}="","",YoungToday+Change{case})'
        change = f"=INDEX(CR_YOUNG_POPULATION({_TODAY},BoundaryAge,{new}),0,3)"
        crow = f"INDEX(CR_CROW_FORECAST({{}},1,Horizon,{young}),0,2)"
        formulas = {
            "Weibull": (weibull.format(8), TWO),
            "Model I": ("=" + crow.format("ModelI"), TWO),
            "Model II": (f'=IFERROR({crow.format("ModelII")},"not defined")', TWO),
            "Weibull, upper limit": (weibull.format(6), WHOLE),
            "Change in young joints": (change, "+0;-0;0"),
        }  # fmt: skip
        spans = {
            header: sheet.results(row + 1, column, formula, {header: number}, labelled=True)[0]
            for column, (header, (formula, number)) in enumerate(formulas.items(), left)
        }
        sheet.define(f"Weibull{case}", year.first_row, left, _LONGEST_HORIZON)
        sheet.define(f"Change{case}", year.first_row, left + 4, _LONGEST_HORIZON)
        drawn = list(spans)[: 2 if case == "Without" else 3]
        series = [Series(name, year, spans[name], "joined") for name in drawn]
        add_chart(
            sheet, chart, title, _YEAR, _FAILURES, series, first=left - (left == 1), last=left + 4
        )
    return series
