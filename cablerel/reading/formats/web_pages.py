"""What many systems call an export to Excel: a web page, or Excel 2003's XML, named .xls."""

import email
import email.policy
import re
from html.parser import HTMLParser
from pathlib import Path

from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import MAX_COLUMNS
from cablerel.reading.formats.encodings import as_utf8
from cablerel.reading.formats.sheet import Sheet, check_size, columns_of

_START = re.compile(
    r"\s*(?:<(?:[!?]|html|head|body|meta|table|style|div|form|link|h\d|workbook)|mime-version)",
    re.I,
)
_CHARSET = re.compile(rb"""(?:charset|encoding)=["']?([\w-]+)""", re.IGNORECASE)
_UNSHOWN = ("script", "style", "comment")


def is_web_page(start: bytes) -> bool:
    return bool(
        _START.match(start.replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1"))
    )


def read_web_page(path: Path, encoding: str | None) -> list[Sheet]:
    """A sheet for each table. Tables that follow one another under one header are one."""
    data = path.read_bytes()
    notes: list[str] = []
    if data.lstrip(b"\xef\xbb\xbf \r\n")[:4].lower() == b"mime":
        parts = email.message_from_bytes(data, policy=email.policy.default).walk()
        pages = [
            part.get_payload(decode=True)
            for part in parts
            if part.get_content_type() == "text/html"
        ]
        data = b"".join(page for page in pages if isinstance(page, bytes))
    parser = _Tables(path.name)
    parser.feed(_text(data, path.name, encoding, notes))
    parser.close()
    tables: list[_Table] = []
    for table in parser.done + parser.open:
        if tables and not table.title and table.rows[:1] == tables[-1].rows[:1]:
            tables[-1].rows += table.rows
        elif len(table.rows) > 1:
            tables.append(table)
    if not tables:
        raise CablerelError(
            f"{path.name} is not a workbook or a table of text, and as a page it holds no table. "
            "Open it in Excel, and save it as .xlsx or CSV."
        )
    sheets = []
    for number, table in enumerate(tables, 1):
        title = table.title or (path.stem if len(tables) == 1 else f"table {number}")
        name = path.name if len(tables) == 1 else f"{path.name}, sheet '{title}'"
        cells = columns_of(table.rows, name)
        sheets.append(Sheet(title, name, cells, path, merged=table.merged, notes=notes))
    return sheets


def _text(data: bytes, name: str, encoding: str | None, notes: list[str]) -> str:
    if not encoding and (declared := _CHARSET.search(data[:2000])):
        try:
            return data.decode("utf-8" if _is_utf8(data) else declared[1].decode())
        except (LookupError, ValueError):
            pass  # pages often name another encoding than they have
    return as_utf8(data, name, encoding, notes).decode("utf-8", errors="replace")


def _is_utf8(data: bytes) -> bool:
    return len(data.decode("utf-8", errors="ignore").encode()) == len(data)


class _Table:
    def __init__(self, title: str) -> None:
        self.title = title
        self.rows: list[list[str | float]] = []
        self.merged: list[tuple[tuple[int, int], tuple[int, int]]] = []
        self.covered: dict[int, int] = {}  # column -> the last row that a cell above reaches
        self.text: list[str] | None = None  # of the cell that is open
        self.width, self.is_number = 1, False


class _Tables(HTMLParser):
    """Excel's XML is read too: its Table, Row and Cell are a page's table, tr and td."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name, self.title, self.hidden = name, "", False
        self.open: list[_Table] = []
        self.done: list[_Table] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        given = {key.removeprefix("ss:"): value or "" for key, value in attrs}
        self.hidden |= tag in _UNSHOWN
        if tag == "worksheet":
            self.title = given.get("name", "")
        elif tag == "table":
            self.open.append(_Table(self.title))
        elif self.open:
            self._in_table(self.open[-1], tag, given)

    def _in_table(self, table: _Table, tag: str, given: dict[str, str]) -> None:
        def number(key: str) -> int:
            return min(int(text[:9]), 10**7) if (text := given.get(key, "")).isdecimal() else 0

        if tag in ("tr", "row") or (tag in ("td", "th") and not table.rows):
            self._end_cell(table)
            check_size(height := max(number("index"), len(table.rows) + 1), 1, self.name)
            table.rows += [[] for _ in range(height - len(table.rows))]
        if tag in ("td", "th", "cell") and table.rows:
            self._end_cell(table)
            row, top = table.rows[-1], len(table.rows) - 1
            while (
                table.covered.get(len(row), -1) >= top
                or len(row) < min(number("index"), MAX_COLUMNS) - 1
            ):
                row.append("")
            table.text, table.is_number = [], False
            table.width = min(max(number("colspan"), number("mergeacross") + 1), MAX_COLUMNS)
            check_size(len(table.rows), len(row) + table.width, self.name)
            if (down := max(number("rowspan") - 1, number("mergedown"))) > 0:
                table.covered |= dict.fromkeys(range(len(row), len(row) + table.width), top + down)
                table.merged.append(((top, len(row)), (top + down, len(row))))
        elif tag == "data":
            table.is_number = given.get("type") == "Number"
        elif tag in ("br", "p", "div") and table.text:
            table.text.append(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        self.hidden &= tag not in _UNSHOWN
        if self.open and tag in ("td", "th", "cell", "table"):
            self._end_cell(self.open[-1])
            if tag == "table":
                self.done.append(self.open.pop())

    def handle_data(self, data: str) -> None:
        if self.open and (text := self.open[-1].text) is not None and not self.hidden:
            text.append(data)

    def _end_cell(self, table: _Table) -> None:
        if table.text is not None:
            text = " ".join("".join(table.text).split())
            is_number = table.is_number and re.fullmatch(r"-?\d+(\.\d+)?(E[+-]?\d{1,2})?", text)
            table.rows[-1] += [float(text) if is_number else text, *[""] * (table.width - 1)]
            table.text = None
