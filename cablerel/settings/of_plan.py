"""The settings of the replacement plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from cablerel.basics.arguments import one_of
from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import label, tidy
from cablerel.settings import values as read
from cablerel.settings.setting import Setting

# What a plan takes where the user gives nothing. The costs are Theil's, but for that of a job.
ASSUMED = {
    "cost_per_job": 10_000.0,
    "cost_per_km": 175_000.0,
    "cost_per_fault": 40_000.0,
    "discount_rate": 0.04,
    "appraisal_years": 40,
}
CAUTIOUS = "cautious"
_CASES = ("expected", CAUTIOUS)


def shown_assumption(name: str) -> str:
    value = ASSUMED[name]
    return f"{value:.0%}" if value < 1 else f"{value:,.0f}"


def _assumed(name: str) -> str:
    return f"Assumed if not given: {shown_assumption(name)}."


def _year(name: str, value: Any) -> int:
    typed = label(value)
    if not (len(typed) == 4 and typed.isascii() and typed.isdigit()):
        raise CablerelError(f"{name}: '{typed}' is not a year. Write it as 2035.")
    return int(typed)


def _above_zero(name: str, value: Any) -> float:
    if not (number := read.amount(name, value)):
        raise CablerelError(f"{name} is 0. Give more than that, or clear it.")
    return number


def split_yearly_budget(name: str, value: Any) -> tuple[int, float]:
    year, sign, amount = tidy(value).partition("=")
    if not sign:
        raise CablerelError(f"{name}: '{value}' is not understood. Write it as 2030=500000.")
    return _year(name, year), read.amount(name, amount)


def _yearly_budget(name: str, value: Any) -> str:
    year, amount = split_yearly_budget(name, value)
    return read.family_cost(name, f"{year}={amount:.6f}")


# fmt: off
OF_PLAN = (
    Setting("budget", "The money for replacement in each year. It, or a target, asks for a plan.",
            read.amount, "AMOUNT"),
    Setting("cost_per_job", f"The fixed cost of one job. {_assumed('cost_per_job')}",
            read.amount, "AMOUNT"),
    Setting("cost_per_km", f"The cost of replacing one km. {_assumed('cost_per_km')}",
            read.amount, "AMOUNT"),
    Setting("family_cost_per_km", "The cost of replacing one km of a family, as in PILC=250000.",
            read.family_cost, "FAMILY=AMOUNT", many=True),
    Setting("cost_per_fault", f"Repair and outage cost of one fault. {_assumed('cost_per_fault')}",
            read.amount, "AMOUNT"),
    Setting("fault_cost_column", "A column of the assets with each section's own cost per fault.",
            value_name="COLUMN"),
    Setting("job_column", "A column of the assets, such as the circuit, that joins them into jobs.",
            value_name="COLUMN"),
    Setting("discount_rate", f"The yearly discount rate. {_assumed('discount_rate')}",
            read.rate, "SHARE"),
    Setting("appraisal_years",
            f"The years over which avoided faults count. {_assumed('appraisal_years')}",
            read.years, "YEARS"),
    Setting("new_family", "The family of new cable. If not given, the one most laid of late.",
            value_name="FAMILY"),
    Setting("yearly_budget", "The money for one year, in place of budget, as in 2030=500000.",
            _yearly_budget, "YEAR=AMOUNT", many=True),
    Setting("force_column",
            "A column of the assets: a year forces the job into it, and 'no' keeps the job out.",
            value_name="COLUMN"),
    Setting("plan_for", "Choose the jobs by their expected worth, or by that of the cautious case.",
            lambda name, value: one_of(name, value, _CASES), choices=_CASES),
    Setting("target_faults", "The faults a year to come down to. The least budget is found.",
            read.amount, "NUMBER"),
    Setting("target_saidi", "Or the cables' SAIDI to come down to, in minutes a customer.",
            read.amount, "MINUTES"),
    Setting("target_year", "The year in which to reach the target. If not given, the plan's last.",
            _year, "YEAR"),
    Setting("treatment_cost_per_km",
            "The cost per km of a cheaper cure than replacement, such as injection.",
            read.amount, "AMOUNT"),
    Setting("treatment_years", "The years that this treatment takes off a cable's age.",
            _above_zero, "YEARS"),
    Setting("treatment_family", "A family that can be treated. If none is given, all can.",
            value_name="FAMILY", many=True),
    Setting("customers_served", "All the customers of the network: SAIFI and SAIDI divide by it.",
            _above_zero, "NUMBER"),
    Setting("minutes_per_fault", "How long a fault cuts off supply, if the faults do not say.",
            _above_zero, "MINUTES"),
    Setting("cost_per_customer_minute",
            "The cost of one customer's minute without supply. It adds to the cost per fault.",
            read.amount, "AMOUNT"),
)
# fmt: on


@dataclass(frozen=True)
class PlanSettings:
    budget: float | None = None
    cost_per_job: float | None = None
    cost_per_km: float | None = None
    family_cost_per_km: Sequence[str] = ()
    cost_per_fault: float | None = None
    fault_cost_column: str | None = None
    job_column: str | None = None
    discount_rate: float | None = None
    appraisal_years: int | None = None
    new_family: str | None = None
    yearly_budget: Sequence[str] = ()
    force_column: str | None = None
    plan_for: str | None = None
    target_faults: float | None = None
    target_saidi: float | None = None
    target_year: int | None = None
    treatment_cost_per_km: float | None = None
    treatment_years: float | None = None
    treatment_family: Sequence[str] = ()
    customers_served: float | None = None
    minutes_per_fault: float | None = None
    cost_per_customer_minute: float | None = None

    @property
    def has_target(self) -> bool:
        return (self.target_faults, self.target_saidi, self.target_year) != (None, None, None)

    @property
    def wants_plan(self) -> bool:
        return self.budget is not None or bool(self.yearly_budget) or self.has_target

    def or_assumed(self, name: str) -> float:
        value = getattr(self, name)
        return ASSUMED[name] if value is None else value
