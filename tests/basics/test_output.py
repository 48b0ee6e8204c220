import pytest

from cablerel import CablerelError
from cablerel.basics.output import free_name, whole_file


def test_an_interrupted_write_leaves_the_old_file_and_no_draft(tmp_path):
    path = tmp_path / "report.xlsx"
    path.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), whole_file(path) as draft:
        draft.write_bytes(b"half")
        raise KeyboardInterrupt
    assert [(p.name, p.read_bytes()) for p in tmp_path.iterdir()] == [("report.xlsx", b"old")]


def test_an_input_is_never_overwritten_under_another_spelling(tmp_path):
    source = tmp_path / "assets.xlsx"
    source.write_bytes(b"mine")
    (tmp_path / "sub").mkdir()
    detour = tmp_path / "sub" / ".." / "assets.xlsx"
    with pytest.raises(CablerelError, match="is an input"), whole_file(detour, [source]):
        pass
    assert source.read_bytes() == b"mine"


def test_a_file_open_in_excel_gets_a_plain_message(tmp_path, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "in use")  # what Windows raises

    monkeypatch.setattr("os.replace", locked)
    with pytest.raises(CablerelError, match="open in Excel"), whole_file(tmp_path / "a.xlsx"):
        pass
    assert not list(tmp_path.iterdir())


def test_a_free_name_steps_past_existing_files(tmp_path):
    for name in ("report.xlsx", "report (2).xlsx"):
        (tmp_path / name).touch()
    assert free_name(tmp_path / "report.xlsx").name == "report (3).xlsx"
