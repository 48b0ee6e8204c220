"""Sikora and Goňo: a cable's fault rate by age, its power and linear laws, and their check."""

from cablerel.workbooks.charts import Axis, Series, add_chart
from cablerel.workbooks.style import GREY, ONE_DECIMAL, WHOLE
from cablerel.workbooks.style import THREE_DECIMALS as THREE
from cablerel.workbooks.style import TWO_DECIMALS as TWO
from cablerel.workbooks.templates import Template
from templates.source import examples, pages
from templates.source import inputs as ask
from templates.source.book import Area, Book
from templates.source.pages import AGE, CABLE_RATE, Check, note, value

_DATA = f"Bins[Age (years)],Bins[Faults],{ask.BIN_EXPOSURE}"
_SOURCE = (
    "SYNTHETIC example: the paper prints no data, so these faults are drawn at random from its "
    "power law for the utility REASM."
)
_INPUTS = {
    "The record": [
        ask.years_observed(examples.SIKORA_YEARS),
        ask.Input("PlacedShare", "Faults with a known age", examples.SIKORA_PLACED, "of all faults",
                  "Only these are in the table. Rates are raised to allow for the rest.",
                  ask.between(0.01, 1), "0%"),
    ],
    "The study": [
        ask.Input("FitMethod", "Method of fitting", "regression", "",
                  "regression is the paper's, weighted by length. mle is maximum likelihood.",
                  ask.choice("regression", "mle")),
        ask.CONFIDENCE,
        ask.Input("OtherLength", "Another length", 1, "km",
                  "A line of yours: the laws are restated for it.", ask.POSITIVE),
        ask.Input("ConstantRate", "Constant rate to compare", 4.85, "per 100 km·year",
                  "The paper's, from Czech and Slovak utilities.", ask.POSITIVE, assumed=True),
    ],
}  # fmt: skip
_LAWS = {"Power law": "PowerLaw", "Linear law": "LinearLaw", "Constant rate": "ConstantLaw"}
_STEPS = (
    "On the sheet Bins, paste your km of cable and faults for each age, in bins of 1 or 5 years.",
    "On Inputs, give the years observed, the share of faults with a known age, and your source.",
    "Read Rates and Laws. On Verification, see which law matches both halves of the age range.",
)
_LIMITS = (
    "Old and young cable differ in make as well as in age, and the worst of the old may be gone. "
    "Fit one type of cable at a time, and do not read a law far beyond the oldest age observed."
)
_CITATION = (
    "Tadeusz Sikora and Radomír Goňo, “MV cables failure rate function analysis”, XI Sympozjum "
    "Problemy Eksploatacji Układów Izolacyjnych Wysokiego Napięcia, Krynica, 2007."
)


def lay_out(book: Book, template: Template) -> None:
    start = pages.Start(book, template)
    ask.inputs_sheet(book, _SOURCE, _INPUTS)
    bins = ask.bins_sheet(book, examples.sikora_bins())
    rates, rates_chart = _rates(book, bins)
    _laws(book)
    _verification(book)
    pages.check_sheet(book, _checks(), "The paper prints its laws, but not the data behind them.")
    pages.model_sheet(
        book,
        [
            ("PowerLaw", "Power law", _fit("weibull"), pages.HAZARD_FIT),
            ("LinearLaw", "Linear law", _fit("linear"), pages.HAZARD_FIT),
            ("ConstantLaw", "Constant", "=CR_LINEAR_HAZARD(ConstantRate,0,100)", (7, 2)),
        ],
    )
    hazards = {f"{law}, per 100 km·year": f"=CR_HAZARD({n},CurveAges)" for law, n in _LAWS.items()}
    curves = pages.curve_sheet(book, AGE.title, "MAX(Bins[Age (years)])", hazards)
    observed = Series("Observed", bins[0], rates[0], "points", GREY)
    laws = [Series(law, curves[0], curves[n]) for n, law in enumerate(list(_LAWS)[:2], 1)]
    limits = pages.limits(bins[0], rates[1], rates[2])
    title = "Fault rate by age, with limits"
    add_chart(rates.sheet, rates_chart, title, AGE, CABLE_RATE, [observed, *limits], first=3)
    row = start.answer(
        '="By the power law, 100 km of cable has "&FIXED(RateAtTen,1)&" faults a year at age 10, '
        'and "&FIXED(RateAtForty,1)&" at age 40. Its shape β is "&FIXED(Shape,2)&" ("&FIXED('
        'ShapeLower,2)&" to "&FIXED(ShapeUpper,2)&"): "&IF(ShapeLower>1,"the rate rises with age.",'
        'IF(ShapeUpper<1,"the rate falls with age.","chance could explain the change with age."))'
    )
    title = "Fault rate by age, and the two laws"
    row = add_chart(start.sheet, row, title, AGE, CABLE_RATE, [observed, *laws], rows=20)
    start.guide(row, _STEPS, _LIMITS, _CITATION)


