"""The templates' example data: Tang's joints, and synthetic records where a paper prints none.

RandomState, unlike NumPy's newer generators, gives the same numbers in every version.
"""

import csv
import datetime as dt
from typing import Any

import numpy as np

from cablerel.demo.joint_register import COUNTED_TO, REPLACEMENT_AGES, TANG
from cablerel.models.laws import NormalMix, WearShock, Weibull

Table = list[list[Any]]

_TANG_OPENS = dt.date(2004, 1, 1)
SIKORA_YEARS, SIKORA_PLACED = 5, 0.93
SPELLEMAN_YEARS, SPELLEMAN_TODAY = 6, 2006
INSULATION_YEARS = 10


def _tang(table: str) -> list[dict[str, str]]:
    text = (TANG / f"{table}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


def tang_failure_ages() -> list[int]:
    return [int(row["age_days"]) for row in _tang("table-1")]


def tang_joints() -> Table:
    """Age, status, joints, entry age, and the age of the joint that is there today."""
    failures, replaced = iter(_tang("table-1")), iter(REPLACEMENT_AGES)
    rows = []
    for row in _tang("table-a"):
        age = int(row["age_days"])
        laid, today = COUNTED_TO - dt.timedelta(days=age), age or next(replaced)
        if row["status"] == "F":
            failure = next(failures)
            laid = dt.date.fromisoformat(failure["commissioned"])
            today = (COUNTED_TO - dt.date.fromisoformat(failure["failed"])).days
        entry = max((_TANG_OPENS - laid).days, 0)
        rows.append([age, row["status"], int(row["joints"]), entry, today])
    return rows


def tang_years() -> Table:
    names = ("year", "failures", "joints_under_4250_days")
    return [[int(row[name]) for name in names] for row in _tang("table-3")]


def sikora_bins() -> Table:
    """Age, km and faults with an age, drawn from the power law of the paper's utility REASM."""
    random = np.random.RandomState(2)
    ages = np.arange(46) + 0.5
    km = (25 + 175 * np.exp(-(((ages - 15) / 13) ** 2))) * random.uniform(0.75, 1.25, len(ages))
    rate = Weibull(1.573, 2.138).hazard(ages) / 100
    faults = random.poisson(rate * km * SIKORA_YEARS * SIKORA_PLACED)
    return _rows(ages, km.round(1), faults)


def insulation_bins() -> Table:
    """Age, km and faults, drawn from the paper's first curve, taken as the life of one km."""
    random = np.random.RandomState(1)
    ages = np.arange(36) + 0.5
    km = np.linspace(320, 90, len(ages)) * random.uniform(0.8, 1.2, len(ages))
    faults = random.poisson(WearShock(0.89, 10, 39).hazard(ages) * km * INSULATION_YEARS)
    return _rows(ages, km.round(), faults)


def theil_lives() -> Table:
    """Age, status, sections and entry age: 1,200 sections of the paper's law, watched 30 years."""
    random = np.random.RandomState(2)
    law = NormalMix([50, 33.1], [6.42, 4.25], [0.72, 0.28])
    rows: Table = []
    for entry in (0, 10, 20, 30):
        lives = law.quantile(random.uniform(float(law.cdf(entry)), 1, 300))
        ages, counts = np.unique(lives[lives < entry + 30] // 1 + 0.5, return_counts=True)
        rows += [[age, "F", count, entry] for age, count in _rows(ages, counts)]
        rows.append([entry + 30, "S", 300 - int(counts.sum()), entry])
    return rows


def spelleman_record() -> Table:
    """Faults by family and age. Old cable is urban and young cable rural, as in the paper."""
    random = np.random.RandomState(1)
    ages = np.arange(30) + 0.5
    cable, joint = Weibull(2, 6).hazard(ages) / 100, Weibull(3, 50).hazard(ages)
    rows: Table = []
    for family, ends, dug in (("Urban XLPE", (400, 1000), 0.01), ("Rural XLPE", (2600, 60), 0.004)):
        km = (np.linspace(*ends, len(ages)) * random.uniform(0.85, 1.15, len(ages))).round()
        beside = (km * 0.2).round()
        lived, lived_beside = km * SPELLEMAN_YEARS, beside * SPELLEMAN_YEARS
        faults_beside = random.poisson(2.4 * cable * lived_beside)
        conductor = random.poisson(cable * (lived - lived_beside)) + faults_beside
        junction = random.poisson(joint * lived * 0.4)
        transition = random.poisson(1.8 * joint * lived * 0.1)
        third_party = random.poisson(dug * lived)
        columns = (ages, km, beside, conductor, faults_beside, junction, transition, third_party)
        rows += [[family, *row] for row in _rows(*columns)]
    return rows


def spelleman_sections() -> Table:
    """A feeder for each year: from, to, insulation, year laid and km. Each ends in a transition."""
    random = np.random.RandomState(1)
    rows: Table = []
    for feeder in range(1, 31):
        nodes = [f"SS{feeder}", *(f"N{feeder}.{n}" for n in range(1, 7)), f"TX{feeder}b"]
        nodes[3] = f"TX{feeder}a"
        for place in range(7):
            kind, laid, km = "XLPE", SPELLEMAN_TODAY + 1 - feeder, random.uniform(0.9, 2.4)
            if place == 6:
                kind, laid, km = ("Overhead", laid, km) if feeder % 3 else ("PILC", 1977, 0.3)
            rows.append([nodes[place], nodes[place + 1], kind, laid, round(km, 2)])
    return rows


def _rows(*columns: Any) -> Table:
    return [list(row) for row in zip(*(column.tolist() for column in columns), strict=True)]
