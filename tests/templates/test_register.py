import openpyxl

from cablerel.reading import read_register, read_sheets
from cablerel.settings import Settings
from cablerel.settings.stored import settings_in
from cablerel.workbooks.open_workbook import analyse_sheets
from tests.templates.study import shipped


def test_every_column_and_row_is_read_without_a_question():
    register = read_register(shipped("register"))
    workbook = openpyxl.load_workbook(shipped("register"))
    for table, sheet in ((register.assets, "Assets"), (register.faults, "Faults")):
        assert dict(table.columns) == {cell.value: cell.value for cell in workbook[sheet][1]}
        assert list(table.rows) == list(range(2, workbook[sheet].max_row + 1))
        assert not any(unreadable.any() for unreadable in table.problems.values())


def test_it_is_ready_for_the_analyse_button(tmp_path):
    sheets = read_sheets(shipped("register"))
    assert settings_in(sheets, "register.xlsx") == Settings()
    analyse_sheets(sheets, tmp_path / "report.xlsx")
    assert len(openpyxl.load_workbook(tmp_path / "report.xlsx").sheetnames) > 1
