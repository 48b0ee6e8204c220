"""Theil: a section renewed by repairs, what maintenance and exchange do, and what they cost."""

from cablerel.workbooks.charts import Axis, Series, add_chart
from cablerel.workbooks.style import GREY, NAVY, ONE_DECIMAL, RED, WHOLE, YEAR
from cablerel.workbooks.style import THREE_DECIMALS as THREE
from cablerel.workbooks.style import TWO_DECIMALS as TWO
from cablerel.workbooks.templates import Template
from templates.source import cable_life_fit as fitted
from templates.source import inputs as ask
from templates.source import pages
from templates.source.book import Book
from templates.source.pages import Check, value

_SOURCE = "Example: the paper's lives and costs, for 20 kV cable. Costs are in euros."
_INPUTS = {
    "The section": [
        ask.Input("SectionLength", "Length", 1, "km", "From one station or node to the next.",
                  ask.POSITIVE),
        ask.Input("FirstJoints", "Joints when new", 4, "joints", "Before any repair.", ask.COUNT),
        ask.Input("Fragments", "Fragments", 100, "in the section",
                  "Its length over that of the piece which a repair puts in.",
                  ask.between(2, 100_000, whole=True)),
        ask.Input("LifeLength", "Length that the cable's life refers to", 1, "km",
                  "The paper is unclear. 1 km comes nearest to its results.", ask.POSITIVE,
                  assumed=True),
        ask.Input("JointMean", "Joint life, mean", 55, "years", "Of a normal law.", ask.POSITIVE),
        ask.Input("JointDeviation", "Joint life, standard deviation", 11, "years", "",
                  ask.POSITIVE),
    ],
    "The cable's life": fitted.INPUTS,
    "Costs, all in one currency": [
        ask.Input("SocietalCost", "Societal cost", 15_000, "a fault",
                  "Of the outage, to customers.", ask.NOT_NEGATIVE, WHOLE),
        ask.Input("RepairCost", "Repair cost", 25_000, "a fault", "Labour and material.",
                  ask.NOT_NEGATIVE, WHOLE),
        ask.Input("MaintenanceCost", "Maintenance cost", 30_000, "a km, each time", "",
                  ask.NOT_NEGATIVE, WHOLE),
        ask.Input("ExchangeCost", "Exchange cost", 175_000, "a km",
                  "A new section, with its joints.", ask.POSITIVE, WHOLE),
        ask.Input("DiscountRate", "Discount rate", 0, "a year", "The paper does not discount.",
                  ask.between(0, 0.3), "0.0%", assumed=True),
    ],
    "Strategies to compare": [
        ask.Input("Horizon", "Years to follow", 160, "years", "", ask.between(10, 300, whole=True)),
        ask.Input("MaintenanceInterval", "Maintenance every", 10, "years", "", ask.POSITIVE),
        ask.Input("MaintenanceGain", "Age that it takes off", 2, "years",
                  "2 in 10 makes life 25% longer, as the paper assumes.", ask.NOT_NEGATIVE,
                  assumed=True),
        ask.Input("ExchangeInterval", "Exchange every", 40, "years", "", ask.POSITIVE),
        ask.Input("ChangeYear", "Technology changes in year", 50, "",
                  "Later repairs use better parts. Ours: the paper prints no figure.",
                  ask.NOT_NEGATIVE, assumed=True),
        ask.Input("NewLifeFactor", "Life of the new technology", 1.5, "times the old",
                  "Of cable and joints alike. Ours too.", ask.POSITIVE, assumed=True),
    ],
}  # fmt: skip
_LIFE = (
    ask.Column(
        "Mean (years)", "Each row is one normal law of the mixture", ask.POSITIVE, ONE_DECIMAL
    ),
    ask.Column("Deviation (years)", "Its standard deviation", ask.POSITIVE, TWO),
    ask.Column("Weight", "The weights add up to 1", ask.between(0, 1), TWO),
)
_INTERVALS = (ask.Column("Interval (years)", "Each one is priced. In rising order", ask.POSITIVE),)
_SECTION = "CableLaw,JointLaw,SectionLength,FirstJoints"
_COSTS = "SocietalCost+RepairCost,ExchangeCost"
_STRATEGIES = {
    "Repair only": "",
    "Maintenance": ",MaintenanceInterval,MaintenanceGain",
    "New technology": ',"","","",CR_ADJUST(CableLaw,"",NewLifeFactor),'
    'CR_ADJUST(JointLaw,"",NewLifeFactor),ChangeYear',
    "Exchange": ',"","",ExchangeInterval',
}
_STEPS = (
    "Type your cable's life on CableLife, or paste its record on Lives and choose “fitted” on "
    "Inputs. On Intervals, list the intervals to price.",
    "On Inputs, describe the section, its joints and your costs. Name your source.",
    "Read the cheapest interval on Cost. Strategies sets exchange beside the other choices.",
)
_LIMITS = (
    "The paper leaves its formulas for joints, maintenance and exchange to a report that we lack, "
    "so those are ours. A fragment outlives its section by far: results past the section's own "
    "life rest on the tail of the life law, which no record has seen."
)
_CITATION = (
    "Gerhard Theil, “Evaluation of the influence of repair-joint number increase on the outage "
    "frequency of medium voltage cables”, Technical University Vienna."
)
_YEAR = Axis("Years since the section was laid", YEAR, minimum=0)
_FAULTS = Axis("Faults a year", minimum=0)
_COST_AXES = Axis("Exchange interval (years)", minimum=0), Axis("Cost a year", WHOLE, minimum=0)


