"""What a reader must know before leaning on the numbers."""

from collections.abc import Iterator

import numpy as np

from cablerel.analysis.laws import Basis
from cablerel.analysis.results import SHORT_RECORD_YEARS, AssetResults, Results
from cablerel.fitting.rates.age_law import FEWEST_FAULTS
from cablerel.fitting.rates.homogeneity import homogeneity
from cablerel.register.checked import CheckedRegister
from cablerel.register.faults import INTERNAL, JOINTS_PER_KM, UNPLACED
from cablerel.register.ledger import KEPT
from cablerel.reporting.plan_caveats import plan_caveats
from cablerel.reporting.quality import gone_faults
from cablerel.reporting.register_caveats import register_caveats
from cablerel.reporting.wording import counted, listed, percent

_WORTH_SAYING = 0.05  # a share of the faults or of the forecast
_SEEN = 0.99  # ages beyond this share of a family's exposure count as not seen
_SETTLED_AGE = 15  # past it, a falling rate is no longer early failure
_PLAIN = "so only a plain rate"


def caveats(results: Results) -> list[str]:
    checked, ages = results.checked, results.ages
    said = [*checked.notes, *_record(results), *register_caveats(checked)]
    if ages:
        said += [*_missing(checked, ages), *_vintage(results, ages), *_unseen_ages(ages)]
        said += [*_small_families(ages), *_joints(results, ages), *_mixed(ages)]
    return said + plan_caveats(results)


def _record(results: Results) -> Iterator[str]:
    years = results.checked.window.years
    if results.ages is None:
        yield (
            "There is no asset register, so nothing can be said about age, rates per km or which "
            "cables to replace. The forecast only extends the trend."
        )
    if years < SHORT_RECORD_YEARS:
        reach = (
            " The forecast goes one year ahead, as a rough guide." if results.ages is None else ""
        )
        yield (
            f"The record is too short to support much: {counted(max(years * 12, 1), 'month')}. A "
            "season cannot be told from a trend, and the swing between years is not in the "
            f"limits, so they are too narrow.{reach}"
        )
    elif results.ages and not results.ages.laws.swing.measured:
        yield "The record is too short to show the swing between years, so the limits omit it."


def _missing(checked: CheckedRegister, ages: AssetResults) -> Iterator[str]:
    ledger, table = checked.fault_ledger, checked.register.assets
    if gone := gone_faults(checked):
        yield (
            f"{percent(gone / checked.recorded.sum())} of the faults are on assets that the "
            "register no longer holds. Old assets therefore look better than they were, and so "
            "does the trend per km or joint. The forecast and its back-test cover today's assets "
            "only."
        )
    unplaced = ledger.counts(KEPT).get(UNPLACED, 0) / ledger.used.sum()
    if unplaced >= _WORTH_SAYING:
        yield (
            f"{percent(unplaced)} of the faults have no asset or installation year. Rates and "
            "forecasts are raised for them, on the assumption that they are like the others."
        )
    if table is not None and not {"length_km", "component"} & set(table.values):
        yield (
            "No column of lengths was found, so the assets are taken to be joints. If they are "
            "cables, name the column with --column length_km=HEADER or length_m=HEADER."
        )
    barren = (
        ages.history.is_joint.any() and not ages.yearly.corrected[:, ages.history.is_joint].any()
    )
    if barren:
        yield "No fault is recorded on a joint, so none is forecast."


