"""The sheets of the joint growth template that turn the record into rates and life spans."""

from cablerel.workbooks.charts import Axis, Series, add_chart
from cablerel.workbooks.style import BLUE, GREY, ONE_DECIMAL, WHOLE
from cablerel.workbooks.style import THREE_DECIMALS as THREE
from cablerel.workbooks.style import TWO_DECIMALS as TWO
from templates.source import pages
from templates.source.book import Area, Book, LiveSheet
from templates.source.pages import AGE, CABLE_RATE, note, value

_BANDS = 10
_AGES = "Record[Age (years)]"
_FAMILY = "(Record[Family]=StudiedFamily)"
_JOINT_FAULTS = "(Record[Junction joint faults]+Record[Transition joint faults])"
_LAWS = {"All joints": "JointLaw", "Junction": "JunctionLaw", "Transition": "TransitionLaw"}


def _bands(sheet: LiveSheet, row: int, of: str, sums: dict[str, tuple[str, str]]) -> Area:
    """The record's rows that meet `of`, summed in ten bands of age. Columns 1 and 2 are the bands'
    mean ages and km·years, and `sums` gives a formula and a format for each further header."""
    cells = []
    for band in range(_BANDS):
        inside = f"({_AGES}>={band}*BandYears)*({_AGES}<{band + 1}*BandYears){of}"
        lived = f"{inside}*Record[Length (km)]*YearsObserved"
        age = f"=IF(C{{row}}>0,SUMPRODUCT({lived}*{_AGES})/C{{row}},{band + 0.5}*BandYears)"
        totals = [f"=SUMPRODUCT({inside}*{what})" for what, _ in sums.values()]
        label = f'={band}*BandYears&" to "&{band + 1}*BandYears'
        cells.append([label, age, f"=SUMPRODUCT({lived})", *totals])
    columns = {"Ages (years)": None, "Mean age": ONE_DECIMAL, "Exposure (km·years)": WHOLE}
    return sheet.grid(
        row, columns | {header: n for header, (_, n) in sums.items()}, cells, labelled=True
    )


def causes(book: Book) -> None:
    sheet = book.sheet("Causes", [12] * 11)
    chart = sheet.title(
        "Causes and families",
        "Diggers do not know a cable's age. If third-party faults rise with it, the group mixes "
        "surroundings, such as town and country.",
    )
    width = f"=INT(MAX({_AGES})/{_BANDS})+1"
    row = sheet.figures(
        chart + 18, [("BandYears", "Years in a band of ages", width, WHOLE)], last=2
    )
    sums = {
        "Internal faults": (f"(Record[Conductor faults]+{_JOINT_FAULTS})", WHOLE),
        "Third-party faults": ("Record[Third party faults]", WHOLE),
    }
    row = _warning(sheet, row)
    for group, title, of, (first, last) in (
        ("All", "All families together", "", (0, 4)),
        ("Family", "The family studied", f"*{_FAMILY}", (5, None)),
    ):
        top = sheet.text(row + 1, f"{title}: rates are per 100 km·year", "heading")
        bands = _bands(sheet, top, of, sums)
        bands.name_columns("", *(group + n for n in ("Ages", "Exposure", "Internal", "ThirdParty")))
        series = []
        for left, cause, name in ((5, "Internal", "Internal"), (8, "Third party", "ThirdParty")):
            formula = f"=CR_RATES({group}{name},{group}Exposure,ConfidenceLevel)"
            columns = dict.fromkeys((f"{cause} rate", "Lower limit", "Upper limit"), TWO)
            area = sheet.results(top, left, formula, columns, _BANDS, labelled=True)
            series += [
                Series(cause, bands[1], area[0], "joined"),
                *pages.limits(bands[1], area[1], area[2], ""),
            ]
        row = sheet.text(bands.end, note(f"{group}Test"), "answer")
        add_chart(sheet, chart, title, AGE, CABLE_RATE, series, first=first, last=last)
    rate = "=INDEX(CR_RATES(SUM(FamilyThirdParty),SUM(FamilyExposure)),2,1)"
    sheet.figures(
        row + 1, [("ThirdPartyRate", "Its third-party faults per 100 km·year", rate, TWO)], last=2
    )


