"""The template workbooks: their list, and handing one out."""

import os
import shutil
from dataclasses import dataclass
from pathlib import Path

from cablerel.basics.bundled import bundled
from cablerel.basics.errors import CablerelError
from cablerel.basics.output import whole_file


@dataclass(frozen=True)
class Template:
    title: str
    question: str


TEMPLATES = {
    "early-joint-failures": Template(
        "Early joint failures", "How many joints will fail early in the coming years?"
    ),
    "fault-rate-by-age": Template(
        "Fault rate by age", "How fast does our cable's fault rate rise with its age?"
    ),
    "joint-growth": Template(
        "Joint growth", "How long do joints last, and how many will repairs add to the network?"
    ),
    "renewal-and-exchange": Template(
        "Renewal and exchange", "At what age is it cheapest to exchange a cable section?"
    ),
    "insulation-life": Template(
        "Insulation life", "When does the insulation's normal service end, and final wear begin?"
    ),
    "register": Template("Register", "Which assets do we own, and which faults have they had?"),
}


def write_template(name: str, path: Path) -> None:
    """Copy a template to `path`. A file that is there already may be a study, and is kept."""
    if name not in TEMPLATES:
        raise CablerelError(f"There is no template '{name}'. Use one of {', '.join(TEMPLATES)}.")
    if path.suffix.lower() != ".xlsx":
        raise CablerelError(f"{path} is not a workbook's name. End it with .xlsx.")
    if os.path.isfile(path):
        raise CablerelError(f"{path} exists, and is not overwritten. Give another name.")
    with whole_file(path) as draft:
        shutil.copyfile(bundled("templates") / f"{name}.xlsx", draft)
