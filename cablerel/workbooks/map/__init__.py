"""The map: one HTML file that holds its data and its script, and needs no network."""

import base64
import hashlib
import json
from importlib.resources import files
from pathlib import Path
from string import Template

from cablerel.analysis.results import Results
from cablerel.basics.errors import CablerelError
from cablerel.basics.output import free_name, whole_file
from cablerel.workbooks.gis_layers import need_geometry
from cablerel.workbooks.map.content import map_content

_SCRIPTS = ("data.js", "canvas.js", "streets.js", "panel.js")


def write_map(results: Results, path: Path, remark: str = "") -> None:
    """`remark` says what the data are."""
    if path.suffix.lower() != ".html":
        raise CablerelError(f"{path} is not the name of a web page. End it with .html.")
    register = results.checked.register
    content = map_content(results, need_geometry(register, path), remark)
    script, style = "".join(map(_own, _SCRIPTS)), _own("style.css")
    page = Template(_own("page.html")).substitute(
        script=script,
        script_hash=_hash(script),
        style=style,
        style_hash=_hash(style),
        # With no "<" in it, no text of the user's can end the element that holds it.
        content=json.dumps(content, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
    )
    with whole_file(path, register.paths) as draft:
        draft.write_bytes(page.encode("utf-8"))


def map_beside(results: Results, report: Path) -> str:
    """Write the map next to a report if the assets have geometry, and say so for the user."""
    assets = results.checked.register.assets
    if assets is None or not assets.layout.sheet.shapes:
        return ""
    try:
        write_map(results, path := free_name(report.with_name(f"{report.stem} map.html")))
    except CablerelError as error:
        return f" There is no map: {error}"  # the report stands without it
    return f" The map is beside the report, in {path.name}."


def _own(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")


def _hash(text: str) -> str:
    """By which the page's policy lets this text run, and no other."""
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode("utf-8")).digest()).decode()
