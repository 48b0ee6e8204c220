"""Spelleman and Gauthier: causes and families, joints inferred from a network, and their growth."""

from cablerel.workbooks.charts import Axis, Series, add_chart
from cablerel.workbooks.style import ONE_DECIMAL, WHOLE, YEAR
from cablerel.workbooks.style import TWO_DECIMALS as TWO
from cablerel.workbooks.templates import Template
from templates.source import examples, joint_growth_rates, pages
from templates.source import inputs as ask
from templates.source.book import Book
from templates.source.pages import Check, value

_SOURCE = (
    "SYNTHETIC example: the paper prints neither data nor laws. This network is invented, with its "
    "ratios of 1.8 and 2.4 and its 50 joints per 100 km."
)
_INPUTS = {
    "The record": [
        ask.Input("StudiedFamily", "Family to study", "Urban XLPE", "",
                  "As it is written on the sheet Record.",
                  ask.Rule("a family of the sheet Record", ask.WORDS.validation)),
        ask.years_observed(examples.SPELLEMAN_YEARS),
        ask.Input("NetworkYear", "Year that Sections describes", examples.SPELLEMAN_TODAY, "",
                  "Ages of joints are counted to it.", ask.CALENDAR_YEAR),
        ask.Input("JointShare", "Conductor faults that were joints", 0.05, "of conductor faults",
                  "An expert's judgement of how many were logged wrongly.", ask.between(0, 0.9),
                  "0%", assumed=True),
    ],
    "The fits": [
        ask.Input("FitMethod", "Method of fitting", "log_regression", "",
                  "log_regression is the paper's. Prefer mle where a band has no faults.",
                  ask.choice("log_regression", "mle")),
        ask.Input("FitFromAge", "Fit joints from the age of", 9, "years",
                  "Leaves out early failures.", ask.NOT_NEGATIVE, assumed=True),
        ask.CONFIDENCE,
    ],
    "The new network to follow": [
        ask.Input("NewLength", "Length", 100, "km", "", ask.POSITIVE),
        ask.Input("FirstJoints", "Joints when new", 50, "joints",
                  "The sheet Density gives your own figure per 100 km.", ask.COUNT),
        ask.Input("Horizon", "Years to follow", 40, "years", "", ask.between(1, 100, whole=True)),
    ],
}  # fmt: skip
_RECORD = (
    ask.Column("Family", "Such as insulation and surroundings", ask.WORDS, None),
    ask.BIN_AGE,
    ask.BIN_LENGTH,
    ask.Column("Transition length (km)", "Of that, sections with a transition joint",
               ask.NOT_NEGATIVE, ONE_DECIMAL),
    ask.Column("Conductor faults", "Internal, as logged", ask.COUNT),
    ask.Column("Transition conductor faults", "Of those, on sections with a transition joint",
               ask.COUNT),
    ask.Column("Junction joint faults", "Internal, as logged", ask.COUNT),
    ask.Column("Transition joint faults", "Internal, as logged", ask.COUNT),
    ask.Column("Third party faults", "Digging and other damage", ask.COUNT),
)  # fmt: skip
_SECTIONS = (
    ask.Column("From node", "Substations are listed on the sheet Stations", ask.WORDS, None),
    ask.Column("To node", "Two sections meet where they share a name", ask.WORDS, None),
    ask.Column("Insulation", "XLPE, PILC or the like; Overhead for a line", ask.WORDS, None),
    ask.Column("Installed (year)", "When it was laid", ask.CALENDAR_YEAR, YEAR),
    ask.Column("Length (km)", "Of the section", ask.POSITIVE, TWO),
)
_STATIONS = (ask.Column("Node", "A name, or the start of names followed by *", ask.WORDS, None),)
_NETWORK = "Sections[From node],Sections[To node],Sections[Insulation],Sections[Installed (year)]"
_STEPS = (
    "On Record, paste km and faults by family and age. On Sections and Stations, paste the network "
    "of the family to study, or a fair sample of its feeders.",
    "On Inputs, name that family and your source, and give the share of faults to move to joints.",
    "Check on Causes that the family is homogeneous, and on Density that joints per km do not "
    "drift with age. Then read Life span and Growth.",
)
_LIMITS = (
    "Joints in service are each age's km times the network's mean density, and share their cable's "
    "age. A mean life beyond the oldest age observed is an extrapolation. Limits leave out the "
    "doubt in that density and in the expert's share, and those on Growth take the laws as known."
)
_CITATION = (
    "Cédric Spelleman and Laurent Gauthier, “Impact of ageing on the MV underground asset "
    "reliability”, EDF."
)
_YEAR = Axis("Years since the network was laid", YEAR, minimum=0)
_JOINTS = Axis("Joints", WHOLE, minimum=0)
_FAULTS = Axis("Faults a year", minimum=0)