def lay_out(book: Book, template: Template) -> None:
    start = pages.Start(book, template)
    ask.inputs_sheet(book, _SOURCE, _INPUTS)
    life = [[50.0, 6.42, 0.72], [33.1, 4.25, 0.28]]
    ask.table_sheet(book, "CableLife", "The cable's life, to its first fault", _LIFE, life)
    fitted.lives_sheet(book)
    intervals = [[years] for years in range(15, 75, 5)]
    ask.table_sheet(book, "Intervals", "Exchange intervals to price", _INTERVALS, intervals)
    fitted.fit_sheet(book)
    _renewal(book)
    _strategies(book)
    costs = _cost(book)
    pages.check_sheet(book, _checks(), "These use the paper's figures, whatever your inputs.")
    mixture = "CableLife[Mean (years)],CableLife[Deviation (years)],CableLife[Weight],LifeLength"
    best = f'=CR_BEST_EXCHANGE({_SECTION},{_COSTS},Fragments,"","","",DiscountRate)'
    blocks = [
        ("JointLaw", "Joint", "=CR_NORMAL_MIX(JointMean,JointDeviation)", (9, 2)),
        ("BestExchange", "Best policy", best, (5, 2)),
        ("CableLaw", "Cable", fitted.CHOSEN, (None, 2)),
        ("TypedLaw", "Cable, as typed", f"=CR_NORMAL_MIX({mixture})", (None, 2)),
        fitted.BLOCK,
    ]
    pages.model_sheet(book, blocks)
    row = start.answer(
        '=IF(ISNUMBER(BestInterval),"Exchange is cheapest every "&FIXED(BestInterval,0)&" years, '
        'at "&FIXED(BestCost,0)&" a year for the section.","Exchange does not pay: repairs alone '
        'cost "&FIXED(RepairOnlyCost,0)&" a year in the long run.")&" Exchange every "&'
        'ExchangeInterval&" years costs "&FIXED(PlannedCost,0)&" a year."'
    )
    row = add_chart(
        start.sheet, row, "Cost a year, by exchange interval", *_COST_AXES, costs, rows=20
    )
    start.guide(row, _STEPS, _LIMITS, _CITATION)


def _section(strategy: str) -> str:
    return f"CR_SECTION({_SECTION},Horizon,Fragments{_STRATEGIES[strategy]})"


def _priced(intervals: str, upkeep: str = '"","",""') -> str:
    return f"CR_EXCHANGE_COST({_SECTION},{intervals},{_COSTS},Fragments,{upkeep},DiscountRate)"


def _renewal(book: Book) -> None:
    sheet = book.sheet("Renewal", [12] * 11)
    row = sheet.title(
        "A section that is only repaired",
        "Each cable repair puts in a piece, and up to two joints.",
    )
    columns = {"Year": YEAR, "Joints": ONE_DECIMAL, "Repair pieces": ONE_DECIMAL}
    columns |= dict.fromkeys(
        ("Cable faults a year", "Joint faults a year", "All faults a year"), THREE
    )
    columns |= dict.fromkeys(
        ("Cable faults so far", "Joint faults so far", "Long-run faults a year"), TWO
    )
    columns |= dict.fromkeys(("Maintained (km)", "Exchanged (km)"), ONE_DECIMAL)
    area = sheet.results(row + 18, 0, "=" + _section("Repair only"), columns, labelled=True)
    joints = [Series("Joints", area[0], area[1])]
    add_chart(
        sheet, row, "Joints in the section", _YEAR, Axis("Joints", WHOLE, minimum=0), joints, last=4
    )
    faults = [
        Series("Cable", area[0], area[3]),
        Series("Joints", area[0], area[4]),
        Series("All", area[0], area[5], "line", NAVY),
        Series("Long run", area[0], area[8], "limit"),
    ]
    add_chart(sheet, row, "Fault frequency", _YEAR, _FAULTS, faults, first=5)


