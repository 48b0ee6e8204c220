"""Table 3 of Tang et al., as the arguments of a Crow-AMSAA fit."""

from importlib.resources import files

import numpy as np

_TABLE = np.loadtxt(
    files("cablerel.demo").joinpath("tang/table-3.csv").read_text(encoding="utf-8").splitlines(),
    delimiter=",",
    skiprows=1,
)
TANG_YEARS = {
    "times": _TABLE[:, 0],
    "counts": _TABLE[:, 1],
    "population": _TABLE[:, 3],
    "start_time": 2003,
}