def lay_out(book: Book, template: Template) -> None:
    start = pages.Start(book, template)
    ask.inputs_sheet(book, _SOURCE, _INPUTS)
    ask.table_sheet(
        book, "Record", "Cable and faults, by family and age", _RECORD, examples.spelleman_record()
    )
    ask.table_sheet(
        book, "Sections", "The network's sections", _SECTIONS, examples.spelleman_sections()
    )
    ask.table_sheet(
        book,
        "Stations",
        "Substations and transformers: nodes with no joint",
        _STATIONS,
        [["SS*"], ["TX*"]],
    )
    joint_growth_rates.causes(book)
    _joints(book)
    rates, lives = book.sheet("Joint rates", [14] * 9), book.sheet("Life span", pages.PAGE)
    joints, faults = _growth(book)
    pages.check_sheet(book, _checks(), "The paper prints few numbers, and none of its data.")
    curves = joint_growth_rates.workings(book)
    joint_growth_rates.rates(rates, curves)
    joint_growth_rates.lives(lives, curves)
    row = start.answer(
        '="Joints of the family "&StudiedFamily&" last about "&FIXED(JointLife,0)&" years. On "&'
        'NewLength&" km of new cable, repairs turn "&FirstJoints&" joints into about "&FIXED('
        'FinalJoints,0)&" in "&Horizon&" years. A transition joint fails "&FIXED(JointRatio,1)&'
        '" times as often as a junction joint."'
    )
    add_chart(start.sheet, row, "Joints in service", _YEAR, _JOINTS, joints, last=3, rows=19)
    row = add_chart(start.sheet, row, "Faults, by cause", _YEAR, _FAULTS, faults, first=4, rows=19)
    start.guide(row, _STEPS, _LIMITS, _CITATION)


def _joints(book: Book) -> None:
    sheet = book.sheet("Inferred joints", [24, 22, 16, 36, 14, 20])
    row = sheet.title(
        "Joints inferred from the sections",
        "A junction joins like insulations. A transition joins unlike ones, or cable and overhead "
        "line. A joint is dated by its younger section.",
    )
    columns = {
        "Node": None,
        "Kind": None,
        "Installed (year)": YEAR,
        "Joins": None,
        "Sections": WHOLE,
    }
    sheet.results(row, 0, f"=CR_JOINTS({_NETWORK},Stations[Node])", columns, labelled=True)

    sheet = book.sheet("Density", [19] * 7)
    chart = sheet.title(
        "Joints per 100 km", "In a homogeneous family, this does not drift with age."
    )
    density = "=100*SUM(INDEX(DensityTable,0,{}))/SUM(INDEX(DensityTable,0,3))"
    figures = [
        (f"{kind}Density", f"{kind} joints per 100 km, at all ages", density.format(n), ONE_DECIMAL)
        for n, kind in enumerate(("Junction", "Transition"), 4)
    ]  # fmt: skip
    row = sheet.figures(chart + 18, figures, last=2) + 1
    columns = {"From age (years)": WHOLE, "To age (years)": WHOLE, "Cable (km)": ONE_DECIMAL}
    columns |= dict.fromkeys(("Junction joints", "Transition joints", "All joints"), WHOLE)
    formula = f"=CR_JOINT_DENSITY({_NETWORK},Sections[Length (km)],NetworkYear,Stations[Node])"
    area = sheet.results(
        row,
        0,
        formula,
        {**columns, "Joints per 100 km": ONE_DECIMAL},
        labelled=True,
        name="DensityTable",
    )
    series = [Series("Joints", area[1], area[6], "joined")]
    add_chart(
        sheet,
        chart,
        "Density of joints by age",
        Axis("Age up to (years)", minimum=0),
        Axis("Joints per 100 km", minimum=0),
        series,
    )


