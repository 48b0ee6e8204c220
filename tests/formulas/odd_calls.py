"""Calls of a formula with its example spoilt, and what must hold for any call."""

import copy
import datetime as dt
import math
import random
import time

from cablerel import formulas
from cablerel.basics.errors import CablerelError
from cablerel.basics.limits import SHEET_ROWS
from tests.formulas.examples import example_call

MOST_SECONDS = 10  # of processor time: a guard against a hang, far above any call's real need
HUGE = [1e6, 1e9, 1e15, 1e300]
NUMBERS = [0.0, -1.0, 0.5, 1.0, 2.0, 7.0, 1000.0, 1e-9, 1e-300, 1 - 1e-16, *HUGE]
NOT_NUMBERS = [None, "", "abc", "#N/A", "n/a", "1,234", "3,5", "=1+1", True, math.nan, math.inf]
NOT_NUMBERS += [dt.datetime(2010, 6, 8), 10**30]
WORDS = (
    "mle rry rrx regression log_regression likelihood fit weibull linear wear_shock constant "
    "cable joint population days lower lognormal normal normal_mix weibull_mix "
    "competing_weibull best"
).split()
SHAPES = [[], [[]], [[None], [None]], [[1.0, 2.0], [3.0, 4.0]], [[1.0], [2.0]], [["age"], ["x"]]]


def _models():
    laws = [
        (formulas.CR_WEIBULL, 0.3, 1e4, 0),
        (formulas.CR_WEIBULL, 40, 30, 0),
        (formulas.CR_WEIBULL, 2, 1e-3, 0),
        (formulas.CR_WEIBULL, 0.7, 20, 10),
        (formulas.CR_WEIBULL, 1e-3, 1e300, 0),
        (formulas.CR_LINEAR_HAZARD, 0.02, 0),
        (formulas.CR_LINEAR_HAZARD, 0, 0.002),
        (formulas.CR_NORMAL_MIX, [50, 33.1], [6.42, 4.25], [0.72, 0.28]),
        (formulas.CR_WEAR_SHOCK, 0.89, 10, 39),
        (formulas.CR_WEAR_SHOCK, 0, 10, 39),
        (formulas.CR_LOGNORMAL, 45, 0.5),
        (formulas.CR_WEIBULL_MIX, [0.7, 5], [4, 50], [0.1, 0.9]),
        (formulas.CR_COMPETING_WEIBULL, [0.6, 4], [900, 50]),
    ]
    models = [law(*values, length) for law, *values in laws for length in (None, 1.0)]
    return models + [formulas.CR_ADJUST(models[i], None, None, 12) for i in (0, 1, 14, 17)]


MODELS = _models()


def full_call(formula):
    """The example's arguments, with None for the optional ones that it leaves out."""
    given = example_call(formula)
    return given + [None] * (len(formula.arguments) - len(given))


def with_each_argument(formula, values):
    """The example with each of `values` in each argument in turn, and in each range's last row."""
    call = full_call(formula)
    for place, given in enumerate(call):
        for value in values:
            yield [*call[:place], value, *call[place + 1 :]]
            if isinstance(given, list) and len(given[0]) == 1:
                yield [*call[:place], [*given[:-1], [value]], *call[place + 1 :]]


def spoilt_calls(formula, count, seed=0):
    """Seeded calls, each with one to three arguments of the example changed."""
    chance = random.Random(f"{formula.name} {seed}")
    example, names = full_call(formula), [argument.name for argument in formula.arguments]
    columns = [cells for cells in example if isinstance(cells, list) and len(cells[0]) == 1]
    for _ in range(count):
        call = copy.deepcopy(example)
        for place in chance.sample(range(len(call)), min(chance.choice([1, 1, 2, 3]), len(call))):
            if call[place] is None and columns and chance.random() < 0.3:
                call[place] = copy.deepcopy(chance.choice(columns))
            elif "model" in names[place] and chance.random() < 0.7:
                call[place] = chance.choice(MODELS)
            else:
                call[place] = _spoilt(call[place], chance)
        yield call


def _spoilt(cells, chance):
    odd = chance.choice(chance.choice([NUMBERS, NUMBERS, NOT_NUMBERS, WORDS]))
    way = chance.random()
    if way < 0.08:
        return chance.choice(SHAPES)
    if not isinstance(cells, list) or way < 0.15:
        return odd
    if way < 0.6:
        row = chance.choice(cells)
        row[1 if len(row) > 1 and way < 0.5 else chance.randrange(len(row))] = odd
        return cells
    if way < 0.7:
        return [[odd] * len(row) for row in cells]
    if way < 0.8:
        return chance.sample(cells, chance.randint(1, len(cells)))
    factor = chance.choice(NUMBERS)
    return [[c * factor if isinstance(c, float) else c for c in row] for row in cells]


def check_result(result):
    """A result is one cell or a rectangle of them, and holds nothing that a cell cannot."""
    rows = result if isinstance(result, list) else [[result]]
    assert 0 < len(rows) <= SHEET_ROWS
    assert all(type(row) is list and len(row) == len(rows[0]) > 0 for row in rows)
    for cell in (cell for row in rows for cell in row):
        assert type(cell) in (float, int, str, bool, dt.date, dt.datetime), repr(cell)
        assert not isinstance(cell, float) or math.isfinite(cell)


def check_call(formula, call):
    """The call gives cells, or is refused in a sentence. Returns whether it gave cells."""
    before, start = repr(call), time.thread_time()
    try:
        check_result(formula.function(*call))
        return True
    except CablerelError as error:
        assert str(error).endswith("."), error
        return False
    except Exception as error:
        error.add_note(f"{formula.name}{before[:2000]}")
        raise
    finally:
        assert time.thread_time() - start < MOST_SECONDS, f"{formula.name}{before[:2000]}"
        assert repr(call) == before, f"{formula.name} changed its arguments"
