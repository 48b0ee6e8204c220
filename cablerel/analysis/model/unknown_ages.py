"""Cables whose faults tell no age still grow older: they are given one nominal date of laying."""

from dataclasses import replace

import numpy as np

from cablerel.analysis.model.sample import Sample
from cablerel.basics.arguments import Floats, Ints
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.register.exposure import Spells
from cablerel.register.faults import EXTERNAL, JOINTS_PER_KM

_OLDER_SHARE = 0.25  # of the dated km; dates are lost mostly for old cables
_LEAST_DAYS = 20 * DAYS_PER_YEAR
_SLOPE_SPREAD = 2.0


def nominal_dates(sample: Sample, stream: int, start: int) -> Floats:
    """By stratum; NaN where the assets' own dates count, or nothing ages. Undated cables get one,
    and so do all cables for joint faults that mostly name no section."""
    assets, faults, cable = sample.assets, sample.faults, ~sample.is_joint
    nameless = ((faults.section < 0) & ~faults.moved)[faults.stream == stream]
    of_joints = stream == JOINTS_PER_KM and 2 * nameless.sum() >= len(nameless)
    unknown = cable & (of_joints | ~sample.is_dated) & (stream != EXTERNAL)
    none = np.full(len(cable), np.nan)
    if not unknown.any():
        return none
    dated = np.flatnonzero((cable & sample.is_dated)[assets.stratum] & (assets.laid < start))
    km = (assets.size * sample.weight)[dated]
    if not km.any():
        return none
    older = np.quantile(assets.laid[dated], _OLDER_SHARE, weights=km, method="inverted_cdf")
    return np.where(unknown, min(older, start - _LEAST_DAYS), np.nan)


def laid_or_nominal(laid: Floats, stratum: Ints, nominal: Floats) -> Floats:
    return np.where(np.isnan(nominal)[stratum], laid, nominal[stratum])


def with_nominal_dates(spells: Spells, nominal: Floats) -> Spells:
    if np.isnan(nominal).all():
        return spells
    return replace(spells, laid=laid_or_nominal(spells.laid, spells.stratum, nominal))


def slope_by_calendar(counts: Floats, lived: Floats, ages: Floats) -> tuple[float, float]:
    """The power of age that these yearly counts show, and its doubt. Their ages differ little,
    so one step from a constant rate will do."""
    logs = np.log(ages) - np.average(np.log(ages), weights=lived)
    information = counts.sum() * np.average(logs**2, weights=lived) + _SLOPE_SPREAD**-2
    return max(float(counts @ logs / information), 0.0), float(information**-0.5)
