"""Each asset's expected faults over the horizon, and the factors of its rate."""

from dataclasses import dataclass

import numpy as np

from cablerel.analysis.model.sources import REPAIRS
from cablerel.analysis.model.terms import Driver
from cablerel.analysis.section_faults import SectionFaults
from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.grouping import sum_by
from cablerel.basics.units import DAYS_PER_YEAR, RATE_BASE
from cablerel.register.faults import EXTERNAL, INTERNAL, JOINTS_PER_KM


@dataclass(frozen=True)
class AssetRates:
    """By asset, but for the last two, which are by stratum."""

    expected: Floats  # internal faults
    repairs: Floats  # those of them on repair joints
    all_causes: Floats  # with those of inferred joints on the sections at their ends
    rate: Floats
    unrecorded: Floats  # the rate, were nothing known of its own past or of repair joints
    age: Floats  # as the forecast starts; a replaced joint is as old as its replacement
    of_family: Floats  # the mean rate by age alone
    of_component: Floats  # the mean rate of all cables, or of all joints


def asset_rates(faults: SectionFaults) -> AssetRates:
    history, future, assets = faults.history, faults.future, faults.history.assets
    own, on_joints, repairs, third_party = (
        future.by_asset(stream, year_weights=faults.scale)
        for stream in (INTERNAL, JOINTS_PER_KM, REPAIRS, EXTERNAL)
    )
    expected, per_size = own + on_joints + repairs, RATE_BASE / len(faults.scale) / assets.size
    unrecorded = (own / faults.records.factor + on_joints) * per_size
    spells = future.spells
    laid = sum_by(spells.asset, spells.size * spells.laid, len(assets)) / assets.size
    return AssetRates(
        expected,
        repairs,
        history.onto_rows @ (expected + third_party),
        expected * per_size,
        unrecorded,
        np.where(np.isnan(assets.laid), np.nan, ((future.start - laid) / DAYS_PER_YEAR).clip(0)),
        *_mean_rates(faults, unrecorded),
    )


def term_factors(faults: SectionFaults, members: Ints) -> dict[str, Floats]:
    """The factor of each driver, and of the year of laying."""
    sample, factors = faults.future.sample, dict[str, Floats]()
    if rate := faults.model.main(sample):
        logs = rate.term_logs(sample, members, sample.assets.laid[members])
        logs[~rate.strata[sample.assets.stratum[members]]] = 0
        for term, own in zip(rate.terms.factor_terms, logs.T, strict=True):
            name = sample.columns[term.column].label if isinstance(term, Driver) else "year laid"
            factors[name] = factors.get(name, 1.0) * np.exp(own)
    return factors


def ratio(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.ones(len(top)), where=bottom > 0)


def _mean_rates(faults: SectionFaults, unrecorded: Floats) -> tuple[Floats, Floats]:
    history, members = faults.history, faults.future.members
    stratum, size = history.assets.stratum[members], history.assets.size[members]
    due = unrecorded[members] * size
    by_age = due / np.prod([np.ones(len(members)), *term_factors(faults, members).values()], axis=0)
    by_age, due, size = (sum_by(stratum, x, len(history.strata)) for x in (by_age, due, size))
    joint = history.is_joint.astype(int)
    return ratio(by_age, size), ratio(sum_by(joint, due), sum_by(joint, size))[joint]
