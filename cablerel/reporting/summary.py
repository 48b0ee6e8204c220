"""The answers, in plain sentences."""

import numpy as np

from cablerel.analysis.back_test import AGE_MODEL, CROW_AMSAA, RECENT, WORST_SHARE
from cablerel.analysis.results import AssetResults, Results
from cablerel.basics.units import RATE_BASE
from cablerel.register.faults import INTERNAL
from cablerel.reporting.plan_summary import plan_answers
from cablerel.reporting.wording import about, counted, figure, listed, percent, rate_unit

METHOD_NAMES = {
    AGE_MODEL: "the age model",
    CROW_AMSAA: "the Crow-AMSAA trend",
    RECENT: '"the same as recent years"',
}
_FAMILIES_TOLD = 4


def answers(results: Results) -> dict[str, str]:
    """A paragraph under each heading."""
    ages, said = results.ages, {"What to expect": forecast_answer(results)}
    said |= plan_answers(results)
    if ages:
        said["How faults change with age"] = age_answer(results, ages)
    said["The trend so far"] = trend_answer(results)
    said["How well it forecasts"] = back_test_answer(results)
    return said


def forecast_answer(results: Results) -> str:
    forecast, level = results.forecast, f"{results.settings.confidence * 100:g}% limits"
    years, expected = forecast.years, forecast.expected
    lead = "With nothing replaced, expect" if results.ages else "If the trend goes on, expect"
    text = (
        f"{lead} about {about(expected[0])} faults in {years[0]} "
        f"({level}: {forecast.lower[0]:,.0f} to {forecast.upper[0]:,.0f})"
    )
    if len(years) > 1:
        text += f" and {about(expected[-1])} in {years[-1]}: {about(expected.sum())} in all"
        if forecast.total_limits:
            text += " ({:,.0f} to {:,.0f})".format(*forecast.total_limits)
    joints = results.ages and results.ages.joints
    if joints and len(joints.growth):
        today, then = sum(joints.today.values()), joints.growth.joints.iloc[-1]
        text += f". Repairs will take the network from {about(today)} joints to about {about(then)}"
    return text + "."


def age_answer(results: Results, ages: AssetResults) -> str:
    counts = ages.yearly.corrected[INTERNAL].sum(axis=1)
    fitted = [each for each in np.argsort(-counts, kind="stable") if ages.laws.fitted[each]]
    if not fitted:
        return "No family has enough placed faults for a law of age, so each gets a plain rate."
    return "\n".join(_family_sentence(results, ages, each) for each in fitted[:_FAMILIES_TOLD])


def _family_sentence(results: Results, ages: AssetResults, each: int) -> str:
    law, stratum, row = ages.laws.fitted[each], ages.history.strata[each], ages.families.iloc[each]
    assert law is not None
    unit = rate_unit(stratum.component)
    if row.beta_lower <= 1 <= row.beta_upper:
        return f"{stratum.name}: no clear change with age, at {figure(row.rate)} faults {unit}."
    young, old = (max(round(age), 1) for age in ages.yearly.age_range(each, 0.1, 0.9))
    old = max(old, young + 1)
    first, last = (figure(RATE_BASE * law.factor * age ** (law.beta - 1)) for age in (young, old))
    return (
        f"{stratum.name}: the rate {'rises' if law.beta > 1 else 'falls'} with age, from {first} "
        f"faults {unit} at age {young} to {last} at age {old}."
    )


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
    text += f"The count {verbs.get(count.direction, 'shows no clear trend')}"
    text += f" (Crow-AMSAA β = {count.fit.beta:.2f})"
    if results.ages and (rate := results.trends[1]).fit:
        unit = "joint" if rate.component == "joint" else "km"
        verb = verbs.get(rate.direction, "shows no clear trend")
        text += f". Per {unit} in service it {verb} (β = {rate.fit.beta:.2f})"
    return text + "."


def back_test_answer(results: Results) -> str:
    test = results.back_test
    if test.forecasts.empty:
        return "The record has too few years or faults to test the forecast on its own past."
    scores = test.scores().set_index("method").sort_values("error", kind="stable")
    best, *others = scores.index
    ours = AGE_MODEL if results.ages else CROW_AMSAA
    rest = listed(f"{percent(scores.error[each])} for {METHOD_NAMES[each]}" for each in others)
    text = (
        f"Tested on past years, {METHOD_NAMES[best]} did best: it missed a year's count by "
        f"{percent(scores.error[best])} on average, against {rest}. This report's forecast is "
        f"{METHOD_NAMES[ours]}, whose limits held in {scores.coverage[ours]:.0%} of those years."
    )
    if len(ranks := test.rankings):
        shares = (np.average(ranks[c], weights=ranks.faults) for c in ranks.columns[-2:])
        text += (
            f"\nThe worst-ranked {WORST_SHARE:.0%} of km had {{}} of the later faults; the oldest "
            f"{WORST_SHARE:.0%} had {{}}.".format(*map(percent, shares))
        )
    return text
