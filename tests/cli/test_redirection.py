"""Output that goes to a file or a pipe."""

import io
import sys

import pytest

from cablerel.cli import main


@pytest.mark.parametrize(
    ("chosen", "written"), [("", "β.txt".encode()), ("cp1252", rb"\u03b2.txt")]
)
def test_it_is_utf8_whatever_the_code_page_unless_the_user_chose(monkeypatch, chosen, written):
    file = io.BytesIO()
    monkeypatch.setattr(sys, "stderr", io.TextIOWrapper(file, "cp1252"))  # as Windows opens it
    monkeypatch.setenv("PYTHONIOENCODING", chosen)
    assert main(["addin", "build", "-o", "β.txt"]) == 2
    assert written in file.getvalue()