def _fit(law: str) -> str:
    return f'=CR_HAZARD_FIT({_DATA},"cable","{law}",FitMethod,ConfidenceLevel,PlacedShare)'


def _rates(book: Book, bins: Area) -> tuple[Area, int]:
    sheet = book.sheet("Rates", [22] * 6)
    top = sheet.title("Rates by age", "Each bin's faults over its km·years, with exact limits.")
    length = Axis("Length (km)", WHOLE, minimum=0)
    km = [Series("Length", bins[0], bins[1], "bars")]
    row = add_chart(sheet, top, "Cable by age", AGE, length, km, last=2)
    return pages.rates_by_bin(sheet, row, "PlacedShare"), top


def _laws(book: Book) -> None:
    sheet = book.sheet("Laws", [57, 25, 25, 25])
    row = sheet.title("The two laws", "Both are fitted to the rates, for 100 km of cable.")
    columns = {"Parameter": None, "Estimate": THREE, "Lower limit": THREE, "Upper limit": THREE}
    row = sheet.text(row, "Power law: a Weibull law", "heading")
    power = [
        ["Shape β: above 1, the rate rises with age", *pages.with_limits("PowerLaw", "beta")],
        ["Scale η, for 100 km (years)", *pages.with_limits("PowerLaw", "eta")],
    ]
    area = sheet.grid(row, columns, power)
    for column, name in enumerate(("Shape", "ShapeLower", "ShapeUpper"), 1):
        sheet.define(name, area.top, column)
    row = sheet.text(area.end, note("PowerLaw"), "note")
    row = sheet.text(row, "Linear law: a constant rate, plus wear that grows evenly", "heading")
    linear = [
        ["Constant a (per 100 km·year)", *pages.with_limits("LinearLaw", "intercept")],
        ["Slope b (per 100 km·year, each year)", *pages.with_limits("LinearLaw", "slope")],
        ["Scale η of the wear, for 100 km (years)", value("LinearLaw", "rayleigh_eta"), "", ""],
    ]
    row = sheet.text(sheet.grid(row, columns, linear).end, note("LinearLaw"), "note")
    row = sheet.text(row, "Faults a year on 100 km", "heading")
    laws = {"Quantity": None, **dict.fromkeys(_LAWS, THREE)}
    area = sheet.grid(row, laws, _at_ages("{}"))
    sheet.define("RateAtTen", area.top, 1)
    sheet.define("RateAtForty", area.end - 1, 1)
    row = sheet.text(
        area.end + 1, '="Faults a year on another length: "&OtherLength&" km"', "heading"
    )
    other = "CR_ADJUST({},OtherLength)"
    life = [value(f"CR_LIFE({other.format(name)})", "mean") for name in _LAWS.values()]
    scale = ["Scale η (years)", value(other.format("PowerLaw"), "eta"), "", ""]
    sheet.grid(row, laws, [*_at_ages(other), ["Mean age at the first fault (years)", *life], scale])


