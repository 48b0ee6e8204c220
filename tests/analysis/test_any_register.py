"""Small, odd registers end in a result or in the package's own error, with every row counted."""

import json
import warnings

from hypothesis import given, settings
from hypothesis import strategies as st

import cablerel
from tests.registers import analysed

DATES = st.sampled_from(
    ["1960", "1985-03-01", "2010", "2010-06-01", "2012-12-31", "2019-02-02", "2040"]
)
ODD = st.sampled_from([None, "?", "junk"])
ASSET_COLUMNS = {
    "installed": DATES | DATES | DATES | ODD,
    "removed": st.sampled_from([None, None, None, "2011", "2015-05-05"]),
    "length_km": st.sampled_from([0.001, 1.0, 1.0, 250.0, 250.0, 0.0, -1.0, None]),
    "component": st.sampled_from(["cable", "cable", "joint", None]),
    "count": st.sampled_from([1, 1, 3, None]),
    "insulation": st.sampled_from(["PILC", "XLPE", "=x[1]", None]),
    "from_node": st.sampled_from(["a", "b", "c", "SS1", None]),
    "to_node": st.sampled_from(["a", "b", "c", "d"]),
    "feeder": st.sampled_from(["F1", "F1", "F2", None]),
    "customers": st.sampled_from([0, 20, 500, None]),
    "soil": st.sampled_from(["wet", "dry", None]),
}
FAULT_COLUMNS = {
    "failed_asset": st.sampled_from(["S0", "S0", "S1", "S2", "S9", None]),
    "failed_installed": DATES | ODD,
    "failed_component": st.sampled_from(["cable", "joint", None]),
    "cause": st.sampled_from(["internal", "internal", "third party", "squirrel", None]),
    "insulation": ASSET_COLUMNS["insulation"],
    "failed_feeder": st.sampled_from(["F1", "F2", "F9", None]),
    "incident_id": st.sampled_from(["I1", "I2", None, None, None]),
    "customers_off": st.sampled_from([0, 40, 900, None]),
    "minutes_off": st.sampled_from([0, 3, 95, None]),
}
FAILED = st.builds("{}-{:02}-15".format, st.integers(2009, 2020), st.integers(1, 12))
OPTIONS = {
    "by": st.just("insulation"),
    "start": st.sampled_from([2005, "2011-07-01"]),
    "end": st.sampled_from([2012, "2018-03-31", 2030]),
    "budget": st.sampled_from([0, 5e4, 1e9]),
    "horizon": st.sampled_from([1, 30]),
    "joint_share": st.sampled_from([0.5, 1]),
    "unknown_ids": st.just("missing"),
    "exclude": st.just("assets.insulation=PILC"),
    "job_column": st.just("insulation"),
    "customers_served": st.just(2000),
}
RARE_OPTIONS = st.sampled_from(
    [
        *[{}] * 4,
        {"driver": "soil"},
        {"target_faults": 1},
        {"target_saidi": 2},
        {"cost_per_customer_minute": 0.5},
        {"plan_for": "cautious"},
        {"treatment_cost_per_km": 100, "treatment_years": 15},
    ]
)


@st.composite
def table(draw, columns, always, most):
    kept = always | {name: cells for name, cells in columns.items() if draw(st.integers(0, 3))}
    return [
        list(kept),
        *map(list, draw(st.lists(st.tuples(*kept.values()), min_size=1, max_size=most))),
    ]


@st.composite
def tables(draw):
    shape = draw(st.sampled_from(["ids", "ids", "ids", "cohorts", "one table", "faults"]))
    faults = draw(table(FAULT_COLUMNS, {"failed": FAILED | FAILED | DATES}, 40))
    faults += faults[1:] * draw(st.sampled_from([0, 0, 12]))
    if shape == "faults":
        return (faults,)
    if shape == "one table":
        return (draw(table(ASSET_COLUMNS, {"failed": FAILED | ODD}, 40)),)
    header, *assets = draw(table(ASSET_COLUMNS, {"installed": DATES}, 8))
    if shape == "ids":
        header, assets = ["asset_id", *header], [[f"S{n}", *row] for n, row in enumerate(assets)]
    return [header, *assets], faults


@settings(max_examples=150)
@given(tables(), st.fixed_dictionaries({}, optional=OPTIONS), RARE_OPTIONS)
def test_any_register_gives_a_result_or_a_clear_error(tmp_path_factory, tables, options, rare):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            analysis = analysed(*tables, **options, **rare)
        except cablerel.CablerelError:
            return
        result = json.loads(json.dumps(analysis.to_dict(), allow_nan=False))
        analysis.write_report(tmp_path_factory.getbasetemp() / "any.xlsx")
        ranking = analysis.ranking
    for account in filter(None, (result["faults"], result["assets"])):
        assert account["read"] == account["used"] + sum(account["set_aside"].values())
    for year in result["forecast"]:
        assert 0 <= year["lower"] <= year["upper"] and year["expected"] >= 0
    assert ranking is None or ranking.rate.notna().all()
    assert "nan" not in " ".join(result["caveats"]).split()
