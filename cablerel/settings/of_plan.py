"""The settings of the replacement plan."""

from collections.abc import Sequence
from dataclasses import dataclass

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


def shown_assumption(label: str) -> str:
    value = ASSUMED[label]
    return f"{value:.0%}" if value < 1 else f"{value:,.0f}"


def _assumed(label: str) -> str:
    return f"Assumed if not given: {shown_assumption(label)}."


# fmt: off
OF_PLAN = (
    Setting("budget", "The money for replacement in each year. A plan is made only if it is given.",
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

    @property
    def wants_plan(self) -> bool:
        return self.budget is not None

    def or_assumed(self, name: str) -> float:
        value = getattr(self, name)
        return ASSUMED[name] if value is None else value
