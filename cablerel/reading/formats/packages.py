"""Workbooks whose parts lie wherever their relationships say, and not where Excel puts them."""

import io
import posixpath
import shutil
from collections.abc import Mapping
from typing import BinaryIO
from urllib.parse import unquote
from xml.etree import ElementTree
from zipfile import ZIP_DEFLATED, ZipFile

from cablerel.basics.limits import MAX_UNPACKED_BYTES, refuse_above
from cablerel.reading.formats.survey.xlsx import part_named

_USUAL = ("sharedStrings", "styles")
_NAMESPACE = "http://schemas.openxmlformats.org/package/2006/relationships"
_KINDS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_ROOT = (
    '<Relationships xmlns="{}"><Relationship Id="r1" Type="{}/officeDocument" Target="{}"/>'
    "</Relationships>"
)


def in_usual_places(file: BinaryIO, name: str) -> BinaryIO:
    """`file` itself, or a copy in memory whose parts are where python-calamine looks for them."""
    with ZipFile(file) as package:
        unpacked = sum(part.file_size for part in package.infolist())
        what = f"The unpacked size of {name} in bytes"
        refuse_above(MAX_UNPACKED_BYTES, unpacked, what, "Save the register as CSV.")
        books = [part for kind, part in _related(package, "").values() if kind == "officeDocument"]
        if not books:
            return file
        book, related = books[0], _related(package, books[0])
        ending = posixpath.splitext(book)[1]
        places = {book: f"xl/workbook{ending}"}
        for number, (kind, part) in enumerate(related.values()):
            if kind in _USUAL:
                places[part] = f"xl/{kind}{ending}"
            elif kind.endswith("sheet"):
                usual = part.casefold().startswith(f"xl/{kind}s/")
                places[part] = part if usual else f"xl/{kind}s/moved{number}{ending}"
        if all(part.casefold() == place.casefold() for part, place in places.items()):
            return file
        return _moved(package, places, related, f"xl/_rels/workbook{ending}.rels")


def _moved(
    package: ZipFile,
    places: Mapping[str, str],
    related: Mapping[str, tuple[str, str]],
    listing: str,
) -> BinaryIO:
    relations = ElementTree.Element("Relationships", xmlns=_NAMESPACE)
    for key, (kind, part) in related.items():
        if part in places:
            form = f"{_KINDS}/{kind}"
            ElementTree.SubElement(
                relations, "Relationship", Id=key, Type=form, Target=places[part][3:]
            )
    copy = io.BytesIO()
    with ZipFile(copy, "w", ZIP_DEFLATED, compresslevel=1) as moved:
        moved.writestr("_rels/.rels", _ROOT.format(_NAMESPACE, _KINDS, next(iter(places.values()))))
        moved.writestr(listing, ElementTree.tostring(relations))
        for part, place in places.items():
            with package.open(part_named(package, part)) as old, moved.open(place, "w") as new:
                shutil.copyfileobj(old, new)
    return copy


def _related(package: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that `part` refers to, by the id of the relationship."""
    folder, own = posixpath.split(part)
    try:
        listing = package.read(part_named(package, posixpath.join(folder, "_rels", f"{own}.rels")))
    except KeyError:
        return {}
    return {
        relation.attrib["Id"]: (
            relation.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join("/", folder, unquote(relation.attrib["Target"])))[1:],
        )
        for relation in ElementTree.fromstring(listing)
    }
