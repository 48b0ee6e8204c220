"""Each kind of misreading in other words and values than the exports have, and its false alarms."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from cablerel.basics.errors import CablerelError
from cablerel.demo.network import synthetic_network
from cablerel.reading import INTERNAL, THIRD_PARTY, UNKNOWN, register_from_sheets
from cablerel.reading.words.vocabulary import cause_of
from cablerel.register.checked import check_register
from cablerel.register.ledger import SET_ASIDE
from cablerel.reporting.losses import losses
from cablerel.reporting.quality import gone_faults
from cablerel.reporting.register_caveats import register_caveats
from cablerel.settings import Settings
from tests.reading.system_exports import DUG, HIT, METRES, NUMBER, A, F, with_more
from tests.registers import rows_of

KM = A.length_km.sum()


class Run:
    def __init__(self, assets=A, faults=F, more=None, **settings):
        tables = {"Cables": assets, "Fault log": faults, **(more or {})}
        sheets = {name: rows_of(table) for name, table in tables.items() if table is not None}
        chosen = Settings(**settings)
        self.checked = check_register(register_from_sheets(sheets, chosen), chosen)
        self.said = " ".join([*self.checked.notes, *register_caveats(self.checked)])
        self.faults = int(self.checked.fault_ledger.used.sum())
        self.aside = self.checked.fault_ledger.counts(SET_ASIDE)
        self.history = self.checked.history

    @property
    def km(self):
        history = self.history
        return pytest.approx(history.assets.size[~history.is_joint[history.assets.stratum]].sum())

    def values(self, field):
        return self.checked.register.faults.values[field][self.checked.fault_ledger.used]


# Counts


@pytest.mark.parametrize(
    "header", ["Joints", "Joint count", "Aantal moffen", "Count (joints)", "Cores"]
)
def test_a_count_of_other_things_does_not_multiply_a_length(header):
    run = Run(A.assign(**{header: 1 + NUMBER % 4}))
    assert (run.km, run.said) == (KM, "")


def test_a_count_beside_a_length_multiplies_only_by_its_own_name_or_when_asked():
    assert Run(A.assign(count=2)).km == 2 * KM
    assert Run(A.assign(Quantity=2)).km == KM
    assert "--column count=Quantity" in Run(A.assign(Quantity=2)).said
    assert Run(A.assign(Quantity=2), columns={"count": "Quantity"}).km == 2 * KM


def test_in_a_mixed_table_a_quantity_counts_the_joints():
    assets = A.assign(Component="Cable", Qty=3)
    run = Run(with_more(assets, 10, asset_id=lambda n: n + "J", Component="Joint", length_km=""))
    assert (run.km, run.history.assets.size.sum()) == (KM, pytest.approx(KM + 30))


@pytest.mark.parametrize(
    "header",
    ["Customer count", "Count of calls", "Previous faults", "Fault No", "Aantal klanten", "Crew"],
)
def test_a_count_of_other_things_does_not_multiply_a_fault(header):
    run = Run(faults=F.assign(**{header: 1 + F.index % 7}))
    assert (run.faults, run.said) == (303, "")


@pytest.mark.parametrize(
    "counts",
    [
        F.index + 1,
        F.groupby("failed_asset").cumcount(),
        F.groupby(F.failed.dt.year).failed.transform("size"),
    ],
)
def test_numbers_that_are_seldom_1_do_not_multiply_single_faults_unasked(counts):
    with pytest.raises(CablerelError, match="--column failed_count=none"):
        Run(faults=F.assign(Faults=counts))
    assert Run(faults=F.assign(Faults=1 + (F.index % 101 == 50))).faults == 306


def test_a_cables_tally_on_each_of_its_faults_is_no_count():
    tally = F.groupby("failed_asset").failed.transform("size")
    assert Run(faults=F.assign(**{"No. of faults": tally})).faults == 303


MONTHS = pd.DataFrame({"Month": pd.date_range("2015-01-01", periods=48, freq="MS")})
COUNTS = np.random.default_rng(1).poisson(5, 48)


@pytest.mark.parametrize(
    "header",
    ["11kV cable faults", "Total", "Anzahl", "Liczba awarii", "Nº de averías", "failed_count"],
)
def test_a_count_for_each_period_is_found(header):
    run = Run(None, MONTHS.assign(**{header: COUNTS, "Rain (mm)": COUNTS[::-1] * 9}))
    assert run.faults == COUNTS.sum()


def test_numbers_under_a_strange_header_for_each_period_are_asked_about():
    with pytest.raises(CablerelError, match="--column failed_count=Vikoja"):
        Run(None, MONTHS.assign(Vikoja=COUNTS))


# Incidents


def test_numbers_that_start_again_each_year_are_different_incidents():
    faults = F.assign(
        **{"Fault No": F.groupby(F.failed.dt.year).cumcount() * 3 + 1 + F.failed.dt.year % 3}
    )
    assert Run(faults=faults).faults == 303
    assert Run(faults=with_more(faults, 100)).faults == 303


def test_a_code_for_the_kind_of_fault_is_no_incident_number():
    faults = synthetic_network(1, sections=3000)[1][["failed"]]
    codes = np.random.default_rng(1).integers(100, 160, len(faults))
    assert Run(None, faults.assign(**{"Fault code": codes})).aside == {}


@pytest.mark.parametrize("word", ["pending", "9999999"])
def test_a_placeholder_is_no_incident_number(word):
    numbers = [word if 100 <= n < 130 else f"INC{n}" for n in F.index]
    assert Run(faults=F.assign(**{"Incident No": numbers})).faults == 303


def test_a_later_stage_supplies_what_the_first_lacks_and_a_copy_adds_nothing():
    stages = F.assign(Incident=[f"I{n}" for n in F.index], Customers=10, Minutes=5)
    first = stages.assign(failed_asset="", cause="", Customers=30, Minutes=1)
    run = Run(faults=pd.concat([first, stages.assign(failed=F.failed + pd.Timedelta(hours=9))] * 2))
    assert run.values("failed_asset").tolist() == HIT.tolist()
    assert run.values("cause").tolist() == DUG.tolist()
    assert set(run.values("customers_off")) == {40}


def test_many_repeats_with_no_number_are_named_with_their_effect():
    assert "101 faults (25%) repeat the asset and the date" in Run(faults=with_more(F, 101)).said
    assert "every cell of an earlier row" in Run(None, with_more(F[["failed"]], 101)).said
    next_day = with_more(F, 101, failed=lambda day: day + pd.Timedelta(days=1))
    assert "within 3 days" in Run(faults=next_day).said
    assert Run(faults=with_more(F, 4)).said == ""


# Rows that are not cables in service, or not cable faults


@pytest.mark.parametrize(
    ("header", "sound", "stray"),
    [
        ("Lifecycle", "Active", "Abandoned in place"),
        ("Betriebsstatus", "In Betrieb", "Stillgelegt"),
        ("STATUS", "1 - Existing", "4 - Proposed"),
        ("Asset Type", "UG cable", "Overhead line"),
        ("Construction", "Underground", "Overhead"),
        ("Abandoned", "N", "Y"),
    ],
)
def test_plain_strays_among_the_assets_are_set_aside(header, sound, stray):
    assets = with_more(
        A.assign(**{header: sound}), 40, asset_id=lambda n: n + "X", **{header: stray}
    )
    assert Run(assets).km == KM
    assert stray in Run(assets).said
    assert Run(assets, keep=f"assets.{header}={stray}").km != KM


@pytest.mark.parametrize(
    ("header", "sound", "stray"),
    [
        ("Status", "In service", "Spare"),
        ("Status", "IS", "AB"),
        ("Status", "Live", "To be abandoned"),
        ("Remark", "In use", "Disused"),
        ("In service", "Y", "N"),
    ],
)
def test_doubtful_ones_are_kept_and_named_with_their_exclusion(header, sound, stray):
    assets = with_more(
        A.assign(**{header: sound}), 40, asset_id=lambda n: n + "X", **{header: stray}
    )
    rule = f"assets.{header}={stray}"
    assert Run(assets).km != KM and rule in Run(assets).said
    assert (Run(assets, exclude=rule).km, Run(assets, exclude=rule).said) == (KM, "")


@pytest.mark.parametrize(
    ("table", "header", "values"),
    [
        ("assets", "From", ["Transformer 1", "Substation", "Pole"]),
        ("assets", "State", ["OH", "TX", "PA"]),
        ("assets", "Replacement", ["Planned", ""]),
        ("assets", "Type", ["PILC", "XLPE cable", "Transformer cable"]),
        ("faults", "Status", ["Open", "Closed", "Repaired"]),
        ("faults", "Protection operated", ["Fuse", "Breaker"]),
        ("faults", "Excavation required", ["Y", "N"]),
        ("faults", "Location", ["Substation Road", "Pole Lane"]),
        ("faults", "Fault type", ["Earth fault", "Phase to phase", "Void"]),
    ],
)
def test_innocent_words_set_nothing_aside(table, header, values):
    own = {"assets": A, "faults": F}[table]
    run = Run(**{table: own.assign(**{header: np.resize(values, len(own))})})
    assert (run.km, run.faults, run.said) == (KM, 303, "")
    assert run.values("cause").sum() == 64


@pytest.mark.parametrize(
    ("header", "sound", "stray", "is_plain"),
    [
        ("Outage type", "Fault", "Maintenance", True),
        ("Plant", "Cable", "Switchgear", True),
        ("cause", "ageing", "Planned switching", True),
        ("Outage type", "Fault", "Load shedding", False),
        ("Failed item", "HV cable", "LV board", False),
        ("Planned/Unplanned", "U", "P", False),
    ],
)
def test_strays_among_the_faults_are_set_aside_or_named(header, sound, stray, is_plain):
    later = {"failed": lambda day: day - pd.Timedelta(days=41), header: stray}
    run = Run(faults=with_more(F.assign(**{header: sound}), 100, **later))
    assert run.faults == (303 if is_plain else 403)
    assert stray in run.said and is_plain != ("--exclude" in run.said)


@pytest.mark.parametrize(
    ("table", "header", "values"),
    [
        ("assets", "Category", ["Substation getaway", "Mainline", "Riser pole"]),
        ("assets", "Cable type", ["PILC", "TX-XLPE", "Switchgear tails"]),
        ("faults", "Fault type", ["Breaker trip", "Earth fault", "Fuse blown"]),
    ],
)
def test_equipment_that_a_cable_feeds_or_trips_is_no_stray(table, header, values):
    own = {"assets": A, "faults": F}[table]
    run = Run(**{table: own.assign(**{header: np.resize(values, len(own))})})
    assert (run.km, run.faults, run.said) == (KM, 303, "")


def test_an_abandoned_cable_with_its_date_counts_until_then():
    assets = A.assign(Status=np.where(NUMBER < 9, "Abandoned", "In service"))
    assert Run(assets.assign(removed=np.where(NUMBER < 9, "2023-12-31", ""))).faults == 303
    assert gone_faults(Run(assets).checked) == (HIT < 9).sum()


@pytest.mark.parametrize("header", ["Deletion flag", "LVORM", "Löschvormerkung", "DELETED"])
def test_rows_flagged_for_deletion_are_set_aside(header):
    assets = with_more(A.assign(**{header: ""}), 40, asset_id=lambda n: n + "X", **{header: "X"})
    run = Run(assets, with_more(F.assign(**{header: ""}), 40, **{header: "X"}))
    assert (run.km, run.faults) == (KM, 303)


def test_shortened_headers_of_a_status_are_known():
    assets = with_more(A.assign(STATUS_CD="INS"), 40, asset_id=lambda n: n + "X", STATUS_CD="ABN")
    assert "ABN" in Run(assets).said
    assert Run(faults=with_more(F.assign(SCHED_IND="N"), 40, SCHED_IND="Y")).faults == 303


def test_beside_completed_repairs_a_cancellation_is_only_named():
    assert Run(faults=F.assign(Status=np.where(F.index % 9, "Closed", "Cancelled"))).faults == 269
    run = Run(faults=F.assign(Status=np.where(F.index % 9, "Repair completed", "Cancelled")))
    assert run.faults == 303 and "--exclude faults.Status=Cancelled" in run.said


# Values that cannot be true


@pytest.mark.parametrize(
    ("spell", "default"),
    [
        (str, "1999-12-31"),
        (lambda day: day.year, "1970"),
        (lambda day: f"{day.year}-01-01", "1965-01-01"),
    ],
)
def test_a_spike_of_one_date_is_named(spell, default):
    dates = A.installed.dt.date.map(spell)
    assert Run(A.assign(installed=dates)).said == ""
    assets = A.assign(installed=dates.mask(NUMBER % 7 == 0, default))
    assert f"--no-date {default}" in Run(assets).said
    assert np.isnan(Run(assets, no_date=default).history.assets.laid).sum() >= 36


def test_a_day_of_migration_among_the_faults_is_named():
    faults = F.assign(failed=F.failed.mask(F.failed < "2008", pd.Timestamp("2008-04-01")))
    assert "--no-date 2008-04-01" in Run(faults=faults).said


@pytest.mark.parametrize("every", [3, 10, 100])
def test_lengths_in_another_unit_are_named(every):
    odd = NUMBER % every == 0
    assert "out of scale" in Run(A.assign(length_km=np.where(odd, METRES, A.length_km))).said
    in_metres = A.drop(columns="length_km").assign(length_m=np.where(odd, A.length_km, METRES))
    assert "out of scale" in Run(in_metres).said


def test_a_default_length_is_named():
    assert "out of scale" in Run(A.assign(length_km=A.length_km.where(NUMBER % 12 > 0, 99))).said


def test_whole_numbers_that_match_by_chance_are_named():
    assets = A.assign(asset_id=NUMBER + 1)
    assert Run(assets, F.assign(failed_asset=HIT + 1)).said == ""
    for numbers in (np.random.default_rng(1).integers(1, 251, 303), 100 + HIT // 10):
        assert "only by chance" in Run(assets, F.assign(failed_asset=numbers)).said


@pytest.mark.parametrize("seed", range(6))
def test_a_clean_synthetic_register_gets_no_warning(seed):
    assets, faults = synthetic_network(
        seed, sections=(150, 600, 4000)[seed % 3], mean_km=1.0, frailty=seed % 2
    )
    if seed > 2:
        assets = assets.assign(asset_id=assets.asset_id.str[4:], installed=assets.installed.str[:4])
        faults = faults.assign(failed_asset=faults.failed_asset.str[4:])
    assert Run(assets, faults).said == ""


@pytest.mark.parametrize("header", ["Feeder", "Route"])
@pytest.mark.parametrize("name", [str, "F{}".format])
def test_feeders_in_the_column_of_ids_are_read_as_feeders(header, name):
    assets = A.assign(asset_id=NUMBER + 1, **{header: list(map(name, 100 + NUMBER // 10))})
    run = Run(assets, F.assign(failed_asset=list(map(name, 100 + HIT // 10))))
    assert run.values("failed_feeder").tolist() == (HIT // 10).tolist()


# Losses


def test_feeders_that_are_numbered_within_their_substation_are_not_pooled():
    assets = A.assign(Substation=[f"SS{n // 32}" for n in NUMBER], Feeder=1 + NUMBER // 8 % 4)
    faults = F.merge(assets, left_on="failed_asset", right_on="asset_id")
    run = Run(assets, faults[["failed", "cause", "Substation", "Feeder"]])
    feeders = run.checked.register.assets.values["feeder"]
    assert len(set(feeders)) == 32
    assert sorted(run.values("failed_feeder")) == sorted(feeders[HIT])


def test_a_large_loss_leads_with_its_likely_cause():
    prefixed = F.assign(failed_asset=F.failed_asset.mask(F.index % 3 == 0, "CBL-" + F.failed_asset))
    run = Run(faults=prefixed)
    assert "only in their letters" in next(losses(run.checked))
    assert gone_faults(run.checked) == 0
    assets = A.assign(length_km=A.length_km.mask(NUMBER % 3 == 0))
    assert "33% of the assets" in next(losses(Run(assets).checked)).replace("34", "33")


def test_replaced_assets_are_blamed_only_with_evidence():
    strange = [f"Q{n}z{n}" for n in F.index]
    evenly = Run(faults=F.assign(failed_asset=F.failed_asset.mask(F.index % 8 == 0, strange)))
    assert gone_faults(evenly.checked) == 0 and "Nothing shows" in evenly.said
    early = (F.index % 4 == 0) & (F.index < 150)
    assert (
        gone_faults(Run(faults=F.assign(failed_asset=F.failed_asset.mask(early, strange))).checked)
        == 38
    )


# Shapes


def test_cables_and_joints_on_two_sheets_may_share_their_numbers():
    joints = pd.DataFrame(
        {"Joint ID": NUMBER[:40], "Year installed": 1950, "Cable ID": NUMBER[:40] // 2}
    )
    faults = pd.DataFrame(
        {
            "failed": F.failed,
            "Cable ID": HIT,
            "Joint ID": np.where(F.index % 10, None, 7),
            "cause": "age",
        }
    )
    run = Run(A.assign(asset_id=NUMBER), faults, {"Joints": joints})
    on_joints = run.history.is_joint[run.history.faults.stratum]
    assert (run.km, len(run.history.assets), run.faults, on_joints.sum()) == (KM, 290, 303, 31)


def test_a_copy_or_an_extract_of_the_faults_is_not_added_to_them():
    with pytest.raises(CablerelError, match="--fault-sheet"):
        Run(more={"Dig-in faults": F[DUG]})
    assert Run(faults=None, more={"Faults": F, "Dig-ins": F[DUG]}).faults == 303
    sheets = {"Old faults": F[:100], "New faults": F[100:], "Copy": F}
    assert Run(faults=None, more=sheets, fault_sheet="* faults").faults == 303


def test_a_sheet_of_cables_that_no_fault_names_is_pointed_out():
    more, rule = {"LV": A.assign(asset_id=A.asset_id + "L")}, "assets.(sheet)=LV"
    assert rule in Run(more=more).said
    assert (Run(more=more, exclude=rule).km, Run(more=more, exclude=rule).said) == (KM, "")


def test_segments_of_different_years_keep_their_own_ages():
    later = A.assign(installed=pd.Timestamp("2024-01-01") - pd.Timedelta(days=1), length_km=0.1)
    run = Run(pd.concat([later, A, A]), repeated_ids="add")
    assert (run.km, run.faults) == (2 * KM + 25, 303)
    assert (run.history.assets.laid[run.history.faults.asset] <= run.history.faults.day).all()


def test_an_abandoned_cable_may_share_its_id_with_its_successor():
    run = Run(pd.concat([A[:50].assign(Status="Abandoned"), A.assign(Status="In service")]))
    assert (run.km, run.faults) == (KM, 303)


def test_dates_across_keep_their_own_causes():
    rank = F.groupby("failed_asset").cumcount() + 1
    wide = (
        F.assign(n=rank)
        .pivot(index="failed_asset", columns="n")
        .rename(columns={"failed": "Fault"})
    )
    wide.columns = [f"{name} {n}" for name, n in wide.columns]
    for run in (Run(A.join(wide, on="asset_id"), None), Run(faults=wide.reset_index())):
        assert sorted(zip(run.values("failed_asset"), run.values("cause"), strict=True)) == sorted(
            zip(HIT, DUG, strict=True)
        )


def test_counts_by_year_across_are_that_many_faults():
    wide = pd.crosstab(F.failed_asset, F.failed.dt.year).add_prefix("Faults ")
    run = Run(A.join(wide, on="asset_id"), None)
    assert sorted(run.values("failed_asset")) == sorted(HIT)


@pytest.mark.parametrize("form", ["{0}-{1}", "{0}s", "{0} to {1}", None])
def test_km_by_band_of_years(form):
    start = A.installed.dt.year // 10 * 10
    km = A.length_km.groupby(start).sum()
    bands = pd.DataFrame({"Year from": km.index, "Year to": km.index + 9, "km": km.to_numpy()})
    if form:
        names = ["pre-1960", *(form.format(year, year + 9) for year in km.index[1:])]
        bands = pd.DataFrame({"Period laid": names, "km": km.to_numpy()})
    run = Run(
        bands, F.drop(columns="failed_asset").assign(Laid=A.installed.dt.year[HIT].to_numpy())
    )
    assert (run.km, run.faults, run.said) == (KM, 303, "")
    assert (run.history.faults.stratum >= 0).all()


def test_km_by_band_of_ages():
    bands = pd.DataFrame({"Age band": ["0-9", "10-29 years", "30+"], "km": [10, 40, 7]})
    assets = Run(bands, F[["failed", "cause"]], as_of=2023).history.assets
    ages = (np.datetime64("2024-01-01").astype(int) - assets.laid) / 365.25
    assert assets.size[np.isnan(ages)].sum() == 7
    assert np.nansum(ages * assets.size) == pytest.approx(10 * 5 + 40 * 20, rel=0.001)


def test_a_fault_with_no_id_may_give_its_age():
    ages = (F.failed - A.installed[HIT].to_numpy()).dt.days / 365.25
    faults = F.drop(columns="failed_asset").assign(**{"Age at failure (years)": ages})
    assert Run(faults=faults).history.faults.age / 365.25 == pytest.approx(ages, abs=0.01)


# Dates


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["2003/04", "2004-05", "1999/00"], ["2003-07-01", "2004-07-01", "1999-07-01"]),
        (["2003/04", "2004/05"], ["2003-07-01", "2004-07-01"]),
        (["2003/04", "2003/07"], ["2003-04-15", "2003-07-15"]),
        (["FY2004", "FY 03/04", "2003/2004"], ["2004-07-01", "2003-07-01", "2003-07-01"]),
        (["1970's", "70s", "1970er", "años 70", "1970-е", "1970–79"], ["1975-01-01"] * 6),
        (
            ["pre-1960", "<1960", "vor 1960", "1960 or earlier", "c. 1961"],
            ["NaT"] * 4 + ["1961-07-01"],
        ),
        (["/Date(1078222500000)/", -542160000000.0], ["2004-03-02", "1952-10-27"]),
        ([1078222500, 73612800], ["2004-03-02", "1972-05-02"]),
        (["200403021015"], ["2004-03-02"]),
        (
            ["02-MAR-04 10.15.00.000000 AM EUROPE/LONDON", "2 de marzo de 2004", "2 марта 2004 г."],
            ["2004-03-02"] * 3,
        ),
    ],
)
def test_dates(cells, expected):
    sheets = {
        "a": [["installed", "count"], *([cell, 1] for cell in cells)],
        "f": [["failed"], [2020]],
    }
    assets = register_from_sheets(sheets).assets
    assert assets.values["installed"].astype(str).tolist() == expected
    assert not assets.problems["installed"].any()


def test_a_date_beside_its_year_takes_the_year_where_it_is_empty():
    assets = A.assign(
        **{"Year laid": A.installed.dt.year, "Date laid": A.installed.mask(NUMBER < 9)}
    )
    run = Run(
        assets.drop(columns="installed"),
        F.rename(columns={"failed": "Date"}).assign(
            Year=F.failed.dt.year, **{"Fault time": dt.time(9)}
        ),
    )
    assert run.checked.register.assets.year_only["installed"].sum() == 9
    assert run.values("failed").tolist() == F.failed.dt.date.tolist()


# Words


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        (
            THIRD_PARTY,
            "Struck by excavator|Insulation damaged by digger|3rd-party|Daño por terceros|"
            "Graveskade|"
            "Uszkodzenie przez koparkę|External damage|Scavo|Сторонние организации",
        ),
        (
            INTERNAL,
            "External corrosion|Lightning|Contractor workmanship|Envelhecimento|"
            "Износ|Slijtage|Sovratensione esterna",
        ),
        (UNKNOWN, "Not third party|Other|Dig-in?|Ageing or dig-in"),
    ],
)
def test_causes(kind, words):
    assert {word: cause_of(word) for word in words.split("|")} == dict.fromkeys(
        words.split("|"), kind
    )


def test_digging_to_repair_is_no_third_party():
    for words in ("Joint failed - dug up and remade", "Cable fault (excavation required)"):
        assert cause_of(words) != THIRD_PARTY
    assert cause_of("Dig-in, excavated and repaired") == THIRD_PARTY
    assert "--internal-causes" in Run(faults=F.assign(cause="Fault found by digging")).said


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [
        ("ThirdParty", True, False),
        ("Dig-in (Y/N)", "Y", ""),
        ("Schade door derden", "ja", "nee"),
        ("Notes", "dig-in", "ageing"),
    ],
)
def test_third_parties_are_found_without_a_column_of_causes(header, yes, no):
    faults = F.drop(columns="cause")
    assert "No column of causes" in Run(faults=faults).said
    run = Run(faults=faults.assign(**{header: [yes if dug else no for dug in DUG]}))
    assert (run.values("cause").tolist(), run.said) == (DUG.tolist(), "")


def test_durations_are_not_inflated():
    assert set(Run(faults=F.assign(**{"Duration (mm:ss)": "90:00"})).values("minutes_off")) == {90}
    register = Run(faults=F.assign(**{"Duration (customer minutes)": 45000})).checked.register
    assert "minutes_off" not in register.faults.values
    assert "over a week" in " ".join(register.notes)


def test_a_stray_full_stop_makes_no_family():
    assets = A.assign(build=A.build + np.where(NUMBER % 9, "", "."))
    assert [each.name for each in Run(assets, by="build").history.strata] == ["paper", "polymer"]
