import csv

import numpy as np
import pandas as pd
import pytest

from cablerel.basics.csv_output import write_csv
from cablerel.basics.errors import CablerelError
from cablerel.reading import read_register

TEXTS = ["=1+1", "+44 20", "-K7", "@home", " =A1", "Süd, 'Ost'"]


def read_back(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("kind", [object, "category", "string"])
def test_text_cannot_become_a_formula_and_numbers_stay_numbers(tmp_path, kind):
    frame = pd.DataFrame({"=name": pd.Series(TEXTS, dtype=kind), "km": -1.5})
    write_csv(frame, tmp_path / "out.csv")
    guarded = [f"'{text}" for text in TEXTS[:-1]] + TEXTS[-1:]
    assert read_back(tmp_path / "out.csv") == [["'=name", "km"], *([t, "-1.5"] for t in guarded)]


def test_missing_values_are_empty_and_dates_are_iso(tmp_path):
    days = np.array(["2020-01-05", "NaT"], dtype="datetime64[s]")
    frame = pd.DataFrame({"day": days, "x": [0.1 + 0.2, np.nan], "id": ["007", None], "n": [1, 2]})
    write_csv(frame, tmp_path / "out.csv")
    assert read_back(tmp_path / "out.csv")[1:] == [
        ["2020-01-05", "0.3", "007", "1"],
        ["", "", "", "2"],
    ]


def test_the_reader_takes_the_guard_off(tmp_path):
    write_csv(pd.DataFrame({"failed": [2020], "area": ["=North"]}), tmp_path / "out.csv")
    assert read_register(tmp_path / "out.csv").faults.categories("area")[1] == ["=North"]


def test_an_input_is_not_overwritten(tmp_path):
    (path := tmp_path / "in.csv").write_bytes(b"mine")
    with pytest.raises(CablerelError, match="is an input"):
        write_csv(pd.DataFrame({"a": [1]}), path, [path])
    assert path.read_bytes() == b"mine"
