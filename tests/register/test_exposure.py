import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cablerel.register.exposure import Spells, exposure_by_age, exposure_by_period
from cablerel.register.window import Window

WINDOW = Window(400, 1900)
SPELL = st.tuples(
    st.integers(0, 1), st.integers(-3000, 2200), st.integers(0, 6000), st.integers(1, 50)
)


@given(st.lists(SPELL, min_size=1, max_size=12))
def test_exposure_equals_a_count_of_every_day_lived(rows):
    stratum, laid, life, size = np.array(rows).T
    spells = Spells(
        stratum, stratum, laid * 1.0, laid * 1.0, (laid + life) * 1.0, size / 10
    ).cohorts()[0]
    days = np.arange(WINDOW.start, WINDOW.stop)[:, None]
    alive = ((days >= laid) & (days < laid + life)) * size / 10 / 365.25
    exposure = exposure_by_age(spells, 2, WINDOW)
    periods = exposure_by_period(spells, 2, WINDOW.edges())
    for each in (0, 1):
        own = alive * (stratum == each)
        by_year = np.add.reduceat(own.sum(axis=1), WINDOW.edges()[:-1] - WINDOW.start)
        assert exposure.lived[each].sum(axis=1) == pytest.approx(by_year, abs=1e-9)
        assert periods[each] == pytest.approx(by_year, abs=1e-9)
        under_four = (own * (days - laid < 1461)).sum()  # four years are 1,461 days
        assert exposure.lived[each][:, exposure.middles < 4].sum() == pytest.approx(
            under_four, abs=1e-9
        )