def _at_ages(model: str) -> list[list[str]]:
    return [
        [f"At age {age}", *(f"=CR_HAZARD({model.format(name)},{age})" for name in _LAWS.values())]
        for age in (10, 20, 30, 40)
    ]


def _verification(book: Book) -> None:
    sheet = book.sheet("Verification", [19] * 7)
    row = sheet.title(
        "Expected faults against those recorded",
        "A good law matches the sum, and also the younger and the older half of the age range.",
    )
    columns = {"Ages": None, "From (years)": ONE_DECIMAL, "To (years)": ONE_DECIMAL}
    columns |= {"Faults recorded": WHOLE, "Faults expected": ONE_DECIMAL}
    columns |= {"Difference": "+0.0%;-0.0%;0.0%", "p-value": THREE}
    chart, row = row, row + 18
    series = []
    for law, name in _LAWS.items():
        row = sheet.text(row, law, "heading")
        formula = f'=CR_OBSERVED_EXPECTED({name},{_DATA},"",PlacedShare)'
        area = sheet.results(row, 0, formula, columns, 3, labelled=True)
        series.append(Series(law, area[0], area[4], "columns"))
        row = area.end + 1
    sheet.text(row, "A p-value below 0.05 marks a difference that chance hardly explains.", "note")
    series.insert(0, Series("Recorded", area[0], area[3], "columns", GREY))
    add_chart(
        sheet, chart, "Faults, by part of the age range", Axis("Ages"), Axis("Faults"), series
    )


def _checks() -> list[Check]:
    drawn = (
        "Reads the sheet Bins, whose example is a random draw from this law, not the paper's data."
    )
    checks = [
        Check("REASM: shape β, fitted to the example", 1.573, value("PowerLaw", "beta"), THREE,
              drawn),
        Check("REASM: scale η, fitted to the example (years)", 2.138, value("PowerLaw", "eta"),
              THREE, drawn),
    ]  # fmt: skip
    # Rates on the paper's lines, a·t^b and a + b·t, which a fit must turn into its Weibull values.
    ages, unit = "{10;20;40}", '{100;100;100},"cable"'
    for utility, rates, law, printed in (
        ("REASM", "0.476022*{10;20;40}^0.573", "weibull", {"beta": 1.573, "eta": 2.138}),
        ("REASP", "0.555857*{10;20;40}^0.66", "weibull", {"beta": 1.66, "eta": 1.933}),
        ("REASM", "0.184661*{10;20;40}", "linear", {"rayleigh_eta": 3.291}),
        (
            "REASP",
            "1.046+0.14914*{10;20;40}",
            "linear",
            {"intercept": 1.046, "rayleigh_eta": 3.662},
        ),
    ):
        fit = f'CR_HAZARD_FIT({ages},{rates},{unit},"{law}","regression")'
        for label, figure in printed.items():
            quantity = f"{utility}: {_QUANTITIES[label]}, fitted to points on the paper's curve"
            checks.append(Check(quantity, figure, value(fit, label), THREE))
    rounded = "The paper's expected count is printed to one decimal."
    for part, printed_share, recorded, expected in (
        ("all ages", 7.88, 524, 565.3),
        ("younger half", 28.49, 322, 413.7),
        ("older half", -24.97, 202, 151.6),
    ):
        exposure = f"{{1;1}}*{expected}/2/4.85*100"
        bins = f"{{1;2}},{{{recorded};0}},{exposure}"
        table = f"CR_OBSERVED_EXPECTED(CR_LINEAR_HAZARD(4.85,0,100),{bins})"
        formula = value(table, "all", "relative_difference") + "*100"
        quantity = f"Constant 4.85 against {recorded} faults, {part} (%)"
        reason = [rounded] if part != "all ages" else []
        checks.append(Check(quantity, printed_share, formula, TWO, *reason))
    return checks


_QUANTITIES = {
    "beta": "shape β",
    "eta": "scale η (years)",
    "intercept": "constant a",
    "rayleigh_eta": "scale η of the wear (years)",
}
