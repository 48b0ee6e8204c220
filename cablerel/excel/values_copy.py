"""A saved workbook with values in place of formulas. Charts, formats and all else stay."""

import re
import zipfile
from html import unescape
from pathlib import Path

from cablerel.basics.errors import CablerelError
from cablerel.basics.output import whole_file

_FORMULA = re.compile(r"<f\b[^>]*/>|<f\b[^>]*>(?!SUBTOTAL\(\d+,[^()]*\)</f>)[^<]*</f>")
_TABLE_FORMULA = re.compile(r"<calculatedColumnFormula\b.*?</calculatedColumnFormula>", re.DOTALL)
_ARRAY = re.compile(r'<c r="([A-Z]+\d+)"[^>]*><f\b[^>]*\bref="([A-Z\d:]+)"')
_SPILL_NAME = re.compile(r"_xlfn\.ANCHORARRAY\(('(?:[^']|'')+'|[^'!()]+)!([$A-Z\d]+)\)")
_LINK_IN_USE = re.compile(
    r"<(?:\w+:)?(?:f|formula\d?|definedName|totalsRowFormula)\b[^>]*>[^<]*\[\d+\]|macro=\"\[[1-9]"
)


def write_values_copy(source: Path, destination: Path) -> int:
    """Gives the number of cells that hold an error value."""
    parts = _read(source)
    _fix_spill_names(parts)
    errors = 0
    for name in parts:
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            # A table's totals row keeps its SUBTOTAL, which the table's definition expects.
            sheet = _FORMULA.sub("", parts[name])
            parts[name] = re.sub(r'(<c\b[^>]*?) cm="\d+"', r"\1", sheet)
            errors += len(re.findall(r'<c\b[^>]* t="e"', sheet))
        elif name.startswith("xl/tables/"):
            parts[name] = _TABLE_FORMULA.sub("", parts[name])
    _drop(parts, "calcChain")
    if not any(_LINK_IN_USE.search(text) for name, text in parts.items() if name.endswith(".xml")):
        _drop(parts, "externalLinks/")
        book = parts["xl/workbook.xml"]
        parts["xl/workbook.xml"] = re.sub(r"<externalReferences>.*?</externalReferences>", "", book)
    with whole_file(destination) as draft, zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as out:
        for name, text in parts.items():
            out.writestr(name, text.encode("latin-1"))
    return errors


def _read(source: Path) -> dict[str, str]:
    """Each part in Latin-1, which gives every byte back unchanged, those of pictures too."""
    parts = {}
    if zipfile.is_zipfile(source):
        with zipfile.ZipFile(source) as package:
            parts = {name: package.read(name).decode("latin-1") for name in package.namelist()}
    if "xl/workbook.xml" not in parts:
        raise CablerelError(
            "A values-only copy can be made of an .xlsx or .xlsm workbook that has no password. "
            "Save this one in that form, and click again."
        )
    return parts


def _fix_spill_names(parts: dict[str, str]) -> None:
    """A name for A1#, on which a chart may rest, becomes the range that the result fills now."""
    book, links = parts["xl/workbook.xml"], parts["xl/_rels/workbook.xml.rels"]
    ranges = {}
    for name, key in re.findall(r'<sheet name="([^"]*)"[^>]* r:id="([^"]*)"', book):
        link = re.findall(rf'<Relationship\b[^>]*\bId="{key}"[^>]*>', links)[0]
        target = re.findall(r'Target="(?:/xl/)?([^"]*)"', link)[0]
        for cell, filled in _ARRAY.findall(parts.get(f"xl/{target}", "")):
            ranges[unescape(name), cell] = re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", filled)

    def fixed(match: re.Match[str]) -> str:
        sheet = unescape(match[1]).removeprefix("'").removesuffix("'").replace("''", "'")
        return f"{match[1]}!{ranges.get((sheet, match[2].replace('$', '')), match[2])}"

    parts["xl/workbook.xml"] = _SPILL_NAME.sub(fixed, book)


def _drop(parts: dict[str, str], fragment: str) -> None:
    """Remove the parts with this in their name, and every mention of them."""
    for name in [name for name in parts if name.startswith(f"xl/{fragment}")]:
        del parts[name]
    mention = rf'<(?:Override|Relationship)\b[^>]*(?:PartName|Target)="(?:/xl/)?{fragment}[^>]*>'
    for name in ("[Content_Types].xml", "xl/_rels/workbook.xml.rels"):
        parts[name] = re.sub(mention, "", parts[name])
