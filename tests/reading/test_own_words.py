"""A planner's own file of words."""

import os
import subprocess
import sys

FINNISH = """
[words]
date = päivä
started = asennus
fault = vika
length = pituus
cause = syy

[cells]
third_party = kaivu*
"""


def check(folder, words):
    (folder / "finnish.ini").write_text(words, encoding="utf-8-sig")
    (folder / "a.csv").write_text("Asennuspäivä,Pituus (m)\n1990-05-04,300\n", encoding="utf-8")
    (folder / "f.csv").write_text("Vikapäivä,Syy\n2020-05-04,Kaivuvaurio\n", encoding="utf-8")
    command = [sys.executable, "-X", "utf8", "-m", "cablerel", "check", "a.csv", "f.csv"]
    environment = os.environ | {"CABLEREL_WORDS": str(folder)}
    run = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, encoding="utf-8"
    )
    return run.stdout + run.stderr


def test_a_language_is_added_by_one_file(tmp_path):
    said = check(tmp_path, FINNISH)
    assert "length in m = Pituus (m)" in said
    assert "counted as third party: 'Kaivuvaurio'" in said


def test_a_misspelt_line_is_named(tmp_path):
    assert "'lenght' under [words] is not known" in check(
        tmp_path, FINNISH.replace("length", "lenght")
    )