def _warning(sheet: LiveSheet, row: int) -> int:
    """Sums take a blank for 0 and pass over a negative age, so the sheet looks for those itself."""
    numbers = "Record[[Age (years)]:[Third party faults]]"
    return sheet.warn(
        row,
        "RecordGaps",
        f'=IF(OR(COUNT({numbers})<>8*COUNTA(Record[Family]),MIN({numbers})<0),"The sheet Record '
        'has a cell that is empty, negative or not a number: results are NOT valid. ","")&'
        f'IF(SUMPRODUCT(1*{_FAMILY})=0,"The sheet Record has no family "&StudiedFamily&". ","")',
    )


def rates(sheet: LiveSheet, curves: Area) -> None:
    chart = sheet.title(
        "Rates for each joint, and for the conductor",
        "For the family studied. The expert's share of conductor faults is moved to the joints.",
    )
    sums = {
        "Conductor faults": ("Record[Conductor faults]", WHOLE),
        "Junction joint faults": ("Record[Junction joint faults]", WHOLE),
        "Transition joint faults": ("Record[Transition joint faults]", WHOLE),
        "Joint faults": (_JOINT_FAULTS, WHOLE),
    }
    row = sheet.text(chart + 18, "As logged", "heading")
    bands = _bands(sheet, row, f"*{_FAMILY}", sums)
    bands.name_columns(
        "", "", "", "ConductorFaults", "JunctionFaults", "TransitionFaults", "JointFaults"
    )
    lived = "=FamilyExposure*(JunctionDensity+TransitionDensity)/100"
    sheet.headers(row, ["Exposure (joint·years)"], 7, left=0)
    sheet.spill(bands.top, 7, lived, [WHOLE], _BANDS)
    sheet.define("JointExposure", bands.top, 7, _BANDS)
    row = sheet.text(bands.end + 1, "Corrected, in the same bands", "heading")
    columns = dict.fromkeys(("Conductor faults", "Joint faults"), ONE_DECIMAL)
    columns |= dict.fromkeys(
        ("Conductor, per 100 km·year", "Its lower limit", "Its upper limit"), TWO
    )
    columns |= dict.fromkeys(
        ("Joints, per 100 joint·years", "Their lower limit", "Their upper limit"), THREE
    )
    columns |= {"Joints, per 100 km·year": TWO}
    logged = "ConductorFaults,JointFaults,FamilyExposure,JointExposure"
    formula = f"=CR_JOINT_RATES({logged},JointShare,ConfidenceLevel)"
    area = sheet.results(row, 0, formula, columns, _BANDS, labelled=True)
    area.name_columns("CorrectedConductor", "CorrectedJoints")
    joint_rate = Axis("Faults per 100 joint·years", minimum=0)
    for title, axis, column, curve, (first, last) in (
        ("Joints", joint_rate, 5, 2, (0, 3)),
        ("Conductor", CABLE_RATE, 2, 1, (4, None)),
    ):
        series = [
            Series("Observed", bands[1], area[column], "points", GREY),
            *pages.limits(bands[1], area[column + 1], area[column + 2]),
            Series("Weibull law", curves[0], curves[curve], "line", BLUE),
        ]
        add_chart(sheet, chart, title, AGE, axis, series, first=first, last=last)


