"""Studies that fit a law to the selected data."""

import datetime as dt
import math
import re
from collections.abc import Sequence

from cablerel.basics.errors import CablerelError
from cablerel.basics.parsing import EXCEL_EPOCH
from cablerel.basics.spelling import cell_text
from cablerel.excel.studies.selection import Area, Reference, assign_columns, heading
from cablerel.excel.studies.study import RIGHT, Input, Result, Study, call
from cablerel.formulas.cells import Cell, cell_number, is_blank
from cablerel.formulas.ranges import Column, aligned, used_rows
from cablerel.workbooks.charts import Axis, Series, Span
from cablerel.workbooks.style import DATE, GENERAL, ONE_DECIMAL, PERCENT
from cablerel.workbooks.weibull_paper import PERCENT_FAILED, percent_rules

_CONFIDENCE = Input("confidence", 0.9, "Of the two-sided limits.")
_LIFE_COLUMNS = {
    "ages": r"^(?!.*entry).*\b(ages?|time|life|days|hours)\b",
    "status": r"status|state|event|^failed\??$|censor|suspen",
    "counts": r"\b(counts?|number|quantity|qty|n)\b",
    "entry_ages": r"entry|entered|truncat",
}
_RATE_COLUMNS = {
    "ages": r"\bages?\b",
    "faults": r"fault|failure|break",
    "exposure": r"exposure|(km|joint).?y",
}
_RECORD_COLUMNS = {
    "times": r"\b(times?|dates?|years?|failed)\b",
    "counts": r"\b(counts?|number|faults|failures|breaks|n)\b",
}
_CALENDAR_YEARS = (1850, 2200)


def weibull(study: Study, areas: Sequence[Area]) -> None:
    columns = assign_columns(areas, _LIFE_COLUMNS, required=1, by_position=2)
    if "status" in columns:
        _refuse_inverted(columns["status"])
    study.begin(
        "Weibull fit",
        "beta below 1: faults grow rarer with age; above 1: wear-out. eta is the age by which "
        "63.2% have failed, and b10 the age by which 10% have, in the unit of your ages.",
    )
    data = study.data(columns)
    if "status" not in data:
        study.remarks.append("With no column of status, every row counts as a fault.")
    method = Input("method", "mle", "Likelihood, or rank regression.", ("mle", "rry", "rrx"))
    given = study.inputs("Inputs", [method, _CONFIDENCE])
    block = study.block("Fit", "CR_WEIBULL_FIT", **data, **given)
    fit = block.reference()
    # Ranks take no account of late entry, so such data is shown by Kaplan and Meier's estimate.
    late = "entry_ages" in data
    name = "CR_KAPLAN_MEIER" if late else "CR_WEIBULL_PLOT"
    numbers = {"age": GENERAL, "at_risk": GENERAL, "faults": GENERAL, "probability": "0.00%"}
    points = study.table(
        "Points", name, numbers, RIGHT, **data, confidence=given["confidence"], model=fit
    )
    names = ("age", "survival", "model_survival") if late else ("age", "y", "y_model")
    ages, seen, fitted = (study.span(points, name) for name in names)
    series = [Series("Faults", ages, seen, "points"), Series("Fit", ages, fitted)]
    if not late:
        below = block.row + len(block.cells) + 1
        row = study.sheet.text(below, "The chart's lines of percent failed", "heading", last=2)
        series += percent_rules(study.sheet, row, 0, ages, [seen, fitted], study.live)
    study.chart(
        "Survival, seen and fitted" if late else "Weibull probability plot",
        Axis("Age, in the unit of your data", log=not late),
        Axis("Share surviving", PERCENT, maximum=1) if late else PERCENT_FAILED,
        series,
    )


def _refuse_inverted(status: Area) -> None:
    numeric = any(isinstance(row[0], float | bool) for row in status.cells)
    if numeric and re.search("censor|suspen", heading(status)):
        raise CablerelError(
            f"The status column is headed '{heading(status)}', but 1 and TRUE mean failed. "
            "Give the status as F and S, or head the column 'failed' if 1 does mean failed."
        )


