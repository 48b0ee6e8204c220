"""CSV and its kin: any separator, line ending and encoding."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from cablerel.basics.arguments import Ints
from cablerel.basics.errors import CablerelError
from cablerel.reading.formats.column import Column, objects
from cablerel.reading.formats.encodings import as_utf8
from cablerel.reading.formats.sheet import Sheet, check_size, columns_of
from cablerel.reading.words.headers import ranks

_DELIMITERS = "\t;|,"
_SEPARATOR_LINE = re.compile(rb'"?sep=([^\n"])"?[,;\t|]*\n', re.IGNORECASE)
_OTHER_FORMATS = re.compile(
    rb'\s*(<\?xml|<!doctype|<html|<table|mime-version|%pdf|[{\[]\s*["{]|\x89PNG|\xff\xd8|\x1f\x8b)',
    re.IGNORECASE,
)
_PADDING = re.compile(rb'(?<!\x00)\x00{1,255}(?=[,;\t|"\r\n])')  # of fixed-width fields
_SAMPLE_BYTES = 256 * 1024
_CHUNK_ROWS = 100_000


def read_text_file(path: Path, encoding: str | None) -> Sheet:
    notes: list[str] = []
    _check_lines(path)
    data = path.read_bytes()
    if not _OTHER_FORMATS.match(data):
        data = as_utf8(data, path.name, encoding, notes).rstrip(b"\x00\x1a")
        data = _PADDING.sub(b"", data) if b"\x00" in data else data
    if b"\x00" in data or _OTHER_FORMATS.match(data):
        raise CablerelError(
            f"{path.name} is not a workbook or a table of text, or it is damaged. "
            "Open it in Excel, and save it as .xlsx or CSV."
        )
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    # Excel does not show this line either, so rows keep the numbers that it gives them.
    declared = _SEPARATOR_LINE.match(data)
    data = data[declared.end() :] if declared else data
    sample = data[:_SAMPLE_BYTES].decode("utf-8", errors="ignore").split("\n")
    sample = sample[:-1] if len(data) > _SAMPLE_BYTES and len(sample) > 1 else sample
    delimiter = declared[1].decode("latin-1") if declared else _delimiter(sample[:200])
    lines = data.count(b"\n") + (not data.endswith(b"\n"))
    rows = _lenient_rows(sample, delimiter)
    check_size(lines, max(map(len, rows), default=0), path.name)
    widths = None
    columns = _regular_columns(data, delimiter, lines, rows)
    if columns is None:
        columns, widths = _careful_columns(data, delimiter, path.name)
    return Sheet(path.stem, path.name, columns, path, delimiter, widths, notes=notes)


def _check_lines(path: Path) -> None:
    """Refuse a file with too many lines before it is in memory."""
    feeds = returns = 0
    with path.open("rb") as file:
        while block := file.read(1 << 24):
            feeds += block.count(b"\n")
            returns += 0 if feeds else block.count(b"\r")
    check_size(feeds or returns, 1, path.name)


def _lenient_rows(lines: list[str], delimiter: str) -> list[list[str]]:
    short = (line[: csv.field_size_limit()] + "\n" for line in lines)
    rows: list[list[str]] = []
    with suppress(csv.Error):  # the careful reading names the row
        rows.extend(csv.reader(short, delimiter=delimiter, skipinitialspace=True))
    return rows


def _delimiter(lines: list[str]) -> str:
    """The separator that shows the most headers, and else splits the most lines alike."""

    def merit(delimiter: str) -> tuple[bool, int, float]:
        rows = [row for row in _lenient_rows(lines, delimiter) if row]
        wide = [row for row in rows if len(row) > 1]
        alike = max(Counter(map(len, wide)).values(), default=0) / max(len(rows), 1)
        known = max((sum(bool(ranks(cell)) for cell in row[:100]) for row in wide[:30]), default=0)
        return alike > 0.25 or known > 1, known, alike

    merits = {delimiter: merit(delimiter) for delimiter in _DELIMITERS}
    best = max(merits, key=merits.__getitem__)
    splits, known, _ = merits[best]
    first = next((line for line in lines if line.strip()), "")
    if splits and (known or best in first or not ranks(first)):
        return best
    text = "".join(lines)  # of one column, whose cells may hold commas without quotes
    return "\t" if "," in text and '"' not in text else ","


def _regular_columns(
    data: bytes, delimiter: str, lines: int, sample: list[list[str]]
) -> list[Column] | None:
    """The quick way, for a file with one row a line and no row wider than its first lines."""
    filled = [row for row in sample if any(row)]
    width = max(map(len, sample), default=0)
    if not filled or not delimiter.isascii() or _is_ragged(filled, width):
        return None
    # Words that repeat cost least as categories, and ids and lengths as plain text.
    repeats = [
        len({row[index] for row in filled if index < len(row)}) < len(filled) / 10
        for index in range(width)
    ]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", pd.errors.ParserWarning)
            frame = pd.read_csv(
                io.BytesIO(data),
                sep=delimiter,
                header=None,
                names=range(width),
                dtype={index: "category" if few else object for index, few in enumerate(repeats)},
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                encoding="utf-8",
                # In this mode pandas cuts a row that is too wide, if it starts one of its blocks.
                low_memory=data.count(delimiter.encode()) == lines * (width - 1),
            )
    except (ValueError, pd.errors.ParserWarning):
        return None
    if len(frame) != lines or not isinstance(frame.index, pd.RangeIndex):
        return None
    return [_column(series) for _, series in frame.items()]


def _is_ragged(rows: list[list[str]], width: int) -> bool:
    """Whether some row is wider than the header may be. Narrow titles come before it."""
    first_wide = next(row for row in rows if len(row) > width / 2 or len(row) == width)
    narrow = [row for row in rows[: rows.index(first_wide)] if any(map(ranks, row))]
    return len(first_wide) < width or bool(narrow)


def _column(series: pd.Series) -> Column:
    if isinstance(series.dtype, pd.CategoricalDtype):
        return Column(series.cat.codes.to_numpy(), objects(series.cat.categories.tolist()))
    cells = series.to_numpy()
    if len(cells) > 50_000 and len(set(cells[:50_000].tolist())) > 40_000:
        return Column(np.arange(len(cells), dtype=np.int32), cells)
    codes, distinct = pd.factorize(cells)
    return Column(codes.astype(np.int32), distinct)


def _careful_columns(data: bytes, delimiter: str, name: str) -> tuple[list[Column], Ints]:
    """Any file: rows of any width, and line breaks inside quotes."""
    rows = _checked_rows(data, delimiter, name)
    widths: list[int] = []
    parts: list[tuple[int, list[Column]]] = []
    while chunk := list(islice(rows, _CHUNK_ROWS)):
        widths += map(len, chunk)
        check_size(len(widths), max(widths), name)
        parts.append((len(chunk), columns_of(chunk, name)))
    columns = [
        Column.stacked(
            [part[index] if index < len(part) else Column.of([""] * n) for n, part in parts]
        )
        for index in range(max(widths, default=0))
    ]
    return columns, np.array(widths, dtype=np.int64)


def _checked_rows(data: bytes, delimiter: str, name: str) -> Iterator[list[str]]:
    text = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="")
    reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True)
    line, width = 0, 1
    try:
        for row in reader:
            if reader.line_num > line + 1 and _swallowed_rows(row, delimiter, width, data):
                raise csv.Error
            line, width = reader.line_num, max(width, len(row))
            yield row
    except csv.Error:
        raise CablerelError(
            f'{name}, line {line + 1}: a quote mark (") opens a text and is not closed, so the '
            "lines after it would be lost. Remove the mark, or save the file again from Excel."
        ) from None


def _swallowed_rows(row: list[str], delimiter: str, width: int, data: bytes) -> bool:
    """Whether a text with line breaks holds what were meant as rows of their own."""
    for cell in row:
        later = [line for line in cell.split("\n")[1:] if line]
        whole = [line for line in later if line.count(delimiter) >= width - 1]
        tight = [line for line in whole if f"{delimiter} " not in line and re.search(r"\d", line)]
        if width > 1 and (tight or len(whole) > 2):
            return True
    never_closed = data.endswith(b'"' + row[-1].encode()) and not row[-1].endswith('"')
    return "\n" in row[-1].rstrip("\n") and never_closed
