import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# A developer's own word files must not change a test.
os.environ["CABLEREL_WORDS"] = str(Path(__file__).with_name("no-words"))

SHARED_DATA = Path(__file__).parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data():
    """The path of a data set that may not be redistributed; skips the test where it is absent."""

    def find(name):
        path = SHARED_DATA / name
        if not path.exists():
            pytest.skip(f"{name} is other people's data, and is not in ../shared/data")
        return path

    return find
