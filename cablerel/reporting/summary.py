"""The answers, in plain sentences."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from cablerel.analysis.effects import Shape
from cablerel.analysis.headline import AGE_MODEL, CROW_AMSAA, HEADLINE, LEVEL, RECENT, TREND
from cablerel.analysis.model.sources import REPAIRS
from cablerel.analysis.ranking_test import WIDER_SHARE
from cablerel.analysis.results import AssetResults, Results
from cablerel.register.days import date_of
from cablerel.reporting.drivers import main_sentences
from cablerel.reporting.plan_summary import plan_answers
from cablerel.reporting.wording import about, counted, figure, listed, percent, rate_unit

METHOD_NAMES = {
    AGE_MODEL: "the age model",
    TREND: "the recent trend",
    LEVEL: "the steady level",
    CROW_AMSAA: "Crow-AMSAA",
    RECENT: "the last five years again",
}
_REAL_SHARE = 0.02  # of the faults, from which a family is named
_DRIVERS_TOLD = 3


def answers(results: Results) -> dict[str, str]:
    """A paragraph under each heading."""
    ages, said = results.ages, {"What to expect": forecast_answer(results)}
    said |= plan_answers(results)
    if ages:
        said["What drives faults"] = "\n".join(
            [*_family_sentences(ages), *main_sentences(ages.effects, _DRIVERS_TOLD)]
        )
    said["The trend so far"] = trend_answer(results)
    said["How well it forecasts"] = back_test_answer(results)
    return said


def forecast_answer(results: Results) -> str:
    forecast, level = results.forecast, f"{results.settings.confidence * 100:g}% limits"
    years, expected = forecast.years, forecast.expected
    lead = "With nothing replaced, expect" if results.ages else "Expect"
    text = (
        f"{lead} about {about(expected[0])} faults in {years[0]} "
        f"({level}: {forecast.lower[0]:,.0f} to {forecast.upper[0]:,.0f})"
    )
    if len(years) > 1:
        text += f" and {about(expected[-1])} in {years[-1]}: {about(expected.sum())} in all"
        text += " ({:,.0f} to {:,.0f})".format(*forecast.total_limits)
    if results.ages and (repairs := results.ages.faults.by_year(REPAIRS).sum()) >= 1:
        text += f". Of these, {about(repairs)} are on the joints of repairs"
    joints = results.ages and results.ages.joints
    if joints:
        today, then = sum(joints.today.values()), joints.growth.joints.iloc[-1]
        text += f". Repairs will take the network from {about(today)} joints to about {about(then)}"
    return text + "."


def method_words(weights: Mapping[str, float]) -> str:
    """As the JSON has it: one method's name, or a blend of them."""
    parts = (f"{weight:.0%} {method}" for method, weight in weights.items())
    return f"blend: {', '.join(parts)}" if len(weights) > 1 else next(iter(weights))


def method_sentence(results: Results) -> str:
    headline = results.headline
    parts = [f"{METHOD_NAMES[name]} ({weight:.0%})" for name, weight in headline.weights.items()]
    method = METHOD_NAMES[next(iter(headline.weights))]
    text = f"This forecast {f'blends {listed(parts)}' if len(parts) > 1 else f'is {method}'}"
    if not headline.judged_years:
        return f"{text}. The record has too few years or faults to choose by."
    years = counted(headline.judged_years, "earlier year")
    return f"{text}, by the methods' record on {years}."


def _family_sentences(ages: AssetResults) -> list[str]:
    """For every family with a real share of the faults, past or to come."""
    shown, total = ages.shown, max(ages.faults.forecast.expected.sum(), 1e-9)
    past = shown.yearly.corrected.sum(axis=(0, 2)) / shown.yearly.corrected.sum()
    said = []
    for name, forecast in sorted(ages.family_forecasts.items(), key=lambda x: -x[1].expected.sum()):
        own = [n for n, each in enumerate(shown.history.strata) if name == each.family]
        share = forecast.expected.sum() / total
        if max(share, past[own].sum()) >= _REAL_SHARE:
            part = f"{percent(share)} of the coming faults" if share < 0.9995 else "all the faults"
            said.append(f"{name}: {part}{_ageing(ages, own[0])}.")
    return said


def _ageing(ages: AssetResults, stratum: int) -> str:
    row = ages.families.iloc[stratum]
    unit, curve = rate_unit(row.component), ages.curves.get(row["name"], pd.Series()).dropna()
    if not row.rate > 0:
        return ""
    if len(curve) < 2:
        law, rises = not np.isnan(row.beta), "rises" if row.beta > 1 else "falls"
        way = (
            f"a rate that {rises} with age"
            if law and not row.beta_lower <= 1 <= row.beta_upper
            else ""
        )
        return f", at {figure(row.rate)} {unit}" + f", {way}" * bool(way)
    young, old = curve.index[[len(curve) // 10, -1 - len(curve) // 10]]
    plain = not any(
        each.group == row["name"] for each in ages.effects.found if each.shape is not Shape.FAMILY
    )
    if plain and not (row.beta_lower > 1 or row.beta_upper < 1):
        return f", at {figure(row.rate)} {unit}, with no clear change by age"
    return f"; {figure(curve[young])} {unit} at age {young}, and {figure(curve[old])} at age {old}"


def trend_answer(results: Results) -> str:
    count, years = results.trends[0], results.checked.window.years
    total = count.counts.sum()
    pace = (
        f"{about(total / years)} a year" if years >= 1 else f"{about(total / years / 12)} a month"
    )
    text = f"The register records {counted(total, 'fault')} in the window, or {pace}. "
    if count.fit is None:
        return text + "That is too few faults, or too short a time, to tell a trend."
    verbs = {"rising": "is rising", "falling": "is falling"}
    if (latest := count.latest) and latest.fit:
        verb = verbs.get(latest.direction, "shows no clear trend")
        since = date_of(latest.edges[0]).year
        return f"{text}No one trend fits all the years. Since {since} the count {verb}."
    text += f"The count {verbs.get(count.direction, 'shows no clear trend')}"
    text += f" (Crow-AMSAA β = {count.fit.beta:.2f})"
    if results.ages and (rate := results.trends[1]).fit:
        unit = "joint" if rate.component == "joint" else "km"
        verb = verbs.get(rate.direction, "shows no clear trend")
        text += f". Per {unit} in service it {verb} (β = {rate.fit.beta:.2f})"
    return text + "."


def back_test_answer(results: Results) -> str:
    test, text = results.back_test, method_sentence(results)
    if test.forecasts.empty:
        return text
    scores = test.scores().set_index("method").sort_values("error", kind="stable")
    ours, others = (
        scores.loc[HEADLINE],
        scores.drop(index=[HEADLINE, LEVEL, TREND], errors="ignore"),
    )
    others = others[(others.index != AGE_MODEL) | ~np.isclose(others.error, ours.error)]
    rest = listed(
        f"{percent(row.error)} for {METHOD_NAMES[name]}" for name, row in others.iterrows()
    )
    text += (
        f" Chosen blind in past years, it missed a year's count by {percent(ours.error)} on "
        f"average, against {rest}. Its limits held in {ours.coverage:.0%} of those years."
    )
    if len(curve := test.curve):
        ranking, oldest, most = (
            percent(np.interp(WIDER_SHARE, curve.km_share, curve[rule]))
            for rule in curve.columns[1:]
        )
        text += (
            f"\nThe worst-ranked {WIDER_SHARE:.0%} of km had {ranking} of the later faults, "
            f"against {most} for most faults first and {oldest} for oldest first."
        )
    return text
