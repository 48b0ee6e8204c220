"""Every link in the docs leads somewhere, and their examples run."""

import re
import shlex
from pathlib import Path

import pytest

from cablerel.cli import main, parser
from cablerel.settings import SETTINGS

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "templates" / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
FIRST_STUDY = ROOT / "docs" / "first-study.md"


def text(page):
    return page.read_text(encoding="utf-8")


def commands(page):
    lines = re.findall(r"^    cablerel (.+)$", text(page), flags=re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines]


def run_python(page):
    names = {}
    for code in re.findall(r"^```python\n(.*?)^```", text(page), flags=re.MULTILINE | re.DOTALL):
        exec(code, names)
    return names


def anchors(page):
    titles = re.findall(r"^#+ (.+)$", text(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_and_commands_exist(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", text(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists() and (not anchor or anchor in anchors(target)), link
    for command in commands(page):
        assert parser().parse_args(command).run


def test_the_readme_lists_every_page_and_its_test_command_is_cis():
    readme = text(ROOT / "README.md")
    assert [page.name for page in PAGES[2:] if f"{page.name})" not in readme] == []
    assert text(ROOT / ".ci" / "run").splitlines()[-1] in readme


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if "```python" in text(page) and page != FIRST_STUDY],
    ids=lambda page: page.name,
)
def test_python_examples_run(page):
    assert len(run_python(page)) > 1


def test_the_first_study_runs_from_top_to_bottom(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    demo, *others = commands(FIRST_STUDY)
    assert main(demo) == 0
    monkeypatch.chdir("cablerel-demo")
    assert [main(command) for command in others] == [0, 0, 0, 0]
    keys = run_python(FIRST_STUDY)["analysis"].to_dict()
    assert [key for key in keys if f"`{key}`" not in text(FIRST_STUDY)] == []


def test_every_setting_is_described():
    manual = "".join(map(text, PAGES)).replace("-", "_")
    assert [
        each.label for each in SETTINGS if not re.search(f"`(__)?{each.label}\\b", manual)
    ] == []
