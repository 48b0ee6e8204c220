"""Stores what the Self-test button expects: python -m tests.excel.store_examples"""

import json

from cablerel.excel.self_test import STORED
from cablerel.excel.values import shown_text
from cablerel.formulas.catalogue import FORMULAS
from cablerel.formulas.cells import as_rows
from tests.formulas.examples import example_call


def example_results():
    """From plain Python, with no add-in between."""
    return {
        formula.example: [
            list(map(_stored, row)) for row in as_rows(formula.function(*example_call(formula)))
        ]
        for _, formula in sorted(FORMULAS.items())
    }


def _stored(cell):
    if isinstance(cell, str):
        return shown_text(cell)
    return cell if isinstance(cell, bool) else float(f"{cell:.9g}")


if __name__ == "__main__":
    lines = [f"{json.dumps(key)}: {json.dumps(rows)}" for key, rows in example_results().items()]
    STORED.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="ascii")