def _growth(book: Book) -> tuple[list[Series], list[Series]]:
    sheet = book.sheet("Growth", [7] + [11] * 12)
    chart = sheet.title(
        "Growth of joints and faults",
        "Each cable fault, of any cause, adds two joints. Each failed joint is replaced by two.",
    )
    final = (
        "FinalJoints",
        "Joints at the end",
        '=CR_VALUE(GrowthTable,Horizon,"joints")',
        ONE_DECIMAL,
    )
    row = sheet.figures(chart + 18, [final], last=2) + 1
    columns = {
        "Year": YEAR,
        "Joints": ONE_DECIMAL,
        "Their deviation": ONE_DECIMAL,
        "Joints, lower": WHOLE,
        "Joints, upper": WHOLE,
    }
    columns |= dict.fromkeys(
        ("Conductor faults", "Third party faults", "Joint faults", "All faults"), TWO
    )
    columns |= {"Faults, lower": WHOLE, "Faults, upper": WHOLE}
    columns |= dict.fromkeys(("Joint faults so far", "All faults so far"), ONE_DECIMAL)
    network = "CableLaw,JointLaw,NewLength,FirstJoints"
    formula = f"=CR_JOINT_GROWTH({network},Horizon,ThirdPartyRate,ConfidenceLevel)"
    area = sheet.results(row, 0, formula, columns, labelled=True, name="GrowthTable")
    joints = [Series("Expected", area[0], area[1]), *pages.limits(area[0], area[3], area[4])]
    later = area.part(1, area.rows - 1)
    faults = [
        Series(name, later[0], later[n])
        for n, name in enumerate(("Conductor", "Third party", "Joints"), 5)
    ]
    add_chart(sheet, chart, "Joints in service", _YEAR, _JOINTS, joints, last=6)
    add_chart(sheet, chart, "Faults, by cause", _YEAR, _FAULTS, faults, first=7)
    return joints, faults


def _checks() -> list[Check]:
    drawn = "Reads your sheets. The example is a random draw around the paper's figure."
    cable, lasting = "CR_WEIBULL(2,6,0,100)", "CR_WEIBULL(3,100000)"
    added = '=(CR_VALUE({0},40,"joints")-50)/CR_VALUE({0},40,"cumulative_faults")'
    correlation = value("JointLaw", "correlation") + "*100"
    by_cable = added.format(f"CR_JOINT_GROWTH({cable},{lasting},100,50,40)")
    by_joint = added.format(
        "CR_JOINT_GROWTH(CR_WEIBULL(3,100000,0,100),CR_WEIBULL(3,50),100,50,40)"
    )
    return [
        Check("Transition against junction: joints' rate", 1.8, "=JointRatio", TWO, drawn),
        Check("Transition against junction: conductors' rate", 2.4, "=ConductorRatio", TWO, drawn),
        Check("Joints per 100 km of urban cable", 50, "=JunctionDensity+TransitionDensity",
              ONE_DECIMAL, drawn),
        Check("Correlation of the joints' fit (%)", 97.15, correlation, TWO,
              "Reads your sheets. The paper's figure is of its own data, which it does not print."),
        Check("Joints added by a cable fault", 2, by_cable, TWO),
        Check("Joints added by a joint's fault", 1, by_joint, TWO),
    ]  # fmt: skip
