"""Expected values are the independent checks in ../shared/data/README.md, and Tang's tables."""

import datetime as dt

import pytest

import cablerel
from cablerel.demo.joint_register import tang_register
from tests.registers import analysed, family, kitchener
from tests.studies.kitchener import RANKED_AT, summary, trials


@pytest.fixture(scope="module")
def mains(shared_data):
    return cablerel.analyse(kitchener(shared_data("kitchener")), by=["MATERIAL"])


def test_kitcheners_window_is_found(mains):
    assert mains.window == (dt.date(1997, 1, 1), dt.date(2022, 12, 31))


@pytest.mark.parametrize(
    ("name", "breaks", "exposure", "rate", "beta", "eta"),
    [
        ("CI", 1386, 4248, 32.6, 0.51, None),
        ("DI", 518, 8071, 6.42, 2.94, 7.75),
        ("PVC", 56, 5230, 1.07, 1.06, 1.12),
    ],
)
def test_kitcheners_families(mains, name, breaks, exposure, rate, beta, eta):
    found = family(mains, name)
    assert [found.faults, found.exposure, found.rate] == pytest.approx(
        [breaks, exposure, rate], rel=0.01
    )
    assert found.beta == pytest.approx(beta, rel=0.03)
    assert eta is None or found.eta == pytest.approx(eta, rel=0.01)


def test_kitcheners_report_warns_of_vintage_survivors_and_small_families(mains):
    text = " ".join(mains.caveats)
    assert "CI seems to improve with age" in text
    assert "today's assets only" in text
    assert family(mains, "AC").forecast_basis == "network's law"
    assert mains.trend.faults[0] == 2766 - 10 - 3  # all but the strays and January 2023


def test_kitchener_with_no_settings_is_forecast_and_ranked_blind(shared_data):
    result = summary(trials(shared_data("kitchener"), RANKED_AT))
    assert result["error"] <= 0.13 and result["inside limits"] == len(RANKED_AT)
    assert result["ranking, 20%"] >= 0.72 > result["most faults first, 20%"]


def test_kitcheners_condition_score_stays_out(mains):
    result = mains.to_dict()
    used = {each["column"] for each in result["drivers"]} | set(result["drivers_tried"])
    assert "PIPE_SIZE" in used
    assert not used & {"CONDITION_SCORE", "CRITICALITY", "LINED", "LINED_MATERIAL", "MAP_LABEL"}


def test_ukpn_gives_a_trend_and_says_how_little_it_supports(shared_data):
    analysis = cablerel.analyse(cablerel.read_register(shared_data("ukpn/hv_cable_faults.csv")))
    assert analysis.window == (dt.date(2025, 11, 1), dt.date(2026, 8, 22))
    assert analysis.trend.faults[0] == 1487 - 24
    assert analysis.trend.beta_lower[0] < analysis.trend.beta_upper[0]
    assert len(analysis.forecast) == 1
    assert any("too short" in caveat for caveat in analysis.caveats)


def test_tangs_window_keeps_the_quiet_year_and_the_fit_is_the_truncated_one_of_lifelines():
    lifelines = pytest.importorskip("lifelines")
    import pandas as pd

    table = tang_register()
    analysis = analysed(table)
    assert analysis.window == (dt.date(2004, 1, 1), dt.date(2011, 12, 31))
    assert table["count"].sum() == 1076
    laid = pd.to_datetime(table.installed)
    exits = (pd.to_datetime(table.failed.fillna("2012-01-01")) - laid).dt.days / 365.25
    entries = (pd.Timestamp("2004-01-01") - laid).dt.days.clip(0) / 365.25
    peer = lifelines.WeibullFitter().fit(
        exits, table.failed.notna(), entry=entries, weights=table["count"]
    )
    joints = family(analysis, "Joints")
    assert joints.faults == 16
    assert [joints.beta, joints.eta] == pytest.approx([peer.rho_, peer.lambda_], rel=2e-3)
