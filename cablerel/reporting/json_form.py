"""The results as plain values, for `--json`. Its keys are public."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from cablerel.analysis.asset_forecast import Forecast
from cablerel.analysis.results import Results
from cablerel.analysis.trend import trend_table
from cablerel.register.ledger import KEPT, SET_ASIDE, Ledger
from cablerel.reporting.drivers import driver_table, tried_in_vain
from cablerel.reporting.placement import placement_keys
from cablerel.reporting.plan_json import plan_keys
from cablerel.reporting.summary import method_words

_FAMILY_KEYS = "name component faults exposure exposure_unit rate rate_lower rate_upper".split()
_WEIBULL_KEYS = "beta beta_lower beta_upper eta eta_lower eta_upper".split()


def json_form(results: Results, caveats: Sequence[str]) -> dict[str, Any]:
    checked, ages, test = results.checked, results.ages, results.back_test
    families = _records(ages.given.families) if ages else []
    found = _records(ages.shown.families) if ages and ages.shown is not ages.given else []
    forecast, effects = results.forecast, ages and ages.effects
    joints = ages and ages.joints
    start, end = checked.window.dates
    form = {
        "window": {"start": start.isoformat(), "end": end.isoformat()},
        "assets": checked.asset_ledger and _account(checked.asset_ledger),
        "faults": _account(checked.fault_ledger),
        "families": [_family(row) for row in families if row["dated"]],
        "undated": [_family(row) for row in families if not row["dated"]],
        "found_families": [_family(row) for row in found if row["dated"]],
        "drivers": _records(driver_table(effects)) if effects else [],
        "drivers_tried": tried_in_vain(effects) if effects else [],
        "trend": _records(trend_table(results.trends)),
        "forecast": _records(results.forecast.table()),
        "forecast_total": _total(forecast),
        "forecast_method": method_words(results.headline.weights),
        "forecast_by_family": [
            {"name": name, **_total(each)}
            for name, each in (ages.family_forecasts if ages else {}).items()
        ],
        "joints": joints and {"today": joints.today, "forecast": _records(joints.growth)},
        "back_test": {"methods": _records(test.scores()), "ranking": _records(test.rankings)},
        **placement_keys(checked),
        **plan_keys(results),
        "notes": list(checked.register.notes),
        "caveats": list(caveats),
    }
    return _plain(form)


def _total(forecast: Forecast) -> dict[str, float]:
    lower, upper = forecast.total_limits
    return {"expected": forecast.expected.sum(), "lower": lower, "upper": upper}


def _account(ledger: Ledger) -> dict[str, Any]:
    return {
        "read": len(ledger.table),
        "used": ledger.used.sum(),
        "set_aside": ledger.counts(SET_ASIDE),
        "flagged": ledger.counts(KEPT),
    }


def _family(row: dict[str, Any]) -> dict[str, Any]:
    return {key: row[key] for key in _FAMILY_KEYS} | {
        "weibull": None if pd.isna(row["beta"]) else {key: row[key] for key in _WEIBULL_KEYS},
        "third_party": {"faults": row["third_party_faults"], "rate": row["third_party_rate"]},
        "forecast_basis": row["forecast_basis"],
    }


def _records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    return frame.to_dict("records")


def _plain(value: Any) -> Any:
    """JSON has no NaN and no NumPy."""
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_plain(each) for each in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
