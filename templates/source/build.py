"""Build the templates from their source: python -m templates.source.build"""

import datetime as dt
import importlib
import io
import sys

from cablerel.basics.bundled import bundled
from cablerel.basics.output import whole_file
from cablerel.workbooks.style import new_workbook
from cablerel.workbooks.templates import TEMPLATES
from templates.source.addin_link import link_to_addin
from templates.source.book import Book
from templates.source.engine import Calculated

_CREATED = dt.datetime(2026, 1, 1)  # fixed, so that the same source gives the same bytes
_CURRENT_EXCEL = 191029  # Excel calculates afresh a file that an older version calculated


def build(name: str) -> bytes:
    return link_to_addin(_draft(name, Calculated(_draft(name, None))))


def _draft(name: str, calculated: Calculated | None) -> bytes:
    target = io.BytesIO()
    workbook = new_workbook(target, TEMPLATES[name].title)
    workbook.set_properties({**workbook.doc_properties, "created": _CREATED})
    workbook.set_calc_mode("auto", _CURRENT_EXCEL)
    workbook.calc_on_load = False
    source = importlib.import_module(f"templates.source.{name.replace('-', '_')}")
    source.lay_out(Book(workbook, calculated), TEMPLATES[name])
    workbook.close()
    return target.getvalue()


if __name__ == "__main__":
    for template in sys.argv[1:] or TEMPLATES:
        with whole_file(bundled("templates") / f"{template}.xlsx") as draft:
            draft.write_bytes(build(template))
