"""Today's practice on a register, to set beside its plan."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from cablerel.analysis.fading import own_faults
from cablerel.analysis.plan_jobs import Jobs
from cablerel.basics.arguments import Floats
from cablerel.planning.replacement import Outcome
from cablerel.planning.rules import Rules
from cablerel.register.faults import INTERNAL

_AFTER_FAULTS = {"after_two_faults": 2, "after_three_faults": 3}


@dataclass(frozen=True)
class Rivals:
    oldest_first: Outcome  # with the whole budget
    rules: Mapping[str, Outcome]  # with what the plan spends, and on today's record, as it is
    waiting: Mapping[str, Outcome]  # the rules that count faults, going on with later ones


def find_rivals(jobs: Jobs, budgets: Floats, spent: Floats) -> Rivals:
    problem, history, faults = jobs.problem, jobs.history, jobs.history.faults
    own = own_faults(history)[0]
    past = np.bincount(own, minlength=len(history.assets))[jobs.asset].astype(float)
    rules = Rules(problem, history.assets.laid[jobs.asset], past, jobs.faults.frailty)
    forced = problem.spending(problem.forced)
    money, today, waiting = (spent - forced).clip(0), {}, {}
    of_cables = (faults.stream == INTERNAL) & (
        (faults.stratum < 0) | ~history.is_joint[faults.stratum]
    )
    if 2 * len(own) > of_cables.sum() and not jobs.by_cohort:  # most name their section
        for name, count in _AFTER_FAULTS.items():
            today[name], waiting[name] = map(problem.outcome, rules.after_faults(count, money))
    today["oldest_first"] = problem.outcome(rules.oldest_first(money, carry=True))
    oldest = problem.outcome(rules.oldest_first((budgets - forced).clip(0), carry=False))
    return Rivals(oldest, today, waiting)
