"""Native charts in the shared style. They store their points, so they show in Protected View."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from xlsxwriter.utility import quote_sheetname, xl_range_abs

from cablerel.basics.parsing import EXCEL_EPOCH
from cablerel.workbooks.style import (
    BLUE,
    FONT,
    GENERAL,
    GREEN,
    GREY,
    INK,
    NAVY,
    ORANGE,
    PURPLE,
    RED,
    RULE,
    Sheet,
)

CHART_ROWS = 17
_ROW_PIXELS = 20
_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, RED, NAVY, GREY)
_SCATTER = {"type": "scatter", "subtype": "straight_with_markers"}
_TEXT = {"name": FONT, "size": 9, "color": INK}

# "limit" is a thin dashed line. "bars" are columns on a scatter chart, so they stand at their x.
# A "rule" is a grid line of our own, in place of the chart's, with its `label` at its left end.
Look = Literal["line", "dashed", "limit", "points", "joined", "columns", "bars", "rule"]


@dataclass(frozen=True)
class Span:
    """Part of a column, first and last rows included."""

    sheet: Sheet
    column: int
    first_row: int
    last_row: int

    def reference(self) -> list[Any]:
        return [self.sheet.name, self.first_row, self.column, self.last_row, self.column]

    def address(self) -> str:
        name, *corners = self.reference()
        return f"{quote_sheetname(name)}!{xl_range_abs(*corners)}"

    def stored(self) -> list[Any]:
        rows = range(self.first_row, self.last_row + 1)
        return [_stored(self.sheet.values.get((row, self.column))) for row in rows]


@dataclass(frozen=True)
class Series:
    """One line or set of points. With no name, it stays out of the legend."""

    name: str
    x: Span
    y: Span
    look: Look = "line"
    colour: str | None = None
    label: Span | None = None


@dataclass(frozen=True)
class Axis:
    title: str
    number: str = GENERAL
    log: bool = False
    minimum: float | None = None
    maximum: float | None = None
    step: float | None = None
    log_base: int = 10


def add_chart(
    sheet: Sheet,
    row: int,
    title: str,
    x: Axis,
    y: Axis,
    series: Sequence[Series],
    *,
    first: int = 0,
    last: int | None = None,
    rows: int = CHART_ROWS,
    categories: bool = False,
) -> int:
    """Draw a chart over columns `first` to `last`, once its cells are written. Gives the next row.

    x is a number, unless `categories` is set or a series has the look "columns".
    """
    workbook = sheet.style.workbook
    columns = [each for each in series if each.look == "columns"]
    others = [each for each in series if each.look != "columns"]
    categories = categories or bool(columns)
    parts: list[tuple[dict[str, Any], list[Series]]] = []
    if columns:
        parts.append(({"type": "column"}, columns))
    if others:
        kind = {"type": "line"} if categories else _SCATTER
        parts.append((kind, others))
    charts, colour = [], _COLOURS[0]
    named = 0
    for kind, members in parts:
        charts.append(workbook.add_chart(kind))
        for member in members:
            if member.look not in ("limit", "rule"):  # a limit takes the colour of what it follows
                colour, named = member.colour or _COLOURS[named % len(_COLOURS)], named + 1
            charts[-1].add_series(_series(member, member.colour or colour))
    chart = charts[0]
    if len(charts) > 1:
        chart.combine(charts[1])
    unnamed = [index for index, each in enumerate(columns + others) if not each.name]
    legend = {"position": "bottom", "font": _TEXT, "delete_series": unnamed}
    chart.set_legend(legend if len(series) - len(unnamed) > 1 else {"none": True})
    chart.set_x_axis(_axis(x, y, grid=False) | ({"text_axis": True} if categories else {}))
    chart.set_y_axis(_axis(y, x, grid=all(each.look != "rule" for each in series)))
    return _place(chart, sheet, row, title, first, last, rows)


def add_tornado(sheet: Sheet, row: int, title: str, change: Axis, series: Sequence[Series]) -> int:
    """Bars to the left and right of 0, with a line for each of the names that are their x."""
    chart = sheet.style.workbook.add_chart({"type": "bar"})
    for each in series:
        bars = _series(replace(each, look="columns"), each.colour or BLUE)
        chart.add_series(bars | {"overlap": 100})
    names = Axis("")
    chart.set_legend({"position": "bottom", "font": _TEXT})
    chart.set_x_axis(_axis(change, names, grid=True) | {"label_position": "high"})
    chart.set_y_axis(_axis(names, change, grid=False) | {"reverse": True})
    return _place(chart, sheet, row, title, 0, None, CHART_ROWS)


def add_ratios(
    sheet: Sheet, row: int, title: str, ratios: Series, below: Span, above: Span, rows: int
) -> int:
    """A bar from 1 to each ratio, on a log scale, with whiskers of these lengths."""
    chart = sheet.style.workbook.add_chart({"type": "bar"})
    whiskers: dict[str, Any] = {"type": "custom", "line": {"color": INK}}
    for side, span in (("minus", below), ("plus", above)):
        whiskers |= {f"{side}_values": f"={span.address()}", f"{side}_data": span.stored()}
    bars = _series(replace(ratios, look="columns"), ratios.colour or BLUE)
    chart.add_series(bars | {"x_error_bars": whiskers})
    times, names = Axis(ratios.name, log=True), Axis("")
    chart.set_legend({"none": True})
    chart.set_x_axis(_axis(times, names, grid=True) | {"label_position": "high", "crossing": 1})
    chart.set_y_axis(_axis(names, times, grid=False) | {"reverse": True, "crossing": None})
    return _place(chart, sheet, row, title, 0, None, rows)


def _place(
    chart: Any, sheet: Sheet, row: int, title: str, first: int, last: int | None, rows: int
) -> int:
    title_font = {"name": FONT, "size": 12, "bold": True, "color": NAVY}
    chart.set_title({"name": _literal(title), "name_font": title_font})
    chart.set_chartarea({"border": {"color": RULE}})
    width = sheet.pixels(first, len(sheet.widths) - 1 if last is None else last)
    chart.set_size({"width": width - 4, "height": rows * _ROW_PIXELS - 8})
    placing = {"description": title, "object_position": 2, "x_offset": 1, "y_offset": 4}
    sheet.worksheet.insert_chart(row, first, chart, placing)
    return row + rows


def _series(series: Series, colour: str) -> dict[str, Any]:
    return {
        "name": _literal(series.name) or None,
        "categories": series.x.reference(),
        "categories_data": series.x.stored(),
        "values": series.y.reference(),
        "values_data": series.y.stored(),
        **_drawing(series.look, colour),
        **(_labelled(series.label) if series.label else {}),
    }


def _labelled(cell: Span) -> dict[str, Any]:
    """The cell names the series: Calc, unlike Excel, links no other label to a cell."""
    custom = [None, {"delete": True}]
    shown = {"series_name": True, "position": "left", "font": _TEXT, "custom": custom}
    return {"name": cell.reference()[:1] + [cell.first_row, cell.column], "data_labels": shown}


def _drawing(look: Look, colour: str) -> dict[str, Any]:
    paint = {"fill": {"color": colour}, "border": {"color": colour}}
    dot, no_dot = {"type": "circle", "size": 5, **paint}, {"type": "none"}
    line, no_line = {"color": colour, "width": 2}, {"none": True}
    thick = {**line, "width": 5}
    bar = {"type": "percentage", "value": 100, "direction": "minus", "end_style": 0}
    drawings: dict[Look, dict[str, Any]] = {
        "line": {"line": line, "marker": no_dot},
        "dashed": {"line": {**line, "dash_type": "dash"}, "marker": no_dot},
        "limit": {"line": {**line, "width": 1, "dash_type": "dash"}, "marker": no_dot},
        "rule": {"line": {"color": RULE, "width": 0.5}, "marker": no_dot},
        "points": {"line": no_line, "marker": dot},
        "joined": {"line": line, "marker": dot},
        "columns": {"fill": {"color": colour}, "border": no_line, "gap": 50},
        "bars": {"line": no_line, "marker": no_dot, "y_error_bars": bar | {"line": thick}},
    }
    return drawings[look]


def _axis(axis: Axis, other: Axis, grid: bool) -> dict[str, Any]:
    return {
        "name": _literal(axis.title),
        "name_font": {**_TEXT, "bold": False, "color": GREY},
        "num_font": _TEXT,
        "num_format": axis.number,
        "log_base": axis.log_base if axis.log else None,
        "min": axis.minimum,
        "max": axis.maximum,
        "major_unit": axis.step,
        "label_position": "low",
        "crossing": "min" if axis.log or other.log else None,
        "line": {"color": RULE},
        "major_gridlines": {"visible": grid or axis.log, "line": {"color": RULE, "width": 0.5}},
    }


def _stored(value: Any) -> Any:
    if isinstance(value, dt.date):
        return value.toordinal() - EXCEL_EPOCH.toordinal()
    return None if value == "" else value


def _literal(text: str) -> str:
    """XlsxWriter takes a name like "x!A1" for a reference. A space of no width prevents it."""
    return text[:250].replace("!", "!\u200b")
