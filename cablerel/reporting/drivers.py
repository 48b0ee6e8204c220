"""What drives faults, in sentences and as a table."""

import pandas as pd

from cablerel.analysis.effects import Effect, Effects, Shape
from cablerel.analysis.model.search import FAULTS_FOR_A_TERM
from cablerel.reporting.wording import figure, listed

DRIVER_COLUMNS = ("term", "column", "group", "against", "ratio", "lower", "upper", "sentence")
_TRIED = {
    Shape.STEP: "a step by year of laying",
    Shape.EARLY: "early failures beside wear-out",
    Shape.LENGTH: "an exponent on length",
    Shape.REPAIRS: "faults of repair joints",
}


def driver_table(effects: Effects) -> pd.DataFrame:
    rows = [
        (str(e.shape), e.column or None, *_groups(e), e.ratio, e.lower, e.upper, sentence(e))
        for e in effects.found
    ]
    return pd.DataFrame(rows, columns=DRIVER_COLUMNS)


def _groups(effect: Effect) -> tuple[str, str]:
    group, column, at = effect.group, effect.column, effect.at or 0
    age = f"at age {at:.0f}" if at else "each at its usual age"
    change = f"{at:g} higher" if at else "twice as high"
    return {
        Shape.FAMILY: (group, f"{effect.against}, {age}"),
        Shape.STEP: (f"{group} laid before {at:.0f}", f"{group} laid since"),
        Shape.EARLY: (f"{group} in its first year", f"{group} at age {at:.0f}"),
        Shape.LEVEL: (f"{column} {group}", f"{column} {effect.against}"),
        Shape.NUMBER: (f"{column} {change}", "The same, but for that"),
        Shape.LENGTH: ("A section twice as long, per km", "The same, but for that"),
        Shape.REPAIRS: (f"A fault and its repair joints' in {at:.0f} years", "The fault alone"),
    }[effect.shape]


def sentence(effect: Effect) -> str:
    (group, against), times = _groups(effect), f"{figure(effect.ratio)} times as often"
    fails = "fail" if effect.group.endswith(("oints", "Cables")) else "fails"
    return {
        Shape.FAMILY: f"{group} {fails} {times} as {against}.",
        Shape.STEP: f"{group} {fails} {times} at the same age.",
        Shape.EARLY: f"{group} {fails} {times} as at age {effect.at or 0:.0f}; then it wears out.",
        Shape.LEVEL: f"Where {effect.column} is {effect.group}, assets fail {times} as where it is "
        f"{effect.against}.",
        Shape.NUMBER: f"With {group}, an asset fails {times}.",
        Shape.LENGTH: f"A section twice as long has {figure(2 * effect.ratio)} times the faults.",
        Shape.REPAIRS: f"The joints of 100 repairs bring {figure(100 * (effect.ratio - 1))} more "
        f"faults within {effect.at or 0:.0f} years.",
    }[effect.shape]


def main_sentences(effects: Effects, most: int) -> list[str]:
    """One for each term but the families, the surest first."""
    surest: dict[tuple[object, ...], Effect] = {}
    for each in sorted(effects.found, key=lambda e: -e.clearness):
        if each.shape is not Shape.FAMILY:
            surest.setdefault((each.shape, each.column or each.group, each.at), each)
    return [sentence(each) for each in surest.values()][:most]


def tried_in_vain(effects: Effects) -> list[str]:
    return [*effects.idle_columns, *(_TRIED[shape] for shape in effects.idle_shapes)]


def tried_sentence(effects: Effects) -> str:
    if not effects.searched:
        return f"With under {FAULTS_FOR_A_TERM} placed faults, nothing beyond age could be tried."
    idle = tried_in_vain(effects)
    return f"Tried, and made no clear difference: {listed(idle, 30)}." if idle else ""
