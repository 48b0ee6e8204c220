"""Shablovsky and Kiselevich: even wear plus sudden failure, and the three periods of service."""

from cablerel.workbooks.charts import Axis, Series, add_chart
from cablerel.workbooks.style import GREY, ONE_DECIMAL, PERCENT
from cablerel.workbooks.style import THREE_DECIMALS as THREE
from cablerel.workbooks.style import TWO_DECIMALS as TWO
from cablerel.workbooks.templates import Template
from templates.source import examples, pages
from templates.source import inputs as ask
from templates.source.book import Book, LiveSheet
from templates.source.pages import AGE, CABLE_RATE, Check, note, value

_DATA = f'Bins[Age (years)],Bins[Faults],{ask.BIN_EXPOSURE},"cable"'
_SOURCE = (
    "SYNTHETIC example: the paper's points are not tabulated, so these faults are drawn at random "
    "from its first curve, taken as the life of 1 km."
)
_INPUTS = {
    "The record": [ask.years_observed(examples.INSULATION_YEARS)],
    "The study": [
        ask.Input("FinalWearRate", "Rate at which final wear begins", 0, "per 100 km·year",
                  "With 0, it begins at three times the lowest rate. The paper gives no rule.",
                  ask.NOT_NEGATIVE, assumed=True),
        ask.CONFIDENCE,
    ],
}  # fmt: skip
# Wear share, mean time to a sudden failure, time to total wear, and the end of life as printed.
_PUBLISHED = {"Power cables": (0.89, 10, 39, 39.097), "Their insulation": (0.872, 13, 40, 40.265)}
_STEPS = (
    "On the sheet Bins, paste your km of cable and your insulation faults for each age.",
    "On Inputs, give the years observed, and name your source.",
    "On Fit, read the three periods, and see whether this law fits better than Weibull's.",
)
_LIMITS = (
    "The end of life rests on the oldest ages. If your rates have not yet turned sharply upward, "
    "many ends of life fit about equally well. Trust it only where Fit ranks this law first."
)
_CITATION = (
    "Ya. O. Shablovsky and V. V. Kiselevich, “Probabilistic aspects of reliability of electrical "
    "insulation”."
)


def lay_out(book: Book, template: Template) -> None:
    start = pages.Start(book, template)
    ask.inputs_sheet(book, _SOURCE, _INPUTS)
    bins = ask.bins_sheet(book, examples.insulation_bins())
    sheet = book.sheet("Rates", [22] * 6)
    row = sheet.title("Rates by age", "Each bin's faults over its km·years, with exact limits.")
    rates = pages.rates_by_bin(sheet, row + 17)
    observed = Series("Observed", bins[0], rates[0], "points", GREY)
    limits = pages.limits(bins[0], rates[1], rates[2])
    add_chart(sheet, row, "Fault rate by age, with limits", AGE, CABLE_RATE, [observed, *limits])
    _fit(book)
    _published(book)
    pages.check_sheet(book, _checks(), "These use the paper's two curves, whatever your data.")
    fits = (("WearAndShock", "Wear and shock", "wear_shock"), ("WeibullLaw", "Weibull", "weibull"))
    fit = f'=CR_HAZARD_FIT({_DATA},"{{}}","mle",ConfidenceLevel)'
    pages.model_sheet(
        book, [(n, title, fit.format(law), pages.HAZARD_FIT) for n, title, law in fits]
    )
    hazards = {f"{title}, per 100 km·year": f"=CR_HAZARD({n},CurveAges)" for n, title, _ in fits}
    curves = pages.curve_sheet(book, AGE.title, "MAX(Bins[Age (years)])", hazards)
    row = start.answer(
        '=IF(OR(WearBegins="",WearBegins>MAX(Bins[Age (years)])),"These rates show no final wear '
        'yet. ","Final wear begins at about "&FIXED(WearBegins,0)&" years. In normal service '
        'before it, 100 km has "&FIXED(NormalRate,1)&" faults a year. ")&IF(WearShockLead>2,"Wear '
        'and shock fits clearly better than the Weibull law.","Wear and shock fits no better than '
        'the Weibull law, so treat its periods with caution.")'
    )
    laws = [Series(title, curves[0], curves[n]) for n, (_, title, _) in enumerate(fits, 1)]
    title = "Fault rate by age, and the two laws"
    row = add_chart(start.sheet, row, title, AGE, CABLE_RATE, [observed, *laws], rows=20)
    start.guide(row, _STEPS, _LIMITS, _CITATION)


def _periods(sheet: LiveSheet, row: int, arguments: str, rate: str, name: str = "") -> int:
    columns = {"Period": None, "From (years)": ONE_DECIMAL, "To (years)": ONE_DECIMAL, rate: THREE}
    formula = f"=CR_SERVICE_PERIODS({arguments})"
    return sheet.results(row, 0, formula, columns, 3, labelled=True, name=name).end + 1


