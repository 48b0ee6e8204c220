"""Shablovsky's three periods of service, read off a law's hazard."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cablerel.basics.arguments import Flags, Floats, positive
from cablerel.basics.errors import NoEstimateError
from cablerel.models.life_model import LifeModel

WEAR_FACTOR = 3.0  # puts final wear within a year of the paper's 30, on both of its curves
_NO_FLOOR = 0.01  # of the hazard at the median life: a lower minimum is no normal rate
_SEARCHED = np.append(0.0, np.geomspace(1e-6, 1e6, 4001))  # in median lives
_ZOOMS = 6


@dataclass(frozen=True)
class ServicePeriod:
    """None marks a period that never begins, never ends, or has no finite mean hazard."""

    period: str
    from_age: float | None
    to_age: float | None
    mean_hazard: float | None


def service_periods(model: LifeModel, wear_rate: float | None = None) -> list[ServicePeriod]:
    """Break-in, normal service and final wear.

    Break-in ends at the hazard's minimum. Final wear begins where the hazard has risen to three
    times that minimum, or to `wear_rate`, and ends with the law's life.
    """
    if model.boundary_age is not None:
        raise NoEstimateError(
            "A law with a boundary age describes early faults only, so it has no periods of "
            "service. Use the model without its boundary age."
        )
    median = float(replace(model, hazard_factor=1.0).quantile(0.5))
    if not 1e-290 < median < 1e290:
        raise NoEstimateError("This law's life is too long or short to divide. Check its values.")
    ages = median * _SEARCHED
    settled = _age_of_minimum(model, ages)
    worn = end = math.inf
    if settled < math.inf:
        level = _wear_level(float(model.hazard(settled)), float(model.hazard(median)), wear_rate)
        later = np.append(settled, ages[ages > settled])
        worn = _first_age(later, lambda t: ~(model.hazard(t) < level))
        end = getattr(model, "end_of_life", math.inf)
    return [
        _period("break_in", model, 0.0, settled),
        _period("normal_service", model, settled, worn),
        _period("final_wear", model, worn, end),
    ]


def _wear_level(lowest: float, typical: float, wear_rate: float | None) -> float:
    if wear_rate is not None:
        if (level := positive("wear_rate", wear_rate)) <= lowest:
            raise NoEstimateError(
                f"wear_rate is {level:g}, and the hazard never falls below {lowest:g}. Give a "
                "higher rate."
            )
        return level
    if lowest <= _NO_FLOOR * typical:
        raise NoEstimateError(
            "This law's hazard rises from about 0, so it has no normal rate to measure wear by. "
            "Give wear_rate: the hazard at which final wear begins."
        )
    return WEAR_FACTOR * lowest


def _age_of_minimum(model: LifeModel, ages: Floats) -> float:
    """The first age at which the hazard is lowest. Infinite if it falls for ever."""
    for zoom in range(_ZOOMS):
        rates = np.nan_to_num(model.hazard(ages), nan=np.inf, posinf=np.inf)
        if not zoom and rates[0] <= rates.min() * (1 + 1e-12):
            return 0.0
        lowest = int(np.argmin(rates))
        if not zoom and lowest == len(ages) - 1:
            return math.inf
        age = float(ages[lowest])
        ages = np.linspace(ages[max(lowest - 1, 0)], ages[min(lowest + 1, len(ages) - 1)], 41)
    return age


def _first_age(ages: Floats, reached: Callable[[Floats], Flags]) -> float:
    """The first age at which `reached` holds, which is not the first of `ages`."""
    for _ in range(_ZOOMS):
        if not (hits := reached(ages)).any():
            return math.inf
        first = max(int(np.argmax(hits)), 1)
        age, ages = float(ages[first]), np.linspace(ages[first - 1], ages[first], 101)
    return age


def _period(name: str, model: LifeModel, start: float, end: float) -> ServicePeriod:
    if start == math.inf:
        return ServicePeriod(name, None, None, None)
    if end == math.inf:
        return ServicePeriod(name, start, None, None)
    if name == "final_wear" or start == end:
        return ServicePeriod(name, start, end, None)
    faults = float(np.diff(model.cumulative_hazard([start, end]))[0])
    return ServicePeriod(name, start, end, faults / (end - start) if faults < math.inf else None)
