"""Formulas that fit the trend of a fleet's faults in time."""

from contextlib import AbstractContextManager
from typing import Any

from cablerel.fitting.crow_amsaa.fit import fit_crow_amsaa
from cablerel.fitting.crow_amsaa.line import crow_points
from cablerel.fitting.crow_amsaa.segments import fit_crow_segments
from cablerel.formulas.blocks import table
from cablerel.formulas.catalogue import formula
from cablerel.formulas.cells import Cells, Rows, optional_number, read_confidence, text
from cablerel.formulas.crow_blocks import crow_block, read_crow
from cablerel.formulas.ranges import Column, aligned

CATEGORY = "Crow-AMSAA"


@formula(CATEGORY)
def CR_CROW_AMSAA(
    times: Cells,
    counts: Cells = None,
    end_time: Cells = None,
    method: Cells = None,
    start_time: Cells = None,
    population: Cells = None,
    clock: Cells = None,
    from_time: Cells = None,
    to_time: Cells = None,
    confidence: Cells = None,
) -> Rows:
    """Fits cumulative faults = lambda · time^beta to a fleet's record. With beta above 1, faults
    are coming more often; below 1, less often.

    rate and mtbf hold at the record's end. A trend_p_value below 0.1 says that beta differs from
    1 by more than chance; a fit_p_value below 0.05, that the line does not describe the record.

    Args:
        times: The time or date of each fault. With counts, the end of each period.
        counts: The faults since the previous time. Leave out for exact times.
        end_time: When the record ends. Default: at the last of the times, so give it if the record
            ran on with no faults.
        method: mle (likelihood; default) or regression (of logarithms, as Tang does).
        start_time: When the record begins. Default 0. Calendar years and dates need it: for counts
            of the years 2004 to 2011, give 2003.
        population: The joints or km in service in each period. Faults are then per 100 of them
            (Tang's Model I).
        clock: time (default), or population, to count faults against the population's growth
            (Tang's Model II).
        from_time: Fit only the segment of the cumulative curve after this time.
        to_time: Fit only the segment up to this time.
        confidence: Of the two-sided limits. Default 0.9.

    Example:
        =CR_CROW_AMSAA({2004; 2005; 2006; 2007; 2008; 2009; 2010; 2011}, {1; 1; 2; 2; 3; 3; 4; 0},
        2011, "regression", 2003, {380; 406; 423; 514; 683; 782; 887; 953})
    """
    options = _options(end_time, method, start_time, clock, confidence)
    options["from_time"] = optional_number("from_time", from_time)
    options["to_time"] = optional_number("to_time", to_time)
    with _record(times, counts, population) as data:
        return crow_block(fit_crow_amsaa(**data, **options), options["confidence"])


@formula(CATEGORY)
def CR_CROW_SEGMENTS(
    times: Cells,
    counts: Cells = None,
    end_time: Cells = None,
    method: Cells = None,
    start_time: Cells = None,
    population: Cells = None,
    clock: Cells = None,
    break_time: Cells = None,
    confidence: Cells = None,
) -> Rows:
    """Crow-AMSAA lines for the whole record, and before and after a break that is given or found.

    A search always finds some break. Trust it only if break_p_value is small. To forecast from the
    later segment, give its from_time to CR_CROW_AMSAA.

    Args:
        times: The time or date of each fault. With counts, the end of each period.
        counts: The faults since the previous time. Leave out for exact times.
        end_time: When the record ends. Default: at the last of the times.
        method: mle (default) or regression.
        start_time: When the record begins. Default 0. Calendar years and dates need it.
        population: The joints or km in service in each period.
        clock: time (default; Model I) or population (Model II).
        break_time: The last time of the first segment. Default: the break that fits best.
        confidence: Of the two-sided limits on beta. Default 0.9.

    Example:
        =CR_CROW_SEGMENTS({1; 2; 3; 4; 5; 6; 7; 8}, {10; 12; 9; 11; 24; 27; 33; 35})
    """
    options = _options(end_time, method, start_time, clock, confidence)
    options["break_time"] = optional_number("break_time", break_time)
    with _record(times, counts, population) as data:
        segments = fit_crow_segments(**data, **options)
    fits = (segments.whole, segments.before, segments.after)
    lower, upper = zip(*(fit.limits.get("beta", (None, None)) for fit in fits), strict=True)
    return table(
        {
            "segment": ["all", "before", "after"],
            "from_time": [fit.from_time for fit in fits],
            "to_time": [fit.end_time for fit in fits],
            "faults": [fit.faults for fit in fits],
            "beta": [fit.beta for fit in fits],
            "lower": lower,
            "upper": upper,
            "lambda": [fit.lambda_ for fit in fits],
            "break_p_value": [None, None, segments.p_value],
        }
    )


@formula(CATEGORY)
def CR_CROW_POINTS(
    fit: Cells, times: Cells, counts: Cells = None, population: Cells = None
) -> Rows:
    """The points of a Crow-AMSAA chart. Plot cumulative and fitted against clock, on log axes.

    Args:
        fit: A block from CR_CROW_AMSAA.
        times: The times that the fit was given.
        counts: The counts that the fit was given, if any.
        population: The population that the fit was given, if any.

    Example:
        =CR_CROW_POINTS(CR_CROW_AMSAA({1; 3; 6; 8; 10}), {1; 3; 6; 8; 10})
    """
    line = read_crow("fit", fit)
    with _record(times, counts, population) as data:
        return table(vars(crow_points(line, **data)))


def _record(
    times: Cells, counts: Cells, population: Cells
) -> AbstractContextManager[dict[str, Any]]:
    return aligned(
        times=Column(times),
        counts=Column(counts, optional=True),
        population=Column(population, optional=True),
    )


def _options(
    end_time: Cells, method: Cells, start_time: Cells, clock: Cells, confidence: Cells
) -> dict[str, Any]:
    return {
        "end_time": optional_number("end_time", end_time),
        "method": text("method", method, "mle"),
        "start_time": optional_number("start_time", start_time),
        "clock": text("clock", clock, "time"),
        "confidence": read_confidence(confidence),
    }