def _strategies(book: Book) -> None:
    sheet = book.sheet("Strategies", [12] + [15] * 8)
    chart = sheet.title(
        "Four strategies", "Costs are summed from the start, and discounted if Inputs gives a rate."
    )
    row = chart + 18
    sheet.text(row, "Faults a year", "heading", 1, 4)
    sheet.text(row, "Cost so far", "heading", 5, 8)
    years = f"=INDEX({_section('Repair only')},0,1)"
    year = sheet.results(row + 1, 0, years, {"Year": YEAR}, labelled=True)[0]
    faults, costs = [], []
    for column, name in enumerate(_STRATEGIES, 1):
        cost = f"CR_SECTION_COST({_section(name)},{_COSTS},MaintenanceCost,DiscountRate)"
        area = sheet.results(
            row + 1, column, f"=INDEX({_section(name)},0,6)", {name: THREE}, labelled=True
        )
        faults.append(Series(name, year, area[0]))
        area = sheet.results(
            row + 1, column + 4, f"=INDEX({cost},0,7)", {name: WHOLE}, labelled=True
        )
        costs.append(Series(name, year, area[0]))
    add_chart(sheet, chart, "Fault frequency", _YEAR, _FAULTS, faults, last=4)
    add_chart(sheet, chart, "Cost so far", _YEAR, Axis("Cost", WHOLE, minimum=0), costs, first=5)


def _cost(book: Book) -> list[Series]:
    sheet = book.sheet("Cost", [19] * 7)
    chart = sheet.title(
        "The cost of each exchange interval", "Exchange renews the whole section, and its joints."
    )
    figures = [
        ("BestInterval", "Cheapest interval (years), of any length",
         value("BestExchange", "interval"), ONE_DECIMAL),
        ("BestCost", "Its cost a year", value("BestExchange", "cost"), WHOLE),
        ("PlannedCost", "Cost a year of the interval on Inputs",
         f"=INDEX({_priced('ExchangeInterval')},2,6)",
         WHOLE),
        ("RepairOnlyCost", "Cost a year of repairs alone, in the long run",
         value("BestExchange", "run_to_failure_cost"), WHOLE),
    ]  # fmt: skip
    top = chart + 18
    row = sheet.figures(top, figures, last=2) + 1
    intervals = "Intervals[Interval (years)]"
    columns = {"Interval (years)": "General", "Faults in it": TWO}
    columns |= {
        f"{part}, a year": WHOLE for part in ("Fault cost", "Maintenance", "Exchange", "Total")
    }
    formula = "=" + _priced(intervals)
    area = sheet.results(row, 0, formula, columns, labelled=True)
    upkeep = "MaintenanceInterval,MaintenanceGain,MaintenanceCost"
    kept = f"=INDEX({_priced(intervals, upkeep)},0,6)"
    maintained = sheet.results(row, 6, kept, {"Total, with maintenance": WHOLE}, labelled=True)
    series = [
        Series("Total", area[0], area[5], "joined", NAVY),
        Series("Exchange", area[0], area[4], "dashed", GREY),
        Series("Faults", area[0], area[2], "dashed", RED),
    ]
    both = [series[0], Series("Total, with maintenance too", area[0], maintained[0], "joined")]
    add_chart(sheet, chart, "Cost a year, with and without maintenance", *_COST_AXES, both)
    return series


def _checks() -> list[Check]:
    cable, joint = "CR_NORMAL_MIX({50;33.1},{6.42;4.25},{0.72;0.28},1)", "CR_NORMAL_MIX(55,11)"
    section = f"{cable},{joint},1,4"
    grid = f"CR_EXCHANGE_COST({section},{{10;20;30;40;50;60;70}},40000,175000,100)"
    on_grid = f"=INDEX(INDEX({grid},0,1),MATCH(MIN(INDEX({grid},0,6)),INDEX({grid},0,6),0))"
    best = value(f"CR_BEST_EXCHANGE({section},40000,175000,100)", "interval")
    joints = f'=CR_VALUE(CR_SECTION({section},140,100),140,"joints")'
    long_run = 'CR_VALUE(CR_SECTION({},1,100{}),1,"limit")'
    gain = f"=100*({long_run.format(section, '')}/{long_run.format(section, ',10,2')}-1)"
    return [
        Check("Joints in 1 km at year 140", 87, joints, ONE_DECIMAL,
              "The paper's formula for joints is in a report that we lack, and stops at 87. Ours "
              "is not tuned to match, and goes on to a joint at every fragment's border."),
        Check("Cheapest interval, in steps of 10 years", 40, on_grid, WHOLE),
        Check("Cheapest interval, of any length (years)", 40, best, ONE_DECIMAL,
              "The paper reads a round figure off its chart. 40 years costs only 1.4% more."),
        Check("Life gained by maintenance every 10 years (%)", 25, gain, WHOLE,
              "By construction: we chose the 2 years taken off the age to give the paper's 25%."),
    ]  # fmt: skip
