"""Print the figures of docs/methods/forecast.md: python -m tests.studies [PART ...]"""

import sys

import pandas as pd

import cablerel
from tests.conftest import SHARED_DATA
from tests.registers import family
from tests.studies import forecasts, kitchener
from tests.studies.calibration import calibration
from tests.studies.worlds import WORLDS, without_joints_ids, without_old_dates

SEEDS = range(1_000, 1_060)
CASES = {
    "complete records": {},
    "60% of ids and years blank": {"blanked": 0.6},
    "swing of 20%, and frailty": {"swing": 0.04, "frailty": 1.0},
}


def show(name, figures):
    print(f"{name}:", ", ".join(f"{key} {x:.3f}" for key, x in figures.items()), flush=True)


def worlds():
    for name, world in WORLDS.items():
        show(name, forecasts.on_world(world, SEEDS))


def gaps():
    for name, spoilt in (
        ("as the method assumes", without_old_dates),
        ("repair joints", without_old_dates),
        ("repair joints", without_joints_ids),
    ):
        show(f"{name}, {spoilt.__name__}", forecasts.on_world(WORLDS[name], SEEDS, spoilt))


def laws():
    for name, case in CASES.items():
        show(name, calibration(SEEDS, **case))
    for share in (1.0, 0.5):
        show(f"{share:.0%} known only by feeder", forecasts.known_by_feeder(SEEDS, share))


def cities():
    if not (folder := SHARED_DATA / "kitchener").exists():
        sys.exit("The cities' data are not in ../shared/data.")
    show("Calgary", forecasts.calgary(SHARED_DATA / "calgary" / "breaks-by-year.csv"))
    for by in ([], ["MATERIAL"]):
        show(f"Kitchener by {by}", kitchener.summary(kitchener.trials(folder, by=by)))
    read, breaks = kitchener.by_district(folder)
    blind = [kitchener.blind_after(read, breaks, y, by=["MATERIAL"]) for y in kitchener.RANKED_AT]
    cast_iron = family(cablerel.analyse(read, by=["MATERIAL"]), "CI")
    share = pd.DataFrame(blind)["ranking, 20%"].mean()
    show("Kitchener by district", {"rate of CI": cast_iron.rate, "ranking, 20%": share})


if __name__ == "__main__":
    parts = {part.__name__: part for part in (worlds, gaps, laws, cities)}
    for part in sys.argv[1:] or parts:
        parts[part]()
