"""What a reader must know before leaning on the numbers: only what would move them, worst first."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from cablerel.analysis.headline import AGE_MODEL, HEADLINE
from cablerel.analysis.laws import Basis
from cablerel.analysis.model.column_kinds import Kind
from cablerel.analysis.results import SHORT_RECORD_YEARS, AssetResults, Results
from cablerel.fitting.rates.age_law import FEWEST_FAULTS
from cablerel.register.faults import INTERNAL, UNPLACED
from cablerel.register.ledger import KEPT
from cablerel.reporting.placement import placement_caveats
from cablerel.reporting.plan_caveats import plan_caveats
from cablerel.reporting.quality import gone_faults
from cablerel.reporting.register_caveats import register_caveats
from cablerel.reporting.wording import counted, figure, listed, percent

# Each caveat comes with a rough share by which it could move the answer.
Caveats: TypeAlias = Iterator[tuple[float, str]]
_WORTH_SAYING = 0.05
_SETTLED_AGE = 15  # past it, a falling rate is no longer early failure
_MIXED_P = 0.01


def caveats(results: Results) -> list[str]:
    checked, ages = results.checked, results.ages
    found = [*_record(results), *_past_years(results)]
    if ages:
        found += [*_missing(results, ages), *_ages(results, ages), *_families(ages)]
        found += _settings(results, ages)
    own = [text for size, text in sorted(found, key=lambda x: -x[0]) if size >= _WORTH_SAYING]
    of_rows = [*register_caveats(checked), *checked.notes, *placement_caveats(checked)]
    return [*of_rows, *own, *plan_caveats(results)]


def _record(results: Results) -> Caveats:
    years = results.checked.window.years
    if results.ages is None:
        yield (
            0.3,
            (
                "There is no asset register, so nothing can be said about age, rates per km or "
                "which cables to replace. If the network is ageing faster than its record shows, "
                "the forecast is too low."
            ),
        )
    if years < SHORT_RECORD_YEARS:
        reach = "" if results.ages else " The forecast goes one year ahead, as a rough guide."
        yield (
            1.0,
            (
                "The record is too short to support much: "
                f"{counted(max(years * 12, 1), 'month')}. A season cannot be told from a trend, "
                f"and the swing between years is not in the limits, so they are too narrow.{reach}"
            ),
        )
    elif results.ages and not results.ages.fitted.model.swing.measured:
        yield 0.2, "The record is too short to show the swing between years: limits are too narrow."


def _past_years(results: Results) -> Caveats:
    weak = results.weak_points
    if step := weak.step:
        way, error = ("up", "low") if step.ratio > 1 else ("down", "high")
        yield (
            abs(np.log(step.ratio)),
            (
                f"The faults step {way} in {step.year}, to {figure(step.ratio)} times what the "
                "years before suggest. That looks like a change in reporting. If the later years "
                f"are right, a forecast from all years is too {error}: set --from {step.year}."
            ),
        )
    elif weak.drift:
        way, error = ("faster", "low") if weak.drift > 0 else ("more slowly", "high")
        weight = results.headline.weights.get(AGE_MODEL, 0.0)
        yield (
            abs(weak.drift) * results.checked.window.years * max(weight, 0.5),
            (
                f"Faults have grown {percent(abs(weak.drift))} a year {way} than age explains. "
                f"Vintage may be posing as age, so rates at greater ages may be too {error}."
            ),
        )
    scores = results.back_test.scores().set_index("method")
    if HEADLINE in scores.index and (ours := scores.loc[HEADLINE]).years >= 6:
        bias = ours.expected / max(ours.observed, 1) - 1
        if ours.coverage < results.settings.confidence - 0.3:
            yield (
                abs(bias),
                (
                    f"On past years this way of forecasting was {percent(abs(bias))} too "
                    f"{'high' if bias > 0 else 'low'}, and its limits held in only "
                    f"{ours.coverage:.0%} of them. It may be so again."
                ),
            )


def _missing(results: Results, ages: AssetResults) -> Caveats:
    checked, history = results.checked, ages.history
    ledger, table = checked.fault_ledger, checked.register.assets
    gone = gone_faults(checked) / checked.recorded.sum()
    yield (
        gone,
        (
            f"{percent(gone)} of the faults are on assets that the register no longer holds. If "
            "the worst were replaced, old assets look better than they were, and the forecast "
            "may be too low. It covers today's assets only."
        ),
    )
    unplaced = ledger.counts(KEPT).get(UNPLACED, 0) / ledger.used.sum()
    if unplaced == 1:
        yield (
            1.0,
            (
                "No fault could be placed, by asset, feeder, position or year of laying. The "
                "forecast rests on their count alone, and the ranking and any plan cannot tell "
                "one cable from another."
            ),
        )
    else:
        yield (
            unplaced / 4,
            (
                f"{percent(unplaced)} of the faults have no asset or installation year. They are "
                "in the total, and are taken to be like the others. If they are mostly on old "
                "assets, the rise with age is too low."
            ),
        )
    if table is not None and not {"length_km", "component"} & set(table.values):
        yield (
            0.5,
            (
                "No column of lengths was found, so the assets are taken to be joints. If they are "
                "cables, name the column with --column length_km=HEADER or length_m=HEADER."
            ),
        )
    if history.is_joint.any() and not ages.shown.yearly.corrected[:, history.is_joint].any():
        yield (
            0.1,
            (
                "No fault is recorded on a joint, so none is forecast. If theirs are logged "
                "elsewhere, the forecast is too low."
            ),
        )


def _ages(results: Results, ages: AssetResults) -> Caveats:
    unseen = results.weak_points.unseen_ages * results.headline.weights.get(AGE_MODEL, 0.0)
    yield (
        unseen / 1.5,
        (
            "The forecast lets rates go on rising at ages that the register hardly or never saw. "
            f"If they level off there, it is {percent(unseen)} too high."
        ),
    )
    yearly, level = ages.shown.yearly, results.settings.confidence
    shares = yearly.corrected[INTERNAL].sum(axis=1) / yearly.corrected.sum()
    for each, law in enumerate(ages.shown.laws.fitted):
        if (
            law
            and yearly.age_range(each, 0.05, 0.95)[0] >= _SETTLED_AGE
            and law.limits(1, level)[1] < 1
        ):
            yield (
                shares[each] / 3,
                (
                    f"{ages.history.strata[each].name} seems to improve with age, which old "
                    "assets do not: the older ones were better made, or the bad ones are gone. "
                    "Its Weibull law is too low at greater ages."
                ),
            )


def _families(ages: AssetResults) -> Caveats:
    shown, total = ages.shown, max(ages.faults.forecast.expected.sum(), 1e-9)
    weak = [
        each.name
        for each, basis in zip(shown.history.strata, shown.laws.basis, strict=True)
        if each.dated and basis is not Basis.OWN
    ]
    share = sum(ages.family_forecasts[name].expected.sum() for name in weak) / total
    if shown.yearly.placed.any():
        borrows = Basis.BORROWED in shown.laws.basis
        yield (
            share / 2,
            (
                f"Too few faults for a law of age (under {FEWEST_FAULTS}): {listed(weak, 12)}, "
                f"with {percent(min(share, 1))} of the forecast. "
                + ("It borrows the whole network's law." if borrows else "It takes a plain rate.")
                + " If these assets age faster, it is too low."
            ),
        )
    tests = shown.homogeneity
    mixed = tests[tests.p_value * len(tests) < _MIXED_P]
    yield (
        mixed.faults.sum() / shown.yearly.corrected.sum(),
        (
            f"Third-party faults change with age in {listed(mixed.family)}, which they should "
            "not. Such a family probably mixes surroundings, such as town and country, and its "
            f"ageing is {'over' if mixed.slope.sum() > 0 else 'under'}stated: split it with --by."
        ),
    )


def _settings(results: Results, ages: AssetResults) -> Caveats:
    columns = ages.fitted.sample.columns
    if doubtful := [each.header for each in columns if each.named and each.kind is Kind.OTHER]:
        yield (
            0.9,
            (
                f"You named {listed(doubtful)} as a driver. If that was filled in or updated after "
                "faults, as condition scores often are, it holds the future: the back-test may "
                "flatter, and the ranking is less sure than it looks."
            ),
        )
    share = results.settings.joint_share
    yield share, f"{percent(share)} of the conductor faults count as joint faults, as you set."
