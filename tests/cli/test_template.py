import pytest

from cablerel.basics.bundled import bundled
from cablerel.cli import main
from cablerel.workbooks.templates import TEMPLATES


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_list_names_each_workbook_that_is_shipped(capsys):
    assert main(["template"]) == 0
    listed = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    assert sorted(listed) == sorted(path.stem for path in bundled("templates").glob("*.xlsx"))


def test_a_study_is_never_overwritten(tmp_path, capsys):
    study = tmp_path / "register.xlsx"
    study.write_bytes(b"a week of work")
    assert main(["template", "register"]) == 0
    copy = (tmp_path / "register (2).xlsx").read_bytes()
    assert copy == (bundled("templates") / "register.xlsx").read_bytes()
    assert main(["template", "register", "-o", str(study)]) == 2
    assert "is not overwritten" in capsys.readouterr().err
    assert study.read_bytes() == b"a week of work"


@pytest.mark.parametrize(
    ("words", "cure"),
    [
        (["tang"], ", ".join(TEMPLATES)),
        (["register", "-o", "mine.csv"], "End it with .xlsx"),
        (["register", "-o", "nowhere/mine.xlsx"], "Create it"),
    ],
)
def test_a_bad_request_names_its_cure_and_writes_nothing(words, cure, tmp_path, capsys):
    assert main(["template", *words]) == 2
    assert cure in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