def _vintage(results: Results, ages: AssetResults) -> Iterator[str]:
    """Age and vintage part company over calendar time: a true law of age also fits each year."""
    yearly, suspect, narrow = ages.yearly, [], []
    for each, law in enumerate(ages.laws.fitted):
        if law is None:
            continue
        name, (young, old) = ages.history.strata[each].name, yearly.age_range(each, 0.05, 0.95)
        observed = yearly.placed[INTERNAL, each]
        expected = yearly.exposure.lived[each] @ law.in_bins(yearly.exposure.edges)
        expected *= yearly.placed_share[INTERNAL, each]
        years = np.flatnonzero(expected > 0)
        drifts = (
            len(years) > 2
            and observed[years].any()
            and (homogeneity(years + 1.0, observed[years], expected[years]).p_value < 0.01)
        )
        improves = young >= _SETTLED_AGE and law.limits(1, results.settings.confidence)[1] < 1
        if improves:
            yield (
                f"{name} seems to improve with age, which old assets do not. Vintage is probably "
                "posing as age: the older ones were better made, or the bad ones are gone."
            )
        elif drifts:
            suspect.append(name)
        elif old - young > 3 * yearly.window.years:
            narrow.append(name)
    if suspect:
        yield (
            f"Vintage may be posing as age in {listed(suspect)}: over the years the faults do not "
            "move as the law of age says that they should."
        )
    if narrow:
        yield (
            f"For {listed(narrow)}, the record is short beside the range of ages. Old and young "
            "assets are different vintages, and vintage may be posing as age."
        )


def _unseen_ages(ages: AssetResults) -> Iterator[str]:
    future, history = ages.future, ages.history
    groups_by_age, parts = future.age_groups, []
    faults = groups_by_age.total(future.weight)[:, None] * future.unit
    age = groups_by_age.age[:, None] + np.arange(len(future.years)) + 0.5
    for each in np.argsort(-future.expected[INTERNAL].sum(axis=1)):
        own = groups_by_age.stratum == each
        if history.strata[each].dated and faults[own].sum() > 0.01 * faults.sum():
            oldest = ages.yearly.age_range(each, 0, _SEEN)[1]
            share = faults[own][age[own] > oldest].sum() / faults[own].sum()
            if share >= _WORTH_SAYING:
                parts.append(
                    f"{percent(share)} for {history.strata[each].name} (past {oldest:.0f} years)"
                )
    if parts:
        yield (
            "Part of the forecast rests on ages that the register hardly or never saw: "
            f"{listed(parts)}."
        )


def _small_families(ages: AssetResults) -> Iterator[str]:
    counts, groups = ages.yearly.placed[INTERNAL].sum(axis=1), dict[tuple[str, Basis], list[str]]()
    for each, stratum in enumerate(ages.history.strata):
        basis = ages.laws.basis[each]
        if stratum.dated and basis is not Basis.OWN:
            if ages.laws.fitted[each]:
                cause = "Too narrow a range of ages to forecast from a law of its own"
            elif counts[each] < FEWEST_FAULTS:
                cause = f"Too few faults for a law of age (under {FEWEST_FAULTS}), {_PLAIN}"
            else:
                cause = f"No Weibull law fits, {_PLAIN}"
            groups.setdefault((cause, basis), []).append(stratum.name)
    for (cause, basis), names in groups.items():
        forecast = "borrows the whole network's law of age, adjusted to the family's own faults"
        if basis is Basis.PLAIN:
            forecast = "takes the rate to be the same at every age"
        yield f"{cause}: {listed(names, 12)}. The forecast {forecast}."


def _joints(results: Results, ages: AssetResults) -> Iterator[str]:
    if per_km := ages.yearly.corrected[JOINTS_PER_KM].sum():
        yield (
            f"{counted(per_km, 'joint fault')} could not be given a joint of known age. Such "
            "faults are counted per km of cable, apart from the cable's own."
        )
    if ages.history.either_end:
        yield (
            f"{counted(ages.history.either_end, 'joint fault')} could have been at either end of "
            "the section. Such faults are split evenly, which blurs the joints' ages and kinds."
        )
    if share := results.settings.joint_share:
        yield f"{percent(share)} of the conductor faults count as joint faults, as you set."


def _mixed(ages: AssetResults) -> Iterator[str]:
    if len(mixed := ages.homogeneity.family[ages.homogeneity.mixed]):
        yield (
            f"Third-party faults change with age in {listed(mixed)}, which they should not. Such a "
            "family probably mixes surroundings, such as town and country: split it with --by."
        )
