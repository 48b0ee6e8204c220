"""A Crow-AMSAA curve in two segments, at a given or a found break."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import confidence_level, one_of
from cablerel.basics.errors import NoEstimateError
from cablerel.basics.limits import refuse_above
from cablerel.basics.units import CONFIDENCE
from cablerel.fitting.crow_amsaa.fault_record import FaultRecord, fault_record
from cablerel.fitting.crow_amsaa.fit import METHODS, fit_record, log_points
from cablerel.fitting.crow_amsaa.line import CrowAmsaaFit
from cablerel.fitting.scatter import Scatter, poisson_kernel, scatter

_LEAST_PERIODS = 3
_LEAST_FAULTS = 5
_MOST_CANDIDATES = 40
_MOST_POINTS = 100_000


@dataclass(frozen=True)
class CrowSegments:
    """`p_value` is against one line for the whole record, and allows for a search of the break.
    It is None where likelihood has no estimate of a segment."""

    whole: CrowAmsaaFit
    before: CrowAmsaaFit
    after: CrowAmsaaFit
    break_time: float
    p_value: float | None


def fit_crow_segments(
    times: ArrayLike,
    counts: ArrayLike | None = None,
    end_time: float | None = None,
    method: str = "mle",
    start_time: float | None = None,
    population: ArrayLike | None = None,
    clock: str = "time",
    break_time: float | None = None,
    confidence: float = CONFIDENCE,
) -> CrowSegments:
    """Fit one line up to `break_time` and one after it; see `fit_crow_amsaa` for the rest.

    With no `break_time`, the break that fits best by the same method is taken.
    """
    record = fault_record(times, counts, end_time, start_time, population, clock)
    method, level = one_of("method", method, METHODS), confidence_level(confidence)
    whole, tried = fit_record(record, method, level), 1
    if break_time is None:
        break_time, tried = _best_break(record, method)
    before, after = (fit_record(part, method, level) for part in _parts(record, break_time))
    try:
        p_value = min(1.0, tried * _break_p_value(record, break_time))  # Bonferroni's bound
    except NoEstimateError:
        p_value = None
    return CrowSegments(whole, before, after, before.end_time, p_value)


def _parts(record: FaultRecord, time: float) -> tuple[FaultRecord, FaultRecord]:
    return record.until("break_time", time), record.since("break_time", time)


def _best_break(record: FaultRecord, method: str) -> tuple[float, int]:
    """The best of the candidate breaks, and how many there were."""
    least = _LEAST_PERIODS if record.grouped else _LEAST_FAULTS
    times = record.times
    cure = "Give break_time, or counts for longer periods."
    refuse_above(_MOST_POINTS, len(times), "The number of times to search for a break", cure)
    candidates = np.unique(times[least - 1 : -least])
    candidates = candidates[np.searchsorted(times, candidates, side="right") <= len(times) - least]
    if len(candidates) > _MOST_CANDIDATES:
        evenly = np.linspace(0, len(candidates) - 1, _MOST_CANDIDATES)
        candidates = candidates[evenly.round().astype(int)]
    merits = {}
    for time in candidates.tolist():
        try:
            parts = _parts(record, time)
            fits = [fit_record(part, method, None) for part in parts]
        except NoEstimateError:
            continue
        merits[time] = _likelihood(*fits) if method == "mle" else -sum(map(_squares, parts, fits))
    if not merits:
        kind = "periods, with faults among them," if record.grouped else "faults"
        raise NoEstimateError(
            f"No break leaves {least} {kind} and an estimate on each side. Give break_time, or "
            "use a longer record."
        )
    return max(merits, key=merits.__getitem__), len(candidates)


def _squares(record: FaultRecord, fit: CrowAmsaaFit) -> float:
    """What a regression leaves unexplained."""
    assert fit.r_squared is not None
    logs = log_points(record)[1]
    return (1 - fit.r_squared) * float(logs.var()) * len(logs)


def _likelihood(before: CrowAmsaaFit, after: CrowAmsaaFit) -> float:
    """Both fits hold the likelihood of the total before the break. It must count once."""
    assert before.log_likelihood is not None and after.log_likelihood is not None
    twice = poisson_kernel(before.faults, before.faults)
    return before.log_likelihood + after.log_likelihood - twice


def _break_p_value(record: FaultRecord, time: float) -> float:
    """The likelihood-ratio test of equal slopes."""
    whole, before, after = (fit_record(p, "mle", None) for p in (record, *_parts(record, time)))
    assert whole.log_likelihood is not None
    spread = Scatter()
    if before.fitted is not None and after.fitted is not None:
        spread = scatter(record.counts, np.append(before.fitted, after.fitted), parameters=3)
    return spread.test(2 * (_likelihood(before, after) - whole.log_likelihood))
