"""Columns of numbers or of categories, checked, and the terms that they put into the model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from cablerel.basics.arguments import Floats, Ints, refuse_rows, same_length
from cablerel.basics.errors import CablerelError, NoEstimateError, RowError
from cablerel.basics.grouping import sum_by
from cablerel.basics.limits import refuse_above

MAX_TERMS = 100
_COLLINEAR, _NEARLY_COLLINEAR = 1e-9, 0.02  # eigenvalues of the terms' correlations


@dataclass(frozen=True)
class Numbers:
    name: str
    values: Floats


@dataclass(frozen=True)
class Categories:
    """`codes` index `names`, whose first is the baseline. `faults` are those of each category."""

    name: str
    names: list[str]
    codes: Ints
    faults: Floats


def key(value: Any) -> str:
    """Names match in any case and spacing, as a spreadsheet's filter shows them."""
    return shown(value).casefold()


def shown(value: Any) -> str:
    return f"{value:.15g}" if isinstance(value, float) else " ".join(str(value).split())


def by_factor(argument: str, given: Mapping[str, Any], names: Sequence[str]) -> dict[str, Any]:
    """`given` under the factors' own `names`."""
    known = {key(name): name for name in names}
    for name in given.keys():  # noqa: SIM118 (a pandas Series iterates over its values)
        if key(name) not in known:
            raise CablerelError(f"{argument}: '{name}' is not a factor. Use {listed(names, 'or')}.")
    return {known[key(name)]: value for name, value in given.items()}


def listed(names: Sequence[str], word: str = "and") -> str:
    *most, last = [f"'{name}'" for name in names[:10]]
    return f"{', '.join(most)} {word} {last}" if most else last


def check_factors(
    factors: Mapping[str, Any], baselines: Mapping[str, Any], faults: Floats
) -> list[Numbers | Categories]:
    """`faults` has each row's failures."""
    columns = list(factors.items()) if hasattr(factors, "items") else []
    names = [shown(name) for name, _ in columns]
    if not names or len(set(map(key, names))) < len(names):
        raise CablerelError("factors needs one column or more, each with a name of its own.")
    chosen = by_factor("baselines", baselines, names)
    found = [
        _factor(name, values, chosen.get(name), faults)
        for name, (_, values) in zip(names, columns, strict=True)
    ]
    terms = sum(1 if isinstance(each, Numbers) else len(each.names) - 1 for each in found)
    cure = "Leave out any column of ids, and merge small categories."
    refuse_above(MAX_TERMS, terms, "The number of hazard ratios in factors", cure)
    return found


def _factor(name: str, values: Any, baseline: Any, faults: Floats) -> Numbers | Categories:
    place = f"factors, '{name}'"
    if isinstance(values, str) or getattr(values, "ndim", 1) != 1 or not hasattr(values, "__len__"):
        raise CablerelError(f"{place} must be one list, with a value for each row.")
    same_length(place, len(values), len(faults))
    if baseline is None and getattr(getattr(values, "dtype", None), "kind", "O") in "fiub":
        numbers = np.asarray(values, dtype=float)
        refuse_rows(place, ~np.isfinite(numbers), numbers, "is not a finite number. Give a value.")
        return Numbers(name, numbers)
    cells = values.tolist() if hasattr(values, "tolist") else list(values)
    distinct = dict.fromkeys(cells)
    numeric = [cell for cell in distinct if isinstance(cell, Real | np.bool_)]
    for cell in distinct:
        if shown(cell) in ("", "nan", "<NA>", "NaT") or cell is None:
            row = next(row for row, each in enumerate(cells, 1) if each is cell)
            raise RowError(place, row, "the cell is empty. Give a value, or leave the row out.")
    if baseline is None and len(numeric) == len(distinct):
        return _factor(name, np.array(cells, dtype=float), None, faults)
    if baseline is None and 2 * len(numeric) >= len(distinct):
        row, text = next((r, c) for r, c in enumerate(cells, 1) if not isinstance(c, Real))
        cure = "Correct it or, for categories, give the column a baseline."
        raise RowError(place, row, f"'{shown(text)[:60]}' stands among numbers. {cure}")
    spellings = {key(cell): shown(cell) for cell in reversed(distinct)}
    keys = sorted(spellings)
    places = {each: index for index, each in enumerate(keys)}
    code_of = {cell: places[key(cell)] for cell in distinct}
    codes = np.fromiter(map(code_of.__getitem__, cells), np.int64, len(cells))
    names, counted = [spellings[each] for each in keys], sum_by(codes, faults)
    first = int(np.argmax(counted)) if baseline is None else places.get(key(baseline), -1)
    if first < 0:
        wanted = f"'{shown(baseline)}' is not a category of '{name}'"
        raise CablerelError(f"baselines: {wanted}. Use {listed(names, 'or')}.")
    if not counted[first]:
        raise NoEstimateError(
            f"The baseline '{names[first]}' of '{name}' has no failures, so nothing can be "
            "compared with it. Choose another."
        )
    order = np.array([first, *range(first), *range(first + 1, len(keys))])
    return Categories(name, [names[i] for i in order], np.argsort(order)[codes], counted[order])


def collinear(owners: Sequence[str], correlations: Floats) -> list[str]:
    """The factors that nearly follow from each other. Those that wholly do are refused.

    `owners` names the factor of each term.
    """
    sizes, axes = np.linalg.eigh(correlations)

    def involved(below: float, least: float) -> list[str]:
        loads = np.linalg.norm(axes[:, sizes < below], axis=1)
        return list(dict.fromkeys(n for n, load in zip(owners, loads, strict=True) if load > least))

    if names := involved(_COLLINEAR, 1e-4):
        raise NoEstimateError(
            f"The factors {listed(names)} are collinear: one follows from the rest, so their "
            "effects cannot be told apart. Leave one out."
        )
    names = involved(_NEARLY_COLLINEAR, 0.2)
    return names if len(names) > 1 else []