def _fit(book: Book) -> None:
    sheet = book.sheet("Fit", [18, 13, 13, 14, 13, 13, 13, 40])
    row = sheet.title("The law fitted to your rates", "By maximum likelihood, for 100 km of cable.")
    row = sheet.text(row, "The three periods", "heading")
    wear_rate = 'IF(FinalWearRate>0,FinalWearRate,"")'
    row = _periods(sheet, row, f"WearAndShock,{wear_rate}", "Mean rate per 100 km·year", "Periods")
    row = sheet.text(row, "Wear and shock", "heading")
    law = "WearAndShock"
    figures = [
        ("WearShare", "Share of even wear", value(law, "wear_share"), PERCENT),
        ("ShockLife", "Mean time to a sudden failure (years)", value(law, "shock_life"),
         ONE_DECIMAL),
        ("WearLife", "Time to total wear (years)", value(law, "wear_life"), ONE_DECIMAL),
        ("LifeLength", "Length whose life that is (km)", "=100/" + value(law, "hazard_factor")[1:],
         TWO),
        ("WearBegins", "Final wear begins (years)", value("Periods", "final_wear", "from_age"),
         ONE_DECIMAL),
        ("NormalRate", "Rate in normal service (per 100 km·year)",
         value("Periods", "normal_service", "mean_hazard"), TWO),
    ]  # fmt: skip
    row = sheet.text(sheet.figures(row, figures, last=2), note(law), "note") + 1
    row = sheet.text(row, "Beside Weibull's law, and two simpler ones", "heading")
    columns = {"Law": None, "Parameters": "0", "Log likelihood": ONE_DECIMAL, "AIC": ONE_DECIMAL}
    columns |= {"AIC above the best": ONE_DECIMAL, "p-value of the fit": THREE}
    columns |= {"Largest deviation": PERCENT, "Remark": None}
    formula = f"=CR_COMPARE_LAWS({_DATA})"
    row = sheet.results(row, 0, formula, columns, 4, labelled=True, name="Comparison").end
    advice = "The lowest AIC is best, but a gap under 2 is a tie. A p-value under 0.05 is a misfit."
    row = sheet.text(row, advice, "note")
    lead = (
        value("Comparison", "weibull", "aic") + "-" + value("Comparison", "wear_shock", "aic")[1:]
    )
    label = "Lead of wear and shock over Weibull (AIC)"
    sheet.figures(row + 1, [("WearShockLead", label, lead, ONE_DECIMAL)], last=2)


def _model(curve: str) -> str:
    return "CR_WEAR_SHOCK({},{},{})".format(*_PUBLISHED[curve])


def _published(book: Book) -> None:
    sheet = book.sheet("Published", [33] * 4)
    chart = sheet.title("The paper's two curves", "They do not depend on your data.", source=False)
    row = chart + 18
    for curve, (share, shock, wear, _) in _PUBLISHED.items():
        heading = (
            f"{curve}: wear share {share}, sudden failure in {shock} years, total wear in {wear}"
        )
        row = _periods(
            sheet, sheet.text(row, heading, "heading"), _model(curve), "Mean rate a year"
        )
    ages = sheet.grid(row, {AGE.title: "0"}, [[age] for age in (*range(0, 33, 3), *range(32, 38))])
    ages.name_columns("PublishedAges")
    series = []
    for column, curve in enumerate(_PUBLISHED, 1):
        formula = f"=CR_HAZARD({_model(curve)},PublishedAges)"
        sheet.results(row, column, formula, {f"{curve} (a year)": "0.0000"}, ages.rows)
        series.append(Series(curve, ages[0], ages[column]))
    add_chart(sheet, chart, "Failure rate by age", AGE, Axis("Failures a year", minimum=0), series)


def _checks() -> list[Check]:
    checks = []
    rule = "The paper reads 30 off its figure. We take the age of three times the lowest rate."
    for curve, (*_, end) in _PUBLISHED.items():
        periods = f"CR_SERVICE_PERIODS({_model(curve)})"
        ends, begins = (value(periods, "final_wear", side) for side in ("to_age", "from_age"))
        mean = f"=CR_CUMULATIVE_HAZARD({_model(curve)},30)/30"
        break_in = value(periods, "break_in", "to_age")
        checks += [
            Check(f"{curve}: end of life (years)", end, ends, THREE),
            Check(f"{curve}: mean rate over 30 years", 0.05, mean, TWO),
            Check(f"{curve}: end of normal service (years)", 30, begins, ONE_DECIMAL, rule),
            Check(f"{curve}: length of break-in (years)", 0, break_in, ONE_DECIMAL),
        ]
    return checks
