"""What XlsxWriter cannot write: calls linked to the add-in, and spilled text as Excel stores it.

The link names the add-in in Excel's start-up folder, so it holds no path and suits any PC.
"""

import io
import re
import zipfile

# Stand-ins that make XlsxWriter store a cell as a formula's text. They are taken out again here.
SPILLED, EMPTY_TEXT = "SPILLED", "EMPTY_TEXT"

_CALL = re.compile(r"\b(CR_[A-Z_]+)\(")
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PART = "externalLinks/externalLink1.xml"
_LINK = (
    f'{_XML}<externalLink xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
    f'<externalBook xmlns:r="{_OFFICE}" r:id="rId1">'
    '<sheetNames><sheetName val="Sheet1"/></sheetNames><definedNames>{names}</definedNames>'
    '<sheetDataSet><sheetData sheetId="0"/></sheetDataSet></externalBook></externalLink>'
)
_TARGET = (
    f'{_XML}<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
    '<Relationship Id="rId1" Type="http://schemas.microsoft.com/office/2006/relationships/'
    'xlExternalLinkPath/xlStartup" Target="cablerel.xlam" TargetMode="External"/></Relationships>'
)
_EDITS = (
    (
        "[Content_Types].xml",
        "</Types>",
        f'<Override PartName="/xl/{_PART}" ContentType="application/vnd.openxmlformats-'
        'officedocument.spreadsheetml.externalLink+xml"/></Types>',
    ),
    (
        "xl/_rels/workbook.xml.rels",
        "</Relationships>",
        f'<Relationship Id="rId999" Type="{_OFFICE}/externalLink" Target="{_PART}"/>'
        "</Relationships>",
    ),
    (
        "xl/workbook.xml",
        "</sheets>",
        '</sheets><externalReferences><externalReference r:id="rId999"/></externalReferences>',
    ),
    # Without the add-in, an update of the link would replace the stored values with errors.
    ("xl/workbook.xml", "<workbookPr ", '<workbookPr updateLinks="never" '),
)


def link_to_addin(workbook: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(workbook)) as source:
        parts = {name: source.read(name).decode("utf-8") for name in source.namelist()}
    called: set[str] = set()
    for name, xml in parts.items():
        if name.startswith("xl/worksheets/sheet"):
            called.update(_CALL.findall(xml))
            plain = xml.replace(f"<f>{SPILLED}</f>", "").replace(f">{EMPTY_TEXT}<", "><")
            parts[name] = _CALL.sub(r"[1]!\1(", plain)
    if called:
        for name, old, new in _EDITS:
            parts[name] = parts[name].replace(old, new)
        names = "".join(f'<definedName name="{name}"/>' for name in sorted(called))
        parts[f"xl/{_PART}"] = _LINK.format(names=names)
        parts["xl/externalLinks/_rels/externalLink1.xml.rels"] = _TARGET
    linked = io.BytesIO()
    with zipfile.ZipFile(linked, "w") as target:
        for name, xml in parts.items():
            target.writestr(zipfile.ZipInfo(name), xml, zipfile.ZIP_DEFLATED)
    return linked.getvalue()