def rates_by_age(study: Study, areas: Sequence[Area]) -> None:
    columns = assign_columns(areas, _RATE_COLUMNS, required=3, by_position=3)
    joints = "joint" in heading(columns["exposure"])
    # The tables stand row for row beside the ages, so the header and blank ends are left out.
    rows = used_rows({role: [row[0] for row in area.cells] for role, area in columns.items()})
    for gap in sorted(set(range(rows[0], rows[-1])) - set(rows)):
        row = columns["ages"].row + gap + 1
        raise CablerelError(f"Row {row} is empty. Delete it, or select the rows on one side of it.")
    study.begin(
        "Rates by age",
        "Faults per 100 km·years of cable, or per 100 joint·years, with exact limits and a fitted "
        "law. Each age is the middle of its bin.",
    )
    data = study.data({role: area.part(rows[0], rows[-1]) for role, area in columns.items()})
    component = "joint" if joints else "cable"
    laws = ("weibull", "linear", "constant", "wear_shock")
    given = study.inputs(
        "Inputs",
        [
            Input("component", component, "cable: exposure in km·years.", ("cable", "joint"), True),
            Input("law", "weibull", "The law to fit.", laws),
            Input("placed_share", 1.0, "The share of faults with an age.", assumed=True),
            _CONFIDENCE,
        ],
    )
    study.remarks.append(f"Assumed: the exposure is in {'joint' if joints else 'km'}·years.")
    fit = study.block("Fit", "CR_HAZARD_FIT", **data, **given).reference()
    shared = {name: given[name] for name in ("confidence", "placed_share")}
    counted = {name: data[name] for name in ("faults", "exposure")}
    rates = study.table("Rates", "CR_RATES", {}, RIGHT + 1, **counted, **shared)
    ages = study.beside(rates, RIGHT, "age", data["ages"])
    hazard = call("CR_HAZARD", {"model": fit, "ages": data["ages"]})
    per_100 = Reference(  # a cable's model is for 100 km already, and a joint's for one joint
        f'{hazard.text}*IF({given["component"].text}="joint",100,1)',
        [[cell_number(row[0]) * (100 if joints else 1)] for row in hazard.cells],
    )
    fitted = study.beside(rates, RIGHT + 4, "fitted", per_100)
    rate, lower, upper = (_plotted(study, rates, index) for index in range(3))
    study.chart(
        "Fault rate by age",
        Axis("Age, in the unit of your data", minimum=0),
        Axis("Faults per 100 km·years or joint·years", minimum=0),
        [
            Series("Rate", ages, rate, "points"),
            Series("Limits", ages, lower, "limit"),
            Series("", ages, upper, "limit"),
            Series("Fit", ages, fitted),
        ],
    )


def _plotted(study: Study, rates: Result, index: int) -> Span:
    """A column for the chart. Excel plots empty text as zero, but leaves #N/A out."""
    header, *cells = (row[index] for row in rates.cells)
    if "" not in cells or not study.live:
        return study.span(rates, str(header))
    shown = Result("", rates.row + 1, rates.column + index, [[cell] for cell in cells])
    gaps = Reference(f'IF({shown.address}="",NA(),{shown.address})', shown.cells)
    return study.beside(rates, RIGHT + 6 + index, f"{header} (chart)", gaps)


def crow_amsaa(study: Study, areas: Sequence[Area]) -> None:
    columns = assign_columns(areas, _RECORD_COLUMNS, required=1, by_position=1)
    study.begin(
        "Crow-AMSAA",
        "beta above 1: faults are coming more often; below 1: less often. A trend_p_value below "
        "0.1 says that this is more than chance. The forecast assumes that the trend goes on.",
    )
    data = study.data(columns)
    start, period = _start_and_period(data)
    if start:
        study.remarks.append(
            f"Assumed: the record begins at {cell_text(start)}. Correct start_time if not."
        )
    dated = isinstance(start, dt.date)
    given = study.inputs(
        "Inputs",
        [
            Input("start_time", start, "When the record begins.", assumed=True),
            Input("end_time", None, "When it ends. Empty: at the last time."),
            Input("method", "mle", "Likelihood, or regression of logs.", ("mle", "regression")),
            _CONFIDENCE,
        ],
    )
    length = Input("period", period, "In days." if dated else "In the unit of your times.")
    ahead = study.inputs("Forecast", [length, Input("periods", 5.0, "How many to forecast.")])
    fit = study.block("Fit", "CR_CROW_AMSAA", **data, **given).reference()
    times = {"time": DATE if dated else GENERAL, "clock": GENERAL}
    counts = {**times, **dict.fromkeys(("expected", "cumulative"), ONE_DECIMAL)}
    counts |= dict.fromkeys(("lower", "upper"), GENERAL)
    confidence = given["confidence"]
    study.table(
        "Forecast of faults",
        "CR_CROW_FORECAST",
        counts,
        RIGHT,
        fit=fit,
        confidence=confidence,
        **ahead,
    )
    numbers = {**times, "cumulative": GENERAL}
    points = study.table("Points", "CR_CROW_POINTS", numbers, RIGHT + 6, fit=fit, **data)
    clock = study.span(points, "clock")
    study.chart(
        "Cumulative faults",
        Axis(f"{'Days' if dated else 'Time'} since the record began", log=True),
        Axis("Faults so far", log=True),
        [
            Series("Recorded", clock, study.span(points, "cumulative"), "points"),
            Series("Fit", clock, study.span(points, "fitted")),
        ],
    )


def _start_and_period(data: dict[str, Reference]) -> tuple[Cell, float]:
    """First guesses at when the record begins, and at a useful period to forecast."""
    with aligned(times=Column(data["times"].cells)) as read:
        times = sorted(set(read["times"].tolist()))
    last_cell = [row[0] for row in data["times"].cells if not is_blank(row[0])][-1]
    dated = isinstance(last_cell, dt.date)
    years = not dated and _CALENDAR_YEARS[0] <= times[0] and times[-1] <= _CALENDAR_YEARS[1]
    if "counts" in data and len(times) > 1:
        start = times[0] - (times[1] - times[0])
        if dated:
            return EXCEL_EPOCH + dt.timedelta(days=start), times[-1] - times[-2]
        return (start if years else 0.0), times[-1] - times[-2]
    if dated:
        return dt.date((EXCEL_EPOCH + dt.timedelta(days=times[0])).year - 1, 12, 31), 365.25
    if years:
        return math.ceil(times[0]) - 1.0, 1.0
    return 0.0, float(f"{times[-1] / 10:.1g}")
