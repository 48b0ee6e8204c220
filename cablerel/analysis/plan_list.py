"""A plan as a list: a row for each section, or for the pieces of a cohort in one year."""

import numpy as np
import pandas as pd

from cablerel.analysis.names import asset_names, family_names, found_names
from cablerel.analysis.plan_doubt import Worths
from cablerel.analysis.plan_jobs import Jobs
from cablerel.basics.arguments import Floats
from cablerel.basics.grouping import sum_by
from cablerel.planning.replacement import discounts
from cablerel.planning.schedule import Schedule
from cablerel.planning.works import TREAT, WAYS, Works
from cablerel.register.checked import CheckedRegister
from cablerel.register.days import year_of

ACTIONS = np.array(["replace", "treat"], dtype=object)


def listed_works(jobs: Jobs, schedule: Schedule) -> Works:
    works = jobs.problem.works(schedule)
    if not jobs.by_cohort:
        return works
    key = (jobs.asset[works.section] * jobs.problem.years + works.year) * len(WAYS) + works.way
    _, first, counts = np.unique(key, return_index=True, return_counts=True)
    one, pieces = works[first], counts.astype(float)
    return Works(one.section, one.year, one.way, pieces, pieces)


def list_table(
    checked: CheckedRegister, jobs: Jobs, works: Works, worth: Worths, cautious: Worths
) -> pd.DataFrame:
    """By year, the most valuable job first. The index is each row's place in `works`."""
    problem, history, header = jobs.problem, jobs.history, jobs.settings.job_column
    asset, job = jobs.asset[works.section], problem.sections.job[works.section]
    laid, stratum = history.assets.laid[asset], history.assets.stratum[asset]
    installed = np.where(np.isnan(laid), np.nan, year_of(np.nan_to_num(laid)))
    table = pd.DataFrame(
        {
            "asset_id": asset_names(checked, asset),
            "year": jobs.faults.forecast.years[works.year],
            "job": jobs.table.shown(header, jobs.row[works.section]) if header else "",
            "family": family_names(history, stratum),
            "installed": pd.array(installed, dtype="Int64"),
            "length_km": works.count * problem.sections.km[works.way, works.section],
            "cost": problem.costs(works),
            "faults_avoided": worth.avoided,
            "npv": worth.npv,
            "action": ACTIONS[works.way],
            "npv_cautious": cautious.npv,
            "pays_in_both": sum_by(job, cautious.npv)[job] > 0,
            "forced": np.isin(job, problem.forced.job),
            "found_family": found_names(history, stratum),
        }
    )
    return table.iloc[np.lexsort((works.section, job, -sum_by(job, worth.npv)[job], works.year))]


def workings(jobs: Jobs, works: Works, listed: pd.DataFrame) -> tuple[pd.DataFrame, Floats]:
    """These rows of the list with the terms of their worth; and the faults that each avoids, by
    year. `price` names the setting that gives a row's cost per km."""
    problem, section, history = jobs.problem, works.section, jobs.history
    avoided, stratum = (
        works.table(problem.courses[section]),
        history.assets.stratum[jobs.asset[section]],
    )
    names = [f"family_cost_per_km={name}" if name else "cost_per_km" for name, _ in jobs.prices]
    present_cost = listed.cost * discounts(problem.discount_rate, works.year)
    rows = listed.assign(
        price=np.where(works.way == TREAT, "treatment_cost_per_km", np.array(names)[stratum]),
        cost_per_km=problem.sections.cost_per_km[works.way, section],
        job_share=problem.job_shares(works),
        own_fault_cost=jobs.own_fault_costs[section],
        present_cost=present_cost,
        present_savings=listed.npv + present_cost,
    )
    if jobs.supply and jobs.supply.outages.minutes is not None:
        rows["minutes"] = jobs.supply.outages.minutes[jobs.asset[section]]
    return rows, avoided
