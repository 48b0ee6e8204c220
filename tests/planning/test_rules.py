import numpy as np
import pytest
from scipy.sparse import csr_array

from cablerel.planning.replacement import Replacement, Sections
from cablerel.planning.rules import Rules
from cablerel.planning.works import Courses
from cablerel.planning.yearly_faults import YearlyFaults

YEARS, SPAN, FRAILTY = 8, 20, 1.5


def rules_for(rates, past):
    """Sections that cost 1 each, at constant rates. New cable never fails."""
    count = len(rates)
    kept = YearlyFaults(csr_array(rates[:, None]), np.ones((1, SPAN)))
    ones = np.ones((1, count))
    sections = Sections(np.arange(count), ones, ones, ones[0])
    courses = Courses(kept, YearlyFaults(kept.loads, 0 * kept.patterns))
    problem = Replacement(sections, courses, 0.0, 0.0, YEARS)
    return Rules(problem, -np.arange(count, dtype=float), past.astype(float), FRAILTY)


def test_the_rules_take_the_most_faults_first_or_the_oldest():
    rules, money = rules_for(np.full(5, 0.1), np.array([2, 0, 4, 3, 1])), np.arange(YEARS) < 3
    assert list(rules.after_faults(2, 1.0 * money)[0].section) == [2, 3, 0]
    assert list(rules.oldest_first(1.0 * money, carry=True).section) == [4, 3, 2]


@pytest.mark.parametrize(("count", "money"), [(1_500, 1e4), (1_500, 20), (30_000, 1e5)])
@pytest.mark.parametrize("faults", [2, 3])
def test_a_rule_is_worth_what_a_simulation_of_it_gives(faults, count, money):
    random = np.random.default_rng(0)
    past, rates = random.integers(0, faults, count), random.gamma(2, 0.04, count)
    rules = rules_for(rates, past)
    outcome = rules.problem.outcome(rules.after_faults(faults, np.full(YEARS, float(money)))[1])
    shape, runs, totals = 1 / FRAILTY + past, 60_000 // count, np.zeros(2)
    for _ in range(runs):
        true, seen = rates * random.gamma(shape) / shape, past.copy()
        queue, left = [], 0
        for year in range(YEARS):
            taken, queue = queue[: int(left + money)], queue[int(left + money) :]
            left += money - len(taken)
            totals += len(taken), true[taken].sum() * (SPAN - year)
            before, seen = seen, seen + random.poisson(true)
            queue += list(random.permutation(np.flatnonzero((before < faults) & (seen >= faults))))
    assert [outcome.yearly_cost.sum(), outcome.avoided.sum()] == pytest.approx(
        totals / runs, rel=0.04
    )
