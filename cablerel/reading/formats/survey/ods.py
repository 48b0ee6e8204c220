"""The survey of .ods, in which a row or a cell may stand for a run of equal ones."""

from itertools import product
from xml.parsers import expat
from zipfile import ZipFile

from cablerel.reading.formats.sheet import NOT_CALCULATED
from cablerel.reading.formats.survey.extent import Extent

_CELLS = ("table:table-cell", "table:covered-table-cell")


def survey_ods(package: ZipFile, name: str) -> list[Extent]:
    walk = _Walk(name)
    parser = expat.ParserCreate()
    parser.StartElementHandler = walk.start
    with package.open("content.xml") as stream:
        parser.ParseFile(stream)
    return walk.surveys


class _Walk:
    def __init__(self, name: str) -> None:
        self.name = name
        self.date_system = "1900"
        self.surveys: list[Extent] = []
        self.rows = range(0)
        self.column = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            first = self.column
            self.column += int(attributes.get("table:number-columns-repeated", 1))
            self.cell(attributes, range(first, self.column))
        elif tag == "table:table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            self.rows, self.column = range(self.rows.stop, self.rows.stop + repeats), 0
        elif tag == "table:table":
            self.surveys.append(Extent(self.name, self.date_system))
            self.rows = range(0)
        elif tag == "table:null-date" and attributes.get("table:date-value", "")[:4] == "1904":
            self.date_system = "1904"

    def cell(self, attributes: dict[str, str], columns: range) -> None:
        extent = self.surveys[-1]
        has_value = "office:value-type" in attributes
        if has_value or "table:formula" in attributes:
            extent.reach(self.rows[-1], columns[-1], len(self.rows) * len(columns))
        if attributes.get("calcext:value-type") == "error":
            extent.lost.update(dict.fromkeys(product(self.rows, columns), "#VALUE!"))
        elif (
            "table:formula" in attributes
            and not has_value
            and '""' not in attributes["table:formula"]
        ):
            extent.lost.update(dict.fromkeys(product(self.rows, columns), NOT_CALCULATED))
        if (spanned := int(attributes.get("table:number-rows-spanned", 1))) > 1:
            top = self.rows[0]
            extent.merged.append(((top, columns[0]), (top + spanned - 1, columns[0])))
