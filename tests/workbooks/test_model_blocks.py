"""The report's model blocks, read from the written workbook and passed to formulas."""

import re

import numpy as np
import openpyxl
import pandas as pd
from pytest import approx

from cablerel.formulas import CR_FORECAST, CR_HAZARD
from cablerel.workbooks.report.model_blocks import model_blocks_page
from cablerel.workbooks.report.page import Book
from cablerel.workbooks.style import Style, new_workbook

FAMILIES = pd.DataFrame(
    [("=PILC", "cable", 2.5, 12.0), ("EPR", "cable", np.nan, np.nan), ("Joints", "joint", 1, 50.0)],
    columns=["name", "component", "beta", "eta"],
)


def written(families, path):
    with new_workbook(path, "Report") as workbook:
        model_blocks_page(Book(Style(workbook), "Synthetic."), families)
    return openpyxl.load_workbook(path)


def test_each_block_is_where_its_note_says_and_gives_its_familys_rate(tmp_path):
    sheet = written(FAMILIES, tmp_path / "report.xlsx")["Models"]
    text = "\n".join(str(value) for row in sheet.values for value in row)
    places = re.findall(r"CR_HAZARD\(Models!(\S+), 30\)", text)
    cable, joint = ([[cell.value for cell in row] for row in sheet[place]] for place in places)
    assert CR_HAZARD(cable, 30) == approx(2.5 / 12 * (30 / 12) ** 1.5)
    assert CR_FORECAST(cable, 0, 50, 12, 1)[1][3] == approx(0.5)  # half of 100 km, up to eta
    assert CR_FORECAST(joint, 7, 100, 1, 1)[1][3] == approx(2, rel=1e-4)
    assert "plain rates of: EPR." in text
    assert not [cell for row in sheet for cell in row if cell.data_type == "f"]


def test_there_is_no_sheet_without_a_law(tmp_path):
    assert "Models" not in written(FAMILIES[1:2], tmp_path / "report.xlsx").sheetnames
