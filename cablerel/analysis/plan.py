"""A register's cables made into jobs, and the plan for them beside its alternatives."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cablerel.analysis.ranking import asset_names, family_names
from cablerel.analysis.section_faults import SectionFaults
from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.errors import CablerelError
from cablerel.basics.grouping import sum_by
from cablerel.basics.spelling import fold
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.planning.replacement import Outcome, Replacement, Sections
from cablerel.planning.schedule import NEVER
from cablerel.register.checked import CheckedRegister
from cablerel.register.days import year_of
from cablerel.register.history import AssetHistory
from cablerel.settings import Settings
from cablerel.settings.of_plan import ASSUMED
from cablerel.settings.values import split_family_cost

_PIECE_KM = 1.0  # a cohort is replaced in jobs of at most this length
_MOST_PIECES = 2_000_000
_RECENT_DAYS = 10 * DAYS_PER_YEAR
_CURVE_POINTS = 21


@dataclass(frozen=True)
class Plan:
    sections: pd.DataFrame  # what to replace, and when
    years: pd.DataFrame  # spending and faults: with the plan, with nothing done, and oldest first
    curve: pd.DataFrame  # the last year's faults against the yearly budget
    replace_in: Floats  # by asset
    rows: Ints  # for each row of `sections`, its position in the register's assets
    best: Outcome
    oldest_first: Outcome
    bound: float
    holding_budget: float | None  # None where no budget is enough
    appraisal_years: int
    new_family: str
    by_cohort: bool
    assumed: Sequence[str]  # the settings that affect it and were not given
    notes: Sequence[str]


def make_plan(checked: CheckedRegister, faults: SectionFaults, settings: Settings) -> Plan:
    history, table, budget = checked.history, checked.register.assets, settings.budget
    assert history is not None and table is not None and budget is not None
    future, asset = faults.forecast, faults.cables
    horizon = len(future.years)
    if not len(asset):
        raise CablerelError("A plan replaces cables, and this register has none. Clear the budget.")
    notes, unset = list[str](), set(ASSUMED)
    per_km = _costs_per_km(history, settings, unset)[history.assets.stratum[asset]]
    per_fault = _costs_per_fault(checked, asset, settings, unset, notes)
    per_job, km = settings.or_assumed("cost_per_job"), history.assets.size[asset]
    by_cohort = "asset_id" not in table.values and settings.job_column is None
    pieces = _pieces(km, per_km, per_job, budget) if by_cohort else np.ones(len(km), int)
    of = np.repeat(np.arange(len(km)), pieces)
    sections = Sections(
        km=(km / pieces)[of],
        laid=history.assets.laid[asset][of],
        job=_jobs(checked, asset[of], settings.job_column),
        cost_per_km=per_km[of],
        cost_per_fault=per_fault[of],
    )
    span, new = (
        max(int(settings.or_assumed("appraisal_years")), horizon),
        _new_family(history, settings),
    )
    problem = Replacement(
        sections,
        faults.kept(asset, span).scaled(1 / pieces)[of],
        faults.renewed(asset, span, new).scaled(1 / pieces)[of],
        per_job,
        settings.or_assumed("discount_rate"),
        horizon,
    )
    (best, bound), oldest = problem.best(budget), problem.oldest_first(budget)
    if dear := int((problem.job_costs > budget).sum()):
        notes.append(
            f"Jobs that cost more than one year's budget, and so cannot be planned: {dear:,}."
        )
    nothing = future.expected
    curve, holding = _budget_curve(problem, nothing, budget)
    done = np.flatnonzero(best.year != NEVER)
    replace_in = np.full(len(history.assets), np.nan)
    np.fmin.at(replace_in, asset[of[done]], future.years[best.year[done]])
    years = {
        "year": future.years,
        "jobs": [len(set(sections.job[done[best.year[done] == y]])) for y in range(horizon)],
        "length_km": sum_by(best.year[done], sections.km[done], horizon),
        "cost": best.yearly_cost,
        "faults": nothing - best.yearly_avoided,
        "faults_doing_nothing": nothing,
        "faults_oldest_first": nothing - oldest.yearly_avoided,
    }
    listed, members = _sections_table(
        checked, asset[of[done]], done, sections, best, future.years, settings
    )
    return Plan(
        listed,
        pd.DataFrame(years),
        curve,
        replace_in,
        history.assets.row[members],
        best,
        oldest,
        max(bound, best.npv),
        holding,
        span,
        history.strata[new].name,
        by_cohort,
        [name for name in ASSUMED if name in unset and getattr(settings, name) is None],
        notes,
    )


def _cable_family(history: AssetHistory, setting: str, name: str) -> Flags:
    named = (
        np.array([fold(each.family) == fold(name) for each in history.strata]) & ~history.is_joint
    )
    if not named.any():
        known = ", ".join(
            dict.fromkeys(each.family for each in history.strata if not each.is_joint)
        )
        raise CablerelError(
            f"{setting}: there is no family of cables '{name}'. Use one of {known}."
        )
    return named


def _new_family(history: AssetHistory, settings: Settings) -> int:
    if settings.new_family is not None:
        return int(_cable_family(history, "new_family", settings.new_family).argmax())
    assets = history.assets
    cable = ~history.is_joint[assets.stratum]
    recent = cable & (assets.laid >= np.fmax.reduce(assets.laid[cable]) - _RECENT_DAYS)
    return int(sum_by(assets.stratum[recent], assets.size[recent], 1).argmax())


def _costs_per_km(history: AssetHistory, settings: Settings, unset: set[str]) -> Floats:
    costs = np.full(len(history.strata), np.nan)
    for entry in settings.family_cost_per_km:
        name, cost = split_family_cost("family_cost_per_km", entry)
        costs[_cable_family(history, "family_cost_per_km", name)] = cost
    if not np.isnan(costs[~history.is_joint]).any():
        unset.remove("cost_per_km")
    return np.nan_to_num(costs, nan=settings.or_assumed("cost_per_km"))


def _costs_per_fault(
    checked: CheckedRegister, asset: Ints, settings: Settings, unset: set[str], notes: list[str]
) -> Floats:
    usual, header, table = (
        settings.or_assumed("cost_per_fault"),
        settings.fault_cost_column,
        checked.register.assets,
    )
    assert table is not None and checked.history is not None
    if header is None:
        return np.full(len(asset), usual)
    rows = checked.history.assets.row[asset]
    costs = table.numbers(header)[rows]
    unusable = ~((costs >= 0) & np.isfinite(costs))
    if unusable.all():
        raise CablerelError(
            f"{table.name}, column {header} holds no costs. Name a column of numbers."
        )
    if unusable.any():
        notes.append(
            f"Sections with no usable cost in the column {header}: {unusable.sum():,}, the first "
            f"in row {table.rows[rows[unusable.argmax()]]:,}. They take {usual:,.0f} a fault."
        )
    else:
        unset.remove("cost_per_fault")
    return np.where(unusable, usual, costs)


def _pieces(km: Floats, per_km: Floats, per_job: float, budget: float) -> Ints:
    """Jobs of 1 km; or a little shorter, where one more job a year then buys more cable."""
    per_km = per_km.clip(1e-9)
    jobs = budget // (per_job + per_km * _PIECE_KM)
    shorter = (budget / (jobs + 1) - per_job) / per_km
    longest = np.where(shorter * (jobs + 1) > jobs * _PIECE_KM, shorter, _PIECE_KM)
    return np.ceil(km / np.maximum(longest, km.sum() / _MOST_PIECES)).astype(np.int64)


def _jobs(checked: CheckedRegister, asset: Ints, header: str | None) -> Ints:
    """A section with an empty cell in the column is a job of its own."""
    alone = np.arange(len(asset))
    if header is None:
        return alone
    assert checked.register.assets is not None and checked.history is not None
    codes = checked.register.assets.categories(header)[0][checked.history.assets.row[asset]]
    return pd.factorize(np.where(codes < 0, -1 - alone, codes))[0]


def _budget_curve(
    problem: Replacement, nothing: Floats, budget: float
) -> tuple[pd.DataFrame, float | None]:
    budgets, avoided = problem.best_buys()
    rise = max(nothing[-1] - nothing[0], 0.0)
    holding = float(np.interp(rise, avoided, budgets)) if rise <= avoided[-1] else None
    top = min(max(3 * budget, 2 * (holding or 0)), budgets[-1]) or budgets[-1] or budget
    points = np.linspace(0, top, _CURVE_POINTS)
    faults = nothing[-1] - np.interp(points, budgets, avoided)
    return pd.DataFrame({"budget": points, "faults": faults}), holding


def _sections_table(
    checked: CheckedRegister,
    asset: Ints,
    done: Ints,
    sections: Sections,
    outcome: Outcome,
    years: Ints,
    settings: Settings,
) -> tuple[pd.DataFrame, Ints]:
    """By year, the most valuable job first. The pieces of a cohort in one year are added up."""
    history, table = checked.history, checked.register.assets
    assert history is not None and table is not None
    job = sections.job[done]
    amounts = {
        "length_km": sections.km[done],
        "cost": outcome.cost[done],
        "faults_avoided": outcome.avoided[done],
        "npv": outcome.value[done],
    }
    frame = pd.DataFrame({"year": years[outcome.year[done]], "asset": asset, **amounts})
    frame = frame.iloc[np.lexsort((job, -sum_by(job, amounts["npv"])[job], frame.year))]
    frame = frame.groupby(["year", "asset"], sort=False).sum().reset_index()
    asset = frame.pop("asset").to_numpy()
    header, laid = settings.job_column, history.assets.laid[asset]
    frame.insert(0, "asset_id", asset_names(checked, asset))
    frame.insert(2, "job", table.shown(header, history.assets.row[asset]) if header else "")
    frame.insert(3, "family", family_names(history, history.assets.stratum[asset]))
    installed = np.where(np.isnan(laid), np.nan, year_of(np.nan_to_num(laid)))
    frame.insert(4, "installed", pd.array(installed, dtype="Int64"))
    return frame, asset
