"""Supply, in plain sentences."""

from collections.abc import Iterator

from cablerel.analysis.plan import Plan
from cablerel.analysis.supply import INDICES, Supply
from cablerel.basics.units import MOMENTARY_MINUTES
from cablerel.reporting.wording import counted, figure, listed

_PHRASES = {
    "saifi": "SAIFI of {} interruptions a customer",
    "saidi": "SAIDI of {} minutes",
    "customers_interrupted": "{} customer interruptions",
    "customer_minutes": "{} customer-minutes lost",
}


def measures(supply: Supply) -> list[str]:
    """The indices; or their totals, if the customers served are not known."""
    names = list(INDICES if supply.served else INDICES.values())
    return names if supply.minutes else names[:1]


def supply_answer(supply: Supply, plan: Plan | None) -> str:
    table, names = supply.table(), measures(supply)
    first, last = table.iloc[0], table.iloc[-1]
    today = listed(
        f"{_PHRASES[name].format(figure(first[name]))} "
        f"({figure(first[name + '_lower'])} to {figure(first[name + '_upper'])})"
        for name in names
    )
    text = f"In {supply.years[0]}, cables account for {'a ' * bool(supply.served)}{today}."
    later = []
    if len(table) > 1:
        later.append(f"{listed(figure(last[name]) for name in names)} with nothing replaced")
    if plan and len(plan.sections):
        later.append(f"{listed(figure(plan.years[n].iloc[-1]) for n in names)} with the plan")
    if later:
        text += f" In {supply.years[-1]}, expect {', or '.join(later)}."
    if not supply.served:
        text += " Give customers_served to get SAIFI and SAIDI."
    if not supply.minutes:
        text += " For minutes lost, give the faults' minutes_off, or set minutes_per_fault."
    return text


def supply_basis(supply: Supply) -> Iterator[str]:
    """Where the figures come from."""
    outages = supply.outages
    if supply.sources is None:
        yield "Every fault is taken to cut off as many customers as past ones did on average."
    else:
        yield borrowed_sentence(supply)
    if outages.momentary:
        yield (
            f"{counted(outages.momentary, 'fault')} lasted {MOMENTARY_MINUTES} minutes or less. As "
            "in IEEE 1366, that share of future faults counts in neither index."
        )
    for header, count in outages.unreadable.items():
        yield f"Cells of the column {header} that hold no amount, and are passed over: {count:,}."


def borrowed_sentence(supply: Supply) -> str:
    assert supply.sources is not None
    own, feeder, network = supply.sources
    return (
        f"Sections with their own figure for customers: {own:,}. {feeder:,} borrow their feeder's, "
        f"and {network:,} the network's."
    )