def lives(sheet: LiveSheet, curves: Area) -> None:
    chart = sheet.title(
        "Transition against junction, and the life span of joints", "For the family studied."
    )
    row = sheet.text(chart + 18, "Rates as logged, at all ages together", "heading")
    columns = {"Part": None, "Transition": THREE, "Junction": THREE, "Ratio": TWO}
    columns |= {"Ratio, lower": TWO, "Ratio, upper": TWO}
    parts = {
        "Joints, per 100 joint·years": "JointKinds",
        "Conductor, per 100 km·year": "ConductorKinds",
    }
    cells = [
        [
            part,
            value(block, "rate_a_per_100"),
            value(block, "rate_b_per_100"),
            *pages.with_limits(block, "ratio"),
        ]
        for part, block in parts.items()
    ]
    kinds = sheet.grid(row, columns, cells)
    sheet.define("JointRatio", kinds.top, 3)
    sheet.define("ConductorRatio", kinds.top + 1, 3)
    row = sheet.text(kinds.end + 1, "Life span, from the corrected rates", "heading")
    columns = {"Kind": None, "Shape β": TWO, "β, lower": TWO, "β, upper": TWO}
    columns |= dict.fromkeys(
        ("Scale η (years)", "Mean life (years)", "Deviation (years)", "10% failed by (years)"),
        ONE_DECIMAL,
    )
    cells = [
        [kind, *pages.with_limits(law, "beta"), value(law, "eta")]
        + [value(f"CR_LIFE({law})", label) for label in ("mean", "deviation", "b10")]
        + [value(law, "correlation")]
        for kind, law in _LAWS.items()
    ]
    spans = sheet.grid(row, {**columns, "Correlation": THREE}, cells)
    sheet.define("JointLife", spans.top, 5)
    for row, (kind, law) in enumerate(_LAWS.items(), spans.end):
        sheet.text(row, f'=IF({note(law)[1:]}="","","{kind}: "&{note(law)[1:]})', "note")
    bars = [
        Series("Junction", kinds[0], kinds[2], "columns"),
        Series("Transition", kinds[0], kinds[1], "columns"),
    ]
    add_chart(sheet, chart, "Mean fault rates", Axis("Part"), Axis("Rate", minimum=0), bars, last=3)
    densities = [
        Series(kind, curves[3], curves[n]) for n, kind in enumerate(("Junction", "Transition"), 4)
    ]
    share = Axis("Share failing in a year", "0.0%", minimum=0)
    add_chart(sheet, chart, "The age at which joints fail", AGE, share, densities, first=4)


def workings(book: Book) -> Area:
    """The sheets of models and curves. Gives the curves."""
    fit = '=CR_HAZARD_FIT(FamilyAges,{},"weibull",FitMethod,ConfidenceLevel,{})'
    # Each kind takes the moved faults in proportion, as if they were its own, never logged.
    logged = "SUM(JointFaults)/SUM(CorrectedJoints),FitFromAge"
    lived = {kind: f"FamilyExposure*{kind}Density/100" for kind in ("Junction", "Transition")}
    laws = [
        ("CableLaw", "Conductor", fit.format('CorrectedConductor,FamilyExposure,"cable"', "1")),
        (
            "JointLaw",
            "All joints",
            fit.format('CorrectedJoints,JointExposure,"joint"', "1,FitFromAge"),
        ),
        *((f"{k}Law", k, fit.format(f'{k}Faults,{lived[k]},"joint"', logged)) for k in lived),
    ]
    beside = f"SUMPRODUCT({_FAMILY}*Record[Transition conductor faults])"
    beside_lived = f"SUMPRODUCT({_FAMILY}*Record[Transition length (km)])*YearsObserved"
    ratio = "=CR_RATE_RATIO({},{},{},{},ConfidenceLevel)"
    rest = (f"SUM(ConductorFaults)-{beside}", f"SUM(FamilyExposure)-{beside_lived}")
    joints = ratio.format(
        "TransitionFaults", lived["Transition"], "JunctionFaults", lived["Junction"]
    )
    test = "=CR_HOMOGENEITY({0}Ages,{0}ThirdParty,{0}Exposure,ConfidenceLevel)"
    tests = [
        ("JointKinds", "Joints' ratio", joints),
        ("ConductorKinds", "Conductors' ratio", ratio.format(beside, beside_lived, *rest)),
        ("AllTest", "Homogeneity, all families", test.format("All")),
        ("FamilyTest", "Homogeneity, the family", test.format("Family")),
    ]
    blocks = [(*law, pages.HAZARD_FIT) for law in laws] + [(*each, (6, 4)) for each in tests]
    pages.model_sheet(book, blocks)
    whole_life = "CurveAges*2*JointLife/MAX(CurveAges)"
    curves = {
        "Conductor, per 100 km·year": "=CR_HAZARD(CableLaw,CurveAges)",
        "Joints, per 100 joint·years": "=100*CR_HAZARD(JointLaw,CurveAges)",
        "Age over a whole life (years)": "=" + whole_life,
        **{
            f"{kind}: share failing a year": f"=CR_DENSITY({kind}Law,{whole_life})"
            for kind in lived
        },
    }
    return pages.curve_sheet(book, AGE.title, f"MAX({_AGES})", curves)
