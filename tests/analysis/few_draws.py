"""Import `few_draws` into tests of a plan that do not look at its limits, which take most time."""

import pytest


@pytest.fixture(autouse=True)
def few_draws(monkeypatch):
    monkeypatch.setattr("cablerel.analysis.plan_doubt._MOST_DRAWS", 5)
