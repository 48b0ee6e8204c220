"""Write docs/formulas.md from the formulas' own help: python -m tests.formulas.reference"""

from pathlib import Path

from cablerel.formulas.catalogue import FORMULAS
from tests.formulas.examples import example_call

PAGE = Path(__file__).parents[2] / "docs" / "formulas.md"
# The order of reading. A module that is not listed comes last.
MODULES = (
    "laws law_values weibull fit_limits life_fits rates hazard_fits crow_amsaa crow_forecast "
    "fleet joints renewal"
)
TABLE_ROWS_SHOWN = 4

HEAD = """\
<!-- Made from the formulas' help by `python -m tests.formulas.reference`. Do not edit. -->
# Formulas

Every formula works in Excel and LibreOffice Calc, and from Python as `cablerel.formulas.CR_...`.
Arguments in square brackets may be left out. The examples hold their data in braces, where a sheet
would point at a range; unless they come from a paper, their numbers are made up. They are written
for English regional settings, and their results are shown to four digits.

## Blocks and tables

A **model block** has labels in its first column and values in its second. A fit adds limits in two
more. Pass a block on whole, as in `=CR_HAZARD(E2#, A2:A41)`, or take one value from it with
`CR_VALUE`. You can also [type one](methods/life-laws.md#typing-a-block). A **table** has a header
row. What does not apply is left empty, and a row or column `note` says what you should know.

Formulas work in the time unit of their inputs, unless they say years. Limits are two-sided, at 90%
by default.

## Ranges

| In a range | What happens |
|---|---|
| A header, or a row that is empty in all the ranges at once | Skipped, so whole columns work |
| An optional range with nothing in it | Counts as left out |
| A number or a date stored as text | Read, unless in doubt as `1,234` and `01/02/2020` are |
| A date | Counts as its day number |
| Other text, an error or a gap | An error that names the row, counted from the range's top |
| Ranges of unequal length | An error |

## Errors

| The cell shows | Meaning |
|---|---|
| `#VALUE!` | An input is wrong |
| `#NUM!` | The input is valid, but the method has no finite answer for it |
| `#N/A` | The add-in cannot reach Python: run `cablerel doctor` |

`=CR_WHY(cell)` gives the reason for that cell's error, with its cure. In Python the first two are
`CablerelError` and `NoEstimateError`.
"""


def by_category():
    places = {f"cablerel.formulas.{name}": place for place, name in enumerate(MODULES.split())}

    def order(formula):
        return places.get(formula.function.__module__, len(places)), formula.function.__module__

    groups = {}
    for formula in sorted(FORMULAS.values(), key=order):
        groups.setdefault(formula.category, []).append(formula)
    return groups


def page():
    groups = by_category()
    parts = [HEAD, "## All formulas\n", "| Subject | Formulas |\n|---|---|"]
    for category, formulas in groups.items():
        links = ", ".join(f"[{f.name}](#{f.name.lower()})" for f in formulas)
        parts.append(f"| {category} | {links} |")
    for category, formulas in groups.items():
        parts += [f"\n## {category}", *map(_entry, formulas)]
    return "\n".join(parts) + "\n"


def _entry(formula):
    names = ", ".join(f"[{a.name}]" if a.optional else a.name for a in formula.arguments)
    arguments = "\n".join(f"| `{a.name}` | {_escaped(a.help)} |" for a in formula.arguments)
    result = _shown(formula.function(*example_call(formula)))
    paragraphs = [
        f"\n### {formula.name}",
        f"`{formula.name}({names})`",
        *map(_escaped, [formula.summary, *formula.details]),
        f"| Argument | Meaning |\n|---|---|\n{arguments}",
        f"```text\n{formula.example}\n\n{result}\n```",
    ]
    return "\n\n".join(paragraphs)


def _escaped(text):
    return text.replace("*", r"\*").replace("|", r"\|")


def _shown(result):
    rows = result if isinstance(result, list) else [[result]]
    is_long_table = len(rows) > TABLE_ROWS_SHOWN + 2 and not isinstance(rows[1][0], str)
    cells = [
        list(map(_cell, row)) for row in rows[: TABLE_ROWS_SHOWN + 1 if is_long_table else None]
    ]
    # A sentence runs on past its column, as it does in a sheet.
    widths = [
        max(len(c) if len(c) < 30 else 0 for c in column) for column in zip(*cells, strict=True)
    ]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
    return "\n".join(lines + [f"... {len(rows) - 1} rows in all"] * is_long_table)


def _cell(value):
    if not isinstance(value, float):
        return str(value)
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e9 else f"{value:.4g}"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
