"""What became of every fault, and what each weakness of the register does to the answer."""

from dataclasses import dataclass

from cablerel.analysis.results import Results
from cablerel.register import faults as reasons
from cablerel.register.checked import CheckedRegister
from cablerel.register.faults import EXTERNAL
from cablerel.register.ledger import KEPT, SET_ASIDE, Ledger
from cablerel.reporting.losses import GONE, losses, stray_ids
from cablerel.reporting.wording import counted, percent, span


@dataclass(frozen=True)
class Weakness:
    what: str
    faults: int
    share: float  # of the faults recorded in the window
    effect: str


def gone_faults(checked: CheckedRegister) -> int:
    """Faults in the window on assets that the register no longer holds."""
    aside = checked.fault_ledger.counts(SET_ASIDE)
    return sum(aside.get(reason, 0) for reason in GONE) - stray_ids(checked)


def weaknesses(checked: CheckedRegister) -> list[Weakness]:
    ledger, history = checked.fault_ledger, checked.history
    kept, used = ledger.counts(KEPT), int(ledger.used.sum())
    unplaced, gone = kept.get(reasons.UNPLACED, 0), gone_faults(checked)
    unknown, repeated = kept.get(reasons.UNKNOWN_CAUSE, 0), kept.get(reasons.REPEATED, 0)
    rows = []
    if history:
        strata = history.faults.stratum
        undated = int((~history.is_dated[strata[strata >= 0]]).sum())
        internal = max(int((history.faults.stream != EXTERNAL).sum()), 1)
        unknown = unknown if "cause" in ledger.table.values else used
        rows += [
            (
                "No asset id and no installation year",
                unplaced,
                "Shared among the families that they may belong to. Without them, rates and "
                f"forecasts would be about {percent(unplaced / used)} lower. Limits come from the "
                "faults that were placed.",
            ),
            (
                "On an asset with no installation date",
                undated,
                "Kept apart with those assets. They count in the forecast, and "
                "not in any law of age.",
            ),
            (
                "On an asset that the register no longer holds",
                gone,
                "Counted in the trend only. Rates by age are those of the survivors, so old assets "
                f"look better than they were. They would add {percent(gone / used)} to the faults.",
            ),
            (
                "With an id that no asset has, and no sign of a replacement",
                stray := stray_ids(checked),
                f"Counted in the trend only. They would add {percent(stray / used)} to the rates.",
            ),
            (
                "Cause unknown or not recorded",
                unknown,
                "Counted as internal. If all were a third party's doing, internal rates would be "
                f"{percent(min(unknown / internal, 1))} lower. The total stays the same.",
            ),
        ]
    rows.append(
        (
            "Same asset and date as an earlier fault",
            repeated,
            f"Kept. If all are double entries, rates are {percent(repeated / used)} too high.",
        )
    )
    recorded = int(checked.recorded.sum())
    return [Weakness(what, n, n / recorded, effect if n else "None.") for what, n, effect in rows]


def account(ledger: Ledger) -> str:
    read, used = len(ledger.table), int(ledger.used.sum())
    flags = sum(ledger.counts(KEPT).values())
    doubts = f" Doubts flagged on rows that are used: {flags:,}." if flags else ""
    fates = f"{read:,} read, {used:,} used, {read - used:,} set aside"
    return f"{ledger.kind.capitalize()}: {fates}.{doubts}"


def taken_for(ledger: Ledger) -> str:
    table = ledger.table
    unit = {"length_km": f"length in {table.length_unit}"}
    unit |= {"installed": "installed, from the age"} if "age" in table.columns else {}
    taken = (f"{unit.get(field, field)} = {header}" for field, header in table.columns.items())
    return f"{ledger.kind.capitalize()}, from {table.name}: {'; '.join(taken)}"


def record_sentence(results: Results) -> str:
    checked, settings = results.checked, results.settings
    how = "as given" if settings.start and settings.end else "where the register is complete"
    used, read = checked.fault_ledger.used.sum(), len(checked.register.faults)
    window = f"The window is {span(checked.window)}, {how}."
    counts = f"Of {counted(read, 'fault')} read, {used:,} are used."
    return " ".join([*losses(checked), window, counts])
